//! An effect and its interval against the analysis of its arms, to the last digit.
//!
//! Adjusted, clustered, paired and time-to-event results rightly differ from that analysis, and
//! often do not say so. A difference is therefore reported only where it has the mark of a slip.

use super::arms::{Analysis, Arm, Arms, Number};
use super::crude::{is_passed_over, scales};
use crate::diagnostic::{FindingKind, declare_findings};
use crate::element::Node;
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::trial_with;
use crate::evidence::checks::expected::{Expected, Printed};
use crate::evidence::findings::{Draft, Findings};
use crate::evidence::model::{AnalysisKind, Entry, Estimate, Outcome, Statistic};
use crate::evidence::rounded::{Rounded, mistypings, write_figures};
use crate::evidence::statistics::Table;
use crate::evidence::vocabulary::{Kind, Method};
use crate::wording;

declare_findings! {
    /// Two of an effect's three numbers are what its arms give, and the third is not.
    ///
    /// The arms' counts, or their means and standard deviations, are analysed in the usual ways.
    /// The third number must be off by more than an exact or a score interval would explain, or be
    /// the right one with two digits swapped or its decimal point lost.
    /// See <https://hl7.org/fhir/R5/composition-definitions.html#Composition.section.entry>.
    ONE_NUMBER = "stat-arms-effect/one-number", Warning {
        example: trial_with!(
            r#""numberAffected": 120, "sampleSize": {"knownDataCount": 1000}"#,
            r#""numberAffected": 100, "sampleSize": {"knownDataCount": 1000}"#,
            r#""statisticType": {"text": "risk ratio"}, "quantity": {"value": 1.20},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": 0.93}, "high": {"value": 1.45}}}]"#,
        ),
        correction: ("1.45", "1.54"),
    }

    /// An effect and its interval are not what its arms give, and a common slip explains all three
    /// numbers.
    ///
    /// The slips that are tried are swapped arms, those without the outcome counted for those with
    /// it, an odds ratio for a risk ratio, a difference in means for a standardised one, a standard
    /// error for a standard deviation, and one mistyped number in an arm. The fit must be too close
    /// to be chance. A result that no slip explains passes, since it may be adjusted, clustered or
    /// paired without saying so.
    /// See <https://hl7.org/fhir/R5/composition-definitions.html#Composition.section.entry>.
    KNOWN_SLIP = "stat-arms-effect/slip", Warning {
        example: trial_with!(
            r#""numberAffected": 60, "sampleSize": {"knownDataCount": 100}"#,
            r#""numberAffected": 40, "sampleSize": {"knownDataCount": 100}"#,
            r#""statisticType": {"text": "risk ratio"}, "quantity": {"value": 2.25},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": 1.28}, "high": {"value": 3.96}}}]"#,
        ),
        correction: ("risk ratio", "odds ratio"),
    }

    /// A p-value is not what any usual test of the arms gives, but would be with two digits
    /// swapped.
    ///
    /// The effect and its interval are what the arms give. The tests are Wald's, Pearson's, Yates's
    /// and Fisher's for counts, and Student's and Welch's for means.
    /// See <https://hl7.org/fhir/R5/composition-definitions.html#Composition.section.entry>.
    MISTYPED_P = "stat-arms-effect/p-value", Warning {
        example: trial_with!(
            r#""numberAffected": 120, "sampleSize": {"knownDataCount": 1000}"#,
            r#""numberAffected": 100, "sampleSize": {"knownDataCount": 1000}"#,
            r#""statisticType": {"text": "risk ratio"}, "quantity": {"value": 1.20},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": 0.93}, "high": {"value": 1.54}}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.514}}]"#,
        ),
        correction: ("0.514", "0.154"),
    }
}

/// A slip explains a result only at these [odds against chance](odds_against_chance). A mistyped
/// number can be mended in several ways, and each is one more chance of a fit by accident. A
/// mistyped deviation changes only the width, which is just what clusters and pairs do.
const LEAST_ODDS: f64 = 10.0;
const LEAST_ODDS_OF_MISTYPED_RESULT: f64 = 20.0;
const LEAST_ODDS_OF_MISTYPED_DEVIATION: f64 = 100.0;

/// Clusters cannot widen an interval by the root of a sample as large as this.
const FEWEST_TO_TELL_AN_ERROR: f64 = 10.0;

/// How far one number may be from the usual analysis, as a share of the half-width.
const LEAST_TOLERANCE: f64 = 0.1;

/// A p-value with three places or more is seldom that of two tests at once.
const FINE_P: f64 = 0.002;

const NAMES: [&str; 3] = ["estimate", "lower bound", "upper bound"];

/// One statistic of an effect, with the intervention's arm and the comparator's.
#[derive(Clone, Copy)]
pub struct Comparison<'c, 'a> {
    pub outcome: &'c Outcome<'a>,
    pub effect: &'c Entry<'a>,
    pub statistic: &'c Statistic<'a>,
    pub arms: [&'c Entry<'a>; 2],
}

#[derive(PartialEq, Eq)]
pub enum Verdict {
    /// The effect is what the arms give, or its slip has been reported.
    Explained,
    Unexplained,
}

/// One way to read a comparison, where the order of its arms or its scale is left open.
struct Reading<'c, 'a> {
    comparison: Comparison<'c, 'a>,
    kind: Kind,
    stated: Estimate<'a>,
    /// The stated numbers are so many times the arms' own, as 100 for a percentage.
    factor: f64,
    printed: Printed,
    arms: Arms<'a>,
    /// Never empty.
    analyses: Vec<Analysis>,
}

/// What may have been meant, where the arms as they are written do not give the effect.
struct Slip<'a> {
    arms: Arms<'a>,
    kind: Kind,
    /// Completes "that is what the arms give ...".
    explanation: String,
    /// What to edit, if that is not the effect.
    culprit: Option<Node<'a>>,
    /// The least odds against chance at which it is believed.
    least_odds: f64,
}

pub fn check<'a>(comparison: &Comparison<'_, 'a>, findings: &mut Findings<'a>) -> Verdict {
    let &Comparison { effect, statistic, .. } = comparison;
    let readings = Reading::all(*comparison);
    if let Some(reading) = readings.iter().find(|reading| reading.fits(reading.printed)) {
        reading.check_p(findings);
        return Verdict::Explained;
    }
    let is_otherwise_analysed = || {
        effect.is_pooled()
            || is_passed_over(effect, statistic)
            || matches!(
                effect.analysis_of(statistic),
                AnalysisKind::Adjusted | AnalysisKind::Subgroup
            )
            || statistic.mentions_anywhere(Method::Dependent)
    };
    if readings.is_empty() || is_otherwise_analysed() {
        return Verdict::Unexplained;
    }
    for reading in &readings {
        if reading.report_one_number(findings) || reading.report_slip(findings) {
            return Verdict::Explained;
        }
    }
    Verdict::Unexplained
}

impl<'c, 'a> Reading<'c, 'a> {
    fn all(comparison: Comparison<'c, 'a>) -> Vec<Self> {
        let Comparison { outcome, statistic, arms: [intervention, comparator], .. } = comparison;
        let stated = statistic
            .estimate()
            .filter(|it| !it.interval.is_credible && !it.interval.is_reversed());
        let (Some(kind), Some(stated), Some(arms)) =
            (statistic.kind, stated, Arms::read(statistic, [intervention, comparator]))
        else {
            return Vec::new();
        };
        let orders = if outcome.is_order_known { vec![arms] } else { vec![arms, arms.swapped()] };
        let mut readings = Vec::new();
        for arms in orders {
            let analyses = arms.analyses(kind, stated.interval.level());
            for &factor in scales(kind, stated.point) {
                let (printed, analyses) = (Printed::of(stated, factor), analyses.clone());
                readings.push(Self { comparison, kind, stated, factor, printed, arms, analyses });
            }
        }
        readings.retain(|reading| !reading.analyses.is_empty());
        readings
    }

    fn fits(&self, printed: Printed) -> bool {
        self.analyses.iter().any(|analysis| printed.fits(analysis.expected))
    }

    /// Reports one number that is off where the other two fit, and says whether it did.
    fn report_one_number(&self, findings: &mut Findings<'a>) -> bool {
        // Another analysis changes the width or the centre, and leaves the interval symmetric.
        if self.printed.unrounded().is_some() {
            return false;
        }
        // Exact and score intervals part from Wald's by about one over the root of the least count.
        let sparseness =
            self.arms.table().map_or(0.0, |it| it.corrected().smallest_cell().sqrt().recip());
        for (position, amount) in self.stated.amounts().into_iter().enumerate() {
            let others = self.printed.with(position, Bounds::ANY);
            let Some(analysis) = self.analyses.iter().find(|it| others.fits(it.expected)) else {
                continue;
            };
            // Wald's own p-value shows that the interval is Wald's too.
            let is_wald = self
                .stated_p()
                .is_some_and(|p| p.overlaps(analysis.p) && p.most < 1.0 && p.width() < FINE_P);
            let tolerance = if is_wald { LEAST_TOLERANCE } else { sparseness.max(LEAST_TOLERANCE) };
            let is_near = |Analysis { expected, .. }: &Analysis| {
                let allowed =
                    expected.numbers()[position].widened(expected.half_width.most * tolerance);
                allowed.overlaps(self.printed.0[position])
            };
            let is_mended = |meant: Rounded| {
                let meant = self.stated.on_scale(meant.bounds() * self.factor.recip());
                self.fits(self.printed.with(position, meant))
            };
            let mut meant = mistypings(amount.node.text().unwrap_or_default()).into_iter();
            let is_slip = !self.analyses.iter().any(is_near) || meant.any(|(_, it)| is_mended(it));
            if is_slip && self.comparison.statistic.is_wald() {
                let name = NAMES[position];
                let message =
                    format!("{}, but the {name} is {amount}", self.what_arms_give(analysis));
                self.report(&ONE_NUMBER, message, (amount.node, name), findings)
                    .help("the other two numbers are what the arms give; check this one against the source");
                return true;
            }
        }
        false
    }

    /// Reports a slip that explains all three numbers, and says whether it did.
    fn report_slip(&self, findings: &mut Findings<'a>) -> bool {
        let Some(unrounded) = self.printed.unrounded() else { return false };
        let explains = |slip: &Slip| {
            // A review works from the arms as they are printed, which makes for a closer fit.
            let versions = [slip.arms.as_written(), slip.arms];
            let mut analyses = versions
                .into_iter()
                .flat_map(|it| it.analyses(slip.kind, self.stated.interval.level()));
            analyses.any(|meant| {
                let odds =
                    |written| odds_against_chance(unrounded, self.stated_p(), written, &meant);
                self.printed.fits(meant.expected)
                    && self.analyses.iter().all(|it| odds(it) >= slip.least_odds)
            })
        };
        let Some(slip) = self.slips().into_iter().find(explains) else { return false };
        let Estimate { point, interval, .. } = self.stated;
        let message = format!(
            "{}, but it is stated as {point} ({interval}), which is what they give {}",
            self.what_arms_give(&self.analyses[0]),
            slip.explanation
        );
        let first = slip.culprit.map_or((point.node, "effect"), |node| (node, "likely slip"));
        self.report(&KNOWN_SLIP, message, first, findings)
            .help("check the effect, its type and both arms against the source");
        true
    }

    fn slips(&self) -> Vec<Slip<'a>> {
        let Self { arms, kind, .. } = *self;
        let slip = |arms, explanation: &str| Slip {
            arms,
            kind,
            explanation: explanation.to_owned(),
            culprit: None,
            least_odds: LEAST_ODDS,
        };
        let in_both = |change: fn(&mut Arm)| {
            let mut changed = arms;
            changed.0.iter_mut().for_each(change);
            changed
        };
        let mut slips = vec![slip(arms.swapped(), "the other way round")];
        if let Some(other) = confused_with(kind) {
            let explanation = format!("as {}", wording::a(other.name()));
            slips.push(Slip { kind: other, ..slip(arms, &explanation) });
        }
        if kind.compares_counts() {
            let spared = in_both(|arm| {
                arm.result.rounded.value = arm.total.rounded.value - arm.result.rounded.value;
            });
            slips.push(slip(spared, "for those who did not have the outcome"));
        } else if arms.0.iter().all(|arm| arm.total.rounded.value >= FEWEST_TO_TELL_AN_ERROR) {
            let widened = in_both(|arm| {
                if let Some(sd) = &mut arm.sd {
                    sd.rounded = sd.rounded.times(arm.total.rounded.value.sqrt());
                }
            });
            // No honest analysis differs in this way, so any fit will do.
            slips.push(Slip {
                culprit: arms.0[0].sd.map(|sd| sd.node),
                least_odds: 1.0,
                ..slip(widened, "if their standard deviations are standard errors")
            });
        }
        slips.extend(self.mistyped_numbers());
        slips
    }

    /// A slip for each thing that one count, mean or standard deviation may have been meant as. A
    /// total is left to the check of sample sizes.
    fn mistyped_numbers(&self) -> Vec<Slip<'a>> {
        let mut slips = Vec::new();
        for (side, arm) in self.arms.0.into_iter().enumerate() {
            let mut add = |mended, number: Number<'a>, meant: &str, least_odds| {
                let mut arms = self.arms;
                arms.0[side] = mended;
                let explanation = format!("with {meant} in place of {}", number.text());
                slips.push(Slip {
                    arms,
                    kind: self.kind,
                    explanation,
                    culprit: Some(number.node),
                    least_odds,
                });
            };
            for (meant, rounded) in mistypings(arm.result.text()) {
                let is_fraction_of_a_count = arm.sd.is_none() && rounded.step < 1.0;
                if !is_fraction_of_a_count {
                    let mended = Arm { result: Number { rounded, ..arm.result }, ..arm };
                    add(mended, arm.result, &meant, LEAST_ODDS_OF_MISTYPED_RESULT);
                }
            }
            let Some(sd) = arm.sd else { continue };
            for (meant, rounded) in mistypings(sd.text()) {
                let mended = Arm { sd: Some(Number { rounded, ..sd }), ..arm };
                add(mended, sd, &meant, LEAST_ODDS_OF_MISTYPED_DEVIATION);
            }
        }
        slips
    }

    /// `None` for one that is only said to be below some number.
    fn stated_p(&self) -> Option<Bounds> {
        let p = self.comparison.statistic.test()?.amount?;
        if p.number.comparator.is_none() { Some(p.fraction()) } else { None }
    }

    fn check_p(&self, findings: &mut Findings<'a>) {
        let statistic = self.comparison.statistic;
        let Some((test, p)) = statistic.test().and_then(|it| Some((it, it.amount?))) else {
            return;
        };
        let fitting = || self.analyses.iter().filter(|it| self.printed.fits(it.expected));
        let Some(own) = fitting().map(|it| it.p).reduce(Bounds::span) else { return };
        let stated = p.fraction();
        let is_mended = |(_, meant): &(String, Rounded)| meant.bounds().overlaps(own);
        let odds = 1.0 + own.distance(stated) / (own.width() + stated.width());
        if odds < LEAST_ODDS || !mistypings(p.node.text().unwrap_or_default()).iter().any(is_mended)
        {
            return;
        }
        let tests = [Table::p_of_pearson, Table::p_of_yates, Table::p_of_fisher];
        let of_table = tests.into_iter().filter_map(|test| test(self.arms.table()?));
        let others = of_table.map(Bounds::exactly).chain(self.analyses.iter().map(|it| it.p));
        if others.fold(own, Bounds::span).overlaps(stated)
            || !statistic.is_wald()
            || !statistic.is_tested_by(test)
            || statistic.mentions_anywhere(Method::Multiplicity)
        {
            return;
        }
        let implied = write_figures(own.middle(), p.number.places());
        let message =
            format!("the arms, {}, give p = {implied}, but the p-value is {p}", self.arms);
        self.report(&MISTYPED_P, message, (p.node, "p-value"), findings)
            .help("two digits may be swapped; if the p-value is from another test, name that in its description");
    }

    fn what_arms_give(&self, analysis: &Analysis) -> String {
        let result = analysis.expected.write_alike(self.stated, self.factor);
        format!("the arms, {}, give {} of {result}", self.arms, wording::a(self.kind.name()))
    }

    fn report<'f>(
        &self,
        kind: &'static FindingKind,
        message: String,
        (first, name): (Node<'a>, &str),
        findings: &'f mut Findings<'a>,
    ) -> &'f mut Draft<'a> {
        let Comparison { outcome, effect, .. } = self.comparison;
        let [point, low, high] = self.stated.amounts().map(Node::from);
        let results = self.arms.0.map(|arm| arm.result.node);
        findings
            .add(kind, outcome.section, message)
            .through(effect.reference)
            .label(first, format!("the {name}"))
            .label_each([point].into_iter().filter(|&it| it != first), "the effect")
            .label_each(results.into_iter().filter(|&it| it != first), "an arm")
            .rests_on([low, high])
            .rests_on(self.arms.numbers().map(|number| number.node))
    }
}

/// How unlikely it is that an honest difference from `written` lands on `meant`. A number that has
/// moved by twenty times its rounding could as well have landed on twenty other values. A p-value
/// follows from the other numbers, but often has more digits.
fn odds_against_chance(
    stated: Expected,
    p: Option<Bounds>,
    written: &Analysis,
    meant: &Analysis,
) -> f64 {
    let odds = |stated: Bounds, written: Bounds, meant: Bounds| {
        1.0 + stated.distance(written) / (stated.width() + meant.width())
    };
    let of_interval = odds(stated.estimate, written.expected.estimate, meant.expected.estimate)
        * odds(stated.half_width, written.expected.half_width, meant.expected.half_width);
    match p {
        Some(p) if p.overlaps(meant.p) => of_interval.max(odds(p, written.p, meant.p)),
        _ => of_interval,
    }
}

fn confused_with(kind: Kind) -> Option<Kind> {
    match kind {
        Kind::RiskRatio => Some(Kind::OddsRatio),
        Kind::OddsRatio => Some(Kind::RiskRatio),
        Kind::MeanDifference => Some(Kind::StandardisedMeanDifference),
        Kind::StandardisedMeanDifference => Some(Kind::MeanDifference),
        _ => None,
    }
}
