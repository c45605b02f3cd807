//! How many sessions and connections there may be, and that none is left behind.

use std::thread;
use std::time::{Duration, Instant};

use crate::PLANT;
use crate::enip_client::{Enip, forward_open, success, word};
use crate::notation::hex;
use crate::server::{PATIENCE, Server, last_words};

fn forward_close(serial: u32) -> Vec<u8> {
    hex(&format!("4E 02 2006 2401 0A0E 2704 0910 {serial:08X} 03 00 0100 2002 2401"))
}

fn open_connections(observer: &mut Enip) -> u16 {
    word(&success(observer.ask(&hex("0E 03 2002 2401 3003"))), 0)
}

/// The server learns of a closed socket in its own time.
fn await_open_connections(observer: &mut Enip, expected: u16) {
    let deadline = Instant::now() + PATIENCE;
    while open_connections(observer) != expected {
        assert!(Instant::now() < deadline, "{} are open", open_connections(observer));
        thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn the_router_counts_connections() {
    let server = Server::start(PLANT);
    let mut client = Enip::connect(&server, 500);
    assert!(success(client.ask(&hex("01 02 2002 2401"))).ends_with(&hex("0010 0100")));
}

#[test]
fn clients_that_come_and_go_leave_no_connection_behind() {
    let server = Server::start(PLANT);
    let mut observer = Enip::register(&server);
    for serial in 0..2000 {
        let mut client = Enip::register(&server);
        client.open(&forward_open(serial, 4002));
        assert_eq!(client.read("Count", 1), hex("C400 2A000000"));
        if serial % 2 == 0 {
            client.close(&forward_close(serial));
        }
    }
    await_open_connections(&mut observer, 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_server_refuses_connections_until_one_is_free() {
    const PER_SESSION: u32 = 256;
    let mut server = Server::start(PLANT);
    let fill = |server: &Server, session: u32| {
        let mut client = Enip::register(server);
        for serial in session * PER_SESSION..(session + 1) * PER_SESSION {
            success(client.ask(&forward_open(serial, 500)));
        }
        client
    };
    let one_more = forward_open(0xFFFF_FFFF, 500);
    let refusal = hex("D4000101 1301 2704 0910 FFFFFFFF 0000");

    let mut first = fill(&server, 0);
    assert_eq!(first.ask(&one_more), refusal, "the session is full");

    let _own: Vec<_> = (1..8).map(|session| fill(&server, session)).collect();
    assert_eq!(Enip::register(&server).ask(&one_more), refusal, "the address has its share");

    let _others: Vec<_> = (8..16).map(|session| fill(server.as_host(2), session)).collect();
    let mut late = Enip::register(server.as_host(3));
    assert_eq!(open_connections(&mut late), 4096);
    assert_eq!(late.ask(&one_more), refusal, "the server is full");
    assert_eq!(late.read("Count", 1), hex("C400 2A000000"));

    success(first.ask(&forward_close(0)));
    assert_eq!(late.ask(&one_more)[..4], hex("D4000000"));
}

#[test]
fn a_time_out_ends_only_its_own_connection() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let hasty = hex("54 02 2006 2401 0A0E 02000020 DDCCBBAA 2704 0910 00000001 00 000000
                     10270000 F443 10270000 F443 A3 03 0100 2002 2401");
    success(client.ask(&forward_open(2, 500)));
    success(client.ask(&hasty));
    await_open_connections(&mut client, 1);
    assert_eq!(client.ask(&forward_close(1))[..6], hex("CE000101 0701"));
    assert_eq!(client.ask(&forward_close(2))[..4], hex("CE000000"));
}

#[cfg(target_os = "linux")]
#[test]
fn one_session_too_many_takes_the_place_of_the_quietest() {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    // The usual soft limit is too low for this many sockets.
    let files = getrlimit(Resource::Nofile);
    setrlimit(Resource::Nofile, Rlimit { current: files.maximum, ..files }).unwrap();

    let server = Server::start(PLANT);
    let mut oldest = Enip::register(&server);
    let mut quietest = Enip::connect(&server, 500);
    let _others: Vec<_> = (2..512).map(|_| Enip::register(&server)).collect();
    assert_eq!(open_connections(&mut oldest), 1);

    let mut newest = Enip::register(&server);
    assert_eq!(last_words(&mut quietest.stream), b"");
    await_open_connections(&mut newest, 0);
    assert_eq!(oldest.read("Count", 1), hex("C400 2A000000"));
}
