//! The objects that have one instance: identity, router, controller name and wall clock.

use dinrail_protocol::cip::attributes::{self, Attributes};
use dinrail_protocol::cip::{Request, Status, class};
use dinrail_protocol::enip::Device as _;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::Device;
use crate::controller::{Clock, WallClock};

const CLASSES: [u32; 7] = [
    class::IDENTITY,
    class::MESSAGE_ROUTER,
    class::CONNECTION_MANAGER,
    class::CONTROLLER_NAME,
    class::SYMBOL,
    class::TEMPLATE,
    class::WALL_CLOCK,
];

pub async fn serve(
    device: &Device,
    class: u32,
    attribute: Option<u32>,
    request: &Request<'_>,
) -> Result<Vec<u8>, Status> {
    let call = Call { service: request.service, attribute, data: request.data.to_vec() };
    match class {
        class::IDENTITY => call.on(device.identity()),
        class::MESSAGE_ROUTER => call.on(Router),
        class::CONTROLLER_NAME => call.on(Name(&device.store.project.name)),
        class::WALL_CLOCK => {
            let served = device.store.between_scans(move |pause| {
                call.on(Time { wall: pause.controller.wall_clock(), clock: &pause.clock })
            });
            served.await.unwrap_or(Err(Status::BUSY))
        }
        class::CONNECTION_MANAGER => Err(Status::UNKNOWN_SERVICE),
        _ => Err(Status::UNKNOWN_DESTINATION),
    }
}

struct Call {
    service: u8,
    attribute: Option<u32>,
    data: Vec<u8>,
}

impl Call {
    fn on(&self, mut object: impl Attributes) -> Result<Vec<u8>, Status> {
        let mut reply = Vec::new();
        attributes::serve(&mut object, self.service, self.attribute, &self.data, &mut reply)?;
        Ok(reply)
    }
}

struct Router;

impl Attributes for Router {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        (id == 1).then(|| attributes::emit_ids(&CLASSES.map(|class| class as u16)))
    }

    /// The classes, and two counts of connections that are not kept.
    fn get_all(&self) -> Option<Vec<u8>> {
        Some([self.get(1)?, vec![0; 4]].concat())
    }
}

struct Name<'a>(&'a str);

impl Attributes for Name<'_> {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        (id == 1).then(|| [&(self.0.len() as u16).to_le_bytes(), self.0.as_bytes()].concat())
    }

    fn get_all(&self) -> Option<Vec<u8>> {
        // What a controller sends after the name. Its meaning is not published.
        const TRAILER: [u8; 14] = [0, 0, 0, 0, 2, 0, 1, 0, 0x64, 0, 2, 0, 9, 0];
        Some([&self.get(1)?[..], &TRAILER].concat())
    }
}

struct Time<'a> {
    wall: &'a mut WallClock,
    clock: &'a Clock,
}

impl Time<'_> {
    const LOCAL_FIELDS: u16 = 5;
    const UTC: u16 = 6;
    const DAYLIGHT_SAVING: u16 = 10;
    const LOCAL: u16 = 11;
}

impl Attributes for Time<'_> {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        let utc = self.wall.utc(self.clock);
        let local = utc + self.wall.local_shift();
        Some(match id {
            Self::LOCAL_FIELDS => {
                to_fields(local)?.iter().flat_map(|field| field.to_le_bytes()).collect()
            }
            Self::UTC => utc.to_le_bytes().to_vec(),
            Self::DAYLIGHT_SAVING => vec![self.wall.applies_daylight_saving.into()],
            Self::LOCAL => local.to_le_bytes().to_vec(),
            _ => return None,
        })
    }

    fn set(&mut self, id: u16, value: &[u8]) -> Result<(), Status> {
        let time = match id {
            Self::DAYLIGHT_SAVING => {
                self.wall.applies_daylight_saving = value != [0];
                return Ok(());
            }
            Self::LOCAL_FIELDS => from_fields(value),
            _ => value.try_into().ok().map(i64::from_le_bytes),
        };
        let utc = time.and_then(|time| {
            time.checked_sub(if id == Self::UTC { 0 } else { self.wall.local_shift() })
        });
        utc.filter(|&utc| self.wall.set_utc(self.clock, utc)).map(drop).ok_or(Status::INVALID_VALUE)
    }
}

/// Year, month, day, hour, minute, second and microsecond.
fn to_fields(time: i64) -> Option<[i32; 7]> {
    let time = Offset::UTC.to_datetime(Timestamp::from_microsecond(time).ok()?);
    let [month, day, hour, minute, second] =
        [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(i32::from);
    Some([time.year().into(), month, day, hour, minute, second, time.subsec_nanosecond() / 1000])
}

fn from_fields(bytes: &[u8]) -> Option<i64> {
    let field = |position: usize| Some(i32::from_le_bytes(*bytes.as_chunks().0.get(position)?));
    let small = |position| i8::try_from(field(position)?).ok();
    let (year, nanosecond) = (field(0)?.try_into().ok()?, field(6)?.checked_mul(1000)?);
    let time =
        DateTime::new(year, small(1)?, small(2)?, small(3)?, small(4)?, small(5)?, nanosecond)
            .ok()?;
    Some(Offset::UTC.to_timestamp(time).ok()?.as_microsecond())
}
