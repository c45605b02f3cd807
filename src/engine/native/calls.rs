//! The ways out of a function that is being translated: calls, requests, builtins and safe points.

use std::collections::HashMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{
    self as clif, AbiParam, ExtFuncData, ExternalName, InstBuilder, Signature, UserExternalName,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilder;

use super::Unit;
use super::context::{ARGUMENTS, BUDGET, CALLBACK, Callback, FLOW};
use super::operations::{self, machine_type};
use super::relay::{self, CONTEXT};
use super::translate::Translator;
use crate::engine::MAX_CALL_DEPTH;
use crate::ir::{
    Builtin, Function, FunctionId, Instruction, Mirror, Operation, Request, RequestId, SourceId,
    Type, Value,
};

/// What a function takes before its own parameters, and what it returns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    /// The context, the memory and the call depth. It returns a flow.
    Full,
    /// Only the memory, and nothing. It calls nothing, so it cannot stop the scan.
    Bare,
}

impl Convention {
    /// A function without parameters may be an entry.
    pub fn of(function: &Function) -> Self {
        let stays_inside = |instruction: &Instruction| match instruction {
            Instruction::Let(_, operation) => !matches!(operation, Operation::Builtin(..)),
            other => matches!(other, Instruction::Set(..) | Instruction::Store(..)),
        };
        let is_bare = !function.parameters.is_empty() && function.instructions().all(stays_inside);
        if is_bare { Self::Bare } else { Self::Full }
    }

    pub fn fixed_parameters(self) -> usize {
        if self == Self::Full { 3 } else { 1 }
    }

    pub fn signature(self, isa: &dyn TargetIsa, parameters: &[Type]) -> Signature {
        let fixed = [isa.pointer_type(), isa.pointer_type(), I32];
        let fixed = fixed.into_iter().take(self.fixed_parameters());
        let own = parameters.iter().copied().map(machine_type);
        let mut signature = Signature::new(isa.default_call_conv());
        signature.params.extend(fixed.chain(own).map(AbiParam::new));
        signature.returns.extend((self == Self::Full).then(|| AbiParam::new(I8).uext()));
        signature
    }
}

pub struct Calls {
    callback: clif::SigRef,
    relay: clif::FuncRef,
    callees: HashMap<FunctionId, clif::FuncRef>,
    can_be_too_deep: bool,
    /// A function with loops keeps the budget here, and in the context only for others to use.
    budget: Option<cranelift_frontend::Variable>,
}

impl Calls {
    pub fn new(
        unit: &Unit<'_>,
        id: FunctionId,
        function: &Function,
        builder: &mut FunctionBuilder<'_>,
    ) -> Self {
        let depth = unit.optimized.greatest_depth(id);
        Self {
            callback: builder.import_signature(relay::callback_signature(unit.isa)),
            relay: import(builder, unit.optimized.functions().len(), relay::signature(unit.isa)),
            callees: HashMap::new(),
            can_be_too_deep: depth.is_none_or(|depth| depth >= MAX_CALL_DEPTH),
            budget: function.has_loops().then(|| builder.declare_var(I64)),
        }
    }
}

fn import(
    builder: &mut FunctionBuilder<'_>,
    position: usize,
    signature: Signature,
) -> clif::FuncRef {
    let name = UserExternalName::new(0, position as u32);
    let name = ExternalName::user(builder.func.declare_imported_user_function(name));
    let signature = builder.import_signature(signature);
    builder.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
}

impl Translator<'_> {
    fn context(&self) -> clif::Value {
        self.parameters[0]
    }

    pub fn memory(&self) -> clif::Value {
        self.parameters[usize::from(self.convention == Convention::Full)]
    }

    fn depth(&self) -> clif::Value {
        self.parameters[2]
    }

    pub fn fetch_budget(&mut self) {
        if let Some(variable) = self.calls.budget {
            let context = self.context();
            let budget = self.builder.ins().load(I64, CONTEXT, context, BUDGET);
            self.builder.def_var(variable, budget);
        }
    }

    pub fn return_budget(&mut self) {
        if let Some(variable) = self.calls.budget {
            let (context, budget) = (self.context(), self.builder.use_var(variable));
            self.builder.ins().store(CONTEXT, budget, context, BUDGET);
        }
    }

    pub fn safe_point(&mut self, work: u32, mirrors: &[Mirror], at: SourceId) {
        let context = self.context();
        let before = match self.calls.budget {
            Some(variable) => self.builder.use_var(variable),
            None => self.builder.ins().load(I64, CONTEXT, context, BUDGET),
        };
        let left = self.builder.ins().iadd_imm_s(before, -i64::from(work));
        match self.calls.budget {
            Some(variable) => self.builder.def_var(variable, left),
            None => _ = self.builder.ins().store(CONTEXT, left, context, BUDGET),
        }
        let is_spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
        let next = self.detour(is_spent);
        self.return_budget();
        let flow = self.relay(Callback::SafePoint, &[], at);
        self.fetch_budget();
        for mirror in mirrors {
            let value = self.load(mirror.cell, mirror.address);
            self.builder.def_var(self.variables[mirror.variable], value);
        }
        self.go_on(flow, next);
    }

    pub fn call(&mut self, callee: FunctionId, arguments: &[Value], at: SourceId) {
        if !self.calls.can_be_too_deep {
            return self.call_unchecked(callee, arguments);
        }
        let (depth, limit) = (self.depth(), i64::from(MAX_CALL_DEPTH));
        let is_too_deep =
            self.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, depth, limit);
        let (call, after) = (self.detour(is_too_deep), self.builder.create_block());
        let flow = self.relay(Callback::TooDeep, &[], at);
        self.branch(flow, self.stop, after);
        self.builder.switch_to_block(call);
        self.call_unchecked(callee, arguments);
        self.builder.ins().jump(after, &[]);
        self.builder.switch_to_block(after);
    }

    fn call_unchecked(&mut self, callee: FunctionId, arguments: &[Value]) {
        let (unit, convention) = (self.unit, self.unit.convention(callee));
        let target = *self.calls.callees.entry(callee).or_insert_with(|| {
            let signature = convention.signature(unit.isa, &unit.code.functions[callee].parameters);
            import(&mut self.builder, unit.position(callee), signature)
        });
        let own: Vec<_> = arguments.iter().map(|&argument| self.values[argument]).collect();
        let (context, memory, depth) = (self.context(), self.memory(), self.depth());
        if convention == Convention::Bare {
            self.builder.ins().call(target, &[&[memory], &own[..]].concat());
            return;
        }
        let deeper = self.builder.ins().iadd_imm_s(depth, 1);
        self.return_budget();
        let call =
            self.builder.ins().call(target, &[&[context, memory, deeper], &own[..]].concat());
        self.fetch_budget();
        let after = self.builder.create_block();
        self.go_on(self.builder.inst_results(call)[0], after);
    }

    pub fn request(&mut self, request: RequestId, arguments: &[Value], at: SourceId) {
        let flow = match self.unit.code.request(request) {
            Request::Fault(_) => self.relay(Callback::Request(request), arguments, at),
            _ => self.call_back(Callback::Request(request), arguments, at),
        };
        let next = self.builder.create_block();
        let current = self.builder.current_block().expect("a block is being filled");
        if self.builder.func.layout.is_cold(current) {
            self.builder.set_cold_block(next);
        }
        self.go_on(flow, next);
    }

    pub fn builtin(&mut self, builtin: Builtin, arguments: &[Value], at: SourceId) -> clif::Value {
        let position = self.unit.builtins.get_index_of(&builtin).expect("every builtin is listed");
        self.return_budget();
        let bits = self.call_back(Callback::Builtin(position), arguments, at);
        self.fetch_budget();
        operations::from_bits(&mut self.builder, builtin.signature().1, bits)
    }

    /// Goes on in a cold block, which runs if the condition holds. Returns the block for when not.
    fn detour(&mut self, condition: clif::Value) -> clif::Block {
        let (detour, next) = (self.builder.create_block(), self.builder.create_block());
        self.builder.set_cold_block(detour);
        self.branch(condition, detour, next);
        self.builder.switch_to_block(detour);
        next
    }

    /// Goes on in `next`, unless the flow is a stop.
    fn go_on(&mut self, flow: clif::Value, next: clif::Block) {
        self.branch(flow, self.stop, next);
        self.builder.switch_to_block(next);
    }

    fn relay(&mut self, callback: Callback, arguments: &[Value], at: SourceId) -> clif::Value {
        let passed = self.prepare(callback, arguments, at);
        self.builder.ins().call(self.calls.relay, &passed);
        self.builder.ins().load(I64, CONTEXT, passed[0], FLOW)
    }

    fn call_back(&mut self, callback: Callback, arguments: &[Value], at: SourceId) -> clif::Value {
        let passed = self.prepare(callback, arguments, at);
        let pointer = self.unit.isa.pointer_type();
        let target = self.builder.ins().load(pointer, CONTEXT, passed[0], CALLBACK);
        let call = self.builder.ins().call_indirect(self.calls.callback, target, &passed);
        self.builder.inst_results(call)[0]
    }

    /// Leaves the arguments in the context, and gives what the callback itself takes.
    fn prepare(
        &mut self,
        callback: Callback,
        arguments: &[Value],
        at: SourceId,
    ) -> [clif::Value; 2] {
        let context = self.context();
        for (offset, &argument) in (ARGUMENTS..).step_by(size_of::<u64>()).zip(arguments) {
            let (ty, value) = (self.function.values[argument], self.values[argument]);
            let bits = operations::to_bits(&mut self.builder, ty, value);
            self.builder.ins().store(CONTEXT, bits, context, offset);
        }
        [context, self.builder.ins().iconst(I64, callback.pack(at) as i64)]
    }
}
