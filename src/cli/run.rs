//! `dinrail run`: starts the executor and the servers, and stops them again.

use std::io;
use std::net::SocketAddr;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, bail};

use super::arguments::Run;
use super::config::{self, Config};
use super::{complain, counted, load, say, start_logging};
use crate::engine::Engine;
use crate::ir::Project;
use crate::lang::Options;
use crate::lang::text::printable;
use crate::net::{Listener, enip, modbus};
use crate::store::Executor;

pub fn run(arguments: &Run) -> anyhow::Result<ExitCode> {
    let (config, input) = config::load(arguments)?;
    start_logging(config.log.0);
    let project = load(&input, Options { skip_unsupported: config.skip_unsupported })?;
    allow_many_sockets();
    let runtime =
        tokio::runtime::Builder::new_multi_thread().enable_all().thread_name("network").build()?;
    runtime.block_on(serve(&config, project))
}

async fn serve(config: &Config, project: Project) -> anyhow::Result<ExitCode> {
    let (identity, slot) = config.identity.apply(&project.device)?;
    let map = match modbus::Map::new(&config.modbus.map, config.modbus.word_order, &project.tags) {
        Ok(map) => Arc::new(map),
        Err(problems) => {
            problems
                .iter()
                .for_each(|problem| complain(format_args!("error: {}", printable(problem))));
            return Ok(ExitCode::FAILURE);
        }
    };
    let stop = stop_signal()?;
    let enip = match config.enip.listen.0 {
        Some(address) => Some(
            enip::Server::bind(address).await.with_context(|| refusal("EtherNet/IP", address))?,
        ),
        None => None,
    };
    let modbus = config
        .modbus
        .listen
        .0
        .map(|address| Listener::bind(address).with_context(|| refusal("Modbus", address)))
        .transpose()?;
    let addresses = [
        ("enip", enip.as_ref().map(enip::Server::address)),
        ("modbus", modbus.as_ref().map(Listener::address)),
    ];
    let ready = ready_line(addresses)?;

    let engine = Engine::new(Arc::new(project), config.engine.0);
    let (name, tasks) =
        (printable(&engine.project().name), counted(engine.project().tasks.len(), "task"));
    tracing::info!("running {name}: {tasks}, {} engine", engine.name());
    let mut executor = Executor::start(engine, config.controller.least_period.0)
        .context("cannot start the executor")?;
    let store = executor.store.clone();
    tokio::pin!(stop);
    tokio::select! {
        () = executor.first_scan() => {}
        () = &mut stop => return Ok(ExitCode::SUCCESS),
    }
    if let Some(server) = enip {
        tokio::spawn(server.run(Arc::new(enip::Device::new(store.clone(), identity, slot))));
    }
    if let Some(listener) = modbus {
        tokio::spawn(modbus::Server { store, map }.run(listener));
    }
    // A controller is of use without a standard output too.
    _ = say(ready);

    tokio::select! {
        () = stop => tracing::info!("stopping"),
        () = executor.died() => bail!("the executor has died, and stale values must not be served"),
    }
    Ok(ExitCode::SUCCESS)
}

fn refusal(protocol: &str, address: SocketAddr) -> String {
    format!("cannot listen for {protocol} on {address}")
}

fn ready_line(
    addresses: impl IntoIterator<Item = (&'static str, Option<io::Result<SocketAddr>>)>,
) -> io::Result<String> {
    let mut line = "ready".to_owned();
    for (name, address) in addresses {
        let address = address.transpose()?.map_or("off".to_owned(), |address| address.to_string());
        line += &format!(" {name}={address}");
    }
    Ok(line)
}

/// Listens from now on for Ctrl-C and SIGTERM, and ends at the first.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}

/// The usual soft limit of 1024 descriptors is below the limits on clients.
fn allow_many_sockets() {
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
