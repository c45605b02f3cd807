//! A plain HTTP client. It speaks version 1.0, so that no reply comes in chunks.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use serde_json::Value;

use crate::server::{Server, eventually};

pub struct Response {
    pub status: u16,
    pub content_type: String,
    body: BufReader<TcpStream>,
}

impl Response {
    pub fn text(mut self) -> String {
        let mut text = String::new();
        self.body.read_to_string(&mut text).unwrap();
        text
    }

    /// The lines up to the next empty one: a head, or a message of an event stream.
    pub fn paragraph(&mut self) -> Vec<String> {
        let lines = (&mut self.body).lines().map(Result::unwrap);
        lines.take_while(|line| !line.is_empty()).collect()
    }
}

pub fn request(server: &Server, method: &str, path: &str) -> Response {
    let mut stream = server.connect("http");
    stream.write_all(format!("{method} {path} HTTP/1.0\r\n\r\n").as_bytes()).unwrap();
    let mut response =
        Response { status: 0, content_type: String::new(), body: BufReader::new(stream) };
    let head = response.paragraph();
    let content_type = head.iter().find_map(|line| line.strip_prefix("content-type: "));
    Response {
        status: head[0].split(' ').nth(1).unwrap().parse().unwrap(),
        content_type: content_type.unwrap_or_default().to_owned(),
        ..response
    }
}

#[track_caller]
pub fn get(server: &Server, path: &str, content_type: &str) -> Response {
    let response = request(server, "GET", path);
    assert_eq!((response.status, response.content_type.as_str()), (200, content_type), "{path}");
    response
}

#[track_caller]
pub fn get_json(server: &Server, path: &str) -> Value {
    serde_json::from_str(&get(server, path, "application/json").text()).unwrap()
}

/// The log "faults", "alarms" or "audit", as soon as it has at least this many entries.
#[track_caller]
pub fn entries(server: &Server, log: &str, least: usize) -> Vec<Value> {
    eventually(&format!("{log} has {least} entries"), || {
        let entries = get_json(server, &format!("/api/{log}"));
        entries.as_array().filter(|entries| entries.len() >= least).cloned()
    })
}

/// Leaves out of the comparison the fields that `expected` does not have, such as times.
#[track_caller]
pub fn assert_has(actual: &Value, expected: Value) {
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(actual.get(name), Some(value), "{name} of {actual}");
    }
}
