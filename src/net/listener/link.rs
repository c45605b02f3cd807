//! One client's socket, with its buffers and time-outs.

use std::io;
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use bytes::{Buf, BytesMut};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep, sleep, timeout};

use super::Permission;
use super::traffic::{Activity, Traffic};

/// For the rest of a frame to arrive, and for a reply to be taken.
pub const PATIENCE: Duration = Duration::from_secs(10);
const READ_SIZE: usize = 4096;

#[derive(PartialEq, Eq)]
pub enum Arrival {
    Bytes,
    /// The caller's deadline came first.
    Deadline,
    Closed,
}

pub struct Link {
    stream: TcpStream,
    activity: Arc<Activity>,
    traffic: Arc<Traffic>,
    pub peer: SocketAddr,
    pub permission: Permission,
    pub input: BytesMut,
    pub output: Vec<u8>,
    /// When the unfinished frame in `input` has to be whole.
    frame_deadline: Option<Instant>,
    /// To move one timer on costs less than to make one for each request.
    timer: Pin<Box<Sleep>>,
}

impl Link {
    pub(super) fn new(
        stream: TcpStream,
        permission: Permission,
        activity: Arc<Activity>,
        traffic: Arc<Traffic>,
    ) -> Self {
        Self {
            stream,
            peer: activity.peer,
            permission,
            activity,
            traffic,
            input: BytesMut::new(),
            output: Vec::new(),
            frame_deadline: None,
            timer: Box::pin(sleep(PATIENCE)),
        }
    }

    pub fn local_address(&self) -> io::Result<SocketAddr> {
        self.stream.local_addr()
    }

    /// From now on, silence does not end the connection.
    pub fn let_idle(&self) {
        self.activity.may_idle.store(true, Ordering::Relaxed);
    }

    /// For a server that does its own framing.
    pub fn into_stream(self) -> (TcpStream, Meter) {
        (self.stream, Meter { activity: self.activity, traffic: self.traffic })
    }

    /// Waits for more input. A client has little time for the rest of a frame.
    pub async fn receive(&mut self, deadline: Option<Instant>) -> io::Result<Arrival> {
        if !self.input.is_empty() {
            self.frame_deadline.get_or_insert_with(|| Instant::now() + PATIENCE);
        }
        self.input.reserve(READ_SIZE);
        let first = self.frame_deadline.into_iter().chain(deadline).min();
        first.inspect(|&first| self.timer.as_mut().reset(first));
        tokio::select! {
            biased;
            count = self.stream.read_buf(&mut self.input) => {
                Ok(if count? == 0 { Arrival::Closed } else { Arrival::Bytes })
            }
            () = &mut self.timer, if first.is_some() => match first == deadline {
                true => Ok(Arrival::Deadline),
                false => Err(io::Error::new(io::ErrorKind::TimedOut, "a frame was left half sent")),
            },
        }
    }

    /// Drops a frame from the input, and sends its reply in one write: some clients rely on that.
    pub async fn finish_frame(&mut self, size: usize) -> io::Result<()> {
        self.input.advance(size);
        self.frame_deadline.take_if(|_| size > 0);
        let is_too_fast = size > 0 && self.traffic.note_request(&self.activity);
        let stuck =
            |_| io::Error::new(io::ErrorKind::TimedOut, "the client does not read its replies");
        // The socket nearly always has room, and then no timer is needed.
        let sent = if self.output.is_empty() {
            0
        } else {
            self.stream.try_write(&self.output).unwrap_or(0)
        };
        if sent < self.output.len() {
            timeout(PATIENCE, self.stream.write_all(&self.output[sent..]))
                .await
                .map_err(stuck)??;
        }
        self.output.clear();
        if is_too_fast {
            self.activity.pace.wait().await;
        } else if !self.input.is_empty() {
            // A client that sends many requests at once takes turns with the others.
            tokio::task::yield_now().await;
        }
        Ok(())
    }
}

#[derive(Clone)]
pub struct Meter {
    activity: Arc<Activity>,
    traffic: Arc<Traffic>,
}

impl Meter {
    /// Counts a request, and holds it back if its address is too fast.
    pub async fn pass(self) {
        if self.traffic.note_request(&self.activity) {
            self.activity.pace.wait().await;
        }
    }
}
