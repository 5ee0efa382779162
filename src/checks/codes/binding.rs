//! Whether a coded element takes its code from the value set that it is bound to.

use std::sync::Arc;

use crate::checks::context::Context;
use crate::checks::shared::profiles::with_advice_to_load;
use crate::checks::shared::suggestion::{Candidate, fix_case, suggest_codes};
use crate::checks::shared::{literal, server};
use crate::definitions::{
    Binding, ElementDefinition, Literal, Origin, Severity, Strength, ValueSet, canonical,
};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::terminology::{self, Code, Grammar, Membership, coded_part, codes, ucum};
use crate::wording::quote;

declare_findings! {
    /// A code is not among those that the element allows.
    ///
    /// The element is bound to a value set, which is a list of codes. Letter case matters. A coding
    /// needs both its system and its code, and one allowed coding among several is enough.
    /// See <https://hl7.org/fhir/R5/terminologies.html#required>.
    NOT_IN_VALUE_SET = "binding/required", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "gender": "F"}"#,
        correction: ("F", "female"),
    }

    /// A code is not among those that the element prefers.
    ///
    /// Under an extensible binding, another code is allowed only if none of the value set's has the
    /// meaning that you need. Only a person can judge that, so this is one of the best practices,
    /// which are checked on request. See <https://hl7.org/fhir/R5/terminologies.html#extensible>.
    OUTSIDE_EXTENSIBLE = "binding/extensible", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "maritalStatus": {"coding": [
  {"system": "https://example.org/status", "code": "M"}]}}"#,
        correction: ("https://example.org/status", "http://terminology.hl7.org/CodeSystem/v3-MaritalStatus"),
        arguments: &["--best-practice"],
    }

    /// An element that must have a code from a value set has none.
    ///
    /// Under a required binding, text alone is not enough.
    /// See <https://hl7.org/fhir/R5/terminologies.html#required>.
    NO_CODE = "binding/no-code", Error {
        example: r#"{"resourceType": "Condition", "subject": {"display": "Ada"}, "clinicalStatus": {"text": "active"}}"#,
        correction: (r#""text": "active""#, r#""coding": [{"system": "http://terminology.hl7.org/CodeSystem/condition-clinical", "code": "active"}]"#),
        arguments: &["--fhir-version", "r5"],
    }

    /// A profile binds an element to a code system, where it should name a value set.
    ///
    /// The code was not checked. The profile needs mending, and the resource is not at fault.
    /// See <https://hl7.org/fhir/R5/terminologies.html#binding>.
    NOT_A_VALUE_SET = "profile/not-a-value-set", Warning {}

    /// A binding names a version of a value set that is not loaded, so another version was used.
    ///
    /// The two versions may allow different codes.
    /// See <https://hl7.org/fhir/R5/references.html#canonical>.
    VALUE_SET_VERSION = "profile/value-set-version", Info {}
}

#[inline]
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    definition: &'a ElementDefinition,
    origin: &Arc<Origin>,
) {
    for binding in &definition.bindings {
        // Whether another code is justified under an extensible binding is for a person to judge.
        let is_checked =
            binding.strength != Strength::Extensible || context.session.options.best_practice;
        let has_alternative = node.text().is_none() && !definition.value_alternatives.is_empty();
        if is_checked
            && !has_alternative
            && let Some(coded) = coded_part(node)
            && applies(node, binding)
            && let Some(finding) = check_binding(context, coded, binding, origin)
            && (!binding.any || is_last_to_miss(context, node, binding, origin))
        {
            context.report(finding.from(origin));
        }
    }
}

/// The binding that a type of quantity has for its unit. Other checks report what is no UCUM unit.
pub fn check_unit<'a>(context: &mut Context<'_, 'a>, quantity: Node<'a>) {
    let shape = quantity.shape();
    if let Some(definition) = &shape.with_binding
        && quantity.text_of("system") == Some(ucum::SYSTEM)
        && quantity.text_of("code").is_some_and(ucum::is_valid)
    {
        self::check(context, quantity, definition, &shape.origin);
    }
}

/// Whether no item of the element meets the binding, said once for all of them.
fn is_last_to_miss<'a>(
    context: &Context<'_, 'a>,
    node: Node<'a>,
    binding: &'a Binding,
    origin: &Arc<Origin>,
) -> bool {
    let mut items = node.siblings().filter_map(coded_part);
    node.position() + 1 == node.siblings().len()
        && items.all(|item| check_binding(context, item, binding, origin).is_some())
}

fn applies(node: Node, binding: &Binding) -> bool {
    let is_met = |(path, wanted): &(String, Literal)| {
        let mut found = vec![node.resource()];
        for name in path.split('.').skip(1) {
            found = found.into_iter().flat_map(|node| node.all(name)).collect();
        }
        found.into_iter().any(|node| literal::matches(node, wanted, false))
    };
    binding.usage.is_empty() || binding.usage.iter().any(is_met)
}

fn check_binding<'a>(
    context: &Context<'_, 'a>,
    node: Node<'a>,
    binding: &'a Binding,
    origin: &Origin,
) -> Option<Finding> {
    let (release, url) = (node.tree.release, binding.value_set.url());
    let has_code = codes(node).next().is_some();
    if !has_code && binding.strength != Strength::Required {
        return None;
    }
    let value_set = release.follow_value_set(&binding.value_set);
    let answer = match value_set {
        Some(value_set) => terminology::element_membership(release, value_set, node),
        None if has_code => Membership::Unknown(url),
        None => Membership::No,
    };
    let outside = || with_caveat(not_in_value_set(node, binding, value_set, origin), binding);
    match answer {
        Membership::Yes => value_set.and_then(|value_set| other_version(node, url, value_set)),
        _ if node.descendants().any(Node::is_broken) => None,
        Membership::Unknown(_) if value_set.is_none() && names_code_system(node, url, origin) => {
            Some(bound_to_code_system(node, url, origin))
        }
        Membership::Unknown(_) if let Some(inquiry) = &context.session.inquiry => {
            match server::membership(inquiry, node, url, value_set) {
                Ok(true) => None,
                Ok(false) => Some(outside()),
                Err(undecided) => Some(*undecided),
            }
        }
        Membership::Unknown(_) if binding.strength == Strength::Extensible => None,
        Membership::Unknown(needed) => {
            let what =
                format!("whether {} is in the value set {}", node.name(), canonical::tail(url));
            let finding = Finding::not_checked(node, &what, Doubt::Terminology(needed.to_owned()));
            let is_of_a_guide = release.missing_package(needed).is_some();
            Some(if is_of_a_guide {
                with_advice_to_load(finding, release, needed)
            } else {
                finding
            })
        }
        Membership::No => Some(outside()),
    }
}

fn names_code_system(node: Node, url: &str, origin: &Origin) -> bool {
    origin.file.is_some() && node.tree.release.has_code_system(url)
}

/// A slip of the profile that no terminology server would make up for.
fn bound_to_code_system(node: Node, url: &str, origin: &Origin) -> Finding {
    let message = format!(
        "{} binds {} to {url}, which is a code system and no value set, so the code was not checked",
        origin.name,
        node.name()
    );
    let finding = Finding::new(&NOT_A_VALUE_SET, node, message)
        .help("bind it to a value set that includes that system; the resource is not at fault");
    Finding { doubt: Some(Doubt::Other(format!("{url} is no value set"))), ..finding }
}

fn other_version(node: Node, url: &str, value_set: &ValueSet) -> Option<Finding> {
    let (wanted, actual) = canonical::split(url)
        .1
        .zip(value_set.version.as_ref())
        .filter(|(wanted, actual)| !canonical::version_matches(wanted, actual))?;
    let message = format!(
        "version {wanted} of the value set {} is not loaded; {actual} was used",
        value_set.url
    );
    Some(Finding::new(&VALUE_SET_VERSION, node.tree.root(), message).aspect(url))
}

/// A binding that our copy of a release is not certain to have gives only a warning.
fn with_caveat(finding: Finding, binding: &Binding) -> Finding {
    let Some(caveat) = binding.caveat else { return finding };
    let help = finding.help.as_ref().map_or(caveat.to_owned(), |help| format!("{help}; {caveat}"));
    finding.severity(Severity::Warning).help(help)
}

#[cold]
fn not_in_value_set<'a>(
    node: Node<'a>,
    binding: &Binding,
    value_set: Option<&'a ValueSet>,
    origin: &Origin,
) -> Finding {
    let known =
        value_set.map(|it| terminology::known_codes(node.tree.release, it)).unwrap_or_default();
    let has_known_system = |code: &Code| known.iter().any(|it| it.system == code.system);
    let nearest = codes(node).find(|(code, _)| has_known_system(code)).or(codes(node).next());
    let (kind, verb) = match binding.strength {
        Strength::Extensible => (&OUTSIDE_EXTENSIBLE, "prefers"),
        _ => (&NOT_IN_VALUE_SET, "requires"),
    };
    let set = format!(
        "the value set {} that {} {verb}",
        canonical::tail(binding.value_set.url()),
        origin.name
    );

    let Some((code, holder)) = nearest else {
        let finding =
            Finding::new(&NO_CODE, node, format!("{} has no code from {set}", node.name()));
        return finding.label("needs a code").maybe_help(advice(node, None, &known, value_set));
    };
    let message = match code.system {
        Some("") => format!("the code {} has no system, so it is not in {set}", quote(code.code)),
        _ => format!("the code {} is not in {set} for {}", quote(code.code), node.name()),
    };
    let finding = Finding::new(kind, node, message).at(holder.span());
    let of_its_system = known.iter().filter(|it| code.system.is_none() || it.system == code.system);
    // In a unit, letter case is meaning: mg is not Mg.
    let spellings = candidates(node, of_its_system.filter(|it| it.system != Some(ucum::SYSTEM)));
    finding
        .label("not allowed here")
        .maybe_help(advice(node, Some(code), &known, value_set))
        .fix(fix_case(holder, &spellings))
}

fn candidates<'a: 'c, 'c>(
    node: Node<'a>,
    codes: impl Iterator<Item = &'c Code<'a>>,
) -> Vec<Candidate<'a>> {
    let candidate = |code: &Code<'a>| {
        let system = code.system.and_then(|url| node.tree.release.code_system(url));
        let concept = system.and_then(|system| system.concept(code.code));
        concept.map_or(Candidate { code: code.code, display: None }, Candidate::of)
    };
    codes.map(candidate).collect()
}

/// The code that was likely meant, and the allowed ones if they are few.
fn advice<'a>(
    node: Node<'a>,
    wrong: Option<Code>,
    known: &[Code<'a>],
    value_set: Option<&ValueSet>,
) -> Option<String> {
    let value_set = value_set?;
    let mut grammars = value_set
        .includes
        .iter()
        .filter(|it| it.codes.is_empty())
        .filter_map(|it| Grammar::of(it.system.as_ref()?.url()));
    if let Some(grammar) = grammars.next() {
        let is_other_kind = grammar == Grammar::Ucum
            && wrong.is_some_and(|it| it.system == Some(ucum::SYSTEM) && grammar.accepts(it.code));
        let advice = if is_other_kind {
            "write a unit of the right kind of quantity"
        } else {
            grammar.advice()
        };
        return Some(advice.to_owned());
    }
    let system = known.first()?.system;
    if let Some(same) = wrong.and_then(|wrong| known.iter().find(|it| it.code == wrong.code)) {
        return Some(format!("write {} with this code", node.snippet_of("system", same.system?)));
    }
    let takes_system = node.shape().form.is_none();
    let from = match system {
        Some(url) if takes_system && known.iter().all(|it| it.system == system) => {
            format!(", from the system {url}")
        }
        _ => String::new(),
    };
    Some(suggest_codes(wrong.map(|it| it.code), &candidates(node, known.iter())) + &from)
}
