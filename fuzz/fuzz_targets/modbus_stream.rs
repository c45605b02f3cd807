//! A request that passes our checks must decode in tokio-modbus, which panics on some that do not.
#![no_main]

use bytes::Bytes;
use dinrail_protocol::modbus::{Frame, MAX_PDU_SIZE, check};
use libfuzzer_sys::fuzz_target;
use tokio_modbus::Request;

fuzz_target!(|input: &[u8]| {
    // Without a header too, so that the fuzzer need not keep a second length in step.
    decode(input);

    let mut stream = input;
    while let Ok(Some(frame)) = Frame::first_in(stream) {
        assert!((1..=MAX_PDU_SIZE).contains(&frame.pdu.len()));
        decode(frame.pdu);
        stream = &stream[frame.size()..];
    }
});

fn decode(pdu: &[u8]) {
    if check(pdu).is_ok() {
        let request = Request::try_from(Bytes::copy_from_slice(pdu)).expect("a checked request");
        assert_eq!(request.function_code().value(), pdu[0]);
    }
}
