//! A proportion or percentage is what its counts give.

use indexmap::IndexSet;

use crate::diagnostic::rules;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Count, Statistic};
use crate::evidence::vocabulary::{Kind, Method};
use crate::fhirpath::Number;
use crate::wording::list;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let sample = statistic.sample;
    let (Some(kind @ (Kind::Proportion | Kind::Percentage)), Some(share), Some(affected)) =
        (statistic.kind, statistic.amount, sample.affected)
    else {
        return;
    };
    // A pooled share is weighted, and one in another unit is on another scale. More affected than
    // there are is another rule's to report.
    let is_comparable = !sample.is_pooled()
        && (share.is_unitless() || share.is_percent() || share.kind_by_unit() == Some(kind))
        && sample.sizes().any(|size| size.value >= affected.value);
    if !is_comparable
        || sample.sizes().any(|size| share.may_be_share(affected.over(size)))
        || statistic.mentions(Method::Modelled)
    {
        return;
    }
    let sizes: IndexSet<i64> = sample.sizes().map(|size| size.value).collect();
    let is_percent = share.is_percent() || share.value() > 1.0 || kind == Kind::Percentage;
    let quotients = sizes.iter().filter_map(|&size| quotient(affected, size, share, is_percent));
    let (quotients, sizes) = (list(quotients, "or"), list(&sizes, "or"));
    let message = format!("{share} is not {affected} out of {sizes}, which is {quotients}");
    findings
        .add(&rules::STAT_PROPORTION, statistic.node, message)
        .help("check the numbers against the source; if it was divided by another count, give that as knownDataCount")
        .label(share, "the stated share")
        .label(affected, "affected")
        .label_each(sample.sizes(), "out of");
}

/// What the counts give, on the scale of the stated share and to more places than it has.
fn quotient(affected: Count, size: i64, share: Amount, is_percent: bool) -> Option<String> {
    const MOST_PLACES: usize = 10;
    let (scale, sign) = if is_percent { (100, "%") } else { (1, "") };
    let places = (share.number.places() + 2).min(MOST_PLACES);
    let quotient = Number::from(affected.value * scale).divide(size.into())?;
    Some(format!("{}{sign}", quotient.round(places as u32)))
}
