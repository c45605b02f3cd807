//! MSG between two real processes.

use std::io::ErrorKind;
use std::net::TcpListener;

use serde_json::json;

use crate::cli_client::{as_json, number, write};
use crate::server::{Server, Setup, eventually, wait_until};

/// Each message is named `M0`, `M1` and so on. All are sent once when `Go` is set, or over and over
/// while `Poll` is.
fn project(messages: &[String]) -> String {
    let numbered = || messages.iter().enumerate();
    let tags: String = numbered().map(|(n, text)| format!("M{n} : MESSAGE ({text});\n")).collect();
    let rungs: String = (0..messages.len())
        .map(|n| {
            format!(
                "N: XIC(M{n}.DN)ADD(Done,1,Done); N: XIC(M{n}.ST)ADD(Sent,1,Sent);
                 N: XIC(M{n}.ER)MOV(M{n}.EXERR,LastError);
                 N: [XIC(Go),XIC(Poll)XIO(M{n}.EN)]MSG(M{n});\n"
            )
        })
        .collect();
    format!(
        r#"IE_VER := 2.21;
        CONTROLLER Node (ProcessorType := "1756-L83E", Major := 33)
          DATATYPE Part BOOL Good; REAL Weights[200]; END_DATATYPE
          DATATYPE Batch Part Parts[2]; STRING Label; END_DATATYPE
          TAG
            Go : BOOL; Poll : BOOL; Done : DINT; Sent : DINT; LastError : DINT; Value : DINT;
            LongIn : DINT[2000]; LongOut : DINT[2000]; BatchIn : Batch; BatchOut : Batch;
            TextIn : STRING; TextOut : STRING; Words : INT[4];
            {tags}
          END_TAG
          PROGRAM Main (MAIN := "Logic")
            ROUTINE Logic N: CLR(Done)CLR(Sent); {rungs} END_ROUTINE
          END_PROGRAM
          TASK Cycle (Type := PERIODIC, Rate := 10, Watchdog := 5000) Main; END_TASK
        END_CONTROLLER"#
    )
}

fn message(kind: &str, local: &str, remote: &str, length: u16, more: &str) -> String {
    format!(
        r#"MessageType := {kind}, LocalElement := "{local}", RemoteElement := "{remote}",
           RequestedLength := {length}, ConnectionPath := "2, 192.0.2.2, 1, 0" {more}"#
    )
}

fn read_value(more: &str) -> String {
    message("CIP Data Table Read", "Value", "Value", 1, more)
}

fn sender(messages: &[String], peer: impl std::fmt::Display) -> Server {
    Setup::new(&project(messages), &format!("[routes]\n'192.0.2.2' = '{peer}'")).start()
}

fn codes(server: &Server, message: &str) -> (i64, i64) {
    let member = |name| format!("{message}.{name}");
    wait_until("it fails", || as_json(server, "read", &[&member("ER")])[member("ER")] == true);
    (number(server, &member("ERR")), number(server, &member("EXERR")))
}

const UNCONNECTED: &str = ", ConnectedFlag := 2";
const CONNECTED: &str = ", ConnectedFlag := 1";
const CACHED: &str = ", ConnectedFlag := 1, CacheConnections := TRUE";
const LARGE: &str = ", ConnectedFlag := 1, LargePacketUsage := true";

#[test]
fn long_and_nested_values_travel_both_ways_on_each_kind_of_link() {
    for more in [UNCONNECTED, CONNECTED, CACHED, LARGE] {
        let messages = [("Long", 2000), ("Batch", 1), ("Text", 1)].map(|(tag, length)| {
            let (incoming, outgoing) = (format!("{tag}In"), format!("{tag}Out"));
            [
                message("CIP Data Table Read", &incoming, &outgoing, length, more),
                message("CIP Data Table Write", &outgoing, &incoming, length, more),
            ]
        });
        let peer = Server::start(&project(&[]));
        let own = sender(messages.as_flattened(), peer.address("enip"));
        for (server, seed) in [(&own, 1), (&peer, 2)] {
            let long: Vec<_> = (0..2000).map(|n| n * 7 + seed).collect();
            let weight = format!("BatchOut.Parts[1].Weights[199]={seed}.5");
            let (long, label) = (format!("LongOut={long:?}"), format!("BatchOut.Label=lot {seed}"));
            write(server, &[&long, &weight, &label, &format!("TextOut=from {seed}")]);
        }
        write(&own, &["Go=true"]);
        wait_until("all are done", || number(&own, "Done") == 6);
        for (from, to) in [(&own, &peer), (&peer, &own)] {
            for tag in ["Long", "Batch", "Text"] {
                let value = |server, name: String| as_json(server, "read", &[&name])[&name].take();
                let sent = value(from, format!("{tag}Out"));
                assert_ne!(sent, value(to, format!("{tag}Out")));
                assert_eq!(sent, value(to, format!("{tag}In")), "{tag}{more}");
            }
        }
    }
}

#[test]
fn a_refusal_gives_its_codes_and_is_told_in_words() {
    let peer = Server::start(&project(&[]));
    let read = |remote, length| message("CIP Data Table Read", "LongIn", remote, length, CACHED);
    let messages = [read("Nowhere", 1), read("Words", 1), read("Value", 2)];
    let own = sender(&messages, peer.address("enip"));
    write(&own, &["Go=true"]);
    assert_eq!(
        ["M0", "M1", "M2"].map(|name| codes(&own, name)),
        [(4, 0), (255, 0x2107), (255, 0x2105)]
    );
    own.wait_for_log("the message M0 failed: no such tag or member (ERR 16#0004");
}

#[test]
fn a_refused_port_and_a_silent_peer_give_no_reply() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    for address in [closed, silent.local_addr().unwrap()] {
        let own = sender(&[read_value(UNCONNECTED), read_value(CONNECTED)], address);
        write(&own, &["M0.UnconnectedTimeout=200000", "M1.UnconnectedTimeout=200000", "Go=true"]);
        assert_eq!([codes(&own, "M0"), codes(&own, "M1")], [(1, 0x0204); 2]);
    }
}

#[cfg(unix)]
#[test]
fn a_peer_that_falls_silent_times_the_connection_out() {
    use rustix::process::{Pid, Signal, kill_process};

    let peer = Server::start(&project(&[]));
    let own = sender(&[read_value(CACHED)], peer.address("enip"));
    write(&peer, &["Value=5"]);
    write(&own, &["M0.ConnectionRate=500000", "Poll=true"]);
    wait_until("it has read", || number(&own, "Value") == 5);
    kill_process(Pid::from_child(&peer.process), Signal::STOP).unwrap();
    wait_until("it times out", || number(&own, "LastError") == 0x0203);
}

#[test]
fn polling_resumes_when_the_peer_comes_back() {
    for more in [UNCONNECTED, CACHED] {
        let (idle, peer) = (project(&[]), Server::start(&project(&[])));
        let address = peer.address("enip").to_string();
        let own = sender(&[read_value(more)], &address);
        write(&peer, &["Value=5"]);
        write(&own, &["Poll=true"]);
        wait_until("it has read", || number(&own, "Value") == 5);
        drop(peer);
        wait_until("it fails", || number(&own, "LastError") == 0x0204);
        let peer = Setup { enip: &address, ..Setup::new(&idle, "") }.start();
        write(&peer, &["Value=6"]);
        wait_until("it reads again", || number(&own, "Value") == 6);
    }
}

#[test]
fn an_idle_connection_is_kept_up_without_writing_again() {
    let peer = Server::start(&project(&[]));
    let put = message("CIP Data Table Write", "Value", "Value", 1, CACHED);
    let own = sender(&[put], peer.address("enip"));
    write(&own, &["Value=5", "M0.ConnectionRate=20000", "M0.TimeoutMultiplier=7", "Go=true"]);
    wait_until("it has written", || number(&peer, "Value") == 5);
    write(&peer, &["Value=6"]);
    let requests =
        || crate::http_client::get_json(&peer, "/api/status")["servers"][0]["requests"].as_u64();
    let before = requests().unwrap();
    wait_until("it repeats itself", || requests() > Some(before + 5));
    assert_eq!(number(&peer, "Value"), 6);
}

#[test]
fn at_most_256_are_under_way_and_all_get_their_turn() {
    let messages = vec![read_value(CACHED); 300];
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let own = sender(&messages, silent.local_addr().unwrap());
    write(&own, &["Go=true"]);
    assert_eq!(eventually("some are sent", || Some(number(&own, "Sent")).filter(|&n| n > 0)), 256);
    assert_eq!(as_json(&own, "read", &["M299.EW"]), json!({ "M299.EW": true }));

    let peer = Server::start(&project(&[]));
    let own = sender(&messages, peer.address("enip"));
    write(&own, &["Go=true"]);
    wait_until("all are done", || number(&own, "Done") == 300);
}

#[test]
fn only_a_route_or_an_allowed_network_opens_a_socket() {
    let trap = TcpListener::bind("127.0.0.1:0").unwrap();
    trap.set_nonblocking(true).unwrap();
    let address = trap.local_addr().unwrap().to_string();
    let project = project(&vec![read_value(UNCONNECTED).replace("192.0.2.2", &address); 2]);

    for config in ["", "messages.allow = ['127.0.1.0/24']\nroutes.'127.0.0.2' = '127.0.0.1'"] {
        let own = Setup::new(&project, config).start();
        write(&own, &["Go=true"]);
        assert_eq!([codes(&own, "M0"), codes(&own, "M1")], [(1, 0x0204); 2]);
        assert_eq!(trap.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
        let advice = format!("[routes]: {address:?} = {address:?}");
        assert_eq!(own.wait_for_log(&advice).matches(&advice).count(), 1);
    }
    let own = Setup::new(&project, "messages.allow = ['127.0.0.0/24']").start();
    write(&own, &["Go=true"]);
    eventually("it connects", || trap.accept().ok());
}

#[test]
fn the_configuration_maps_a_file() {
    let peer = Setup::new(&project(&[]), "[pccc]\n12 = 'Words'").start();
    let put = message("SLC Typed Write", "Words[0]", "N12:3", 1, UNCONNECTED);
    let own = sender(&[put], peer.address("enip"));
    write(&own, &["Words[0]=-9", "Go=true"]);
    wait_until("it has written", || number(&peer, "Words[3]") == -9);
}

#[test]
fn a_wrong_route_network_or_file_is_refused() {
    for (config, said) in [
        ("routes.'192.0.2.2' = 'peer:port'", "is not HOST or HOST:PORT"),
        ("messages.allow = ['192.0.2.0/40']", "is not a network"),
        ("pccc.N7 = 'Words'", "neither a file number"),
        ("pccc.7 = 'Wordz'", "did you mean Words?"),
    ] {
        let log = Setup::new(&project(&[]), config).refusal();
        assert!(log.contains(said), "{log}");
    }
}
