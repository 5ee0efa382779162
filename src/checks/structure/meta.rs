//! A resource's tags and security labels are sets, and its language is one that exists.

use language_tags::{LanguageTag, ValidationError};
use rustc_hash::FxHashMap;

use crate::checks::context::Context;
use crate::diagnostic::{Finding, Fix, declare_findings};
use crate::element::Node;
use crate::terminology::Grammar;
use crate::wording::quote;

declare_findings! {
    /// A resource has the same tag or security label twice.
    ///
    /// Both are sets, in which the system and the code identify a member.
    /// See <https://hl7.org/fhir/R5/resource.html#Meta>.
    DUPLICATE_TAG = "value/duplicate-tag", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "meta": {"tag": [{"code": "pilot"}, {"code": "pilot"}]}}"#,
        correction: (r#", {"code": "pilot"}"#, ""),
    }

    /// A resource's `language` names a language, a script or a region that is not registered.
    ///
    /// The registry grows, so this is not an error.
    /// See <https://hl7.org/fhir/R5/resource.html#language>.
    UNKNOWN_LANGUAGE = "code/language", Warning {
        example: r#"{"resourceType": "Patient", "language": "jp"}"#,
        correction: ("jp", "ja"),
    }
}

pub fn check_labels<'a>(context: &mut Context<'_, 'a>, meta: Node<'a>) {
    for (name, noun) in [("security", "security label"), ("tag", "tag")] {
        let mut first_uses = FxHashMap::default();
        for label in meta.all(name) {
            let Some(code) = label.text_of("code") else { continue };
            let first = *first_uses.entry((label.text_of("system"), code)).or_insert(label);
            if first != label {
                let message = format!("the {noun} {} is given twice", quote(code));
                let finding = Finding::new(&DUPLICATE_TAG, label, message)
                    .label("given again")
                    .also(first, "first given")
                    .help("keep one")
                    .fix(label.remove().map(|edit| Fix::guess("remove it", [edit])));
                context.report(finding.error_to_hl7(name == "security"));
            }
        }
    }
}

/// The binding of `language` checks only the form of the tag.
pub fn check_language<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    let Some(holder) = resource.child("language") else { return };
    let Some(tag) = holder.text().filter(|tag| Grammar::LanguageTag.accepts(tag)) else { return };
    let part = match LanguageTag::parse(tag).map(|it| it.validate()) {
        Ok(Err(ValidationError::PrimaryLanguageNotInRegistry)) => "language",
        Ok(Err(ValidationError::ScriptNotInRegistry)) => "script",
        Ok(Err(ValidationError::RegionNotInRegistry)) => "region",
        _ => return,
    };
    let message = format!("the tag {} names a {part} that is not registered", quote(tag));
    let finding = Finding::new(&UNKNOWN_LANGUAGE, holder, message).error_to_hl7(part == "language");
    context.report(finding.help(Grammar::LanguageTag.advice()));
}
