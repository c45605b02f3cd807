//! The socket object, against sockets of the test's own.

use std::io::{ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream, UdpSocket};

use crate::cli_client::as_json;
use crate::notation::hex;
use crate::server::{PATIENCE, Setup, eventually, wait_until};
use crate::socket_client::*;

const FREE: &str = "127.0.0.1:0";
const PRINTER: &str = "192.0.2.40?port=9100";
const LISTEN: &str = "[sockets.listen]\n3000 = '127.0.0.1:0'\n";

fn route(address: &str, to: std::io::Result<std::net::SocketAddr>) -> String {
    format!("[routes]\n'{address}' = '{}'\n", to.unwrap())
}

/// A socket of the program's, and the other end of its connection.
fn connected() -> (Program, u32, TcpStream) {
    let listener = TcpListener::bind(FREE).unwrap();
    let mut program = Program::start(&route("192.0.2.40:9100", listener.local_addr()));
    let socket = program.create(TCP, 0).unwrap();
    assert_eq!(program.read(socket, 0, 1), failure(0x39));
    assert_eq!(program.open(socket, PRINTER), Ok(vec![]));
    let (peer, _) = listener.accept().unwrap();
    peer.set_read_timeout(Some(PATIENCE)).unwrap();
    (program, socket, peer)
}

fn datagram_peer() -> UdpSocket {
    let peer = UdpSocket::bind(FREE).unwrap();
    peer.set_read_timeout(Some(PATIENCE)).unwrap();
    peer
}

#[test]
fn a_client_talks_until_its_peer_closes() {
    let (mut program, socket, mut peer) = connected();
    assert_eq!(program.get(socket, 2), Ok(hex("0200 8C23 280200C0")));
    assert_eq!(program.open(socket, PRINTER), failure(0x38));
    assert_eq!(program.read(socket, 0, 100), received("", b""));

    // A read that waits holds up neither the scan nor a write.
    program.begin(READ, [socket, 0], &numbers(&[LONG, 3]));
    assert_eq!(program.write(socket, "", b"ping"), Ok(4));
    let mut heard = [0; 4];
    peer.read_exact(&mut heard).unwrap();
    assert_eq!(&heard, b"ping");
    peer.write_all(&[b"abc", &[7; 490][..]].concat()).unwrap();
    drop(peer);
    assert_eq!(program.finish(READ), received("", b"abc"));
    assert_eq!(program.read(socket, LONG, 2_000_000_000), received("", &[7; 484]));
    assert_eq!(program.read(socket, LONG, 100), received("", &[7; 6]));
    assert_eq!(program.read(socket, LONG, 100), failure(0x36));
}

#[test]
fn a_peer_that_does_not_read_gets_short_writes() {
    let (mut program, socket, mut peer) = connected();
    socket2::SockRef::from(&peer).set_recv_buffer_size(1).unwrap();
    program.set(socket, 3, 1).unwrap();
    let mut total = 0;
    eventually("the buffers are full", || {
        let sent = program.write(socket, "", &[1; 484]).unwrap();
        total += sent as usize;
        (sent < 484).then_some(())
    });
    program.call(DELETE, socket, &[]).unwrap();
    assert_eq!(peer.read_to_end(&mut Vec::new()).unwrap(), total);
}

#[test]
fn a_delete_ends_what_waits_and_can_reset_the_connection() {
    let (mut program, socket, mut peer) = connected();
    program.set(socket, 10, 1).unwrap();
    program.begin(READ, [socket, 0], &numbers(&[LONG, 1]));
    // Once a later message has ended, the read is waiting.
    assert_eq!(program.get(socket, 10), Ok(numbers(&[1])));
    assert_eq!(program.call(DELETE, socket, &[]), Ok(vec![]));
    assert_eq!(program.finish(READ), failure(0x35));
    assert_eq!(peer.read(&mut [0]).unwrap_err().kind(), ErrorKind::ConnectionReset);
    assert_eq!(program.call(DELETE, socket, &[]), Err((5, 0)));
}

#[test]
fn a_connection_and_its_read_outlast_a_download() {
    let (mut program, socket, mut peer) = connected();
    program.begin(READ, [socket, 0], &numbers(&[LONG, 9]));
    crate::online_change::download(
        &program.server,
        &project().replace("TAG Call", "TAG New : LINT; Call"),
    );
    peer.write_all(b"late").unwrap();
    assert_eq!(program.finish(READ), received("", b"late"));
    assert_eq!(program.write(socket, "", b"on"), Ok(2));
}

#[test]
fn an_idle_socket_is_deleted() {
    let (mut program, socket, mut peer) = connected();
    assert_eq!(program.get(socket, 7), Ok(numbers(&[300_000])));
    program.set(socket, 7, 1).unwrap();
    assert_eq!(peer.read(&mut [0]).unwrap(), 0);
    assert_eq!(program.get(socket, 7), Err((5, 0)));
}

#[test]
fn a_server_accepts_on_a_listed_port() {
    let mut program = Program::start(LISTEN);
    let server = program.create(TCP, 3000).unwrap();
    assert_eq!(program.create(TCP, 3000), failure(0x30));
    assert_eq!(program.call(ACCEPT, server, &numbers(&[0])), failure(0x46));
    let local = program.local(server);
    assert!(local.ip().is_loopback());

    for text in [b"one", b"two"] {
        let mut client = TcpStream::connect(local).unwrap();
        let reply = program.call(ACCEPT, server, &numbers(&[LONG])).unwrap();
        assert_eq!(reply[4..], address(client.local_addr().unwrap()));
        client.write_all(text).unwrap();
        assert_eq!(program.read(number(&reply), LONG, 9), received("", text));
    }
    assert_eq!(program.call(DELETE_ALL, 0, &[]), Ok(vec![]));
    assert_eq!(program.get(server, 1), Err((5, 0)));
    assert!(program.create(TCP, 3000).is_ok());
    assert!(!program.server.log().contains("time-out"), "waiting for clients is no news");
}

#[test]
fn datagrams_follow_the_routes_and_strangers_are_not_heard() {
    let (peer, stranger) = (datagram_peer(), datagram_peer());
    let mut program = Program::start(&route("192.0.2.40:69", peer.local_addr()));
    let socket = program.create(UDP, 0).unwrap();
    assert_eq!(program.write(socket, "", b"?"), failure(0x28));
    program.begin(READ, [socket, 0], &numbers(&[LONG, 4]));
    assert_eq!(program.write(socket, "192.0.2.40:69", b"hello"), Ok(5));
    let (size, local) = peer.recv_from(&mut [0; 9]).unwrap();
    assert_eq!((size, program.local(socket)), (5, local));

    stranger.send_to(b"noise", local).unwrap();
    peer.send_to(b"cut short", local).unwrap();
    assert_eq!(program.finish(READ), received("192.0.2.40:69", b"cut "));
    assert_eq!(program.read(socket, 0, 9), received("", b""));
    let unrouted = stranger.local_addr().unwrap().to_string();
    assert_eq!(program.write(socket, &unrouted, b"?"), failure(0x33));

    assert_eq!(program.open(socket, "192.0.2.40?port=69"), Ok(vec![]));
    assert_eq!(program.write(socket, "", b"again!"), Ok(6));
    assert_eq!(peer.recv(&mut [0; 9]).unwrap(), 6);
}

#[test]
fn a_listed_port_answers_whoever_has_spoken() {
    let (mut program, peer) = (Program::start(LISTEN), datagram_peer());
    let (socket, from) =
        (program.create(UDP, 3000).unwrap(), peer.local_addr().unwrap().to_string());
    assert_eq!(program.write(socket, &from, b"first"), failure(0x33));
    peer.send_to(b"who", program.local(socket)).unwrap();
    assert_eq!(program.read(socket, LONG, 9), received(&from, b"who"));
    assert_eq!(program.write(socket, &from, b"me"), Ok(2));
    assert_eq!(peer.recv(&mut [0; 9]).unwrap(), 2);
}

/// The broadcast address of loopback, at a port that the test holds.
#[cfg(target_os = "linux")]
#[test]
fn a_broadcast_needs_a_route_of_its_own_and_the_attribute() {
    let peer = UdpSocket::bind("127.255.255.255:0").unwrap();
    peer.set_read_timeout(Some(PATIENCE)).unwrap();
    let named = route("192.0.2.255:7", peer.local_addr());
    let mut program = Program::start(&format!("{named}[messages]\nallow = ['127.0.0.0/8']"));
    let socket = program.create(UDP, 0).unwrap();
    assert_eq!(program.write(socket, "192.0.2.255:7", b"1"), failure(0x31));
    program.set(socket, 9, 1).unwrap();
    let merely_allowed = peer.local_addr().unwrap().to_string();
    assert_eq!(program.write(socket, &merely_allowed, b"22"), failure(0x31));
    assert_eq!(program.write(socket, "192.0.2.255:7", b"333"), Ok(3));
    assert_eq!(peer.recv(&mut [0; 9]).unwrap(), 3);
}

#[test]
fn by_default_nothing_is_reached_and_nothing_listens() {
    let (mut program, listener) = (Program::start(""), TcpListener::bind(FREE).unwrap());
    let (socket, port) = (program.create(TCP, 0).unwrap(), listener.local_addr().unwrap().port());
    for _ in 0..2 {
        assert_eq!(program.open(socket, &format!("127.0.0.1?port={port}")), failure(0x33));
    }
    listener.set_nonblocking(true).unwrap();
    assert_eq!(listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
    assert_eq!(program.call(ACCEPT, socket, &numbers(&[0])), failure(0x31));
    assert_eq!(program.create(UDP, 3000), failure(0x31));
    let log = program.server.wait_for_log("[sockets.listen]: 3000 = \"127.0.0.1:3000\"");
    assert_eq!(log.matches(&format!("[routes]: \"127.0.0.1:{port}\" = ")).count(), 1, "{log}");
}

#[test]
fn a_refused_connection_can_be_tried_again() {
    let peer = socket2::Socket::new(socket2::Domain::IPV4, socket2::Type::STREAM, None).unwrap();
    peer.bind(&FREE.parse::<std::net::SocketAddr>().unwrap().into()).unwrap();
    let local = peer.local_addr().map(|local| local.as_socket().unwrap());
    let mut program = Program::start(&route("printer:9100", local));
    let socket = program.create(TCP, 0).unwrap();
    assert_eq!(program.open(socket, "Printer?port=9100"), failure(0x3D));
    peer.listen(1).unwrap();
    assert_eq!(program.open(socket, "Printer?port=9100"), Ok(vec![]));
}

#[test]
fn a_client_cannot_reach_the_object() {
    let mut program = Program::start(LISTEN);
    let socket = program.create(TCP, 0).unwrap();
    for request in ["4B 03 21004203 2400 01000000 0200 B80B 00000000", "51 03 21004203 2400"] {
        assert_eq!(program.client.ask(&hex(request))[2], 0x05);
    }
    assert!(program.get(socket, 7).is_ok());
}

#[test]
fn bad_requests_are_refused() {
    let mut program = Program::start("");
    let socket = program.create(TCP, 0).unwrap();
    for (service, request, codes) in [
        (CREATE, "03000000 0200 0000 00000000", (0x20, 0)),
        (CREATE, "01000000 0A00 0000 00000000", (0xFF, 0x2F)),
        (CREATE, "01000000 0200", (0x13, 0)),
        (OPEN, "00000000 FFFFFFFF 'a?port=1'", (0x13, 0)),
        (OPEN, "00000000 04000000 'host'", (0x20, 0)),
        (OPEN, "00000000 0A000000 'a:2?port=1'", (0x20, 0)),
        (READ, "00000000 FFFFFFFF", (0x20, 0)),
        (WRITE, "00000000 0000000000000000 01000000 0102", (0x15, 0)),
        (WRITE, "00000000 0000000000000000 03000000 0102", (0x13, 0)),
        (JOIN, "", (0x08, 0)),
    ] {
        assert_eq!(program.call(service, socket, &hex(request)), Err(codes), "{request}");
    }
    assert_eq!(program.write(socket, "", &[0; 485]), Err((0x15, 0)));
    assert_eq!(program.set(socket, 4, 262_145), Err((0x09, 0)));
    assert_eq!(program.set(socket, 1, 0), Err((0x0E, 0)));
    assert_eq!(program.get(socket, 12), Err((0x14, 0)));
}

#[test]
fn sockets_are_counted_and_the_object_can_be_turned_off() {
    let mut program = Program::start("");
    let sockets: Vec<_> = (0..32).map(|_| program.create(UDP, 0).unwrap()).collect();
    assert_eq!(program.create(TCP, 0), Err((2, 0)));
    program.call(DELETE, sockets[0], &[]).unwrap();
    assert!(!sockets.contains(&program.create(TCP, 0).unwrap()));

    program.set(0, 9, 0).unwrap();
    assert_eq!((program.create(TCP, 0), program.get(0, 9)), (Err((0x0C, 0)), Ok(vec![0])));
    program.set(0, 9, 1).unwrap();
    assert_eq!(program.get(sockets[1], 7), Err((5, 0)));
    assert!(program.create(TCP, 0).is_ok());
}

#[test]
fn a_port_in_the_configuration_is_checked() {
    let config = "[sockets.listen]\nweb = '127.0.0.1:0'";
    assert!(Setup::new(crate::PLANT, config).refusal().contains("\"web\" is not a port"));
}

#[test]
fn the_example_of_the_manual_reads_codes_and_reconnects() {
    let block = |language| {
        let (_, rest) = include_str!("../../docs/sockets.md").split_once(language).unwrap();
        rest.split_once("```").unwrap().0
    };
    let reader = TcpListener::bind(FREE).unwrap();
    let config =
        block("```toml\n").replace("127.0.0.1:2112", &reader.local_addr().unwrap().to_string());
    let server = Setup::new(block("```iecst\n"), &config).start();
    reader.set_nonblocking(true).unwrap();
    for code in ["4006381333931", "73513537"] {
        let (mut link, _) = eventually("it connects", || reader.accept().ok());
        link.write_all(code.as_bytes()).unwrap();
        wait_until("it has the code", || as_json(&server, "read", &["Code"])["Code"] == code);
    }
}
