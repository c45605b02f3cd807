//! Starts the real binary on free ports of loopback, and stops it again.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::net::{SocketAddr, TcpStream};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use socket2::{Domain, Socket, Type};
use tempfile::TempDir;

/// Only turns a hang into a failure: no passing test waits for it.
pub const PATIENCE: Duration = Duration::from_secs(30);

/// The binary, without the settings of whoever runs the tests.
pub fn dinrail() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dinrail"));
    for (name, _) in std::env::vars_os() {
        if name.to_string_lossy().starts_with("DINRAIL_") {
            command.env_remove(name);
        }
    }
    command.stdin(Stdio::null());
    command
}

/// What to run. The project is the text of an L5K or L5X export, IEC text that starts with a TYPE,
/// Série Ponto text, or a LogicView program that starts with a comment.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub project: &'a str,
    pub config: &'a str,
    pub enip: &'a str,
    pub modbus: &'a str,
    pub http: &'a str,
    pub state_dir: Option<&'a Path>,
    pub flags: &'a [&'a str],
}

impl<'a> Setup<'a> {
    pub fn new(project: &'a str, config: &'a str) -> Self {
        let free = "127.0.0.1:0";
        Self { project, config, enip: free, modbus: free, http: free, state_dir: None, flags: &[] }
    }

    pub fn keeping(self, state_dir: &'a Path) -> Self {
        Self { state_dir: Some(state_dir), ..self }
    }

    pub fn start(self) -> Server {
        let server = self.launch();
        assert!(!server.ready.is_empty(), "no ready line");
        server
    }

    /// The standard error of a run that has to fail before it is ready.
    pub fn refusal(self) -> String {
        let mut server = self.launch();
        assert!(server.ready.is_empty(), "it started");
        assert_eq!(server.wait().code(), Some(1));
        server.log()
    }

    fn launch(self) -> Server {
        let folder = TempDir::new().unwrap();
        let project = file_name(self.project);
        fs::write(folder.path().join(project), self.project).unwrap();
        fs::write(folder.path().join("config.toml"), self.config).unwrap();
        let process = dinrail()
            .args(["run", project, "--config", "config.toml"])
            .args(["--enip", self.enip, "--modbus", self.modbus, "--http", self.http])
            .args(self.state_dir.iter().flat_map(|path| [Path::new("--state-dir"), path]))
            .args(self.flags)
            .current_dir(&folder)
            .stdout(Stdio::piped())
            .stderr(File::create(folder.path().join("log")).unwrap())
            .spawn()
            .unwrap();
        let mut server = Server { process, folder, ready: HashMap::new(), source: None };
        server.read_ready_line();
        server
    }
}

pub fn file_name(project: &str) -> &'static str {
    match project {
        text if text.starts_with("<project") => "project.xml",
        text if text.starts_with('<') => "project.L5X",
        text if text.starts_with("TYPE") => "project.st",
        text if text.contains("module E-") => "project.ponto",
        text if text.starts_with('#') => "project.logicview",
        _ => "project.L5K",
    }
}

/// Dropping it kills the process.
pub struct Server {
    pub process: Child,
    pub folder: TempDir,
    pub ready: HashMap<String, String>,
    pub source: Option<SocketAddr>,
}

impl Server {
    pub fn start(project: &str) -> Self {
        Setup::new(project, "").start()
    }

    /// `key` is a key of the ready line.
    pub fn address(&self, key: &str) -> SocketAddr {
        self.ready[key].parse().unwrap()
    }

    /// Later connections come from 127.0.0.`host`.
    #[cfg(target_os = "linux")]
    pub fn as_host(&mut self, host: u8) -> &Self {
        self.source = Some(([127, 0, 0, host], 0).into());
        self
    }

    pub fn connect(&self, key: &str) -> TcpStream {
        let address = self.address(key);
        let socket = Socket::new(Domain::for_address(address), Type::STREAM, None).unwrap();
        self.source.inspect(|&source| socket.bind(&source.into()).unwrap());
        socket.connect(&address.into()).unwrap();
        let stream = TcpStream::from(socket);
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_write_timeout(Some(PATIENCE)).unwrap();
        stream
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.folder.path().join("log")).unwrap()
    }

    /// A thread of its own writes the log. All that came before the ready line is there already.
    #[track_caller]
    pub fn wait_for_log(&self, text: &str) -> String {
        eventually(&format!("it logs {text:?}"), || Some(self.log()).filter(|it| it.contains(text)))
    }

    pub fn wait(&mut self) -> ExitStatus {
        eventually("it stops", || self.process.try_wait().unwrap())
    }

    /// Stops it as a supervisor does.
    #[cfg(unix)]
    pub fn terminate(mut self) {
        use rustix::process::{Pid, Signal, kill_process};

        kill_process(Pid::from_child(&self.process), Signal::TERM).unwrap();
        assert_eq!(self.wait().code(), Some(0));
    }

    fn read_ready_line(&mut self) {
        let output = BufReader::new(self.process.stdout.take().unwrap());
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || sender.send(output.lines().next()));
        let Some(line) = receiver.recv_timeout(PATIENCE).unwrap() else { return };
        for field in line.unwrap().strip_prefix("ready ").unwrap().split(' ') {
            let (key, value) = field.split_once('=').unwrap();
            self.ready.insert(key.to_owned(), value.to_owned());
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
        // A panic in a client's task ends only that task, and would pass for a closed socket.
        let log = self.log();
        if thread::panicking() {
            eprintln!("the server's log:\n{log}");
        } else {
            assert!(!log.contains("panicked"), "{log}");
        }
    }
}

/// All that the server still sends before it closes the socket.
pub fn last_words(stream: &mut TcpStream) -> Vec<u8> {
    let mut bytes = Vec::new();
    if let Err(error) = stream.read_to_end(&mut bytes) {
        assert_eq!(error.kind(), ErrorKind::ConnectionReset, "the socket stays open");
    }
    bytes
}

/// Polls until `attempt` gives something.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(outcome) = attempt() {
            return outcome;
        }
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(5));
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    eventually(what, || holds().then_some(()));
}
