//! Checks what each JSR passes and takes, once the SBR and the RETs of its routine are known.

use super::{Checked, Context, wrong};
use crate::lang::diagnostics::Site;
use crate::lang::logix::checked::{Facts, Operand, Operands};
use crate::tags::Type;

impl Context<'_, '_> {
    pub(super) fn check_subroutine_calls(&mut self) {
        let routines = &self.unit.routines;
        for call in routines.iter().flat_map(|routine| &routine.facts.calls) {
            let callee = &routines[call.operands.choice(0)].facts;
            if let Err(problem) = parameters(&call.operands, callee) {
                let site = Site::new(&self.code.sources[call.source], call.line);
                self.report.add(&site, problem.within("JSR"));
            }
        }
    }
}

/// A wrong count is not checked here: in a controller it is a fault when the JSR runs.
fn parameters(call: &Operands, callee: &Facts) -> Checked<()> {
    let count = call.value(1).as_integer().unwrap_or(0) as usize;
    let (inputs, results) = call.0[2..].split_at(count);
    transfers("input", inputs, &callee.parameters.0)?;
    callee.returns.iter().try_for_each(|values| transfers("return", &values.0, results))
}

fn transfers(direction: &str, values: &[Operand], targets: &[Operand]) -> Checked<()> {
    for (number, (value, target)) in (1..).zip(values.iter().zip(targets)) {
        if let (Some(from), Some(to)) = (type_of(value), type_of(target))
            && !fits(&from, &to)
        {
            return Err(wrong(format!(
                "{direction} parameter {number} passes a {from} into a {to}"
            )));
        }
    }
    Ok(())
}

fn type_of(operand: &Operand) -> Option<Type> {
    match operand {
        Operand::Value(value) => Some(Type::Atomic(value.ty)),
        Operand::Place(place) => Some(place.ty.clone()),
        _ => None,
    }
}

/// Single values are converted, and so are strings. All else is copied as it is.
fn fits(from: &Type, to: &Type) -> bool {
    let are_atomic = from.as_atomic().is_some() && to.as_atomic().is_some();
    let are_strings = from.string_capacity().is_some() && to.string_capacity().is_some();
    are_atomic || are_strings || from == to
}
