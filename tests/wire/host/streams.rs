//! Standard output and error that are closed, full, or never read.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, PipeReader, PipeWriter, Write};
use std::process::Stdio;

use super::service::{LINE, Service};
use crate::cli_client::{as_json, mode, number, write};
use crate::http_client::entries;
use crate::modbus_client::Modbus;
use crate::server::{dinrail, wait_until};

/// The next write to it blocks.
pub fn full_pipe() -> (PipeReader, PipeWriter) {
    let (reader, mut writer) = io::pipe().unwrap();
    rustix::io::ioctl_fionbio(&writer, true).unwrap();
    while writer.write(&[b'\n'; 4096]).is_ok() {}
    rustix::io::ioctl_fionbio(&writer, false).unwrap();
    (reader, writer)
}

fn closed_pipe() -> Stdio {
    io::pipe().unwrap().1.into()
}

fn full_disk() -> Stdio {
    File::options().write(true).open("/dev/full").unwrap().into()
}

/// Each kind of thread has something to log: the servers', the recorder and the main one.
fn assert_carries_on(stream: impl Fn() -> Stdio) {
    let config = "log = 'debug'\n[modbus]\nmap = [{ tag = 'Speed', holding = 0 }]";
    let service = Service::start_with(config, |command| command.stdout(stream()).stderr(stream()));
    let server = &service.server;
    Modbus::connect(server).expect("03 0000 0001", "03 02 0007");
    write(server, &["Index=9"]);
    entries(server, "faults", 1);
    wait_until("it faults", || mode(server) == "faulted");
    write(server, &["Index=0"]);
    as_json(server, "faults", &["--clear"]);
    as_json(server, "mode", &["run"]);
    service.assert_scans();
    service.assert_feeds_the_watchdog();
    service.server.terminate();
}

#[test]
fn nothing_waits_for_a_pipe_that_nobody_reads() {
    let (_reader, writer) = full_pipe();
    assert_carries_on(|| writer.try_clone().unwrap().into());
}

#[test]
fn a_closed_pipe_or_a_full_disk_loses_only_the_log() {
    assert_carries_on(closed_pipe);
    assert_carries_on(full_disk);
}

#[test]
fn a_log_that_is_read_again_says_how_much_it_has_dropped() {
    const WARNINGS: usize = 9000;
    let folder = tempfile::tempdir().unwrap();
    let warning = |number| format!("{{warning 'Mind {number} {}'}}\n", "gap ".repeat(100));
    let warnings: String = (0..WARNINGS).map(warning).collect();
    let project = folder.path().join("main.st");
    let text = format!("PROGRAM Main VAR n : DINT; END_VAR\n{warnings}n := n + 1; END_PROGRAM");
    fs::write(&project, text).unwrap();
    let (reader, errors) = full_pipe();
    let service = Service::start_with("", |command| command.arg(&project).stderr(errors));
    wait_until("it scans", || number(&service.server, "Main.n") > 1);

    let reading =
        std::thread::spawn(|| Vec::from_iter(BufReader::new(reader).lines().map(Result::unwrap)));
    service.assert_feeds_the_watchdog();
    service.server.terminate();
    let lines = reading.join().unwrap();
    let shown = lines.iter().filter(|line| line.starts_with("warning[pragma]")).count();
    let notice = lines.iter().find_map(|line| line.split_once(" messages were dropped"));
    let dropped: usize = notice.expect("a notice").0.rsplit(' ').next().unwrap().parse().unwrap();
    assert!(shown < WARNINGS && (WARNINGS..WARNINGS + 10).contains(&(shown + dropped)));
    assert!(lines.last().unwrap().ends_with("stopping"));
}

#[test]
fn no_command_panics_when_it_cannot_write() {
    let service = Service::start("");
    let (folder, host) = (service.server.folder.path(), &service.server.ready["enip"]);
    fs::write(folder.join("wrong.L5K"), LINE.replace("ADD(Ticks", "ADD(Tocks")).unwrap();
    let scenario = "project = 'line.L5K'\n[[test]]\nname = 'scans'\nsteps = [{ scans = 1 }]";
    fs::write(folder.join("line.toml"), scenario).unwrap();
    let commands = [
        "--help",
        "--version",
        "no-such-command",
        "run wrong.L5K",
        "check line.L5K --ir",
        "check wrong.L5K",
        "check wrong.L5K --json",
        "test line.toml --coverage",
        "profile line.L5K --scans 1",
        "report line.L5K",
        "reference logix",
        "completions bash",
        "man /dev/full",
        "tags HOST",
        "read HOST Scans",
        "read HOST Nothing",
        "write HOST Speed=1 --json",
        "faults HOST --json",
        "mode HOST",
        "force HOST",
        "hold HOST",
        "cycle HOST",
        "reset HOST warm",
    ];
    for (command, stream) in
        commands.iter().flat_map(|it| [closed_pipe, full_disk].map(|s| (it, s)))
    {
        let mut process = dinrail();
        process.args(command.replace("HOST", host).split(' ')).current_dir(folder);
        let status = process.stdout(stream()).stderr(stream()).status().unwrap();
        assert!(matches!(status.code(), Some(0..=2)), "{command}: {status}");
    }
}
