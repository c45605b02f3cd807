//! The Modbus client: it makes each of a device's requests when that is due.

mod link;
mod settings;
mod transfer;

use std::sync::Arc;
use std::time::Duration;

use tokio::time::Instant;
use tokio_modbus::Request;

pub use self::link::Lines;
use self::link::{Failure, Link};
pub use self::settings::{Entry, Exchanged, blocks, driver, link};
use self::transfer::{Inputs, Transfer};
use super::Health;
use super::station::{SafeImage, Station, Wake};
use crate::text::printable;

pub struct Driver {
    caller: Caller,
    /// The writes come first, so that no read that fails can hold up a safe value.
    polls: Vec<Poll>,
}

struct Poll {
    transfer: Arc<Transfer>,
    due: Instant,
    /// Why the device refused it last time.
    refusal: Option<String>,
}

impl Driver {
    fn new(link: Link, transfers: Vec<Transfer>, timeout: Duration, retries: u8) -> Self {
        let due = Instant::now();
        let poll = |transfer| Poll { transfer: Arc::new(transfer), due, refusal: None };
        let polls = transfers.into_iter().map(poll).collect();
        Self { caller: Caller { link, timeout, retries }, polls }
    }

    pub async fn run(mut self, mut station: Station) {
        let (mut is_lost, start) = (false, Instant::now());
        self.polls.iter_mut().for_each(|poll| poll.due = start);
        if station.has_module() {
            station.land(|_| {}).await;
        }
        loop {
            if station.is_inhibited {
                self.caller.link.hang_up();
                if station.sit_out_inhibit().await {
                    return;
                }
            }
            let due = self.polls.iter().map(|poll| poll.due).min().unwrap_or(start);
            match station.wait_until(due).await {
                Wake::Due => {}
                Wake::ModeChanged => {
                    // A lost device is only back once all of its requests have been answered.
                    let now = Instant::now();
                    let polls = self.polls.iter_mut();
                    let urgent = polls.filter(|poll| is_lost || poll.transfer.is_write);
                    urgent.for_each(|poll| poll.due = now);
                }
                Wake::Ending(safe) => return self.leave(&safe, &station.health).await,
            }
            let outcome = self.exchange(&station).await;
            if station.is_ending() {
                continue;
            }
            is_lost = outcome.is_err();
            let arrivals = match outcome {
                Ok(arrivals) => {
                    station.answers(self.polls.iter().find_map(|poll| poll.refusal.clone()));
                    arrivals
                }
                Err(problem) => {
                    let retry = station.is_lost(problem);
                    self.polls.iter_mut().for_each(|poll| poll.due = retry);
                    Vec::new()
                }
            };
            let landing = station.land(move |editor| {
                arrivals.iter().for_each(|(transfer, inputs)| transfer.land(inputs, editor));
            });
            landing.await;
            if station.is_inhibited {
                self.leave(&SafeImage::of(&station.store), &station.health).await;
            }
        }
    }

    /// Makes the requests that are due, with the outputs of one scan. The error is a loss.
    async fn exchange(
        &mut self,
        station: &Station,
    ) -> Result<Vec<(Arc<Transfer>, Inputs)>, String> {
        let now = Instant::now();
        let due: Vec<_> = self.polls.iter_mut().filter(|poll| poll.due <= now).collect();
        let requests: Vec<_> =
            station.store.read(|view| due.iter().map(|poll| poll.transfer.request(view)).collect());
        let mut arrivals = Vec::new();
        for (poll, request) in due.into_iter().zip(requests) {
            if station.is_ending() {
                break;
            }
            let transfer = &poll.transfer;
            poll.refusal = match self.caller.call(transfer, request, &station.health).await {
                Ok(inputs) => {
                    arrivals.push((transfer.clone(), inputs));
                    None
                }
                Err(Failure::Refused(why)) => Some(format!("{transfer}: {why}")),
                Err(Failure::Lost(why)) => return Err(format!("{transfer}: {why}")),
            };
            // Periods that were missed are not made up for.
            let next = poll.due + transfer.period;
            poll.due = if next > now { next } else { now + transfer.period };
        }
        Ok(arrivals)
    }

    async fn leave(&mut self, safe: &SafeImage, health: &Health) {
        let transfers = self.polls.iter().map(|poll| &poll.transfer);
        for transfer in transfers.filter(|transfer| transfer.is_write) {
            let outcome = self.caller.call(transfer, transfer.request(safe), health).await;
            if let Err(Failure::Refused(why) | Failure::Lost(why)) = &outcome {
                let (name, why) = (health.status().name, printable(why));
                tracing::warn!("device {name} did not take its safe values: {transfer}: {why}");
            }
            if matches!(outcome, Err(Failure::Lost(_))) {
                return;
            }
        }
    }
}

struct Caller {
    link: Link,
    timeout: Duration,
    retries: u8,
}

impl Caller {
    /// Repeats a request that gets no valid reply.
    async fn call(
        &mut self,
        transfer: &Transfer,
        request: Request<'static>,
        health: &Health,
    ) -> Result<Inputs, Failure> {
        let mut retries = 0..self.retries;
        loop {
            let response = self.link.call(request.clone(), self.timeout).await;
            let outcome = response.and_then(|response| transfer.check(response));
            health.count_request(outcome.is_err());
            if !matches!(outcome, Err(Failure::Lost(_))) {
                return outcome;
            }
            self.link.hang_up();
            if retries.next().is_none() {
                return outcome;
            }
        }
    }
}
