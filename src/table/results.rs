//! One row for each result in some resources, with references followed.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::Column;
use super::grade;
use super::resources::REGISTERS;
use crate::definitions::Severity;
use crate::diagnostic::{Issue, Report};
use crate::document::Span;
use crate::element::Node;
use crate::engine::{Engine, Input, Parsed};
use crate::evidence::{Amount, Evidence, Kind, Reader, Role, Statistic, Study};

pub const HEADINGS: [&str; 35] = [
    "file",
    "id",
    "kind",
    "study",
    "population",
    "intervention",
    "comparator",
    "outcome",
    "category",
    "measure",
    "estimate",
    "lower",
    "upper",
    "level",
    "unit",
    "p",
    "events_intervention",
    "mean_intervention",
    "sd_intervention",
    "total_intervention",
    "events_comparator",
    "mean_comparator",
    "sd_comparator",
    "total_comparator",
    "studies",
    "participants",
    "i2",
    "tau2",
    "certainty",
    "rated_down",
    "doi",
    "pmid",
    "nct",
    "note",
    "findings",
];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Value {
    #[default]
    Empty,
    /// With the digits that the file has.
    Number(String),
    Text(String),
}

/// A value for each of [`HEADINGS`].
pub struct ResultRow([Value; HEADINGS.len()]);

impl AsRef<[Value]> for ResultRow {
    fn as_ref(&self) -> &[Value] {
        &self.0
    }
}

impl ResultRow {
    fn set(&mut self, heading: &str, value: impl Into<Value>) {
        if let Some(position) = HEADINGS.iter().position(|known| *known == heading) {
            self.0[position] = value.into();
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        if text.is_empty() { Self::Empty } else { Self::Text(text.to_owned()) }
    }
}

impl From<Node<'_>> for Value {
    /// A number that is only a limit is text, such as `<0.001`.
    fn from(number: Node) -> Self {
        let digits = number.text().unwrap_or_default();
        match number.parent().and_then(|quantity| quantity.text_of("comparator")) {
            Some(comparator) => Self::Text(format!("{comparator}{digits}")),
            None if digits.parse::<f64>().is_ok_and(f64::is_finite) => {
                Self::Number(digits.to_owned())
            }
            None => digits.into(),
        }
    }
}

impl From<Amount<'_>> for Value {
    fn from(amount: Amount) -> Self {
        amount.node.into()
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// Each synthesis follows its studies, which keep their List's order, and the other results come
/// last. `reports[i]` is on `inputs[i]`.
pub fn results(engine: &Engine, inputs: &[Input], reports: &[Report]) -> Vec<ResultRow> {
    let parsed: Vec<Parsed> = inputs.iter().cloned().map(Input::parse).collect();
    engine.survey(&parsed, |roots, resolver| {
        let bound = roots.iter().zip(reports).filter_map(|(root, report)| Some(((*root)?, report)));
        let within = |root: Node| root.shape().is_resource();
        let resources: Vec<Node> = bound
            .clone()
            .flat_map(|(root, _)| root.alone().chain(root.descendants()))
            .filter(|it| within(*it))
            .collect();
        let mut table = Table::new(Reader::new(resolver), bound.collect());
        for &resource in &resources {
            table.note_arms(resource);
        }
        for &resource in &resources {
            table.add_synthesis(resource);
        }
        for &resource in &resources {
            table.add_other(resource);
        }
        table.rows
    })
}

struct Table<'r, 'a> {
    reader: Reader<'r, 'a>,
    /// By the root of each file.
    reports: FxHashMap<Node<'a>, &'r Report>,
    /// The Evidence on the intervention's and the comparator's arm, by the Evidence on their effect.
    arms: FxHashMap<Node<'a>, [Option<Rc<Evidence<'a>>>; 2]>,
    /// The Evidence that a summary of findings rates, and how.
    ratings: FxHashMap<Node<'a>, [String; 2]>,
    /// The statistics that are in a row, their own or as an arm.
    shown: FxHashSet<Node<'a>>,
    rows: Vec<ResultRow>,
}

impl<'r, 'a> Table<'r, 'a> {
    fn new(reader: Reader<'r, 'a>, reports: FxHashMap<Node<'a>, &'r Report>) -> Self {
        let (arms, ratings, shown) = Default::default();
        Self { reader, reports, arms, ratings, shown, rows: Vec::new() }
    }

    /// Only a Composition ties an effect to its arms. Arms that may be either way round keep their own rows.
    fn note_arms(&mut self, resource: Node<'a>) {
        let Some(report) = self.reader.report(resource) else { return };
        for outcome in report.all_outcomes().filter(|outcome| outcome.is_order_known) {
            let observed =
                if outcome.is_intervention_calculated { &None } else { &outcome.intervention };
            let arms =
                [observed, &outcome.comparator].map(|arm| Some(Rc::clone(&arm.as_ref()?.evidence)));
            for effect in &outcome.effects {
                if let Some(certainty) = &outcome.certainty {
                    self.ratings.entry(effect.node).or_insert_with(|| grade::describe(certainty));
                }
                if arms.iter().all(Option::is_none) || self.arms.contains_key(&effect.node) {
                    continue;
                }
                for statistic in &effect.statistics {
                    let parts = arms.iter().flatten().filter_map(|arm| arm_result(arm, statistic));
                    self.shown.extend(parts.map(|part| part.node));
                }
                self.arms.insert(effect.node, arms.clone());
            }
        }
    }

    fn add_synthesis(&mut self, resource: Node<'a>) {
        let Some(synthesis) = self.reader.synthesis(resource) else { return };
        for study in synthesis.studies.iter() {
            match &study.evidence {
                Some(evidence) => self.add_evidence(evidence, "study"),
                None => self.add_absent_study(study),
            }
        }
        self.add_evidence(&synthesis.evidence, "synthesis");
    }

    fn add_other(&mut self, resource: Node<'a>) {
        let Some(evidence) = self.reader.evidence(resource) else { return };
        let kind = if !evidence.is_comparative() {
            "other"
        } else if evidence.is_pooled() {
            "synthesis"
        } else {
            "study"
        };
        self.add_evidence(&evidence, kind);
    }

    fn add_absent_study(&mut self, study: &Study<'a>) {
        if self.shown.insert(study.reference) {
            let mut row = new_row(study.reference, "study", study.title());
            row.set(
                "findings",
                "the List names this study, but its Evidence is not among the files",
            );
            self.rows.push(row);
        }
    }

    fn add_evidence(&mut self, evidence: &Evidence<'a>, kind: &str) {
        // A listed study without a number is still a study.
        if evidence.statistics.is_empty() && kind != "other" && self.shown.insert(evidence.node) {
            let mut row = self.about(evidence, kind);
            row.set("findings", self.findings(evidence, &[]).as_str());
            self.rows.push(row);
        }
        for statistic in &evidence.statistics {
            if self.shown.insert(statistic.node) {
                let mut row = self.about(evidence, kind);
                set_result(&mut row, statistic);
                let arms = self.set_arms(&mut row, evidence, statistic);
                row.set(
                    "findings",
                    self.findings(evidence, &[&[statistic.node], &arms[..]].concat()).as_str(),
                );
                self.rows.push(row);
            }
        }
    }

    /// The columns that all the results of one Evidence share.
    fn about(&self, evidence: &Evidence<'a>, kind: &str) -> ResultRow {
        let mut row = new_row(evidence.node, kind, evidence.title());
        row.set("id", evidence.node.text_of("id"));
        row.set("population", evidence.names(Role::Population).next());
        row.set("intervention", evidence.names(Role::Exposure).next());
        row.set("comparator", evidence.comparator_names().next());
        row.set("outcome", evidence.names(Role::Outcome).next());
        let notes: Vec<&str> =
            evidence.node.all("note").filter_map(|it| it.text_of("text")).collect();
        row.set("note", notes.join(" ").as_str());
        let own_rating = evidence.certainty().map(|certainty| grade::describe(&certainty));
        if let Some([level, reasons]) = own_rating.as_ref().or(self.ratings.get(&evidence.node)) {
            row.set("certainty", level.as_str());
            row.set("rated_down", reasons.as_str());
        }
        for (column, system) in REGISTERS {
            row.set(Column::name(column), identifier(evidence.node, system));
        }
        row
    }

    /// Gives the statistics that it used.
    fn set_arms(
        &self,
        row: &mut ResultRow,
        evidence: &Evidence<'a>,
        effect: &Statistic<'a>,
    ) -> Vec<Node<'a>> {
        let Some(arms) = self.arms.get(&evidence.node) else { return Vec::new() };
        let mut used = Vec::new();
        for (arm, name) in arms.iter().zip(["intervention", "comparator"]) {
            let Some(result) = arm.as_ref().and_then(|arm| arm_result(arm, effect)) else {
                continue;
            };
            if result.is(Kind::Mean) {
                row.set(&format!("mean_{name}"), result.amount);
                row.set(&format!("sd_{name}"), result.attribute(Kind::StandardDeviation));
            } else {
                row.set(&format!("events_{name}"), result.affected().map(Node::from));
            }
            row.set(&format!("total_{name}"), result.sample.size().map(Node::from));
            used.push(result.node);
        }
        used
    }

    /// The errors and warnings on these statistics, and those on the Evidence outside all its statistics.
    fn findings(&self, evidence: &Evidence<'a>, statistics: &[Node<'a>]) -> String {
        let is_outside = |issue: &&Issue| !issue.path.contains(".statistic[");
        let mut issues: Vec<&Issue> =
            self.issues_within(evidence.node).iter().filter(is_outside).collect();
        issues.extend(statistics.iter().flat_map(|statistic| self.issues_within(*statistic)));
        issues.retain(|issue| issue.severity != Severity::Info);
        let lines = issues.iter().map(|it| format!("{} [{}]: {}", it.severity, it.id, it.message));
        lines.collect::<Vec<_>>().join("; ")
    }

    /// A report's issues are in the order of the text.
    fn issues_within(&self, node: Node<'a>) -> &'r [Issue] {
        let Some(report) = self.reports.get(&node.tree.root()) else { return &[] };
        let Span { start, end } = node.raw().span();
        let before = |offset| report.issues.partition_point(|it| it.labels[0].span.start < offset);
        report.issues.get(before(start)..before(end)).unwrap_or_default()
    }
}

fn new_row(node: Node, kind: &str, title: Option<&str>) -> ResultRow {
    let mut row = ResultRow(std::array::from_fn(|_| Value::Empty));
    row.set("file", node.tree.document.source().place().as_str());
    row.set("kind", kind);
    row.set("study", title);
    row
}

fn set_result(row: &mut ResultRow, statistic: &Statistic) {
    row.set("category", statistic.category());
    row.set("measure", abbreviation(statistic).or(statistic.type_label()));
    row.set("estimate", statistic.amount);
    row.set("unit", statistic.amount.and_then(Amount::unit));
    if let Some(interval) = statistic.intervals().next() {
        row.set("lower", interval.low);
        row.set("upper", interval.high);
        row.set("level", interval.node.child("level"));
    }
    row.set("p", statistic.test().and_then(|test| test.amount));
    row.set("studies", statistic.sample.studies.map(Node::from));
    row.set("participants", statistic.sample.size().map(Node::from));
    row.set("i2", statistic.attribute(Kind::ISquared));
    row.set("tau2", statistic.attribute(Kind::TauSquared));
}

/// As `from-table` names the measure.
fn abbreviation(statistic: &Statistic) -> Option<&'static str> {
    Some(match statistic.kind? {
        Kind::RiskRatio => "rr",
        Kind::OddsRatio => "or",
        Kind::RiskDifference => "rd",
        Kind::MeanDifference => "md",
        Kind::StandardisedMeanDifference => "smd",
        Kind::HazardRatio => "hr",
        _ => return None,
    })
}

/// The arm's one statistic that fits the columns, in the effect's category: its mean for a
/// difference in means, and otherwise its events.
fn arm_result<'e, 'a>(arm: &'e Evidence<'a>, effect: &Statistic) -> Option<&'e Statistic<'a>> {
    let wants_mean = effect.is(Kind::MeanDifference) || effect.is(Kind::StandardisedMeanDifference);
    let fits = |it: &&Statistic| {
        if wants_mean { it.is(Kind::Mean) } else { !it.is(Kind::Mean) && it.affected().is_some() }
    };
    let mut fitting = arm.in_category_of(effect).filter(fits);
    let first = fitting.next()?;
    if fitting.next().is_some() { None } else { Some(first) }
}

/// An identifier of the Evidence itself, or of what it is derived from.
fn identifier<'a>(evidence: Node<'a>, system: &str) -> Option<&'a str> {
    let relations = evidence.all("relatesTo").filter(|relation| {
        let mut within = relation.all("type").flat_map(|it| it.alone().chain(it.descendants()));
        within.any(|node| node.text() == Some("derived-from"))
    });
    let sources = relations.filter_map(|relation| relation.child("target")?.child("identifier"));
    let mut identifiers = evidence.all("identifier").chain(sources);
    identifiers
        .find(|it| it.text_of("system").is_some_and(|it| it.trim_end_matches('/') == system))?
        .text_of("value")
}
