//! A time-out that does not blame a peer for the time in which the host held up this process.

use std::pin::pin;
use std::time::Duration;

use tokio::time::error::Elapsed;

/// However long the process stands still, that uses up only one of these.
const PARTS: u32 = 4;

/// As tokio's, which after a stall gives up before it has seen the reply that came in time.
pub async fn timeout<T>(time: Duration, work: impl Future<Output = T>) -> Result<T, Elapsed> {
    let mut work = pin!(work);
    for _ in 1..PARTS {
        if let Ok(outcome) = tokio::time::timeout(time / PARTS, &mut work).await {
            return Ok(outcome);
        }
    }
    tokio::time::timeout(time / PARTS, work).await
}
