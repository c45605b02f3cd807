//! Timers and counters. All but RES are blocks of the library.

use super::Behaviour::{Block, WhenTrue};
use super::Parameter::{self, Mirror, Structure};
use super::{Emitter, Instruction, LADDER, Operands, TEXT};
use crate::ir::Cell;

const TIMER: &[Parameter] = &[Structure(&["TIMER"]), Mirror("PRE"), Mirror("ACC")];
const COUNTER: &[Parameter] = &[Structure(&["COUNTER"]), Mirror("PRE"), Mirror("ACC")];
const TIMER_BLOCK: &[Parameter] = &[Structure(&["FBD_TIMER"])];

pub const TABLE: &[Instruction] = &[
    Instruction::new("TON", LADDER, TIMER, Block("TON")).prescan_as_false_rung(),
    Instruction::new("TOF", LADDER, TIMER, Block("TOF")).prescan(Block("TOF_Prescan")),
    Instruction::new("RTO", LADDER, TIMER, Block("RTO")).prescan_as_false_rung(),
    Instruction::new("CTU", LADDER, COUNTER, Block("CTU")).prescan(Block("CTU_Prescan")),
    Instruction::new("CTD", LADDER, COUNTER, Block("CTD")).prescan(Block("CTD_Prescan")),
    Instruction::new(
        "RES",
        LADDER,
        &[Structure(&["TIMER", "COUNTER", "CONTROL"])],
        WhenTrue(reset),
    ),
    Instruction::new("TONR", TEXT, TIMER_BLOCK, Block("TONR")).prescan(Block("TimerBlock_Prescan")),
    Instruction::new("TOFR", TEXT, TIMER_BLOCK, Block("TOFR")).prescan(Block("TimerBlock_Prescan")),
    Instruction::new("RTOR", TEXT, TIMER_BLOCK, Block("RTOR")).prescan(Block("TimerBlock_Prescan")),
    Instruction::new("CTUD", TEXT, &[Structure(&["FBD_COUNTER"])], Block("CTUD"))
        .prescan(Block("CTUD_Prescan")),
];

/// All three types have their status bits in the first DINT, and ACC or POS in the third.
fn reset(emitter: &mut Emitter<'_>, operands: &Operands) {
    let structure = emitter.locate(operands.place(0)).pointer;
    let zero = emitter.ir.int(0);
    emitter.ir.store(Cell::I32, structure, zero);
    emitter.ir.store(Cell::I32, structure.plus(2 * Cell::I32.size()), zero);
}
