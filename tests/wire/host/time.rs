//! Steps of the system clock, and time for which the process does not run.

use std::thread::sleep;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use rustix::process::Signal;

use super::drive::Drive;
use super::mischief::Mischief;
use super::service::Service;
use crate::cli_client::{mode, number, write};
use crate::http_client::get_json;
use crate::server::wait_until;

const PACED: &str = "[controller]\nleast_period = '10ms'\n";
const PERIOD: Duration = Duration::from_millis(10);

/// The scans of both tasks and the polls of the drive, each of which comes every 10 ms.
struct Counts {
    since: Instant,
    counts: [i64; 3],
}

impl Counts {
    fn take(service: &Service, drive: &Drive) -> Self {
        let since = Instant::now();
        let [scans, ticks] = ["Scans", "Ticks"].map(|tag| number(&service.server, tag));
        Self { since, counts: [scans, ticks, drive.speeds().len() as i64] }
    }

    /// All go on, and none has had more than fits the time for which the process has run.
    #[track_caller]
    fn assert_steady(&self, service: &Service, drive: &Drive, stopped: Duration) {
        let gains = || {
            let now = Self::take(service, drive);
            [0, 1, 2].map(|position| now.counts[position] - self.counts[position])
        };
        let so_far = gains();
        wait_until("all go on", || gains().iter().zip(so_far).all(|(&now, then)| now > then + 30));
        let gains = gains();
        let most = (self.since.elapsed() - stopped).div_duration_f64(PERIOD) as i64 + 5;
        assert!(gains.iter().all(|&gain| gain <= most), "{gains:?} in the time for {most}");
        assert_eq!((mode(&service.server), service.faults()), ("run".to_owned(), vec![]));
    }
}

#[test]
fn a_step_of_the_system_clock_moves_the_time_of_day_and_nothing_else() {
    const YEAR: i64 = 365 * 86_400;
    let (mischief, drive, start) = (Mischief::build(), Drive::start(), Instant::now());
    let config = format!("{PACED}{}", drive.config);
    let service = Service::start_with(&config, |command| mischief.preload(command));
    for shift in [3600, -3600, 20 * YEAR, -50 * YEAR] {
        let before = Counts::take(&service, &drive);
        mischief.shift_clock(shift);
        before.assert_steady(&service, &drive, Duration::ZERO);
        let status = get_json(&service.server, "/api/status");
        let time: Timestamp = status["time"].as_str().unwrap().parse().unwrap();
        let ahead = time.as_second() - Timestamp::now().as_second();
        assert!((ahead - shift).abs() < 60, "{time} after a shift of {shift} s");
        let timed = number(&service.server, "Uptime.ACC");
        assert!((1..=start.elapsed().as_millis() as i64).contains(&timed), "{timed} ms");
    }
    service.server.terminate();
}

#[test]
fn ten_seconds_of_sigstop_cause_no_fault_and_no_burst() {
    const STOP: Duration = Duration::from_secs(10);
    let drive = Drive::start();
    let paced = Service::start(&format!("{PACED}{}", drive.config));
    // This one is all but always in the middle of a scan.
    let busy = Service::start("[controller]\nleast_period = '1us'");
    write(&busy.server, &["Rounds=1000000"]);
    busy.assert_scans();

    // The drive answers in time, while the controller cannot hear it.
    let before = Counts::take(&paced, &drive);
    let held = drive.hold_replies();
    sleep(20 * PERIOD);
    [&paced, &busy].iter().for_each(|service| service.signal(Signal::STOP));
    sleep(PERIOD);
    drop(held);
    sleep(STOP);
    [&paced, &busy].iter().for_each(|service| service.signal(Signal::CONT));

    busy.assert_scans();
    assert_eq!((mode(&busy.server), busy.faults()), ("run".to_owned(), vec![]));
    busy.server.terminate();
    before.assert_steady(&paced, &drive, STOP);
    assert!(number(&paced.server, "Uptime.ACC") >= STOP.as_millis() as i64);
    paced.assert_feeds_the_watchdog();
}
