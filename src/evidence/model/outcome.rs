//! One outcome of a comparison: the two arms, and the effect. A comparative Evidence does not point
//! to its arms; a section ties them together, by coded cells or by listing all three.

use super::analysis::AnalysisKind;
use super::certainty::Certainty;
use super::evidence::Evidence;
use super::only;
use super::reader::{Entry, Reader};
use super::sample::Sample;
use super::section::Section;
use super::statistic::Statistic;
use crate::element::Node;
use crate::evidence::vocabulary::{Role, SectionCode, plain_words};

/// A part is absent if the section does not name it, or if what it names is not at hand.
pub struct Outcome<'a> {
    pub section: Node<'a>,
    pub title: Option<&'a str>,
    pub comparator: Option<Entry<'a>>,
    pub intervention: Option<Entry<'a>>,
    /// All that the comparator's cell names, as where a row assumes a low and a high baseline risk.
    /// `comparator` is then absent.
    pub comparators: Vec<Entry<'a>>,
    /// The comparative Evidence. Usually one, which may have both a ratio and a difference.
    pub effects: Vec<Entry<'a>>,
    /// If not, nothing says which arm is the comparator, and they may be the other way round.
    pub is_order_known: bool,
    /// Whether the intervention's result was worked out from the effect, and not observed.
    pub is_intervention_calculated: bool,
    pub certainty: Option<Certainty<'a>>,
    /// The participants and studies of the comparison.
    pub sample: Sample<'a>,
}

impl<'a> Outcome<'a> {
    /// Reads a row whose child sections are its cells.
    pub(super) fn of_cells(row: &Section<'a>, reader: &Reader<'_, 'a>) -> Self {
        let comparator = only(row.cell(SectionCode::Comparator));
        let effects: Vec<Entry> = row.cell(SectionCode::Effect).cloned().collect();
        let observed = only(row.cell(SectionCode::Intervention));
        // That cell may name what the result is calculated from, and not the result.
        let is_result = |entry: &&Entry| {
            !entry.is_comparative()
                && !entry.declares("comparator-only-evidence")
                && comparator.is_none_or(|it| it.node != entry.node)
        };
        let calculated = only(row.cell(SectionCode::CalculatedIntervention).filter(is_result));
        let names_calculation = row.cell(SectionCode::CalculatedIntervention).next().is_some();
        Self {
            section: row.node,
            title: row.title(),
            comparator: comparator.cloned(),
            comparators: row.cell(SectionCode::Comparator).cloned().collect(),
            intervention: observed.or(calculated).cloned(),
            is_order_known: true,
            is_intervention_calculated: observed.is_none() && names_calculation,
            certainty: rated_certainty(row, reader).or_else(|| own_certainty(&effects)),
            sample: first_sample(row.cell(SectionCode::SampleSize).chain(&effects)),
            effects,
        }
    }

    /// Reads a section whose entries are a comparison and, if there are just two others, its arms.
    pub(super) fn of_entries(section: &Section<'a>) -> Option<Self> {
        let (effects, mut arms): (Vec<Entry>, Vec<Entry>) =
            section.entries.iter().cloned().partition(|entry| entry.is_comparative());
        arms.retain(|arm| !arm.is_total());
        let (comparator, intervention, is_order_known) = match &arms[..] {
            _ if effects.is_empty() => return None,
            [first, second] if section.is_complete => {
                let leads = |one, other| is_comparator(one, other, &effects);
                match (leads(first, second), leads(second, first)) {
                    (true, false) => (Some(first), Some(second), true),
                    (false, true) => (Some(second), Some(first), true),
                    _ => (Some(second), Some(first), false),
                }
            }
            _ => (None, None, false),
        };
        Some(Self {
            section: section.node,
            title: section.title(),
            comparator: comparator.cloned(),
            comparators: Vec::from_iter(comparator.cloned()),
            intervention: intervention.cloned(),
            is_order_known,
            is_intervention_calculated: false,
            certainty: own_certainty(&effects),
            sample: first_sample(&effects),
            effects,
        })
    }

    /// What stands for everybody in a risk difference's numbers: 1, 100 or 1000. Without a unit,
    /// the arms tell: it is the scale that brings the difference, or else its interval, nearest
    /// to their risks. `None` if nothing tells.
    pub fn scale_of(&self, difference: &Statistic<'a>) -> Option<f64> {
        const SCALES: [f64; 3] = [1.0, 100.0, 1000.0];
        // A fit must be nearer than half of the tenfold gap between two scales.
        const FURTHEST_FACTOR: f64 = 3.0;
        let point = difference.amount?;
        if !point.is_unitless() {
            return point.is_percent().then_some(100.0);
        }
        let risk =
            |arm: &Option<Entry<'a>>| arm.as_ref()?.statistics.iter().find_map(Statistic::risk);
        let [intervention, comparator] =
            [&self.intervention, &self.comparator].map(|it| Some(risk(it)?.value));
        // With a ratio, either arm's risk tells the size of the difference well enough.
        let baseline = comparator.or(intervention)?;
        let of_ratio = || {
            let mut statistics = self.effects.iter().flat_map(|effect| &effect.statistics);
            statistics.find_map(|it| it.kind?.risk_with(it.amount?.value(), baseline))
        };
        let crude = comparator.and(intervention).or_else(of_ratio)? - baseline;
        let is_near = |scale: &f64| {
            let factor = (point.value() / scale / crude).abs();
            (FURTHEST_FACTOR.recip()..=FURTHEST_FACTOR).contains(&factor)
        };
        // Near no effect the estimates say little, but the bounds cannot pass the risks by far.
        let reach = difference.estimate().map(|it| it.span().abs().most);
        let is_possible = |scale: &f64| {
            let share = reach.unwrap_or(0.0) / scale / baseline.max(baseline + crude);
            (0.05..=FURTHEST_FACTOR).contains(&share)
        };
        SCALES.into_iter().find(is_near).or_else(|| only(SCALES.into_iter().filter(is_possible)))
    }
}

fn is_comparator(arm: &Evidence, other_arm: &Evidence, effects: &[Entry]) -> bool {
    let own_names: Vec<String> =
        arm.names(Role::Population).chain(arm.names(Role::Exposure)).map(plain_words).collect();
    let mut comparator_names = effects.iter().flat_map(|effect| effect.comparator_names());
    arm.declares("comparator-only-evidence")
        || other_arm.declares("intervention-only-evidence")
        || comparator_names.any(|name| own_names.contains(&plain_words(name)))
}

/// The certainty cell may name an Evidence or an ArtifactAssessment.
fn rated_certainty<'a>(row: &Section<'a>, reader: &Reader<'_, 'a>) -> Option<Certainty<'a>> {
    let cells = row.sections.iter().filter(|cell| cell.code == Some(SectionCode::Certainty));
    let rated = cells.flat_map(|cell| cell.node.all("entry")).filter_map(|it| reader.follow(it));
    rated.flat_map(Certainty::all_in).next()
}

fn own_certainty<'a>(effects: &[Entry<'a>]) -> Option<Certainty<'a>> {
    effects.iter().find_map(|effect| effect.certainty())
}

/// That of the main analysis. A subgroup's is never the outcome's.
fn first_sample<'e, 'a: 'e>(entries: impl IntoIterator<Item = &'e Entry<'a>>) -> Sample<'a> {
    let main = |entry: &'e Entry<'a>| {
        let mut counted =
            entry.statistics.iter().filter(|it| it.sample.size().or(it.sample.studies).is_some());
        counted.find(|it| entry.analysis_of(it) != AnalysisKind::Subgroup)
    };
    entries.into_iter().find_map(main).map(|it| it.sample).unwrap_or_default()
}
