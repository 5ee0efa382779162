//! Finds what a request asks for, and receives its body within the limits.

use std::borrow::Cow;
use std::sync::Arc;

use http_body_util::{BodyExt, LengthLimitError, Limited};
use hyper::body::{Body, Incoming};
use hyper::header::{ALLOW, CONNECTION, CONTENT_ENCODING, CONTENT_TYPE, HeaderMap, RETRY_AFTER};
use hyper::{Method, Request, StatusCode};
use percent_encoding::percent_decode_str;
use tokio::sync::Semaphore;

use super::operation::Target;
use super::reply::{self, Reply, Response};
use super::{Limits, Validator, capabilities, java, operation};
use crate::document::Format;
use crate::wording::quote;

/// What tools send when they are not told the type. The content then shows whether it is JSON or XML.
const UNSPECIFIC_MEDIA_TYPES: [&str; 3] =
    ["application/octet-stream", "application/x-www-form-urlencoded", "text/plain"];

pub struct Router {
    pub limits: Limits,
    validator: Validator,
    /// One permit for each request that may be under way.
    room: Arc<Semaphore>,
    started: jiff::Timestamp,
}

enum Route {
    Health,
    Metadata,
    Validate(Target),
    /// The endpoint of HL7's Java validator.
    ValidateResource,
}

impl Route {
    fn of(path: &str) -> Option<Self> {
        let steps = path.trim_matches('/').split('/');
        let steps: Vec<Cow<str>> =
            steps.map(|step| percent_decode_str(step).decode_utf8_lossy()).collect();
        match steps.iter().map(AsRef::as_ref).collect::<Vec<&str>>()[..] {
            ["health"] => Some(Self::Health),
            ["metadata"] => Some(Self::Metadata),
            ["validateResource"] => Some(Self::ValidateResource),
            [ref place @ .., "$validate"] if place.len() <= 2 => Some(Self::Validate(Target {
                resource_type: place.first().map(ToString::to_string),
                id: place.get(1).map(ToString::to_string),
            })),
            _ => None,
        }
    }

    fn methods(&self) -> &'static str {
        match self {
            Self::Health | Self::Metadata => "GET, HEAD",
            Self::Validate(_) | Self::ValidateResource => "POST",
        }
    }

    fn allows(&self, method: &Method) -> bool {
        self.methods().split(", ").any(|allowed| allowed == method.as_str())
    }
}

impl Router {
    pub fn new(validator: Validator, limits: Limits) -> Self {
        let room = Arc::new(Semaphore::new(limits.requests));
        Self { limits, validator, room, started: jiff::Timestamp::now() }
    }

    pub async fn respond(self: Arc<Self>, request: Request<Incoming>) -> Response {
        let query = request.uri().query().unwrap_or_default().as_bytes();
        let (formats, query): (Vec<_>, Vec<_>) = url::form_urlencoded::parse(query)
            .into_owned()
            .partition(|(name, _)| name == "_format");
        let route = Route::of(request.uri().path());
        // The Java validator answers in JSON unless it is asked otherwise, whatever it was sent.
        let usual_format = match route {
            Some(Route::Validate(_)) => media_type(request.headers()).and_then(reply::format_named),
            _ => None,
        };
        let format = match formats.last() {
            Some((_, name)) => reply::format_named(name),
            None => reply::accepted_format(request.headers(), usual_format.unwrap_or(Format::Json)),
        };
        let outcome = match format {
            Some(format) => Arc::clone(&self).answer(route, query, request, format).await,
            None => Err(Reply::unsupported(
                StatusCode::NOT_ACCEPTABLE,
                "the answer can only be application/fhir+json or application/fhir+xml",
            )),
        };
        let response = outcome.unwrap_or_else(|it| {
            it.write(format.unwrap_or(Format::Json), self.validator.release())
        });
        // A path can hold an id, and a message can quote the resource, so neither is logged.
        log::debug!("answered a request with {}", response.status());
        response
    }

    async fn answer(
        self: Arc<Self>,
        route: Option<Route>,
        query: Vec<(String, String)>,
        request: Request<Incoming>,
        format: Format,
    ) -> Result<Response, Reply> {
        let route = route.ok_or_else(unknown_path)?;
        if !route.allows(request.method()) {
            let text = format!("this path takes {}", route.methods());
            let refusal = Reply::unsupported(StatusCode::METHOD_NOT_ALLOWED, &text);
            return Err(refusal.with_header(ALLOW, route.methods()));
        }
        let reply = match route {
            Route::Health => Reply::note("The server is running."),
            Route::Metadata => {
                Reply::ok(capabilities::statement(self.validator.release(), self.started))
            }
            Route::Validate(target) => {
                let work = move |it: &Validator, body| operation::answer(it, &target, query, body);
                return self.work_on_body(request, format, work).await;
            }
            Route::ValidateResource => {
                let work = move |it: &Validator, body| java::answer(it, &query, body);
                return self.work_on_body(request, format, work).await;
            }
        };
        Ok(reply.write(format, self.validator.release()))
    }

    async fn work_on_body(
        self: Arc<Self>,
        request: Request<Incoming>,
        format: Format,
        work: impl FnOnce(&Validator, Vec<u8>) -> Result<Reply, Reply> + Send + 'static,
    ) -> Result<Response, Reply> {
        require_readable_body(request.headers())?;
        let Ok(permit) = Arc::clone(&self.room).try_acquire_owned() else {
            let text = format!("{} requests are under way; try again", self.limits.requests);
            let refusal = Reply::refusal(StatusCode::SERVICE_UNAVAILABLE, "throttled", &text);
            return Err(refusal.with_header(RETRY_AFTER, "1"));
        };
        let body = self.receive(request.into_body()).await;
        // The rest of a body that was not read would be taken for the next request.
        let body = body.map_err(|refusal| refusal.with_header(CONNECTION, "close"))?;
        let job = tokio::task::spawn_blocking(move || {
            // The work goes on if its client leaves, so the permit must stay with the work.
            let _permit = permit;
            let (Ok(reply) | Err(reply)) = work(&self.validator, body);
            reply.write(format, self.validator.release())
        });
        job.await.map_err(|_| {
            let text = "this request met a bug in ebm-validate; please report it";
            Reply::refusal(StatusCode::INTERNAL_SERVER_ERROR, "exception", text)
        })
    }

    async fn receive(&self, body: Incoming) -> Result<Vec<u8>, Reply> {
        let Limits { body_bytes, timeout, .. } = self.limits;
        let too_large = || {
            let text = format!("the body has more than {} MiB", body_bytes >> 20);
            Reply::refusal(StatusCode::PAYLOAD_TOO_LARGE, "too-long", &text)
        };
        if body.size_hint().lower() > body_bytes as u64 {
            return Err(too_large());
        }
        match tokio::time::timeout(timeout, copy(Limited::new(body, body_bytes))).await {
            Ok(Ok(bytes)) => Ok(bytes),
            Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
            Ok(Err(error)) => Err(Reply::bad_request(&format!("the body was cut off: {error}"))),
            Err(_) => {
                let text = format!("the body did not arrive within {} s", timeout.as_secs());
                Err(Reply::refusal(StatusCode::REQUEST_TIMEOUT, "timeout", &text))
            }
        }
    }
}

/// `collect` would keep each chunk apart, so that a body of tiny chunks took many times its size.
async fn copy(mut body: Limited<Incoming>) -> Result<Vec<u8>, <Limited<Incoming> as Body>::Error> {
    let mut bytes = Vec::new();
    while let Some(frame) = body.frame().await {
        if let Some(data) = frame?.data_ref() {
            bytes.extend_from_slice(data);
        }
    }
    Ok(bytes)
}

fn unknown_path() -> Reply {
    let text = "there is no such path; the server has POST /$validate, /Type/$validate, \
        /Type/id/$validate and /validateResource, and GET /metadata and /health";
    Reply::refusal(StatusCode::NOT_FOUND, "not-found", text)
}

/// Without its parameters, such as the character set.
fn media_type(headers: &HeaderMap) -> Option<&str> {
    Some(headers.get(CONTENT_TYPE)?.to_str().ok()?.split(';').next()?.trim())
}

fn require_readable_body(headers: &HeaderMap) -> Result<(), Reply> {
    let unsupported = |text: &str| Reply::unsupported(StatusCode::UNSUPPORTED_MEDIA_TYPE, text);
    if headers.get(CONTENT_ENCODING).is_some_and(|encoding| encoding != "identity") {
        return Err(unsupported("the body must not be compressed"));
    }
    match media_type(headers) {
        Some(name)
            if reply::format_named(name).is_none() && !UNSPECIFIC_MEDIA_TYPES.contains(&name) =>
        {
            Err(unsupported(&format!(
                "the body must be one resource in JSON or XML, not {}",
                quote(name)
            )))
        }
        _ => Ok(()),
    }
}
