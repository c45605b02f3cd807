//! Runs `dinrail` in a folder of its own, and reads what it says.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::Value;
use tempfile::TempDir;

pub const ENGINES: [&str; 2] = ["native", "interpreter"];

/// Far more than any run needs, so that only a hang reaches it, even on a busy machine.
const DEADLINE: Duration = Duration::from_secs(60);

/// For `check`, so that input which takes memory without bound fails its test, and not the host.
const MEMORY_KIB: u32 = 2 << 20;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

#[derive(Debug, Deserialize)]
pub struct Diagnostic {
    pub severity: String,
    pub code: String,
    pub message: String,
    pub location: String,
    pub name: Option<String>,
}

#[derive(Debug, Deserialize)]
pub struct Verdict {
    pub ok: bool,
    pub diagnostics: Vec<Diagnostic>,
}

impl Folder {
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write(name, content);
        folder
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.run_in("native", arguments)
    }

    pub fn run_in(&self, engine: &str, arguments: &[&str]) -> Run {
        self.run_within(DEADLINE, engine, arguments)
    }

    /// A panic, a signal or a hang fails the test.
    pub fn run_within(&self, deadline: Duration, engine: &str, arguments: &[&str]) -> Run {
        let log = |name| File::create(self.0.path().join(name)).unwrap();
        let mut child = command(self.0.path(), arguments.first() == Some(&"check"))
            .args(arguments)
            .env("DINRAIL_ENGINE", engine)
            .stdout(log("stdout"))
            .stderr(log("stderr"))
            .spawn()
            .unwrap();
        let start = Instant::now();
        let status = loop {
            if let Some(status) = child.try_wait().unwrap() {
                break status;
            }
            if start.elapsed() > deadline {
                child.kill().unwrap();
            }
            std::thread::sleep(Duration::from_millis(2));
        };
        let (stdout, stderr) = (self.read("stdout"), self.read("stderr"));
        let Some(code @ 0..=2) = status.code() else {
            panic!(
                "dinrail {arguments:?} ended with {status} after {:?}: {stderr}",
                start.elapsed()
            )
        };
        Run { code, stdout, stderr }
    }

    pub fn check(&self, arguments: &[&str]) -> Verdict {
        let run = self.run(&[&["check", "--json"], arguments].concat());
        let verdict: Verdict = serde_json::from_value(run.json()).unwrap();
        assert_eq!(run.code, i32::from(!verdict.ok), "{run:?}");
        verdict
    }

    /// The values of tags after one scan, as an array.
    pub fn values(&self, engine: &str, arguments: &[&str], tags: &[&str]) -> Value {
        let mut arguments = [&["profile", "--json", "--scans", "1"], arguments].concat();
        arguments.extend(tags.iter().flat_map(|tag| ["--read", tag]));
        let report = self.run_in(engine, &arguments).json();
        // A quiet fall back to the interpreter would leave native code untested.
        assert_eq!(report["engine"], engine);
        tags.iter().map(|tag| report["values"][tag].clone()).collect()
    }
}

/// Settings in the developer's own environment must not reach the tests.
fn command(folder: &Path, is_capped: bool) -> Command {
    const BINARY: &str = env!("CARGO_BIN_EXE_dinrail");
    let mut command = Command::new(BINARY);
    if is_capped && cfg!(target_os = "linux") {
        command = Command::new("sh");
        command.args(["-c", &format!(r#"ulimit -d {MEMORY_KIB} && exec "$0" "$@""#), BINARY]);
        // The stacks of its threads count too.
        command.env("RAYON_NUM_THREADS", "2");
    }
    for (name, _) in std::env::vars_os() {
        if name.to_string_lossy().starts_with("DINRAIL_") {
            command.env_remove(name);
        }
    }
    command.current_dir(folder).stdin(Stdio::null());
    command
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

impl Verdict {
    /// The codes of the errors, in the order of the file.
    pub fn errors(&self) -> Vec<&str> {
        let errors = self.diagnostics.iter().filter(|found| found.severity == "error");
        errors.map(|error| error.code.as_str()).collect()
    }
}

pub fn check(l5x: &str) -> Verdict {
    Folder::with("plant.L5X", l5x).check(&["plant.L5X"])
}

pub fn values(l5x: &str, tags: &[&str]) -> Value {
    Folder::with("plant.L5X", l5x).values("native", &["plant.L5X"], tags)
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
