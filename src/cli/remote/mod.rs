//! The commands that are clients of a running controller.

pub mod control;
pub mod download;
pub mod overrides;
pub mod tags;

use super::arguments::Target;
use crate::net::enip::client::Client;

impl Target {
    fn connect(&self) -> anyhow::Result<Client> {
        Client::connect(&self.host, self.slot)
    }
}
