//! What the user chose to ignore, to expect, or to take more or less gravely.

use std::collections::BTreeMap;
use std::fmt::{self, Debug, Display};
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::definitions::{Catalogue, Origin, Release, Severity, canonical};
use crate::diagnostic::{Finding, FindingKind, Issue};
use crate::document::ElementPath;
use crate::wording::{did_you_mean, quote};

/// Wherever a rule is named here, it may be a rule, which covers its kinds, the id of one kind, or
/// an invariant's key.
#[derive(Debug, Clone, Default)]
pub struct Policy {
    pub ignores: Vec<Ignore>,
    pub expectations: Vec<Expectation>,
    /// If there are any, only these rules are reported.
    pub selected: Vec<String>,
    pub severities: BTreeMap<String, Severity>,
    /// Where the user set each severity, to begin a message with.
    pub severity_places: BTreeMap<String, String>,
    /// Whether what HL7's validator rejects is an error here too.
    pub follows_hl7: bool,
}

/// Drops the findings that match all that it states.
#[derive(Debug, Clone, Default)]
pub struct Ignore {
    /// A final `*` matches any ending.
    pub rule: Option<String>,
    pub path: Option<String>,
    pub files: Option<Arc<dyn FileSet>>,
    /// Matches the text at fault.
    pub value: Option<Arc<dyn FileSet>>,
    /// The URL, id or name of the definition that states the rule.
    pub profile: Option<String>,
    /// Where the user wrote it, to begin a message with: a flag, or a file's name and line.
    pub place: String,
    /// What to tell the user if it matches nothing.
    pub if_unused: String,
    pub was_used: Arc<AtomicBool>,
}

/// Some files must have an error of this rule.
#[derive(Debug, Clone, Default)]
pub struct Expectation {
    /// A final `*` matches any ending.
    pub rule: String,
    pub path: Option<String>,
    /// `None` stands for all the files of the run.
    pub files: Option<Arc<dyn FileSet>>,
    /// Where the user wrote it, to begin a message with.
    pub place: String,
    was_used: Arc<AtomicBool>,
}

/// Some files, known by the names of their inputs.
pub trait FileSet: Debug + Send + Sync + RefUnwindSafe {
    fn contains(&self, name: &str) -> bool;
}

impl Policy {
    /// Runs before repeats are dropped, so that a finding that is ignored hides no other.
    /// What stopped a resource from being read always stays an error, or it would pass unchecked.
    pub fn apply(&self, file: &str, was_validated: bool, findings: &mut Vec<Finding>) {
        findings.retain_mut(|finding| {
            finding.is_unreadable |= !was_validated && finding.is_error();
            if finding.is_unreadable {
                if self.ignores(file, finding) {
                    finding.reword_as_unchecked();
                }
                return true;
            }
            // What the specification allows, and HL7's validator alone rejects, is said only on request.
            let is_only_to_hl7 = finding.is_error_to_hl7 && finding.severity == Severity::Info;
            finding.severity = self.severity_of(finding);
            (self.follows_hl7 || !is_only_to_hl7)
                && !self.ignores(file, finding)
                && self.selects(&finding.id)
        });
    }

    /// Adds an expectation on all files, which the caller may narrow.
    pub fn expect(&mut self, rule: String, place: String) -> &mut Expectation {
        self.expectations.push_mut(Expectation { rule, place, ..Expectation::default() })
    }

    /// A warning for each expectation that applied to no file of the run that has ended.
    pub fn unused_expectations(&self) -> impl Iterator<Item = String> {
        let unused = self.expectations.iter().filter(|it| !it.was_used.load(Ordering::Relaxed));
        unused.map(|it| at(&it.place, &format!("no file of this run is expected to break {it}")))
    }

    pub fn unused_ignores(&self) -> impl Iterator<Item = &Ignore> {
        self.ignores.iter().filter(|ignore| !ignore.was_used.load(Ordering::Relaxed))
    }

    /// Whether a run would show the findings of this kind, or of every kind of this rule, at least
    /// in some places.
    pub fn reports(&self, id: &str) -> bool {
        let hides = |pattern: &String| covers(pattern, id) || covers(id, pattern);
        let mut everywhere = self.ignores.iter().filter(|ignore| ignore.is_everywhere());
        self.selects(id) && !everywhere.any(|ignore| ignore.rule.as_ref().is_none_or(hides))
    }

    /// A warning for each ignore and severity that names nothing known, and for each path that can
    /// match nothing. They are no errors, since a Questionnaire's own constraint can have any key.
    pub fn unknown_rules(&self, kinds: &[&FindingKind], catalogue: &Catalogue) -> Vec<String> {
        const UNKNOWN: &str = "unknown-element";
        let mut warnings = Vec::new();
        let ignores = self.ignores.iter().map(|it| (&it.place, it.rule.as_ref(), &it.path));
        let expectations = self.expectations.iter().map(|it| (&it.place, Some(&it.rule), &it.path));
        for (place, rule, path) in ignores.chain(expectations) {
            let of_rule = rule.and_then(|rule| unknown_rule(rule, kinds, catalogue));
            let may_end_in_unknown_key =
                rule.is_none_or(|it| covers(it, UNKNOWN) || covers(UNKNOWN, it));
            let of_path = path.as_deref().and_then(|path| match path.rsplit_once('.') {
                Some((parent, _)) if may_end_in_unknown_key => impossible_path(parent, catalogue),
                _ => impossible_path(path, catalogue),
            });
            warnings.extend(of_rule.into_iter().chain(of_path).map(|fault| at(place, &fault)));
        }
        for rule in self.severities.keys() {
            let fault = if rule.contains('*') {
                Some(format!("{} is no rule; name each rule in full", quote(rule)))
            } else {
                unknown_rule(rule, kinds, catalogue)
            };
            let place = self.severity_places.get(rule).map_or("", String::as_str);
            warnings.extend(fault.map(|fault| at(place, &fault)));
        }
        warnings
    }

    /// A misspelt or empty selection would select nothing, and every file would pass.
    pub fn check_selection(
        &self,
        kinds: &[&FindingKind],
        catalogue: &Catalogue,
    ) -> Result<(), String> {
        let fault = self.selected.iter().find_map(|rule| unknown_rule(rule, kinds, catalogue));
        fault.map_or(Ok(()), Err)
    }

    /// What is set for a kind wins over what is set for its rule.
    fn severity_of(&self, finding: &Finding) -> Severity {
        let chosen = self.severities.get(&*finding.id).or(self.severities.get(&*finding.rule));
        match chosen {
            Some(&severity) => severity,
            None if self.follows_hl7 && finding.is_error_to_hl7 => Severity::Error,
            None => finding.severity,
        }
    }

    fn selects(&self, id: &str) -> bool {
        self.selected.is_empty() || self.selected.iter().any(|pattern| covers(pattern, id))
    }

    /// Each ignore that matches counts as used, not only the first.
    fn ignores(&self, file: &str, finding: &Finding) -> bool {
        let mut is_ignored = false;
        for ignore in self.ignores.iter().filter(|ignore| ignore.matches(file, finding)) {
            ignore.was_used.store(true, Ordering::Relaxed);
            is_ignored = true;
        }
        is_ignored
    }
}

impl Ignore {
    fn matches(&self, file: &str, finding: &Finding) -> bool {
        let is_at = |top: &String| is_within(&finding.path, finding.missing.as_deref(), top);
        let states_it =
            |name: &String| finding.origin.as_ref().is_some_and(|it| is_named(it, name));
        self.rule.as_ref().is_none_or(|rule| covers(rule, &finding.id))
            && self.path.as_ref().is_none_or(is_at)
            && self.files.as_ref().is_none_or(|files| files.contains(file))
            && self.value.as_ref().is_none_or(|value| value.contains(&finding.text_at_fault()))
            && self.profile.as_ref().is_none_or(states_it)
    }

    fn is_everywhere(&self) -> bool {
        self.path.is_none()
            && self.files.is_none()
            && self.value.is_none()
            && self.profile.is_none()
    }
}

impl Expectation {
    pub fn applies_to(&self, file: &str) -> bool {
        let applies = self.files.as_ref().is_none_or(|files| files.contains(file));
        self.was_used.fetch_or(applies, Ordering::Relaxed);
        applies
    }

    /// A resource that could not be read proves nothing about a profile, so it does not meet `*`.
    pub fn is_met_by(&self, issue: &Issue) -> bool {
        let is_at = |top: &String| is_within(&issue.path, issue.missing.as_deref(), top);
        issue.severity == Severity::Error
            && !(issue.is_unreadable && self.rule == "*")
            && covers(&self.rule, &issue.id)
            && self.path.as_ref().is_none_or(is_at)
    }
}

impl Display for Expectation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if self.rule == "*" { "any rule" } else { &self.rule })?;
        self.path.iter().try_for_each(|path| write!(formatter, " at {path}"))
    }
}

fn at(place: &str, message: &str) -> String {
    format!("{} {message}", place.trim_end()).trim_start().to_owned()
}

/// A rule covers its kinds, and `stat-*` stands for every id that starts so.
fn covers(pattern: &str, id: &str) -> bool {
    if let Some(start) = pattern.strip_suffix('*') {
        // A finding of a rule with one kind has the bare rule as its id.
        return id.starts_with(start) || start.strip_suffix('/') == Some(id);
    }
    id.strip_prefix(pattern).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// What to tell the user if the pattern covers no kind of finding and no invariant.
pub fn unknown_rule(
    pattern: &str,
    kinds: &[&FindingKind],
    catalogue: &Catalogue,
) -> Option<String> {
    const LIST: &str = "`ebm-validate explain` lists the rules";
    if pattern.trim().is_empty() {
        return Some(format!("{} names no rule; {LIST}", quote(pattern)));
    }
    if kinds.iter().any(|kind| covers(pattern, kind.id))
        || invariant_keys(catalogue, pattern.trim_end_matches('*')).any(|key| covers(pattern, key))
    {
        return None;
    }
    let family = pattern.split_once('-').map(|(family, _)| family.to_lowercase() + "-");
    let relatives = family.iter().flat_map(|family| invariant_keys(catalogue, family));
    let mut names: Vec<&str> = kinds.iter().flat_map(|kind| [kind.rule(), kind.id]).collect();
    names.extend(relatives);
    let advice = did_you_mean(pattern, names).unwrap_or_else(|| LIST.to_owned());
    Some(format!("{} names no rule or invariant; {advice}", quote(pattern)))
}

/// The keys of the invariants in each definition that mentions `text`.
fn invariant_keys<'c>(catalogue: &'c Catalogue, text: &'c str) -> impl Iterator<Item = &'c str> {
    let structures = catalogue.releases().iter().flat_map(move |it| it.structures_mentioning(text));
    structures.flat_map(|structure| {
        let of_elements = structure.elements.iter().flat_map(|element| &element.constraints);
        of_elements.chain(&structure.context_invariants).map(|constraint| constraint.key.as_str())
    })
}

/// What to tell the user if no finding can be at this path.
fn impossible_path(path: &str, catalogue: &Catalogue) -> Option<String> {
    let reason = match ElementPath::parse(path) {
        Ok(parsed) => unknown_step(&parsed, catalogue.releases())?,
        Err(reason) => reason,
    };
    Some(format!("the path {} can never match: {reason}", quote(path)))
}

fn unknown_step(path: &ElementPath, releases: &[Release]) -> Option<String> {
    let names: Vec<&str> = path.steps().map(|step| step.name).collect();
    let mut known = 0;
    for release in releases {
        known = known.max(known_steps(release, &names));
        if known == names.len() {
            return None;
        }
    }
    if known == 0 {
        let types = releases.iter().flat_map(Release::resource_names).map(String::as_str);
        let advice = did_you_mean(names[0], types).map(|it| format!("; {it}")).unwrap_or_default();
        return Some(format!("it must start with a type of resource{advice}"));
    }
    Some(format!("{} has no element {}", names[..known].join("."), quote(names[known])))
}

/// How many of the names, from the first, the release has.
fn known_steps(release: &Release, names: &[&str]) -> usize {
    let Some(mut shape) = release.resource(names[0]) else { return 0 };
    for (position, name) in names.iter().enumerate().skip(1) {
        let Some(field) = shape.field(name) else { return position };
        match field.variants.first().and_then(|variant| release.follow_shape(&variant.shape)) {
            Some(inner) if !field.is_choice && !inner.is_resource() => shape = inner,
            // What follows depends on the type that the file gives it.
            _ => break,
        }
    }
    names.len()
}

fn is_named(origin: &Origin, name: &str) -> bool {
    let (name, _version) = canonical::split(name);
    [&origin.url, canonical::tail(&origin.url), &origin.name].contains(&name)
}

/// Whether a finding is at or below `top`. An element that is missing is at the path that it would have.
fn is_within(path: &str, missing: Option<&str>, top: &str) -> bool {
    let path = ElementPath::from(path.to_owned());
    let path = missing.map(|name| path.child(name)).unwrap_or(path);
    path.is_within(&top.to_owned().into())
}
