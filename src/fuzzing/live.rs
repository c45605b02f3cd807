//! A running controller with its servers, and no socket or thread between them.

use std::sync::MutexGuard;
use std::time::Duration;

use dinrail_protocol::cip::Reply;
use dinrail_protocol::enip::UNCONNECTED_SIZE;
use dinrail_protocol::modbus::Exception;

use super::Specimen;
use crate::controller::Failure;
use crate::net::enip::sender::{self, Carrier};
use crate::net::enip::{Device, Router};
use crate::net::{Permission, modbus};
use crate::scenario::{Findings, Simulation};
use crate::store::Bench;
use crate::tags::{Location, Value};

pub struct Live<'s> {
    specimen: &'s Specimen,
    simulation: Simulation<'s, Findings>,
    bench: MutexGuard<'s, Bench>,
    device: Device,
}

impl<'s> Live<'s> {
    pub fn start(specimen: &'s Specimen) -> Self {
        let bench = specimen.bench.lock().expect("no earlier panic");
        let device = Device::as_exported(bench.store.clone());
        let simulation = Simulation::start(&specimen.engine, Findings::default());
        Self { specimen, simulation, bench, device }
    }

    pub fn image(&self) -> &[u8] {
        self.simulation.controller.image()
    }

    pub fn read(&self, path: &str) -> String {
        self.locate(path).read(self.image()).to_string()
    }

    pub fn write(&mut self, path: &str, number: u8) {
        self.simulation.write(&self.locate(path), &Value::Integer(number.into()));
    }

    pub fn scan(&mut self) {
        self.simulation.scan(Duration::from_millis(10));
    }

    /// The reply to a CIP request, which is whole, names the service, and fits.
    pub fn ask(&mut self, message: &[u8], capacity: usize) -> Vec<u8> {
        self.as_both_clients(|this, permission| {
            let router = router(&this.device, permission);
            let reply = this.simulation.serve(&this.bench, router.answer(message, capacity));
            assert!(reply.len() <= capacity);
            let service = Reply::parse(&reply).expect("a whole reply").service;
            assert_eq!(service, message.first().map_or(0, |service| service & 0x7F));
            reply
        })
    }

    pub fn ask_modbus(&mut self, function: u8, pdu: &[u8]) -> Result<Vec<u8>, Exception> {
        let (store, map) = (self.bench.store.clone(), self.specimen.map.clone());
        let server = modbus::Server { store, map };
        self.as_both_clients(|this, permission| {
            this.simulation.serve(&this.bench, server.answer(function, pdu, permission))
        })
    }

    /// First as a client that may only read, which must change nothing.
    fn as_both_clients<T>(&mut self, ask: impl Fn(&mut Self, Permission) -> T) -> T {
        let state = |this: &Self| {
            let controller = &this.simulation.controller;
            (this.image().to_vec(), controller.status_word(), controller.wall_clock())
        };
        let before = state(self);
        ask(self, Permission::ReadOnly);
        assert!(state(self) == before, "a read-only client has changed the controller");
        let answer = ask(self, Permission::ReadWrite);
        self.assert_guarded();
        answer
    }

    /// The controller answers the messages that it has started, and `damage` changes each reply.
    /// Gives whether each has succeeded.
    pub fn carry_messages(&mut self, damage: impl FnMut(&mut Vec<u8>)) -> Vec<bool> {
        let mut line = NoisyLine { router: router(&self.device, Permission::ReadWrite), damage };
        let mut successes = Vec::new();
        for outgoing in self.simulation.take_messages() {
            let transfer = sender::carry_over(&self.device, &outgoing, &mut line);
            let outcome = self.simulation.serve(&self.bench, transfer);
            successes.push(outcome.is_ok());
            self.simulation.finish_message(outgoing.ticket, outcome);
        }
        self.assert_guarded();
        successes
    }

    fn locate(&self, path: &str) -> Location {
        self.specimen.engine.project().tags.locate(path).expect("a tag")
    }

    fn assert_guarded(&self) {
        let initial = &self.specimen.engine.project().image;
        for bytes in &self.specimen.guarded {
            assert_eq!(self.image()[bytes.clone()], initial[bytes.clone()], "at {bytes:?}");
        }
    }
}

fn router(device: &Device, permission: Permission) -> Router<'_> {
    Router { device, client: "the fuzzer", permission }
}

struct NoisyLine<'a, D> {
    router: Router<'a>,
    damage: D,
}

impl<D: FnMut(&mut Vec<u8>)> Carrier for NoisyLine<'_, D> {
    fn capacity(&self) -> usize {
        UNCONNECTED_SIZE
    }

    async fn exchange(&mut self, request: &[u8]) -> Result<Vec<u8>, Failure> {
        let mut reply = self.router.answer(request, UNCONNECTED_SIZE).await;
        (self.damage)(&mut reply);
        Ok(reply)
    }
}
