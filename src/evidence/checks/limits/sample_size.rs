//! A count is no larger than the sample that it is part of.

use crate::diagnostic::rules;
use crate::evidence::findings::Findings;
use crate::evidence::model::Statistic;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let sample = statistic.sample;
    if let (Some(affected), Some(largest)) = (sample.affected, sample.largest())
        && affected.value > largest.value
    {
        let message = format!("{affected} are affected, in a sample of only {largest}");
        findings
            .add(&rules::STAT_SAMPLE_SIZE, statistic.node, message)
            .help("check both numbers; this counts participants, not events, of which each can have several")
            .label(affected, "affected")
            .label(largest, "the sample");
    }
    if let (Some(known), Some(all)) = (sample.with_known_data, sample.participants)
        && known.value > all.value
    {
        let message = format!("knownDataCount is {known}, but numberOfParticipants is only {all}");
        findings
            .add(&rules::STAT_SAMPLE_SIZE, statistic.node, message)
            .help("those with known data are some of the participants; check both numbers, which may be swapped")
            .label(known, "with known data")
            .label(all, "the sample");
    }
}
