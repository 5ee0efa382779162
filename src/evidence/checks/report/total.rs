//! A total is what its groups add up to.

use rustc_hash::FxHashSet;

use crate::diagnostic::declare_findings;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::trial_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{
    Amount, Count, Entry, Report, Sample, SampleParts, Section, Statistic, Sum, only,
};
use crate::evidence::vocabulary::{Kind, Method, Role, SectionCode};
use crate::wording::quote;

declare_findings! {
    /// A total is not what its groups add up to.
    ///
    /// Where the population of one of a section's entries is called Total, Overall or All
    /// participants, the sample sizes and counts of the others add up to its own. Its mean is their
    /// weighted mean, within their rounding and one last digit.
    /// See <https://hl7.org/fhir/R5/composition-definitions.html#Composition.section.entry>.
    TOTAL = "stat-total", Warning {
        example: trial_with!(
            r#""statisticType": {"text": "count"}, "quantity": {"value": 21}"#,
            r#""statisticType": {"text": "count"}, "quantity": {"value": 17}"#,
            r#""statisticType": {"text": "count"}, "quantity": {"value": 83}"#,
        ),
        correction: ("83", "38"),
    }
}

const HELP: &str =
    "check the total and each group against the source; the section may also lack a group";

pub fn check<'a>(report: &Report<'a>, findings: &mut Findings<'a>) {
    for section in report.top.with_descendants() {
        let (totals, groups) = totals_and_groups(section);
        let Some(total) = only(totals) else { continue };
        // In a crossover trial, each participant is in every group.
        let is_crossover = |entry: &&Entry| entry.mentions(Method::Crossover);
        if are_distinct_groups(&groups) && !groups.iter().chain([&total]).any(is_crossover) {
            check_total(section, total, &groups, findings);
        }
    }
}

/// From the section's coded cells, or else from its entries.
fn totals_and_groups<'s, 'a>(section: &'s Section<'a>) -> (Vec<&'s Entry<'a>>, Vec<&'s Entry<'a>>) {
    let coded: Vec<&Entry> = section.cell(SectionCode::Total).collect();
    if !coded.is_empty() && section.sections.iter().all(|cell| cell.is_complete) {
        let arms =
            section.cell(SectionCode::Intervention).chain(section.cell(SectionCode::Comparator));
        return (coded, arms.collect());
    }
    let entries =
        section.entries.iter().filter(|entry| section.is_complete && !entry.is_comparative());
    entries.partition(|entry| entry.is_total())
}

/// A group that comes twice is measured twice, as at two visits.
fn are_distinct_groups(groups: &[&Entry]) -> bool {
    let mut seen = FxHashSet::default();
    let mut names = groups.iter().filter_map(|group| {
        let names: Vec<&str> = group.names(Role::Population).collect();
        (!names.is_empty()).then_some(names)
    });
    groups.len() > 1 && names.all(|names| seen.insert(names))
}

fn check_total<'a>(
    section: &Section<'a>,
    total: &Entry<'a>,
    groups: &[&Entry<'a>],
    findings: &mut Findings<'a>,
) {
    for whole in &total.statistics {
        let parts: Option<Vec<&Statistic>> =
            groups.iter().map(|group| group.counterpart(whole)).collect();
        let Some(parts) = parts else { continue };
        let samples: Vec<Sample> = parts.iter().map(|part| part.sample).collect();
        let is_everyone_in_each = samples.iter().all(|it| same_size(*it, whole.sample));
        if is_everyone_in_each && whole.sample.size().is_some() {
            return;
        }
        if let Some(samples) = SampleParts::new(&samples)
            && let Some(stated) = whole.sample.mismatch(&samples)
        {
            let sum = samples.sum;
            let message = format!("the groups have {sum} participants, but the total has {stated}");
            let finding = findings.add(&TOTAL, section.node, message).help(HELP);
            finding
                .through(total.reference)
                .label(stated, "the total")
                .label_each(sum.terms, "a group");
            // Each category repeats the sample size.
            return;
        }
        if let Some((stated, sum)) =
            counts(whole, &parts).filter(|(stated, sum)| stated.value != sum.value)
        {
            let category =
                whole.category().map(|it| format!(" for {}", quote(it))).unwrap_or_default();
            let message =
                format!("the groups count {sum}{category}, but the total counts {stated}");
            let finding = findings.add(&TOTAL, section.node, message).help(HELP);
            finding
                .through(total.reference)
                .label(stated, "the total")
                .label_each(sum.terms, "a group");
        }
        if let Some(mean) = WeightedMean::of(whole, &parts).filter(WeightedMean::is_off) {
            let finding = findings.add(&TOTAL, section.node, mean.message()).help(HELP);
            let means = mean.groups.iter().map(|(mean, _)| *mean);
            finding
                .through(total.reference)
                .label(mean.stated, "the total")
                .label_each(means, "a group");
        }
    }
}

fn same_size(one: Sample, other: Sample) -> bool {
    one.size().map(|size| size.value) == other.size().map(|size| size.value)
}

fn counts<'a>(whole: &Statistic<'a>, parts: &[&Statistic<'a>]) -> Option<(Count<'a>, Sum<'a>)> {
    let terms = parts.iter().map(|part| part.count()).collect::<Option<_>>()?;
    Some((whole.count()?, Sum::new(terms)))
}

struct WeightedMean<'a> {
    stated: Amount<'a>,
    groups: Vec<(Amount<'a>, Count<'a>)>,
}

impl<'a> WeightedMean<'a> {
    fn of(whole: &Statistic<'a>, parts: &[&Statistic<'a>]) -> Option<Self> {
        let is_plain_mean = whole.is(Kind::Mean)
            && !whole.mentions(Method::Estimated)
            && !whole.mentions(Method::Average)
            && !whole.mentions(Method::Modelled);
        if !is_plain_mean {
            return None;
        }
        let stated = whole.amount?;
        let group =
            |part: &&Statistic<'a>| Some((part.amount?.in_unit_of(stated)?, part.sample.size()?));
        Some(Self { stated, groups: parts.iter().map(group).collect::<Option<_>>()? })
    }

    fn size(&self) -> i64 {
        self.groups.iter().map(|(_, size)| size.value).sum()
    }

    fn bounds(&self) -> Bounds {
        let shares = self.groups.iter().map(|(mean, size)| mean.bounds() * size.value as f64);
        shares.fold(Bounds::exactly(0.0), |sum, share| sum + share) * (1.0 / self.size() as f64)
    }

    fn is_off(&self) -> bool {
        !self.bounds().widened(self.stated.number.step / 2.0).overlaps(self.stated.bounds())
    }

    fn message(&self) -> String {
        let terms: Vec<String> =
            self.groups.iter().map(|(mean, size)| format!("{size} × {}", mean.digits())).collect();
        let (stated, terms, size) = (self.stated, terms.join(" + "), self.size());
        let mean = stated.number.write_alike(self.bounds().middle());
        format!(
            "the groups give a mean of {mean} (({terms}) / {size}), but the total's is {stated}"
        )
    }
}
