//! All routes, and the layers that a request passes on its way to one.

use std::sync::Arc;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Request};
use axum::http::{HeaderName, HeaderValue};
use axum::middleware::{Next, from_fn, from_fn_with_state, map_response, map_response_with_state};
use axum::response::Response;

use super::extract::Current;
use super::guard::{self, Guard};
use super::refusal::{self, Refusal};
use super::{
    Server, console, control, debug, download, forces, large, logic, logs, metrics, status, tags,
};

const MAX_BODY_SIZE: usize = 1 << 20;

/// The console loads only its own files, and cannot turn a string into markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

const HEADERS: [(&str, &str); 7] = [
    ("content-security-policy", POLICY),
    ("x-frame-options", "DENY"),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

fn api() -> Router<Arc<Server>> {
    Router::new()
        .merge(status::routes())
        .merge(control::routes())
        .merge(debug::routes())
        .merge(download::routes())
        .merge(forces::routes())
        .merge(logic::routes())
        .merge(logs::routes())
        .merge(tags::routes())
}

pub fn all(server: Arc<Server>, guard: Guard) -> Router {
    api()
        .route_layer(from_fn_with_state(server.clone(), unless_protected))
        .merge(metrics::routes())
        .route_layer(from_fn_with_state(server.clone(), download::again_if_overtaken))
        .route_layer(map_response_with_state(Arc::default(), large::count))
        .route_layer(from_fn(guard::admit_readers))
        .merge(status::public_routes())
        .merge(console::routes())
        .fallback(Refusal::missing("there is no such route; /api/openapi.json lists them"))
        .layer(DefaultBodyLimit::max(MAX_BODY_SIZE))
        .layer(from_fn_with_state(Arc::new(guard), guard::admit))
        .layer(map_response(refusal::as_json))
        .layer(map_response(with_headers))
        .with_state(server)
}

/// Even forces, alarms and the audit trail tell of tags.
async fn unless_protected(
    Current(store): Current,
    request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    match store.protection.allows_tags() {
        true => Ok(next.run(request).await),
        false => Err(Refusal::forbidden("the controller is protected")),
    }
}

async fn with_headers(mut response: Response) -> Response {
    for (name, value) in HEADERS {
        let name = HeaderName::from_static(name);
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
