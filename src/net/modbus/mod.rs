//! The Modbus TCP server.
//!
//! tokio-modbus decodes each request, once our own checks have passed it. Its server is not used:
//! one failed accept ends that, and it decodes a frame before anything can check it.

mod block;
mod listing;
mod map;
mod process_image;
mod registers;

use std::io;
use std::sync::Arc;

use bytes::Bytes;
use dinrail_protocol::modbus::{self, Exception, Frame, reply};
use tokio_modbus::Request;

pub use self::block::Block;
pub use self::map::{Map, MapEntry};
pub use self::registers::{Register, WordOrder};
use super::listener::{Arrival, Link};
use super::{Gate, Listener, Permission};
use crate::store::{Editor, Store};
use crate::tags::ModbusTable as Table;

pub struct Server {
    pub store: Arc<Store>,
    pub map: Arc<Map>,
}

impl Server {
    pub async fn run(gate: Arc<Gate<Self>>, listener: Listener) {
        listener.run("Modbus", |link| Self::serve(gate.clone(), link)).await;
    }

    async fn serve(gate: Arc<Gate<Self>>, mut link: Link) -> io::Result<()> {
        loop {
            let Some(frame) = Frame::first_in(&link.input).map_err(io::Error::other)? else {
                match link.receive(None).await? {
                    Arrival::Closed => return Ok(()),
                    _ => continue,
                }
            };
            if frame.is_modbus() {
                let answer =
                    gate.enter().await.answer(frame.function(), frame.pdu, link.permission).await;
                frame.emit_reply(
                    &answer.unwrap_or_else(|code| reply::exception(frame.function(), code)),
                    &mut link.output,
                );
            }
            link.finish_frame(frame.size()).await?;
        }
    }

    pub async fn answer(
        &self,
        function: u8,
        pdu: &[u8],
        permission: Permission,
    ) -> Result<Vec<u8>, Exception> {
        modbus::check(pdu)?;
        let request =
            Request::try_from(Bytes::copy_from_slice(pdu)).map_err(|_| Exception::IllegalValue)?;
        if !self.admits(&request, permission) {
            return Err(Exception::IllegalFunction);
        }
        let read_bits = |table, first, count| {
            self.store.read(|view| self.map.read_bits(view, table, first, count))
        };
        let read_registers = |table, first, count| {
            self.store.read(|view| self.map.read_registers(view, table, first, count))
        };
        let acknowledge = |fields: &[u16]| reply::acknowledgement(function, fields);
        Ok(match request {
            Request::ReadCoils(first, count) => {
                reply::bits(function, &read_bits(Table::Coil, first, count)?)
            }
            Request::ReadDiscreteInputs(first, count) => {
                reply::bits(function, &read_bits(Table::Discrete, first, count)?)
            }
            Request::ReadHoldingRegisters(first, count) => {
                reply::registers(function, &read_registers(Table::Holding, first, count)?)
            }
            Request::ReadInputRegisters(first, count) => {
                reply::registers(function, &read_registers(Table::Input, first, count)?)
            }
            Request::WriteSingleCoil(address, state) => {
                self.edit(move |map, editor| map.write_bits(editor, address, &[state])).await?;
                pdu.to_vec()
            }
            Request::WriteMultipleCoils(first, states) => {
                let count = states.len() as u16;
                self.edit(move |map, editor| map.write_bits(editor, first, &states)).await?;
                acknowledge(&[first, count])
            }
            Request::WriteSingleRegister(address, value) => {
                self.edit(move |map, editor| map.write_registers(editor, address, &[value]))
                    .await?;
                pdu.to_vec()
            }
            Request::WriteMultipleRegisters(first, values) => {
                let count = values.len() as u16;
                self.edit(move |map, editor| map.write_registers(editor, first, &values)).await?;
                acknowledge(&[first, count])
            }
            Request::MaskWriteRegister(address, keep, set) => {
                self.edit(move |map, editor| {
                    let old = map.read_registers(editor, Table::Holding, address, 1)?[0];
                    map.write_registers(editor, address, &[(old & keep) | (set & !keep)])
                })
                .await?;
                pdu.to_vec()
            }
            Request::ReadWriteMultipleRegisters(first, count, target, values) => {
                let exchange = self.edit(move |map, editor| {
                    map.check_range(Table::Holding, first, count.into())?;
                    map.write_registers(editor, target, &values)?;
                    map.read_registers(editor, Table::Holding, first, count)
                });
                reply::registers(function, &exchange.await?)
            }
            Request::ReadDeviceIdentification(code, first) => {
                reply::device_identification(code.value(), first, &self.identification())?
            }
            _ => return Err(Exception::IllegalFunction),
        })
    }

    /// What is not listed here counts as a change, so a new function is closed until it is.
    fn admits(&self, request: &Request<'_>, permission: Permission) -> bool {
        let allows_tags = self.store.protection.allows_tags();
        match request {
            Request::ReadDeviceIdentification(..) => true,
            Request::ReadCoils(..)
            | Request::ReadDiscreteInputs(..)
            | Request::ReadHoldingRegisters(..)
            | Request::ReadInputRegisters(..) => allows_tags,
            _ => allows_tags && permission == Permission::ReadWrite,
        }
    }

    async fn edit<T: Send + 'static>(
        &self,
        edit: impl FnOnce(&Map, &mut Editor<'_>) -> Result<T, Exception> + Send + 'static,
    ) -> Result<T, Exception> {
        let map = self.map.clone();
        self.store.edit(move |editor| edit(&map, editor)).await.unwrap_or(Err(Exception::Busy))
    }

    /// Vendor, product code, revision, the vendor's address, product, model and application.
    fn identification(&self) -> [&str; 7] {
        const LONGEST: usize = 200;
        let project = &self.store.project;
        let [model, application] = [&project.device.product_name, &project.name]
            .map(|text| &text[..text.floor_char_boundary(LONGEST)]);
        [
            "dinrail",
            "dinrail",
            env!("CARGO_PKG_VERSION"),
            "",
            "dinrail PLC server",
            model,
            application,
        ]
    }
}
