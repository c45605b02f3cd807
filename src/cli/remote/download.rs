//! `dinrail download`: changes the project of a running controller.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, bail, ensure};
use clap::Args;
use serde::Deserialize;

use crate::cli::config::{read_token, variable};
use crate::cli::{complain, counted, say, say_json};
use crate::lang::source_files;
use crate::net::http::Token;
use crate::net::http::client::Client;
use crate::tags::TagChanges;
use crate::text::{self, MAX_FILE_SIZE, printable};

#[derive(Args)]
pub struct Download {
    /// The controller's HTTP address, after https:// for TLS; the port is 8080 unless given
    #[arg(value_name = "HOST[:PORT]")]
    host: String,
    /// The new project: a file or a folder, or several of IEC source
    #[arg(required = true, value_name = "PROJECT")]
    projects: Vec<PathBuf>,
    /// A file that holds the controller's token, in place of DINRAIL_HTTP_TOKEN
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Use TLS, and trust the certificates in this PEM file in place of the host's
    #[arg(long, value_name = "FILE")]
    trust: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Deserialize)]
struct Changed {
    name: String,
    pause_us: u64,
    #[serde(flatten)]
    tags: TagChanges,
    released: Vec<String>,
}

pub fn download(arguments: &Download) -> anyhow::Result<ExitCode> {
    let client = Client::new(&arguments.host, token(arguments)?, arguments.trust.as_deref())?;
    let files = read_files(&arguments.projects)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let (is_taken, reply) = runtime.block_on(client.download(&files))?;
    if arguments.json {
        say_json(&reply)?;
        return Ok(if is_taken { ExitCode::SUCCESS } else { ExitCode::FAILURE });
    }
    for diagnostic in reply["diagnostics"].as_array().into_iter().flatten() {
        let [severity, code, location, message] = ["severity", "code", "location", "message"]
            .map(|name| printable(diagnostic[name].as_str().unwrap_or_default()));
        complain(format_args!("{severity}[{code}]: {location}: {message}"));
    }
    ensure!(is_taken, "nothing has changed: {}", reply["error"].as_str().unwrap_or_default());
    show(&serde_json::from_value(reply).context("the reply is not dinrail's")?)?;
    Ok(ExitCode::SUCCESS)
}

fn token(arguments: &Download) -> anyhow::Result<Token> {
    let file = arguments.token_file.clone().or_else(|| variable("http.token_file").map(Into::into));
    match (file, variable("http.token")) {
        (Some(file), _) => read_token(&file),
        (None, Some(text)) => Token::try_from(text).map_err(anyhow::Error::msg),
        (None, None) => bail!("give the controller's token in DINRAIL_HTTP_TOKEN, or --token-file"),
    }
}

/// Each file with its path from the folder that holds its project.
fn read_files(projects: &[PathBuf]) -> anyhow::Result<Vec<(String, Vec<u8>)>> {
    let (mut files, mut size) = (Vec::new(), 0);
    for project in projects {
        let naming = |path: &Path| path.display().to_string();
        let project = match project.file_name() {
            Some(_) => project.clone(),
            None => project.canonicalize().with_context(|| naming(project))?,
        };
        let sources = source_files(&project);
        ensure!(!sources.is_empty(), "{} holds no project file", project.display());
        for file in sources {
            let content = text::read_bytes(&file).with_context(|| naming(&file))?;
            size += content.len() as u64;
            ensure!(size < MAX_FILE_SIZE, "the files are larger than {} MiB", MAX_FILE_SIZE >> 20);
            files.push((naming(file.strip_prefix(project.parent().unwrap_or(&project))?), content));
        }
    }
    // Two files of one folder have the same recipes beside them.
    files.sort();
    files.dedup();
    Ok(files)
}

fn show(Changed { name, pause_us, tags, released }: &Changed) -> std::io::Result<()> {
    let (added, removed) = (counted(tags.added.len(), "tag"), tags.removed.len());
    let name = printable(name);
    say(format_args!(
        "{name} runs after a pause of {pause_us} µs: {added} added, {removed} removed"
    ))?;
    let lost = tags.lost.iter().map(|tag| ("lost its value", tag));
    lost.chain(released.iter().map(|tag| ("is no longer forced", tag)))
        .try_for_each(|(fate, tag)| say(format_args!("{} {fate}", printable(tag))))
}
