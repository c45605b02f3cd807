//! The binary as a client of a running controller.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use serde_json::Value;

use crate::server::{PATIENCE, Server, dinrail};

/// The exit code, standard output and standard error.
pub fn run(server: &Server, command: &str, arguments: &[&str]) -> (i32, String, String) {
    let output = dinrail().args([command, &server.ready["enip"]]).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[track_caller]
pub fn as_json(server: &Server, command: &str, arguments: &[&str]) -> Value {
    let (code, output, errors) = run(server, command, &[&["--json"], arguments].concat());
    assert_eq!((code, errors.as_str()), (0, ""));
    serde_json::from_str(&output).unwrap()
}

#[track_caller]
pub fn write(server: &Server, assignments: &[&str]) {
    as_json(server, "write", assignments);
}

#[track_caller]
pub fn number(server: &Server, tag: &str) -> i64 {
    as_json(server, "read", &[tag])[tag].as_i64().unwrap()
}

#[track_caller]
pub fn mode(server: &Server) -> String {
    as_json(server, "mode", &[])["mode"].as_str().unwrap().to_owned()
}

/// `dinrail faults --follow`. Dropping it kills the process.
pub struct Follower {
    pub process: Child,
    lines: Receiver<String>,
}

impl Follower {
    pub fn start(server: &Server, arguments: &[&str]) -> Self {
        let mut process = dinrail()
            .args(["faults", &server.ready["enip"], "--follow"])
            .args(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let output = BufReader::new(process.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
        Self { process, lines }
    }

    #[track_caller]
    pub fn line(&self) -> String {
        self.lines.recv_timeout(PATIENCE).unwrap()
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
