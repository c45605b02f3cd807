//! The accept loop that the servers share. No client, and no lack of descriptors, can end it.

mod allow;
mod link;
mod pace;
mod traffic;

use std::collections::HashSet;
use std::io;
use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Duration;

use socket2::{SockRef, TcpKeepalive};
use tokio::net::{TcpListener, TcpSocket, TcpStream};

pub use self::allow::{AllowList, Permission};
pub use self::link::{Arrival, Link, PATIENCE};
use self::traffic::SWEEPS_UNTIL_IDLE;
pub use self::traffic::Traffic;
use crate::store::vital;

const BACKLOG: u32 = 1024;
/// The host would otherwise keep megabytes for each client that does not read.
const SEND_BUFFER_SIZE: u32 = 64 << 10;
const KEEP_ALIVE: Duration = Duration::from_secs(60);
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(100);
/// The log names each refused address once, up to this many.
const MAX_STRANGERS: usize = 1000;

/// What the configuration says of a listener's clients.
#[derive(Clone)]
pub struct Policy {
    pub allow: AllowList,
    /// For each address.
    pub requests_per_second: NonZeroU32,
    /// Absent for a server that times its own clients.
    pub idle_timeout: Option<Duration>,
}

pub struct Listener {
    socket: TcpListener,
    pub policy: Policy,
    pub traffic: Arc<Traffic>,
}

impl Listener {
    pub fn bind(address: SocketAddr, policy: Policy) -> io::Result<Self> {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        // On Windows this option would let two servers share the port.
        socket.set_reuseaddr(cfg!(unix))?;
        socket.set_send_buffer_size(SEND_BUFFER_SIZE)?;
        socket.bind(address)?;
        Ok(Self { socket: socket.listen(BACKLOG)?, policy, traffic: Arc::default() })
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.socket.local_addr()
    }

    /// Runs `serve` for each client that is allowed, in a task of its own.
    pub async fn run<F>(self, protocol: &'static str, serve: impl Fn(Link) -> F)
    where
        F: Future<Output = io::Result<()>> + Send + 'static,
    {
        let accepting = async {
            let mut strangers = HashSet::<IpAddr>::new();
            loop {
                let (stream, peer) = self.accept(protocol).await;
                let ip = peer.ip();
                if let Some(permission) = self.policy.allow.permission(ip) {
                    self.admit(stream, peer, permission, protocol, &serve);
                } else if strangers.len() < MAX_STRANGERS && strangers.insert(ip) {
                    tracing::warn!(
                        "{ip} is refused: the allow-list of {protocol} does not have it"
                    );
                }
            }
        };
        tokio::join!(accepting, self.close_idle_clients());
    }

    async fn accept(&self, protocol: &str) -> (TcpStream, SocketAddr) {
        let mut is_failing = false;
        loop {
            match self.socket.accept().await {
                Ok((stream, mut peer)) => {
                    // An IPv6 socket shows an IPv4 client as ::ffff:a.b.c.d.
                    peer.set_ip(peer.ip().to_canonical());
                    return (stream, peer);
                }
                Err(error) => {
                    if !std::mem::replace(&mut is_failing, true) {
                        tracing::warn!("cannot accept a {protocol} client: {error}");
                    }
                    tokio::time::sleep(PAUSE_AFTER_ERROR).await;
                }
            }
        }
    }

    fn admit<F>(
        &self,
        stream: TcpStream,
        peer: SocketAddr,
        permission: Permission,
        protocol: &'static str,
        serve: impl Fn(Link) -> F,
    ) where
        F: Future<Output = io::Result<()>> + Send + 'static,
    {
        // These only fail for a client that is gone already, which its first read will show.
        _ = stream.set_nodelay(true);
        _ = SockRef::from(&stream).set_tcp_keepalive(&TcpKeepalive::new().with_time(KEEP_ALIVE));

        let traffic = self.traffic.clone();
        let client = traffic.add(peer, self.policy.requests_per_second);
        let session = serve(Link::new(stream, permission, client.clone(), traffic.clone()));
        tracing::debug!("{protocol} client {peer} connected");
        tokio::spawn(vital::expendable(async move {
            let paced = async {
                client.pace.wait().await;
                session.await
            };
            tokio::select! {
                outcome = paced => match outcome {
                    Ok(()) => tracing::debug!("{protocol} client {peer} left"),
                    Err(error) => tracing::debug!("{protocol} client {peer} dropped: {error}"),
                },
                () = client.dismissal.notified() => {
                    tracing::debug!("{protocol} client {peer} was idle, or had to make room");
                }
            }
            traffic.remove(&client);
        }));
    }

    async fn close_idle_clients(&self) {
        let Some(timeout) = self.policy.idle_timeout else { return };
        loop {
            tokio::time::sleep(timeout / SWEEPS_UNTIL_IDLE).await;
            self.traffic.sweep();
        }
    }
}
