//! A thread that the controller needs dies, or hangs.

use std::fs;

use super::drive::Drive;
use super::mischief::{Fate, Mischief};
use super::service::Service;
use super::streams::full_pipe;
use crate::cli_client::{number, write};
use crate::server::wait_until;

/// Gives the log, which is then removed, since a test fails for a panic in it.
fn last_log(service: &mut Service) -> String {
    assert_eq!(service.server.wait().code(), Some(1));
    let log = service.server.log();
    fs::write(service.server.folder.path().join("log"), "").unwrap();
    log
}

#[test]
fn the_death_of_a_thread_ends_the_process() {
    for thread in ["executor", "recorder", "saver", "network", "clients"] {
        let mischief = Mischief::build();
        let config = "state_dir = 'state'\nsave_interval = '50ms'";
        let mut service = Service::start_with(config, |command| mischief.preload(command));
        mischief.strike(thread, Fate::Panics);
        wait_until("it ends", || {
            // The threads of the servers only look at the clock when they are woken.
            _ = std::net::UdpSocket::bind("127.0.0.1:0")
                .and_then(|socket| socket.send_to(b"", service.server.address("enip")));
            _ = std::net::TcpStream::connect(service.server.address("http"));
            service.server.process.try_wait().unwrap().is_some()
        });
        let log = last_log(&mut service);
        assert!(log.contains(&format!("thread '{thread}' panicked at ")), "{log}");
        assert!(log.contains(&format!("error: the {thread} thread has died")), "{log}");
    }
}

#[test]
fn a_dead_executor_leaves_safe_outputs_and_saved_tags_even_if_the_log_is_blocked() {
    let (mischief, drive, state) =
        (Mischief::build(), Drive::start(), tempfile::tempdir().unwrap());
    let kept = format!("state_dir = {:?}\nsave_interval = '3600s'\n", state.path());
    let (_reader, errors) = full_pipe();
    let mut service = Service::start_with(&format!("{kept}{}", drive.config), |command| {
        mischief.preload(command).stderr(errors)
    });
    write(&service.server, &["Speed=9"]);
    wait_until("the drive runs", || drive.speeds().last() == Some(&9));
    // From here on it is under generated code whenever it looks at the clock.
    write(&service.server, &["Spin=true"]);
    service.assert_feeds_the_watchdog();
    mischief.strike("executor", Fate::Panics);
    assert_eq!(service.server.wait().code(), Some(1));
    assert_eq!(drive.speeds().last(), Some(&0));
    assert_eq!(
        number(&Service::start(&format!("{kept}[controller]\nkey = 'program'")).server, "Speed"),
        9
    );
}

#[test]
fn a_stuck_executor_starves_the_watchdog_and_then_ends_the_process() {
    let (mischief, drive) = (Mischief::build(), Drive::start());
    let mut service = Service::start_with(&drive.config, |command| mischief.preload(command));
    wait_until("the drive runs", || drive.speeds().last() == Some(&7));
    service.assert_feeds_the_watchdog();
    mischief.strike("executor", Fate::Hangs);
    service.unread();

    let log = last_log(&mut service);
    assert!(log.contains("error: the executor has been stuck for 10 s"), "{log}");
    let last = service.unread();
    assert!(last.len() <= 4 && last.last().unwrap() == "STOPPING=1", "{last:?}");
    assert_eq!(drive.speeds().last(), Some(&0));
}
