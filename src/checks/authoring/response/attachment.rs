//! An attached file is of a kind and a size that its question allows.

use super::answer::Answer;
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::Context;
use crate::checks::shared::profiles::{covers_media_type, decoded_size};
use crate::diagnostic::{Finding, declare_findings};
use crate::wording::{self, quote};

declare_findings! {
    /// An attached file is not of a media type that its question allows.
    ///
    /// See <https://hl7.org/fhir/extensions/StructureDefinition-mimeType.html>.
    MEDIA_TYPE = "answer/media-type", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "attachment", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/mimeType", "valueCode": "image/png"}]}"#,
            r#"{"linkId": "a", "answer": [{"valueAttachment": {"contentType": "text/plain"}}]}"#
        ),
        correction: ("text/plain", "image/png"),
    }

    /// An attached file is larger than its question allows.
    ///
    /// Both the stated size and the size of the data count. See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-maxSize.html>.
    SIZE = "answer/size", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "attachment", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/maxSize", "valueDecimal": 3}]}"#,
            r#"{"linkId": "a", "answer": [{"valueAttachment": {"contentType": "text/plain", "data": "YWJjZGVm"}}]}"#
        ),
        correction: ("ZGVm", ""),
    }
}

pub fn check(context: &mut Context, answer: &Answer) {
    context.findings.extend(check_media_type(answer));
    context.findings.extend(check_size(answer));
}

fn check_media_type(answer: &Answer) -> Option<Finding> {
    let allowed: Vec<&str> =
        answer.question.extension_values("mimeType").filter_map(TypedValue::text).collect();
    let predicate = match answer.value.part("contentType") {
        _ if allowed.is_empty() => return None,
        Some(stated) if allowed.iter().any(|it| covers_media_type(it, stated)) => return None,
        Some(stated) => format!("is a file of the type {}", quote(stated)),
        None => "has no contentType".to_owned(),
    };
    let allowed = wording::list(allowed, "or");
    Some(
        answer.finding(
            &MEDIA_TYPE,
            format!("{predicate}, but the Questionnaire takes only {allowed}"),
        ),
    )
}

fn check_size(answer: &Answer) -> Option<Finding> {
    let most = answer.question.extension_values("maxSize").next()?;
    let stated = answer.value.part("size").and_then(|size| size.parse::<usize>().ok());
    let size = answer.value.part("data").map(decoded_size).max(stated)?;
    let predicate =
        || format!("is a file of {size} bytes, but the Questionnaire allows at most {most}");
    (size as f64 > most.number()?.to_f64()).then(|| answer.finding(&SIZE, predicate()))
}
