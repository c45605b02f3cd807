//! The objects that clients ask about besides tags: programs, change detection and the port.

use crate::PLANT;
use crate::enip_client::{Enip, success};
use crate::notation::hex;
use crate::server::{Server, Setup};

#[test]
fn programs_are_listed_page_by_page_with_the_instances_that_reach_their_tags() {
    let project = "CONTROLLER Line
        PROGRAM Filler TAG Count : DINT := 1; END_TAG END_PROGRAM
        PROGRAM Capper TAG Count : DINT := 2; END_TAG END_PROGRAM
        END_CONTROLLER";
    let server = Server::start(project);
    let list = |first: u8| hex(&format!("55 02 2068 24{first:02X} 0100 1C00"));
    let (filler, capper) = ("01000000 06000000 'Filler'", "02000000 06000000 'Capper'");

    let mut client = Enip::register(&server);
    assert_eq!(client.ask(&list(0)), hex(&format!("D5000000 {filler} {capper}")));
    assert_eq!(client.ask(&hex("4C 04 2068 2402 206B 2401 0100")), hex("CC000000 C400 02000000"));
    assert_eq!(client.ask(&hex("55 02 2068 2400 0100 6300")), hex("D5001400"));

    let mut narrow = Enip::connect(&server, 24);
    assert_eq!(narrow.ask(&list(0)), hex(&format!("D5000600 {filler}")));
    assert_eq!(narrow.ask(&list(2)), hex(&format!("D5000000 {capper}")));
    assert_eq!(narrow.ask(&list(3)), hex("D5000000"));
}

fn change_counters(project: &str) -> Vec<u8> {
    let server = Server::start(project);
    success(Enip::register(&server).ask(&hex("03 02 20AC 2401 0500 0100 0200 0300 0400 0A00")))
}

#[test]
fn change_detection_follows_tags_and_types_and_nothing_else() {
    let original = change_counters(PLANT);
    assert_eq!(original.len(), 2 + 2 * (4 + 2) + 3 * (4 + 4));
    for (old, new, is_change) in [
        ("Count : DINT := 42", "Count : DINT := 43", false),
        ("NOP();", "XIC(Stop)OTE(Start);", false),
        ("Wide : LINT", "Wider : LINT", true),
        ("Table : DINT[300]", "Table : DINT[301]", true),
        ("Count : DINT := 99", "Count : INT := 99", true),
        ("INT Speed", "INT Rate", true),
        ("(Constant := Yes)", "(Constant := Yes, ExternalAccess := None)", true),
    ] {
        assert!(PLANT.contains(old), "{old}");
        assert_eq!(change_counters(&PLANT.replace(old, new)) != original, is_change, "{new}");
    }
}

#[test]
fn the_tcp_ip_object_has_the_servers_address_and_cannot_be_set() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let configuration = "0100007F 00000000 00000000 00000000 00000000 0000";
    let all = format!("01000000 00000000 00000000 0200 20F6 2401 {configuration} 0000");
    assert_eq!(success(client.ask(&hex("0E 03 20F5 2401 3005"))), hex(configuration));
    assert_eq!(success(client.ask(&hex("01 02 20F5 2401"))), hex(&all));
    assert_eq!(client.ask(&hex(&format!("10 03 20F5 2401 3005 {configuration}"))), hex("90000E00"));
}

#[test]
fn the_link_is_up_and_its_mac_address_holds_the_serial_number() {
    let server = Setup::new(PLANT, "identity.serial = 0xAABBCCDD").start();
    let reply = Enip::register(&server).ask(&hex("01 02 20F6 2401"));
    assert_eq!(reply, hex("81000000 E8030000 0F000000 0200AABBCCDD"));
}
