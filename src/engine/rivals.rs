//! The other releases that a file may be written for. The user is told of one in which a faulty file
//! is valid, and no fix may do harm in one of them.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Engine;
use super::bind::Bound;
use super::detect::{Choice, Detector};
use super::input::Parsed;
use super::passes;
use crate::diagnostic::{Applicability, Finding, Fix, Setting, declare_findings};
use crate::document::{self, Document, Source};
use crate::wording;

declare_findings! {
    /// The file has errors in the release that was detected, and none in another that it fits.
    ///
    /// FHIR files do not state their release, and some fit several equally well. If the file is
    /// written for the other release, pin that one. See <https://hl7.org/fhir/R5/versioning.html>.
    VALID_IN_OTHER_RELEASE = "release", Info {
        example: r#"{"resourceType": "Group", "type": "person"}"#,
        correction: (r#""person""#, r#""person", "membership": "definitional""#),
    }
}

/// What another release makes of the file.
struct Rival {
    release: usize,
    findings: Vec<Finding>,
    /// Whether detection could as well have chosen it, as far as the file's elements go.
    is_tie: bool,
    /// Whether it is a tie, and the chosen release knows no more of what the file uses.
    is_as_likely: bool,
}

impl Engine {
    /// Takes a file's findings, among them an error of conformance. Withholds the fixes that would
    /// do harm in another release, and adds a note if the file is valid in one that it fits as well.
    pub(super) fn weigh_rivals(&self, bound: &Bound, findings: &mut Vec<Finding>) {
        let has_fixes = findings.iter().any(|finding| finding.fix.is_some());
        let rivals = self.rivals(bound, has_fixes);
        if has_fixes {
            for rival in &rivals {
                self.withhold_harmful_fixes(bound, rival, findings);
            }
        }
        findings.extend(self.note_on_valid_ties(bound, &rivals));
    }

    /// Whether a file may be replaced by its fixed text. That must be valid in each release in which
    /// the original is, unless the release is pinned and the fixed text is valid in that one.
    pub fn allows_fixed_text(&self, original: &Parsed, fixed: &str) -> bool {
        let Ok(bound) = self.bind(original) else { return true };
        let detector = &bound.detector;
        let stays_valid = |release| self.errors_in_text(detector, fixed, release) == Some(0);
        let is_valid = |choice: &Choice| self.check_offline(detector, choice).is_conformant;
        if bound.lacks_resource_type || detector.pinned.is_some_and(stays_valid) {
            return true;
        }
        (0..self.catalogue.releases().len())
            .filter_map(|release| detector.bind(release, 0))
            .all(|choice| !is_valid(&choice) || stays_valid(choice.release))
    }

    /// The ties and, if there are fixes to judge, any other release whose elements the file fits.
    fn rivals(&self, bound: &Bound, has_fixes: bool) -> Vec<Rival> {
        let Bound { choice: chosen, detector, .. } = bound;
        if !has_fixes && chosen.tree.distance() > 0 {
            return Vec::new();
        }
        let check = |choice: &Choice, is_tie: bool| {
            let wanted = &detector.wanted;
            let checked =
                self.consulting_server(|it| passes::check_conformance(&it, choice, wanted));
            let is_as_likely = is_tie && has_fixes && detector.lead(chosen, choice).is_none();
            Rival { release: choice.release, findings: checked.findings, is_tie, is_as_likely }
        };
        let mut rivals: Vec<Rival> = detector.ties(chosen).map(|tie| check(&tie, true)).collect();
        if has_fixes {
            for release in 0..self.catalogue.releases().len() {
                if release != chosen.release && rivals.iter().all(|it| it.release != release) {
                    rivals.extend(detector.bind(release, 0).map(|it| check(&it, false)));
                }
            }
        }
        rivals
    }

    /// A fix that the rival offers too is right in both releases. If the others would add errors
    /// there, they are dropped where the file is valid there, and are no longer safe where it is not.
    fn withhold_harmful_fixes(&self, bound: &Bound, rival: &Rival, findings: &mut [Finding]) {
        let detector = &bound.detector;
        let errors_before = count_errors(&rival.findings);
        if errors_before > 0 && !rival.is_as_likely {
            return;
        }
        let shared: FxHashSet<_> = fixes(&rival.findings).map(|it| &it.edits).collect();
        let errors_after = |fixes: Vec<&Fix>, release| {
            let text = with_fixes(&detector.document.source().text, fixes)?;
            self.errors_in_text(detector, &text, release)
        };
        for level in [Applicability::Safe, Applicability::Unsafe] {
            let offered = || fixes(findings).filter(|fix| fix.applicability <= level);
            let is_disputed =
                |fix: &Fix| fix.applicability == level && !shared.contains(&fix.edits);
            let disputed: Vec<&Fix> = offered().filter(|fix| is_disputed(fix)).collect();
            let is_harmless = disputed.is_empty()
                || errors_after(disputed, rival.release).is_some_and(|it| it <= errors_before)
                || detector
                    .pinned
                    .is_some_and(|it| errors_after(offered().collect(), it) == Some(0));
            if !is_harmless {
                for finding in &mut *findings {
                    let Some(fix) = finding.fix.take_if(|fix| is_disputed(fix)) else { continue };
                    if errors_before > 0 {
                        finding.fix = Some(Fix { applicability: Applicability::Unsafe, ..fix });
                    }
                }
            }
            if errors_before > 0 {
                return;
            }
        }
    }

    /// How many errors of conformance an edited text has in a release; `None` if it cannot be read.
    fn errors_in_text(&self, original: &Detector, text: &str, release: usize) -> Option<usize> {
        let source = Source::new(&original.document.source().name, text);
        let document = Document::parse(Arc::new(source)).ok()?;
        let detector =
            Detector { document: &document, nested_types: OnceCell::new(), ..original.clone() };
        let choice = detector.bind(release, usize::MAX)?;
        Some(count_errors(&self.check_offline(&detector, &choice).findings))
    }

    fn note_on_valid_ties(&self, bound: &Bound, rivals: &[Rival]) -> Option<Finding> {
        let valid = rivals.iter().filter(|it| it.is_tie && count_errors(&it.findings) == 0);
        let valid: Vec<_> = valid.map(|it| &self.catalogue.releases()[it.release]).collect();
        let (first, root) = (valid.first()?, bound.choice.tree.root());
        let message = format!(
            "this was read as FHIR {}, but it also fits {}, where it has no errors",
            root.tree.release.version,
            wording::list(valid.iter().map(|it| &it.version), "and")
        );
        let which = if valid.len() == 1 { "that release" } else { "one of those releases" };
        let finding = Finding::new(&VALID_IN_OTHER_RELEASE, root, message)
            .help(format!("if it is written for {which}, pin it"))
            .needs(Setting::Release(first.alias.clone()));
        Some(finding)
    }
}

fn count_errors(findings: &[Finding]) -> usize {
    findings.iter().filter(|finding| finding.is_error()).count()
}

fn fixes(findings: &[Finding]) -> impl Iterator<Item = &Fix> {
    findings.iter().filter_map(|finding| finding.fix.as_ref())
}

/// The text with each fix that overlaps no earlier one.
fn with_fixes(text: &str, mut fixes: Vec<&Fix>) -> Option<String> {
    fixes.sort_by_key(|fix| fix.extent());
    fixes.dedup_by(|next, kept| next == kept || next.extent().start < kept.extent().end);
    document::apply(text, fixes.iter().flat_map(|fix| &fix.edits))
}
