//! Which addresses may use a listener, and which of them may change anything.

use std::cmp::Reverse;
use std::net::IpAddr;
use std::sync::Arc;

use serde::Deserialize;

use crate::net::Network;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Permission {
    ReadOnly,
    ReadWrite,
}

/// With no list, everyone may read and write. With an empty one, nobody may.
#[derive(Clone, Default, Deserialize)]
#[serde(from = "Vec<Entry>")]
pub struct AllowList(Option<Arc<[Entry]>>);

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "an entry such as { network = \"192.0.2.0/24\", access = \"read-only\" }"
)]
struct Entry {
    network: Network,
    access: Permission,
}

impl From<Vec<Entry>> for AllowList {
    fn from(mut entries: Vec<Entry>) -> Self {
        // The narrowest network decides, and of two alike the stricter.
        entries.sort_by_key(|entry| (Reverse(entry.network.prefix_length()), entry.access));
        Self(Some(entries.into()))
    }
}

impl AllowList {
    pub fn is_absent(&self) -> bool {
        self.0.is_none()
    }

    pub fn permission(&self, peer: IpAddr) -> Option<Permission> {
        let Some(entries) = &self.0 else { return Some(Permission::ReadWrite) };
        entries.iter().find(|entry| entry.network.contains(peer)).map(|entry| entry.access)
    }
}
