//! The wall clock object. It runs on, so a time is only held between the host's readings around it.

use std::time::{SystemTime, UNIX_EPOCH};

use crate::PLANT;
use crate::enip_client::{Enip, success};
use crate::notation::hex;
use crate::server::Server;

/// 2001-09-09T01:46:40Z
const BILLENNIUM: u64 = 1_000_000_000_000_000;
const HOUR: u64 = 3_600_000_000;
const UTC: u8 = 6;
const LOCAL: u8 = 11;

fn host_time() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_micros() as u64
}

fn get(client: &mut Enip, id: u8) -> u64 {
    let data = success(client.ask(&hex(&format!("03 02 208B 2401 0100 {id:02X}00"))));
    assert_eq!(data[..6], [1, 0, id, 0, 0, 0]);
    u64::from_le_bytes(data[6..].try_into().unwrap())
}

#[track_caller]
fn assert_ran_from(start: u64, time: u64, host_start: u64) {
    assert!((start..=start + (host_time() - host_start)).contains(&time), "{time} from {start}");
}

#[test]
fn it_starts_at_the_hosts_time() {
    let server = Server::start(PLANT);
    let before = host_time();
    assert_ran_from(before, get(&mut Enip::register(&server), UTC), before);
}

#[test]
fn time_and_daylight_saving_are_set_in_one_request_for_all_clients() {
    let server = Server::start(PLANT);
    let before = host_time();
    let set = format!("04 02 208B 2401 0200 0600 {:016X} 0A00 01", BILLENNIUM.swap_bytes());
    assert_eq!(Enip::register(&server).ask(&hex(&set)), hex("84000000 0200 0600 0000 0A00 0000"));

    let mut other = Enip::connect(&server, 500);
    assert_ran_from(BILLENNIUM, get(&mut other, UTC), before);
    assert_ran_from(BILLENNIUM + HOUR, get(&mut other, LOCAL), before);
}

#[test]
fn attribute_5_is_the_date_in_fields() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let set = |fields: [u32; 7]| {
        [&hex("10 03 208B 2401 3005"), fields.map(u32::to_le_bytes).as_flattened()].concat()
    };
    let before = host_time();
    assert_eq!(client.ask(&set([2001, 9, 9, 1, 46, 40, 0])), hex("90000000"));
    assert_eq!(client.ask(&set([2001, 2, 30, 0, 0, 0, 0])), hex("90000900"));
    assert_ran_from(BILLENNIUM, get(&mut client, UTC), before);

    let fields = success(client.ask(&hex("0E 03 208B 2401 3005")));
    assert_eq!((fields.len(), &fields[..12]), (28, &hex("D1070000 09000000 09000000")[..]));
}
