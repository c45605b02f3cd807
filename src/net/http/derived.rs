//! What is worked out from a project once, and the threads for work that takes long.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use axum::http::StatusCode;
use tokio::sync::Semaphore;

use super::refusal::Refusal;
use crate::ir::Project;
use crate::store::vital;

/// Any more wait their turn, so that clients of HTTP cannot take every core.
static LONG_JOBS: Semaphore = Semaphore::const_new(2);

/// Holds a value for the project that it was last asked about.
pub struct Derived<T>(Mutex<Option<(Weak<Project>, Arc<T>)>>);

impl<T> Derived<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(None))
    }

    /// It blocks while the value is made, here or for another caller.
    pub fn of(&self, project: &Arc<Project>, make: impl FnOnce(&Project) -> T) -> Arc<T> {
        let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        held.take_if(|(from, _)| from.as_ptr() != Arc::as_ptr(project));
        held.get_or_insert_with(|| (Arc::downgrade(project), Arc::new(make(project)))).1.clone()
    }
}

/// Runs `work` off the network threads.
pub async fn at_length<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    let turn = LONG_JOBS.acquire().await;
    let job = vital::spawn_expendable(move || {
        let _turn = turn;
        work()
    });
    job.await.map_err(|error| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, error))?
}
