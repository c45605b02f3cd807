//! Who may read and who may change. Every request passes here before it reaches a route.

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{AUTHORIZATION, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, Method, StatusCode};
use axum::middleware::Next;
use axum::response::Response;

use super::Token;
use super::refusal::Refusal;
use crate::net::Permission;

pub struct Guard {
    address: SocketAddr,
    token: Token,
    is_token_made: bool,
    hosts: Vec<String>,
}

/// What a request may do. Each level includes the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rights {
    /// Fetch what is the same for every controller.
    Public,
    Read,
    /// It has the token.
    Change,
}

impl Guard {
    pub fn new(address: SocketAddr, token: Option<Token>, hosts: Vec<String>) -> io::Result<Self> {
        Ok(Self {
            address,
            is_token_made: token.is_none(),
            token: token.map_or_else(Token::random, Ok)?,
            hosts,
        })
    }

    /// A browser does not send the fragment, so the token reaches no proxy and no log of requests.
    pub fn announce(&self, has_tls: bool) {
        if !has_tls && !self.is_on_loopback() {
            tracing::warn!(
                "HTTP is open to the network without TLS, so its token can be overheard"
            );
        }
        let scheme = if has_tls { "https" } else { "http" };
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        let fragment = self.is_token_made.then(|| format!("#token={}", self.token.reveal()));
        tracing::info!("the console is at {scheme}://{address}/{}", fragment.unwrap_or_default());
    }

    fn is_on_loopback(&self) -> bool {
        self.address.ip().to_canonical().is_loopback()
    }

    fn rights(&self, headers: &HeaderMap) -> Result<Rights, Refusal> {
        let is_local = self.is_local(headers)?;
        let Some(offered) = headers.get(AUTHORIZATION).and_then(|value| bearer(value.as_bytes()))
        else {
            return Ok(if is_local { Rights::Read } else { Rights::Public });
        };
        match self.token.matches(offered) {
            true => Ok(Rights::Change),
            false => Err(Refusal::new(StatusCode::UNAUTHORIZED, "the token is wrong")),
        }
    }

    /// A page can have its own name resolve to loopback, but the browser still sends that name.
    fn is_local(&self, headers: &HeaderMap) -> Result<bool, Refusal> {
        if !self.is_on_loopback() {
            return Ok(false);
        }
        let Some(host) = headers.get(HOST) else { return Ok(true) };
        let host = Authority::try_from(host.as_bytes())
            .map_err(|_| Refusal::bad("the Host header is not a name or an address"))?;
        let name = host.host();
        if self.hosts.iter().any(|listed| listed.eq_ignore_ascii_case(name)) {
            return Ok(false);
        }
        let is_address = name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
        if is_address || name.eq_ignore_ascii_case("localhost") {
            return Ok(true);
        }
        Err(Refusal::forbidden("this server answers to localhost, and to the names in http.hosts"))
    }
}

fn bearer(authorization: &[u8]) -> Option<&[u8]> {
    let (scheme, token) = authorization.split_at_checked("Bearer ".len())?;
    scheme.eq_ignore_ascii_case(b"Bearer ").then(|| token.trim_ascii())
}

/// A browser says where a request comes from. Only a link may lead here from another origin.
fn is_from_another_origin(headers: &HeaderMap) -> bool {
    let text = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let is_own = |origin: &str| {
        let authorities = origin.split_once("://").zip(text(HOST.as_str()));
        authorities.is_some_and(|((_, origin), host)| origin.eq_ignore_ascii_case(host))
    };
    let is_link = text("sec-fetch-dest") == Some("document");
    let is_foreign = matches!(text("sec-fetch-site"), Some("cross-site" | "same-site"));
    text(ORIGIN.as_str()).is_some_and(|origin| !is_own(origin)) || is_foreign && !is_link
}

/// The method alone decides what is a change, so that no route can forget to ask who may make one.
pub async fn admit(
    State(guard): State<Arc<Guard>>,
    mut request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    if is_from_another_origin(request.headers()) {
        return Err(Refusal::forbidden("a page from another origin may not use this server"));
    }
    let rights = guard.rights(request.headers())?;
    if !matches!(*request.method(), Method::GET | Method::HEAD) {
        if request.extensions().get() != Some(&Permission::ReadWrite) {
            return Err(Refusal::forbidden("http.allow lets this address only read"));
        }
        if rights < Rights::Change {
            return Err(lacks_token("a change"));
        }
    }
    request.extensions_mut().insert(rights);
    Ok(next.run(request).await)
}

pub async fn admit_readers(request: Request, next: Next) -> Result<Response, Refusal> {
    match request.extensions().get() {
        Some(Rights::Read | Rights::Change) => Ok(next.run(request).await),
        _ => Err(lacks_token("reading from beyond loopback")),
    }
}

pub fn lacks_token(what: &str) -> Refusal {
    let message = format!("{what} needs the token, in the header Authorization: Bearer TOKEN");
    Refusal::new(StatusCode::UNAUTHORIZED, message)
}
