//! How a device is doing, for the status, the metrics and the log.

use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;

use crate::controller::DeviceState;
use crate::text::printable;

#[derive(Clone, Serialize)]
pub struct DeviceStatus {
    pub name: String,
    pub protocol: &'static str,
    pub state: DeviceState,
    /// Why it is not online.
    pub problem: Option<String>,
    pub requests: u64,
    /// The requests that have failed.
    pub errors: u64,
}

pub struct Health(Mutex<DeviceStatus>);

impl Health {
    pub(super) fn new(name: &str, protocol: &'static str) -> Self {
        Self(Mutex::new(DeviceStatus {
            name: name.to_owned(),
            protocol,
            state: DeviceState::Connecting,
            problem: None,
            requests: 0,
            errors: 0,
        }))
    }

    pub fn status(&self) -> DeviceStatus {
        self.lock().clone()
    }

    pub(super) fn is_of(&self, name: &str, protocol: &str) -> bool {
        let status = self.lock();
        status.name.eq_ignore_ascii_case(name) && status.protocol == protocol
    }

    pub(super) fn state(&self) -> DeviceState {
        self.lock().state
    }

    pub(super) fn count_request(&self, has_failed: bool) {
        let mut status = self.lock();
        status.requests += 1;
        status.errors += u64::from(has_failed);
    }

    /// Only a change of state is logged, so a device that stays away does not fill the log.
    pub(super) fn enter(&self, state: DeviceState, problem: Option<String>) {
        let mut status = self.lock();
        status.problem = problem;
        if std::mem::replace(&mut status.state, state) == state {
            return;
        }
        let DeviceStatus { name, problem, .. } = status.clone();
        drop(status);
        match problem {
            Some(problem) => tracing::warn!("device {name} is {state}: {}", printable(&problem)),
            None => tracing::info!("device {name} is {state}"),
        }
    }

    fn lock(&self) -> MutexGuard<'_, DeviceStatus> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
