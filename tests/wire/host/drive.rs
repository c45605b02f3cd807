//! A Modbus device that the controller writes `Speed` to every 10 ms, and cannot do without.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;

pub struct Drive {
    pub config: String,
    speeds: Arc<Mutex<Vec<u16>>>,
    /// A request has arrived whole before its reply waits for this.
    turn: Arc<Mutex<()>>,
}

impl Drive {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let config = format!(
            "[[device]]\nname = 'Drive'\nmodbus = '{}'\nperiod = '10ms'\ntimeout = '8s'\n\
             required = true\nwrite = [{{ tag = 'Speed', holding = 0 }}]\n",
            listener.local_addr().unwrap()
        );
        let drive = Self { config, speeds: Arc::default(), turn: Arc::default() };
        let (speeds, turn) = (drive.speeds.clone(), drive.turn.clone());
        thread::spawn(move || serve(listener.accept()?.0, &speeds, &turn));
        drive
    }

    /// What it has been sent so far.
    pub fn speeds(&self) -> Vec<u16> {
        self.speeds.lock().unwrap().clone()
    }

    pub fn hold_replies(&self) -> MutexGuard<'_, ()> {
        self.turn.lock().unwrap()
    }
}

fn serve(mut stream: TcpStream, speeds: &Mutex<Vec<u16>>, turn: &Mutex<()>) -> io::Result<()> {
    let mut request = [0; 15];
    loop {
        stream.read_exact(&mut request)?;
        speeds.lock().unwrap().push(u16::from_be_bytes([request[13], request[14]]));
        drop(turn.lock());
        request[5] = 6;
        stream.write_all(&request[..12])?;
    }
}
