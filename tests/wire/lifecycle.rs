//! Starting and stopping.

use std::net::{TcpListener, UdpSocket};

use crate::cli_client::number;
use crate::server::{Setup, wait_until};
use crate::{FRAGILE, PLANT};

#[cfg(unix)]
#[test]
fn a_signal_stops_it_cleanly_while_clients_are_connected() {
    use rustix::process::{Pid, Signal, kill_process};

    use crate::enip_client::Enip;
    use crate::server::{Server, last_words};

    for signal in [Signal::TERM, Signal::INT] {
        let mut server = Server::start(PLANT);
        let mut client = Enip::connect(&server, 500);
        kill_process(Pid::from_child(&server.process), signal).unwrap();
        assert_eq!(server.wait().code(), Some(0), "{signal:?}");
        assert_eq!(last_words(&mut client.stream), b"");
    }
}

#[test]
fn a_port_in_use_is_a_one_line_error() {
    let tcp_socket = TcpListener::bind("127.0.0.1:0").unwrap();
    let udp_socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let tcp = &tcp_socket.local_addr().unwrap().to_string();
    let udp = &udp_socket.local_addr().unwrap().to_string();
    let free = Setup::new(PLANT, "");
    for (setup, protocol, address) in [
        (Setup { enip: tcp, ..free }, "EtherNet/IP", tcp),
        (Setup { enip: udp, ..free }, "EtherNet/IP", udp),
        (Setup { modbus: tcp, ..free }, "Modbus", tcp),
        (Setup { http: tcp, ..free }, "HTTP", tcp),
    ] {
        let log = setup.refusal();
        let start = format!("error: cannot listen for {protocol} on {address}: ");
        assert!(log.starts_with(&start) && log.lines().count() == 1, "{log}");
    }
}

#[test]
fn the_ready_line_says_which_server_is_off() {
    let server = Setup { enip: "off", ..Setup::new(PLANT, "") }.start();
    assert_eq!(server.ready["enip"], "off");
    server.connect("modbus");
}

#[test]
fn a_real_time_option_that_the_host_refuses_is_only_a_warning() {
    let server = Setup::new(FRAGILE, "[controller]\ncore = 9999").start();
    let log = server.log();
    let warning = log.lines().find(|line| line.contains("WARN")).expect("a warning");
    assert!(warning.ends_with("; carrying on without"), "{warning}");
    assert_eq!(warning.contains("core 9999"), cfg!(target_os = "linux"), "{warning}");

    let scans = number(&server, "Scans");
    wait_until("it scans on", || number(&server, "Scans") > scans);
}
