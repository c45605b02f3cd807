//! The sockets that the servers listen on.

use std::io;
use std::net::SocketAddr;

use anyhow::Context;

use crate::cli::config::Config;
use crate::net::{Listener, enip, http};

/// Bound before any logic runs, so that a port in use changes nothing.
pub struct Listeners {
    pub enip: Option<enip::Server>,
    pub modbus: Option<Listener>,
    pub http: Option<http::Endpoint>,
}

impl Listeners {
    pub async fn bind(config: &Config) -> anyhow::Result<Self> {
        let refusal =
            |protocol, address: SocketAddr| format!("cannot listen for {protocol} on {address}");
        let enip = match config.enip.listen.0 {
            Some(address) => Some(
                enip::Server::bind(address, config.enip.policy())
                    .await
                    .with_context(|| refusal("EtherNet/IP", address))?,
            ),
            None => None,
        };
        let modbus = config.modbus.listen.0.map(|address| {
            let listener = Listener::bind(address, config.modbus.policy());
            listener.with_context(|| refusal("Modbus", address))
        });
        let http = config.http.listen.0.map(|address| {
            let endpoint =
                http::Endpoint::bind(address, config.http.policy(), config.http.security()?);
            endpoint.with_context(|| refusal("HTTP", address))
        });
        let listeners = Self { enip, modbus: modbus.transpose()?, http: http.transpose()? };
        listeners.warn_if_open()?;
        Ok(listeners)
    }

    /// By the name of its table in the configuration.
    fn each(&self) -> [(&'static str, Option<&Listener>); 3] {
        let enip = self.enip.as_ref().map(|server| &server.listener);
        let http = self.http.as_ref().map(|endpoint| &endpoint.listener);
        [("enip", enip), ("modbus", self.modbus.as_ref()), ("http", http)]
    }

    fn warn_if_open(&self) -> io::Result<()> {
        for (name, listener) in self.each() {
            let Some(listener) = listener else { continue };
            let address = listener.address()?;
            if listener.policy.allow.is_absent() && !address.ip().to_canonical().is_loopback() {
                tracing::warn!(
                    "{address} is open to everyone who can reach it; to limit that, set {name}.allow"
                );
            }
        }
        Ok(())
    }

    pub fn ready_line(&self) -> io::Result<String> {
        let mut line = "ready".to_owned();
        for (name, listener) in self.each() {
            let address = listener.map(Listener::address).transpose()?;
            line += &format!(
                " {name}={}",
                address.map_or("off".to_owned(), |address| address.to_string())
            );
        }
        Ok(line)
    }
}
