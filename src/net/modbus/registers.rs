//! How a value is spread over 16-bit registers.

use serde::Deserialize;

use crate::store::{Editor, View};
use crate::tags::{Atomic, Location, STRING_DATA_OFFSET, Text, Type, Width};

/// The order in which the bytes of a value travel, where A is the most significant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum WordOrder {
    Abcd,
    Cdab,
    Badc,
    Dcba,
}

impl WordOrder {
    /// How far into a number of `count` registers the word of one of them lies.
    pub(super) fn distance(self, position: u32, count: u32) -> u32 {
        let has_high_word_first = matches!(self, Self::Abcd | Self::Badc);
        2 * if has_high_word_first { count - 1 - position } else { position }
    }

    /// From a register to the word that it stands for, or back.
    pub(super) fn arrange(self, word: u16) -> u16 {
        if matches!(self, Self::Badc | Self::Dcba) { word.swap_bytes() } else { word }
    }
}

/// One of the registers of a number, a BOOL or a string.
pub struct Register {
    pub element: Location,
    pub position: u32,
    pub order: WordOrder,
}

impl Register {
    /// A value of one byte has a register to itself. A string has two bytes in each.
    pub fn count_in(ty: &Type) -> Option<u32> {
        let bytes = match ty {
            Type::Text(text) => text.capacity * text.width.size(),
            _ => ty.as_atomic().map(Atomic::size).or(ty.string_capacity())?,
        };
        Some(bytes.div_ceil(2))
    }

    pub fn read(&self, view: &dyn View) -> u16 {
        let start = self.element.span().start;
        self.order.arrange(match self.element.ty.as_atomic() {
            _ if let Some(coded) = self.element.ty.as_coded() => {
                (coded.decode(&self.stored(view)) >> self.shift()) as u16
            }
            Some(Atomic::Bool) => (view.byte(start) & self.element.mask() != 0).into(),
            Some(Atomic::Sint) => view.byte(start) as i8 as u16,
            Some(Atomic::Usint) => view.byte(start).into(),
            Some(_) => u16::from_le_bytes([0, 1].map(|byte| view.byte(self.word_offset() + byte))),
            None if let Type::Text(text) = self.element.ty => {
                let bytes = self.terminated(text, view);
                let own = [0, 1]
                    .map(|byte| bytes.get(2 * self.position as usize + byte).copied().unwrap_or(0));
                if text.width == Width::Wide {
                    u16::from_le_bytes(own)
                } else {
                    u16::from_be_bytes(own)
                }
            }
            None => {
                let length = self.string_length(view);
                let character = |index| {
                    if index < length { view.byte(self.character_offset(index)) } else { 0 }
                };
                u16::from_be_bytes([2 * self.position, 2 * self.position + 1].map(character))
            }
        })
    }

    pub fn can_hold(&self, value: u16) -> bool {
        let word = self.order.arrange(value);
        match self.element.ty.as_atomic() {
            _ if let Some(coded) = self.element.ty.as_coded().filter(|_| self.goes_first()) => {
                let (least, greatest) = coded.range().into_inner();
                (least >> self.shift()..=greatest >> self.shift()).contains(&(word as i16).into())
            }
            Some(Atomic::Sint) => i8::try_from(word as i16).is_ok(),
            Some(Atomic::Usint) => u8::try_from(word).is_ok(),
            _ => true,
        }
    }

    pub fn write(&self, editor: &mut Editor<'_>, value: u16) {
        let (start, word) = (self.element.span().start, self.order.arrange(value));
        match self.element.ty.as_atomic() {
            _ if let Some(coded) = self.element.ty.as_coded() => {
                let mut stored = self.stored(editor);
                let others = coded.decode(&stored) & !(0xFFFF << self.shift());
                let value = coded.atomic.wrap(others | i128::from(word) << self.shift());
                coded.encode(value, &mut stored);
                editor.write(start, &stored);
            }
            Some(Atomic::Bool) => editor.write_bits(start, self.element.mask(), word != 0),
            Some(Atomic::Sint | Atomic::Usint) => editor.write(start, &[word as u8]),
            Some(_) => editor.write(self.word_offset(), &word.to_le_bytes()),
            None if let Type::Text(text) = self.element.ty => {
                self.write_terminated(text, editor, word)
            }
            None => self.write_characters(editor, word.to_be_bytes()),
        }
    }

    /// Whether it is the top word of a coded number. That is written before the other one, so that
    /// the limits of the number cannot cut a value that is only half written.
    pub fn goes_first(&self) -> bool {
        self.element.ty.as_coded().is_some() && self.shift() + 16 >= 8 * self.element.ty.size()
    }

    /// Of a number: how many bits are below this register's.
    fn shift(&self) -> u32 {
        if self.element.ty.size() == 1 { 0 } else { 8 * (self.word_offset() - self.element.offset) }
    }

    fn stored(&self, view: &dyn View) -> Vec<u8> {
        let mut bytes = vec![0; self.element.ty.size() as usize];
        view.read(self.element.offset, &mut bytes);
        bytes
    }

    /// A character just past the end makes the string longer, and a zero ends it.
    fn write_characters(&self, editor: &mut Editor<'_>, characters: [u8; 2]) {
        let mut length = self.string_length(editor);
        for (index, character) in (2 * self.position..self.capacity()).zip(characters) {
            editor.write(self.character_offset(index), &[character]);
            length = if character == 0 {
                length.min(index)
            } else {
                length + u32::from(index == length)
            };
        }
        editor.write(self.element.offset, &length.to_le_bytes());
    }

    /// The bytes of terminated text, as far as this register reaches.
    fn terminated(&self, text: Text, view: &dyn View) -> Vec<u8> {
        let mut bytes =
            vec![0; (text.capacity * text.width.size()).min(2 * self.position + 2) as usize];
        view.read(self.element.offset, &mut bytes);
        bytes.truncate(text.width.characters(&bytes).count() * text.width.size() as usize);
        bytes
    }

    /// As for a string with a length. What lies past the old end must not come to light.
    fn write_terminated(&self, text: Text, editor: &mut Editor<'_>, word: u16) {
        let (start, room) = (2 * self.position, text.capacity * text.width.size());
        let end = room.min(start + 2);
        if self.terminated(text, editor).len() < end as usize {
            editor.write(self.element.offset + end, &[0, 0][..text.width.size() as usize]);
        }
        let bytes = if text.width == Width::Wide { word.to_le_bytes() } else { word.to_be_bytes() };
        editor.write(self.element.offset + start, &bytes[..(end - start) as usize]);
    }

    fn word_offset(&self) -> u32 {
        self.element.offset + self.order.distance(self.position, self.element.ty.size() / 2)
    }

    fn capacity(&self) -> u32 {
        self.element.ty.string_capacity().unwrap_or(0)
    }

    fn character_offset(&self, index: u32) -> u32 {
        self.element.offset + STRING_DATA_OFFSET + index
    }

    fn string_length(&self, view: &dyn View) -> u32 {
        let mut length = [0; 4];
        view.read(self.element.offset, &mut length);
        self.capacity().min(i32::from_le_bytes(length).max(0) as u32)
    }
}
