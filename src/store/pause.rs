//! The controller on the executor thread, as a command finds it between two scans.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use tokio::sync::oneshot;

use super::change::Arrival;
use super::recorder::{Notice, Outbox};
use super::stop::Backlog;
use super::{Store, View};
use crate::controller::{
    AlarmEvent, Change, Clock, Condition, Controller, FaultEvent, ModeError, Observer, Outcome,
    Outgoing, OverrideError, PortCommand, PortReply, Reset, Ticket, TraceEvent, WallClock,
};
use crate::tags::io::Point;
use crate::tags::{CopyList, Span};

pub struct Pause<'e, 's> {
    pub controller: &'s mut Controller<'e>,
    pub clock: Clock,
    outlet: Outlet<'s>,
    edited: Vec<Point>,
    /// The wall clock's settings, as the recorder last heard of them.
    wall_clock: WallClock,
    /// Once this is set, the controller has handed over and must not run again.
    pub(super) next: Option<Box<Arrival>>,
    /// While a scan is stopped, and the controller is a stand-in.
    pub(super) stopped: Option<Backlog>,
}

impl<'e, 's> Pause<'e, 's> {
    pub(super) fn new(controller: &'s mut Controller<'e>, clock: Clock, store: &'s Store) -> Self {
        Self {
            wall_clock: controller.wall_clock(),
            controller,
            clock,
            outlet: Outlet {
                store,
                outbox: Outbox::new(&store.mailbox),
                backlog: Backlog::default(),
            },
            edited: Vec::new(),
            next: None,
            stopped: None,
        }
    }

    pub fn store(&self) -> &'s Store {
        self.outlet.store
    }

    /// What the stops of the last scans have left.
    pub(super) fn backlog(&mut self) -> &mut Backlog {
        &mut self.outlet.backlog
    }

    pub(super) fn initialize(&mut self) {
        self.controller.initialize(&self.clock, &mut self.outlet);
    }

    pub(super) fn power_up(&mut self) {
        self.controller.power_up(&self.clock, &mut self.outlet);
        self.show_state();
    }

    pub(super) fn run_due(&mut self) {
        self.controller.run_due(&self.clock, &mut self.outlet);
        self.show_state();
    }

    pub(super) fn take_messages(&mut self) -> Vec<Outgoing> {
        self.controller.take_messages(&mut self.outlet)
    }

    pub(super) fn finish_message(&mut self, ticket: Ticket, outcome: Outcome) {
        self.outside_scans(None, move |this| {
            this.controller.finish_message(ticket, outcome, &mut this.outlet);
        });
    }

    pub(super) fn serve_port(&mut self) -> Option<PortCommand> {
        self.controller.serve_port(&mut self.outlet)
    }

    pub fn finish_port_command(&mut self, reply: PortReply) {
        self.outside_scans(None, move |this| {
            this.controller.finish_port_command(reply, &mut this.outlet);
        });
    }

    pub fn set_device_condition(&mut self, position: usize, condition: Condition) {
        self.outside_scans(Some(position), move |this| {
            this.controller.set_device_condition(
                position,
                condition,
                &this.clock,
                &mut this.outlet,
            );
            this.show_state();
        });
    }

    pub fn trigger_consumers(&mut self, position: usize) {
        self.controller.trigger_consumers(position, &self.clock, &mut self.outlet);
    }

    /// For a controller that has run without this store.
    pub(super) fn show_everything(&mut self) {
        let image = self.controller.image();
        self.outlet.publish(image, std::iter::once(Span::at(0, image.len() as u32)));
        self.show_state();
    }

    pub(super) fn set_running(&mut self, runs: bool) -> Result<(), ModeError> {
        let outcome = self.controller.set_running(runs, &self.clock, &mut self.outlet);
        self.show_state();
        outcome
    }

    pub(super) fn change_overrides(&mut self, changes: &[Change]) -> Result<(), OverrideError> {
        let outcome = self.controller.change_overrides(changes, &mut self.outlet);
        self.show_state();
        outcome
    }

    pub(super) fn cycle(&mut self, scans: bool) -> Result<(), ModeError> {
        let outcome = match scans {
            true => self.controller.cycle(&self.clock, &mut self.outlet),
            false => self.controller.enter_cycled(&self.clock, &mut self.outlet),
        };
        self.show_state();
        outcome
    }

    /// `done` hears from the recorder, once that has marked all earlier faults as cleared.
    pub(super) fn clear_faults(&mut self, done: oneshot::Sender<()>) {
        self.outlet.outbox.send(Notice::Cleared(done));
        self.controller.clear_faults(&self.clock, &mut self.outlet);
        self.show_state();
    }

    /// `done` hears as it does of [`Self::clear_faults`].
    pub(super) fn reset(
        &mut self,
        kind: Reset,
        done: oneshot::Sender<()>,
    ) -> Result<(), ModeError> {
        self.controller.may_reset()?;
        self.outlet.outbox.send(Notice::Cleared(done));
        self.controller.reset(kind, &self.clock, &mut self.outlet);
        self.show_state();
        Ok(())
    }

    /// `reached` hears from the recorder, once the journal has all that has happened so far.
    pub(super) fn send_marker(&mut self, reached: oneshot::Sender<()>) {
        self.show_state();
        self.outlet.outbox.send(Notice::Marker(reached));
    }

    pub(super) fn report_storage_failure(&mut self) {
        self.controller.report_storage_failure(&self.clock, &mut self.outlet);
    }

    /// For when the executor leaves this store.
    pub(super) fn finish(&mut self) {
        self.outlet.store.last_own_values.get_or_init(|| self.controller.own_values());
        self.flush();
    }

    /// Passes on the faults that are being held back.
    pub(super) fn flush(&mut self) {
        self.outlet.outbox.flush();
    }

    /// Lets `edit` change tags, and then publishes all of its changes at once.
    pub fn edit<T>(&mut self, edit: impl FnOnce(&mut Editor<'_>) -> T) -> T {
        self.edited.clear();
        let result =
            edit(&mut Editor { image: self.controller.image_mut(), edited: &mut self.edited });
        match &mut self.stopped {
            None => self.controller.take_writes(&self.edited, &mut self.outlet),
            Some(backlog) => {
                backlog.note_writes(&self.edited, self.controller.image());
                self.controller.show_writes(&self.edited, &mut self.outlet);
            }
        }
        result
    }

    pub(super) fn show_state(&mut self) {
        self.clock.set_running(!self.controller.is_paused());
        self.outlet.store.immediates.end_round();
        self.outlet
            .store
            .handle
            .status_word
            .store(self.controller.status_word(), Ordering::Relaxed);
        self.outlet.store.holds_anything.store(self.controller.holds_anything(), Ordering::Relaxed);
        let wall_clock = self.controller.wall_clock();
        if wall_clock != self.wall_clock && self.outlet.outbox.offer(Notice::WallClock(wall_clock))
        {
            self.wall_clock = wall_clock;
        }
        self.outlet.outbox.flush_when_due();
    }
}

/// Read and write access to the working image.
pub struct Editor<'a> {
    image: &'a mut [u8],
    edited: &'a mut Vec<Point>,
}

impl<'a> Editor<'a> {
    pub fn new(image: &'a mut [u8], edited: &'a mut Vec<Point>) -> Self {
        Self { image, edited }
    }

    pub fn write(&mut self, offset: u32, bytes: &[u8]) {
        let span = Span::at(offset, bytes.len() as u32);
        self.image[span.range()].copy_from_slice(bytes);
        self.edited.push(span.into());
    }

    /// Sets or clears the bits of `mask` in one byte.
    pub fn write_bits(&mut self, offset: u32, mask: u8, set: bool) {
        self.write_masked(offset, mask, if set { mask } else { 0 });
    }

    /// Writes the bits of `mask` in one byte. The others do not count as written.
    pub fn write_masked(&mut self, offset: u32, mask: u8, values: u8) {
        let byte = &mut self.image[offset as usize];
        *byte = *byte & !mask | values & mask;
        self.edited.push(Point { span: Span::at(offset, 1), mask });
    }
}

impl View for Editor<'_> {
    fn read(&self, offset: u32, into: &mut [u8]) {
        into.copy_from_slice(&self.image[offset as usize..][..into.len()]);
    }
}

/// Where the controller's results go.
struct Outlet<'s> {
    store: &'s Store,
    outbox: Outbox<'s>,
    backlog: Backlog,
}

impl Observer for Outlet<'_> {
    fn publish(&mut self, memory: &[u8], spans: impl Iterator<Item = Span> + Clone) {
        if !self.backlog.has_writes() {
            self.store.snapshot.publish(memory, spans);
        }
    }

    fn publish_scan(&mut self, memory: &[u8], spans: &Arc<CopyList>) {
        if !self.backlog.has_writes() {
            self.store.snapshot.republish(memory, spans);
        }
    }

    fn fault(&mut self, event: FaultEvent) {
        self.outbox.fault(event);
    }

    fn alarm(&mut self, event: AlarmEvent) {
        self.outbox.alarm(event);
    }

    fn trace(&mut self, event: TraceEvent) {
        self.store.traces.add(event);
    }

    fn immediate_output(&mut self, address: u32, bytes: &[u8]) {
        self.store.immediates.add(address, bytes);
    }

    fn attend_stop(&mut self, stand_in: &mut Controller<'_>, clock: &Clock) {
        self.outbox.flush();
        self.backlog.attend(stand_in, clock, self.store);
    }

    fn pass_safe_point(&mut self) {
        self.store.handle.give_sign_of_life();
    }

    fn is_shutting_down(&self) -> bool {
        self.store.handle.is_stopping()
    }
}
