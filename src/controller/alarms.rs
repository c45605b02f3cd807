//! A change in an alarm's state, as the scan reports it.

use crate::ir::MAX_ARGUMENTS;

/// By the numbers that the library's alarm blocks give.
const CONDITIONS: [&str; 8] = ["TRIP", "HH", "H", "L", "LL", "ROCPos", "ROCNeg", "all"];
const CHANGES: [&str; 9] = [
    "active",
    "normal",
    "acknowledged",
    "shelved",
    "unshelved",
    "suppressed",
    "unsuppressed",
    "disabled",
    "enabled",
];
/// The operations of ASO, which follow the changes.
const OPERATIONS: [&str; 8] = [
    "acknowledge requested",
    "reset requested",
    "enable requested",
    "disable requested",
    "unshelve requested",
    "suppress requested",
    "unsuppress requested",
    "count reset requested",
];

#[derive(Clone, Copy, Debug)]
pub struct AlarmEvent {
    /// Somewhere inside the alarm's tag.
    pub address: u32,
    pub time: i64,
    pub severity: u16,
    /// The alarm's input.
    pub value: f32,
    condition: u8,
    change: u8,
}

impl AlarmEvent {
    /// From the arguments of [`crate::ir::Request::Alarm`].
    pub(super) fn new([address, numbers, time, value]: [u64; MAX_ARGUMENTS]) -> Self {
        let [change, condition, ..] = numbers.to_le_bytes();
        let (severity, value) = ((numbers >> 16) as u16, f32::from_bits(value as u32));
        Self { address: address as u32, time: time as i64, severity, value, condition, change }
    }

    pub fn condition(&self) -> &'static str {
        CONDITIONS.get(usize::from(self.condition)).copied().unwrap_or_default()
    }

    pub fn change(&self) -> &'static str {
        CHANGES.iter().chain(&OPERATIONS).nth(self.change.into()).copied().unwrap_or_default()
    }
}
