//! Who may read and change the controller over HTTP.

use std::io::Write;

use serde_json::json;

use crate::FRAGILE;
use crate::http_client::{bearer, get, request, request_with, send, token};
use crate::server::{Server, Setup, last_words};

const TO_PROGRAM: &str = r#"{"mode": "program"}"#;

fn status(server: &Server, path: &str, headers: &[&str]) -> u16 {
    request_with(server, "GET", path, headers, "").status
}

#[test]
fn a_page_from_another_origin_can_neither_read_nor_change() {
    let server = Server::start(FRAGILE);
    let (bearer, host) = (bearer(&server), "Host: localhost:8080");
    for headers in [
        &[host, "Origin: http://other.example"][..],
        &[host, "Origin: http://localhost:8081"],
        &[host, "Origin: null"],
        &[host, "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: script"],
        &[host, "Sec-Fetch-Site: same-site", "Sec-Fetch-Dest: iframe"],
        // Its name has been made to resolve to loopback.
        &["Host: other.example:8080", "Origin: http://other.example:8080"],
        &["Host: localhost.other.example"],
    ] {
        let headers = [headers, &[&bearer]].concat();
        for (method, path) in
            [("GET", "/api/status"), ("OPTIONS", "/api/mode"), ("PUT", "/api/mode")]
        {
            let response = request_with(&server, method, path, &headers, TO_PROGRAM);
            assert_eq!(response.status, 403, "{method} {headers:?}");
            assert!(!response.head.iter().any(|line| line.starts_with("access-control")));
        }
    }
    assert_eq!(request(&server, "GET", "/healthz").text(), "ok: run\n");

    for headers in [
        &[host, "Origin: http://localhost:8080", "Sec-Fetch-Site: same-origin"][..],
        &["Host: [::1]:8080"],
        &["Host: 127.0.0.1", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document"],
    ] {
        assert_eq!(status(&server, "/api/status", headers), 200, "{headers:?}");
    }
}

#[test]
fn every_reply_forbids_framing_sniffing_and_foreign_scripts() {
    let server = Server::start(FRAGILE);
    for (method, path) in [("GET", "/"), ("GET", "/api/status"), ("GET", "/nothing"), ("PUT", "/")]
    {
        let head = request(&server, method, path).head.join("\n");
        for part in ["script-src 'self';", "frame-ancestors 'none'", "options: nosniff"] {
            assert!(head.contains(part), "{method} {path}: {head}");
        }
    }
    assert!(get(&server, "/", "text/html; charset=utf-8").text().contains("console/main.js"));
    get(&server, "/console/main.js", "text/javascript; charset=utf-8");
    assert_eq!(request(&server, "GET", "/console/../Cargo.toml").status, 404);
}

#[test]
fn beyond_loopback_reading_needs_the_token_too() {
    let mut server = Setup { http: "0.0.0.0:0", ..Setup::new(FRAGILE, "") }.start();
    server.ready.insert("http".to_owned(), server.ready["http"].replace("0.0.0.0", "127.0.0.1"));
    let named = [&bearer(&server), "Host: plc.example"];
    for path in ["/api/status", "/api/events", "/api/values?tag=Index", "/metrics"] {
        assert_eq!(status(&server, path, &["Host: localhost"]), 401, "{path}");
        assert_eq!(status(&server, path, &named), 200, "{path}");
    }
    assert_eq!(status(&server, "/", &[]), 200);
    assert_eq!(request(&server, "GET", "/healthz").text(), "ok\n");
}

#[test]
fn a_made_token_is_new_each_time_and_is_logged_once() {
    let [server, other] = [FRAGILE; 2].map(Server::start);
    assert_ne!(token(&server), token(&other));
    assert_eq!(send(&server, "PUT", "/api/mode", json!({ "mode": "program" })).0, 200);
    assert_eq!(server.log().matches(&token(&server)).count(), 1, "{}", server.log());
    let audit = request(&server, "GET", "/api/audit").text();
    assert!(audit.contains("changed the mode") && !audit.contains(&token(&server)), "{audit}");
}

#[test]
fn a_body_that_is_too_large_or_left_half_sent_changes_nothing() {
    let server = Server::start(FRAGILE);
    let start = |length: usize| {
        let mut stream = server.connect("http");
        let kind = "Content-Type: application/json";
        let head = format!("{}\r\n{kind}\r\nContent-Length: {length}", bearer(&server));
        write!(stream, "PUT /api/mode HTTP/1.0\r\n{head}\r\n\r\n{TO_PROGRAM}").unwrap();
        stream
    };
    let reply = |stream| String::from_utf8(last_words(stream)).unwrap();
    let (mut stalled, mut large) = (start(100), start(TO_PROGRAM.len() + (1 << 20)));
    large.write_all(&vec![b' '; 1 << 20]).unwrap();
    assert!(reply(&mut large).starts_with("HTTP/1.0 413"));
    assert!(reply(&mut stalled).contains("the body was left half sent"));
    assert_eq!(request(&server, "GET", "/healthz").text(), "ok: run\n");
}

#[test]
fn the_token_comes_from_the_configuration_or_a_file_and_is_never_shown() {
    const SECRET: &str = "correct-horse-battery";
    let file = tempfile::NamedTempFile::new().unwrap();
    writeln!(&file, "{SECRET}").unwrap();
    for line in [format!("token = '{SECRET}'"), format!("token_file = {:?}", file.path())] {
        let server =
            Setup::new(FRAGILE, &format!("[http]\n{line}\nhosts = ['plc.example']")).start();
        let bearer = format!("Authorization: bearer {SECRET}");
        assert_eq!(request_with(&server, "PUT", "/api/mode", &[&bearer], TO_PROGRAM).status, 200);
        assert!(!server.log().contains(SECRET) && !server.log().contains("#token"));
        // What comes through a proxy may come from anywhere.
        assert_eq!(status(&server, "/api/status", &["Host: plc.example"]), 401);
        assert_eq!(status(&server, "/api/status", &["Host: plc.example", &bearer]), 200);
    }
    for (lines, reason) in [
        ("token = 'horse'", "a token has 16 to 256 ASCII characters"),
        ("token = 'correct horse battery'", "and no spaces"),
        ("token = correct-horse-battery", "config.toml: "),
        ("token = 'correct-horse-battery'\ntoken_file = 'x'", "both a token and a token_file"),
        ("token_file = 'missing'", "missing: No such file"),
        ("tls_key = 'key.pem'", "http.tls_certificate and http.tls_key go together"),
        ("tls_key = 'key.pem'\ntls_certificate = 'config.toml'", "holds no certificate in PEM"),
    ] {
        let log = Setup::new(FRAGILE, &format!("[http]\n{lines}")).refusal();
        assert!(log.contains(reason) && !log.contains("horse"), "{log}");
    }
}
