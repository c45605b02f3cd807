//! A Forward Open, its reply and datagrams of any bytes: what gets through has the agreed size.
#![cfg_attr(feature = "libfuzzer", no_main)]

use std::time::Duration;

use dinrail_fuzz::chassis::Chassis;
use dinrail_protocol::cip::connection::ForwardOpen;
use dinrail_protocol::cip::cyclic::{Application, Petition, Proposal};
use dinrail_protocol::cip::{path, service};
use dinrail_protocol::enip::Device;
use dinrail_protocol::enip::channel::{Channel, Content, Datagram, Format, Terms};
use dinrail_protocol::enip::items::Ports;

const SIZE: usize = 4;

dinrail_fuzz::target!(check);

fn check(input: &[u8]) {
    _ = Ports::parse(input);
    for output in [Format::Heartbeat, Format::Plain(SIZE), Format::WithMode(SIZE)] {
        for terms in [as_target(input, output), as_originator(input, output)].into_iter().flatten()
        {
            exchange(terms, input);
        }
    }
}

fn as_target(input: &[u8], output: Format) -> Option<Terms> {
    let identity = Chassis::default().identity();
    let open = ForwardOpen::parse(service::FORWARD_OPEN, input).ok()?;
    let petition = Petition::new(open, &path::parse(open.path)?, None, &identity).ok()?;
    petition.terms(output, Format::Plain(SIZE), 1).ok()
}

fn as_originator(acceptance: &[u8], input: Format) -> Option<Terms> {
    let proposal = Proposal {
        route: Vec::new(),
        application: Application::Tag(b"Tag".to_vec()),
        output: Format::Plain(SIZE),
        input,
        interval: Duration::from_millis(10),
        least_time_out: Duration::from_millis(100),
    };
    proposal.terms(acceptance).ok()
}

fn exchange(terms: Terms, input: &[u8]) {
    let mut channel = Channel::new(terms, Duration::ZERO);
    for (start, now) in (0..input.len()).zip((0..).map(Duration::from_millis)) {
        let datagram = Datagram::parse(&input[start..]);
        let datagram = datagram.map(|datagram| Datagram { id: terms.received_id, ..datagram });
        if let Some(content) = datagram.and_then(|datagram| channel.receive(datagram, now)) {
            assert_eq!(
                content.data.len(),
                if terms.received == Format::Heartbeat { 0 } else { SIZE }
            );
            assert!(channel.deadline() > now);
        }
        let mut out = Vec::new();
        channel.send(Content { data: &[0; SIZE], is_running: true, is_new: true }, now, &mut out);
        assert!(channel.due() > now);
        assert!(terms.sent.has_size(Datagram::parse(&out).expect("a datagram").payload.len()));
    }
}
