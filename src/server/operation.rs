//! FHIR's `$validate`: <https://hl7.org/fhir/R5/resource-operation-validate.html>.

use hyper::StatusCode;
use serde_json::Value;

use super::parameters::{self, Parameters};
use super::reply::{self, Reply};
use super::validator::{Choices, Validator};
use crate::wording::quote;

/// What the path names before `$validate`.
pub struct Target {
    pub resource_type: Option<String>,
    pub id: Option<String>,
}

/// What the client means to do with the resource.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Create,
    Update,
    /// Nothing, but to know whether it meets a profile.
    Profile,
}

/// A resource that could be validated gets 200, whether or not it is valid.
pub fn answer(
    validator: &Validator,
    target: &Target,
    query: Vec<(String, String)>,
    body: Vec<u8>,
) -> Result<Reply, Reply> {
    if let Some(name) = target.resource_type.as_deref().filter(|name| !validator.knows_type(name)) {
        let text = format!("there is no resource type {}", quote(name));
        return Err(Reply::refusal(StatusCode::NOT_FOUND, "not-found", &text));
    }
    let Parameters { resource, values } = parameters::read(body)?;
    let (mut choices, mut mode, mut ignored) = (Choices::default(), None, Vec::new());
    for (name, value) in query.into_iter().chain(values) {
        match name.as_str() {
            "profile" => choices.profiles.push(value),
            "mode" => mode = Some(read_mode(&value)?),
            _ => ignored.push(reply::ignored_parameter(&name)),
        }
    }
    if mode == Some(Mode::Profile) && choices.profiles.is_empty() {
        return Err(Reply::bad_request("the mode \"profile\" needs the parameter \"profile\""));
    }
    let resource = resource.ok_or_else(|| {
        Reply::bad_request("the request holds no resource, and this server stores none")
    })?;

    let (report, mut more) = validator.validate(resource, &choices)?;
    let Some(actual_type) = &report.resource_type else {
        let mut unreadable = Reply::findings(&report, ignored);
        unreadable.status = StatusCode::BAD_REQUEST;
        return Err(unreadable);
    };
    if let Some(named_type) = target.resource_type.as_ref().filter(|name| *name != actual_type) {
        let text =
            format!("the path names the type {named_type}, but the resource's is {actual_type}");
        return Err(Reply::bad_request(&text));
    }
    if mode == Some(Mode::Update) {
        more.extend(fault_in_update(target.id.as_deref(), report.resource_id.as_deref()));
    }
    if matches!(mode, Some(Mode::Create | Mode::Update)) {
        let text = "only the content was checked, since this server stores no resources";
        more.push(reply::issue("information", "informational", text));
    }
    more.extend(ignored);
    Ok(Reply::findings(&report, more))
}

fn read_mode(code: &str) -> Result<Mode, Reply> {
    match code {
        "create" => Ok(Mode::Create),
        "update" => Ok(Mode::Update),
        "profile" => Ok(Mode::Profile),
        "delete" => Err(Reply::unsupported(
            StatusCode::BAD_REQUEST,
            "this server stores no resources, so it cannot tell whether one may be deleted",
        )),
        _ => Err(Reply::bad_request(&format!(
            "the mode {} is not create, update, delete or profile",
            quote(code)
        ))),
    }
}

/// The resource of an update has the id that the path names: <https://hl7.org/fhir/R5/http.html#update>.
fn fault_in_update(in_path: Option<&str>, in_resource: Option<&str>) -> Option<Value> {
    let text = match (in_path, in_resource) {
        (_, None) => "the resource of an update must have an id".to_owned(),
        (Some(named), Some(own)) if named != own => {
            format!("the path names the id {}, but the resource's is {}", quote(named), quote(own))
        }
        _ => return None,
    };
    Some(reply::issue("error", "invalid", &text))
}
