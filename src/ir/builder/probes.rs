//! Marks for those who watch the code run. They lie beside its statements.

use super::Builder;
use crate::ir::{BlockId, Instruction, Mark, Probe, Statement, Value};
use crate::tags;

/// A block, and how many statements it had.
#[derive(Clone, Copy)]
pub struct Checkpoint(BlockId, usize);

impl Builder {
    /// Marks that the current source runs here.
    pub fn probe_run(&mut self) {
        self.probe(Mark::Run);
    }

    /// Marks that the current source runs here, and is true if this Bool is. It may have several.
    pub fn probe_truth(&mut self, truth: Value) {
        self.probe(Mark::Truth(truth));
    }

    /// Marks the power that the listing of the current source's part knows by this number.
    pub fn probe_power(&mut self, number: u32, power: Value) {
        self.probe_flow(number, power, tags::Type::BOOL);
    }

    /// The same for the value on a wire, whose type takes eight bytes at most.
    pub fn probe_flow(&mut self, number: u32, value: Value, ty: tags::Type) {
        self.probe(Mark::Flow(number, value, ty));
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.current, self.function.blocks[self.current].statements.len())
    }

    /// The same for a value that has been computed since `start`, and only for this. If that took
    /// only definitions, they are set aside, so that they cost nothing while nobody watches.
    pub fn probe_aside(&mut self, start: Checkpoint, number: u32, value: Value, ty: tags::Type) {
        let (Checkpoint(block, position), mut prelude) = (start, Vec::new());
        let statements = &mut self.function.blocks[block].statements;
        let is_definition = |it: &Statement| matches!(it.instruction, Instruction::Let(..));
        if block == self.current && statements[position..].iter().all(is_definition) {
            prelude = statements.split_off(position);
        }
        self.probe_flow(number, value, ty);
        if let Some(probe) = self.function.probes.last_mut().filter(|_| self.keeps_probes) {
            probe.prelude = prelude.into();
        }
    }

    fn probe(&mut self, mark: Mark) {
        if self.keeps_probes {
            let position = self.function.blocks[self.current].statements.len();
            let probe = Probe {
                source: self.source,
                mark,
                prelude: Box::default(),
                block: Some(self.current),
                position,
            };
            self.function.probes.push(probe);
        }
    }
}
