//! The running controller with all that depends on its project, and the change to another one.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::task::spawn_blocking;
use tokio::time::timeout;

use super::edition::{Edition, left_out};
use crate::cli::config::Config;
use crate::cli::counted;
use crate::controller::Outgoing;
use crate::engine::Engine;
use crate::lang::Input;
use crate::net::devices::Devices;
use crate::net::enip::sender::Sender;
use crate::net::http::{Changed, Unfit};
use crate::net::sockets::Sockets;
use crate::net::{Gate, enip, http, modbus};
use crate::store::{Executor, OnlineChange, vital};
use crate::text::printable;

/// For the requests that are under way. New ones are held up meanwhile.
const PATIENCE: Duration = Duration::from_secs(10);
/// The log names no more tags than this for one change.
const MAX_WARNINGS: usize = 100;

pub struct Online {
    pub config: Arc<Config>,
    pub executor: Executor,
    pub enip: Arc<Gate<enip::Device>>,
    pub modbus: Arc<Gate<modbus::Server>>,
    pub http: Arc<Gate<http::Edition>>,
    pub devices: Devices,
    pub sockets: Arc<Sockets>,
}

/// All that can be done while the old project runs.
struct Prepared {
    edition: Edition,
    change: OnlineChange,
    device: Arc<enip::Device>,
    messages: mpsc::UnboundedReceiver<Outgoing>,
}

impl Online {
    /// Compiles a project beside the running one, and swaps. On any failure nothing changes.
    pub async fn change(&mut self, input: Input, client: &str) -> Result<Changed, Unfit> {
        let Prepared { edition, change, device, messages } = self.prepare(input).await?;
        let (store, tags) = (change.store().clone(), change.tags().clone());
        let closing =
            async { tokio::join!(self.enip.close(), self.modbus.close(), self.http.close()) };
        let (mut enip, mut modbus, mut http) = timeout(PATIENCE, closing)
            .await
            .map_err(|_| Unfit::refused("the running scan does not end"))?;
        let outcome = change.make(&self.executor.store).await.map_err(Unfit::refused)?;
        let swapped = outcome.map_err(Unfit::refused)?;

        self.executor.follow(store.clone());
        self.devices.replace(edition.devices, &store).await;
        let (devices, left_out) = (self.devices.healths.clone(), left_out(&edition.warnings));
        *enip = device.clone();
        *modbus = Arc::new(modbus::Server { store: store.clone(), map: edition.map });
        *http = Arc::new(http::Edition { store: store.clone(), devices, left_out });
        drop((enip, modbus, http));
        let (routes, sockets) = (self.config.routes(), self.sockets.clone());
        tokio::spawn(Sender::new(device, self.enip.clone(), routes, sockets).run(messages));

        let changed = Changed {
            name: store.project.name.clone(),
            edition: store.edition,
            pause_us: swapped.pause.as_micros() as u64,
            tags,
            released: swapped.released.clone(),
            diagnostics: edition.warnings,
        };
        store.journal.audit(client, describe(&changed));
        warn_of_losses(&changed);
        spawn_blocking(move || drop(swapped));
        Ok(changed)
    }

    /// Gives the devices their safe values. No request is served meanwhile, unless it is under way.
    pub async fn stop(self) -> Executor {
        let serve_nobody = async {
            let _closed = tokio::join!(self.enip.close(), self.modbus.close(), self.http.close());
            std::future::pending().await
        };
        tokio::select! {
            biased;
            () = serve_nobody => {}
            () = self.devices.stop() => {}
        }
        self.executor
    }

    async fn prepare(&self, input: Input) -> Result<Prepared, Unfit> {
        let (config, running) = (self.config.clone(), self.executor.store.clone());
        let device = self.enip.enter().await.clone();
        let work = move || {
            let edition = Edition::compile(&config, &input)?;
            let engine = Engine::new(edition.project.clone(), config.engine.0);
            let (started, messages) = mpsc::unbounded_channel();
            let change =
                OnlineChange::prepare(&running, engine, started).map_err(Unfit::refused)?;
            let device = Arc::new(device.succeeded_by(change.store().clone()));
            Ok(Prepared { edition, change, device, messages })
        };
        vital::spawn_expendable(work).await.map_err(Unfit::refused)?
    }
}

fn describe(Changed { name, tags, .. }: &Changed) -> String {
    let (added, removed) = (counted(tags.added.len(), "tag"), tags.removed.len());
    format!("changed the project online to {}: {added} added, {removed} removed", printable(name))
}

fn warn_of_losses(changed: &Changed) {
    for tag in changed.tags.lost.iter().take(MAX_WARNINGS) {
        tracing::warn!("{} is gone or has another type, so its value is lost", printable(tag));
    }
    for tag in changed.released.iter().take(MAX_WARNINGS) {
        tracing::warn!("the force on {} has no place now, and is released", printable(tag));
    }
}
