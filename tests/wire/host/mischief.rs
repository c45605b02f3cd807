//! Gives orders to `mischief.c`, so that the binary needs no means of its own to fail.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::process::Command;

use tempfile::TempDir;

#[derive(Clone, Copy)]
pub enum Fate {
    /// Rust's standard library panics when the clock fails.
    Panics = 1,
    Hangs = 2,
}

pub struct Mischief {
    folder: TempDir,
    orders: File,
}

impl Mischief {
    pub fn build() -> Self {
        let folder = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/wire/host/mischief.c");
        let arguments = ["-shared", "-fPIC", "-o", "mischief.so", source, "-ldl"];
        assert!(
            Command::new("cc").args(arguments).current_dir(&folder).status().unwrap().success()
        );
        let orders = File::create(folder.path().join("orders")).unwrap();
        orders.set_len(32).unwrap();
        Self { folder, orders }
    }

    pub fn preload<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        let path = |name| self.folder.path().join(name);
        command.env("LD_PRELOAD", path("mischief.so")).env("MISCHIEF", path("orders"))
    }

    pub fn shift_clock(&self, seconds: i64) {
        self.orders.write_all_at(&seconds.to_ne_bytes(), 0).unwrap();
    }

    pub fn strike(&self, thread: &str, fate: Fate) {
        self.orders.write_all_at(format!("{thread}\0").as_bytes(), 8).unwrap();
        self.orders.write_all_at(&(fate as i64).to_ne_bytes(), 24).unwrap();
    }
}
