//! Runs the binary as a service manager does: it learns of the ports from the notification socket.

use std::collections::HashMap;
use std::fs::{self, File};
use std::os::unix::net::UnixDatagram;
use std::process::{Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::cli_client::number;
use crate::http_client::get_json;
use crate::server::{PATIENCE, Server, dinrail, wait_until};

pub const LINE: &str = include_str!("line.L5K");

pub struct Service {
    pub server: Server,
    notifications: UnixDatagram,
}

impl Service {
    pub fn start(config: &str) -> Self {
        Self::start_with(config, |command| command)
    }

    pub fn start_with(config: &str, prepare: impl FnOnce(&mut Command) -> &mut Command) -> Self {
        let folder = TempDir::new().unwrap();
        let path = |name| folder.path().join(name);
        fs::write(path("line.L5K"), LINE).unwrap();
        fs::write(path("config.toml"), config).unwrap();
        let notifications = UnixDatagram::bind(path("notify")).unwrap();
        notifications.set_read_timeout(Some(PATIENCE)).unwrap();
        let mut command = dinrail();
        command
            .args(["run", "--config", "config.toml"])
            .args(["--enip", "--modbus", "--http"].into_iter().flat_map(|it| [it, "127.0.0.1:0"]))
            .envs([("DINRAIL_PROJECT", "line.L5K"), ("WATCHDOG_USEC", "5000000")])
            .env("NOTIFY_SOCKET", path("notify"))
            .env_remove("WATCHDOG_PID")
            .current_dir(&folder)
            .stdout(Stdio::null())
            .stderr(File::create(path("log")).unwrap());
        let process = prepare(&mut command).spawn().unwrap();
        let server = Server { process, folder, ready: HashMap::new(), source: None };
        let mut service = Self { server, notifications };
        for field in service.wait_for("READY=1\nSTATUS=").split(' ') {
            let (key, value) = field.split_once('=').unwrap();
            service.server.ready.insert(key.to_owned(), value.to_owned());
        }
        service
    }

    /// Gives the rest of the next notification that starts in this way.
    #[track_caller]
    pub fn wait_for(&self, start: &str) -> String {
        let mut buffer = [0; 256];
        loop {
            let length = self.notifications.recv(&mut buffer).expect(start);
            if let Some(rest) = str::from_utf8(&buffer[..length]).unwrap().strip_prefix(start) {
                return rest.to_owned();
            }
        }
    }

    /// The notifications that have not been read yet.
    pub fn unread(&self) -> Vec<String> {
        self.notifications.set_nonblocking(true).unwrap();
        let mut buffer = [0; 256];
        let next = || {
            let length = self.notifications.recv(&mut buffer).ok()?;
            Some(String::from_utf8_lossy(&buffer[..length]).into_owned())
        };
        let unread = std::iter::from_fn(next).collect();
        self.notifications.set_nonblocking(false).unwrap();
        unread
    }

    /// The first two pings could stand for an earlier time.
    #[track_caller]
    pub fn assert_feeds_the_watchdog(&self) {
        self.unread();
        (0..3).for_each(|_| _ = self.wait_for("WATCHDOG=1"));
    }

    #[track_caller]
    pub fn assert_scans(&self) {
        for counter in ["Scans", "Ticks"] {
            let before = number(&self.server, counter);
            wait_until("it scans on", || number(&self.server, counter) > before);
        }
    }

    /// As `type/code`. Overlaps are left out, since a busy machine causes them too.
    pub fn faults(&self) -> Vec<String> {
        let faults = get_json(&self.server, "/api/faults");
        let codes = faults.as_array().unwrap().iter();
        let codes = codes.map(|fault| format!("{}/{}", fault["type"], fault["code"]));
        codes.filter(|code| code != "6/2").collect()
    }

    pub fn id(&self) -> Pid {
        Pid::from_child(&self.server.process)
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(self.id(), signal).unwrap();
    }
}
