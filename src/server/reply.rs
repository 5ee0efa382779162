//! An answer as a FHIR resource, and whether it is written in JSON or XML.

use http_body_util::Full;
use hyper::StatusCode;
use hyper::body::Bytes;
use hyper::header::{ACCEPT, CACHE_CONTROL, CONTENT_TYPE, HeaderMap, HeaderName, HeaderValue};
use serde_json::{Value, json};

use crate::definitions::Release;
use crate::diagnostic::{Report, text};
use crate::document::{Format, Json};
use crate::element;
use crate::report::outcome_issues;
use crate::wording::quote;

pub type Response = hyper::Response<Full<Bytes>>;

pub struct Reply {
    pub status: StatusCode,
    resource: Box<Json>,
    header: Option<(HeaderName, &'static str)>,
}

/// An issue of the server's own. `code` is from FHIR's issue types.
pub fn issue(severity: &str, code: &str, text: &str) -> Value {
    json!({"severity": severity, "code": code, "details": {"text": text::plain(text)}})
}

/// The warning for a parameter that had no effect.
pub fn ignored_parameter(name: &str) -> Value {
    let text = format!("the parameter {} is not supported, and was ignored", quote(name));
    issue("warning", "not-supported", &text)
}

impl Reply {
    pub fn ok(resource: Json) -> Self {
        Self { status: StatusCode::OK, resource: Box::new(resource), header: None }
    }

    pub fn note(text: &str) -> Self {
        Self::outcome(StatusCode::OK, vec![issue("information", "informational", text)])
    }

    fn outcome(status: StatusCode, issues: Vec<Value>) -> Self {
        let members = [("resourceType", "OperationOutcome".into()), ("issue", issues.into())];
        Self { status, ..Self::ok(Json::object(members)) }
    }

    /// The findings, followed by what the server has to add.
    pub fn findings(report: &Report, more: Vec<Value>) -> Self {
        let mut issues = outcome_issues(report);
        issues.extend(more);
        // An OperationOutcome must have an issue.
        if issues.is_empty() {
            return Self::note("No issues were found.");
        }
        Self::outcome(StatusCode::OK, issues)
    }

    /// Says why nothing was validated.
    pub fn refusal(status: StatusCode, code: &str, text: &str) -> Self {
        Self::outcome(status, vec![issue("fatal", code, text)])
    }

    pub fn bad_request(text: &str) -> Self {
        Self::refusal(StatusCode::BAD_REQUEST, "invalid", text)
    }

    pub fn unsupported(status: StatusCode, text: &str) -> Self {
        Self::refusal(status, "not-supported", text)
    }

    pub fn with_header(self, name: HeaderName, value: &'static str) -> Self {
        Self { header: Some((name, value)), ..self }
    }

    pub fn write(self, format: Format, release: &Release) -> Response {
        let xml = match format {
            Format::Xml => element::resource_as_xml(release, (*self.resource).clone()),
            Format::Json => None,
        };
        let (media_type, body) = match xml {
            Some(xml) => ("application/fhir+xml; charset=utf-8", xml),
            None => ("application/fhir+json; charset=utf-8", self.resource.compact()),
        };
        let mut response = Response::new(Full::from(body));
        *response.status_mut() = self.status;
        let always = [(CONTENT_TYPE, media_type), (CACHE_CONTROL, "no-store")];
        for (name, value) in always.into_iter().chain(self.header) {
            response.headers_mut().insert(name, HeaderValue::from_static(value));
        }
        response
    }
}

/// The format of a media type, or of a value of `_format`.
pub fn format_named(name: &str) -> Option<Format> {
    // In a query, a plus sign that is not escaped has become a space.
    let name = name.split(';').next()?.trim().to_ascii_lowercase().replace(' ', "+");
    match name.rsplit('/').next()? {
        "json" | "fhir+json" | "json+fhir" => Some(Format::Json),
        "xml" | "fhir+xml" | "xml+fhir" => Some(Format::Xml),
        _ => None,
    }
}

/// The format that `Accept` rates highest, or `usual` if it rates both alike. `None` if it takes neither.
pub fn accepted_format(headers: &HeaderMap, usual: Format) -> Option<Format> {
    let lists = headers.get_all(ACCEPT).iter().filter_map(|list| list.to_str().ok());
    let ranges: Vec<mime::Mime> =
        lists.flat_map(|list| list.split(',')).filter_map(|it| it.trim().parse().ok()).collect();
    if ranges.is_empty() {
        return Some(usual);
    }
    let highest_rating = |counts: &dyn Fn(&mime::Mime) -> bool| {
        let rating = |range: &mime::Mime| range.get_param("q")?.as_str().parse::<f32>().ok();
        ranges.iter().filter(|it| counts(it)).map(|it| rating(it).unwrap_or(1.0)).reduce(f32::max)
    };
    // A format that is named comes before one that only a wildcard with the same rating covers.
    let rank = |format| match highest_rating(&|it| format_named(it.essence_str()) == Some(format)) {
        Some(rating) => (rating, true),
        None => (highest_rating(&|it| it.subtype() == mime::STAR).unwrap_or(0.0), false),
    };
    let other = if usual == Format::Json { Format::Xml } else { Format::Json };
    let best = if rank(other) > rank(usual) { other } else { usual };
    if rank(best).0 > 0.0 { Some(best) } else { None }
}
