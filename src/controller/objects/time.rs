//! The live attributes of the clocks.

use std::io::Write;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::{Access, Refusal, Taken, integer};
use crate::controller::WallClock;
use crate::ir::objects::{Class, Form};
use crate::tags::{STRING_DATA_OFFSET, literal};

const MINUTES_PER_DAY: i64 = 24 * 60;

/// Gives a number, or else writes any other live value itself.
pub fn get(access: &Access<'_>, wall: &WallClock, value: &mut [u8]) -> Option<i64> {
    let (utc, steady) = (wall.utc(access.clock), access.clock.now().as_micros() as i64);
    match (access.attribute.class, access.attribute.name) {
        (Class::Cst, "CurrentValue") => return Some(steady),
        (_, "CurrentValue" | "CurrentTimeMicroseconds") => return Some(utc),
        (_, "CurrentTimeNanoseconds") => return Some(utc.saturating_mul(1000)),
        (_, "CSTOffset") => return Some(utc - steady),
        (_, "ApplyDST") => return Some(wall.applies_daylight_saving.into()),
        (_, "DSTAdjustment") => return Some(wall.daylight_saving_minutes.into()),
        (_, "DateTime") => write_fields(utc, value),
        (_, "LocalDateTime") => write_fields(utc + wall.local_shift(), value),
        (_, "TimeZoneString") => write_zone(wall.zone_minutes, value),
        _ => {}
    }
    None
}

pub fn set(access: &Access<'_>, wall: &mut WallClock, value: &[u8]) -> Taken {
    let number = integer(value);
    let utc = match access.attribute.name {
        "ApplyDST" => {
            wall.applies_daylight_saving = number != 0;
            return Ok(true);
        }
        "DSTAdjustment" if number.abs() < MINUTES_PER_DAY => {
            wall.daylight_saving_minutes = number as i16;
            return Ok(true);
        }
        "DSTAdjustment" => return Err(Refusal::BadValue),
        "TimeZoneString" => {
            wall.zone_minutes =
                read_zone(&value[STRING_DATA_OFFSET as usize..]).ok_or(Refusal::BadValue)?;
            return Ok(true);
        }
        "CSTOffset" => number.checked_add(access.clock.now().as_micros() as i64),
        "DateTime" => read_fields(value),
        "LocalDateTime" => read_fields(value).map(|local| local - wall.local_shift()),
        _ => Some(number),
    };
    utc.is_some_and(|utc| wall.set_utc(access.clock, utc)).then_some(true).ok_or(Refusal::BadTime)
}

/// Year, month, day, hour, minute, second and microsecond, as DINTs.
fn write_fields(time: i64, value: &mut [u8]) {
    let time = Offset::UTC.to_datetime(Timestamp::from_microsecond(time).unwrap_or_default());
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(i32::from);
    let fields =
        [time.year().into(), month, day, hour, minute, second, time.subsec_nanosecond() / 1000];
    value.copy_from_slice(fields.map(i32::to_le_bytes).as_flattened());
}

fn read_fields(bytes: &[u8]) -> Option<i64> {
    let field = |position: usize| Some(i32::from_le_bytes(*bytes.as_chunks().0.get(position)?));
    let small = |position| i8::try_from(field(position)?).ok();
    let (year, nanosecond) = (field(0)?.try_into().ok()?, field(6)?.checked_mul(1000)?);
    let time =
        DateTime::new(year, small(1)?, small(2)?, small(3)?, small(4)?, small(5)?, nanosecond)
            .ok()?;
    Some(Offset::UTC.to_timestamp(time).ok()?.as_microsecond())
}

fn write_zone(minutes: i16, value: &mut [u8]) {
    let mut text = *b"UTC+00:00";
    let sign = if minutes < 0 { '-' } else { '+' };
    _ = write!(
        &mut text[..],
        "UTC{sign}{:02}:{:02}",
        minutes.unsigned_abs() / 60,
        minutes.unsigned_abs() % 60
    );
    Form::Text.encode(&text, value);
}

/// The offset in text such as `UTC-05:00` or `(GMT+01:00) Amsterdam`. With none, it is UTC.
fn read_zone(text: &[u8]) -> Option<i16> {
    let Some(sign) = text.iter().position(|byte| matches!(byte, b'+' | b'-')) else {
        return [&b"UTC"[..], b"GMT"]
            .iter()
            .any(|name| text.windows(3).any(|part| part == *name))
            .then_some(0);
    };
    let seconds =
        literal::zone_offset(str::from_utf8(text.get(sign..sign + "+00:00".len())?).ok()?)?;
    i16::try_from(seconds / 60).ok().filter(|minutes| i64::from(*minutes).abs() < MINUTES_PER_DAY)
}
