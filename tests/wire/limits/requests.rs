//! Requests that are too large.

use std::io::{Read, Write};

use serde_json::{Map, Value, json};

use super::start;
use crate::enip_client::frame;
use crate::http_client::{bearer, get_json, send};
use crate::server::{Server, last_words};

/// The server may answer, and close, before all is sent.
fn status_of(server: &Server, request: &str) -> String {
    let mut stream = server.connect("http");
    _ = stream.write_all(request.as_bytes());
    let mut line = [0; 12];
    stream.read_exact(&mut line).unwrap();
    String::from_utf8_lossy(&line[9..]).into_owned()
}

#[test]
fn an_http_request_that_is_too_large_is_refused() {
    let server = start("");
    let part = "--b\r\nContent-Disposition: form-data; name=f; filename=a.txt\r\n\r\n\r\n";
    let parts: String = (0..20_001).map(|n| part.replace("a.txt", &format!("{n}.st"))).collect();
    let download = |parts: &str| {
        format!(
            "POST /api/project HTTP/1.1\r\n{}\r\nContent-Type: multipart/form-data; boundary=b\r\n\
             Content-Length: {}\r\n\r\n{parts}--b--",
            bearer(&server),
            parts.len() + 5
        )
    };
    let long_file = format!("{}{}\r\n", &part[..part.len() - 2], " ".repeat(256 << 20));
    for (request, status) in [
        (format!("GET /{} HTTP/1.1\r\n\r\n", "a".repeat(66_000)), "414"),
        (format!("GET / HTTP/1.1\r\nA: {}\r\n\r\n", "a".repeat(300_000)), "431"),
        (format!("GET / HTTP/1.1\r\n{}\r\n", "A: a\r\n".repeat(101)), "431"),
        (format!("GET /api/tags?search={} HTTP/1.1\r\n\r\n", "a".repeat(1001)), "400"),
        (download(&parts), "413"),
        (download(&long_file), "413"),
    ] {
        assert_eq!(status_of(&server, &request), status, "{}", &request[..30]);
    }
}

#[test]
fn the_1001st_force_is_refused() {
    let server = start("");
    let force = |numbers: std::ops::Range<usize>| {
        let set: Map<_, _> = numbers.map(|n| (format!("Flags[{n}]"), Value::from(1))).collect();
        send(&server, "PATCH", "/api/forces", json!({ "force": set }))
    };
    assert_eq!(force(0..1000).0, 200);
    let (status, reply) = force(1000..1001);
    assert!(status == 409 && reply["error"].as_str().unwrap().contains("1000"), "{reply}");
    assert_eq!(get_json(&server, "/api/forces")["forces"].as_array().unwrap().len(), 1000);
}

#[test]
fn a_frame_that_is_too_large_ends_its_connection() {
    let server = start("");
    let mut stream = server.connect("enip");
    stream.write_all(&frame(0x6F, [0; 4], &[0; 8193])[..24]).unwrap();
    assert_eq!(last_words(&mut stream)[8], 0x65, "the status of a wrong length");

    let mut stream = server.connect("modbus");
    stream.write_all(&[0, 1, 0, 0, 0, 255, 1, 3]).unwrap();
    assert_eq!(last_words(&mut stream), b"");
}
