//! The forces and holds of a running controller.

use anyhow::{Context, bail, ensure};
use dinrail_protocol::cip::overrides::{self, Step};
use dinrail_protocol::cip::path::Segment::{self, Class, Instance};
use dinrail_protocol::cip::{class, service};

use super::Client;
use crate::controller::{Inputs, Outputs};
use crate::text::printable;

const PATH: [Segment<'static>; 2] = [Class(class::OVERRIDES), Instance(1)];

/// The changes are made together, so they have to fit one frame.
const MAX_CHANGE_SIZE: usize = 8000;

pub struct Overrides {
    pub inputs: Inputs,
    pub outputs: Outputs,
    pub forces_enabled: bool,
    /// Tags and values.
    pub forces: Vec<(String, String)>,
}

impl Client {
    pub fn change_overrides(&mut self, steps: &[Step]) -> anyhow::Result<()> {
        let data = overrides::emit_steps(steps);
        ensure!(data.len() <= MAX_CHANGE_SIZE, "these are too many changes for one command");
        match self.ask(overrides::CHANGE, &PATH, &data)? {
            (status, _) if !status.is_error() => Ok(()),
            (status, reason) if reason.is_empty() => Err(status.into()),
            (_, reason) => bail!("{}", String::from_utf8_lossy(&reason)),
        }
    }

    pub fn overrides(&mut self) -> anyhow::Result<Overrides> {
        let (_, data) = self
            .request(service::GET_ATTRIBUTES_ALL, &PATH, &[])
            .context("cannot read the forces and holds")?;
        let summary = data.first_chunk().and_then(|&[inputs, outputs, enabled, low, high]| {
            let holds = (Inputs::from_repr(inputs)?, Outputs::from_repr(outputs)?);
            Some((holds, enabled != 0, u16::from_le_bytes([low, high])))
        });
        let ((inputs, outputs), forces_enabled, count) =
            summary.context("the reply is malformed")?;
        let mut forces = Vec::new();
        for position in 0..count {
            let (_, data) = self.request(overrides::READ_FORCE, &PATH, &position.to_le_bytes())?;
            if let [Step::Force { tag, value }] = &overrides::parse_steps(&data)?[..] {
                forces.push((printable(tag), printable(value)));
            }
        }
        Ok(Overrides { inputs, outputs, forces_enabled, forces })
    }
}
