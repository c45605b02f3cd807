//! The ASCII instructions over a socket and a pseudo-terminal, and trace points.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use crate::cli_client::{as_json, number, write};
use crate::server::{PATIENCE, Server, Setup, eventually, wait_until};

/// Answers each line, which ends with `;`, in capitals and with `!` and a line feed.
const TERMINAL: &str = include_str!("terminal.L5K");

fn connected(settings: &str) -> (Server, TcpListener, TcpStream) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let config = format!("[serial]\nconnect = '{}'\n{settings}", listener.local_addr().unwrap());
    let server = Setup::new(TERMINAL, &config).start();
    let stream = accept(&listener);
    (server, listener, stream)
}

fn accept(listener: &TcpListener) -> TcpStream {
    listener.set_nonblocking(true).unwrap();
    let (stream, _) = eventually("it connects", || listener.accept().ok());
    stream.set_nonblocking(false).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream
}

#[track_caller]
fn expect(stream: &mut impl Read, text: &str) {
    let mut bytes = vec![0; text.len()];
    stream.read_exact(&mut bytes).unwrap();
    assert_eq!(String::from_utf8_lossy(&bytes), text);
}

#[track_caller]
fn wait_for(server: &Server, bit: &str, is_set: bool) {
    wait_until(bit, || as_json(server, "read", &[bit])[bit] == is_set);
}

/// Makes a rung rise, and gives the ERROR of its instruction once that has ended.
#[track_caller]
fn run(server: &Server, rung: &str, control: &str) -> i64 {
    write(server, &[&format!("{rung}=1")]);
    wait_for(server, &format!("{control}.EN"), true);
    wait_for(server, &format!("{control}.EM"), true);
    write(server, &[&format!("{rung}=0")]);
    wait_for(server, &format!("{control}.EN"), false);
    number(server, &format!("{control}.ERROR"))
}

#[test]
fn lines_are_read_and_answered_with_the_exports_characters() {
    let (server, _, mut stream) = connected("");
    stream.write_all(b"one;two;thr").unwrap();
    expect(&mut stream, "ONE!\nTWO!\n");
    wait_until("the rest is counted", || number(&server, "Count.POS") == 3);
    stream.write_all(b"ee;").unwrap();
    expect(&mut stream, "THREE!\n");
    assert_eq!(number(&server, "Lines"), 3);
}

#[test]
fn the_configuration_overrides_the_export() {
    let (_server, _, mut stream) = connected("termination = \"\\r\\n\"\nappend = '.'");
    stream.write_all(b"a;\rb\r\n").unwrap();
    expect(&mut stream, "A;\rB\r.");
}

#[test]
fn a_read_waits_and_holds_up_the_queue_until_it_ends() {
    let (server, _, mut stream) = connected("");
    write(&server, &["Echoes=0", "Greeting=hello", "Takes=1", "Sends=1"]);
    stream.write_all(&[1, 2]).unwrap();
    wait_until("two are read", || number(&server, "Take.POS") == 2);
    let bits = as_json(&server, "read", &["Take.RN", "Take.DN", "Send.EU", "Send.RN", "Send.DN"]);
    assert_eq!(
        Vec::from_iter(bits.as_object().unwrap().values()),
        [true, false, true, false, false]
    );

    stream.write_all(&[3, 4]).unwrap();
    expect(&mut stream, "hello");
    wait_for(&server, "Send.DN", true);
    assert_eq!(as_json(&server, "read", &["Bytes"])["Bytes"], serde_json::json!([0, 1, 2, 3]));
    assert_eq!(number(&server, "Send.POS"), 5);
}

#[test]
fn a_waiting_read_can_be_ended_in_three_ways() {
    let (server, _, _stream) = connected("");
    let ways: [(&str, &str, i64); 3] =
        [("write", "Clears=1", 0xE), ("write", "Take.UL=1", 0xA), ("mode", "program", 0xC)];
    for (command, argument, error) in ways {
        write(&server, &["Take.UL=0", "Takes=1"]);
        wait_for(&server, "Take.RN", true);
        as_json(&server, command, &[argument]);
        wait_for(&server, "Take.ER", true);
        assert_eq!(number(&server, "Take.ERROR"), error);
        write(&server, &["Takes=0"]);
        wait_for(&server, "Take.EN", command == "mode");
    }
}

#[test]
fn characters_past_the_buffer_are_lost() {
    let (server, _, mut stream) = connected("");
    write(&server, &["Echoes=0"]);
    stream.write_all(&[b'a'; 5000]).unwrap();
    server.wait_for_log("characters are lost");
    wait_until("the first are counted", || number(&server, "Count.POS") == 4096);
}

#[test]
fn bad_lengths_are_errors() {
    let (server, _, mut stream) = connected("");
    for (length, error) in [(-1, 0x55), (83, 0x55), (21, 0x54), (2, 0)] {
        write(&server, &["Greeting=hello", &format!("Send.LEN={length}")]);
        assert_eq!(run(&server, "Sends", "Send"), error, "{length}");
    }
    expect(&mut stream, "he");
    write(&server, &["Greeting.LEN=83"]);
    assert_eq!(run(&server, "Sends", "Send"), 0x51);
}

#[test]
fn a_socket_shows_its_signals_and_is_connected_again() {
    let (server, listener, stream) = connected("");
    assert_eq!(run(&server, "Shakes", "Shake"), 0);
    assert_eq!(number(&server, "Shake.POS"), 0b01111);
    drop(stream);
    let mut stream = accept(&listener);
    stream.write_all(b"back;").unwrap();
    expect(&mut stream, "BACK!\n");
}

#[test]
fn a_listener_is_offline_until_a_client_comes() {
    let server = Setup::new(TERMINAL, "[serial]\nlisten = '127.0.0.1:0'").start();
    assert_eq!(run(&server, "Sends", "Send"), 0x2);
    let log = server.log();
    let (_, rest) = log.split_once("the serial port listens on ").unwrap();
    let mut stream = TcpStream::connect(rest.lines().next().unwrap()).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream.write_all(b"in;").unwrap();
    expect(&mut stream, "IN!\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_device_gets_the_exports_settings() {
    use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
    use rustix::termios::{ControlModes, tcgetattr};

    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    unlockpt(&master).unwrap();
    let config = format!("[serial]\ndevice = {:?}", ptsname(&master, []).unwrap());
    let server = Setup::new(TERMINAL, &config).start();
    wait_until("it is open", || server.log().contains("the serial port is connected"));
    let line = tcgetattr(&master).unwrap();
    assert_eq!(line.output_speed(), 9600);
    assert!(line.control_modes.contains(ControlModes::CSTOPB));

    let mut master = std::fs::File::from(master);
    master.write_all(b"raw\r;").unwrap();
    wait_for(&server, "Echo.DN", true);
    expect(&mut master, "RAW\r!\n");
    assert_eq!(run(&server, "Shakes", "Shake"), 0x9);
}

#[test]
fn bad_settings_are_refused() {
    for (setting, complaint) in [
        ("connect = 'nowhere'", "is not HOST:PORT"),
        ("device = 'a'\nlisten = '127.0.0.1:0'", "only one of"),
        ("data_bits = 9", "7 or 8"),
        ("termination = 'abc'", "one or two ASCII characters"),
        ("parity = 'mark'", "mark"),
    ] {
        let log = Setup::new(TERMINAL, &format!("[serial]\n{setting}")).refusal();
        assert!(log.contains(complaint), "{log}");
    }
}

#[test]
fn trace_points_are_logged_at_a_limited_rate_and_stop_nothing() {
    let server = Server::start(TERMINAL);
    write(&server, &["Format=Tank:%f %.1e %03d%% %d %X %d\u{1b}", "Traces=1"]);
    wait_until("some are left out", || server.log().contains("trace points came too fast"));
    let log = server.log();
    let place = "program Main, routine Rungs, rung 6";
    assert!(
        log.contains(&format!("trace point ({place}): Tank:-2.500000 -2.5e+00 000% 1 FFFFFFFF %d")),
        "{log}"
    );
    assert!(log.contains(&format!("breakpoint ({place}): Tank:%f")), "{log}");
    assert!(!log.contains('\u{1b}'));
}
