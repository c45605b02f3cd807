//! What clients may rely on while logic and other clients run.

use std::collections::HashSet;
use std::thread;
use std::time::Instant;

use crate::enip_client::{Enip, multiple, success, to_tag};
use crate::modbus_client::Modbus;
use crate::notation::hex;
use crate::server::{PATIENCE, Server, Setup};

const REFILL: &str = include_str!("refill.L5K");
const MAP: &str = r#"modbus.map = [
    { tag = "Data", input = 0 },
    { tag = "Scan", input = 100 },
    { tag = "Setpoint", holding = 0 },
    { tag = "Flags", holding = 1 },
    { tag = "Pair", holding = 2 },
    { tag = "Flags", coil = 0 },
]"#;
const CLIENTS: usize = 8;

/// Runs `client` in several threads, giving each its number.
fn together(client: impl Fn(usize) + Sync) {
    thread::scope(|scope| {
        for number in 0..CLIENTS {
            let client = &client;
            scope.spawn(move || client(number));
        }
    });
}

/// The values of both tags, from one request.
fn read_data_and_scan(client: &mut Enip) -> Vec<u8> {
    let reads = [to_tag(0x4C, "Data", "6400"), to_tag(0x4C, "Scan", "0100")];
    let replies = success(client.ask(&multiple(&reads))).split_off(6);
    let (data, scan) = replies.split_at(6 + 200);
    [&data[6..], &scan[6..]].concat()
}

/// Each client reads until it has seen many scans, however long the host takes over them.
fn assert_whole_scans(server: &Server) {
    const SCANS: usize = 25;
    together(|number| {
        let (mut enip, mut modbus) = (Enip::connect(server, 500), Modbus::connect(server));
        let (mut seen, deadline) = (HashSet::new(), Instant::now() + PATIENCE);
        while seen.len() < SCANS {
            let bytes = match number % 2 {
                0 => read_data_and_scan(&mut enip),
                _ => modbus.ask(&hex("04 0000 0065")).split_off(2),
            };
            let (values, _) = bytes.as_chunks::<2>();
            assert_eq!(values, [values[0]; 101], "a reply mixes two scans");
            seen.insert(values[0]);
            assert!(Instant::now() < deadline, "the logic has stopped");
        }
    });
}

fn assert_whole_scans_under_preemption(project: &str) {
    let server = Setup::new(project, MAP).start();
    let mut client = Enip::register(&server);
    // 16384 turns for each element, which make a scan last several of the fast task's periods.
    client.write("Delay", "C400 0100 00400000");
    let (before, deadline) = (client.read("Preemptions", 1), Instant::now() + PATIENCE);
    loop {
        assert_whole_scans(&server);
        if client.read("Preemptions", 1) != before {
            return;
        }
        assert!(Instant::now() < deadline, "the fast task never met a half-filled array");
    }
}

#[test]
fn no_reply_mixes_two_scans() {
    assert_whole_scans(&Setup::new(REFILL, MAP).start());
}

#[test]
fn a_task_that_preempts_does_not_show_the_unfinished_scan() {
    assert_whole_scans_under_preemption(REFILL);
}

#[test]
fn nor_does_one_that_may_write_the_same_array() {
    let rung = "ADD(Ticks,1,Ticks)";
    assert!(REFILL.contains(rung));
    assert_whole_scans_under_preemption(&REFILL.replace(rung, "LES(Delay,0)CLR(Data[Delay])"));
}

#[test]
fn an_acknowledged_write_shows_in_the_next_read_of_any_client() {
    let server = Setup::new(REFILL, MAP).start();
    let (mut enip, mut modbus) = (Enip::connect(&server, 500), Modbus::connect(&server));
    for value in 1..=100 {
        enip.write("Setpoint", &format!("C300 0100 {value:02X}00"));
        modbus.expect("03 0000 0001", &format!("03 02 00{value:02X}"));
        modbus.expect_echo(&format!("06 0000 01{value:02X}"));
        assert_eq!(enip.read("Setpoint", 1), hex(&format!("C300 {value:02X}01")));
    }
}

#[test]
fn the_writes_of_one_request_land_together() {
    let server = Setup::new(REFILL, MAP).start();
    together(|number| {
        let (mut enip, mut modbus) = (Enip::connect(&server, 500), Modbus::connect(&server));
        for round in 0..25 {
            let value = format!("{number:02X}{round:02X}");
            let write = |tag| to_tag(0x4D, tag, &format!("C300 0100 {value}"));
            success(enip.ask(&multiple(&[write("Pair[0]"), write("Pair[1]")])));
            modbus.expect(&format!("10 0002 0002 04 {value} {value}"), "10 0002 0002");
            let pair = enip.read("Pair", 2);
            assert_eq!(pair[2..4], pair[4..]);
        }
    });
    assert_eq!(Enip::register(&server).read("Mismatches", 1), hex("C400 00000000"));
}

#[test]
fn writes_to_different_bits_of_one_word_lose_none() {
    let server = Setup::new(REFILL, MAP).start();
    together(|bit| {
        let (mut enip, mut modbus) = (Enip::connect(&server, 500), Modbus::connect(&server));
        let mask = 1_u8 << bit;
        for round in 0..=50 {
            let set = if round % 2 == 0 { mask } else { 0 };
            match bit % 3 {
                0 => {
                    let masks = format!("0200 {set:02X}00 {:02X}FF", set | !mask);
                    success(enip.ask(&to_tag(0x4E, "Flags", &masks)));
                }
                1 => modbus.expect_echo(&format!("16 0001 FF{:02X} 00{set:02X}", !mask)),
                _ => {
                    let state = if set == 0 { "0000" } else { "FF00" };
                    modbus.expect_echo(&format!("05 {bit:04X} {state}"));
                }
            }
            assert_eq!(enip.read("Flags", 1)[2] & mask, set, "bit {bit} in round {round}");
        }
    });
    assert_eq!(Enip::register(&server).read("Flags", 1), hex("C300 FF00"));
}
