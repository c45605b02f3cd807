//! The Message Router: hands each request to the object or the tag that its path names.

use dinrail_protocol::cip::connection::ROUTER;
use dinrail_protocol::cip::multiple::{self, ReplyWriter};
use dinrail_protocol::cip::path::Segment::{self, Attribute, Class, Instance, Name};
use dinrail_protocol::cip::{Reply, Request, Status, attributes, class, service};

use super::browse::{self, Symbols};
use super::instances::Item;
use super::transaction::Transaction;
use super::{Device, objects, protection, tags};
use crate::net::Permission;
use crate::tags::{PROGRAM_PREFIX, strip_prefix_ignore_case};

/// A reply with one word of extended status, which every request must have room for.
const REFUSAL_SIZE: usize = 6;

pub struct Router<'a> {
    pub device: &'a Device,
    /// Who asks, for the audit trail.
    pub client: &'a str,
    pub permission: Permission,
}

impl Router<'_> {
    /// The reply to a message, in at most `capacity` bytes.
    pub async fn answer(&self, message: &[u8], capacity: usize) -> Vec<u8> {
        let mut transaction = Transaction::new(self.device.catalog.facade.clone());
        let planned = match Request::parse(message) {
            Ok(request) if request.service == service::MULTIPLE && request.path == ROUTER => {
                self.plan_all(request.data, capacity, &mut transaction).await
            }
            Ok(request) => self.plan(&request, capacity, &mut transaction).await,
            Err(status) => Err(status),
        };
        let reply = match planned {
            Ok(()) => transaction.commit(&self.device.store).await.map_err(|_| Status::BUSY),
            Err(status) => Err(status),
        };
        reply.unwrap_or_else(|status| {
            let mut refusal = Vec::new();
            Reply::begin(Request::service_of(message), status, &mut refusal);
            refusal
        })
    }

    async fn plan_all(
        &self,
        data: &[u8],
        capacity: usize,
        transaction: &mut Transaction,
    ) -> Result<(), Status> {
        let messages = multiple::split(data)?;
        if ReplyWriter::overhead(messages.len()) + REFUSAL_SIZE * messages.len() > capacity {
            return Err(Status::REPLY_TOO_LARGE);
        }
        let mut writer = ReplyWriter::begin(messages.len(), &mut transaction.reply);
        for (done, message) in messages.iter().enumerate() {
            let start = transaction.reply.len();
            let room = capacity - start - REFUSAL_SIZE * (messages.len() - done - 1);
            let planned = match Request::parse(message) {
                Ok(request) => self.plan(&request, room, transaction).await,
                Err(status) => Err(status),
            };
            if let Err(status) = planned {
                Reply::begin(Request::service_of(message), status, &mut transaction.reply);
            }
            writer.record(start, &mut transaction.reply);
        }
        Ok(())
    }

    /// Adds a request's reply to the transaction, or else adds nothing.
    async fn plan(
        &self,
        request: &Request<'_>,
        capacity: usize,
        transaction: &mut Transaction,
    ) -> Result<(), Status> {
        let (symbols, path) = scope(self.device, &request.path)?;
        protection::admit(self.device.store.protection, self.permission, path, request)?;
        let is_tag_service =
            matches!(request.service, service::READ_TAG..=service::WRITE_TAG_FRAGMENT);
        let (tag, selectors) = match path {
            [Name(name), selectors @ ..] => (
                str::from_utf8(name)
                    .ok()
                    .and_then(|name| symbols.tags.get(name))
                    .ok_or(Status::UNKNOWN_NAME)?,
                selectors,
            ),
            [Class(class::SYMBOL), Instance(instance), selectors @ ..] if is_tag_service => {
                (symbols.tag(*instance).ok_or(Status::UNKNOWN_DESTINATION)?.1, selectors)
            }
            _ => {
                let reply = self.serve_object(symbols, path, request, capacity).await?;
                if reply.len() > capacity {
                    return Err(Status::REPLY_TOO_LARGE);
                }
                transaction.reply.extend(reply);
                return Ok(());
            }
        };
        tags::serve(&self.device.catalog, tag, selectors, request, capacity, transaction)
    }

    async fn serve_object(
        &self,
        symbols: Symbols<'_>,
        path: &[Segment<'_>],
        request: &Request<'_>,
        capacity: usize,
    ) -> Result<Vec<u8>, Status> {
        let (class, instance, attribute) = match *path {
            [Class(class), Instance(instance)] => (class, instance, None),
            [Class(class), Instance(instance), Attribute(attribute)] => {
                (class, instance, Some(attribute))
            }
            [Class(_), ..] => return Err(Status::UNKNOWN_DESTINATION),
            _ => return Err(Status::UNKNOWN_NAME),
        };
        let mut reply = Vec::new();
        match class {
            class::SYMBOL if request.service == service::LIST_INSTANCES => {
                symbols.list(&self.device.catalog, instance, request.data, capacity, &mut reply)?;
            }
            class::SYMBOL => {
                let mut symbol = symbols
                    .symbol(instance, &self.device.catalog)
                    .ok_or(Status::UNKNOWN_DESTINATION)?;
                attributes::serve(
                    &mut symbol,
                    request.service,
                    attribute,
                    request.data,
                    &mut reply,
                )?;
            }
            class::PROGRAM if request.service == service::LIST_INSTANCES => {
                symbols.list_programs(
                    &self.device.catalog,
                    instance,
                    request.data,
                    capacity,
                    &mut reply,
                )?;
            }
            class::TEMPLATE => browse::serve_template(
                &self.device.catalog,
                request,
                (instance, attribute),
                capacity,
                &mut reply,
            )?,
            _ if instance == 1 => {
                return objects::serve(self.device, self.client, class, attribute, request).await;
            }
            _ => return Err(Status::UNKNOWN_DESTINATION),
        }
        Ok(reply)
    }
}

/// The scope that a path starts in, and the rest of the path.
fn scope<'a, 'p>(
    device: &'a Device,
    path: &'p [Segment<'p>],
) -> Result<(Symbols<'a>, &'p [Segment<'p>]), Status> {
    let (project, catalog) = (&*device.store.project, &device.catalog);
    let program_named = |name| strip_prefix_ignore_case(str::from_utf8(name).ok()?, PROGRAM_PREFIX);
    let (position, rest, unknown) = match path {
        [Name(name), rest @ ..] if let Some(program) = program_named(name) => {
            (catalog.tags(project).programs.position(program), rest, Status::UNKNOWN_NAME)
        }
        [Class(class::PROGRAM), Instance(instance), rest @ ..]
            if matches!(rest, [Class(_) | Name(_), ..]) =>
        {
            let position = catalog.symbols.programs.get(*instance).and_then(Item::as_program);
            (position, rest, Status::UNKNOWN_DESTINATION)
        }
        _ => return Ok((Symbols::of_controller(project, catalog), path)),
    };
    Ok((
        position
            .and_then(|position| Symbols::of_program(project, catalog, position))
            .ok_or(unknown)?,
        rest,
    ))
}
