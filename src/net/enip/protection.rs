//! The requests that are refused by a protected controller, or to a client that may only read.

use dinrail_protocol::cip::path::Segment::{self, Class, Name};
use dinrail_protocol::cip::{Request, Status, class, overrides, service};
use dinrail_protocol::pccc::{self, Access, Command, Envelope};

use crate::net::Permission;
use crate::store::Protection;

/// They tell what the controller is and how it fares, and nothing of its tags.
const ALWAYS_SERVED: [u32; 7] = [
    class::IDENTITY,
    class::MESSAGE_ROUTER,
    class::CONTROLLER_NAME,
    class::TCP_IP_INTERFACE,
    class::ETHERNET_LINK,
    class::FAULT_LOG,
    class::FAULT_HISTORY,
];

/// `path` is the request's, without the program that it may start in.
pub fn admit(
    protection: Protection,
    permission: Permission,
    path: &[Segment<'_>],
    request: &Request<'_>,
) -> Result<(), Status> {
    let is_allowed = match (path, request.service) {
        ([Class(class::CONTROLLER | class::RESTART | class::CYCLE), ..], _)
        | ([Class(class::FAULT_LOG), ..], service::RESET) => protection.allows_control(),
        ([Class(class), ..], _) if ALWAYS_SERVED.contains(class) => true,
        _ => protection.allows_tags(),
    };
    let is_permitted = permission == Permission::ReadWrite || only_reads(path, request);
    if is_allowed && is_permitted { Ok(()) } else { Err(Status::ACCESS_DENIED) }
}

/// What is not listed here counts as a change, so a new service is closed until it is.
/// A service's code means different things to different classes.
fn only_reads(path: &[Segment<'_>], request: &Request<'_>) -> bool {
    use service::*;
    match (path, request.service) {
        ([Name(_) | Class(class::SYMBOL), ..], READ_TAG | READ_TAG_FRAGMENT)
        | ([Class(_), ..], GET_ATTRIBUTES_ALL | GET_ATTRIBUTE_LIST | GET_ATTRIBUTE)
        | ([Class(class::SYMBOL | class::PROGRAM), ..], LIST_INSTANCES)
        | ([Class(class::TEMPLATE), ..], READ_TEMPLATE)
        | ([Class(class::FAULT_HISTORY), ..], READ_HISTORY)
        | ([Class(class::OVERRIDES), ..], overrides::READ_FORCE) => true,
        ([Class(pccc::CLASS), ..], pccc::EXECUTE) => {
            let Some((envelope, Ok(body))) = Envelope::open(request.data) else { return false };
            matches!(Command::parse(envelope.command, body), Ok((_, Access::Read(_))))
        }
        _ => false,
    }
}
