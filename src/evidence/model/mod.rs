//! The evidence of any release, as typed values that know their rounding and their place.
//!
//! [`Statistic::read`] reads one statistic. A [`Reader`] reads what spans resources: an
//! [`Evidence`], a Composition as a [`Report`], and a [`Synthesis`] with its studies.

mod amount;
mod analysis;
mod certainty;
mod concept;
mod estimate;
mod evidence;
mod heterogeneity;
mod interval;
mod outcome;
mod reader;
mod report;
mod risk;
mod sample;
mod section;
mod statistic;
mod study;
mod synthesis;

pub use amount::{Amount, Count};
pub use analysis::AnalysisKind;
pub use certainty::{Certainty, Reason};
pub use estimate::Estimate;
pub use evidence::{
    Evidence, category_key, describes_itself_as, has_synthesis_type, texts_on_result,
};
pub use heterogeneity::Heterogeneity;
pub use interval::Interval;
pub use outcome::Outcome;
pub use reader::{Entry, Reader};
pub use report::Report;
pub use risk::{Risk, RiskSource};
pub use sample::{Sample, SampleParts, Sum};
pub use section::Section;
pub use statistic::{Pooling, Statistic};
pub use study::{Absence, Study, StudyList};
pub use synthesis::Synthesis;

/// The item, if there is exactly one.
pub fn only<T>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    let first = items.next()?;
    if items.next().is_none() { Some(first) } else { None }
}
