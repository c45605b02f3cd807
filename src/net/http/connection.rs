//! One client's connection, in place of `axum::serve`, which would wait for it for ever.

use std::io;

use axum::body::Body;
use axum::http::Request;
use axum::{BoxError, Router};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::time::timeout;
use tokio_io_timeout::TimeoutWriter;
use tokio_rustls::TlsAcceptor;
use tokio_stream::StreamExt;

use super::extract::Client;
use crate::net::listener::{Link, PATIENCE};

/// For a request's head, and for what waits to be sent of a stream.
const MAX_BUFFER_SIZE: usize = 128 << 10;

/// With or without TLS.
pub trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

pub async fn serve(link: Link, tls: Option<TlsAcceptor>, routes: Router) -> io::Result<()> {
    let client = Client(link.peer.to_string());
    let (address, permission) = (link.peer.ip(), link.permission);
    let (stream, meter) = link.into_stream();
    let routes = TowerToHyperService::new(routes);
    let service = service_fn(move |mut request: Request<Incoming>| {
        request.extensions_mut().insert(client.clone());
        request.extensions_mut().insert(address);
        request.extensions_mut().insert(permission);
        let (meter, routes) = (meter.clone(), routes.clone());
        async move {
            meter.pass().await;
            routes.call(request.map(with_time_out)).await
        }
    });
    let mut stream = TimeoutWriter::new(stream);
    stream.set_timeout(Some(PATIENCE));
    let stream: Box<dyn Stream> = match tls {
        Some(tls) => Box::new(timeout(PATIENCE, tls.accept(Box::pin(stream))).await??),
        None => Box::new(Box::pin(stream)),
    };
    http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(PATIENCE)
        .max_buf_size(MAX_BUFFER_SIZE)
        // A reply is then not copied, so `large` knows when it is gone.
        .writev(true)
        .serve_connection(TokioIo::new(stream), service)
        .await
        .map_err(io::Error::other)
}

fn with_time_out(body: Incoming) -> Body {
    let chunks = Body::new(body).into_data_stream().timeout(PATIENCE);
    Body::from_stream(chunks.map(|chunk| match chunk {
        Ok(chunk) => chunk.map_err(BoxError::from),
        Err(_) => Err("the body was left half sent".into()),
    }))
}
