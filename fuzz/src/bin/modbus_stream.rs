//! Modbus requests to a live tag store. tokio-modbus panics on some that our checks must stop.
#![cfg_attr(feature = "libfuzzer", no_main)]

use dinrail::fuzzing::Live;
use dinrail_fuzz::specimens;
use dinrail_protocol::modbus::{Frame, MAX_PDU_SIZE, function, reply};

dinrail_fuzz::target!(check);

fn check(input: &[u8]) {
    let Some((specimen, input)) = specimens::choose(input) else { return };
    let mut live = Live::start(specimen);
    serve(&mut live, input);

    // Each step with a header too, so that the fuzzer need not keep a second length in step.
    for pdu in dinrail_fuzz::steps(input) {
        let length = (pdu.len() as u16).wrapping_add(1).to_be_bytes();
        serve(&mut live, &[&[0, 1, 0, 0][..], &length, &[1], pdu].concat());
    }
}

fn serve(live: &mut Live<'_>, mut stream: &[u8]) {
    while let Ok(Some(frame)) = Frame::first_in(stream) {
        let before = live.image().to_vec();
        let answer = live.ask_modbus(frame.function(), frame.pdu);
        if answer.is_err() || frame.function() <= function::READ_INPUT_REGISTERS {
            assert!(live.image() == before, "a read or a refusal has changed a tag");
        }
        let pdu = answer.unwrap_or_else(|code| reply::exception(frame.function(), code));
        assert!(pdu.len() <= MAX_PDU_SIZE && pdu[0] | 0x80 == frame.function() | 0x80);
        if pdu[0] <= function::READ_INPUT_REGISTERS {
            assert_eq!(usize::from(pdu[1]), pdu.len() - 2);
        }

        let mut out = Vec::new();
        frame.emit_reply(&pdu, &mut out);
        assert_eq!(Frame::first_in(&out).expect("a frame").expect("a whole frame").pdu, pdu);
        stream = &stream[frame.size()..];
    }
}
