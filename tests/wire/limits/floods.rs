//! A flood from one address displaces and slows only that address.

use std::io::Write;
use std::net::UdpSocket;
use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::{PROJECT, start};
use crate::enip_client::{Enip, frame};
use crate::http_client::{get_json, request};
use crate::modbus_client::Modbus;
use crate::notation::hex;
use crate::server::{PATIENCE, Server, Setup, last_words, wait_until};

const READ: (&str, &str) = ("03 0000 0001", "03 02 0000");

/// Each has asked once, so the first is the quietest.
fn clients(server: &Server, count: usize) -> Vec<Modbus> {
    let connect = |_| {
        let mut client = Modbus::connect(server);
        client.expect(READ.0, READ.1);
        client
    };
    (0..count).map(connect).collect()
}

fn connections_of(server: &Server, host: u8) -> usize {
    let (status, start) = (get_json(server, "/api/status"), format!("127.0.0.{host}:"));
    let clients = status["clients"].as_array().unwrap().iter();
    clients.filter(|client| client["address"].as_str().unwrap().starts_with(&start)).count()
}

#[test]
fn the_address_with_the_most_clients_makes_room() {
    // The usual soft limit is too low for this many sockets.
    let files = getrlimit(Resource::Nofile);
    setrlimit(Resource::Nofile, Rlimit { current: files.maximum, ..files }).unwrap();

    let mut server = start("");
    let mut bystanders = clients(&server, 2);
    let mut flood = clients(server.as_host(2), 513);
    assert_eq!(last_words(&mut flood[0].stream), b"");
    assert_eq!(connections_of(&server, 2), 512);

    // Now all 1,024 places are taken.
    let _second_flood = clients(server.as_host(3), 510);
    bystanders.extend(clients(server.as_host(1), 1));
    assert_eq!(last_words(&mut flood[1].stream), b"");
    let _more = clients(server.as_host(3), 20);
    assert_eq!([1, 2, 3].map(|host| connections_of(&server, host)), [3, 511, 510]);
    bystanders.iter_mut().for_each(|client| client.expect(READ.0, READ.1));
}

#[test]
fn requests_past_the_rate_wait_even_on_new_connections() {
    let rate = |key| format!("{key}.requests_per_second = 20\n");
    let server = start(&["enip", "modbus", "http"].map(rate).concat());
    let asks: [fn(&Server); 3] = [
        |server| assert_eq!(Enip::register(server).read("Count", 1), hex("C400 2A000000")),
        |server| Modbus::connect(server).expect(READ.0, READ.1),
        |server| assert_eq!(request(server, "GET", "/healthz").status, 200),
    ];
    for (ask, count) in asks.into_iter().zip([16, 32, 32]) {
        let start = Instant::now();
        (0..count).for_each(|_| ask(&server));
        // The first second's worth is free.
        assert!(start.elapsed() >= Duration::from_millis(500));
    }
}

#[test]
fn an_address_that_has_to_wait_holds_up_no_other() {
    let mut server = start("modbus.requests_per_second = 10");
    let mut flood = server.as_host(2).connect("modbus");
    flood.write_all(&hex("0001 0000 0006 01 03 0000 0001").repeat(2000)).unwrap();
    let served = |server: &Server| {
        get_json(server, "/api/status")["clients"][0]["requests"].as_u64().unwrap_or(0)
    };
    wait_until("the flood has used up its burst", || served(&server) >= 10);
    clients(server.as_host(1), 5);
    assert!(served(&server) < 2000);
}

#[test]
fn discovery_answers_an_address_100_times_a_second() {
    let server = start("");
    let [flood, bystander] = [2, 3].map(|host| {
        let socket = UdpSocket::bind(format!("127.0.0.{host}:0")).unwrap();
        socket.connect(server.address("enip")).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        socket
    });
    flood.set_nonblocking(true).unwrap();
    let question = frame(0x63, [0; 4], &[]);
    // So few at once that the host loses none.
    let replies_to_a_burst = || {
        (0..60).for_each(|_| _ = flood.send(&question).unwrap());
        bystander.send(&question).unwrap();
        bystander.recv(&mut [0; 512]).unwrap();
        std::iter::from_fn(|| flood.recv(&mut [0; 512]).ok()).count()
    };
    assert_eq!(replies_to_a_burst(), 60);
    wait_until("it gets no reply", || replies_to_a_burst() == 0);
    wait_until("it is answered again", || {
        std::thread::sleep(Duration::from_millis(50));
        replies_to_a_burst() > 0
    });
}

#[test]
fn a_limit_of_nothing_is_refused() {
    for (config, said) in [
        ("http.requests_per_second = 0", "http.requests_per_second"),
        ("modbus.idle_timeout = '0s'", "modbus.idle_timeout must be at least 1s"),
    ] {
        let log = Setup::new(PROJECT, config).refusal();
        assert!(log.contains(said), "{log}");
    }
}
