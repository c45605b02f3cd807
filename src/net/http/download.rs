//! Online change: takes a project's files, and hands them to whoever runs the controller.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::multipart::MultipartError;
use axum::extract::{DefaultBodyLimit, Multipart, Request, State};
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use axum::routing::post;
use axum::{Json, Router};
use serde::Serialize;
use serde_json::json;
use tokio::sync::oneshot;

use super::Server;
use super::extract::{Client, Current};
use super::refusal::{Refusal, allow_control};
use crate::lang::{Bundle, Diagnostic};
use crate::store::Unavailable;
use crate::tags::TagChanges;
use crate::text::MAX_FILE_SIZE;

const MAX_FILES: usize = 20_000;

pub struct Download {
    pub files: Bundle,
    pub client: String,
    pub reply: oneshot::Sender<Result<Changed, Unfit>>,
}

#[derive(Serialize)]
pub struct Changed {
    pub name: String,
    pub edition: u64,
    /// For how long no task could run.
    pub pause_us: u64,
    #[serde(flatten)]
    pub tags: TagChanges,
    /// The tags whose forces have no place in the new project.
    pub released: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Why a project does not run.
pub struct Unfit {
    pub diagnostics: Vec<Diagnostic>,
    /// There is at least one.
    pub reasons: Vec<String>,
    /// The controller's state is the reason, and not the project.
    pub is_refused: bool,
}

impl Unfit {
    pub fn refused(reason: impl ToString) -> Self {
        Self { diagnostics: Vec::new(), reasons: vec![reason.to_string()], is_refused: true }
    }
}

impl IntoResponse for Unfit {
    fn into_response(self) -> Response {
        let status =
            if self.is_refused { StatusCode::CONFLICT } else { StatusCode::UNPROCESSABLE_ENTITY };
        let body = json!({ "error": self.reasons.join("; "), "diagnostics": self.diagnostics });
        (status, Json(body)).into_response()
    }
}

pub fn routes() -> Router<Arc<Server>> {
    let limit = DefaultBodyLimit::max(MAX_FILE_SIZE as usize);
    Router::new().route("/api/project", post(download).layer(limit))
}

async fn download(
    State(server): State<Arc<Server>>,
    Current(store): Current,
    Client(client): Client,
    parts: Multipart,
) -> Result<Response, Refusal> {
    allow_control(&store)?;
    // The place in the queue comes first, so that few projects are in memory at once.
    let place = server.downloads.reserve().await.map_err(|_| Unavailable)?;
    let (reply, outcome) = oneshot::channel();
    place.send(Download { files: bundle(parts).await?, client, reply });
    Ok(outcome.await.map_err(|_| Unavailable)?.map(Json).into_response())
}

async fn bundle(mut parts: Multipart) -> Result<Bundle, Refusal> {
    let broken = |error: MultipartError| Refusal::new(error.status(), error.body_text());
    let (mut files, mut count) = (Bundle::default(), 0);
    while let Some(part) = parts.next_field().await.map_err(broken)? {
        count += 1;
        if count > MAX_FILES {
            let reason = format!("a project can have at most {MAX_FILES} files");
            return Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, reason));
        }
        let name = part.file_name().ok_or_else(|| Refusal::bad("each part must be a file"))?;
        let name = name.to_owned();
        files.add(&name, &part.bytes().await.map_err(broken)?).map_err(Refusal::bad)?;
    }
    match files.projects().is_empty() {
        true => Err(Refusal::bad("the request holds no project")),
        false => Ok(files),
    }
}

/// A request that only reads is made again if an online change came in its way.
pub async fn again_if_overtaken(
    State(server): State<Arc<Server>>,
    request: Request,
    next: Next,
) -> Response {
    if request.method() != Method::GET {
        return next.run(request).await;
    }
    let (head, _) = request.into_parts();
    loop {
        let edition = server.running().await.store.edition;
        let response = next.clone().run(Request::from_parts(head.clone(), Body::empty())).await;
        if response.status() != StatusCode::SERVICE_UNAVAILABLE
            || server.running().await.store.edition == edition
        {
            return response;
        }
    }
}
