//! Symbols, templates and structure handles.

use dinrail_protocol::cip::attributes::{self, Attributes};
use dinrail_protocol::cip::symbol::{Symbol, TypeWord};
use dinrail_protocol::cip::template::{Definition, HandleDigest, Summary, TemplateMember};

use crate::notation::hex;

fn member(name: &str, info: u16, type_word: u16, offset: u32) -> TemplateMember {
    TemplateMember { name: name.to_owned(), info, type_word: TypeWord(type_word), offset }
}

/// Attribute 4 of a template.
fn words(definition: &Definition) -> u32 {
    let definition_size = definition.to_bytes().len() as u32;
    let summary = Summary { handle: 0, members: 0, definition_size, data_size: 0 };
    u32::from_le_bytes(summary.get(4).unwrap().try_into().unwrap())
}

#[test]
fn structure_handles_are_those_of_a_real_controller() {
    for (description, handle) in [
        ("STRING20,DINT,SINT[20]", 0x80FA),
        ("pycomm3_AtomicUDT,SINT,SINT,INT,DINT,LINT,REAL", 0x0A93),
        ("pycomm3_AtomicArrayUDT,BOOL[64],SINT[8],INT[4],DINT[10],LINT[4],REAL[10]", 0xF02F),
    ] {
        let mut digest = HandleDigest::default();
        description.split_inclusive(',').for_each(|piece| digest.push(piece));
        assert_eq!(digest.finish(), handle, "{description}");
    }
}

#[test]
fn the_string_template_is_that_of_a_real_controller() {
    let members = vec![member("LEN", 0, 0xC4, 0), member("DATA", 82, 0x20C2, 4)];
    let definition = Definition { name: "ASCIISTRING82".to_owned(), built_in: true, members };
    let bytes =
        hex("0000 C400 00000000 5200 C220 04000000 'ASCIISTRING82' 00 'LEN' 00 'DATA' 0000");
    assert_eq!(definition.to_bytes(), bytes);
    assert_eq!(words(&definition), 15);
    assert_eq!(Definition::parse(&bytes, 2), Ok(definition));
    assert!(Definition::parse(&bytes, u16::MAX).is_err());
    assert!(Definition::parse(&bytes[..38], 2).is_err(), "the last name has no end");
}

#[test]
fn a_user_type_has_two_letters_for_each_member_and_names_may_be_empty() {
    let members = vec![member("", 0, 0xC2, 0), member("On", 3, 0xC1, 0)];
    let definition = Definition { name: "Pump".to_owned(), built_in: false, members };
    let bytes = hex("0000 C200 00000000 0300 C100 00000000 'Pump;nEAEA' 00 00 'On' 00 00");
    assert_eq!(definition.to_bytes(), bytes);
    assert_eq!(Definition::parse(&bytes, 2), Ok(definition));
}

#[test]
fn a_definition_of_any_length_is_padded_to_4n_minus_20_bytes() {
    for letters in 1..=8_u32 {
        let members = vec![member("A", 0, 0xC4, 0)];
        let definition =
            Definition { name: "T".repeat(letters as usize), built_in: false, members };
        let length = 8 + letters + ";nEA\0A\0".len() as u32;
        let n = (length + 20).div_ceil(4);
        assert_eq!(words(&definition), n);
        assert_eq!(definition.to_bytes().len() as u32, 4 * n - 20);
    }
}

#[test]
fn template_attributes_come_in_the_order_asked() {
    let mut summary = Summary { handle: 0xFCE, members: 2, definition_size: 40, data_size: 88 };
    let expected = summary;
    let mut list = |ids| {
        let mut out = Vec::new();
        attributes::serve(&mut summary, 0x03, None, &hex(ids), &mut out).map(|()| out)
    };
    assert_eq!(
        list("0400 0400 0300 0200 0100").unwrap(),
        hex("83000000 0400 04000000 0F000000 03000000 5800 02000000 0200 01000000 CE0F")
    );
    assert_eq!(list("0200 6300 0200").unwrap(), hex("83000A00 0200 6300 1400 0200 0000 0200"));
    assert_eq!(list("FFFF 0100").unwrap_err().general, 0x13);
    assert_eq!(Summary::parse(&list("0400 0100 0200 0400 0500").unwrap()[4..]), Ok(expected));
}

#[test]
fn type_words_carry_rank_and_template() {
    assert_eq!(TypeWord::atomic(0xC2).with_rank(1), TypeWord(0x20C2));
    assert_eq!(TypeWord::structure(0x123).with_rank(1), TypeWord(0xA123));
    assert_eq!((TypeWord(0xEFCE).rank(), TypeWord(0xEFCE).template()), (3, Some(0xFCE)));
    assert_eq!((TypeWord(0x05C1).atomic_code(), TypeWord(0x05C1).template()), (0xC1, None));
    assert!(TypeWord(0x1068).is_system());
}

#[test]
fn a_symbol_record_is_taken_apart_and_built_again() {
    let bytes = hex("09000000 0400 'Grid' C440 00000004 02000000 03000000 00000000 02");
    let symbol = Symbol {
        instance: 9,
        name: "Grid".to_owned(),
        type_word: TypeWord(0x40C4),
        address: 0,
        is_alias: false,
        element_size: 0,
        dimensions: [2, 3, 0],
        access: 2,
    };
    assert_eq!(symbol.record(&[1, 2, 6, 8, 10]).unwrap(), bytes);
    assert_eq!(symbol.record(&[2, 1]).unwrap(), hex("09000000 C440 0400 'Grid'"));
    assert_eq!(symbol.record(&[99]).unwrap_err().general, 0x14);
    assert_eq!(Symbol::parse_list(&bytes), Ok(vec![symbol]));
    for length in 1..bytes.len() {
        assert!(Symbol::parse_list(&bytes[..length]).is_err(), "{length} bytes");
    }
}
