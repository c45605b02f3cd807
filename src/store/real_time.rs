//! The options that make the executor punctual. Where the host refuses one, it runs without.

/// All are off by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct RealTime {
    /// For first-in, first-out scheduling: 1 to 99.
    pub priority: Option<u8>,
    pub lock_memory: bool,
    pub core: Option<usize>,
}

impl RealTime {
    /// Applies them to the calling thread, and gives a sentence for each that was refused.
    #[cfg(target_os = "linux")]
    pub(super) fn apply(self) -> Vec<String> {
        use rustix::mm::{MlockAllFlags, mlockall};

        // By default Linux may wake a thread 50 microseconds late, to save power.
        _ = rustix::thread::set_current_timer_slack(std::num::NonZeroU64::new(1));
        let lock = || {
            mlockall(MlockAllFlags::CURRENT | MlockAllFlags::ONFAULT)
                .map_err(|error| format!("cannot lock the memory: {error}"))
        };
        let outcomes = [
            self.core.map(linux::pin),
            self.lock_memory.then(lock),
            self.priority.map(linux::raise),
        ];
        outcomes.into_iter().flatten().filter_map(Result::err).collect()
    }

    #[cfg(not(target_os = "linux"))]
    pub(super) fn apply(self) -> Vec<String> {
        let is_wanted = self.priority.is_some() || self.lock_memory || self.core.is_some();
        is_wanted
            .then(|| "the real-time options only exist on Linux".to_owned())
            .into_iter()
            .collect()
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use rustix::io::Errno;
    use rustix::thread::{CpuSet, sched_setaffinity};
    use thread_priority::{RealtimeThreadSchedulePolicy, ThreadPriority, ThreadSchedulePolicy};

    pub fn pin(core: usize) -> Result<(), String> {
        let mut cores = CpuSet::new();
        let outcome = if core < CpuSet::MAX_CPU {
            cores.set(core);
            sched_setaffinity(None, &cores)
        } else {
            Err(Errno::INVAL)
        };
        outcome.map_err(|error| format!("cannot pin the executor to core {core}: {error}"))
    }

    pub fn raise(priority: u8) -> Result<(), String> {
        let refused = |reason: &dyn std::fmt::Display| {
            format!("cannot take real-time priority {priority}: {reason}")
        };
        let value = priority.try_into().map_err(|_| refused(&"it must be 1 to 99"))?;
        let policy = ThreadSchedulePolicy::Realtime(RealtimeThreadSchedulePolicy::Fifo);
        thread_priority::set_thread_priority_and_policy(
            thread_priority::thread_native_id(),
            ThreadPriority::Crossplatform(value),
            policy,
        )
        .map_err(|error| refused(&error))
    }
}
