//! The logs do not grow without end, in memory or on the disk, and wait for no reader.

use std::io::Write;

use super::{PROJECT, wait_for_end};
use crate::enip_client::{Enip, multiple, success};
use crate::http_client::entries;
use crate::notation::hex;
use crate::server::Setup;

#[test]
fn a_flood_of_changes_leaves_the_newest_10000_entries() {
    let folder = tempfile::TempDir::new().unwrap();
    let server = Setup::new(PROJECT, "log = 'debug'").keeping(folder.path()).start();
    let mut deaf = server.connect("http");
    deaf.write_all(b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
    deaf.peek(&mut [0]).unwrap();

    let stop_and_start = [hex("07 02 208E 2401"), hex("06 02 208E 2401")];
    let changes: Vec<_> = stop_and_start.into_iter().cycle().take(250).collect();
    let mut client = Enip::connect(&server, 4002);
    for _ in 0..41 {
        success(client.ask(&multiple(&changes)));
    }
    let audit = entries(&server, "audit", 0);
    assert_eq!((audit.len(), &audit[0]["id"]), (10_000, &251.into()));
    wait_for_end(&server, &deaf, "dropped");

    success(client.ask(&hex("05 02 2073 2401")));
    let log = server.wait_for_log("cleared the faults");
    assert!(log.contains("lines of level INFO came too fast"));
    assert!((5000..10_250).contains(&log.matches("changed the mode").count()));

    server.terminate();
    let rows = rusqlite::Connection::open(folder.path().join("state.db")).unwrap();
    let rows = rows.query_row("SELECT count(*) FROM entries", [], |row| row.get::<_, u32>(0));
    assert_eq!(rows, Ok(10_000));
}
