//! Tells apart the estimates of one kind that an Evidence gives side by side.

use super::evidence::Evidence;
use super::only;
use super::statistic::Statistic;
use crate::evidence::vocabulary::Method;

/// Which of a study's analyses an estimate is from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AnalysisKind {
    /// Nothing sets it apart.
    Unnamed,
    /// It is called unadjusted or crude.
    Crude,
    Adjusted,
    /// It is of a part of the participants.
    Subgroup,
}

impl Statistic<'_> {
    /// By its own words alone. [`Evidence::analysis_of`] also looks at the statistics beside it.
    pub fn named_analysis(&self) -> AnalysisKind {
        if self.mentions(Method::Subgroup) {
            AnalysisKind::Subgroup
        } else if self.mentions_anywhere(Method::Adjusted) {
            AnalysisKind::Adjusted
        } else if self.mentions(Method::Crude) {
            AnalysisKind::Crude
        } else {
            AnalysisKind::Unnamed
        }
    }
}

impl<'a> Evidence<'a> {
    /// A statistic with fewer participants than another of its type is a subgroup's, whatever it
    /// is called, unless it is adjusted: adjusting leaves out those who lack a covariate.
    pub fn analysis_of(&self, statistic: &Statistic<'a>) -> AnalysisKind {
        let size = |it: &Statistic| it.sample.size().map(|size| size.value);
        let is_larger = |other| size(statistic).is_some() && size(other) > size(statistic);
        match statistic.named_analysis() {
            AnalysisKind::Unnamed | AnalysisKind::Crude if self.alike(statistic).any(is_larger) => {
                AnalysisKind::Subgroup
            }
            named => named,
        }
    }

    /// Of its statistics that are [alike](Self::alike) to another's, the only one, or else the only
    /// one from the same kind of analysis.
    pub fn counterpart(&self, other: &Statistic) -> Option<&Statistic<'a>> {
        only(self.alike(other)).or_else(|| {
            let wanted = other.named_analysis();
            only(self.alike(other).filter(|it| self.analysis_of(it) == wanted))
        })
    }
}
