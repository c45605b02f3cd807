//! Puts the bodies of small functions in the place of their calls.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use crate::ir::{
    Block, BlockId, Function, FunctionId, Instruction, Operation, SourceId, Statement, Terminator,
    Value, Variable,
};

/// The most statements in a function that is inlined.
const SMALL: usize = 160;
/// A function of this many statements is no longer than its call.
const TINY: usize = 12;

/// `None` if no call was replaced. `callee` gives those that may be, and `room` is in statements.
pub fn calls<'a>(
    function: &Function,
    callee: impl Fn(FunctionId) -> Option<&'a Function>,
    mut room: usize,
) -> Option<Function> {
    // Only a function without calls: the depth of any that it made would change.
    let small = |id| {
        let is_small = |body: &&Function| body.blocks.len() <= SMALL && body.size() <= SMALL;
        callee(id).filter(is_small).filter(|body| body.callees().next().is_none())
    };
    function.callees().filter_map(small).find(|body| body.size() <= room + TINY)?;

    let mut inliner = Inliner {
        result: Function { blocks: PrimaryMap::new(), ..function.without_body() },
        borrowed: Vec::new(),
    };
    inliner.result.values = function.values.clone();
    let (mut starts, mut ends) = (PrimaryMap::<BlockId, _>::new(), Vec::new());
    for block in function.blocks.values() {
        starts.push(inliner.start_block(block.is_cold));
        for statement in &block.statements {
            if let Instruction::Call(id, arguments) = &statement.instruction
                && let Some(body) = small(*id).filter(|_| !block.is_cold)
                && let Some(rest) = room.checked_sub(body.size().saturating_sub(TINY))
            {
                room = rest;
                inliner.paste(body, arguments, statement.source);
            } else {
                inliner.push(statement.instruction.clone(), statement.source);
            }
        }
        ends.push(inliner.current());
    }
    for (block, end) in function.blocks.values().zip(ends) {
        inliner.result.blocks[end].terminator = block.terminator.retargeted(|old| starts[old]);
    }
    Some(inliner.result)
}

struct Inliner {
    result: Function,
    /// Variables that all inlined bodies share, as compile time grows with variables times blocks.
    borrowed: Vec<Variable>,
}

impl Inliner {
    fn start_block(&mut self, is_cold: bool) -> BlockId {
        let terminator = Terminator::Return;
        self.result.blocks.push(Block { statements: Vec::new(), terminator, is_cold })
    }

    fn current(&self) -> BlockId {
        BlockId::new(self.result.blocks.len() - 1)
    }

    fn push(&mut self, instruction: Instruction, source: SourceId) {
        let current = self.current();
        self.result.blocks[current].statements.push(Statement { instruction, source });
    }

    fn paste(&mut self, body: &Function, arguments: &[Value], call: SourceId) {
        let variables = self.borrow_variables(body, call);
        let (before, first) = (self.current(), self.result.blocks.len());
        let moved = |block: BlockId| BlockId::new(first + block.index());
        self.result.blocks[before].terminator = Terminator::Jump(BlockId::new(first));

        let mut values = SecondaryMap::with_default(Value::new(0));
        for block in body.blocks.values() {
            let id = self.start_block(block.is_cold);
            for Statement { instruction, source } in &block.statements {
                let mut instruction = instruction.clone();
                instruction.change_operands(|operand| *operand = values[*operand]);
                match &mut instruction {
                    Instruction::Let(value, Operation::Parameter(position)) => {
                        values[*value] = arguments[*position];
                        continue;
                    }
                    Instruction::Let(value, operation) => {
                        if let Operation::Get(variable) = operation {
                            *variable = variables[*variable];
                        }
                        values[*value] = self.result.values.push(body.values[*value]);
                        *value = values[*value];
                    }
                    Instruction::Set(variable, _) => *variable = variables[*variable],
                    Instruction::SafePoint(_, mirrors) => mirrors
                        .iter_mut()
                        .for_each(|mirror| mirror.variable = variables[mirror.variable]),
                    _ => {}
                }
                self.push(instruction, *source);
            }
            self.result.blocks[id].terminator = match block.terminator.retargeted(moved) {
                Terminator::Return => Terminator::Jump(BlockId::new(first + body.blocks.len())),
                Terminator::Branch(condition, then, otherwise) => {
                    Terminator::Branch(values[condition], then, otherwise)
                }
                jump => jump,
            };
        }
        self.start_block(false);
    }

    /// A variable for each of the body's, set to the zero that it starts with.
    fn borrow_variables(
        &mut self,
        body: &Function,
        at: SourceId,
    ) -> PrimaryMap<Variable, Variable> {
        let mut spare = self.borrowed.clone();
        let borrow = |&ty| {
            let variable = match spare.iter().position(|&own| self.result.variables[own] == ty) {
                Some(position) => spare.remove(position),
                None => *self.borrowed.push_mut(self.result.variables.push(ty)),
            };
            let zero = self.result.values.push(ty);
            self.push(Instruction::Let(zero, Operation::Constant(0)), at);
            self.push(Instruction::Set(variable, zero), at);
            variable
        };
        body.variables.values().map(borrow).collect()
    }
}
