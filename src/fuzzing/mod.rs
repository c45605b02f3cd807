//! What the targets in `fuzz/` need of the private modules. It is internal, and opens no socket.

mod live;
mod projects;
mod specimen;

pub use self::live::Live;
pub use self::projects::{check_project, compare_engines};
pub use self::specimen::Specimen;
