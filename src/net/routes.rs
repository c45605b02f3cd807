//! Where the controller may connect. A project's addresses are a real plant's, so by default that is nowhere.

use std::collections::HashMap;
use std::fmt;
use std::net::IpAddr;

use dinrail_protocol::enip::PORT;
use ipnet::{IpNet, Ipv4Net};
use serde::Deserialize;

pub struct Routes {
    /// By the address in the project.
    pub named: HashMap<String, Target>,
    /// Addresses in these are used as they are.
    pub allowed: Vec<Network>,
}

impl Routes {
    pub fn find(&self, address: &str) -> Option<Target> {
        let wanted = Target::from_address(address);
        let is_allowed = wanted.host.parse().is_ok_and(|host| self.allows(host));
        self.named(address).or(is_allowed.then_some(wanted))
    }

    /// A route for a host also serves that host's other ports, unless they have their own.
    pub fn named(&self, address: &str) -> Option<Target> {
        let wanted = Target::from_address(address);
        let named = |key: &str| {
            let found = self.named.iter().find(|(name, _)| name.eq_ignore_ascii_case(key));
            found.map(|(_, target)| target.clone())
        };
        named(&wanted.to_string()).or_else(|| named(&wanted.host))
    }

    pub fn allows(&self, host: IpAddr) -> bool {
        self.allowed.iter().any(|network| network.contains(host))
    }

    /// An address that the configuration itself gives needs no route, though one redirects it.
    pub fn redirect(&self, configured: Target) -> Target {
        self.find(&configured.to_string()).unwrap_or(configured)
    }
}

/// A host, which is looked up at each connect, and a port.
#[derive(Clone, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Target {
    pub host: String,
    pub port: u16,
}

impl Target {
    pub fn from_address(address: &str) -> Self {
        let split =
            address.rsplit_once(':').and_then(|(host, port)| Some((host, port.parse().ok()?)));
        let (host, port) = split.unwrap_or((address, PORT));
        Self { host: host.to_ascii_lowercase(), port }
    }
}

impl TryFrom<String> for Target {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let target = Self::from_address(text.trim());
        let is_name = |c: char| c.is_ascii_alphanumeric() || ".-_".contains(c);
        let is_valid = !target.host.is_empty() && target.host.chars().all(is_name);
        is_valid.then_some(target).ok_or_else(|| format!("{text:?} is not HOST or HOST:PORT"))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.host, self.port)
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Network(IpNet);

impl Network {
    /// An IPv4 address is the same one when it is written as IPv6, as in `::ffff:192.0.2.1`.
    fn new(network: IpNet) -> Self {
        const MAPPED_PREFIX: u8 = 96;
        let length = network.prefix_len().checked_sub(MAPPED_PREFIX);
        Self(match (network.addr().to_canonical(), length) {
            (IpAddr::V4(address), Some(length)) => Ipv4Net::new_assert(address, length).into(),
            _ => network,
        })
    }

    pub fn contains(self, host: IpAddr) -> bool {
        self.0.contains(&host.to_canonical())
    }

    pub fn prefix_length(self) -> u8 {
        self.0.prefix_len()
    }
}

impl TryFrom<String> for Network {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let single = text.trim().parse::<IpAddr>().map(IpNet::from);
        let network = single.or_else(|_| text.trim().parse());
        network
            .map(Self::new)
            .map_err(|_| format!("{text:?} is not a network, such as \"192.0.2.0/24\""))
    }
}
