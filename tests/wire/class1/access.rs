//! What the allow-list and the limits of EtherNet/IP mean for connections that others open.

use std::net::UdpSocket;

use super::adapter::INPUT_ONLY;
use super::originator::{OWNER, Wish};
use super::{ADAPTER, PATIENT, SCALE, scale};
use crate::cli_client::number;
use crate::enip_client::Enip;
use crate::notation::hex;
use crate::server::{Setup, last_words};

/// The reply to a Forward Open, whose datagrams nobody reads.
fn ask(client: &mut Enip, wish: Wish<'_>, originator: u8, sink: &UdpSocket) -> Vec<u8> {
    let items = wish.items(originator, sink.local_addr().unwrap().port());
    client.exchange(0x6F, &items).split_off(40)
}

fn sink(host: u8) -> UdpSocket {
    UdpSocket::bind(format!("127.0.0.{host}:0")).unwrap()
}

#[test]
fn a_reader_owns_no_output_and_does_not_lead_the_state() {
    let list = "[enip]\nallow = [{ network = '127.0.0.1', access = 'read-only' }]";
    let server = scale(list);
    assert_eq!(ask(&mut Enip::register(&server), OWNER, 0, &sink(1))[..4], hex("D4000F00"));
    assert_eq!(INPUT_ONLY.open(&server).unwrap().receive(), hex("05 00 0201"));

    // With no output, a writer's input-only connection would make the adapter connected.
    let adapter = &ADAPTER[..ADAPTER.find("output").unwrap()];
    let server = Setup::new(SCALE, &format!("{PATIENT}{adapter}{list}")).start();
    let mut reader = INPUT_ONLY.open(&server).unwrap();
    for _ in 0..3 {
        reader.send("");
        assert_eq!(reader.receive(), hex("05 00 0201"));
    }
    assert_eq!(number(&server, "State"), 0);
}

#[test]
fn one_address_may_open_256_and_all_512() {
    let mut server = scale("");
    let slow = Wish { rpi_us: 60_000_000, ..INPUT_ONLY };
    let full = hex("D4000101 1301");
    let sinks = [1, 2, 3].map(sink);
    for (host, sink) in (1..).zip(&sinks) {
        let mut client = Enip::register(server.as_host(host));
        for serial in (0..=255).filter(|_| host < 3) {
            assert_eq!(ask(&mut client, Wish { serial, ..slow }, host, sink)[2], 0);
        }
        assert_eq!(ask(&mut client, slow, 9, sink)[..6], full);
    }
}

#[test]
fn connections_may_reach_64_local_addresses() {
    let config = format!(
        "{PATIENT}{ADAPTER}[enip]\nallow = [{{ network = '127.0.0.1', access = 'read-only' }}]"
    );
    let mut server = Setup { enip: "0.0.0.0:0", ..Setup::new(SCALE, &config) }.start();
    let (port, sink) = (server.address("enip").port(), sink(1));
    for serial in 1..=65 {
        server.ready.insert("enip".to_owned(), format!("127.0.1.{serial}:{port}"));
        let wish = Wish { serial, rpi_us: 60_000_000, ..INPUT_ONLY };
        let reply = ask(&mut Enip::register(server.as_host(1)), wish, 0, &sink);
        assert_eq!(reply[..6] == hex("D4000101 1301"), serial == 65, "{reply:02X?}");
    }
}

#[test]
fn the_session_of_a_scanner_may_be_idle() {
    let server = scale("[enip]\nidle_timeout = '2s'");
    let (mut scanner, sink) = (Enip::register(&server), sink(1));
    assert_eq!(ask(&mut scanner, INPUT_ONLY, 0, &sink)[2], 0);
    assert_eq!(last_words(&mut Enip::register(&server).stream), b"");
    assert_eq!(scanner.read("Weight", 1), hex("C300 0201"));
}
