//! Finds places during the scan, checking each subscript, and reads and writes them.

use super::{Emitter, Number};
use crate::ir::{BinaryOp, Cell, Comparison, Fault, Pointer, Sign, Type as IrType, Value};
use crate::lang::logix::checked::{BitChoice, Expr, Indexing, Place, Root};
use crate::tags::{Atomic, Bit, Member, Type};

/// A place whose address has been worked out.
#[derive(Clone)]
pub struct Located {
    pub pointer: Pointer,
    /// For a BOOL within an integer: that integer's cell, and the bit's mask.
    pub bit: Option<(Cell, Value)>,
    pub ty: Type,
}

/// What an InOut parameter stands for.
#[derive(Clone)]
pub struct Reference {
    pub located: Located,
    /// Where the caller's tag ends. Library blocks have no use for it.
    pub end: Option<Value>,
    /// For an array, the length of each dimension.
    pub lengths: Vec<Value>,
}

impl Emitter<'_> {
    pub fn locate(&mut self, place: &Place) -> Located {
        let (pointer, bit) = match place.root {
            Root::Tag(extent) => (Pointer::fixed(0, extent), None),
            Root::Register => (Pointer::register(0), None),
            Root::Instance { .. } => {
                (self.frame.instance.expect("only an Add-On Instruction has an instance"), None)
            }
            Root::Reference(position) => {
                let located = &self.frame.references[position].located;
                (located.pointer, located.bit)
            }
        };
        let mut located =
            Located { pointer: pointer.plus(place.offset), bit, ty: place.ty.clone() };
        for indexing in &place.indexings {
            self.index(place.root, indexing, &mut located);
        }
        match &place.bit {
            None => {}
            Some(BitChoice::Fixed(bit)) => located.bit = Some(self.fixed_bit(*bit)),
            Some(BitChoice::Computed { host, index }) => {
                let width = self.ir.int(host.bits());
                let index = self.subscript(
                    index,
                    width,
                    Fault::major(83, format!("a {host} has no bit {{}}")),
                );
                located.bit = Some(self.computed_bit(Cell::of(*host), index));
            }
        }
        located
    }

    pub fn enter(&mut self, structure: &Located, member: &Member) -> Located {
        let bit = member.bit.map(|bit| self.fixed_bit(bit));
        Located { pointer: structure.pointer.plus(member.offset), bit, ty: member.ty.clone() }
    }

    /// A member that the structure's type is known to have.
    pub fn member(&mut self, structure: &Located, name: &str) -> Located {
        self.enter(structure, structure.ty.member(name).expect("checking has settled the type"))
    }

    /// The length of each dimension of an array.
    pub fn lengths(&mut self, array: &Place) -> Vec<Value> {
        self.lengths_of(array.root, array.is_open, array.ty.dimensions())
    }

    fn lengths_of(&mut self, root: Root, is_open: bool, declared: &[u32]) -> Vec<Value> {
        match root {
            Root::Reference(position) if is_open => self.frame.references[position].lengths.clone(),
            _ => declared.iter().map(|&length| self.ir.int(length)).collect(),
        }
    }

    /// The address at which the base tag of a place ends.
    pub fn end_of(&mut self, place: &Place) -> Value {
        match (place.root, self.frame.instance) {
            (Root::Tag(extent), _) => self.ir.int(extent.end),
            (Root::Instance { end }, Some(instance)) => self.ir.address(instance.plus(end)),
            (Root::Reference(position), _)
                if let Some(end) = self.frame.references[position].end =>
            {
                end
            }
            _ => {
                let located = self.locate(place);
                self.ir.address(located.pointer.plus(place.ty.size()))
            }
        }
    }

    fn index(&mut self, root: Root, indexing: &Indexing, located: &mut Located) {
        let lengths = self.lengths_of(root, indexing.is_open, &indexing.array.dimensions);
        let fault =
            Fault::major(20, format!("the subscript {{}} is outside the array {}", indexing.name));
        let mut position = None;
        for (subscript, length) in indexing.subscripts.iter().zip(lengths) {
            let index = self.subscript(subscript, length, fault.clone());
            let rows =
                position.map(|position| self.ir.binary(BinaryOp::Multiply, position, length));
            position = Some(rows.map_or(index, |rows| self.ir.binary(BinaryOp::Add, rows, index)));
        }
        let Some(mut position) = position else { return };
        let mut size = indexing.array.element.size();
        if indexing.array.element.is_bool() {
            // A shift takes its count modulo 32, which is the bit's place in its word.
            located.bit = Some(self.computed_bit(Cell::I32, position));
            position = self.ir.binary_with(BinaryOp::ShiftRight(Sign::Unsigned), position, 5);
            size = Cell::I32.size();
        }
        let distance = self.ir.binary_with(BinaryOp::Multiply, position, size.into());
        located.pointer = self.ir.advance(located.pointer, distance);
    }

    /// An I32 that is less than `limit`, or else the fault. On a current controller, so is an overflow.
    pub fn subscript(&mut self, subscript: &Expr, limit: Value, fault: Fault) -> Value {
        let (number, overflow) =
            self.watching(self.processor.is_current, |this| this.number(subscript, Atomic::Dint));
        let limit = self.ir.convert(self.ir.type_of(number.value), Sign::Unsigned, limit);
        let outside =
            self.ir.compare(Comparison::GreaterOrEqual, Sign::Unsigned, number.value, limit);
        let is_bad = self.ir.or(outside, overflow.happened);
        let index = self.ir.convert(IrType::I32, Sign::Signed, number.value);
        self.major_fault_if(is_bad, fault, Some(index));
        index
    }

    /// The bit of a DINT at an index, modulo 32.
    pub fn bit_of_word(&mut self, word: &Located, index: Value) -> Located {
        Located {
            pointer: word.pointer,
            bit: Some(self.computed_bit(Cell::I32, index)),
            ty: Type::BOOL,
        }
    }

    fn fixed_bit(&mut self, bit: Bit) -> (Cell, Value) {
        let cell = Cell::of(bit.host);
        (cell, self.ir.constant(cell.ty(), 1 << bit.index))
    }

    fn computed_bit(&mut self, cell: Cell, index: Value) -> (Cell, Value) {
        let one = self.ir.constant(cell.ty(), 1);
        let index = self.ir.convert(cell.ty(), Sign::Unsigned, index);
        (cell, self.ir.binary(BinaryOp::ShiftLeft, one, index))
    }

    pub fn load_bit(&mut self, located: &Located) -> Value {
        let (cell, mask) = located.bit.unwrap_or_else(|| (Cell::U8, self.ir.int(1)));
        self.ir.load_bit(cell, located.pointer, mask)
    }

    pub fn store_bit(&mut self, located: &Located, truth: Value) {
        match located.bit {
            Some((cell, mask)) => self.ir.store_bit(cell, located.pointer, mask, truth),
            None => self.store_flag(located.pointer, truth),
        }
    }

    pub fn put_bit(&mut self, located: &Located, truth: bool) {
        let truth = self.ir.truth(truth);
        self.store_bit(located, truth);
    }

    /// Stores a BOOL that has a byte to itself.
    pub fn store_flag(&mut self, pointer: Pointer, truth: Value) {
        let byte = self.ir.convert(IrType::I32, Sign::Unsigned, truth);
        self.ir.store(Cell::U8, pointer, byte);
    }

    pub fn load_flag(&mut self, register: u32) -> Value {
        self.load_bit(&Located { pointer: Pointer::register(register), bit: None, ty: Type::BOOL })
    }

    /// The number at an atomic place, in its own type.
    pub fn load(&mut self, located: &Located) -> Number {
        let ty = located.number_type();
        Number { value: self.ir.load(Cell::of(ty), located.pointer), ty }
    }

    /// Converts a number to the type of an atomic place and stores it. Gives what was stored.
    pub fn store(&mut self, located: &Located, number: Number) -> Number {
        let stored = self.convert(number, located.number_type());
        self.ir.store(Cell::of(stored.ty), located.pointer, stored.value);
        stored
    }
}

impl Located {
    pub fn number_type(&self) -> Atomic {
        self.ty.as_atomic().expect("checking has settled the type").as_number()
    }
}
