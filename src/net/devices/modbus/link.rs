//! Carries one request to a device and its reply back, over TCP or a serial line.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serial2_tokio::SerialPort;
use tokio::net::TcpStream;
use tokio::sync::Mutex;
use tokio::time::sleep;
use tokio_modbus::client::{Client, Context, rtu, tcp};
use tokio_modbus::{Error, ExceptionCode, Request, Response, Slave};

use crate::ir::serial::Settings;
use crate::net::Target;
use crate::net::patience::timeout;
use crate::net::serial::configure;

/// Between two frames on a line: 3.5 characters of 11 bits, and no less than this.
const SILENT_BITS: u32 = 39;
const SHORTEST_SILENCE: Duration = Duration::from_micros(1750);

pub enum Failure {
    /// The device is there, and other requests may succeed.
    Refused(String),
    Lost(String),
}

impl Failure {
    pub fn mismatch() -> Self {
        Self::Lost("the reply does not match the request".to_owned())
    }
}

pub struct Link {
    unit: Slave,
    carrier: Carrier,
}

enum Carrier {
    Tcp(Target, Option<Context>),
    Rtu(Arc<Line>),
}

/// The devices on a serial line take turns.
struct Line {
    path: PathBuf,
    settings: Settings,
    port: Mutex<Option<SerialPort>>,
}

#[derive(Default)]
pub struct Lines(HashMap<PathBuf, Arc<Line>>);

impl Lines {
    pub fn link(&mut self, path: &Path, settings: Settings, unit: u8) -> Result<Link, String> {
        let framing = |line: &Settings| (line.baud_rate, line.parity as u8, line.stop_bits);
        let wanted = framing(&settings);
        // Two names for one port must not become two masters.
        let key = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let new = || Arc::new(Line { path: path.to_owned(), settings, port: Mutex::new(None) });
        let line = self.0.entry(key).or_insert_with(new);
        if framing(&line.settings) != wanted {
            let path = path.display();
            return Err(format!("another device on {path} has other line settings"));
        }
        Ok(Link { unit: Slave(unit), carrier: Carrier::Rtu(line.clone()) })
    }
}

impl Link {
    pub fn tcp(target: Target, unit: u8) -> Self {
        Self { unit: Slave(unit), carrier: Carrier::Tcp(target, None) }
    }

    pub async fn call(
        &mut self,
        request: Request<'static>,
        patience: Duration,
    ) -> Result<Response, Failure> {
        let reply = match &mut self.carrier {
            Carrier::Tcp(target, kept) => {
                timeout(patience, over_tcp(target, kept, self.unit, request)).await.ok()
            }
            Carrier::Rtu(line) => line.call(self.unit, request, patience).await,
        };
        let late = || format!("no valid reply within {}", humantime::format_duration(patience));
        reply.ok_or_else(|| Failure::Lost(late()))??.map_err(exception)
    }

    /// After a reply that made no sense, nothing more on that connection can be trusted.
    pub fn hang_up(&mut self) {
        if let Carrier::Tcp(_, kept) = &mut self.carrier {
            *kept = None;
        }
    }
}

type Reply = Result<Result<Response, ExceptionCode>, Failure>;

async fn over_tcp(
    target: &Target,
    kept: &mut Option<Context>,
    unit: Slave,
    request: Request<'static>,
) -> Reply {
    // Many devices close a connection that is idle, which is no loss if they take a new one.
    if let Some(context) = kept {
        match context.call(request.clone()).await {
            Err(Error::Transport(error)) if !is_garbage(&error) => *kept = None,
            reply => return reply.map_err(misunderstanding),
        }
    }
    let unreachable = |error| Failure::Lost(format!("cannot connect to {target}: {error}"));
    let stream = TcpStream::connect((&*target.host, target.port)).await.map_err(unreachable)?;
    stream.set_nodelay(true).map_err(unreachable)?;
    kept.insert(tcp::attach_slave(stream, unit)).call(request).await.map_err(misunderstanding)
}

impl Line {
    /// The time-out starts when the line is free. Nothing stands for one that has run out.
    async fn call(
        &self,
        unit: Slave,
        request: Request<'static>,
        patience: Duration,
    ) -> Option<Reply> {
        let mut port = self.port.lock().await;
        let silence = Duration::from_secs(SILENT_BITS.into()) / self.settings.baud_rate;
        sleep(silence.max(SHORTEST_SILENCE)).await;
        let handle = match self.cleared(&mut port) {
            Ok(handle) => handle,
            Err(error) => {
                return Some(Err(Failure::Lost(format!("{}: {error}", self.path.display()))));
            }
        };
        let reply = timeout(patience, rtu::attach_slave(handle, unit).call(request)).await.ok()?;
        if matches!(&reply, Err(Error::Transport(error)) if !is_garbage(error)) {
            *port = None;
        }
        Some(reply.map_err(misunderstanding))
    }

    /// A handle on the port, with no late reply left in it. A port that fails is closed.
    fn cleared(&self, kept: &mut Option<SerialPort>) -> io::Result<SerialPort> {
        let open = || SerialPort::open(&self.path, |line| configure(line, &self.settings));
        let port = kept.take().map_or_else(open, Ok)?;
        port.discard_input_buffer()?;
        kept.insert(port).try_clone()
    }
}

fn is_garbage(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof)
}

fn misunderstanding(error: Error) -> Failure {
    match error {
        Error::Protocol(_) => Failure::mismatch(),
        Error::Transport(error) if is_garbage(&error) => {
            Failure::Lost("the reply is not Modbus".to_owned())
        }
        // For a closed socket, tokio-modbus gives whatever error the thread had last.
        Error::Transport(_) => Failure::Lost("the connection has ended".to_owned()),
    }
}

fn exception(code: ExceptionCode) -> Failure {
    let problem = format!("exception {:02X} ({code})", u8::from(code));
    match code {
        ExceptionCode::GatewayPathUnavailable | ExceptionCode::GatewayTargetDevice => {
            Failure::Lost(problem)
        }
        _ => Failure::Refused(problem),
    }
}
