//! The `[serial]` table of the configuration.

use std::net::SocketAddr;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use serde::Deserialize;
use tokio::net::TcpListener;

use crate::ir::serial::{Parity, Settings};
use crate::net::serial::Endpoint;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Serial {
    pub device: Option<PathBuf>,
    connect: Option<String>,
    listen: Option<SocketAddr>,
    baud_rate: Option<u32>,
    data_bits: Option<u8>,
    parity: Option<Parity>,
    stop_bits: Option<u8>,
    termination: Option<String>,
    append: Option<String>,
    buffer_size: Option<u16>,
}

impl Serial {
    /// Overrides what the project says.
    pub fn apply(&self, settings: &mut Settings) -> anyhow::Result<()> {
        ensure!(self.baud_rate != Some(0), "serial.baud_rate cannot be 0");
        ensure!(matches!(self.data_bits, None | Some(7 | 8)), "serial.data_bits must be 7 or 8");
        ensure!(matches!(self.stop_bits, None | Some(1 | 2)), "serial.stop_bits must be 1 or 2");
        let characters = |key, text: &Option<String>, exported: &[u8]| match text {
            None => Ok(exported.to_vec()),
            Some(text) if text.is_ascii() && (1..=2).contains(&text.len()) => {
                Ok(text.clone().into_bytes())
            }
            Some(_) => bail!("serial.{key} must be one or two ASCII characters"),
        };
        *settings = Settings {
            baud_rate: self.baud_rate.unwrap_or(settings.baud_rate),
            data_bits: self.data_bits.unwrap_or(settings.data_bits),
            parity: self.parity.unwrap_or(settings.parity),
            stop_bits: self.stop_bits.unwrap_or(settings.stop_bits),
            termination: characters("termination", &self.termination, &settings.termination)?,
            append: characters("append", &self.append, &settings.append)?,
            buffer_size: self.buffer_size.unwrap_or(settings.buffer_size),
        };
        Ok(())
    }

    pub async fn endpoint(&self) -> anyhow::Result<Option<Endpoint>> {
        Ok(Some(match (&self.device, &self.connect, self.listen) {
            (None, None, None) => return Ok(None),
            (Some(path), None, None) => Endpoint::Device(path.clone()),
            (None, Some(address), None) => {
                let has_port =
                    address.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok());
                ensure!(has_port, "serial.connect: {address:?} is not HOST:PORT");
                Endpoint::Connect(address.clone())
            }
            (None, None, Some(address)) => {
                let listener = TcpListener::bind(address).await;
                let listener = listener
                    .with_context(|| format!("cannot listen for the serial port on {address}"))?;
                tracing::info!("the serial port listens on {}", listener.local_addr()?);
                Endpoint::Listen(listener)
            }
            _ => bail!("serial: give only one of device, connect and listen"),
        }))
    }
}
