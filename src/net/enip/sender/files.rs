//! Messages to the data files of a PLC-2, PLC-3, PLC-5 or SLC, over PCCC.

use dinrail_protocol::cip::Request;
use dinrail_protocol::cip::path::Segment;
use dinrail_protocol::pccc::{
    self, Access, Address, Command, Element, Envelope, Error, FileType, PACKET_SIZE, Transfer,
    Typed,
};

use super::transfer::Carrier;
use crate::controller::{Failure, Outcome, Payload};
use crate::ir::message::Files;
use crate::net::enip::Device;
use crate::net::enip::data_files::{atomic, convert};
use crate::tags::Atomic;

pub struct Job<'a> {
    pub sender: &'a Device,
    pub kind: Files,
    pub remote: &'a str,
    pub payload: &'a Payload,
    pub is_read: bool,
}

impl Job<'_> {
    pub async fn run(&self, carrier: &mut impl Carrier) -> Outcome {
        let local = self.payload.element.as_atomic().ok_or(Failure::UNSUPPORTED_TYPE)?;
        let element = self.element(local)?;
        let is_raw = matches!(self.kind, Files::WordRange | Files::Plc2);
        let (data, total) = match is_raw {
            true => (self.payload.data.clone(), self.words(local)?),
            false => (convert(&self.payload.data, local, atomic(element))?, self.payload.count),
        };
        let (size, spelled) = (element.size(), Address::spelled(self.remote));
        // A typed read only learns the size of an element from its reply.
        let step = PACKET_SIZE / if self.kind == Files::Typed { 4 } else { size };
        let mut values = Vec::new();
        for done in (0..total).step_by(step) {
            let count = step.min((total - done).into());
            let command = self.command(Transfer { done, total, address: &spelled })?;
            let part = || &data[usize::from(done) * size..][..count * size];
            let reply = match (self.kind, self.is_read) {
                (Files::Typed, true) => {
                    self.ask(command, Access::Read(count as u16), carrier).await
                }
                (_, true) => self.ask(command, Access::Read((count * size) as u16), carrier).await,
                (Files::Typed, false) => {
                    let typed = Typed { element, values: part() }.to_bytes();
                    self.ask(command, Access::Write(&typed), carrier).await
                }
                (_, false) => self.ask(command, Access::Write(part()), carrier).await,
            }?;
            if self.is_read {
                let read = match self.kind {
                    Files::Typed => Typed::parse(&reply).ok_or(Error::WRONG_TYPE)?,
                    _ => Typed { element, values: &reply },
                };
                if read.values.len() != count * read.element.size() {
                    return Err(Failure::BAD_REPLY);
                }
                let wanted = if is_raw { Atomic::Int } else { local };
                values.extend(convert(read.values, atomic(read.element), wanted)?);
            }
        }
        Ok(values)
    }

    /// The type of the values as they travel.
    fn element(&self, local: Atomic) -> Result<Element, Failure> {
        let file_type =
            Address::from_text(self.remote).and_then(|(type_name, _)| FileType::named(type_name));
        match (self.kind, file_type.and_then(FileType::element)) {
            (Files::WordRange | Files::Plc2, _) => Ok(Element::Int),
            (Files::Slc, Some(element)) if atomic(element) == local => Ok(element),
            (Files::Slc, Some(_)) => Err(Failure::UNSUPPORTED_TYPE),
            (Files::Slc, None) => Err(Error::BAD_ADDRESS.into()),
            (Files::Typed, _) if local == Atomic::Real => Ok(Element::Real),
            (Files::Typed, Some(Element::Dint)) => Ok(Element::Dint),
            (Files::Typed, _) => Ok(Element::Int),
        }
    }

    /// How many words the local elements take.
    fn words(&self, local: Atomic) -> Result<u16, Failure> {
        let bytes = u32::from(self.payload.count) * local.size();
        let words = u16::try_from(bytes / 2).map_err(|_| Failure::TOO_LARGE)?;
        bytes.is_multiple_of(2).then_some(words).ok_or(Failure::UNSUPPORTED_TYPE)
    }

    fn command<'t>(&self, transfer: Transfer<&'t [u8]>) -> Result<Command<&'t [u8]>, Error> {
        let slc = || {
            let (letters, Address { file, element }) = Address::from_text(self.remote)?;
            let address = Address { file, element: element.checked_add(transfer.done)? };
            Some(Command::Slc { file_type: FileType::named(letters)?, address })
        };
        let plc2 = || {
            let word = u16::from_str_radix(self.remote.trim(), 8).ok()?;
            Some(Command::Unprotected { offset: word.checked_add(transfer.done)?.checked_mul(2)? })
        };
        match self.kind {
            Files::Slc => slc().ok_or(Error::BAD_ADDRESS),
            Files::Plc2 => plc2().ok_or(Error::BAD_ADDRESS),
            Files::Typed => Ok(Command::Typed(transfer)),
            Files::WordRange => Ok(Command::WordRange(transfer)),
        }
    }

    async fn ask(
        &self,
        command: Command<&[u8]>,
        access: Access<'_>,
        carrier: &mut impl Carrier,
    ) -> Outcome {
        const REQUESTOR_SIZE: u8 = 7;
        let identity = self.sender.node.identity();
        let requestor =
            [&[REQUESTOR_SIZE][..], &identity.vendor.to_le_bytes(), &identity.serial.to_le_bytes()];
        // A target may take a repeated number for a repeated packet.
        let transaction = self.sender.node.new_session_handle() as u16;
        let (command, body) = command.to_request(access);
        let data = Envelope { requestor: &requestor.concat(), command, transaction }.request(&body);
        let path = vec![Segment::Class(pccc::CLASS), Segment::Instance(1)];
        let (reply, _) = carrier.ask(Request { service: pccc::EXECUTE, path, data: &data }).await?;
        match Envelope::open(&reply) {
            Some((envelope, body)) if envelope.transaction == transaction => Ok(body?.to_vec()),
            _ => Err(Failure::BAD_REPLY),
        }
    }
}
