//! Finds how long a batch of the demo takes at several levels, on a simulated clock.
//!
//!     cargo run --example batch_time

use std::time::Duration;

use dinrail::{Project, Value};

const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/demo.L5X");
const SCAN_TIME: Duration = Duration::from_millis(10);

fn main() -> Result<(), dinrail::Error> {
    let project = Project::load([DEMO])?;
    for level in [40.0, 60.0, 80.0] {
        let mut controller = project.start();
        controller.write("Recipe.FillLevel", level)?;

        let mut elapsed = Duration::ZERO;
        while controller.read("Batches.ACC")? == Value::Integer(0) {
            controller.scan(SCAN_TIME)?;
            elapsed += SCAN_TIME;
        }
        println!("a batch of level {level} takes {elapsed:?}");
    }
    Ok(())
}
