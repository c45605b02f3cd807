//! Builds a function, one instruction after another.

mod memory;
mod probes;
mod values;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use indexmap::IndexMap;

pub use self::memory::Pointer;
use super::{
    Block, BlockId, Function, FunctionId, Instruction, Operation, RequestId, SourceId, Statement,
    Terminator, Type, Value, Variable, finish,
};
use crate::tags::{Span, SpanSet};

/// Code may follow a jump or a return: it is dropped, like all that cannot be reached.
pub struct Builder {
    function: Function,
    /// The blocks in the order that they were entered.
    layout: Vec<BlockId>,
    current: BlockId,
    constants: SecondaryMap<Value, Option<u64>>,
    /// Each constant is defined once, at the start of the function.
    by_bits: IndexMap<(Type, u64), Value>,
    spare_variables: Vec<Variable>,
    writes: Vec<Span>,
    /// What the next statements are marked with.
    pub source: SourceId,
    /// Whether probes are kept. Not for code that only prepares a run, as prescan does.
    pub keeps_probes: bool,
}

const EMPTY_BLOCK: Block =
    Block { statements: Vec::new(), terminator: Terminator::Return, is_cold: false };

impl Builder {
    pub fn new(source: SourceId) -> Self {
        let mut blocks = PrimaryMap::new();
        let current = blocks.push(EMPTY_BLOCK);
        let function = Function {
            source,
            parameters: Vec::new(),
            values: PrimaryMap::new(),
            variables: PrimaryMap::new(),
            blocks,
            writes: SpanSet::default(),
            probes: Vec::new(),
        };
        Self {
            function,
            layout: vec![current],
            current,
            constants: SecondaryMap::new(),
            by_bits: IndexMap::default(),
            spare_variables: Vec::new(),
            writes: Vec::new(),
            source,
            keeps_probes: true,
        }
    }

    /// Ends the function with a return.
    pub fn finish(mut self) -> Function {
        self.function.writes = self.writes.into_iter().collect();
        finish::keep_reachable_blocks(&mut self.function, &self.layout);
        let define = |((_, bits), value)| Instruction::Let(value, Operation::Constant(bits));
        finish::prepend(&mut self.function, self.by_bits.into_iter().map(define));
        finish::insert_safe_points(&mut self.function);
        self.function
    }

    // Blocks

    pub fn block(&mut self) -> BlockId {
        self.function.blocks.push(EMPTY_BLOCK)
    }

    pub fn cold_block(&mut self) -> BlockId {
        self.function.blocks.push(Block { is_cold: true, ..EMPTY_BLOCK })
    }

    /// Goes on in `block`, into which the current one falls.
    pub fn enter(&mut self, block: BlockId) {
        self.terminate(Terminator::Jump(block), block);
    }

    pub fn jump(&mut self, target: BlockId) {
        let unreachable = self.block();
        self.terminate(Terminator::Jump(target), unreachable);
    }

    pub fn leave(&mut self) {
        let unreachable = self.block();
        self.terminate(Terminator::Return, unreachable);
    }

    /// Goes on in `then` when the condition holds, and jumps to `otherwise` when not.
    pub fn branch(&mut self, condition: Value, then: BlockId, otherwise: BlockId) {
        let terminator = match self.known(condition) {
            Some(0) => Terminator::Jump(otherwise),
            Some(_) => Terminator::Jump(then),
            None => Terminator::Branch(condition, then, otherwise),
        };
        self.terminate(terminator, then);
    }

    pub fn jump_if(&mut self, condition: Value, target: BlockId) {
        let next = self.block();
        self.terminate(Terminator::Branch(condition, target, next), next);
    }

    fn terminate(&mut self, terminator: Terminator, next: BlockId) {
        self.function.blocks[self.current].terminator = terminator;
        self.layout.push(next);
        self.current = next;
    }

    // Parameters and variables

    /// Adds a parameter to the function.
    pub fn parameter(&mut self, ty: Type) -> Value {
        self.function.parameters.push(ty);
        self.define(ty, Operation::Parameter(self.function.parameters.len() - 1))
    }

    /// A variable that starts with the given value.
    pub fn variable(&mut self, initial: Value) -> Variable {
        let ty = self.type_of(initial);
        let spare =
            self.spare_variables.iter().position(|&spare| self.function.variables[spare] == ty);
        let variable = match spare {
            Some(position) => self.spare_variables.swap_remove(position),
            None => self.function.variables.push(ty),
        };
        self.set(variable, initial);
        variable
    }

    /// Allows a variable to be used again. Compile time grows with variables times blocks.
    pub fn release(&mut self, variable: Variable) {
        self.spare_variables.push(variable);
    }

    /// The last value of a variable, which is then released.
    pub fn take(&mut self, variable: Variable) -> Value {
        self.release(variable);
        self.get(variable)
    }

    pub fn variable_type(&self, variable: Variable) -> Type {
        self.function.variables[variable]
    }

    pub fn get(&mut self, variable: Variable) -> Value {
        self.define(self.function.variables[variable], Operation::Get(variable))
    }

    pub fn set(&mut self, variable: Variable, value: Value) {
        self.push(Instruction::Set(variable, value));
    }

    // Statements

    pub fn call(&mut self, callee: FunctionId, arguments: &[Value]) {
        self.push(Instruction::Call(callee, arguments.into()));
    }

    pub fn request(&mut self, request: RequestId, arguments: &[Value]) {
        self.push(Instruction::Request(request, arguments.into()));
    }

    fn define(&mut self, ty: Type, operation: Operation) -> Value {
        let value = self.function.values.push(ty);
        self.push(Instruction::Let(value, operation));
        value
    }

    fn push(&mut self, instruction: Instruction) {
        let statement = Statement { instruction, source: self.source };
        self.function.blocks[self.current].statements.push(statement);
    }
}
