//! `dinrail run`: starts the executor and the servers, and stops them again.

mod edition;
mod listeners;
mod online;
mod process;
mod supervisor;
mod systemd;
mod watch;

use std::pin::pin;
use std::process::ExitCode;
use std::sync::Arc;
use std::thread;

use anyhow::{Context, bail};
use tokio::runtime::Handle;
use tokio::sync::mpsc;

use self::edition::{Edition, left_out};
use self::listeners::Listeners;
use self::online::Online;
use self::systemd::Systemd;
use self::watch::Watch;
use super::arguments::Run;
use super::config::{self, Config};
use super::{complain, complain_of, counted, log, say};
use crate::controller::{Outgoing, PortCommand, Settings};
use crate::engine::Engine;
use crate::ir::Project;
use crate::lang::Input;
use crate::net::devices::Devices;
use crate::net::enip::sender::Sender;
use crate::net::http::{Download, Unfit};
use crate::net::sockets::Sockets;
use crate::net::{Gate, enip, http, modbus, serial};
use crate::store::{Disk, Executor, RealTime, Start, vital};
use crate::text::printable;

pub fn run(arguments: &Run) -> anyhow::Result<ExitCode> {
    let (config, input) = config::load(arguments)?;
    log::start(config.log.0);
    let watch = match &input {
        _ if !arguments.watch => None,
        Input::Paths(paths) => Some(Watch::new(paths.clone())),
        Input::Bundle(_) => bail!("--watch needs a project: the demo has no file to watch"),
    };
    let Ok(edition) = Edition::compile(&config, &input).inspect_err(explain) else {
        return Ok(ExitCode::FAILURE);
    };
    process::allow_many_sockets();
    log::detach()?;
    supervisor::report_panics();
    let (runtime, clients) = (process::runtime_for_the_rest()?, process::runtime_for_clients()?);
    let executor = runtime.block_on(serve(Arc::new(config), edition, watch, clients.handle()));
    clients.shutdown_background();
    // A compilation that is under way is of no more use.
    runtime.shutdown_background();
    drop(executor?);
    match vital::failure() {
        Some(cause) => bail!("{cause}, and stale values must not be served"),
        None => Ok(ExitCode::SUCCESS),
    }
}

fn explain(unfit: &Unfit) {
    unfit.diagnostics.iter().for_each(complain);
    complain_of(&unfit.reasons);
}

/// Gives the executor back, so that its last save can come after the end of the servers.
async fn serve(
    config: Arc<Config>,
    edition: Edition,
    watch: Option<Watch>,
    clients: &Handle,
) -> anyhow::Result<Executor> {
    let Edition { project, map, devices, warnings } = edition;
    let mut stop = pin!(process::stop_signal()?);
    warnings.iter().for_each(complain);
    let (identity, slot) = config.identity.apply(&project.device)?;
    let listeners = Listeners::bind(&config).await?;
    let (messages, started) = mpsc::unbounded_channel();
    let endpoint = config.serial.endpoint().await?;
    let (port, commands) = mpsc::unbounded_channel();
    let mut executor =
        start_executor(&config, project, messages, endpoint.is_some().then_some(port))?;
    let store = executor.store.clone();
    let systemd = Arc::new(Systemd::from_environment());
    supervisor::start(store.handle.clone(), systemd.clone())?;
    if let Some(endpoint) = endpoint {
        let line = store.project.serial_port.clone();
        tokio::spawn(serial::Driver::new(store.handle.clone(), line, commands).run(endpoint));
    }
    let node = Arc::new(enip::Node::new(store.handle.clone(), identity.clone(), slot));
    let device = Arc::new(enip::Device::new(node, store.clone()));
    let enip = Gate::new(device.clone());
    let sockets = Sockets::start(config.routes(), &config.sockets);
    tokio::spawn(Sender::new(device, enip.clone(), config.routes(), sockets.clone()).run(started));
    tokio::select! {
        () = executor.first_scan() => {}
        () = &mut stop => return Ok(executor),
        () = vital::failed() => return Ok(executor),
    }

    let devices = Devices::start(devices, &store, identity);
    let modbus = Gate::new(Arc::new(modbus::Server { store: store.clone(), map }));
    let shown =
        http::Edition { store, devices: devices.healths.clone(), left_out: left_out(&warnings) };
    let http = Gate::new(Arc::new(shown));
    let mut online = Online { config, executor, enip, modbus, http, devices, sockets };
    let ready = listeners.ready_line()?;
    let (downloads, arrived) = mpsc::channel(1);
    start_servers(listeners, &online, downloads, clients);
    systemd.ready(ready.trim_start_matches("ready "));
    announce(ready)?;

    tokio::select! {
        () = stop => {}
        () = vital::failed() => {}
        () = take_changes(&mut online, arrived, watch) => {}
    }
    tracing::info!("stopping");
    systemd.stopping();
    Ok(online.stop().await)
}

/// A controller is of use with a standard output that is closed or blocked, too.
fn announce(ready: String) -> std::io::Result<()> {
    let work = move || {
        log::flush();
        _ = say(ready);
    };
    thread::Builder::new().name("ready".to_owned()).spawn(work).map(drop)
}

fn start_servers(
    listeners: Listeners,
    online: &Online,
    downloads: mpsc::Sender<Download>,
    clients: &Handle,
) {
    let mut traffic = Vec::new();
    if let Some(server) = listeners.enip {
        traffic.push(("enip", server.listener.traffic.clone()));
        clients.spawn(server.run(online.enip.clone(), online.devices.target.clone()));
    }
    if let Some(listener) = listeners.modbus {
        traffic.push(("modbus", listener.traffic.clone()));
        clients.spawn(modbus::Server::run(online.modbus.clone(), listener));
    }
    if let Some(listener) = listeners.http {
        tokio::spawn(
            http::Server { edition: online.http.clone(), downloads, traffic }.run(listener),
        );
    }
}

/// Makes one online change at a time, for ever.
async fn take_changes(
    online: &mut Online,
    mut downloads: mpsc::Receiver<Download>,
    mut watch: Option<Watch>,
) {
    loop {
        let saved = async { Some(watch.as_mut()?.changed().await) };
        tokio::select! {
            Some(Download { files, client, reply }) = downloads.recv() => {
                _ = reply.send(online.change(Input::Bundle(files), &client).await);
            }
            Some(paths) = saved => match online.change(Input::Paths(paths), "--watch").await {
                Ok(changed) => changed.diagnostics.iter().for_each(complain),
                Err(unfit) => {
                    explain(&unfit);
                    tracing::warn!("the running project stays as it is");
                }
            },
            else => std::future::pending().await,
        }
    }
}

fn start_executor(
    config: &Config,
    project: Arc<Project>,
    messages: mpsc::UnboundedSender<Outgoing>,
    port: Option<mpsc::UnboundedSender<PortCommand>>,
) -> anyhow::Result<Executor> {
    let (disk, retained) = config
        .state_dir
        .as_ref()
        .map(|directory| Disk::open(directory, &project))
        .transpose()?
        .unzip();
    let retained = retained.unwrap_or_default();
    let engine = Engine::new(project, config.engine.0);
    let (name, tasks) =
        (printable(&engine.project().name), counted(engine.project().tasks.len(), "task"));
    tracing::info!("running {name}: {tasks}, {} engine", engine.name());

    let controller = &config.controller;
    let start = Start {
        engine,
        settings: Settings { least_period: controller.least_period.0, key: controller.key.0 },
        protection: controller.protection,
        allows_debugging: controller.debugging,
        real_time: RealTime {
            priority: controller.real_time_priority,
            lock_memory: controller.lock_memory,
            core: controller.core,
        },
        disk: disk.map(|disk| (disk, config.save_interval.0)),
        retained,
        messages,
        port,
    };
    Executor::start(start).context("cannot start the executor")
}
