//! When the results of scans are shown, and what of them.

use super::scan::Scan;
use super::state::State;
use super::{Mode, Observer};
use crate::tags::Span;

impl<O: Observer> Scan<'_, O> {
    /// Shows a task's results. Those of a scan that has faulted wait for [`Self::settle`].
    pub fn publish(&mut self, ended: usize, memory: &mut [u8]) {
        if self.state.mode != Mode::Faulted {
            self.state.terminals.scanned(self.state.tasks[ended].writes.exact.spans(), memory);
            self.state.terminals.close(memory);
            self.publish_whole_scans(ended, memory);
            self.state.terminals.open(memory);
        }
    }

    /// Leaves the image as clients are to see it. After a stop, that is with safe outputs.
    pub fn settle(&mut self, memory: &mut [u8]) {
        if self.close(memory) {
            self.publish_everything(memory);
        }
    }

    pub fn publish_everything(&mut self, memory: &mut [u8]) {
        self.close(memory);
        self.observer.publish(memory, std::iter::once(Span::at(0, self.project.code.image_size())));
    }

    /// Says whether the controller has just stopped.
    fn close(&mut self, memory: &mut [u8]) -> bool {
        let State { mode, terminals, .. } = &mut *self.state;
        let has_stopped = *mode != Mode::Run && terminals.stop(*mode, memory);
        terminals.close(memory);
        has_stopped
    }

    /// Waits, where publishing would show a part of another task's unfinished scan.
    fn publish_whole_scans(&mut self, ended: usize, memory: &[u8]) {
        let State { tasks, running, .. } = &mut *self.state;
        if running.is_empty() && !tasks.iter().any(|task| task.is_unpublished) {
            return self.observer.publish_scan(memory, &tasks[ended].writes.bridged);
        }
        if running.is_empty() {
            tasks[ended].is_unpublished = true;
            let unpublished = tasks.iter().filter(|task| task.is_unpublished);
            self.observer.publish(memory, unpublished.flat_map(|task| task.writes.bridged.spans()));
            tasks.iter_mut().for_each(|task| task.is_unpublished = false);
            return;
        }
        let waiting = (0..tasks.len()).filter(|&task| tasks[task].is_unpublished);
        let mut unsettled = running.iter().filter_map(|running| running.task).chain(waiting);
        if unsettled.any(|other| tasks[ended].writes.shared_with[other]) {
            tasks[ended].is_unpublished = true;
        } else {
            self.observer.publish(memory, tasks[ended].writes.exact.spans().iter().copied());
        }
    }
}
