//! The state directory: one SQLite database, and a lock that keeps a second process out.

mod layout;
mod load;
mod saver;

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use crc::{CRC_32_ISO_HDLC, Crc};
use rusqlite::Connection;

pub use self::saver::Saver;
use super::journal::{Journal, Logs};
use crate::ir::Project;
use crate::tags::Tag;

const DATABASE: &str = "state.db";
const LOCK: &str = "lock";

/// Marks the file as ours: "DinR".
const APPLICATION_ID: i32 = 0x4469_6E52;
/// `docs/state.md` describes each version. A later one must still read all earlier ones.
const FORMAT_VERSION: i32 = 1;

const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS layouts (id INTEGER PRIMARY KEY, layout TEXT NOT NULL);
    CREATE TABLE IF NOT EXISTS tags (
        name TEXT PRIMARY KEY, layout INTEGER NOT NULL, value BLOB NOT NULL, checksum INTEGER NOT NULL
    );
    CREATE TABLE IF NOT EXISTS entries (
        log TEXT NOT NULL, id INTEGER NOT NULL, entry TEXT NOT NULL, PRIMARY KEY (log, id)
    );
    CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
";

/// SQLite checks its own structure, but not the values in it.
static CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// What a controller starts from.
pub struct Retained {
    pub image: Vec<u8>,
    pub journal: Journal,
}

impl Retained {
    pub fn initial(project: &Project) -> Self {
        Self { image: project.image.clone(), journal: Journal::new(Logs::default()) }
    }
}

pub struct Disk {
    path: PathBuf,
    connection: Connection,
    _lock: File,
}

impl Disk {
    /// Writes nothing to the database, so one that is refused stays as it is.
    pub fn open(directory: &Path, project: &Project) -> anyhow::Result<(Self, Retained)> {
        let lock = lock(directory)
            .with_context(|| format!("cannot use the state directory {}", directory.display()))?;
        let path = directory.join(DATABASE);
        let opened = Connection::open(&path).map_err(anyhow::Error::from).and_then(|connection| {
            let retained = if is_in_use(&connection, &path)? {
                load::retained(&connection, project)?
            } else {
                Retained::initial(project)
            };
            Ok((connection, retained))
        });
        let (connection, retained) = opened.map_err(|error| {
            let path = path.display();
            anyhow::anyhow!(
                "{path} is damaged or cannot be read: {error}; it is left as it is, \
                 and moving it away starts afresh"
            )
        })?;
        Ok((Self { path, connection, _lock: lock }, retained))
    }
}

/// The system releases the lock when the process ends, however it does.
fn lock(directory: &Path) -> anyhow::Result<File> {
    fs::create_dir_all(directory)?;
    let file = File::options().create(true).append(true).open(directory.join(LOCK))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => bail!("another dinrail is using it"),
        Err(TryLockError::Error(error)) => Err(error.into()),
    }
}

/// False for a database that has never been saved to.
fn is_in_use(connection: &Connection, path: &Path) -> anyhow::Result<bool> {
    let pragma = |name| connection.pragma_query_value(None, name, |row| row.get::<_, i32>(0));
    // The first read rolls back a save that was cut off, so only then does the length count.
    let (pages, page_size) = (pragma("page_count")?, u64::try_from(pragma("page_size")?)?);
    // SQLite would fill up a last page with zeros, and take a file of one byte for a new one.
    ensure!(fs::metadata(path)?.len().is_multiple_of(page_size), "it ends in the middle of a page");
    if pages == 0 {
        return Ok(false);
    }
    let (application, version) = (pragma("application_id")?, pragma("user_version")?);
    ensure!(application == APPLICATION_ID, "it is not a database of dinrail's");
    ensure!(
        version == FORMAT_VERSION,
        "it has format {version}, and this dinrail knows format {FORMAT_VERSION}"
    );
    let verdict: String =
        connection.pragma_query_value(None, "integrity_check", |row| row.get(0))?;
    ensure!(verdict == "ok", "{verdict}");
    Ok(true)
}

/// The tags whose values are kept, by their paths. A constant always has the project's value.
fn kept_tags(project: &Project) -> impl Iterator<Item = (String, &Tag)> {
    let tags = project.tags.scopes().flat_map(|(prefix, tags)| {
        tags.iter().map(move |(name, tag)| (format!("{prefix}{name}"), tag))
    });
    tags.filter(|(_, tag)| !tag.is_alias && !tag.is_constant)
}
