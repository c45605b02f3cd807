//! Runs both arms of a short branch, and selects their results. A wrong guess costs more.

use super::blocks::{self, Edges};
use super::footprints::Access;
use crate::ir::{
    BinaryOp, BlockId, Function, Instruction, Operation, SourceId, Statement, Terminator, Type,
    Value, Variable,
};

/// The most statements in both arms together.
const MOST_STATEMENTS: usize = 8;
/// A select counts for this many: it takes a test, a copy and a conditional move.
const SELECT_COST: usize = 3;
/// The most cells and variables that they write.
const MOST_TARGETS: usize = 3;

#[derive(Clone, Copy)]
enum Target {
    Cell(Access),
    Variable(Variable),
}

impl Target {
    fn is_same(self, other: Self) -> bool {
        match (self, other) {
            (Self::Cell(a), Self::Cell(b)) => a.is_same(b),
            (Self::Variable(a), Self::Variable(b)) => a == b,
            _ => false,
        }
    }

    fn is_apart(self, other: Self) -> bool {
        match (self, other) {
            (Self::Cell(a), Self::Cell(b)) => a.is_beside(b),
            _ => !self.is_same(other),
        }
    }
}

/// A target, and what each arm leaves in it.
struct Choice {
    target: Target,
    values: [Option<Value>; 2],
    source: SourceId,
}

pub fn replace_branches(function: &mut Function) {
    let mut edges = Edges::of(function);
    // Inner branches come first, so that what is left of them can be part of an arm.
    for id in function.blocks.keys().rev() {
        let Terminator::Branch(condition, then, otherwise) = function.blocks[id].terminator else {
            continue;
        };
        let Some((arms, join)) = arms(function, &edges, id, [then, otherwise]) else { continue };
        let Some(choices) = choices(function, arms) else { continue };
        for arm in arms.into_iter().flatten() {
            function.blocks[arm]
                .statements
                .retain(|it| matches!(it.instruction, Instruction::Let(..)));
            blocks::absorb(function, id, arm);
        }
        write_choices(function, id, condition, &choices);
        function.blocks[id].terminator = Terminator::Jump(join);
        edges.incoming[join] -= 1;
        if edges.sequel(function, id).is_some()
            && function.blocks[join].statements.len() <= MOST_STATEMENTS
        {
            blocks::absorb(function, id, join);
        }
    }
}

/// The blocks of the two arms, of which one may be empty, and the block where they meet.
fn arms(
    function: &Function,
    edges: &Edges,
    id: BlockId,
    targets: [BlockId; 2],
) -> Option<([Option<BlockId>; 2], BlockId)> {
    let end = |arm: BlockId| match function.blocks[arm].terminator {
        Terminator::Jump(end) if arm > id && edges.incoming[arm] == 1 => Some(end),
        _ => None,
    };
    let [then, otherwise] = targets;
    let (arms, join) = match targets.map(end) {
        [Some(a), Some(b)] if a == b => ([Some(then), Some(otherwise)], a),
        [Some(end), _] if end == otherwise => ([Some(then), None], end),
        [_, Some(end)] if end == then => ([None, Some(otherwise)], end),
        _ => return None,
    };
    let blocks = || arms.iter().flatten().map(|&arm| &function.blocks[arm]);
    let is_short =
        blocks().flat_map(|arm| &arm.statements).map(cost).sum::<usize>() <= MOST_STATEMENTS;
    (is_short && edges.direct.contains(id) && blocks().all(|arm| !arm.is_cold))
        .then_some((arms, join))
}

fn cost(statement: &Statement) -> usize {
    match statement.instruction {
        Instruction::Let(_, Operation::Select(..)) => SELECT_COST,
        _ => 1,
    }
}

/// `None` unless the arms are cheap, and all their writes can wait until both have run.
fn choices(function: &Function, arms: [Option<BlockId>; 2]) -> Option<Vec<Choice>> {
    let mut choices: Vec<Choice> = Vec::new();
    for (side, arm) in arms.into_iter().enumerate() {
        let statements = arm.map_or(&[][..], |arm| &function.blocks[arm].statements);
        for &Statement { ref instruction, source } in statements {
            let (target, written) = match *instruction {
                Instruction::Let(_, Operation::Load(cell, address)) => {
                    (Target::Cell(Access { cell, address }), None)
                }
                Instruction::Let(_, Operation::Get(variable)) => (Target::Variable(variable), None),
                Instruction::Let(value, ref operation)
                    if is_cheap(operation, function.values[value]) =>
                {
                    continue;
                }
                // There is no select of floats without a branch.
                Instruction::Store(cell, address, value) if !cell.ty().is_float() => {
                    (Target::Cell(Access { cell, address }), Some(value))
                }
                Instruction::Set(variable, value) if !function.values[value].is_float() => {
                    (Target::Variable(variable), Some(value))
                }
                _ => return None,
            };
            let mut others = choices.iter_mut().filter(|choice| !choice.target.is_apart(target));
            if written.is_none() {
                others.all(|choice| choice.values[side].is_none()).then_some(())?;
            } else if let Some(choice) = others.next() {
                choice.target.is_same(target).then_some(())?;
                choice.values[side] = written;
            } else {
                let mut values = [None; 2];
                values[side] = written;
                choices.push(Choice { target, values, source });
            }
        }
    }
    (choices.len() <= MOST_TARGETS).then_some(choices)
}

fn is_cheap(operation: &Operation, ty: Type) -> bool {
    let divides = |op| matches!(op, BinaryOp::Divide(_) | BinaryOp::Remainder(_));
    match *operation {
        Operation::Binary(op, ..) if divides(op) => false,
        Operation::Builtin(..) => false,
        _ => !ty.is_float(),
    }
}

fn write_choices(function: &mut Function, id: BlockId, condition: Value, choices: &[Choice]) {
    for &Choice { target, values, source } in choices {
        let (ty, read) = match target {
            Target::Cell(Access { cell, address }) => (cell.ty(), Operation::Load(cell, address)),
            Target::Variable(variable) => (function.variables[variable], Operation::Get(variable)),
        };
        let [old, new] = [(); 2].map(|()| function.values.push(ty));
        let [then, otherwise] = values.map(|value| value.unwrap_or(old));
        let instructions = [
            Instruction::Let(old, read),
            Instruction::Let(new, Operation::Select(condition, then, otherwise)),
            match target {
                Target::Cell(Access { cell, address }) => Instruction::Store(cell, address, new),
                Target::Variable(variable) => Instruction::Set(variable, new),
            },
        ];
        let statements = instructions.map(|instruction| Statement { instruction, source });
        function.blocks[id].statements.extend(statements);
    }
}
