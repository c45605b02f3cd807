//! A run of addresses, and the values behind them.

use std::ops::Range;

use super::registers::{Register, WordOrder};
use crate::store::View;
use crate::tags::{Access, Area, Location, Size, Type};

pub struct Block {
    pub addresses: Range<u32>,
    pub values: Values,
    /// How many addresses each value takes.
    pub width: u32,
    pub order: WordOrder,
    numbers: Option<Numbers>,
}

/// Values that are plain numbers of whole words, evenly spaced. Those are most of what is polled.
#[derive(Clone, Copy)]
struct Numbers {
    start: u32,
    stride: u32,
}

pub enum Values {
    /// One value, or the innermost elements of an array, after its path.
    Tag(String, Location),
    /// From number 0 on.
    Numbered(Area, Size),
}

impl Block {
    pub fn of(addresses: Range<u32>, values: Values, width: u32, order: WordOrder) -> Self {
        let block = Self { addresses, values, width, order, numbers: None };
        Self { numbers: block.find_numbers(), ..block }
    }

    fn find_numbers(&self) -> Option<Numbers> {
        let is_plain = |Location { ty, .. }: &Location| {
            ty.as_atomic().is_some() && ty.as_coded().is_none() && ty.size() == 2 * self.width
        };
        let start = self.value(0).filter(is_plain)?.offset;
        let last = (self.addresses.len() as u32 / self.width).checked_sub(1)?;
        let stride = self.value(last.min(1))?.offset - start;
        (self.value(last)?.offset == start + last * stride).then_some(Numbers { start, stride })
    }

    pub fn read_register(&self, position: u32, view: &dyn View) -> u16 {
        let Some(Numbers { start, stride }) = self.numbers else {
            return self.register(position).map_or(0, |register| register.read(view));
        };
        let (number, mut bytes) = (start + position / self.width * stride, [0; 2]);
        view.read(number + self.order.distance(position % self.width, self.width), &mut bytes);
        self.order.arrange(u16::from_le_bytes(bytes))
    }

    pub fn is_writable(&self) -> bool {
        match &self.values {
            Values::Tag(_, location) => location.whole_access() == Access::ReadWrite,
            Values::Numbered(..) => true,
        }
    }

    pub fn bit(&self, position: u32) -> Option<Location> {
        let value = self.value(position / self.width)?;
        Some(value.bit(position % self.width).unwrap_or(value))
    }

    pub fn register(&self, position: u32) -> Option<Register> {
        let element = self.value(position / self.width)?;
        Some(Register { element, position: position % self.width, order: self.order })
    }

    fn value(&self, mut position: u32) -> Option<Location> {
        let mut location = match &self.values {
            Values::Numbered(area, size) => return area.number(*size, position),
            Values::Tag(_, location) => location.clone(),
        };
        while let Some(each) = location.ty.as_array().map(|array| values_in(&array.element)) {
            location = location.element(position / each)?;
            position %= each;
        }
        Some(location)
    }
}

/// How many innermost elements a type has.
pub fn values_in(ty: &Type) -> u32 {
    ty.as_array().map_or(1, |array| array.length().saturating_mul(values_in(&array.element)))
}
