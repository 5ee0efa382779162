//! Has the terminology server decide a binding that cannot be decided offline.

use crate::checks::remote::{Answer, Inquiry, Question, versioned_url};
use crate::definitions::{Criteria, ValueSet};
use crate::diagnostic::Finding;
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::terminology::{self, Membership};
use crate::wording::quote;

/// Whether any code of the element is in the value set at `url`, or else why that is not known.
pub fn membership(
    inquiry: &Inquiry,
    node: Node,
    url: &str,
    value_set: Option<&ValueSet>,
) -> Result<bool, Box<Finding>> {
    let mut outcome = Ok(false);
    for (code, holder) in terminology::codes(node) {
        let offline = value_set.map(|it| terminology::membership(node.tree.release, it, code));
        if offline == Some(Membership::No) || code.system == Some("") {
            continue;
        }
        let answer = match question(inquiry, holder, code.system.is_none(), url, value_set) {
            Some(question) => inquiry.ask(&question),
            None => Answer::Unknown("its value set does not say which system it is from".into()),
        };
        match answer {
            Answer::Yes | Answer::YesBut(_) => return Ok(true),
            Answer::No => {}
            Answer::Unknown(reason) => outcome = Err(Box::new(undecided(holder, &reason))),
        }
    }
    outcome
}

/// The one finding for a code that the server could not judge, whichever checks asked.
pub fn undecided(holder: Node, reason: &str) -> Finding {
    let code = quote(holder.text().unwrap_or_default());
    let finding = Finding::not_checked(
        holder,
        &format!("the code {code}"),
        Doubt::Terminology(reason.to_owned()),
    );
    Finding { message: format!("the code {code} was not checked: {reason}"), ..finding }
}

fn question(
    inquiry: &Inquiry,
    holder: Node,
    is_bare_code: bool,
    url: &str,
    set: Option<&ValueSet>,
) -> Option<Question> {
    let question = if is_bare_code {
        let [only] = &set?.includes[..] else { return None };
        let (system, code) = (only.system.as_ref()?.url().to_owned(), holder.text()?.to_owned());
        Question { system, code, ..Question::default() }
    } else {
        Question::of_coding(holder.parent()?)?
    };
    let Some(set) = set else {
        return Some(Question { value_set: Some(url.to_owned()), ..question });
    };
    // If the value set takes a whole system, the question is only whether the code exists.
    let takes_all = |it: &Criteria| {
        it.system.as_ref().is_some_and(|system| system.url() == question.system)
            && it.version.is_none()
            && it.codes.is_empty()
            && it.filters.is_empty()
            && it.value_sets.is_empty()
    };
    if !set.active_only && set.excludes.is_empty() && set.includes.iter().any(takes_all) {
        return Some(question);
    }
    let definitions = inquiry.definitions(holder.tree.release, set);
    let url = if definitions.is_empty() { url.to_owned() } else { versioned_url(set) };
    Some(Question { value_set: Some(url), definitions, ..question })
}
