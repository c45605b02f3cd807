//! The CIP requests that make up one message, whatever carries them.

use dinrail_protocol::cip::path::Segment;
use dinrail_protocol::cip::tag::{DataType, TagService};
use dinrail_protocol::cip::{REPLY_HEADER_SIZE, Reply, Request, Status};
use dinrail_protocol::enip::UNCONNECTED_SIZE;

use super::files;
use super::variable::Variable;
use crate::controller::{Failure, Outcome, Outgoing, Payload};
use crate::ir::message::{Operation, Table};
use crate::net::Permission;
use crate::net::enip::Device;
use crate::net::enip::router::Router;
use crate::net::enip::tags::is_same_type;
use crate::tags::{PROGRAM_PREFIX, Selector, TagPath};

/// Carries a request to its target, and the reply back.
pub trait Carrier {
    /// The largest request, and the largest reply.
    fn capacity(&self) -> usize;

    async fn exchange(&mut self, request: &[u8]) -> Result<Vec<u8>, Failure>;

    /// The reply's data, and whether more follows.
    async fn ask(&mut self, request: Request<'_>) -> Result<(Vec<u8>, bool), Failure> {
        let bytes = request.to_bytes()?;
        if bytes.len() > self.capacity() {
            return Err(Failure::TOO_LARGE);
        }
        let bytes = self.exchange(&bytes).await?;
        match Reply::parse(&bytes) {
            Ok(reply) if reply.status.is_error() => Err(reply.status.into()),
            Ok(reply) if reply.service == request.service => {
                Ok((reply.data.to_vec(), reply.status.general == Status::PARTIAL.general))
            }
            _ => Err(Failure::BAD_REPLY),
        }
    }
}

/// A controller in this process.
struct Direct<'a> {
    router: Router<'a>,
    capacity: usize,
}

impl Carrier for Direct<'_> {
    fn capacity(&self) -> usize {
        self.capacity
    }

    async fn exchange(&mut self, request: &[u8]) -> Result<Vec<u8>, Failure> {
        Ok(self.router.answer(request, self.capacity).await)
    }
}

/// Hands a message to a controller with no socket in between.
pub async fn deliver(sender: &Device, target: &Device, outgoing: &Outgoing) -> Outcome {
    let message = sender.message(outgoing);
    let client = format!("the message {}", message.name);
    let capacity =
        if message.is_connected { super::wire::capacity(message) } else { UNCONNECTED_SIZE };
    let router = Router { device: target, client: &client, permission: Permission::ReadWrite };
    run(sender, outgoing, &mut Direct { router, capacity }).await
}

pub async fn run(sender: &Device, outgoing: &Outgoing, carrier: &mut impl Carrier) -> Outcome {
    let payload = outgoing.payload.as_ref().map_err(|failure| *failure)?;
    let is_indirect = sender.message(outgoing).operation == Operation::Indirect;
    if !is_indirect || matches!(outgoing.operation, Operation::Generic { .. }) {
        return carry(sender, outgoing, payload, carrier).await;
    }
    let variable = Variable::new(payload)?;
    let elements = carry(sender, outgoing, &variable.on_wire, carrier).await?;
    Ok(if elements.is_empty() { elements } else { variable.with(&elements) })
}

async fn carry(
    sender: &Device,
    outgoing: &Outgoing,
    payload: &Payload,
    carrier: &mut impl Carrier,
) -> Outcome {
    let operation = outgoing.operation;
    let is_read = matches!(operation, Operation::Read(_));
    match operation {
        Operation::Read(Table::Files(kind)) | Operation::Write(Table::Files(kind)) => {
            let remote = &outgoing.remote;
            files::Job { sender, kind, remote, payload, is_read }.run(carrier).await
        }
        Operation::Read(Table::Tags) | Operation::Write(Table::Tags) => {
            let remote = TagPath::parse(&outgoing.remote).map_err(|_| Status::UNKNOWN_NAME)?;
            let program = remote.program.map(|program| format!("{PROGRAM_PREFIX}{program}"));
            let data_type = sender.catalog.data_type(&payload.element);
            let tag = Tag {
                path: segments(program.as_deref(), &remote)?,
                data_type: data_type.ok_or(Failure::UNSUPPORTED_TYPE)?,
                payload,
            };
            if is_read { tag.read(carrier).await } else { tag.write(carrier).await }
        }
        Operation::Generic { service } => {
            let [class, instance, attribute] = outgoing.object;
            let mut path = vec![Segment::Class(class), Segment::Instance(instance)];
            path.extend((attribute != 0).then_some(Segment::Attribute(attribute)));
            match carrier.ask(Request { service, path, data: &payload.data }).await? {
                (data, false) => Ok(data),
                (_, true) => Err(Status::PARTIAL.into()),
            }
        }
        Operation::NeedsHardware | Operation::Unconfigured | Operation::Indirect => {
            Err(Failure::UNCONFIGURED)
        }
    }
}

fn segments<'a>(program: Option<&'a str>, tag: &TagPath<'a>) -> Result<Vec<Segment<'a>>, Status> {
    let named = |name: &'a str| Segment::Name(name.as_bytes());
    let mut path: Vec<_> = program.into_iter().chain([tag.tag]).map(named).collect();
    for selector in &tag.selectors {
        match selector {
            Selector::Member(name) => path.push(named(name)),
            Selector::Element(indexes) => {
                for &index in indexes {
                    path.push(Segment::Index(index.try_into().map_err(|_| Status::UNKNOWN_NAME)?));
                }
            }
            Selector::Bit(_) => return Err(Status::UNKNOWN_NAME),
        }
    }
    Ok(path)
}

/// The elements of a tag at the other end, which must have the type of those at this one.
struct Tag<'a> {
    path: Vec<Segment<'a>>,
    data_type: DataType,
    payload: &'a Payload,
}

impl Tag<'_> {
    async fn read(&self, carrier: &mut impl Carrier) -> Outcome {
        let elements = self.payload.count;
        let size = usize::from(elements) * self.payload.element.size() as usize;
        let is_long = REPLY_HEADER_SIZE + self.data_type.size() + size > carrier.capacity();
        let mut values = Vec::new();
        loop {
            let offset = (is_long || !values.is_empty()).then_some(values.len() as u32);
            let (data, goes_on) = self.ask(TagService::Read { elements, offset }, carrier).await?;
            let (data_type, part) = DataType::split(&data).map_err(|_| Failure::BAD_REPLY)?;
            if !is_same_type(data_type, self.data_type) {
                return Err(Status::WRONG_TYPE.into());
            }
            values.extend(part);
            match goes_on {
                false if values.len() == size => return Ok(values),
                true if values.len() < size && !part.is_empty() => {}
                _ => return Err(Failure::BAD_REPLY),
            }
        }
    }

    async fn write(&self, carrier: &mut impl Carrier) -> Outcome {
        let (data_type, elements) = (self.data_type, self.payload.count);
        let write = |offset, values| TagService::Write { data_type, elements, offset, values };
        let (service, empty) = write(Some(0), &[]).to_request();
        let overhead = Request { service, path: self.path.clone(), data: &empty }.to_bytes()?.len();
        let (room, data) = (carrier.capacity().saturating_sub(overhead), &self.payload.data);
        if data.len() <= room {
            return self.ask(write(None, data), carrier).await.map(|_| Vec::new());
        }
        // Whole elements, or whole words of a structure that is too large for that.
        let units = [self.payload.element.size() as usize, size_of::<u32>()];
        let unit = units.into_iter().find(|&unit| unit <= room).ok_or(Failure::TOO_LARGE)?;
        let step = room - room % unit;
        for (offset, part) in (0..).step_by(step).zip(data.chunks(step)) {
            self.ask(write(Some(offset), part), carrier).await?;
        }
        Ok(Vec::new())
    }

    async fn ask(
        &self,
        service: TagService<'_>,
        carrier: &mut impl Carrier,
    ) -> Result<(Vec<u8>, bool), Failure> {
        let (service, data) = service.to_request();
        carrier.ask(Request { service, path: self.path.clone(), data: &data }).await
    }
}
