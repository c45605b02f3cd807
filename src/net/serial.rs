//! Joins the controller's serial port to a device or to a TCP socket, and keeps it joined.

use std::convert::Infallible;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serial2_tokio::{CharSize, FlowControl, SerialPort, StopBits};
use tokio::io::Interest;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::time::{sleep, timeout};

use crate::controller::{PortCommand, PortError, PortReply, Signals};
use crate::ir::serial::{Parity, Settings};
use crate::store::Handle;
use crate::text::printable;

const RETRY_INTERVAL: Duration = Duration::from_secs(1);
const CONNECT_TIME_OUT: Duration = Duration::from_secs(5);
const CHUNK_SIZE: usize = 1024;

pub enum Endpoint {
    Device(PathBuf),
    /// `HOST:PORT`.
    Connect(String),
    Listen(TcpListener),
}

pub struct Driver {
    executor: Arc<Handle>,
    settings: Settings,
    commands: UnboundedReceiver<PortCommand>,
    signals: Signals,
    /// A command has been taken, and has no reply yet.
    owes_reply: bool,
}

impl Driver {
    pub fn new(
        executor: Arc<Handle>,
        settings: Settings,
        commands: UnboundedReceiver<PortCommand>,
    ) -> Self {
        Self { executor, settings, commands, signals: Signals::default(), owes_reply: false }
    }

    pub async fn run(mut self, endpoint: Endpoint) {
        let mut last_complaint = String::new();
        loop {
            let Err(error) = match self.open(&endpoint).await {
                Ok(link) => {
                    tracing::info!("the serial port is connected");
                    last_complaint.clear();
                    self.carry(&link).await
                }
                Err(error) => Err(error),
            };
            let complaint = printable(&format!("the serial port is offline: {error}"));
            if complaint != std::mem::replace(&mut last_complaint, complaint.clone()) {
                tracing::warn!("{complaint}");
            }
            if self.owes_reply {
                self.reply(Err(PortError::Offline)).await;
            }
            // The next client of a listener may be waiting already.
            if !matches!(endpoint, Endpoint::Listen(_)) {
                self.refusing(sleep(RETRY_INTERVAL)).await;
            }
        }
    }

    async fn open(&mut self, endpoint: &Endpoint) -> io::Result<Link> {
        let naming = |name: &dyn std::fmt::Display, error: io::Error| {
            io::Error::other(format!("{name}: {error}"))
        };
        let stream = match endpoint {
            Endpoint::Device(path) => {
                let port = SerialPort::open(path, |line| configure(line, &self.settings));
                return port.map(Link::Device).map_err(|error| naming(&path.display(), error));
            }
            Endpoint::Connect(address) => {
                let stream = timeout(CONNECT_TIME_OUT, TcpStream::connect(address)).await;
                stream
                    .unwrap_or_else(|late| Err(late.into()))
                    .map_err(|error| naming(address, error))?
            }
            Endpoint::Listen(listener) => match self.refusing(listener.accept()).await {
                Ok((stream, _)) => stream,
                Err(error) => {
                    self.refusing(sleep(RETRY_INTERVAL)).await;
                    return Err(error);
                }
            },
        };
        stream.set_nodelay(true)?;
        socket2::SockRef::from(&stream).set_keepalive(true)?;
        Ok(Link::Socket(stream))
    }

    /// Waits for something while there is no link.
    async fn refusing<T>(&mut self, wait: impl Future<Output = T>) -> T {
        let mut wait = std::pin::pin!(wait);
        loop {
            tokio::select! {
                biased;
                outcome = &mut wait => return outcome,
                Some(_) = self.commands.recv() => self.reply(Err(PortError::Offline)).await,
            }
        }
    }

    /// Ends when the link breaks.
    async fn carry(&mut self, link: &Link) -> io::Result<Infallible> {
        let executor = self.executor.clone();
        tokio::select! {
            broken = receive(link, &executor) => broken,
            broken = self.obey(link) => broken,
        }
    }

    async fn obey(&mut self, link: &Link) -> io::Result<Infallible> {
        while let Some(command) = self.commands.recv().await {
            self.owes_reply = true;
            let reply = match command {
                PortCommand::Write(bytes) => {
                    link.write(&bytes).await.map(|()| Ok(bytes.len() as u32))?
                }
                PortCommand::Signals { dtr, rts } => {
                    self.signals.switch(dtr, rts);
                    link.signals(self.signals).map_err(|_| PortError::NotSupported)
                }
            };
            self.reply(reply).await;
        }
        std::future::pending().await
    }

    async fn reply(&mut self, reply: PortReply) {
        self.owes_reply = false;
        _ = self.executor.between_scans(move |pause| pause.finish_port_command(reply)).await;
    }
}

async fn receive(link: &Link, executor: &Handle) -> io::Result<Infallible> {
    let (mut buffer, mut has_complained) = ([0; CHUNK_SIZE], false);
    loop {
        let length = link.read(&mut buffer).await?;
        if length == 0 {
            return Err(io::Error::other("the other end has closed it"));
        }
        let lost = executor
            .between_scans(move |pause| pause.controller.receive_at_port(&buffer[..length]));
        if lost.await.is_ok_and(|lost| lost > 0) && !std::mem::replace(&mut has_complained, true) {
            tracing::warn!("the serial port's buffer is full, and characters are lost");
        }
    }
}

pub(super) fn configure(
    mut line: serial2_tokio::Settings,
    settings: &Settings,
) -> io::Result<serial2_tokio::Settings> {
    line.set_raw();
    line.set_baud_rate(settings.baud_rate)?;
    line.set_char_size(if settings.data_bits == 7 { CharSize::Bits7 } else { CharSize::Bits8 });
    line.set_stop_bits(if settings.stop_bits == 2 { StopBits::Two } else { StopBits::One });
    line.set_flow_control(FlowControl::None);
    line.set_parity(match settings.parity {
        Parity::None => serial2_tokio::Parity::None,
        Parity::Odd => serial2_tokio::Parity::Odd,
        Parity::Even => serial2_tokio::Parity::Even,
    });
    Ok(line)
}

enum Link {
    Device(SerialPort),
    Socket(TcpStream),
}

impl Link {
    async fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Device(port) => port.read(buffer).await,
            Self::Socket(stream) => {
                when_ready(stream, Interest::READABLE, || stream.try_read(buffer)).await
            }
        }
    }

    async fn write(&self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            let written = match self {
                Self::Device(port) => port.write(bytes).await?,
                Self::Socket(stream) => {
                    when_ready(stream, Interest::WRITABLE, || stream.try_write(bytes)).await?
                }
            };
            bytes = &bytes[written..];
        }
        Ok(())
    }

    /// Sets DTR and RTS, and gives the state of all signals. A socket's other end is always ready.
    fn signals(&self, signals: Signals) -> io::Result<u32> {
        let Self::Device(port) = self else { return Ok(signals.status()) };
        port.set_dtr(signals.dtr)?;
        port.set_rts(signals.rts)?;
        let (cts, dsr, dcd) = (port.read_cts()?, port.read_dsr()?, port.read_cd()?);
        Ok(Signals { cts, dsr, dcd, ..signals }.status())
    }
}

async fn when_ready(
    stream: &TcpStream,
    interest: Interest,
    mut attempt: impl FnMut() -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        stream.ready(interest).await?;
        match attempt() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            outcome => return outcome,
        }
    }
}
