//! Every CIP parser, of the server and of the client. What can be built again must parse the same.
#![cfg_attr(feature = "libfuzzer", no_main)]

use dinrail_protocol::cip::attributes::{self, Attributes};
use dinrail_protocol::cip::connection::{self, ForwardOpen, UnconnectedSend};
use dinrail_protocol::cip::symbol::Symbol;
use dinrail_protocol::cip::tag::{DataType, TagService};
use dinrail_protocol::cip::template::{Definition, ReadTemplate, Summary};
use dinrail_protocol::cip::{
    Reply, Request, Status, history, multiple, originator, overrides, path, socket,
};
use dinrail_protocol::enip::items::Packet;
use dinrail_protocol::pccc;

dinrail_fuzz::target!(check);

fn check(input: &[u8]) {
    envelopes(input);
    if let [service, data @ ..] = input {
        request_data(*service, data);
    }
    if let [members, data @ ..] = input {
        reply_data((*members).into(), data);
    }
}

fn envelopes(input: &[u8]) {
    _ = path::parse(input);
    if let Ok(request) = Request::parse(input) {
        let bytes = request.to_bytes().expect("a path never grows");
        assert_eq!(Request::parse(&bytes), Ok(request));
    }
    if let Ok(reply) = Reply::parse(input) {
        let mut bytes = Vec::new();
        reply.emit(&mut bytes);
        assert_eq!(Reply::parse(&bytes), Ok(reply));
    }
    if let Some(packet) = Packet::parse(input) {
        let mut bytes = Vec::new();
        packet.emit(&mut bytes);
        assert_eq!(Packet::parse(&bytes), Some(packet));
    }
}

fn request_data(service: u8, data: &[u8]) {
    _ = UnconnectedSend::parse(data);
    _ = ForwardOpen::parse(service, data).map(|open| open.time_out());
    _ = connection::parse_forward_close(data);
    _ = ReadTemplate::parse(data);
    _ = socket::Service::parse(service, data);
    _ = pccc::Envelope::open(data);
    _ = pccc::Command::parse(service, data);
    _ = pccc::Typed::parse(data);
    _ = attributes::serve(&mut Settable, service, Some(2), data, &mut Vec::new());
    if let Ok(steps) = overrides::parse_steps(data) {
        assert_eq!(overrides::parse_steps(&overrides::emit_steps(&steps)), Ok(steps));
    }
    if let Ok(messages) = multiple::split(data) {
        // Messages that overlap would let a small packet ask for a great deal of work.
        assert!(messages.iter().map(|message| message.len()).sum::<usize>() <= data.len());
    }
    if let Ok(parsed) = TagService::parse(service, data) {
        let (code, bytes) = parsed.to_request();
        assert_eq!(code, service);
        assert!(data.starts_with(&bytes));
    }
}

fn reply_data(members: u16, data: &[u8]) {
    _ = DataType::split(data);
    _ = Symbol::parse_list(data);
    _ = Summary::parse(data);
    _ = originator::request_id(data);
    _ = history::HistoryEntry::parse(data);
    _ = Definition::parse(data, members);
}

/// Attributes 0 to 8, each as many bytes long as its number.
struct Settable;

impl Attributes for Settable {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        (id <= 8).then(|| vec![0; id.into()])
    }

    fn set(&mut self, id: u16, value: &[u8]) -> Result<(), Status> {
        assert_eq!(value.len(), usize::from(id));
        Ok(())
    }
}
