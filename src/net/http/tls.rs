//! TLS, for the server and for its client.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, ensure};
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{ClientConfig, RootCertStore, ServerConfig};
use tokio_rustls::{TlsAcceptor, TlsConnector};

use crate::text;

/// Both files are PEM. The server's own certificate comes first in its file.
pub fn acceptor(certificate: &Path, key: &Path) -> anyhow::Result<TlsAcceptor> {
    let chain = certificates(certificate)?;
    let pem = text::read(key).with_context(|| key.display().to_string())?;
    // The parser's own error could quote the key.
    let secret = PrivateKeyDer::from_pem_slice(pem.as_bytes()).ok();
    let secret =
        secret.with_context(|| format!("{} holds no private key in PEM", key.display()))?;
    let builder = ServerConfig::builder_with_provider(provider());
    let config = builder
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, secret);
    let unfit = || format!("cannot use {} with {}", certificate.display(), key.display());
    Ok(Arc::new(config.with_context(unfit)?).into())
}

/// It trusts the certificates of one file, or else the host's.
pub fn connector(trusted: Option<&Path>) -> anyhow::Result<TlsConnector> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(match trusted {
        Some(file) => certificates(file)?,
        None => rustls_native_certs::load_native_certs().certs,
    });
    let builder = ClientConfig::builder_with_provider(provider());
    let config = builder.with_safe_default_protocol_versions()?.with_root_certificates(roots);
    Ok(Arc::new(config.with_no_client_auth()).into())
}

#[expect(deprecated, reason = "ring has no post-quantum key exchange, but is simple to build")]
fn provider() -> Arc<CryptoProvider> {
    ring::default_provider().into()
}

fn certificates(file: &Path) -> anyhow::Result<Vec<CertificateDer<'static>>> {
    let pem = text::read(file).with_context(|| file.display().to_string())?;
    let all: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(pem.as_bytes()).collect();
    let all = all.unwrap_or_default();
    ensure!(!all.is_empty(), "{} holds no certificate in PEM", file.display());
    Ok(all)
}
