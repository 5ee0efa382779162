//! Judges the codes that a definition takes from a code system.

use std::borrow::Cow;

use super::code_syntax;
use crate::checks::context::{Context, library};
use crate::checks::shared::suggestion::{Candidate, suggest_codes};
use crate::definitions::{CodeSystem, Content, Release, Severity, canonical};
use crate::diagnostic::{Finding, FindingKind, Setting};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::terminology::{self, Grammar, Membership};
use crate::wording::quote;

/// A code system as a definition names it, with its own definition if that is at hand.
pub struct System<'u, 'a> {
    pub url: &'u str,
    pub definition: Option<Cow<'a, CodeSystem>>,
}

impl<'u, 'a> System<'u, 'a> {
    /// Another version than the one named counts as not at hand.
    pub fn find(
        context: &Context<'_, 'a>,
        from: Node<'a>,
        canonical: &'u str,
        version: Option<&str>,
    ) -> Self {
        let (url, suffix) = canonical::split(canonical);
        let wanted = version.or(suffix).map_or(url.to_owned(), |it| format!("{url}|{it}"));
        let definition = library::code_system(context, from, &wanted)
            .filter(|it| !library::is_other_version(&wanted, it.version.as_deref()));
        Self { url, definition }
    }

    pub fn is_complete(&self) -> bool {
        self.definition.as_ref().is_some_and(|it| it.content == Content::Complete)
    }

    pub fn defines(&self, code: &str) -> Membership<'u> {
        match terminology::defines(self.url, self.definition.as_deref(), code) {
            Membership::Unknown(_) if code_syntax::expected_syntax(self.url, code).is_some() => {
                Membership::No
            }
            answer => answer,
        }
    }

    /// Reports each of these primitives that is no code of the system, and says once if some
    /// could not be judged.
    pub fn check_all(
        &self,
        context: &mut Context<'_, 'a>,
        kind: &FindingKind,
        holders: impl IntoIterator<Item = Node<'a>>,
    ) {
        let mut undecided = None;
        for (holder, code) in holders.into_iter().filter_map(|it| Some((it, it.text()?))) {
            match self.defines(code) {
                Membership::Yes => {}
                Membership::No => context.report(self.unknown_code(context, kind, holder, code)),
                Membership::Unknown(_) => undecided = undecided.or(Some(holder)),
            }
        }
        let doubt = Doubt::Terminology(self.url.to_owned());
        let what = "whether each code exists";
        context.findings.extend(undecided.map(|first| Finding::not_checked(first, what, doubt)));
    }

    /// The finding for a code that the system is known to lack.
    #[cold]
    pub fn unknown_code(
        &self,
        context: &Context,
        kind: &FindingKind,
        at: Node,
        code: &str,
    ) -> Finding {
        let message = format!("there is no code {} in {}", quote(code), self.url);
        let finding = Finding::new(kind, at, message).aspect(code);
        // Nothing in a value set or a map need tell which release of FHIR it is for.
        let is_built_in = matches!(self.definition, Some(Cow::Borrowed(_)));
        let has_code = |release: &&Release| {
            is_built_in
                && release.code_system(self.url).is_some_and(|it| it.concept(code).is_some())
        };
        match context.session.catalogue.releases().iter().find(has_code) {
            Some(other) => finding
                .severity(Severity::Warning)
                .error_to_hl7(true)
                .help(format!(
                    "FHIR {} has it; if that is the release meant, name it",
                    other.version
                ))
                .needs(Setting::Release(other.alias.clone())),
            None => finding.help(self.advice(code)),
        }
    }

    fn advice(&self, code: &str) -> String {
        match (Grammar::of(self.url), code_syntax::expected_syntax(self.url, code)) {
            (Some(grammar), _) => grammar.advice().to_owned(),
            (_, Some(syntax)) => format!("a code of this system is {syntax}"),
            _ => {
                let concepts = self.definition.iter().flat_map(|it| &it.concepts);
                suggest_codes(Some(code), &concepts.map(Candidate::of).collect::<Vec<_>>())
            }
        }
    }
}
