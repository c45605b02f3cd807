//! The mode and the fault log of a running controller.

use anyhow::Context;
use dinrail_protocol::cip::history::HistoryEntry;
use dinrail_protocol::cip::path::Segment::{Attribute, Class, Instance};
use dinrail_protocol::cip::{Status, class, service};

use super::Client;
use crate::controller::{Mode, ModeError, Reset};
use crate::ir::Severity;
use crate::ir::listing::NamedPlace;
use crate::store::journal::{Entry, Fault, timestamp};
use crate::text::printable;

impl Client {
    pub fn mode(&mut self) -> anyhow::Result<Mode> {
        const STATUS_WORD: u32 = 5;
        let (_, data) = self.request(
            service::GET_ATTRIBUTE,
            &[Class(class::IDENTITY), Instance(1), Attribute(STATUS_WORD)],
            &[],
        )?;
        let word = data.first_chunk().map(|word| u16::from_le_bytes(*word));
        word.and_then(Mode::from_status_word)
            .context("the device's status is not that of a controller")
    }

    pub fn set_running(&mut self, runs: bool) -> anyhow::Result<()> {
        self.command(class::CONTROLLER, if runs { service::START } else { service::STOP }, &[])
    }

    /// Enters Cycled mode, and may run one scan.
    pub fn cycle(&mut self, scans: bool) -> anyhow::Result<()> {
        self.command(class::CYCLE, service::START, &[scans.into()])
    }

    pub fn reset(&mut self, kind: Reset) -> anyhow::Result<()> {
        self.command(class::RESTART, service::RESET, &[kind as u8])
    }

    fn command(&mut self, class: u32, service: u8, data: &[u8]) -> anyhow::Result<()> {
        let outcome = self.request(service, &[Class(class), Instance(1)], data);
        outcome.map(drop).map_err(|error| match error.downcast_ref() {
            Some(&Status::STATE_CONFLICT) => ModeError::Faulted.into(),
            Some(&Status::KEY_CONFLICT) => ModeError::Locked.into(),
            _ => error,
        })
    }

    pub fn clear_faults(&mut self) -> anyhow::Result<()> {
        self.request(service::RESET, &[Class(class::FAULT_LOG), Instance(1)], &[]).map(drop)
    }

    /// The entry of the fault log that changed first after a revision.
    pub fn next_fault(&mut self, revision: u64) -> anyhow::Result<Option<Entry<Fault>>> {
        let path = [Class(class::FAULT_HISTORY), Instance(1)];
        let (_, data) = self
            .request(service::READ_HISTORY, &path, &revision.to_le_bytes())
            .context("cannot read the fault log")?;
        if data.is_empty() {
            return Ok(None);
        }
        let entry = HistoryEntry::parse(&data)?;
        anyhow::ensure!(entry.revision > revision, "the fault log does not move on");
        let record = Fault {
            place: entry.place.map(|(routine, part)| NamedPlace { routine, part }),
            time: timestamp(entry.time),
            severity: if entry.is_major { Severity::Major } else { Severity::Minor },
            kind: entry.kind,
            code: entry.code,
            message: printable(&entry.message),
            location: printable(&entry.location),
            count: entry.count,
            last_time: timestamp(entry.last_time),
            stopped: entry.stopped,
            cleared: entry.cleared,
        };
        Ok(Some(Entry { id: entry.id, revision: entry.revision, record }))
    }
}
