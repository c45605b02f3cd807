//! A process that can open nothing more.

use std::fs;
use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, prlimit};

use super::service::{LINE, Service};
use crate::cli_client::{as_json, number};
use crate::modbus_client::Modbus;
use crate::server::wait_until;

const CONFIG: &str = "state_dir = 'state'\nsave_interval = '100ms'\n\
    [controller]\nleast_period = '20ms'\n[modbus]\nmap = [{ tag = 'Ticks', holding = 0 }]";
const READ_TICKS: [u8; 5] = [3, 0, 0, 0, 2];

/// Gives the limit that there was.
fn limit(service: &Service, limit: Rlimit) -> Rlimit {
    prlimit(Some(service.id()), Resource::Nofile, limit).unwrap()
}

fn take_all(service: &Service) -> Rlimit {
    limit(service, Rlimit { current: Some(0), ..rustix::process::getrlimit(Resource::Nofile) })
}

fn processor_time(service: &Service) -> Duration {
    let stat = fs::read_to_string(format!("/proc/{}/stat", service.server.process.id())).unwrap();
    let ticks = stat.split(' ').skip(13).take(2).map(|field| field.parse::<u64>().unwrap());
    Duration::from_millis(10 * ticks.sum::<u64>())
}

#[test]
fn with_no_descriptors_left_it_scans_on_at_rest_and_recovers() {
    let service = Service::start(CONFIG);
    let server = &service.server;
    let mut earlier = Modbus::connect(server);
    earlier.ask(&READ_TICKS);

    let usual = take_all(&service);
    let mut later = Modbus::connect(server);
    let _waiting = ["enip", "http"].map(|protocol| server.connect(protocol));
    for protocol in ["Modbus", "EtherNet/IP", "HTTP"] {
        server.wait_for_log(&format!("{protocol} client: Too many open files"));
    }
    server.wait_for_log("cannot save to");
    let (start, used, ticks) = (Instant::now(), processor_time(&service), earlier.ask(&READ_TICKS));
    (0..2).for_each(|_| service.assert_feeds_the_watchdog());
    let (passed, used) = (start.elapsed(), processor_time(&service) - used);
    assert!(used < passed / 5, "it was busy for {used:?} of {passed:?}");
    assert!(earlier.ask(&READ_TICKS) > ticks);
    assert_eq!(server.log().matches("cannot accept").count(), 3);

    limit(&service, usual);
    assert!(later.ask(&READ_TICKS) > ticks);
    server.wait_for_log("works again");
    service.assert_scans();
    assert_eq!(service.faults(), ["7/49"]);
}

#[test]
fn a_project_that_is_saved_meanwhile_is_taken_afterwards() {
    let service = Service::start_with("", |command| command.arg("--watch"));
    let server = &service.server;
    let usual = take_all(&service);
    let edited = LINE.replace("Scans : DINT;", "Scans : DINT; Added : DINT := 5;");
    fs::write(server.folder.path().join("line.L5K"), edited).unwrap();
    server.wait_for_log("Too many open files");
    limit(&service, usual);
    wait_until("it is taken", || as_json(server, "tags", &[]).to_string().contains("Added"));
    assert_eq!(number(server, "Added"), 5);
}
