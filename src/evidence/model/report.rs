//! A Composition, as far as it reports results.

use super::outcome::Outcome;
use super::reader::Reader;
use super::section::Section;
use crate::element::Node;
use crate::evidence::vocabulary::{Method, SectionCode, VOCABULARY};

pub struct Report<'a> {
    /// The Composition itself, which holds the sections.
    pub top: Section<'a>,
    pub summaries: Vec<SummaryOfFindings<'a>>,
    /// The comparisons that are in no summary of findings, as in an outcome report.
    pub outcomes: Vec<Outcome<'a>>,
}

/// GRADE's table, with a row for each outcome.
pub struct SummaryOfFindings<'a> {
    pub title: Option<&'a str>,
    pub rows: Vec<Outcome<'a>>,
}

impl<'a> Reader<'_, 'a> {
    /// `None` for any other element than a Composition.
    pub fn report(&self, resource: Node<'a>) -> Option<Report<'a>> {
        if resource.shape().path != "Composition" {
            return None;
        }
        let top = Section::read(resource, self, 0);
        let (mut summaries, mut outcomes) = (Vec::new(), Vec::new());
        for parent in top.with_descendants() {
            let (rows, others): (Vec<&Section>, Vec<&Section>) =
                parent.sections.iter().partition(|section| is_row(section, parent));
            if !rows.is_empty() {
                let rows = rows.into_iter().map(|row| Outcome::of_cells(row, self)).collect();
                summaries.push(SummaryOfFindings { title: parent.title(), rows });
            }
            outcomes.extend(others.into_iter().filter_map(|section| self.outcome(section)));
        }
        Some(Report { top, summaries, outcomes })
    }

    fn outcome(&self, section: &Section<'a>) -> Option<Outcome<'a>> {
        match section.code {
            // A cell is read with its row.
            Some(_) => None,
            None if has_effect_cell(section) => Some(Outcome::of_cells(section, self)),
            None => Outcome::of_entries(section),
        }
    }
}

impl<'a> Report<'a> {
    /// Whether its title names the method.
    pub fn mentions(&self, method: Method) -> bool {
        VOCABULARY.mentions(method, self.top.title())
    }

    /// The rows of its summaries, then its other outcomes.
    pub fn all_outcomes(&self) -> impl Iterator<Item = &Outcome<'a>> {
        self.summaries.iter().flat_map(|summary| &summary.rows).chain(&self.outcomes)
    }
}

fn is_row(section: &Section, parent: &Section) -> bool {
    let is_in_summary = parent.code == Some(SectionCode::SummaryOfFindings);
    section.code == Some(SectionCode::Outcome) || (is_in_summary && has_effect_cell(section))
}

fn has_effect_cell(section: &Section) -> bool {
    section.cell(SectionCode::Effect).next().is_some()
}
