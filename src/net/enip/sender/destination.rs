//! Where a message's path leads.

use std::collections::BTreeMap;

use dinrail_protocol::cip::connection::BACKPLANE_PORT;
use dinrail_protocol::cip::path::{self, Segment};
use dinrail_protocol::cip::{Status, class};

use crate::controller::{Failure, Outgoing};
use crate::ir::Project;
use crate::ir::message::Operation;
use crate::net::enip::Device;
use crate::tags::{Location, Value};

pub enum Destination<'a> {
    Itself,
    /// The socket object, of the controller or of an Ethernet module beside it.
    Sockets,
    /// The first address on Ethernet, as the project has it, and the hops after that.
    Remote {
        address: &'a str,
        route: Vec<Segment<'a>>,
    },
}

impl<'a> Destination<'a> {
    /// Also refuses a message that could not be sent anywhere.
    pub fn of(sender: &Device, outgoing: &'a Outgoing) -> Result<Self, Failure> {
        match outgoing.operation {
            Operation::NeedsHardware => return Err(Status::UNKNOWN_PORT.into()),
            Operation::Unconfigured => return Err(Failure::UNCONFIGURED),
            _ if outgoing.path.is_empty() => return Err(Failure::UNCONFIGURED),
            _ => outgoing.payload.as_ref().map_err(|failure| *failure)?,
        };
        let hops = path::parse(&outgoing.path).ok_or(Status::BAD_SEGMENT)?;
        match first_address(&hops) {
            Some((address, route)) => Ok(Self::Remote { address, route: route.to_vec() }),
            None if is_for_sockets(outgoing, &hops) => Ok(Self::Sockets),
            None => Self::arrive(sender, &hops).map(|()| Self::Itself),
        }
    }

    /// Checks that the last hops of a path end at this controller.
    pub fn arrive(target: &Device, route: &[Segment<'_>]) -> Result<(), Failure> {
        route.iter().try_for_each(|hop| match hop {
            Segment::Port { port: BACKPLANE_PORT, address: [slot] }
                if target.node.is_in_slot(*slot) =>
            {
                Ok(())
            }
            Segment::Port { port: BACKPLANE_PORT, .. } => Err(Status::UNKNOWN_SLOT.into()),
            Segment::Port { .. } => Err(Status::UNKNOWN_PORT.into()),
            _ => Err(Status::BAD_SEGMENT.into()),
        })
    }
}

fn is_for_sockets(outgoing: &Outgoing, hops: &[Segment<'_>]) -> bool {
    matches!(outgoing.operation, Operation::Generic { .. })
        && outgoing.object[0] == class::SOCKET
        && hops.iter().all(|hop| matches!(hop, Segment::Port { port: BACKPLANE_PORT, .. }))
}

/// The hops before it only pick an Ethernet module in the own chassis.
pub fn first_address<'a, 'h>(hops: &'h [Segment<'a>]) -> Option<(&'a str, &'h [Segment<'a>])> {
    match *hops {
        [Segment::Port { port: BACKPLANE_PORT, address: [_] }, ref rest @ ..] => {
            first_address(rest)
        }
        [Segment::Port { address: address @ [_, _, ..], .. }, ref rest @ ..] => {
            Some((str::from_utf8(address).ok()?.trim_end_matches('\0'), rest))
        }
        _ => None,
    }
}

/// The addresses in a project's messages, each with the names of those messages.
pub fn addresses(project: &Project) -> BTreeMap<String, Vec<&str>> {
    let mut wanted = BTreeMap::<_, Vec<_>>::new();
    for message in &project.messages {
        let member = Location::new(project.message_type.clone(), message.address).member("Path");
        if let Some(Value::Text(bytes)) = member.map(|member| member.read(&project.image))
            && let Some((address, _)) = first_address(&path::parse(&bytes).unwrap_or_default())
        {
            wanted.entry(address.to_owned()).or_default().push(message.name.as_str());
        }
    }
    wanted
}
