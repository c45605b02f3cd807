//! PCCC commands, and their envelope.

use dinrail_protocol::pccc::{
    Access, Address, Command, Element, Envelope, Error, FileType, Transfer, Typed,
};

use crate::notation::hex;

const N7_300: Address = Address { file: 7, element: 300 };

#[test]
fn an_slc_read_has_a_wide_element_and_may_lack_its_sub_element() {
    let file_type = FileType::named("n").unwrap();
    let request = Command::Slc { file_type, address: N7_300 }.to_request(Access::Read(4));
    assert_eq!(request, (0x0F, hex("A2 04 07 89 FF2C01 00")));
    let meaning = Ok((Command::Slc { file_type, address: N7_300 }, Access::Read(4)));
    assert_eq!(Command::parse(0x0F, &request.1), meaning);
    assert_eq!(Command::parse(0x0F, &hex("A1 04 07 89 FF2C01")), meaning);
}

#[test]
fn a_plc5_address_is_spelled_or_in_numbers() {
    let spelled = Address::spelled("N7:300");
    let transfer = Transfer { done: 2, total: 5, address: &spelled[..] };
    let (_, body) = Command::Typed(transfer).to_request(Access::Read(3));
    assert_eq!(body, hex("68 0200 0500 00 244E373A333030 00 0300"));
    let meaning =
        Ok((Command::Typed(Transfer { done: 2, total: 5, address: N7_300 }), Access::Read(3)));
    assert_eq!(Command::parse(0x0F, &body), meaning);
    assert_eq!(Command::parse(0x0F, &hex("68 0200 0500 06 07 FF2C01 0300")), meaning);
}

#[test]
fn a_plc2_command_counts_bytes() {
    let command = Command::Unprotected { offset: 16 };
    assert_eq!(command.to_request(Access::Read(6)), (0x01, hex("1000 06")));
    assert_eq!(command.to_request(Access::Write(&[1, 2])), (0x08, hex("1000 0102")));
}

#[test]
fn what_cannot_be_served_is_an_error() {
    for (body, error) in [
        ("", Error::ILLEGAL_COMMAND),
        ("AB 02 07 89 00 00 FFFF 0100", Error::ILLEGAL_COMMAND),
        ("AA 04 07 89 00 00 0100", Error::ILLEGAL_COMMAND),
        ("A2 02 04 86 00 01", Error::BAD_ADDRESS),
        ("01 0000 0100 0E 04 00 02 02", Error::BAD_ADDRESS),
    ] {
        assert_eq!(Command::parse(0x0F, &hex(body)), Err(error), "{body}");
    }
}

#[test]
fn typed_values_are_an_array_or_a_single_one() {
    let real = Typed { element: Element::Real, values: &2.5_f32.to_le_bytes() };
    assert_eq!(real.to_bytes(), hex("99 09 06 9408 00002040"));
    assert_eq!(Typed::parse(&hex("9408 00002040")), Some(real));
    let padded = hex("99 09 03 42 0500 00");
    assert_eq!(Typed::parse(&padded), Some(Typed { element: Element::Int, values: &[5, 0] }));
    assert_eq!(Typed::parse(&hex("9408 0000")), None);
}

#[test]
fn a_reply_repeats_the_envelope_and_carries_the_error() {
    let request = hex("07 0100 78563412 0F 00 3412 A2");
    let (envelope, body) = Envelope::open(&request).unwrap();
    assert_eq!(body, Ok(&[0xA2][..]));
    let refusal = envelope.reply(Err(Error::NO_FILE));
    assert_eq!(refusal, hex("07 0100 78563412 4F F0 3412 06"));
    assert_eq!(Envelope::open(&refusal).unwrap().1, Err(Error::NO_FILE));
    assert_eq!(envelope.reply(Err(Error::ILLEGAL_COMMAND)), hex("07 0100 78563412 4F 10 3412"));
}
