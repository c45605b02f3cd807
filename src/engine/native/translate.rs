//! One IR function to one Cranelift function: control flow and values.

use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::Unit;
use super::calls::{Calls, Convention};
use super::memory::Bases;
use super::operations::{self, machine_type};
use crate::engine::Flow;
use crate::ir::{
    Address, BinaryOp, Block, BlockId, Conversion, Function, FunctionId, Instruction, Operation,
    SourceId, Statement, Terminator, Type, Value, Variable,
};

pub fn function(unit: &Unit<'_>, id: FunctionId, function: &Function) -> clif::Function {
    let mut result = clif::Function::new();
    let convention = unit.convention(id);
    result.signature = convention.signature(unit.isa, &function.parameters);
    let mut builder_context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut result, &mut builder_context);

    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let mut translator = Translator {
        unit,
        function,
        id,
        products: SecondaryMap::new(),
        convention,
        parameters: builder.block_params(entry).to_vec(),
        bases: Bases::of(function),
        values: SecondaryMap::with_default(builder.block_params(entry)[0]),
        variables: function
            .variables
            .values()
            .map(|&ty| builder.declare_var(machine_type(ty)))
            .collect(),
        blocks: function.blocks.keys().map(|_| builder.create_block()).collect(),
        stop: builder.create_block(),
        calls: Calls::new(unit, id, function, &mut builder),
        builder,
    };
    translator.body();
    translator.builder.seal_all_blocks();
    translator.builder.finalize(unit.isa.frontend_config());
    result
}

pub struct Translator<'a> {
    pub unit: &'a Unit<'a>,
    pub function: &'a Function,
    pub id: FunctionId,
    pub builder: FunctionBuilder<'a>,
    pub convention: Convention,
    pub parameters: Vec<clif::Value>,
    pub bases: Bases,
    pub values: SecondaryMap<Value, clif::Value>,
    /// The factors of each value that is a product.
    pub products: SecondaryMap<Value, Option<[clif::Value; 2]>>,
    pub variables: PrimaryMap<Variable, cranelift_frontend::Variable>,
    blocks: PrimaryMap<BlockId, clif::Block>,
    /// Returns [`Flow::Stop`].
    pub stop: clif::Block,
    pub calls: Calls,
}

impl Translator<'_> {
    fn body(&mut self) {
        self.fetch_budget();
        self.builder.ins().jump(self.blocks[BlockId::new(0)], &[]);
        for (id, block) in &self.function.blocks {
            self.builder.switch_to_block(self.blocks[id]);
            if block.is_cold {
                self.builder.set_cold_block(self.blocks[id]);
            }
            self.fill(block);
        }
        if self.convention == Convention::Full {
            self.builder.switch_to_block(self.stop);
            self.builder.set_cold_block(self.stop);
            self.leave(Flow::Stop);
        }
    }

    fn fill(&mut self, block: &Block) {
        block.statements.iter().for_each(|statement| self.statement(statement));
        match block.terminator {
            Terminator::Jump(target) => _ = self.builder.ins().jump(self.blocks[target], &[]),
            Terminator::Branch(condition, then, otherwise) => {
                self.branch(self.values[condition], self.blocks[then], self.blocks[otherwise]);
            }
            Terminator::Return if self.convention == Convention::Bare => {
                self.builder.ins().return_(&[]);
            }
            Terminator::Return => {
                self.return_budget();
                self.leave(Flow::Continue);
            }
        }
    }

    pub fn branch(&mut self, condition: clif::Value, then: clif::Block, otherwise: clif::Block) {
        self.builder.ins().brif(condition, then, &[], otherwise, &[]);
    }

    fn leave(&mut self, flow: Flow) {
        let flow = self.builder.ins().iconst(I8, flow as i64);
        self.builder.ins().return_(&[flow]);
    }

    fn statement(&mut self, statement: &Statement) {
        let at = statement.source;
        match &statement.instruction {
            Instruction::Let(value, operation) => self.define(*value, operation, at),
            Instruction::Set(variable, value) => {
                self.builder.def_var(self.variables[*variable], self.values[*value])
            }
            Instruction::Store(cell, address, value) => {
                self.store(*cell, *address, self.values[*value])
            }
            Instruction::Call(callee, arguments) => self.call(*callee, arguments, at),
            Instruction::Request(request, arguments) => self.request(*request, arguments, at),
            Instruction::SafePoint(work, mirrors) => self.safe_point(*work, mirrors, at),
        }
    }

    fn define(&mut self, value: Value, operation: &Operation, at: SourceId) {
        self.values[value] = self.operation(operation, self.function.values[value], at);
        if let Operation::Binary(BinaryOp::Multiply, left, right) = *operation {
            self.products[value] = Some([self.values[left], self.values[right]]);
        }
        self.offer_as_base(value);
    }

    fn operation(&mut self, operation: &Operation, ty: Type, at: SourceId) -> clif::Value {
        let (builder, values, types) = (&mut self.builder, &self.values, &self.function.values);
        match *operation {
            Operation::Constant(bits) => operations::constant(builder, ty, bits),
            Operation::Parameter(position) => {
                self.parameters[self.convention.fixed_parameters() + position]
            }
            Operation::Get(variable) => builder.use_var(self.variables[variable]),
            Operation::Load(cell, address) => self.load(cell, address),
            Operation::Address(Address { offset, dynamic }) => {
                let offset = operations::constant(builder, ty, offset.into());
                dynamic.map_or(offset, |dynamic| builder.ins().iadd(values[dynamic], offset))
            }
            Operation::Unary(op, operand) => operations::unary(builder, op, ty, values[operand]),
            Operation::Binary(op, left, right) => {
                operations::binary(builder, op, ty, values[left], values[right])
            }
            Operation::Compare(comparison, sign, left, right) => operations::compare(
                builder,
                comparison,
                sign,
                types[left],
                values[left],
                values[right],
            ),
            Operation::Overflows(op, sign, left, right) => {
                operations::overflows(builder, op, sign, values[left], values[right])
            }
            Operation::Convert(Conversion::Bits, operand) => {
                operations::reinterpret(builder, machine_type(ty), values[operand])
            }
            Operation::Convert(Conversion::Numeric(sign), operand) => {
                operations::convert(builder, sign, types[operand], ty, values[operand])
            }
            Operation::Select(condition, then, otherwise) => {
                builder.ins().select(values[condition], values[then], values[otherwise])
            }
            Operation::Builtin(builtin, ref arguments) => self.builtin(builtin, arguments, at),
        }
    }
}
