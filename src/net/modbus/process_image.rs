//! Where the process image is served with no map. Below 8192 the addresses are OpenPLC's.

use super::block::{Block, Values};
use super::registers::WordOrder;
use crate::tags::{ModbusTable as Table, ProcessImage, Size};

/// How many numbers of each size are served.
const NUMBERS: u32 = 1024;
/// Where inputs can be written, for want of the hardware that would.
const WRITABLE_INPUTS: u32 = 20_000;

/// In rising order within each table.
pub fn blocks(image: &ProcessImage, order: WordOrder) -> impl Iterator<Item = (Table, Block)> {
    let ProcessImage { input, output, memory } = *image;
    let rows = [
        (Table::Coil, 0, output, Size::Bit),
        (Table::Coil, 8192, memory, Size::Bit),
        (Table::Coil, WRITABLE_INPUTS, input, Size::Bit),
        (Table::Discrete, 0, input, Size::Bit),
        (Table::Input, 0, input, Size::Word),
        (Table::Holding, 0, output, Size::Word),
        (Table::Holding, 1024, memory, Size::Word),
        (Table::Holding, 2048, memory, Size::Double),
        (Table::Holding, 4096, memory, Size::Long),
        (Table::Holding, WRITABLE_INPUTS, input, Size::Word),
    ];
    rows.into_iter().map(move |(table, first, area, size)| {
        let width = if size == Size::Bit { 8 } else { size.bytes() / 2 };
        let addresses = first..first + area.count(size).min(NUMBERS) * width;
        (table, Block::of(addresses, Values::Numbered(area, size), width, order))
    })
}
