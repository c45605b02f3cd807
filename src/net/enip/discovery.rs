//! Answers the List commands over UDP.

use std::collections::HashMap;
use std::io;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use dinrail_protocol::enip::discovery;
use dinrail_protocol::enip::frame::{Frame, HEADER_SIZE};
use tokio::net::UdpSocket;
use tokio::time::Instant;

use super::{Node, as_v4};
use crate::net::AllowList;

/// In one second. A datagram's source can be forged, and the reply is longer than the request.
const MAX_REPLIES_PER_ADDRESS: u32 = 100;
const MAX_ADDRESSES: usize = 1000;

pub async fn answer(socket: &UdpSocket, node: &Node, allow: &AllowList) {
    // One byte more than a request has, to tell a longer datagram from one.
    let mut request = [0; HEADER_SIZE + 1];
    let mut reply = Vec::new();
    let mut tally = Tally { since: Instant::now(), replies: HashMap::new() };
    loop {
        let Ok((length, peer)) = socket.recv_from(&mut request).await else { continue };
        reply.clear();
        if allow.permission(peer.ip()).is_some()
            && let Ok(Some(frame)) = Frame::first_in(&request[..length])
            && tally.admits(peer.ip())
            && let Ok(address) = address_seen_by(peer, socket)
            && discovery::answer(frame, &node.identity(), as_v4(address), &mut reply)
        {
            _ = socket.send_to(&reply, peer).await;
        }
    }
}

struct Tally {
    since: Instant,
    replies: HashMap<IpAddr, u32>,
}

impl Tally {
    fn admits(&mut self, peer: IpAddr) -> bool {
        if self.since.elapsed() >= Duration::from_secs(1) {
            self.since = Instant::now();
            self.replies.clear();
        }
        if self.replies.len() >= MAX_ADDRESSES && !self.replies.contains_key(&peer) {
            return false;
        }
        let replies = self.replies.entry(peer).or_default();
        *replies += 1;
        *replies <= MAX_REPLIES_PER_ADDRESS
    }
}

/// A socket on all interfaces asks the routing table which address a peer reaches it at.
fn address_seen_by(peer: SocketAddr, socket: &UdpSocket) -> io::Result<SocketAddr> {
    let bound = socket.local_addr()?;
    if !bound.ip().is_unspecified() {
        return Ok(bound);
    }
    let probe = std::net::UdpSocket::bind((bound.ip(), 0))?;
    probe.connect(peer)?;
    Ok(SocketAddr::new(probe.local_addr()?.ip(), bound.port()))
}
