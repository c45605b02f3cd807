//! The EtherNet/IP server, the sender of messages, and the client that the command line uses.

mod browse;
mod catalog;
mod changes;
pub mod client;
mod controller_objects;
mod data_files;
mod device;
mod discovery;
mod facade;
mod instances;
mod node;
mod objects;
mod overrides;
mod protection;
mod router;
pub mod sender;
mod tags;
mod transaction;
mod types;

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, SocketAddrV4};
use std::sync::Arc;

use dinrail_protocol::enip::frame::Frame;
use dinrail_protocol::enip::{Session, Step};
use tokio::net::UdpSocket;
use tokio::time::Instant;

pub use self::device::Device;
use self::node::Visit;
pub use self::node::{IdentitySettings, Node};
pub use self::router::Router;
use super::devices::class1::Target;
use super::listener::{Arrival, Link};
use super::{Gate, Listener, Policy};

pub struct Server {
    pub listener: Listener,
    datagrams: UdpSocket,
}

impl Server {
    /// Takes the same port for TCP and for UDP.
    pub async fn bind(address: SocketAddr, policy: Policy) -> io::Result<Self> {
        const TRIES_FOR_A_FREE_PORT: usize = 20;
        let mut tries = if address.port() == 0 { TRIES_FOR_A_FREE_PORT } else { 1 };
        loop {
            let listener = Listener::bind(address, policy.clone())?;
            tries -= 1;
            match UdpSocket::bind(listener.address()?).await {
                Ok(datagrams) => return Ok(Self { listener, datagrams }),
                Err(error) if tries == 0 => return Err(error),
                Err(_) => {}
            }
        }
    }

    pub async fn run(self, gate: Arc<Gate<Device>>, class1: Arc<Target>) {
        let node = gate.enter().await.node.clone();
        if let Ok(address) = self.listener.address() {
            _ = node.address.set(*as_v4(address).ip());
        }
        let allow = self.listener.policy.allow.clone();
        let sessions = self
            .listener
            .run("EtherNet/IP", |link| serve(link, node.clone(), gate.clone(), class1.clone()));
        tokio::join!(sessions, discovery::answer(&self.datagrams, &node, &allow));
    }
}

async fn serve(
    mut link: Link,
    node: Arc<Node>,
    gate: Arc<Gate<Device>>,
    class1: Arc<Target>,
) -> io::Result<()> {
    let (origin, client) = (Instant::now(), link.peer.to_string());
    let (peer, permission) = (link.peer.ip(), link.permission);
    let door = class1.door(link.local_address()?.ip(), peer, permission);
    let visit = Visit { node: &node, peer };
    let mut session = Session::new(&visit, as_v4(link.local_address()?), node.new_session_handle());
    session.offer_cyclic(&door);
    loop {
        let (size, goes_on) = match Frame::first_in(&link.input) {
            Ok(Some(frame)) => match session.receive(frame, origin.elapsed(), &mut link.output) {
                Step::Serve(call) => {
                    let reply =
                        Router { device: &*gate.enter().await, client: &client, permission }
                            .answer(call.message, call.capacity)
                            .await;
                    session.reply(&call, &reply, &mut link.output);
                    (frame.size(), true)
                }
                step => {
                    // A scanner is silent here for as long as its datagrams flow.
                    if door.has_opened() {
                        link.let_idle();
                    }
                    (frame.size(), step == Step::Continue)
                }
            },
            Ok(None) => {
                match link.receive(session.deadline().map(|deadline| origin + deadline)).await? {
                    Arrival::Bytes => continue,
                    Arrival::Deadline => (0, session.expire(origin.elapsed()) == Step::Continue),
                    Arrival::Closed => return Ok(()),
                }
            }
            Err(garbage) => {
                if let Some(refusal) = garbage.refusal {
                    refusal.emit(&mut link.output, |_| ());
                }
                link.finish_frame(0).await?;
                return Err(io::Error::other(garbage));
            }
        };
        link.finish_frame(size).await?;
        if !goes_on {
            return Ok(());
        }
    }
}

/// ListIdentity only has room for an IPv4 address.
fn as_v4(address: SocketAddr) -> SocketAddrV4 {
    match address.ip().to_canonical() {
        IpAddr::V4(ip) => SocketAddrV4::new(ip, address.port()),
        IpAddr::V6(_) => SocketAddrV4::new(Ipv4Addr::UNSPECIFIED, address.port()),
    }
}
