//! A participant flow adds up: for each arm and period, those who started less those who completed
//! did not complete, each for one reason.

use indexmap::IndexMap;

use crate::diagnostic::declare_findings;
use crate::element::Node;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Count, Entry, Report, Section, Statistic, Sum, only};
use crate::evidence::vocabulary::{Milestone, Role, VOCABULARY, plain_words};
use crate::wording::quote;

declare_findings! {
    /// The counts of a participant flow do not add up.
    ///
    /// For each arm and period, those who started less those who completed are those who did not
    /// complete, and the reasons account for them all. A count is known by its outcome's name or
    /// its section's title, as ClinicalTrials.gov words them: STARTED, COMPLETED, NOT COMPLETED or
    /// Reasons for withdraw, then the period.
    /// See <https://hl7.org/fhir/R5/composition-definitions.html#Composition.section.entry>.
    FLOW = "stat-flow", Warning {
        example: r##"{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": [{"title": "Started", "entry": [{"reference": "#a"}]},
   {"title": "Completed", "entry": [{"reference": "#b"}]}],
 "contained": [
  {"resourceType": "Evidence", "id": "a", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 120}}]},
  {"resourceType": "Evidence", "id": "b", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 130}}]}]}"##,
        correction: ("130", "103"),
    }
}

const HELP: &str = "check these counts against the source's flow diagram";

/// The most words in the name of a milestone.
const LONGEST_MILESTONE: usize = 3;

/// The counts of one arm in one period.
#[derive(Default)]
struct Flow<'s, 'a> {
    steps: Vec<Step<'s, 'a>>,
}

struct Step<'s, 'a> {
    milestone: Milestone,
    section: &'s Section<'a>,
    entry: &'s Entry<'a>,
}

pub fn check<'a>(report: &Report<'a>, findings: &mut Findings<'a>) {
    for ((_, arm, _), flow) in flows(report) {
        flow.check_difference(arm, findings);
        flow.check_reasons(arm, findings);
    }
}

/// By the section that holds them, which tells apart the trials of one report; the arm; and the period.
fn flows<'s, 'a>(report: &'s Report<'a>) -> IndexMap<(Node<'a>, &'a str, String), Flow<'s, 'a>> {
    let mut flows: IndexMap<_, Flow> = IndexMap::new();
    for section in report.top.with_descendants() {
        for entry in &section.entries {
            let named = entry.names(Role::Outcome).chain(section.title()).find_map(split_milestone);
            let arm = entry.names(Role::Population).next();
            if let (Some((milestone, period)), Some(arm), Some(holder)) =
                (named, arm, section.node.parent())
            {
                flows.entry((holder, arm, period)).or_default().steps.push(Step {
                    milestone,
                    section,
                    entry,
                });
            }
        }
    }
    flows
}

/// Splits "NOT COMPLETED at Period 1" into its milestone and "at period 1".
fn split_milestone(name: &str) -> Option<(Milestone, String)> {
    let plain = plain_words(name);
    let words: Vec<&str> = plain.split(' ').collect();
    (1..=words.len().min(LONGEST_MILESTONE)).rev().find_map(|length| {
        let (milestone, period) = words.split_at(length);
        Some((VOCABULARY.milestones.get(&milestone.join(" "))?, period.join(" ")))
    })
}

impl<'s, 'a> Flow<'s, 'a> {
    fn steps_at(&self, milestone: Milestone) -> impl Iterator<Item = &Step<'s, 'a>> {
        self.steps.iter().filter(move |step| step.milestone == milestone)
    }

    fn count(&self, milestone: Milestone) -> Option<Count<'a>> {
        only(&only(self.steps_at(milestone))?.entry.statistics)?.count()
    }

    fn check_difference(&self, arm: &str, findings: &mut Findings<'a>) {
        let counts = [Milestone::Started, Milestone::Completed, Milestone::NotCompleted]
            .map(|it| self.count(it));
        let [Some(started), Some(completed), stated] = counts else { return };
        let left = started.value - completed.value;
        match stated {
            Some(stated) if stated.value != left => {
                let message = format!(
                    "in {}, {started} started and {completed} completed, which leaves {left}, but {stated} did not complete",
                    quote(arm)
                );
                self.report(
                    Milestone::NotCompleted,
                    message,
                    [(stated, "not completed"), (started, "started"), (completed, "completed")],
                    findings,
                );
            }
            None if left < 0 => {
                let message =
                    format!("in {}, {completed} completed, but only {started} started", quote(arm));
                self.report(
                    Milestone::Completed,
                    message,
                    [(completed, "completed"), (started, "started")],
                    findings,
                );
            }
            _ => {}
        }
    }

    fn check_reasons(&self, arm: &str, findings: &mut Findings<'a>) {
        let statistics = self.steps_at(Milestone::Reasons).flat_map(|step| &step.entry.statistics);
        let Some(terms) = statistics.map(Statistic::count).collect::<Option<Vec<_>>>() else {
            return;
        };
        let is_complete = self.steps_at(Milestone::Reasons).all(|step| step.section.is_complete);
        let (left, sources) =
            match [Milestone::NotCompleted, Milestone::Started, Milestone::Completed]
                .map(|it| self.count(it))
            {
                [Some(stated), ..] => (stated.value, vec![(stated, "not completed")]),
                [None, Some(started), Some(completed)] => (
                    started.value - completed.value,
                    vec![(started, "started"), (completed, "completed")],
                ),
                _ => return,
            };
        let sum = Sum::new(terms);
        if is_complete && !sum.terms.is_empty() && sum.value != left {
            let message = format!(
                "in {}, the reasons account for {sum}, but {left} did not complete",
                quote(arm)
            );
            let reasons = sum.terms.into_iter().map(|count| (count, "a reason"));
            self.report(Milestone::Reasons, message, reasons.chain(sources), findings);
        }
    }

    fn report(
        &self,
        milestone: Milestone,
        message: String,
        labels: impl IntoIterator<Item = (Count<'a>, &'static str)>,
        findings: &mut Findings<'a>,
    ) {
        let Some(step) = self.steps_at(milestone).next() else { return };
        let finding = findings
            .add(&FLOW, step.section.node, message)
            .help(HELP)
            .through(step.entry.reference);
        for (count, text) in labels {
            finding.label(count, text);
        }
    }
}
