//! The table `[http]` of the configuration.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use serde::Deserialize;

use super::{Listen, variable};
use crate::net::http::{Security, Token, tls};
use crate::net::{AllowList, Policy};
use crate::settings::beside;
use crate::text;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Http {
    pub listen: Listen,
    #[serde(default)]
    allow: AllowList,
    requests_per_second: NonZeroU32,
    token: Option<Token>,
    token_file: Option<PathBuf>,
    hosts: Vec<String>,
    tls_certificate: Option<PathBuf>,
    tls_key: Option<PathBuf>,
}

impl Http {
    pub fn policy(&self) -> Policy {
        Policy {
            allow: self.allow.clone(),
            requests_per_second: self.requests_per_second,
            idle_timeout: None,
        }
    }

    /// Lays the environment over the keys of the configuration in `file`.
    pub fn complete(&mut self, file: &Path) -> anyhow::Result<()> {
        let is_clear = self.token.is_none() || self.token_file.is_none();
        ensure!(is_clear, "{}: http has both a token and a token_file", file.display());
        if let Some(text) = variable("http.token") {
            let token = Token::try_from(text).map_err(anyhow::Error::msg);
            (self.token, self.token_file) = (Some(token.context("DINRAIL_HTTP_TOKEN")?), None);
        }
        for (key, path) in [
            ("http.token_file", &mut self.token_file),
            ("http.tls_certificate", &mut self.tls_certificate),
            ("http.tls_key", &mut self.tls_key),
        ] {
            *path = variable(key).map(PathBuf::from).or(path.take().map(|own| beside(file, &own)));
        }
        Ok(())
    }

    /// Reads the files that it names.
    pub fn security(&self) -> anyhow::Result<Security> {
        let tls = match (&self.tls_certificate, &self.tls_key) {
            (Some(certificate), Some(key)) => Some(tls::acceptor(certificate, key)?),
            (None, None) => None,
            _ => bail!("http.tls_certificate and http.tls_key go together"),
        };
        let token = self.token_file.as_deref().map(read_token).transpose()?;
        Ok(Security { token: token.or_else(|| self.token.clone()), hosts: self.hosts.clone(), tls })
    }
}

pub fn read_token(file: &Path) -> anyhow::Result<Token> {
    let read = || Token::try_from(text::read(file)?).map_err(anyhow::Error::msg);
    read().with_context(|| file.display().to_string())
}
