//! Loads and stores. Whatever the IR computes, none can leave the controller's memory.

use cranelift_codegen::ir::types::{I8, I16, I32};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use cranelift_entity::SecondaryMap;

use super::operations::{self, machine_type};
use super::translate::Translator;
use crate::ir::{Address, Cell, Function, Value};

/// Accesses to the image never trap, and need not be aligned.
const IMAGE: MemFlagsData = MemFlagsData::new().with_notrap();

/// From this many accesses on, the dynamic part of an address is worth a register.
const MANY_ACCESSES: u32 = 6;

/// The addresses of instances. An access is quicker from one register than from the sum of two.
pub struct Bases {
    accesses: SecondaryMap<Value, u32>,
    addresses: SecondaryMap<Value, Option<clif::Value>>,
}

impl Bases {
    pub fn of(function: &Function) -> Self {
        let mut accesses = SecondaryMap::new();
        let dynamics = function.instructions().filter_map(|it| it.accessed()?.dynamic);
        dynamics.for_each(|dynamic| accesses[dynamic] += 1);
        Self { accesses, addresses: SecondaryMap::new() }
    }
}

impl Translator<'_> {
    /// Of a value that has just been defined.
    pub fn offer_as_base(&mut self, value: Value) {
        if self.bases.accesses[value] >= MANY_ACCESSES {
            let (memory, distance) = (self.memory(), self.distance(value));
            // Cranelift would fold a plain sum into each access again.
            let (address, _) = self.builder.ins().uadd_overflow(memory, distance);
            self.bases.addresses[value] = Some(address);
        }
    }

    pub fn load(&mut self, cell: Cell, address: Address) -> clif::Value {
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

    pub fn store(&mut self, cell: Cell, address: Address, value: clif::Value) {
        let (base, offset) = self.locate(address);
        // Cut first, a Bool is stored without having been widened.
        let value = match cell {
            Cell::I8 | Cell::U8 => self.builder.ins().ireduce(I8, value),
            Cell::I16 | Cell::U16 => self.builder.ins().ireduce(I16, value),
            Cell::F32 => operations::constant_as_integer(&mut self.builder, value).unwrap_or(value),
            _ => value,
        };
        self.builder.ins().store(IMAGE, value, base, offset);
    }

    /// A base and a displacement.
    fn locate(&mut self, address: Address) -> (clif::Value, i32) {
        let (memory, offset) = (self.memory(), address.offset as i32);
        let Some(dynamic) = address.dynamic else { return (memory, offset) };
        let base = self.bases.addresses[dynamic].unwrap_or_else(|| {
            let distance = self.distance(dynamic);
            self.builder.ins().iadd(memory, distance)
        });
        (base, offset)
    }

    fn distance(&mut self, dynamic: Value) -> clif::Value {
        self.masked(dynamic).unwrap_or_else(|| self.capped(dynamic))
    }

    fn capped(&mut self, dynamic: Value) -> clif::Value {
        let limit = self.builder.ins().iconst(I32, i64::from(self.unit.code.image_size()));
        let capped = self.builder.ins().umin(self.values[dynamic], limit);
        self.builder.ins().uextend(self.unit.isa.pointer_type(), capped)
    }

    /// A mask is quicker than a cap, and as safe: the optimiser only says which changes nothing.
    fn masked(&mut self, dynamic: Value) -> Option<clif::Value> {
        let greatest = self.unit.optimized.greatest_distance(self.id, dynamic)?;
        let mask = (u64::from(greatest) + 1).next_power_of_two() - 1;
        if mask > self.unit.code.image_size().into() {
            return None;
        }
        // The processor scales a subscript for nothing, if that is the last step.
        let scaled = self.products[dynamic].and_then(|[index, size]| {
            let size = operations::known(&self.builder, size)?;
            matches!(size, 2 | 4 | 8).then(|| (index, size.ilog2()))
        });
        let (index, shift) = scaled.unwrap_or((self.values[dynamic], 0));
        let index = self.builder.ins().band_imm_u(index, (mask >> shift) as i64);
        let index = self.builder.ins().uextend(self.unit.isa.pointer_type(), index);
        Some(self.builder.ins().ishl_imm_u(index, i64::from(shift)))
    }
}
