//! A resource's language is one that exists. Its binding checks only the form of the tag.

use language_tags::{LanguageTag, ValidationError};

use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::terminology::Grammar;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    let Some(holder) = resource.child("language") else { return };
    let Some(tag) = holder.text().filter(|tag| Grammar::LanguageTag.accepts(tag)) else { return };
    let part = match LanguageTag::parse(tag).map(|it| it.validate()) {
        Ok(Err(ValidationError::PrimaryLanguageNotInRegistry)) => "language",
        Ok(Err(ValidationError::ScriptNotInRegistry)) => "script",
        Ok(Err(ValidationError::RegionNotInRegistry)) => "region",
        _ => return,
    };
    // The registry grows, so this is no error.
    let message = format!("the tag {} names a {part} that is not registered", quote(tag));
    let finding = Finding::warning(&rules::CODE, holder, message).error_to_hl7(part == "language");
    context.report(finding.help(Grammar::LanguageTag.advice()));
}
