//! One IR function to one Cranelift function: control flow, memory and calls.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{
    self as clif, AbiParam, ExtFuncData, ExternalName, InstBuilder, MemFlagsData, Signature,
    UserExternalName,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::Unit;
use super::context::{ARGUMENTS, BUDGET, CALLBACK, Callback};
use super::operations::{self, machine_type};
use crate::engine::{Flow, MAX_CALL_DEPTH};
use crate::ir::{
    Address, BlockId, Cell, Conversion, Function, FunctionId, Instruction, Operation, SourceId,
    Statement, Terminator, Type, Value, Variable,
};

/// Accesses to the image never trap, and need not be aligned.
const IMAGE: MemFlagsData = MemFlagsData::new().with_notrap();
const CONTEXT: MemFlagsData = MemFlagsData::trusted();

/// The context, the memory and the call depth come before a function's own parameters.
const FIXED_PARAMETERS: usize = 3;

pub fn signature(isa: &dyn TargetIsa, parameters: &[Type]) -> Signature {
    let fixed = [isa.pointer_type(), isa.pointer_type(), I32];
    let own = parameters.iter().copied().map(machine_type);
    let mut signature = Signature::new(isa.default_call_conv());
    signature.params.extend(fixed.into_iter().chain(own).map(AbiParam::new));
    signature.returns.push(AbiParam::new(I8).uext());
    signature
}

fn callback_signature(isa: &dyn TargetIsa) -> Signature {
    let mut signature = Signature::new(isa.default_call_conv());
    signature.params.extend([isa.pointer_type(), I32, I32, I32].map(AbiParam::new));
    signature.returns.push(AbiParam::new(I64));
    signature
}

pub fn function(unit: &Unit<'_>, function: &Function) -> clif::Function {
    let mut result = clif::Function::new();
    result.signature = signature(unit.isa, &function.parameters);
    let mut builder_context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut result, &mut builder_context);

    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let mut translator = Translator {
        unit,
        function,
        parameters: builder.block_params(entry).to_vec(),
        values: SecondaryMap::with_default(builder.block_params(entry)[0]),
        variables: function
            .variables
            .values()
            .map(|&ty| builder.declare_var(machine_type(ty)))
            .collect(),
        blocks: function.blocks.keys().map(|_| builder.create_block()).collect(),
        stop: builder.create_block(),
        callback: builder.import_signature(callback_signature(unit.isa)),
        builder,
    };
    translator.body();
    translator.builder.seal_all_blocks();
    translator.builder.finalize(unit.isa.frontend_config());
    result
}

struct Translator<'a> {
    unit: &'a Unit<'a>,
    function: &'a Function,
    builder: FunctionBuilder<'a>,
    parameters: Vec<clif::Value>,
    values: SecondaryMap<Value, clif::Value>,
    variables: PrimaryMap<Variable, cranelift_frontend::Variable>,
    blocks: PrimaryMap<BlockId, clif::Block>,
    /// Returns [`Flow::Stop`].
    stop: clif::Block,
    callback: clif::SigRef,
}

impl Translator<'_> {
    fn context(&self) -> clif::Value {
        self.parameters[0]
    }

    fn memory(&self) -> clif::Value {
        self.parameters[1]
    }

    fn depth(&self) -> clif::Value {
        self.parameters[2]
    }

    fn body(&mut self) {
        self.builder.ins().jump(self.blocks[BlockId::new(0)], &[]);
        for (id, block) in &self.function.blocks {
            self.builder.switch_to_block(self.blocks[id]);
            if block.is_cold {
                self.builder.set_cold_block(self.blocks[id]);
            }
            block.statements.iter().for_each(|statement| self.statement(statement));
            match block.terminator {
                Terminator::Jump(target) => _ = self.builder.ins().jump(self.blocks[target], &[]),
                Terminator::Branch(condition, then, otherwise) => {
                    self.branch(self.values[condition], self.blocks[then], self.blocks[otherwise]);
                }
                Terminator::Return => self.leave(Flow::Continue),
            }
        }
        self.builder.switch_to_block(self.stop);
        self.builder.set_cold_block(self.stop);
        self.leave(Flow::Stop);
    }

    fn branch(&mut self, condition: clif::Value, then: clif::Block, otherwise: clif::Block) {
        self.builder.ins().brif(condition, then, &[], otherwise, &[]);
    }

    fn leave(&mut self, flow: Flow) {
        let flow = self.builder.ins().iconst(I8, flow as i64);
        self.builder.ins().return_(&[flow]);
    }

    fn statement(&mut self, statement: &Statement) {
        let at = statement.source;
        match &statement.instruction {
            Instruction::Let(value, operation) => {
                self.values[*value] = self.operation(operation, self.function.values[*value], at);
            }
            Instruction::Set(variable, value) => {
                self.builder.def_var(self.variables[*variable], self.values[*value])
            }
            Instruction::Store(cell, address, value) => {
                self.store(*cell, *address, self.values[*value])
            }
            Instruction::Call(callee, arguments) => self.call(*callee, arguments, at),
            Instruction::Request(request, arguments) => {
                let flow = self.call_back(Callback::Request, request.index(), arguments, at);
                let next = self.builder.create_block();
                self.branch(flow, self.stop, next);
                self.builder.switch_to_block(next);
            }
            Instruction::SafePoint(work) => {
                let context = self.context();
                let budget = self.builder.ins().load(I64, CONTEXT, context, BUDGET);
                let budget = self.builder.ins().iadd_imm_s(budget, -i64::from(*work));
                self.builder.ins().store(CONTEXT, budget, context, BUDGET);
                let spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, budget, 0);
                let next = self.builder.create_block();
                self.detour(spent, Callback::SafePoint, at, next, next);
            }
        }
    }

    /// Goes on in `next`. If the condition holds, it calls back and goes to `resume` instead.
    fn detour(
        &mut self,
        condition: clif::Value,
        callback: Callback,
        at: SourceId,
        resume: clif::Block,
        next: clif::Block,
    ) {
        let detour = self.builder.create_block();
        self.builder.set_cold_block(detour);
        self.branch(condition, detour, next);
        self.builder.switch_to_block(detour);
        let flow = self.call_back(callback, 0, &[], at);
        self.branch(flow, self.stop, resume);
        self.builder.switch_to_block(next);
    }

    fn call(&mut self, callee: FunctionId, arguments: &[Value], at: SourceId) {
        let (call, after) = (self.builder.create_block(), self.builder.create_block());
        let depth = self.depth();
        let too_deep = self.builder.ins().icmp_imm_u(
            IntCC::UnsignedGreaterThanOrEqual,
            depth,
            i64::from(MAX_CALL_DEPTH),
        );
        self.detour(too_deep, Callback::TooDeep, at, after, call);

        let deeper = self.builder.ins().iadd_imm_s(depth, 1);
        let mut passed = vec![self.context(), self.memory(), deeper];
        passed.extend(arguments.iter().map(|&argument| self.values[argument]));
        let target = self.import(callee);
        let call = self.builder.ins().call(target, &passed);
        self.branch(self.builder.inst_results(call)[0], self.stop, after);
        self.builder.switch_to_block(after);
    }

    fn import(&mut self, callee: FunctionId) -> clif::FuncRef {
        let position = self.unit.functions.get_index_of(&callee).expect("every callee is compiled");
        let name = self
            .builder
            .func
            .declare_imported_user_function(UserExternalName::new(0, position as u32));
        let signature = signature(self.unit.isa, &self.unit.code.functions[callee].parameters);
        let signature = self.builder.import_signature(signature);
        let name = ExternalName::user(name);
        self.builder.import_function(ExtFuncData {
            name,
            signature,
            colocated: true,
            patchable: false,
        })
    }

    fn call_back(
        &mut self,
        callback: Callback,
        operand: usize,
        arguments: &[Value],
        at: SourceId,
    ) -> clif::Value {
        let context = self.context();
        for (offset, &argument) in (ARGUMENTS..).step_by(size_of::<u64>()).zip(arguments) {
            let bits = operations::to_bits(
                &mut self.builder,
                self.function.values[argument],
                self.values[argument],
            );
            self.builder.ins().store(CONTEXT, bits, context, offset);
        }
        let target =
            self.builder.ins().load(self.unit.isa.pointer_type(), CONTEXT, context, CALLBACK);
        let [kind, operand, source] = [callback as usize, operand, at.index()]
            .map(|number| self.builder.ins().iconst(I32, number as i64));
        let call = self.builder.ins().call_indirect(
            self.callback,
            target,
            &[context, kind, operand, source],
        );
        self.builder.inst_results(call)[0]
    }

    fn operation(&mut self, operation: &Operation, ty: Type, at: SourceId) -> clif::Value {
        let (builder, values, types) = (&mut self.builder, &self.values, &self.function.values);
        match *operation {
            Operation::Constant(bits) => operations::constant(builder, ty, bits),
            Operation::Parameter(position) => self.parameters[FIXED_PARAMETERS + position],
            Operation::Get(variable) => builder.use_var(self.variables[variable]),
            Operation::Load(cell, address) => self.load(cell, address),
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
            Operation::Builtin(builtin, ref arguments) => {
                let position =
                    self.unit.builtins.get_index_of(&builtin).expect("every builtin is listed");
                let bits = self.call_back(Callback::Builtin, position, arguments, at);
                operations::from_bits(&mut self.builder, ty, bits)
            }
        }
    }

    /// A base and a displacement. The dynamic part is capped at the size of the image.
    fn locate(&mut self, address: Address) -> (clif::Value, i32) {
        let (memory, offset) = (self.memory(), address.offset as i32);
        let Some(dynamic) = address.dynamic else { return (memory, offset) };
        let limit = self.builder.ins().iconst(I32, i64::from(self.unit.code.image_size()));
        let capped = self.builder.ins().umin(self.values[dynamic], limit);
        let distance = self.builder.ins().uextend(self.unit.isa.pointer_type(), capped);
        (self.builder.ins().iadd(memory, distance), offset)
    }

    fn load(&mut self, cell: Cell, address: Address) -> clif::Value {
        let (base, offset) = self.locate(address);
        let ins = self.builder.ins();
        match cell {
            Cell::I8 => ins.sload8(I32, IMAGE, base, offset),
            Cell::U8 => ins.uload8(I32, IMAGE, base, offset),
            Cell::I16 => ins.sload16(I32, IMAGE, base, offset),
            Cell::U16 => ins.uload16(I32, IMAGE, base, offset),
            _ => ins.load(machine_type(cell.ty()), IMAGE, base, offset),
        }
    }

    fn store(&mut self, cell: Cell, address: Address, value: clif::Value) {
        let (base, offset) = self.locate(address);
        let ins = self.builder.ins();
        match cell {
            Cell::I8 | Cell::U8 => ins.istore8(IMAGE, value, base, offset),
            Cell::I16 | Cell::U16 => ins.istore16(IMAGE, value, base, offset),
            _ => ins.store(IMAGE, value, base, offset),
        };
    }
}
