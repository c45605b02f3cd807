//! Spreads the many runs of one test over all cores.

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

/// The threads are its own: in a shared pool, a panic's message goes to another test's output.
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    let (items, pool) = (Vec::from_iter(items), ThreadPoolBuilder::new().build().unwrap());
    pool.install(|| items.into_par_iter().map(work).collect())
}
