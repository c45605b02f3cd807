//! The signals, the threads and the limits of the process.

use std::io;
use std::thread::available_parallelism;

use tokio::runtime::{Builder, Runtime};

use crate::store::vital;

/// EtherNet/IP and Modbus clients get half of the cores. More threads would only wake each other,
/// and take turns with the executor and the devices.
pub fn runtime_for_clients() -> io::Result<Runtime> {
    const MOST_THREADS: usize = 8;
    let threads = available_parallelism().map_or(1, |cores| cores.get() / 2).clamp(1, MOST_THREADS);
    runtime("clients").worker_threads(threads).build()
}

pub fn runtime_for_the_rest() -> io::Result<Runtime> {
    runtime("network").build()
}

fn runtime(name: &str) -> Builder {
    let mut builder = Builder::new_multi_thread();
    builder.enable_all().thread_name(name).on_thread_start(vital::enlist);
    builder
}

/// Listens from now on for Ctrl-C and SIGTERM, and ends at the first.
#[cfg(unix)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    // With a handler, a limit on the size of files fails the write and does not end the process.
    drop(signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}

/// The usual soft limit of 1024 descriptors is below the limits on clients.
pub fn allow_many_sockets() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        const WANTED: u64 = 8192;
        let limit = getrlimit(Resource::Nofile);
        let current =
            limit.current.map(|current| current.max(WANTED).min(limit.maximum.unwrap_or(u64::MAX)));
        _ = setrlimit(Resource::Nofile, Rlimit { current, ..limit });
    }
}
