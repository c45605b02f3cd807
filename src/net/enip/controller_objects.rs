//! The CIP faces of the objects that GSV and SSV also reach. They run between scans.

use dinrail_protocol::cip::Status;
use dinrail_protocol::cip::attributes::Attributes;

use crate::ir::objects::Class;
use crate::store::Pause;

fn get(pause: &Pause<'_, '_>, class: Class, name: &str) -> Option<Vec<u8>> {
    pause.controller.attribute(class.attribute(name)?, &pause.clock).ok()
}

pub struct FaultLog<'p, 'e, 's>(pub &'p Pause<'e, 's>);

impl FaultLog<'_, '_, '_> {
    /// Attributes 1 to 4.
    const NAMES: [&'static str; 4] =
        ["MajorFaultBits", "MinorFaultBits", "MajorEvents", "MinorEvents"];
    /// On the wire a record has two bytes less of information than a program sees.
    const RECORD_SIZE: usize = 42;
}

impl Attributes for FaultLog<'_, '_, '_> {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        get(self.0, Class::FaultLog, Self::NAMES.get(usize::from(id).checked_sub(1)?)?)
    }

    /// The attributes, and then the last three major faults.
    fn get_all(&self) -> Option<Vec<u8>> {
        let records = self.0.controller.recent_major_faults().iter();
        let records =
            records.flat_map(|record| record.to_bytes().into_iter().take(Self::RECORD_SIZE));
        Some(self.get_in_order().into_iter().chain(records).collect())
    }
}

pub struct Time<'p, 'e, 's>(pub &'p mut Pause<'e, 's>);

impl Time<'_, '_, '_> {
    /// The same as attribute 6, in local time.
    const LOCAL_VALUE: u16 = 11;

    fn name(id: u16) -> Option<&'static str> {
        match id {
            5 => Some("LocalDateTime"),
            6 | Self::LOCAL_VALUE => Some("CurrentValue"),
            7 => Some("DateTime"),
            8 => Some("TimeZoneString"),
            9 => Some("DSTAdjustment"),
            10 => Some("ApplyDST"),
            _ => None,
        }
    }

    /// Moves the value of the local-time attribute to or from UTC, and leaves any other as it is.
    fn shifted(&self, id: u16, value: &[u8], direction: i64) -> Vec<u8> {
        let time =
            value.try_into().ok().filter(|_| id == Self::LOCAL_VALUE).map(i64::from_le_bytes);
        let shift = direction * self.0.controller.wall_clock().local_shift();
        time.map_or_else(
            || value.to_vec(),
            |time| time.saturating_add(shift).to_le_bytes().to_vec(),
        )
    }
}

impl Attributes for Time<'_, '_, '_> {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        Some(self.shifted(id, &get(self.0, Class::WallClockTime, Self::name(id)?)?, 1))
    }

    fn set(&mut self, id: u16, value: &[u8]) -> Result<(), Status> {
        let attribute = Self::name(id)
            .and_then(|name| Class::WallClockTime.attribute(name))
            .ok_or(Status::UNKNOWN_ATTRIBUTE)?;
        let value = self.shifted(id, value, -1);
        self.0
            .controller
            .set_attribute(attribute, &value, &self.0.clock)
            .map_err(|_| Status::INVALID_VALUE)
    }
}
