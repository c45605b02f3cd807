//! The HTTP server: the API, the metrics and the files of the console.

pub mod client;
mod connection;
mod console;
mod control;
mod debug;
mod derived;
mod download;
mod extract;
mod forces;
mod guard;
mod large;
mod logic;
mod logs;
mod messages;
mod metrics;
mod refusal;
mod routes;
mod status;
mod tags;
pub mod tls;
mod token;

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;

use tokio::sync::{RwLockReadGuard, mpsc};
use tokio_rustls::TlsAcceptor;

pub use self::download::{Changed, Download, Unfit};
use self::guard::Guard;
pub use self::status::LeftOut;
pub use self::token::Token;
use super::devices::Health;
use super::{Gate, Listener, Policy, Traffic};
use crate::store::Store;

pub struct Server {
    pub edition: Arc<Gate<Edition>>,
    pub downloads: mpsc::Sender<Download>,
    /// Of each of the other servers, by the name of its protocol.
    pub traffic: Vec<(&'static str, Arc<Traffic>)>,
}

/// What an online change replaces.
pub struct Edition {
    pub store: Arc<Store>,
    pub devices: Vec<Arc<Health>>,
    pub left_out: Vec<LeftOut>,
}

/// What the configuration says of who may use the server, and how.
pub struct Security {
    /// Without one, the server makes its own.
    pub token: Option<Token>,
    /// The names by which a proxy reaches a server on loopback.
    pub hosts: Vec<String>,
    pub tls: Option<TlsAcceptor>,
}

pub struct Endpoint {
    pub listener: Listener,
    guard: Guard,
    tls: Option<TlsAcceptor>,
}

impl Endpoint {
    pub fn bind(
        address: SocketAddr,
        policy: Policy,
        Security { token, hosts, tls }: Security,
    ) -> io::Result<Self> {
        let listener = Listener::bind(address, policy)?;
        Ok(Self { guard: Guard::new(listener.address()?, token, hosts)?, listener, tls })
    }
}

impl Server {
    /// Logs the console's address at once, so that it stands before the line that says "ready".
    pub fn run(self, Endpoint { listener, guard, tls }: Endpoint) -> impl Future<Output = ()> {
        guard.announce(tls.is_some());
        let routes = routes::all(Arc::new(self), guard);
        listener.run("HTTP", move |link| connection::serve(link, tls.clone(), routes.clone()))
    }

    /// For a handler that has all of its request: no online change comes between its checks and
    /// its change.
    async fn hold(&self) -> RwLockReadGuard<'_, Arc<Edition>> {
        self.edition.enter().await
    }

    /// A handler can wait for its client, so it does not hold the gate.
    async fn running(&self) -> Arc<Edition> {
        self.edition.enter().await.clone()
    }
}
