//! Ties Modbus addresses to tags.

use std::fmt;
use std::ops::Range;

use dinrail_protocol::modbus::Exception;
use serde::Deserialize;

use super::registers::{Register, WordOrder};
use crate::store::{Editor, View};
use crate::tags::{Access, Directory, Location, Type};

const ADDRESSES: u32 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    Coil,
    Discrete,
    Input,
    Holding,
}

/// One line of the configuration's map.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MapEntry {
    tag: String,
    coil: Option<u32>,
    discrete: Option<u32>,
    input: Option<u32>,
    holding: Option<u32>,
    word_order: Option<WordOrder>,
}

/// For each table, its blocks in rising order.
pub struct Map([Vec<Block>; 4]);

/// A tag, and the addresses that it takes.
struct Block {
    tag: String,
    addresses: Range<u32>,
    location: Location,
    order: WordOrder,
}

impl Map {
    /// The error has one line for each problem.
    pub fn new(
        entries: &[MapEntry],
        order: WordOrder,
        tags: &Directory,
    ) -> Result<Self, Vec<String>> {
        let (mut map, mut problems) = (Self(Default::default()), Vec::new());
        for entry in entries {
            match Block::new(entry, order, tags) {
                Ok((table, block)) => map.0[table as usize].push(block),
                Err(problem) => problems.push(format!("modbus.map: {}: {problem}", entry.tag)),
            }
        }
        for (table, blocks) in Table::ALL.into_iter().zip(&mut map.0) {
            blocks.sort_by_key(|block| block.addresses.start);
            // A long block can reach over several later ones.
            let mut furthest: Option<&Block> = None;
            for later in blocks.iter() {
                let Range { start, end } = later.addresses;
                if let Some(earlier) = furthest.filter(|earlier| start < earlier.addresses.end) {
                    let address = Address(table, start);
                    problems.push(format!(
                        "modbus.map: {} and {} overlap at {address}",
                        earlier.tag, later.tag
                    ));
                }
                furthest = furthest.filter(|earlier| earlier.addresses.end >= end).or(Some(later));
            }
        }
        if problems.is_empty() { Ok(map) } else { Err(problems) }
    }

    /// A table reaches from address 0 to the end of its last block.
    pub fn check_range(
        &self,
        table: Table,
        first: u16,
        count: usize,
    ) -> Result<Range<u32>, Exception> {
        let range = u32::from(first)..u32::from(first) + count as u32;
        let end = self.0[table as usize].last().map_or(0, |block| block.addresses.end);
        if range.end <= end { Ok(range) } else { Err(Exception::IllegalAddress) }
    }

    /// For each address: its block and its position in that, or nothing in a gap.
    fn slots(
        &self,
        table: Table,
        first: u16,
        count: usize,
    ) -> Result<impl Iterator<Item = Option<(&Block, u32)>>, Exception> {
        let blocks = &self.0[table as usize];
        Ok(self.check_range(table, first, count)?.map(move |address| {
            let block = &blocks[blocks.partition_point(|block| block.addresses.end <= address)];
            address.checked_sub(block.addresses.start).map(|position| (block, position))
        }))
    }

    /// The slots of a write, which is refused as a whole if any of them cannot be written.
    fn writable_slots(
        &self,
        table: Table,
        first: u16,
        count: usize,
    ) -> Result<impl Iterator<Item = (&Block, u32)>, Exception> {
        let is_writable = |slot: Option<(&Block, u32)>| {
            slot.is_some_and(|(block, _)| block.location.whole_access() == Access::ReadWrite)
        };
        if !self.slots(table, first, count)?.all(is_writable) {
            return Err(Exception::IllegalAddress);
        }
        Ok(self.slots(table, first, count)?.flatten())
    }

    pub fn read_bits(
        &self,
        view: &dyn View,
        table: Table,
        first: u16,
        count: u16,
    ) -> Result<Vec<bool>, Exception> {
        let is_set = |bit: Location| view.byte(bit.span().start) & bit.mask() != 0;
        let slots = self.slots(table, first, count.into())?;
        Ok(slots
            .map(|slot| slot.is_some_and(|(block, position)| is_set(block.bit(position))))
            .collect())
    }

    pub fn write_bits(
        &self,
        editor: &mut Editor<'_>,
        first: u16,
        states: &[bool],
    ) -> Result<(), Exception> {
        for ((block, position), &state) in
            self.writable_slots(Table::Coil, first, states.len())?.zip(states)
        {
            let bit = block.bit(position);
            editor.write_bits(bit.span().start, bit.mask(), state);
        }
        Ok(())
    }

    pub fn read_registers(
        &self,
        view: &dyn View,
        table: Table,
        first: u16,
        count: u16,
    ) -> Result<Vec<u16>, Exception> {
        let slots = self.slots(table, first, count.into())?;
        Ok(slots
            .map(|slot| slot.map_or(0, |(block, position)| block.register(position).read(view)))
            .collect())
    }

    pub fn write_registers(
        &self,
        editor: &mut Editor<'_>,
        first: u16,
        values: &[u16],
    ) -> Result<(), Exception> {
        let writes = || {
            let slots = self.writable_slots(Table::Holding, first, values.len())?;
            Ok(slots.map(|(block, position)| block.register(position)).zip(values))
        };
        if !writes()?.all(|(register, &value)| register.can_hold(value)) {
            return Err(Exception::DeviceFailure);
        }
        writes()?.for_each(|(register, &value)| register.write(editor, value));
        Ok(())
    }
}

impl Block {
    fn new(entry: &MapEntry, order: WordOrder, tags: &Directory) -> Result<(Table, Self), String> {
        let addresses = [entry.coil, entry.discrete, entry.input, entry.holding];
        let given: Vec<_> = Table::ALL
            .into_iter()
            .zip(addresses)
            .filter_map(|(table, address)| Some((table, address?)))
            .collect();
        let [(table, first)] = given[..] else {
            return Err("give exactly one of coil, discrete, input and holding".to_owned());
        };
        let location = tags.locate(&entry.tag).map_err(|error| error.to_string())?;
        if location.whole_access() == Access::None {
            return Err("its external access is None".to_owned());
        }
        let (ty, elements) =
            (&location.ty, location.ty.as_array().map_or(1, |array| array.length()));
        let per_element = match table {
            Table::Coil | Table::Discrete => bits_in(ty.element())
                .ok_or_else(|| format!("a {ty} is not made of bits; map it to registers"))?,
            Table::Input | Table::Holding => Register::count_in(ty.element())
                .ok_or_else(|| format!("a {ty} is a structure; map its members"))?,
        };
        let end = elements
            .checked_mul(per_element)
            .and_then(|count| first.checked_add(count))
            .filter(|&end| end <= ADDRESSES);
        let end = end.ok_or_else(|| {
            format!("from address {first}, a {ty} runs past the last address, {}", ADDRESSES - 1)
        })?;
        Ok((
            table,
            Self {
                tag: entry.tag.clone(),
                addresses: first..end,
                location,
                order: entry.word_order.unwrap_or(order),
            },
        ))
    }

    /// The element that a position lies in, and the position within that.
    fn element(&self, position: u32) -> (Location, u32) {
        let elements = self.location.ty.as_array().map_or(1, |array| array.length());
        let per_element = self.addresses.len() as u32 / elements;
        (
            self.location.element(position / per_element).unwrap_or_else(|| self.location.clone()),
            position % per_element,
        )
    }

    fn bit(&self, position: u32) -> Location {
        let (element, position) = self.element(position);
        element.bit(position).unwrap_or(element)
    }

    fn register(&self, position: u32) -> Register {
        let (element, position) = self.element(position);
        Register { element, position, order: self.order }
    }
}

fn bits_in(ty: &Type) -> Option<u32> {
    if ty.is_bool() {
        Some(1)
    } else {
        ty.as_atomic().filter(|ty| ty.is_integer()).map(|ty| ty.bits())
    }
}

impl Table {
    const ALL: [Self; 4] = [Self::Coil, Self::Discrete, Self::Input, Self::Holding];
}

/// Shown as on the wire, and in the form that counts from 1 behind a digit for the table.
struct Address(Table, u32);

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, digit) = match self.0 {
            Table::Coil => ("coil", 0),
            Table::Discrete => ("discrete input", 1),
            Table::Input => ("input register", 3),
            Table::Holding => ("holding register", 4),
        };
        write!(f, "{name} {} ({digit}{:04})", self.1, self.1 + 1)
    }
}
