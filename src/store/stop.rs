//! The executor while a debugger has stopped a scan in its middle.
//!
//! Commands are served by a stand-in for the controller, whose image is that of the last whole
//! scan. What they would change in the stopped scan is kept until that has ended.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::oneshot;

use super::executor::LONGEST_SLEEP;
use super::handle::Command;
use super::{Pause, Store, Unavailable, View};
use crate::controller::{Activity, Clock, Controller};
use crate::tags::io::Point;

/// What waits for the end of a stopped scan.
#[derive(Default)]
pub struct Backlog {
    /// By address, the bits of a byte that have been written, and their values.
    writes: BTreeMap<u32, (u8, u8)>,
    /// One that tells of a device comes again and again, so only the newest for each is kept.
    commands: Vec<(Option<usize>, Command)>,
}

/// The image as the stopped scan has left it.
#[derive(Default)]
pub struct StoppedImage(Mutex<Option<Arc<Image>>>);

struct Image(Vec<u8>);

impl View for Image {
    fn read(&self, offset: u32, into: &mut [u8]) {
        into.copy_from_slice(&self.0[offset as usize..][..into.len()]);
    }
}

impl StoppedImage {
    fn set(&self, image: Option<Image>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = image.map(Arc::new);
    }
}

impl Backlog {
    /// Clients have been told that these are done, so no scan's results may be shown without them.
    pub fn has_writes(&self) -> bool {
        !self.writes.is_empty()
    }

    pub fn note_writes(&mut self, points: &[Point], image: &[u8]) {
        for &Point { span, mask } in points {
            for address in span.start..span.end {
                let (written, values) = self.writes.entry(address).or_default();
                *written |= mask;
                *values = *values & !mask | image[address as usize] & mask;
            }
        }
    }

    /// Serves commands until one lets the scan go on.
    pub fn attend(&mut self, stand_in: &mut Controller<'_>, clock: &Clock, store: &Store) {
        store.stopped_image.set(Some(Image(stand_in.image().to_vec())));
        store.read(|view| view.read(0, stand_in.image_mut()));
        let mut pause = Pause::new(stand_in, clock.clone(), store);
        pause.stopped = Some(std::mem::take(self));
        pause.show_state();
        while pause.controller.activity() == Activity::Stopped && !store.handle.is_stopping() {
            store.handle.give_sign_of_life();
            match store.handle.commands.pop() {
                Some(command) => command(&mut pause),
                None => std::thread::park_timeout(LONGEST_SLEEP),
            }
        }
        pause.flush();
        *self = pause.stopped.unwrap_or_default();
        store.stopped_image.set(None);
    }
}

impl Pause<'_, '_> {
    /// Runs `work` now, or once the stopped scan has ended.
    pub(super) fn outside_scans(
        &mut self,
        device: Option<usize>,
        work: impl FnOnce(&mut Pause<'_, '_>) + Send + 'static,
    ) {
        let Some(Backlog { commands, .. }) = &mut self.stopped else { return work(self) };
        commands.retain(|(earlier, _)| device.is_none() || *earlier != device);
        commands.push((device, Box::new(work)));
    }

    /// The same for what must not wait: a stopped scan is made to end for it.
    pub(super) fn ending_a_stop(&mut self, work: impl FnOnce(&mut Pause<'_, '_>) + Send + 'static) {
        if self.stopped.is_some() {
            self.controller.finish_scan();
        }
        self.outside_scans(None, work);
    }

    /// Does what has waited for the scans that have just ended.
    pub(super) fn work_off_backlog(&mut self) {
        if self.backlog().has_writes() {
            let writes = self.backlog().writes.clone();
            self.edit(|editor| {
                for (address, (mask, values)) in writes {
                    editor.write_masked(address, mask, values);
                }
            });
            self.backlog().writes.clear();
            self.show_everything();
        }
        for (_, command) in std::mem::take(&mut self.backlog().commands) {
            command(self);
        }
    }
}

impl Store {
    /// As [`Self::between_scans`], for work that no stand-in can do. It ends a stopped scan.
    pub(super) async fn after_the_scan<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Pause<'_, '_>) -> T + Send + 'static,
    ) -> Result<T, Unavailable> {
        let (reply, outcome) = oneshot::channel();
        self.post(|pause| pause.ending_a_stop(|pause| _ = reply.send(work(pause))))?;
        outcome.await.map_err(|_| Unavailable)
    }

    /// As [`Self::read`], but while a scan is stopped, the tags as they stand in the middle of it.
    pub fn read_midscan<T>(&self, mut read: impl FnMut(&dyn View) -> T) -> T {
        let image = self.stopped_image.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        match image {
            Some(image) => read(&*image),
            None => self.read(read),
        }
    }
}
