//! Converts one resource, unless that would lose content or bring new errors.

mod attempts;

use std::cell::LazyCell;

use self::attempts::Candidate;
use super::content::{for_each_resource, is_same, resource_type};
use super::errors::{self, Errors};
use super::extensions::NO_PLACE;
use super::notes::Notes;
use super::pass::Basics;
use super::plan::Plan;
use super::set_aside::SetAside;
use super::{Mode, leftovers};
use crate::definitions::{Release, Severity};
use crate::diagnostic::{Report, Setting, declare_findings};
use crate::document::{Document, Rewritten, Span};
use crate::element::{Draft, Tree};
use crate::engine::{Engine, Input, Parsed, Placement};
use crate::wording;

declare_findings! {
    /// The resource would have an error in the new release that it does not have now.
    ///
    /// Only `upgrade` and `convert` report this, and they leave the file as it was unless errors are
    /// allowed. As a rule, the new release asks for something that the file does not say, such as the
    /// code of a `variableRole` that is only text. See <https://hl7.org/fhir/R5/versions.html#change>.
    NEW_ERROR = "upgrade/new-error", Error {}

    /// The resource had errors before it was converted, and still has them.
    ///
    /// Only `upgrade` and `convert` report this. Validate the result to see them.
    /// See <https://hl7.org/fhir/R5/validation.html>.
    OLD_ERRORS = "upgrade/old-errors", Warning {}

    /// The text breaks the rules of FHIR's JSON or XML in a way that a conversion could not carry over.
    ///
    /// Only `upgrade` and `convert` report this, for a `null`, an empty array or a key that is given
    /// twice. See <https://hl7.org/fhir/R5/json.html>.
    IRREGULAR = "upgrade/irregular-text", Error {}

    /// The resource is in a release from which the command cannot reach the new one.
    ///
    /// `upgrade` goes up from R5 and the ballots of R6. `convert` also takes R4 and R4B, and goes down
    /// as well. See <https://hl7.org/fhir/R5/versions.html>.
    NO_ROUTE = "upgrade/no-route", Error {}
}

/// What a conversion is asked to do.
#[derive(Debug, Clone, Copy)]
pub struct Goal<'g> {
    /// The release to reach, by any of its names.
    pub release: &'g str,
    pub mode: Mode,
    /// Whether to convert a resource that will have new errors.
    pub allows_errors: bool,
    /// Whether the pinned release was given for this conversion. A configuration may name the new
    /// release already while the files are still in the old one, so it is not believed in that.
    pub is_source_stated: bool,
}

pub struct Converter<'a> {
    engine: &'a Engine,
    plan: &'a Plan,
    /// Every release that can be converted, oldest first.
    releases: Vec<&'a Release>,
    /// The index in the catalogue of the release to reach.
    target: usize,
    mode: Mode,
    allows_errors: bool,
    is_source_stated: bool,
    basics: Basics,
}

pub struct Outcome {
    pub verdict: Verdict,
    /// Its places are in the old text.
    pub report: Report,
}

pub enum Verdict {
    Converted(String),
    UpToDate,
    NeedsPerson,
}

impl<'a> Converter<'a> {
    pub fn new(engine: &'a Engine, goal: Goal) -> Result<Self, String> {
        let Goal { release, mode, allows_errors, is_source_stated } = goal;
        let plan = Plan::built_in().map_err(|cause| format!("the steps are faulty: {cause}"))?;
        let catalogue = &engine.catalogue;
        let releases = plan.releases.iter().filter_map(|it| catalogue.release(it)).collect();
        let (verb, reachable): (_, Vec<&String>) = match mode {
            Mode::Upgrade => ("upgrade", plan.hops.iter().map(|hop| &hop.to).collect()),
            Mode::Convert => ("convert", plan.releases.iter().collect()),
        };
        let is_reachable =
            |&index: &usize| reachable.contains(&&catalogue.releases()[index].version);
        let Some(target) = catalogue.position(release).ok().filter(is_reachable) else {
            let known = wording::list(&reachable, "or");
            return Err(format!("there are no steps that lead to {release}; {verb} to {known}"));
        };
        let basics = Basics::default();
        Ok(Self { engine, plan, releases, target, mode, allows_errors, is_source_stated, basics })
    }

    pub fn target(&self) -> &'a Release {
        &self.engine.catalogue.releases()[self.target]
    }

    /// `None` if the input is passed over as not FHIR.
    pub fn convert(&self, input: Input) -> Option<Outcome> {
        let rerun = self.in_target(Input {
            placement: input.placement.clone(),
            ..Input::named(&input.name, Vec::new())
        });
        let parsed = self.in_source(input).parse();
        let tree = match self.engine.tree(&parsed) {
            Ok(tree) => tree,
            Err(report) => return Some(self.unbound(&parsed, *report?)),
        };
        let mut notes = notes_on(&parsed, &tree);
        let verdict = self.verdict(&parsed, &tree, &rerun, &mut notes);
        let mut report = Report::new(&parsed.source, notes.into_findings());
        report.resource_type = Some(tree.root().shape().type_name().to_owned());
        report.fhir_version = Some(tree.release.version.clone());
        if matches!(verdict, Verdict::NeedsPerson) {
            report.issues.retain(|issue| issue.severity == Severity::Error);
        }
        Some(Outcome { verdict, report })
    }

    /// The `Type/id` that each Basic in the result stands for. Where the new release has that type, a
    /// reference from another input could not tell what became of its target.
    pub fn basics_in(&self, input: Input) -> Vec<String> {
        let parsed = self.in_source(input).parse();
        let Ok(tree) = self.engine.tree(&parsed) else { return Vec::new() };
        let Ok(original) = tree.draft() else { return Vec::new() };
        let notes = notes_on(&parsed, &tree);
        let mut attempt = self.attempt(&original, tree.release, &mut SetAside::default(), &notes);
        let mut names = Vec::new();
        for_each_resource(&mut attempt.root, &mut |resource| {
            let coding = resource.child("code").and_then(|code| code.child("coding"));
            if resource_type(resource) == Some("Basic")
                && let Some(type_name) = coding.and_then(|coding| coding.value_of("code"))
                && let Some(id) = resource.value_of("id")
            {
                names.push(format!("{type_name}/{id}"));
            }
        });
        names
    }

    /// Has references to these resources, which [`Self::basics_in`] found in other inputs, follow them.
    pub fn expect_basics(&mut self, names: impl IntoIterator<Item = String>) {
        self.basics.extend(names);
    }

    /// The input, to be read as the release that is to be reached.
    pub fn in_target(&self, input: Input) -> Input {
        let placement =
            Placement { release: Some(self.target), overrides_pin: true, ..input.placement };
        Input { placement, ..input }
    }

    fn in_source(&self, input: Input) -> Input {
        let stated = self.engine.pinned.or(input.placement.release);
        let release = stated.filter(|&index| self.is_source_stated || index != self.target);
        Input { placement: Placement { release, overrides_pin: true, ..input.placement }, ..input }
    }

    /// A type that the stated release lacks may be what an earlier conversion made.
    fn unbound(&self, parsed: &Parsed, mut report: Report) -> Outcome {
        let document = Document::parse(parsed.source.clone());
        if !document.is_ok_and(|document| leftovers::fits_wholly(&document, self.target())) {
            return Outcome { verdict: Verdict::NeedsPerson, report };
        }
        report.issues.clear();
        Outcome { verdict: Verdict::UpToDate, report }
    }

    fn verdict(&self, parsed: &Parsed, tree: &Tree, rerun: &Input, notes: &mut Notes) -> Verdict {
        let (document, old_text) = (tree.document, &parsed.source.text);
        let has_target_form = LazyCell::new(|| leftovers::fits_wholly(document, self.target()));
        let is_in_target = tree.release.version == self.target().version;
        let may_have_kept_elements = old_text.contains("StructureDefinition/extension-");
        if is_in_target && !may_have_kept_elements
            || !is_in_target && tree.distance() > 0 && *has_target_form
        {
            return self.unchanged(document, notes);
        }
        let Some(original) = self.read(tree, notes) else { return Verdict::NeedsPerson };
        let Some(Candidate { attempt, text, errors }) =
            self.best_candidate(parsed, tree, &original, rerun, notes)
        else {
            return Verdict::NeedsPerson;
        };
        let has_changed =
            text.text != *old_text && !(is_same(&attempt.root, &original) && *has_target_form);
        if !has_changed && errors.new.is_empty() {
            return self.unchanged(document, notes);
        }
        *notes = attempt.notes;
        if let Some(signature) = signature_in(&original) {
            let message = "this is signed, and any change would break the signature".to_owned();
            notes
                .add(&NO_PLACE, signature.span(), message)
                .help("remove the signature, and sign the result");
            return Verdict::NeedsPerson;
        }
        self.report_errors(&errors, &text, notes);
        let is_tolerated = self.allows_errors && has_changed && errors.are_mendable();
        if errors.new.is_empty() || is_tolerated {
            Verdict::Converted(text.text)
        } else {
            Verdict::NeedsPerson
        }
    }

    /// A resource that nothing has touched is up to date, unless it mixes releases.
    fn unchanged(&self, document: &Document, notes: &mut Notes) -> Verdict {
        let has_steps = |release: &&Release| {
            self.plan.hops.iter().any(|hop| hop.from.contains(&release.version))
        };
        let earlier =
            self.releases.iter().copied().take_while(|it| it.version != self.target().version);
        leftovers::report(
            document,
            self.target(),
            &earlier.filter(has_steps).collect::<Vec<_>>(),
            notes,
        );
        if notes.has_error() { Verdict::NeedsPerson } else { Verdict::UpToDate }
    }

    /// The draft of a resource that can be converted.
    fn read<'t>(&self, tree: &'t Tree<'t>, notes: &mut Notes) -> Option<Draft<'t>> {
        let (from, to) = (tree.release.definitions_version(), &self.target().version);
        let mut sources: Vec<&String> = self.plan.releases.iter().collect();
        if self.mode == Mode::Upgrade {
            let last = self.plan.hops.iter().position(|hop| hop.to == *to)?;
            sources = self.plan.hops[..=last].iter().flat_map(|hop| &hop.from).collect();
        }
        if from != to && !sources.iter().any(|version| *version == from) {
            let known = wording::list(sources, "or");
            let mut help = format!("if it is written for {known}, state that release");
            if self.plan.releases.iter().any(|version| version == from) {
                help += "; otherwise use `convert`";
            }
            notes
                .add(&NO_ROUTE, None, format!("no steps lead from FHIR {from} to {to}"))
                .help(help);
            return None;
        }
        let draft = tree.draft().map_err(|irregular| {
            let message = format!("a file with {} cannot be converted", irregular.what);
            notes
                .add(&IRREGULAR, Some(irregular.span), message)
                .help("mend that first")
                .needs(Setting::Fix);
        });
        draft.ok()
    }

    fn report_errors(&self, errors: &Errors, text: &Rewritten, notes: &mut Notes) {
        const WAY_OUT: &str = "mend the old file, or allow errors and mend the new one";
        let target = self.target();
        for error in &errors.new {
            let message = format!("in FHIR {}, {}: {}", target.version, error.path, error.message);
            let note = notes.add(&NEW_ERROR, errors::old_span(error, text), message);
            match (&error.help, self.allows_errors) {
                (Some(help), true) => _ = note.help(help),
                (Some(help), false) => {
                    note.help(format!("{help}; {WAY_OUT}")).needs(Setting::AllowErrors);
                }
                (None, false) => note.help(WAY_OUT).needs(Setting::AllowErrors),
                (None, true) => {}
            }
        }
        if !errors.inherited.is_empty() {
            let noun = if self.mode == Mode::Upgrade { "upgrade" } else { "conversion" };
            let number = wording::count(errors.inherited.len(), "error");
            let message = format!("the {noun} does not mend the {number} that this had");
            let note = notes.add(&OLD_ERRORS, None, message);
            note.help("to see what is wrong, validate the result")
                .needs(Setting::Release(target.alias.clone()));
        }
    }
}

fn notes_on(parsed: &Parsed, tree: &Tree) -> Notes {
    let start = tree.document.root().span().start as usize;
    Notes::new(&parsed.source, Span::of_char(&parsed.source.text, start))
}

fn signature_in<'e, 'a>(element: &'e Draft<'a>) -> Option<&'e Draft<'a>> {
    match element.child("signature") {
        Some(signature) if resource_type(element) == Some("Bundle") => Some(signature),
        _ => element.children.iter().find_map(signature_in),
    }
}
