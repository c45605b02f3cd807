//! A reply stays in memory until its client has read it, so an address may have few large ones.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use axum::Extension;
use axum::body::{Body, HttpBody, to_bytes};
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::Response;
use bytes::Bytes;

use super::refusal::Refusal;

const LARGE: u64 = 256 << 10;
const MAX_UNREAD: usize = 32;

/// Each reply has a reference, so that their count is an address's unread replies.
#[derive(Default)]
pub struct Unread(Mutex<HashMap<IpAddr, Weak<()>>>);

struct Counted {
    bytes: Bytes,
    _ticket: Arc<()>,
}

impl AsRef<[u8]> for Counted {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Unread {
    fn ticket(&self, peer: IpAddr) -> Option<Arc<()>> {
        let mut addresses = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        addresses.retain(|_, tickets| tickets.strong_count() > 0);
        let ticket = addresses.get(&peer).and_then(Weak::upgrade).unwrap_or_default();
        addresses.insert(peer, Arc::downgrade(&ticket));
        (Arc::strong_count(&ticket) <= MAX_UNREAD).then_some(ticket)
    }
}

pub async fn count(
    State(unread): State<Arc<Unread>>,
    Extension(peer): Extension<IpAddr>,
    response: Response,
) -> Result<Response, Refusal> {
    if response.body().size_hint().exact().is_none_or(|size| size < LARGE) {
        return Ok(response);
    }
    let ticket = unread.ticket(peer).ok_or_else(|| {
        let reason = format!("this address has {MAX_UNREAD} large replies that it has not read");
        Refusal::new(StatusCode::TOO_MANY_REQUESTS, reason)
    })?;
    let (head, body) = response.into_parts();
    let bytes = to_bytes(body, usize::MAX).await;
    let bytes = bytes.map_err(|error| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, error))?;
    Ok(Response::from_parts(
        head,
        Body::from(Bytes::from_owner(Counted { bytes, _ticket: ticket })),
    ))
}
