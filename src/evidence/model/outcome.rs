//! One outcome of a comparison: the two arms, and the effect. A comparative Evidence does not point
//! to its arms; a section ties them together, by coded cells or by listing all three.

use super::certainty::Certainty;
use super::evidence::Evidence;
use super::only;
use super::reader::{Entry, Reader};
use super::sample::Sample;
use super::section::Section;
use crate::element::Node;
use crate::evidence::vocabulary::{Role, SectionCode, plain_words};

/// A part is absent if the section does not name it, or if what it names is not at hand.
pub struct Outcome<'a> {
    pub section: Node<'a>,
    pub title: Option<&'a str>,
    pub comparator: Option<Entry<'a>>,
    pub intervention: Option<Entry<'a>>,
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
            intervention: intervention.cloned(),
            is_order_known,
            is_intervention_calculated: false,
            certainty: own_certainty(&effects),
            sample: first_sample(&effects),
            effects,
        })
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

fn first_sample<'e, 'a: 'e>(entries: impl IntoIterator<Item = &'e Entry<'a>>) -> Sample<'a> {
    let mut samples = entries.into_iter().flat_map(|entry| &entry.statistics).map(|it| it.sample);
    samples.find(|sample| sample.size().or(sample.studies).is_some()).unwrap_or_default()
}
