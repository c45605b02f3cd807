//! The commands and their flags. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;

use super::remote::download::Download;
use super::remote::overrides::{Force, Hold};
use super::report::Report;
use crate::controller::Reset;
use crate::lang::Options;
use crate::settings::WantedMode;

/// An open PLC server: runs a real PLC project as native code, and serves it on EtherNet/IP and
/// Modbus TCP.
#[derive(Parser)]
#[command(name = "dinrail", version, after_help = "Start with `dinrail run`, which runs the demo.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a project and serve its tags, until Ctrl-C
    ///
    /// With no project, here or in the configuration, it runs the built-in demo. Once it listens, it
    /// prints one line with its addresses. Flags win over DINRAIL_* environment variables, which win
    /// over the configuration file.
    #[command(after_help = "Example:\n  dinrail run plant.L5X --enip 0.0.0.0:44818 --modbus off")]
    Run(Run),

    /// Load and compile a project, and report every problem in it
    ///
    /// Exits with 0 when all of its logic can run, and with 1 when not. Opens no socket.
    Check(Check),

    /// Run scenario files on a simulated clock
    ///
    /// Exits with 0 when all tests pass, 1 when one fails, and 2 when a scenario or its project cannot
    /// be loaded. Opens no socket.
    Test(Test),

    /// Run scans of 10 ms back to back on a simulated clock, and report their real cost
    #[command(after_help = "Example:\n  dinrail profile plant.L5X --scans 1000 --read Checksum")]
    Profile(Profile),

    /// Print a project's tags, cross reference, execution order and Modbus map
    ///
    /// Opens no socket.
    #[command(after_help = "Example:\n  dinrail report plant.L5X --only cross-reference --csv")]
    Report(Report),

    /// Print the table of a dialect's instructions, in Markdown
    Reference {
        /// The family of controllers
        #[arg(ignore_case = true)]
        dialect: Dialect,
    },

    /// List the tags of a running controller
    Tags(Target),

    /// Read tags of a running controller
    #[command(
        after_help = "Example:\n  dinrail read localhost Tank.Level 'Recipes[1]' Program:Main.Step"
    )]
    Read {
        #[command(flatten)]
        target: Target,
        /// Tags, members, elements or bits
        #[arg(required = true, value_name = "TAG")]
        tags: Vec<String>,
    },

    /// Write tags of a running controller
    ///
    /// A value is a number, true or false, a literal such as 16#FF, the text of a string, a list for
    /// the first elements of an array, or a table for some members of a structure. Every value is
    /// checked before the first is sent.
    #[command(
        after_help = "Example:\n  dinrail write localhost Start=true 'Table=[1,2,3]' 'Delay={PRE=500}'"
    )]
    Write {
        #[command(flatten)]
        target: Target,
        /// What to write
        #[arg(required = true, value_name = "TAG=VALUE")]
        assignments: Vec<String>,
    },

    /// Change the project of a running controller, without stopping it
    ///
    /// Tags keep their values by name and type, and clients stay connected. A project that does not
    /// compile changes nothing. The controller's token has to be in DINRAIL_HTTP_TOKEN, or in a file.
    #[command(after_help = "Example:\n  dinrail download localhost plant.L5X --token-file token")]
    Download(Download),

    /// Show the fault log of a running controller, oldest first
    Faults(Faults),

    /// Show the mode of a running controller, or change it
    ///
    /// After a major fault, `dinrail faults HOST --clear` has to come first.
    Mode {
        #[command(flatten)]
        target: Target,
        /// The mode to change to
        #[arg(ignore_case = true)]
        mode: Option<WantedMode>,
    },

    /// List the forces of a running controller, or set, release, enable or disable them
    ///
    /// The logic sees a forced input or variable, and clients see a forced output. All changes are
    /// made together, or none is.
    #[command(after_help = "Example:\n  dinrail force localhost Start=true --release Tank.Level")]
    Force(Force),

    /// Show whether the inputs and outputs of a running controller are held, or hold them
    ///
    /// The logic goes on running.
    #[command(after_help = "Example:\n  dinrail hold localhost --outputs safe")]
    Hold(Hold),

    /// Run one scan of a running controller, and leave it in Cycled mode
    Cycle {
        #[command(flatten)]
        target: Target,
    },

    /// Stop a running controller, clear its faults, and give variables their initial values
    ///
    /// It is left in Program mode. Only an origin reset changes the tags of a Logix project.
    Reset {
        #[command(flatten)]
        target: Target,
        /// How far to go
        #[arg(ignore_case = true)]
        kind: Reset,
    },

    /// Write the man pages of dinrail and of its commands
    Man {
        /// Where to put them
        folder: PathBuf,
    },

    /// Print a shell's completions for dinrail
    Completions {
        /// The shell that is to load them
        #[arg(ignore_case = true)]
        shell: Shell,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Dialect {
    Logix,
    Iec,
    Logicview,
}

#[derive(Args, Default)]
pub struct Skipping {
    /// Leave out what dinrail cannot run, list it, and run the rest
    #[arg(long)]
    pub skip_unsupported: bool,
}

impl Skipping {
    pub fn options(&self) -> Options {
        Options { skip_unsupported: self.skip_unsupported }
    }
}

#[derive(Args, Default)]
pub struct Run {
    /// An L5X, L5K, .ponto or .logicview file, its folder, or IEC files and folders
    #[arg(value_name = "PROJECT")]
    pub projects: Vec<PathBuf>,
    /// The configuration, in TOML
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Where to serve EtherNet/IP: IP:PORT or off; port 0 picks a free one [default: 127.0.0.1:44818]
    #[arg(long, value_name = "ADDR")]
    pub enip: Option<String>,
    /// Where to serve Modbus TCP [default: 127.0.0.1:5020]
    #[arg(long, value_name = "ADDR")]
    pub modbus: Option<String>,
    /// Where to serve the status, the logs and the metrics [default: 127.0.0.1:8080]
    #[arg(long, value_name = "ADDR")]
    pub http: Option<String>,
    /// Keep the tags and the logs in this folder between runs
    #[arg(long, value_name = "DIR")]
    pub state_dir: Option<PathBuf>,
    /// Change the project online each time that its files are saved
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub skipping: Skipping,
}

#[derive(Args)]
pub struct Check {
    /// An L5X, L5K, .ponto or .logicview file, its folder, or IEC files and folders
    #[arg(required = true, value_name = "PROJECT")]
    pub projects: Vec<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    /// Print the intermediate code that the project compiles to
    #[arg(long, conflicts_with = "json")]
    pub ir: bool,
    #[command(flatten)]
    pub skipping: Skipping,
}

#[derive(Args)]
pub struct Test {
    /// Scenario files, in TOML
    #[arg(required = true, value_name = "SCENARIO")]
    pub scenarios: Vec<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// List the rungs and lines that never ran, or were never true
    #[arg(long)]
    pub coverage: bool,
    /// Write the coverage to this file, as LCOV
    #[arg(long, value_name = "FILE")]
    pub lcov: Option<PathBuf>,
    #[command(flatten)]
    pub skipping: Skipping,
}

#[derive(Args)]
pub struct Profile {
    /// An L5X, L5K, .ponto or .logicview file, its folder, or IEC files and folders
    #[arg(required = true, value_name = "PROJECT")]
    pub projects: Vec<PathBuf>,
    /// How many scans to run
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    pub scans: u64,
    /// Show this tag's value after the last scan; may be repeated
    #[arg(long, value_name = "TAG")]
    pub read: Vec<String>,
    /// Run as if the console were watching every routine at once
    #[arg(long)]
    pub watched: bool,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub skipping: Skipping,
}

#[derive(Args)]
pub struct Target {
    /// The controller's EtherNet/IP address; the port is 44818 unless given
    #[arg(value_name = "HOST[:PORT]")]
    pub host: String,
    /// The controller's slot in its chassis
    #[arg(long, default_value_t = 0)]
    pub slot: u8,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Faults {
    #[command(flatten)]
    pub target: Target,
    /// Keep showing new faults, until Ctrl-C; with --json, one object on each line
    #[arg(long, short)]
    pub follow: bool,
    /// Clear the faults, which leaves a faulted controller in Program mode
    #[arg(long)]
    pub clear: bool,
}
