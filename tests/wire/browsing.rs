//! Symbol lists, templates and structure handles, asked for as real clients do.

use std::collections::HashMap;

use crate::PLANT;
use crate::enip_client::{Enip, path, request, success, word};
use crate::notation::hex;
use crate::server::Server;

struct Symbol {
    instance: u16,
    /// Type, element size, dimensions and external access.
    description: Vec<u8>,
    is_base_tag: bool,
}

fn instance_path(class: u8, instance: u16) -> Vec<u8> {
    [&[0x20, class, 0x25, 0][..], &instance.to_le_bytes()].concat()
}

/// The symbols of a program, or for "" those of the controller.
fn list(client: &mut Enip, scope: &str) -> HashMap<String, Symbol> {
    let (mut symbols, mut next) = (HashMap::new(), 0);
    loop {
        let start = [path(scope), instance_path(0x6B, next)].concat();
        let reply = client.ask(&request(0x55, &start, &hex("0600 0200 0700 0800 0A00 0600 0100")));
        let mut records = &reply[4..];
        assert!(!records.is_empty(), "{reply:02X?}");
        while let Some(fixed) = records.split_off(..27) {
            let name = records.split_off(..usize::from(word(fixed, 25))).unwrap();
            let symbol = Symbol {
                instance: word(fixed, 0),
                description: fixed[4..21].to_vec(),
                is_base_tag: fixed[24] & 0x04 != 0,
            };
            assert!(symbol.instance >= next.max(1) && word(fixed, 2) == 0);
            next = symbol.instance + 1;
            assert!(symbols.insert(String::from_utf8(name.to_vec()).unwrap(), symbol).is_none());
        }
        assert!(records.is_empty(), "only whole records");
        if reply[..4] == hex("D5000000") {
            return symbols;
        }
        assert_eq!(reply[..4], hex("D5000600"));
    }
}

fn template_of(client: &mut Enip, tag: &str) -> u16 {
    let type_word = word(&list(client, "")[tag].description, 0);
    assert_eq!(type_word & 0x9000, 0x8000, "{tag} is a structure");
    type_word & 0x0FFF
}

fn attribute(client: &mut Enip, template: u16, id: u8) -> u16 {
    word(&success(client.ask(&request(0x03, &instance_path(0x6C, template), &[1, 0, id, 0]))), 6)
}

fn read_template(client: &mut Enip, template: u16, offset: u32, length: u16) -> Vec<u8> {
    let data = [&offset.to_le_bytes()[..], &length.to_le_bytes()].concat();
    client.ask(&request(0x4C, &instance_path(0x6C, template), &data))
}

#[test]
fn a_listing_over_several_packets_describes_every_tag() {
    let server = Server::start(PLANT);
    let symbols = list(&mut Enip::connect(&server, 200), "");
    assert_eq!(symbols.len(), 27 + 2, "the tags, a program and a task");
    for (name, description) in [
        ("Count", "C400 0400 00000000 00000000 00000000 00"),
        ("Words", "C320 0200 04000000 00000000 00000000 00"),
        ("Grid", "C440 0400 02000000 03000000 00000000 00"),
        ("Bits", "D320 0400 03000000 00000000 00000000 00"),
        ("Text", "CE8F 5800 00000000 00000000 00000000 00"),
        ("Delay", "838F 0C00 00000000 00000000 00000000 00"),
        ("Gauge", "C400 0400 00000000 00000000 00000000 02"),
        ("Private", "C400 0400 00000000 00000000 00000000 03"),
        ("Program:Main", "6810 0000 00000000 00000000 00000000 00"),
        ("Task:Cycle", "7010 0000 00000000 00000000 00000000 00"),
    ] {
        assert_eq!(symbols[name].description, hex(description), "{name}");
    }
    assert!(symbols["Count"].is_base_tag && !symbols["Tally"].is_base_tag);
}

#[test]
fn a_program_lists_its_own_tags_and_routines() {
    let server = Server::start(PLANT);
    let symbols = list(&mut Enip::register(&server), "Program:Main");
    assert_eq!(symbols.len(), 2);
    assert_eq!(word(&symbols["Routine:Idle"].description, 0), 0x106D);
    assert_eq!(word(&symbols["Count"].description, 0), 0x00C4);
}

#[test]
fn a_listed_instance_stands_for_the_name() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let (outer, inner) = (list(&mut client, ""), list(&mut client, "Program:Main"));
    let own_count = instance_path(0x6B, inner["Count"].instance);
    for (segments, value) in [
        ([instance_path(0x6B, outer["Feed"].instance), path("Hours[1]")], "08"),
        ([path("Program:Main"), own_count.clone()], "63"),
        ([instance_path(0x68, outer["Program:Main"].instance), own_count], "63"),
    ] {
        let reply = client.ask(&request(0x4C, &segments.concat(), &[1, 0]));
        assert_eq!(reply, hex(&format!("CC000000 C400 {value}000000")));
    }
}

#[test]
fn templates_and_reads_carry_a_real_controllers_handles() {
    let server = Server::start(PLANT);
    let mut client = Enip::connect(&server, 4002);
    for (tag, handle, members, size) in [
        ("Label", 0x80FA, 2, 24),
        ("Atomics", 0x0A93, 7, 24),
        ("Arrays", 0xF02F, 6, 136),
        ("Text", 0x0FCE, 2, 88),
        ("Delay", 0x0F83, 6, 12),
        // The checksum of Station,STRING,DINT,SINT[82],Pump,SINT,INT,DINT[2][8],DINT[150]
        ("North", 0xCD81, 3, 784),
    ] {
        let template = template_of(&mut client, tag);
        let attributes = [1, 2, 5].map(|id| attribute(&mut client, template, id));
        assert_eq!(attributes, [handle, members, size], "{tag}");
        let data = client.read(tag, 1);
        assert_eq!([word(&data, 0), word(&data, 2), data.len() as u16 - 4], [0x02A0, handle, size]);
    }
}

#[test]
fn a_definition_is_served_at_the_length_that_each_client_asks_for() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let definition = hex("0000 C200 00000000  0000 C100 00000000  0100 C100 00000000
         0000 C300 02000000  0200 C420 04000000  'Pump;nEAEAEAEAEA' 00
         'ZZZZZZZZZZPump0' 00 'Run' 00 'Fault' 00 'Speed' 00 'Hours' 00 00");
    let template = template_of(&mut client, "Feed");
    assert!((0x101..=0xEFF).contains(&template));
    let words = attribute(&mut client, template, 4);
    assert_eq!(words, 29);
    for less in [23, 21, 20, 16] {
        let length = 4 * words - less;
        let data = success(read_template(&mut client, template, 0, length));
        assert_eq!(data, definition[..definition.len().min(length.into())], "4n-{less}");
    }

    let mut narrow = Enip::connect(&server, 66);
    let start = read_template(&mut narrow, template, 0, 96);
    assert_eq!(start, [&hex("CC000600"), &definition[..60]].concat());
    assert_eq!(success(read_template(&mut narrow, template, 60, 36)), definition[60..]);
}

#[test]
fn a_member_names_the_template_of_its_structure() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let [pump, station] = ["Feed", "North"].map(|tag| template_of(&mut client, tag));
    let pumps = (0xA000 + pump).swap_bytes();
    let members = format!("0000 CE8F 00000000  0800 {pumps:04X} 58000000  9600 C420 B8000000");
    assert_eq!(success(read_template(&mut client, station, 0, 24)), hex(&members));
}

#[test]
fn built_in_templates_are_those_of_a_real_controller() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    assert_eq!(attribute(&mut client, 0xFCE, 4), 15);
    let string = "0000 C400 00000000 5200 C220 04000000 'ASCIISTRING82' 00 'LEN' 00 'DATA' 0000";
    assert_eq!(success(read_template(&mut client, 0xFCE, 0, 40)), hex(string));

    // After the control word: PRE, ACC, and EN, TT and DN by their byte.
    let timer = "0000 C400 04000000  0000 C400 08000000
                 0700 C100 03000000  0600 C100 03000000  0500 C100 03000000 'TIMER' 00";
    assert_eq!(success(read_template(&mut client, 0xF83, 8, 46)), hex(timer));
}
