//! Ties Modbus addresses to tags.

use std::fmt;
use std::ops::Range;

use dinrail_protocol::modbus::Exception;
use serde::Deserialize;

use super::block::{Block, Values, values_in};
use super::process_image;
use super::registers::{Register, WordOrder};
use crate::store::{Editor, View};
use crate::tags::{Access, Directory, Location, ModbusTable as Table, Type};

const ADDRESSES: u32 = 1 << 16;

/// One line of the configuration's map.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MapEntry {
    pub tag: String,
    pub coil: Option<u32>,
    pub discrete: Option<u32>,
    pub input: Option<u32>,
    pub holding: Option<u32>,
    pub word_order: Option<WordOrder>,
}

/// For each table, its blocks in rising order.
#[derive(Default)]
pub struct Map {
    mapped: [Vec<Block>; 4],
    /// These have the addresses that are not mapped.
    underneath: [Vec<Block>; 4],
}

impl Map {
    /// The error has one line for each problem.
    pub fn new(
        entries: &[MapEntry],
        order: WordOrder,
        tags: &Directory,
    ) -> Result<Self, Vec<String>> {
        let (mut map, mut problems) = (Self::default(), Vec::new());
        let mut named: [Vec<(&str, Block)>; 4] = Default::default();
        for entry in entries {
            match Block::new(entry, order, tags) {
                Ok((table, block)) => named[table as usize].push((&entry.tag, block)),
                Err(problem) => problems.push(format!("modbus.map: {}: {problem}", entry.tag)),
            }
        }
        for (table, mut blocks) in Table::ALL.into_iter().zip(named) {
            blocks.sort_by_key(|(_, block)| block.addresses.start);
            // A long block can reach over several later ones.
            let mut furthest: Option<(&str, u32)> = None;
            for (later, block) in &blocks {
                let Range { start, end } = block.addresses;
                if let Some((earlier, _)) = furthest.filter(|&(_, reach)| start < reach) {
                    let address = Address(table, start);
                    problems
                        .push(format!("modbus.map: {earlier} and {later} overlap at {address}"));
                }
                furthest = furthest.filter(|&(_, reach)| reach >= end).or(Some((later, end)));
            }
            map.mapped[table as usize].extend(blocks.into_iter().map(|(_, block)| block));
        }
        if problems.is_empty() { Ok(map) } else { Err(problems) }
    }

    /// Also serves what the project brings: its process image, and its own map.
    pub fn over_process_image(mut self, order: WordOrder, tags: &Directory) -> Self {
        let blocks =
            tags.process_image.iter().flat_map(|image| process_image::blocks(image, order));
        let own = tags.modbus.iter().filter_map(|place| {
            let block =
                Block::at(place.table, place.address, &place.path, place.location.clone(), order);
            let warn =
                |problem: &String| tracing::warn!("Modbus leaves out {}: {problem}", place.path);
            Some((place.table, block.inspect_err(warn).ok()?))
        });
        blocks.chain(own).for_each(|(table, block)| self.underneath[table as usize].push(block));
        for blocks in &mut self.underneath {
            blocks.sort_by_key(|block| block.addresses.start);
        }
        self
    }

    pub(super) fn layers(&self, table: Table) -> [&[Block]; 2] {
        [&self.mapped[table as usize], &self.underneath[table as usize]]
    }

    /// A table reaches from address 0 to the end of its last block.
    pub fn check_range(
        &self,
        table: Table,
        first: u16,
        count: usize,
    ) -> Result<Range<u32>, Exception> {
        let range = u32::from(first)..u32::from(first) + count as u32;
        let lasts = self.layers(table).into_iter().filter_map(<[Block]>::last);
        let end = lasts.map(|block| block.addresses.end).max().unwrap_or(0);
        if range.end <= end { Ok(range) } else { Err(Exception::IllegalAddress) }
    }

    /// For each address: its block and its position in that, or nothing in a gap.
    fn slots(
        &self,
        table: Table,
        first: u16,
        count: usize,
    ) -> Result<impl Iterator<Item = Option<(&Block, u32)>>, Exception> {
        let layers = self.layers(table);
        Ok(self.check_range(table, first, count)?.map(move |address| {
            layers.iter().find_map(|blocks| {
                let block =
                    blocks.get(blocks.partition_point(|block| block.addresses.end <= address))?;
                address.checked_sub(block.addresses.start).map(|position| (block, position))
            })
        }))
    }

    /// The slots of a write, which is refused as a whole if any of them cannot be written.
    fn writable_slots(
        &self,
        table: Table,
        first: u16,
        count: usize,
    ) -> Result<impl Iterator<Item = (&Block, u32)>, Exception> {
        let is_writable =
            |slot: Option<(&Block, u32)>| slot.is_some_and(|(block, _)| block.is_writable());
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
            .map(|slot| slot.and_then(|(block, position)| block.bit(position)).is_some_and(is_set))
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
            let bit = block.bit(position).ok_or(Exception::IllegalAddress)?;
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
        let read = |(block, position): (&Block, u32)| block.read_register(position, view);
        Ok(slots.map(|slot| slot.map_or(0, read)).collect())
    }

    pub fn write_registers(
        &self,
        editor: &mut Editor<'_>,
        first: u16,
        values: &[u16],
    ) -> Result<(), Exception> {
        let writes = || {
            let slots = self.writable_slots(Table::Holding, first, values.len())?;
            Ok(slots.filter_map(|(block, position)| block.register(position)).zip(values))
        };
        if !writes()?.all(|(register, &value)| register.can_hold(value)) {
            return Err(Exception::DeviceFailure);
        }
        for is_first in [true, false] {
            let turn = writes()?.filter(|(register, _)| register.goes_first() == is_first);
            turn.for_each(|(register, &value)| register.write(editor, value));
        }
        Ok(())
    }
}

impl Block {
    pub fn new(
        entry: &MapEntry,
        order: WordOrder,
        tags: &Directory,
    ) -> Result<(Table, Self), String> {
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
        Ok((
            table,
            Self::at(table, first, &entry.tag, location, entry.word_order.unwrap_or(order))?,
        ))
    }

    fn at(
        table: Table,
        first: u32,
        path: &str,
        location: Location,
        order: WordOrder,
    ) -> Result<Self, String> {
        if location.whole_access() == Access::None {
            return Err("its external access is None".to_owned());
        }
        let ty = &location.ty;
        let width = match table {
            Table::Coil | Table::Discrete => bits_in(ty.innermost())
                .ok_or_else(|| format!("a {ty} is not made of bits; map it to registers"))?,
            Table::Input | Table::Holding => Register::count_in(ty.innermost())
                .ok_or_else(|| format!("a {ty} is a structure; map its members"))?,
        };
        let end = values_in(ty)
            .checked_mul(width)
            .and_then(|count| first.checked_add(count))
            .filter(|&end| end <= ADDRESSES);
        let end = end.ok_or_else(|| {
            format!("from address {first}, a {ty} runs past the last address, {}", ADDRESSES - 1)
        })?;
        Ok(Self::of(first..end, Values::Tag(path.to_owned(), location), width, order))
    }
}

fn bits_in(ty: &Type) -> Option<u32> {
    if ty.is_bool() {
        Some(1)
    } else {
        ty.as_atomic().filter(|ty| ty.is_integer()).map(|ty| ty.bits())
    }
}

/// Shown as on the wire, and in the form that counts from 1 behind a digit for the table.
struct Address(Table, u32);

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.0 {
            Table::Coil => "coil",
            Table::Discrete => "discrete input",
            Table::Input => "input register",
            Table::Holding => "holding register",
        };
        write!(f, "{name} {} ({}{:04})", self.1, self.0.digit(), self.1 + 1)
    }
}
