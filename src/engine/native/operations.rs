//! The IR's arithmetic in Cranelift's instructions, with the cases on which those would trap.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::types::{F32, F64, I8, I16, I32, I64};
use cranelift_codegen::ir::{
    self as clif, InstBuilder, InstructionData, MemFlagsData, Opcode, Value,
};
use cranelift_frontend::FunctionBuilder;

use crate::ir::evaluate::{least_normal, quiet_nan};
use crate::ir::{BinaryOp, Comparison, Sign, Type, UnaryOp};

type Builder<'a> = FunctionBuilder<'a>;

/// A Bool is a byte that holds 0 or 1.
pub fn machine_type(ty: Type) -> clif::Type {
    match ty {
        Type::Bool => I8,
        Type::I32 => I32,
        Type::I64 => I64,
        Type::F32 => F32,
        Type::F64 => F64,
    }
}

pub fn constant(builder: &mut Builder<'_>, ty: Type, bits: u64) -> Value {
    match ty {
        Type::F32 => builder.ins().f32const(Ieee32::with_bits(bits as u32)),
        Type::F64 => builder.ins().f64const(Ieee64::with_bits(bits)),
        _ => builder.ins().iconst(machine_type(ty), (bits & ty.mask()) as i64),
    }
}

pub fn reinterpret(builder: &mut Builder<'_>, ty: clif::Type, value: Value) -> Value {
    builder.ins().bitcast(ty, MemFlagsData::new(), value)
}

/// A value as the 64 bits in which callbacks take it.
pub fn to_bits(builder: &mut Builder<'_>, ty: Type, value: Value) -> Value {
    let bits =
        if ty.is_float() { reinterpret(builder, machine_type(ty).as_int(), value) } else { value };
    if machine_type(ty).bits() < 64 { builder.ins().uextend(I64, bits) } else { bits }
}

pub fn from_bits(builder: &mut Builder<'_>, ty: Type, bits: Value) -> Value {
    let target = machine_type(ty);
    let bits = if target.bits() < 64 { builder.ins().ireduce(target.as_int(), bits) } else { bits };
    if ty.is_float() { reinterpret(builder, target, bits) } else { bits }
}

pub fn unary(builder: &mut Builder<'_>, op: UnaryOp, ty: Type, operand: Value) -> Value {
    match op {
        UnaryOp::Not if ty == Type::Bool => builder.ins().bxor_imm_u(operand, 1),
        UnaryOp::Not => builder.ins().bnot(operand),
        UnaryOp::Negate if ty.is_float() => builder.ins().fneg(operand),
        UnaryOp::Negate => builder.ins().ineg(operand),
        UnaryOp::Absolute if ty.is_float() => builder.ins().fabs(operand),
        UnaryOp::Absolute => builder.ins().iabs(operand),
        UnaryOp::SwapBytes => builder.ins().bswap(operand),
        UnaryOp::Extend8 | UnaryOp::Extend16 => {
            let narrow =
                builder.ins().ireduce(if op == UnaryOp::Extend8 { I8 } else { I16 }, operand);
            builder.ins().sextend(I32, narrow)
        }
        UnaryOp::SquareRoot => builder.ins().sqrt(operand),
        UnaryOp::Round => builder.ins().nearest(operand),
        UnaryOp::Truncate => builder.ins().trunc(operand),
        UnaryOp::Normalize => normalize(builder, ty, operand),
    }
}

fn normalize(builder: &mut Builder<'_>, ty: Type, operand: Value) -> Value {
    let [zero, least, nan] =
        [0, least_normal(ty), quiet_nan(ty)].map(|bits| constant(builder, ty, bits));
    let is_nan = builder.ins().fcmp(FloatCC::Unordered, operand, operand);
    let replacement = builder.ins().select(is_nan, nan, zero);
    let magnitude = builder.ins().fabs(operand);
    let is_normal = builder.ins().fcmp(FloatCC::GreaterThanOrEqual, magnitude, least);
    builder.ins().select(is_normal, operand, replacement)
}

pub fn binary(
    builder: &mut Builder<'_>,
    op: BinaryOp,
    ty: Type,
    left: Value,
    right: Value,
) -> Value {
    match (op, ty.is_float()) {
        (BinaryOp::Add, true) => builder.ins().fadd(left, right),
        (BinaryOp::Subtract, true) => builder.ins().fsub(left, right),
        (BinaryOp::Multiply, true) => builder.ins().fmul(left, right),
        (_, true) => builder.ins().fdiv(left, right),
        (BinaryOp::Add, _) => builder.ins().iadd(left, right),
        (BinaryOp::Subtract, _) => builder.ins().isub(left, right),
        (BinaryOp::Multiply, _) => builder.ins().imul(left, right),
        (BinaryOp::Divide(sign) | BinaryOp::Remainder(sign), _) => {
            divide(builder, op, sign, ty, left, right)
        }
        (BinaryOp::And, _) => builder.ins().band(left, right),
        (BinaryOp::Or, _) => builder.ins().bor(left, right),
        (BinaryOp::Xor, _) => builder.ins().bxor(left, right),
        (BinaryOp::ShiftLeft, _) => builder.ins().ishl(left, right),
        (BinaryOp::ShiftRight(Sign::Signed), _) => builder.ins().sshr(left, right),
        (BinaryOp::ShiftRight(Sign::Unsigned), _) => builder.ins().ushr(left, right),
    }
}

/// The processor traps on a divisor of 0, and on the least integer divided by -1.
fn divide(
    builder: &mut Builder<'_>,
    op: BinaryOp,
    sign: Sign,
    ty: Type,
    dividend: Value,
    divisor: Value,
) -> Value {
    let unguarded = |builder: &mut Builder<'_>, divisor| match op {
        BinaryOp::Divide(Sign::Signed) => builder.ins().sdiv(dividend, divisor),
        BinaryOp::Divide(Sign::Unsigned) => builder.ins().udiv(dividend, divisor),
        BinaryOp::Remainder(Sign::Signed) => builder.ins().srem(dividend, divisor),
        _ => builder.ins().urem(dividend, divisor),
    };
    if known(builder, divisor).is_some_and(|bits| ![0, ty.mask()].contains(&(bits & ty.mask()))) {
        return unguarded(builder, divisor);
    }
    let [zero, one, minus_one] = [0, 1, u64::MAX].map(|bits| constant(builder, ty, bits));
    let mut is_special = builder.ins().icmp(IntCC::Equal, divisor, zero);
    if sign == Sign::Signed {
        let is_minus_one = builder.ins().icmp(IntCC::Equal, divisor, minus_one);
        is_special = builder.ins().bor(is_special, is_minus_one);
    }
    let safe_divisor = builder.ins().select(is_special, one, divisor);
    let result = unguarded(builder, safe_divisor);
    // For both special divisors, multiplying gives the result that the IR defines.
    let factor = builder.ins().select(is_special, divisor, one);
    builder.ins().imul(result, factor)
}

pub fn known(builder: &Builder<'_>, value: Value) -> Option<u64> {
    let graph = &builder.func.dfg;
    match graph.insts[graph.value_def(value).inst()?] {
        InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => Some(imm.bits() as u64),
        _ => None,
    }
}

/// The bits of an F32 that is a constant. Those can be stored with no register.
pub fn constant_as_integer(builder: &mut Builder<'_>, value: Value) -> Option<Value> {
    let graph = &builder.func.dfg;
    let InstructionData::UnaryIeee32 { imm, .. } = graph.insts[graph.value_def(value).inst()?]
    else {
        return None;
    };
    Some(constant(builder, Type::I32, imm.bits().into()))
}

pub fn overflows(
    builder: &mut Builder<'_>,
    op: BinaryOp,
    sign: Sign,
    left: Value,
    right: Value,
) -> Value {
    let ins = builder.ins();
    let (_, overflow) = match (op, sign) {
        (BinaryOp::Add, Sign::Signed) => ins.sadd_overflow(left, right),
        (BinaryOp::Add, Sign::Unsigned) => ins.uadd_overflow(left, right),
        (BinaryOp::Subtract, Sign::Signed) => ins.ssub_overflow(left, right),
        (BinaryOp::Subtract, Sign::Unsigned) => ins.usub_overflow(left, right),
        (_, Sign::Signed) => ins.smul_overflow(left, right),
        (_, Sign::Unsigned) => ins.umul_overflow(left, right),
    };
    overflow
}

pub fn compare(
    builder: &mut Builder<'_>,
    comparison: Comparison,
    sign: Sign,
    ty: Type,
    left: Value,
    right: Value,
) -> Value {
    let (float, signed) = match comparison {
        Comparison::Equal => (FloatCC::Equal, IntCC::Equal),
        Comparison::NotEqual => (FloatCC::NotEqual, IntCC::NotEqual),
        Comparison::Less => (FloatCC::LessThan, IntCC::SignedLessThan),
        Comparison::LessOrEqual => (FloatCC::LessThanOrEqual, IntCC::SignedLessThanOrEqual),
        Comparison::Greater => (FloatCC::GreaterThan, IntCC::SignedGreaterThan),
        Comparison::GreaterOrEqual => {
            (FloatCC::GreaterThanOrEqual, IntCC::SignedGreaterThanOrEqual)
        }
    };
    match sign {
        // In this form, a select of the lesser or the greater float needs no branch.
        _ if ty.is_float() && comparison == Comparison::Greater => {
            builder.ins().fcmp(FloatCC::LessThan, right, left)
        }
        _ if ty.is_float() => builder.ins().fcmp(float, left, right),
        Sign::Signed => builder.ins().icmp(signed, left, right),
        Sign::Unsigned => builder.ins().icmp(signed.unsigned(), left, right),
    }
}

pub fn convert(
    builder: &mut Builder<'_>,
    sign: Sign,
    from: Type,
    to: Type,
    operand: Value,
) -> Value {
    let (ins, target) = (builder.ins(), machine_type(to));
    let signed = sign == Sign::Signed && from != Type::Bool;
    match (from.is_float(), to.is_float()) {
        (true, true) if to == Type::F64 => ins.fpromote(target, operand),
        (true, true) => ins.fdemote(target, operand),
        (true, false) if signed => ins.fcvt_to_sint_sat(target, operand),
        (true, false) => ins.fcvt_to_uint_sat(target, operand),
        (false, true) if signed => ins.fcvt_from_sint(target, operand),
        (false, true) => ins.fcvt_from_uint(target, operand),
        (false, false) if from == Type::I64 => ins.ireduce(target, operand),
        (false, false) if signed => ins.sextend(target, operand),
        (false, false) => ins.uextend(target, operand),
    }
}
