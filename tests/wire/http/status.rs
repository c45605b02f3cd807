//! The status, the logs, the event stream and the metrics.

use std::io::Write;

use serde_json::{Value, json};

use crate::FRAGILE;
use crate::cli_client::{as_json, write};
use crate::enip_client::Enip;
use crate::http_client::{Response, assert_has, entries, get, get_json, request, send};
use crate::server::{Server, Setup, last_words, wait_until};

const ROUTES: [&str; 7] = [
    "/healthz",
    "/metrics",
    "/api/status",
    "/api/faults",
    "/api/alarms",
    "/api/audit",
    "/api/events",
];

fn health(server: &Server) -> String {
    get(server, "/healthz", "text/plain; charset=utf-8").text()
}

fn metrics(server: &Server) -> String {
    get(server, "/metrics", "text/plain; version=0.0.4; charset=utf-8").text()
}

#[track_caller]
fn sample(page: &str, series: &str) -> f64 {
    let value = page.lines().find_map(|line| line.strip_prefix(series)?.strip_prefix(' '));
    value.unwrap_or_else(|| panic!("no {series} in {page}")).parse().unwrap()
}

/// Passes over the comments that keep a quiet stream alive.
#[track_caller]
fn next_event(stream: &mut Response, name: &str) -> Value {
    let mut messages = std::iter::repeat_with(|| stream.paragraph()).take(3);
    let lines = messages.find(|lines| !lines[0].starts_with(':')).expect("an event");
    assert_eq!((lines.len(), &lines[0]), (2, &format!("event: {name}")), "{lines:?}");
    serde_json::from_str(lines[1].strip_prefix("data: ").unwrap()).unwrap()
}

#[test]
fn the_status_has_the_mode_the_tasks_and_the_servers() {
    let server = Server::start(include_str!("../refill.L5K"));
    let _client = Enip::register(&server);
    let scans = |status: &Value, task: usize| status["tasks"][task]["scans"].as_u64().unwrap();
    wait_until("both tasks have run", || {
        let status = get_json(&server, "/api/status");
        scans(&status, 0) > 1 && scans(&status, 1) > 1
    });

    let status = get_json(&server, "/api/status");
    let servers = json!([
        { "protocol": "enip", "connections": 1, "requests": 1 },
        { "protocol": "modbus", "connections": 0, "requests": 0 },
    ]);
    assert_has(&status, json!({ "name": "Refill", "mode": "run", "servers": servers }));
    assert_has(&status["tasks"][0], json!({ "name": "Slow", "type": "continuous", "overlaps": 0 }));
    assert_has(&status["tasks"][1], json!({ "name": "Fast", "type": "periodic" }));
    for name in ["scan_time_us", "lateness_us"] {
        let spread = &status["tasks"][1][name];
        let [p50, p99, max] = ["p50", "p99", "max"].map(|key| spread[key].as_f64().unwrap());
        assert!(p50 <= p99 && p99 <= max && max > 0.0, "{name}: {spread}");
    }
}

#[test]
fn a_faulted_controller_is_healthy_and_says_that_it_is_faulted() {
    let server = Server::start(FRAGILE);
    assert_eq!(health(&server), "ok: run\n");
    write(&server, &["Index=99"]);
    wait_until("it is faulted", || health(&server) == "ok: faulted\n");
    assert_eq!(get_json(&server, "/api/status")["mode"], "faulted");
}

#[test]
fn faults_of_both_kinds_are_listed_oldest_first() {
    let server = Server::start(FRAGILE);
    assert_eq!(get_json(&server, "/api/faults"), json!([]));
    write(&server, &["Divisor=0"]);
    entries(&server, "faults", 1);
    write(&server, &["Index=99"]);
    let [minor, major] = &entries(&server, "faults", 2)[..] else { panic!("too many faults") };
    assert_has(minor, json!({ "kind": "minor", "type": 4, "code": 4, "stopped": false }));
    assert_has(major, json!({ "kind": "major", "type": 4, "code": 20, "stopped": true }));
    assert_eq!(major["location"], "task Cycle, program Main, routine Logic, rung 2");
    let time = |entry: &Value| entry["time"].as_str().unwrap().parse::<jiff::Timestamp>().unwrap();
    assert!(time(minor) < time(major));
}

#[test]
fn the_stream_has_each_entry_of_each_log_as_it_is_made() {
    let server = Server::start(FRAGILE);
    let mut stream = get(&server, "/api/events", "text/event-stream");
    assert_eq!(stream.paragraph(), [": following"]);

    let mut alarms = Vec::new();
    for (assignment, event) in [("Trip=1", "active"), ("Trip=0", "normal")] {
        write(&server, &[assignment]);
        let alarm = next_event(&mut stream, "alarm");
        assert_has(&alarm, json!({ "alarm": "Overheat", "condition": "TRIP", "event": event }));
        alarms.push(alarm);
    }
    assert_eq!(entries(&server, "alarms", 2), alarms);

    write(&server, &["Index=99"]);
    let fault = next_event(&mut stream, "fault");
    assert_eq!(get_json(&server, "/api/faults"), json!([fault]));

    as_json(&server, "faults", &["--clear"]);
    assert_has(&next_event(&mut stream, "fault"), json!({ "id": fault["id"], "cleared": true }));
    let audit = next_event(&mut stream, "audit");
    assert_eq!(audit["action"], "cleared the faults");
    assert_eq!(get_json(&server, "/api/audit"), json!([audit]));
}

#[test]
fn the_metrics_count_scans_faults_and_requests() {
    let server = Server::start(FRAGILE);
    let mut client = Enip::register(&server);
    client.write("Index", "C400 0100 63000000");
    entries(&server, "faults", 1);
    let scans = i32::from_le_bytes(client.read("Scans", 1)[2..].try_into().unwrap());

    let page = metrics(&server);
    for (series, value) in [
        (r#"dinrail_mode{mode="run"}"#, 0.0),
        (r#"dinrail_mode{mode="faulted"}"#, 1.0),
        (r#"dinrail_task_overlaps_total{task="Cycle"}"#, 0.0),
        (r#"dinrail_faults_total{kind="major",type="4",code="20"}"#, 1.0),
        (r#"dinrail_connections{protocol="enip"}"#, 1.0),
        (r#"dinrail_requests_total{protocol="enip"}"#, 3.0),
        (r#"dinrail_requests_total{protocol="modbus"}"#, 0.0),
    ] {
        assert_eq!(sample(&page, series), value, "{series}");
    }
    // The last scan was cut short.
    let counted = sample(&page, r#"dinrail_task_scans_total{task="Cycle"}"#);
    assert!((f64::from(scans - 1)..=f64::from(scans)).contains(&counted), "{counted} of {scans}");
    assert_eq!(sample(&page, r#"dinrail_task_scan_seconds_count{task="Cycle"}"#), counted);
    assert!(sample(&page, r#"dinrail_task_scan_seconds{task="Cycle",quantile="0.99"}"#) > 0.0);
}

#[test]
fn every_sample_is_a_number_and_follows_its_type() {
    let page = metrics(&Server::start(FRAGILE));
    let mut family = "none yet";
    for line in page.lines().filter(|line| !line.starts_with("# HELP ")) {
        if let Some(declaration) = line.strip_prefix("# TYPE ") {
            family = declaration.split_once(' ').unwrap().0;
            continue;
        }
        let (series, value) = line.rsplit_once("} ").unwrap();
        assert!(series.starts_with(family) && value.parse::<f64>().unwrap() >= 0.0, "{line}");
    }
    assert!(family.starts_with("dinrail_") && page.ends_with('\n'), "{page}");
}

#[test]
fn a_name_from_the_project_stays_text_or_is_refused() {
    let project = |controller: &str, task: &str| {
        format!(
            r#"<RSLogix5000Content>
                 <Controller Name="{controller}" ProcessorType="1756-L83E" MajorRev="33">
                   <Tasks><Task Name="{task}" Type="CONTINUOUS" Watchdog="60000"/></Tasks>
                 </Controller>
               </RSLogix5000Content>"#
        )
    };
    let odd = r"&lt;b&gt;&quot;a\b&quot;&#10;up 1";
    let server = Server::start(&project(odd, "Cycle"));
    assert_eq!(get_json(&server, "/api/status")["name"], "<b>\"a\\b\"\nup 1");
    assert!(server.log().contains(r#"running <b>"a\b"\nup 1: "#), "{}", server.log());

    // A task's name would become a label of the metrics.
    let log = Setup::new(&project("Plain", odd), "").refusal();
    assert!(log.contains("is not a name of letters, digits and underscores"), "{log}");
}

#[test]
fn errors_are_json_and_an_unknown_path_is_not_echoed() {
    let server = Server::start(FRAGILE);
    for path in ROUTES {
        for method in ["POST", "PUT", "DELETE"] {
            assert_eq!(request(&server, method, path).status, 401, "{method} {path}");
            let refusal = (405, json!({ "error": "method not allowed" }));
            assert_eq!(send(&server, method, path, json!({})), refusal, "{method} {path}");
        }
    }
    let unknown = json!({ "error": "there is no such route; /api/openapi.json lists them" });
    assert_eq!(send(&server, "GET", "/api/%3Cb%3E", json!({})), (404, unknown));
}

#[test]
fn a_half_sent_request_is_dropped_and_a_quiet_stream_is_not() {
    let server = Server::start(FRAGILE);
    let mut stream = get(&server, "/api/events", "text/event-stream");
    let mut stalled = server.connect("http");
    stalled.write_all(b"GET /healthz HTTP/1.1\r\nHost: ").unwrap();
    assert_eq!(health(&server), "ok: run\n");
    assert_eq!(last_words(&mut stalled), b"");

    as_json(&server, "mode", &["program"]);
    assert_eq!(next_event(&mut stream, "audit")["action"], "changed the mode to program");
}

#[cfg(unix)]
#[test]
fn at_the_limit_a_new_client_takes_the_place_of_the_quietest() {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    const PER_ADDRESS: usize = 512;
    let limit = getrlimit(Resource::Nofile);
    let current = limit.current.map(|current| current.max(8 * PER_ADDRESS as u64));
    setrlimit(Resource::Nofile, Rlimit { current, ..limit }).unwrap();

    // Streams have no time-out, so only the limit can end one.
    let server = Server::start(FRAGILE);
    let follow = |_| get(&server, "/api/events", "text/event-stream");
    let mut streams: Vec<_> = (0..PER_ADDRESS).map(follow).collect();
    assert_eq!(health(&server), "ok: run\n");
    let mut quietest = streams.remove(0);
    wait_until("the first stream ends", || quietest.paragraph().is_empty());

    as_json(&server, "mode", &["program"]);
    assert_eq!(next_event(&mut streams[0], "audit")["action"], "changed the mode to program");
}

#[test]
fn what_is_left_out_is_listed_at_the_start_and_in_the_status() {
    let project = r#"IE_VER := 2.21;
        CONTROLLER Node (ProcessorType := "1756-L83E", Major := 33)
          PROGRAM Main (MAIN := "Logic") ROUTINE Logic
            N: NOP();
            N: MSO(Axis,Motion);
          END_ROUTINE END_PROGRAM
          TASK Cycle (Type := CONTINUOUS) Main; END_TASK
        END_CONTROLLER"#;
    let server = Setup::new(project, "skip_unsupported = true").start();
    let left_out = &get_json(&server, "/api/status")["left_out"];
    let location = "project.L5K:5: program Main, routine Logic, rung 1";
    assert_eq!(left_out.as_array().unwrap().len(), 1, "{left_out}");
    assert_eq!((&left_out[0]["name"], &left_out[0]["location"]), (&json!("MSO"), &json!(location)));
    let message = left_out[0]["message"].as_str().unwrap();
    assert!(message.ends_with("it is left out"), "{message}");
    assert!(server.log().contains(&format!("{location}: {message}")), "{}", server.log());

    let whole = Server::start(&project.replace("MSO(Axis,Motion)", "NOP()"));
    assert_eq!(get_json(&whole, "/api/status")["left_out"], json!([]));
}
