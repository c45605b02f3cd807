//! Faults, and where the scan goes on after one that the program recovers from.

use super::{Emitter, Pass};
use crate::ir::{Emit, Fault, Request, Value};
use crate::lang::logix::checked::Role;

impl Emitter<'_> {
    pub fn request(&mut self, request: Request, arguments: &[Value]) {
        let request = self.code.intern(request);
        self.ir.request(request, arguments);
    }

    /// `cause` is the I32 that the fault's message speaks of.
    pub fn major_fault(&mut self, fault: Fault, cause: Option<Value>) {
        self.request(Request::Fault(fault), cause.as_slice());
        // Recovery abandons all the rest of an Add-On Instruction.
        if matches!(self.routine.role, Role::AddOn(_)) && self.pass == Pass::Scan {
            self.ir.leave();
        } else {
            self.abandon();
        }
    }

    pub fn major_fault_if(&mut self, condition: Value, fault: Fault, cause: Option<Value>) {
        self.seldom(condition, |this| this.major_fault(fault, cause));
    }

    pub fn minor_fault_if(&mut self, condition: Value, fault: Fault) {
        self.seldom(condition, |this| this.request(Request::Fault(fault), &[]));
    }

    /// Logs a minor fault, and leaves the rest of the instruction out.
    pub fn refuse_if(&mut self, condition: Value, fault: Fault) {
        self.seldom(condition, |this| {
            this.request(Request::Fault(fault), &[]);
            this.abandon();
        });
    }

    fn abandon(&mut self) {
        let resume = *self.resume.get_or_insert_with(|| self.ir.block());
        self.ir.jump(resume);
    }

    /// Emits one instruction. Gives its result, or `abandoned` if it does not get that far.
    pub(super) fn guarded(
        &mut self,
        abandoned: Value,
        instruction: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let result = instruction(self);
        let Some(resume) = self.resume.take() else { return result };
        if result == abandoned {
            self.ir.enter(resume);
            return result;
        }
        let (merged, end) = (self.ir.variable(result), self.ir.block());
        self.ir.jump(end);
        self.ir.enter(resume);
        self.ir.set(merged, abandoned);
        self.ir.enter(end);
        self.ir.take(merged)
    }
}
