//! Tells the service manager how the controller is, by the protocol of sd_notify(3).
//!
//! The socket is opened once and never blocks. The `sd-notify` crate opens one for each message, so
//! a lack of descriptors would starve the watchdog.

use std::env::var_os;
use std::ffi::OsStr;
use std::io;

use socket2::{Domain, SockAddr, Socket, Type};

pub struct Systemd {
    manager: Option<(Socket, SockAddr)>,
    has_watchdog: bool,
}

impl Systemd {
    /// It does nothing unless the environment names a socket.
    pub fn from_environment() -> Self {
        let warn = |error: &_| tracing::warn!("cannot use NOTIFY_SOCKET: {error}");
        let name = var_os("NOTIFY_SOCKET").filter(|name| !name.is_empty());
        let is_meant =
            var_os("WATCHDOG_PID").is_none_or(|id| id == *std::process::id().to_string());
        Self {
            manager: name.and_then(|name| open(&name).inspect_err(warn).ok()),
            has_watchdog: is_meant && var_os("WATCHDOG_USEC").is_some(),
        }
    }

    pub fn ready(&self, status: &str) {
        self.send(&format!("READY=1\nSTATUS={status}"));
    }

    pub fn feed_watchdog(&self) {
        if self.has_watchdog {
            self.send("WATCHDOG=1");
        }
    }

    pub fn stopping(&self) {
        self.send("STOPPING=1");
    }

    fn send(&self, message: &str) {
        if let Some((socket, address)) = &self.manager {
            _ = socket.send_to(message.as_bytes(), address);
        }
    }
}

fn open(name: &OsStr) -> io::Result<(Socket, SockAddr)> {
    let address = match name.to_str().and_then(|name| name.strip_prefix('@')) {
        Some(abstract_name) => SockAddr::unix(format!("\0{abstract_name}")),
        None => SockAddr::unix(name),
    };
    let socket = Socket::new(Domain::UNIX, Type::DGRAM, None)?;
    socket.set_nonblocking(true)?;
    Ok((socket, address?))
}
