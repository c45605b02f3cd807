//! Read, Write, their fragmented forms, and Read-Modify-Write.

use crate::PLANT;
use crate::enip_client::{Enip, path, request, to_tag};
use crate::notation::hex;
use crate::server::Server;

fn plant() -> (Server, Enip) {
    let server = Server::start(PLANT);
    let client = Enip::connect(&server, 500);
    (server, client)
}

/// The values in each fragment of a read. Every fragment has to repeat the type.
fn read_fragments(client: &mut Enip, tag: &str, elements: u16, data_type: &[u8]) -> Vec<Vec<u8>> {
    let mut fragments: Vec<Vec<u8>> = Vec::new();
    for _ in 0..10 {
        let offset = fragments.concat().len() as u32;
        let data = [&elements.to_le_bytes()[..], &offset.to_le_bytes()].concat();
        let reply = client.ask(&request(0x52, &path(tag), &data));
        assert!(reply.len() <= 498);
        fragments.push(reply[4..].strip_prefix(data_type).unwrap().to_vec());
        if reply[..4] == hex("D2000000") {
            return fragments;
        }
        assert_eq!(reply[..4], hex("D2000600"));
    }
    panic!("the read does not end");
}

fn write_fragments(client: &mut Enip, tag: &str, type_and_count: &[u8], values: &[u8]) {
    // Odd, because clients cut inside a value.
    const SIZE: usize = 333;
    for (offset, fragment) in (0_u32..).step_by(SIZE).zip(values.chunks(SIZE)) {
        let data = [type_and_count, &offset.to_le_bytes(), fragment].concat();
        assert_eq!(client.ask(&request(0x53, &path(tag), &data)), hex("D3000000"));
    }
}

#[test]
fn atomic_values_are_read_written_and_read_back() {
    let (_server, mut client) = plant();
    for (tag, code, initial, new) in [
        ("Start", "C100", "FF", "00"),
        ("Small", "C200", "FE", "80"),
        ("Word", "C300", "3412", "FF7F"),
        ("Count", "C400", "2A000000", "00000080"),
        ("Wide", "C500", "0807060504030201", "FFFFFFFFFFFFFF7F"),
        ("Unsigned", "C800", "FFFFFFFF", "01000080"),
        ("Level", "CA00", "0000C03F", "000020C1"),
        ("Precise", "CB00", "000000000000F83F", "00000000000024C0"),
        ("Feed.Hours[1]", "C400", "08000000", "09000000"),
        ("North.Pumps[7].Speed", "C300", "0000", "0102"),
        ("Table[299]", "C400", "00000000", "01020304"),
        ("Program:Main.Count", "C400", "63000000", "64000000"),
    ] {
        assert_eq!(client.read(tag, 1), hex(&format!("{code} {initial}")), "{tag}");
        client.write(tag, &format!("{code} 0100 {new}"));
        assert_eq!(client.read(tag, 1), hex(&format!("{code} {new}")), "{tag}");
    }
}

#[test]
fn names_match_in_any_case_and_an_alias_is_its_target() {
    let (_server, mut client) = plant();
    assert_eq!(client.read("PROGRAM:main.cOUNT", 1), hex("C400 63000000"));
    assert_eq!(client.read("feed.SPEED", 1), hex("C300 AA05"));
    client.write("Tally", "C400 0100 05000000");
    assert_eq!(client.read("Count", 1), hex("C400 05000000"));
}

#[test]
fn a_bool_member_is_one_bit_of_its_host_and_any_non_zero_is_true() {
    let (_server, mut client) = plant();
    client.write("Feed.Run", "C100 0100 40");
    assert_eq!(client.read("Feed.Run", 1), hex("C100 FF"));
    assert_eq!(client.read("Feed", 1)[4..], hex("03 00 AA05 07000000 08000000"));
    client.write("Feed.Fault", "C100 0100 00");
    assert_eq!(client.read("Feed", 1)[4], 0x01);
}

#[test]
fn elements_run_on_from_the_index_across_rows() {
    let (_server, mut client) = plant();
    assert_eq!(client.read("Grid", 2), hex("C400 01000000 02000000"));
    client.write("Grid[0,2]", "C400 0200 0A000000 0B000000");
    assert_eq!(client.read("Grid[1,0]", 3), hex("C400 0B000000 05000000 06000000"));
}

#[test]
fn a_bool_array_is_indexed_and_counted_in_dwords() {
    let (_server, mut client) = plant();
    client.write("Bits[2]", "D300 0100 01000080");
    assert_eq!(client.ask(&to_tag(0x4E, "Bits[1]", "0400 04000000 FFFFFFFF")), hex("CE000000"));
    assert_eq!(client.read("Bits", 3), hex("D300 00000000 04000000 01000080"));
}

#[test]
fn a_string_is_a_structure_of_88_bytes() {
    let (_server, mut client) = plant();
    let zeros = |count| "00".repeat(count);
    assert_eq!(client.read("Text", 1), hex(&format!("A002 CE0F 05000000 'Hello' {}", zeros(79))));
    client.write("Text", &format!("A002 CE0F 0100 02000000 'ok' {}", zeros(82)));
    assert_eq!(client.read("Text.LEN", 1), hex("C400 02000000"));
    assert_eq!(client.read("Text.DATA[0]", 3), hex("C200 'ok' 00"));
}

#[test]
fn a_timer_has_its_flags_in_byte_3() {
    let (_server, mut client) = plant();
    client.write("Delay.DN", "C100 0100 01");
    assert_eq!(client.read("Delay", 1), hex("A002 830F 00000020 F4010000 00000000"));
}

#[test]
fn wide_members_align_to_8_from_firmware_27() {
    for (firmware, values) in [("26", "0000C03F"), ("27", "0000C03F 00000000")] {
        let project = PLANT.replace("Major := 33", &format!("Major := {firmware}"));
        let server = Server::start(&project);
        let expected = format!("A002 930A 01 02 0300 04000000 0500000000000000 {values}");
        assert_eq!(Enip::register(&server).read("Atomics", 1), hex(&expected));
    }
}

#[test]
fn read_modify_write_sets_and_then_masks_in_every_width() {
    let (_server, mut client) = plant();
    for (tag, masks, result) in [
        ("Small", "0100 01 7F", "C200 7F"),
        ("Word", "0200 0300 FDEF", "C300 3502"),
        ("Count", "0400 00000080 FDFFFFFF", "C400 28000080"),
        ("Wide", "0800 0000000000000080 00FFFFFFFFFFFFFF", "C500 0007060504030281"),
    ] {
        assert_eq!(client.ask(&to_tag(0x4E, tag, masks)), hex("CE000000"));
        assert_eq!(client.read(tag, 1), hex(result), "{tag}");
    }
}

#[test]
fn bytes_after_a_complete_request_are_ignored() {
    let (_server, mut client) = plant();
    let write = to_tag(0x4D, "Words[0]", "C300 0100 0900");
    assert_eq!(client.ask(&[write.clone(), hex("0100"), write].concat()), hex("CD000000"));
    assert_eq!(
        client.ask(&to_tag(0x4E, "Words[1]", "0200 0100 FFFF000000000000")),
        hex("CE000000")
    );
    let reply = client.ask(&to_tag(0x4C, "Words", "0400 01000100"));
    assert_eq!(reply, hex("CC000000 C300 0900 0300 0300 0400"));
}

#[test]
fn a_long_array_travels_in_fragments_cut_between_values() {
    let (server, mut client) = plant();
    let values: Vec<u8> = (1..=300_i32).flat_map(|n| (n * 0x0001_0203).to_le_bytes()).collect();
    write_fragments(&mut client, "Table", &hex("C400 2C01"), &values);

    let fragments = read_fragments(&mut client, "Table", 300, &hex("C400"));
    assert_eq!(fragments.iter().map(Vec::len).collect::<Vec<_>>(), [492, 492, 216]);
    assert_eq!(fragments.concat(), values);

    let plain = client.ask(&to_tag(0x4C, "Table", "2C01"));
    assert_eq!(plain, [&hex("CC000600 C400"), &values[..492]].concat());
    assert_eq!(Enip::connect(&server, 4002).read("Table", 300)[2..], values);
}

#[test]
fn a_structure_larger_than_a_packet_is_cut_inside() {
    let (_server, mut client) = plant();
    let data_type = client.ask(&to_tag(0x4C, "North", "0100"))[4..8].to_vec();
    let mut values = vec![0; 88 + 8 * 12];
    values.extend((0..150_i32).flat_map(i32::to_le_bytes));
    write_fragments(&mut client, "North", &[&data_type[..], &[1, 0]].concat(), &values);
    assert_eq!(client.read("North.Log[149]", 1), hex("C400 95000000"));
    assert_eq!(read_fragments(&mut client, "North", 1, &data_type).concat(), values);
}
