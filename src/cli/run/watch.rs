//! `--watch`: notices when a project's files have been saved.
//!
//! It polls, which also works where the system tells of no changes: on shares and in containers.

use std::fs::File;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use tokio::task::spawn_blocking;
use tokio::time::sleep;

use crate::lang::source_files;
use crate::text::printable;

const INTERVAL: Duration = Duration::from_millis(200);

/// Each file, with its length and the time of its last change if it can be read.
type Stamps = Vec<(PathBuf, Option<(u64, SystemTime)>)>;

pub struct Watch {
    paths: Vec<PathBuf>,
    loaded: Stamps,
    last_seen: Stamps,
    is_held_up: bool,
}

impl Watch {
    /// To be made before the files are read, so that no change is missed.
    pub fn new(paths: Vec<PathBuf>) -> Self {
        let loaded = stamps(&paths);
        Self { paths, last_seen: loaded.clone(), loaded, is_held_up: false }
    }

    /// Gives the project once it has changed and then rested, since an editor saves in steps.
    pub async fn changed(&mut self) -> Vec<PathBuf> {
        loop {
            sleep(INTERVAL).await;
            let paths = self.paths.clone();
            let Ok(now) = spawn_blocking(move || stamps(&paths)).await else { continue };
            let has_rested = std::mem::replace(&mut self.last_seen, now) == self.last_seen;
            if has_rested && self.last_seen != self.loaded && self.can_read().await {
                self.loaded.clone_from(&self.last_seen);
                return self.paths.clone();
            }
        }
    }

    /// A file that cannot be opened now is tried again, since its stamp will not tell when it can.
    async fn can_read(&mut self) -> bool {
        let files = self.last_seen.clone();
        let obstacle = spawn_blocking(move || obstacle(&files)).await.unwrap_or_default();
        if let Some(obstacle) = obstacle.as_ref().filter(|_| !self.is_held_up) {
            tracing::warn!("--watch waits until it can read {}", printable(obstacle));
        }
        self.is_held_up = obstacle.is_some();
        !self.is_held_up
    }
}

fn obstacle(files: &Stamps) -> Option<String> {
    files.iter().find_map(|(file, _)| {
        let error = File::open(file).err().filter(|error| error.kind() != ErrorKind::NotFound)?;
        Some(format!("{}: {error}", file.display()))
    })
}

fn stamps(paths: &[PathBuf]) -> Stamps {
    let stamp = |file: PathBuf| {
        let facts = file.metadata().and_then(|facts| Ok((facts.len(), facts.modified()?)));
        (file, facts.ok())
    };
    paths.iter().flat_map(|path| source_files(path)).map(stamp).collect()
}
