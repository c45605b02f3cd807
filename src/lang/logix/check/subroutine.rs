//! Checks what each JSR passes and takes, once the SBR and the RETs of its routine are known.

use super::{Checked, Context, wrong};
use crate::lang::diagnostics::{Code, Problem, Site};
use crate::lang::logix::checked::{Facts, Operand, Operands, Place, Root};
use crate::tags::{Atomic, Type};

/// Each JSR that takes results has code for every RET of its routine.
const MAX_RETURNS: usize = 100;

impl Context<'_, '_> {
    pub(super) fn check_subroutine_calls(&mut self) {
        let routines = &self.unit.routines;
        let mut rooms = vec![0; routines.len()];
        for call in routines.iter().flat_map(|routine| &routine.facts.calls) {
            let callee = &routines[call.operands.choice(0)].facts;
            if let Err(problem) = check_call(&call.operands, callee) {
                let site = Site::new(&self.code.sources[call.source], call.line);
                self.report.add(&site, problem.within("JSR"));
                continue;
            }
            let room = &mut rooms[call.operands.choice(0)];
            *room = passes(&call.operands, callee).map(room_to_stage).fold(*room, u32::max);
        }
        for (routine, room) in
            self.unit.routines.iter_mut().zip(rooms).filter(|(_, room)| *room > 0)
        {
            let bytes = Type::Atomic(Atomic::Sint).with_dimensions(&[room]).map_err(Problem::from);
            let staging = bytes.and_then(|bytes| self.declarations.allocate(bytes));
            routine.facts.staging =
                self.report.check(&Site::default(), staging).map(|room| room.span());
        }
    }
}

/// The values that go one way, and their targets.
struct Pass<'o> {
    direction: &'static str,
    values: &'o [Operand],
    targets: &'o [Operand],
}

/// The inputs, and the results of each RET.
fn passes<'o>(call: &'o Operands, callee: &'o Facts) -> impl Iterator<Item = Pass<'o>> {
    let count = call.value(1).as_integer().unwrap_or(0) as usize;
    let (inputs, targets) = call.0[2..].split_at(count);
    let returns = if targets.is_empty() { &[][..] } else { &callee.returns };
    let returns =
        returns.iter().map(move |values| Pass { direction: "return", values: &values.0, targets });
    [Pass { direction: "input", values: inputs, targets: &callee.parameters.0 }]
        .into_iter()
        .chain(returns)
}

fn check_call(call: &Operands, callee: &Facts) -> Checked<()> {
    if passes(call, callee).nth(1 + MAX_RETURNS).is_some() {
        let message = format!("it takes results from a routine with more than {MAX_RETURNS} RETs");
        return Err(Problem::new(Code::Limit, message));
    }
    passes(call, callee).try_for_each(check_types)
}

/// The size of its structures and arrays, if one of them lies in a tag that an earlier target is in.
fn room_to_stage(Pass { values, targets, .. }: Pass<'_>) -> u32 {
    let tag = |operand: &Operand| match operand {
        Operand::Place(Place { root: Root::Tag(extent), .. }) => Some(*extent),
        _ => None,
    };
    let is_overwritten = values.iter().enumerate().any(|(position, value)| {
        tag(value).is_some()
            && targets.iter().take(position).any(|target| tag(target) == tag(value))
    });
    let sizes = values.iter().filter(|value| is_overwritten && tag(value).is_some());
    sizes.filter_map(type_of).fold(0, |room, ty| room.saturating_add(ty.size()))
}

/// A wrong count is not checked here: in a controller it is a fault when the JSR runs.
fn check_types(Pass { direction, values, targets }: Pass<'_>) -> Checked<()> {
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
