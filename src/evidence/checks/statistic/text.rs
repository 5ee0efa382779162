//! The numbers in a description agree with the structured ones.

use crate::diagnostic::declare_findings;
use crate::element::Node;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Interval, Statistic};
use crate::evidence::prose::{IntervalClaim, Prose, Written};
use crate::evidence::vocabulary::{Kind, Measure, Method, VOCABULARY};
use crate::wording;

declare_findings! {
    /// A description gives other numbers than the statistic does.
    ///
    /// The description of a statistic, of an attribute, or of an Evidence with one statistic is
    /// read in these forms: "X (95% CI L to H)", "CI95 L to H", "mean X", "name = X", "p < X", and
    /// a text that ends in its only number. Any one match is enough. A share or risk difference may
    /// be a hundred times as large in one of the two, and the text may leave out a minus, as in
    /// "lower by 1.4".
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.description>.
    OTHER_NUMBER = "stat-text/number", Warning {
        example: evidence_with!(r#""statisticType": {"text": "risk ratio"}, "quantity": {"value": 0.78},
   "description": "RR 0.87 (95% CI 0.71 to 1.06)""#),
        correction: ("0.78", "0.87"),
    }

    /// A description calls the estimate another kind of ratio than its type does.
    ///
    /// An odds ratio, a risk ratio and a hazard ratio are different numbers, and a reader of the
    /// text would take this one for another than a program does. A text that also names the right
    /// kind passes.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.statisticType>.
    OTHER_MEASURE = "stat-text/measure", Warning {
        example: evidence_with!(r#""statisticType": {"text": "risk ratio"}, "quantity": {"value": 0.87},
   "description": "OR 0.87 (95% CI 0.71 to 1.06)""#),
        correction: ("OR 0.87", "RR 0.87"),
    }
}

const HELP: &str = "one of the two is mistyped or out of date; check both against the source";

const THOUSANDFOLD_UNITS: [&[&str]; 4] =
    [&["kg", "g", "mg", "µg", "mcg"], &["l", "ml"], &["km", "m", "mm"], &["s", "ms"]];

/// A description, and what it says.
struct Text<'a> {
    node: Node<'a>,
    prose: Prose<'a>,
    /// Whether it may give a share per thousand or more.
    has_per: bool,
    /// Whether it may give in grams, say, what the statistic has in kilograms.
    has_other_unit: bool,
}

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let is_alone = statistic.node.name() == "statistic" && statistic.node.siblings().len() == 1;
    let of_evidence = if is_alone { statistic.node.resource().child("description") } else { None };
    let read = |node| Text::read(node, statistic.amount.and_then(Amount::unit));
    for text in statistic.description().into_iter().chain(of_evidence).filter_map(read) {
        check_value(statistic, &text, findings);
        check_bounds(statistic, statistic.intervals(), &text, findings);
        check_named_attributes(statistic, &text, findings);
        check_measure(statistic, &text, findings);
    }
    for attribute in statistic.parts().skip(1) {
        let Some(text) = attribute.description().and_then(read) else { continue };
        check_value(attribute, &text, findings);
        check_bounds(statistic, attribute.as_interval(), &text, findings);
    }
}

fn check_value<'a>(statistic: &Statistic<'a>, text: &Text<'a>, findings: &mut Findings<'a>) {
    let estimate = statistic.estimate();
    let Some(amount) = estimate.map(|it| it.point).or(statistic.amount) else { return };
    let kind = statistic.kind;
    let is_own = |claim: &IntervalClaim| match claim.kind {
        None => estimate.is_some_and(|it| text.is_about(claim, statistic, [it.low, it.high])),
        named => is_same_kind(named, kind),
    };
    let before_intervals = text.prose.intervals().filter(is_own).filter_map(|claim| claim.point);
    let named = kind.into_iter().flat_map(|kind| text.prose.named(kind));
    let mean_time = match amount.unit() {
        Some(unit) if statistic.is(Kind::Mean) => text.prose.mean_time(unit),
        _ => None,
    };
    let claims =
        before_intervals.chain(named).chain(mean_time).chain(text.conclusion(statistic, amount));
    text.compare(statistic, amount, claims, findings);
}

/// The text gives the estimate under the name of another ratio.
fn check_measure<'a>(statistic: &Statistic<'a>, text: &Text<'a>, findings: &mut Findings<'a>) {
    const RATIOS: [Kind; 3] = [Kind::OddsRatio, Kind::RiskRatio, Kind::HazardRatio];
    let (Some(own), Some(amount)) = (statistic.kind, statistic.amount) else { return };
    if !RATIOS.contains(&own) {
        return;
    }
    let numbers_called = |kind: Kind| {
        let claims = text.prose.intervals().filter(move |claim| claim.kind == Some(kind));
        claims.filter_map(|claim| claim.point).chain(text.prose.named(kind))
    };
    let is_called =
        |&kind: &Kind| numbers_called(kind).any(|it| it.number.agrees_with(amount.number));
    let Some(other) = RATIOS.into_iter().filter(|&kind| kind != own).find(is_called) else {
        return;
    };
    // In lower case, "or" is only a word of the sentence.
    let words = text.node.text().unwrap_or_default();
    let is_conjunction =
        other == Kind::OddsRatio && !words.contains("OR") && !text.prose.has_word("odds");
    // A paper may well call a hazard ratio a relative risk.
    let is_loose_name = own == Kind::HazardRatio && other == Kind::RiskRatio;
    if is_conjunction || is_loose_name || numbers_called(own).next().is_some() {
        return;
    }
    let (own, other) = (wording::a(own.name()), wording::a(other.name()));
    let message = format!("{amount} is typed as {own}, but the description calls it {other}");
    findings
        .add(&OTHER_MEASURE, statistic.node, message)
        .help("check the source for which it is, and correct the type or the description")
        .label_each(statistic.node.child("statisticType"), "the type")
        .label(text.node, "the description");
}

/// "p = 0.03" in a statistic's description is about its one p-value.
fn check_named_attributes<'a>(
    statistic: &Statistic<'a>,
    text: &Text<'a>,
    findings: &mut Findings<'a>,
) {
    let kinds =
        [Kind::StandardDeviation, Kind::StandardError, Kind::TauSquared, Kind::ISquared, Kind::Z];
    let others = kinds.into_iter().filter_map(|kind| statistic.attributes_of(kind).next());
    let test = if text.mentions(Method::OtherQuestion) { None } else { statistic.test() };
    for attribute in others.chain(test) {
        if let (Some(kind), Some(amount)) = (attribute.kind, attribute.amount) {
            text.compare(attribute, amount, text.prose.named(kind), findings);
        }
    }
}

fn check_bounds<'a>(
    statistic: &Statistic<'a>,
    intervals: impl IntoIterator<Item = Interval<'a>>,
    text: &Text<'a>,
    findings: &mut Findings<'a>,
) {
    let Some(interval) = intervals.into_iter().next().filter(|it| !it.is_reversed()) else {
        return;
    };
    let bounds = match statistic.estimates().find(|it| it.interval.node == interval.node) {
        Some(estimate) => Some((estimate.low, estimate.high)),
        None => interval.low.zip(interval.high),
    };
    let Some((low, high)) = bounds else { return };
    let is_own = |claim: &IntervalClaim| {
        let is_of_statistic = match claim.kind {
            None => text.is_about(claim, statistic, [low, high]),
            named => is_same_kind(named, statistic.kind),
        };
        is_of_statistic
            && claim.level.is_none_or(|level| (level - interval.level()).abs() < 0.001)
            && can_state(claim.bounds[1], statistic.kind, high)
    };
    let claims: Vec<IntervalClaim> = text.prose.intervals().filter(is_own).collect();
    let agrees = |written: Written, amount: Amount| text.agrees(written, statistic.kind, amount);
    let fits = |claim: &IntervalClaim| {
        let [first, last] = claim.bounds;
        // "Lower by 1.4 (0.5 to 2.3)" turns the whole interval round, and "lower" may be said of
        // either group.
        let omits_minus = statistic.amount.is_some_and(|it| it.value() < 0.0)
            && claim.point.is_none_or(|it| it.number.value > 0.0);
        let is_turned = omits_minus || claim.has_worded_signs;
        (agrees(first, low) && agrees(last, high))
            || (is_turned && agrees(last.negated(), low) && agrees(first.negated(), high))
    };
    let likeness =
        |claim: &&IntervalClaim| agrees(claim.bounds[0], low) || agrees(claim.bounds[1], high);
    if !claims.iter().any(fits)
        && let Some(claim) = claims.iter().rev().max_by_key(likeness)
    {
        let [first, last] = claim.bounds;
        let message =
            format!("the interval is {interval}, but the description says {first} to {last}");
        let differing =
            [(first, low), (last, high)].into_iter().filter(|&(written, it)| !agrees(written, it));
        findings
            .add(&OTHER_NUMBER, statistic.node, message)
            .help(HELP)
            .label_each(differing.map(|(_, bound)| bound), "this bound")
            .label(text.node, "the description");
    }
}

impl<'a> Text<'a> {
    fn read(node: Node<'a>, unit: Option<&str>) -> Option<Self> {
        let text = node.text().filter(|text| text.bytes().any(|byte| byte.is_ascii_digit()))?;
        let prose = Prose::read(text);
        let has_other_unit = unit.is_some_and(|unit| names_other_unit(&prose, unit));
        Some(Self { node, has_per: prose.has_word("per"), has_other_unit, prose })
    }

    fn mentions(&self, method: Method) -> bool {
        VOCABULARY.mentions(method, self.node.text())
    }

    /// Whether an interval that the text gives no known name is the statistic's. It may as well be
    /// an arm's, or another measure's, so it takes some likeness to say that it is.
    fn is_about(
        &self,
        claim: &IntervalClaim,
        statistic: &Statistic,
        [low, high]: [Amount; 2],
    ) -> bool {
        let agrees =
            |written: Written, amount: Amount| self.agrees(written, statistic.kind, amount);
        let is_as_large = |written: Written, amount: Amount| {
            agrees(written, amount) || agrees(written.negated(), amount)
        };
        let like_bounds = |[first, last]: [Written; 2]| {
            usize::from(is_as_large(first, low)) + usize::from(is_as_large(last, high))
        };
        let [first, last] = claim.bounds;
        let point = claim.point.zip(statistic.amount);
        let alike = like_bounds([first, last]).max(like_bounds([last, first]))
            + usize::from(point.is_some_and(|(written, amount)| is_as_large(written, amount)));
        let differing = 2 + usize::from(point.is_some()) - alike;
        if differing <= 1 || !claim.is_alone {
            return differing <= 1;
        }
        let is_stated = |amount| self.prose.numbers().any(|written| is_as_large(written, amount));
        let is_of_other_scale =
            point.is_some_and(|(written, amount)| !can_state(written, statistic.kind, amount));
        !is_of_other_scale
            && (alike > 0 || !(claim.has_label || statistic.amount.is_some_and(is_stated)))
    }

    /// The only number, if the text ends in that and it can be the statistic's.
    fn conclusion(&self, statistic: &Statistic, amount: Amount) -> Option<Written<'a>> {
        let (named, written) = self.prose.conclusion(amount.unit(), statistic.measure())?;
        // "Deaths: 12" beside a share is its count.
        let is_count = written.number.step >= 1.0 && !written.is_percent;
        let is_own = match named {
            None => {
                !is_count
                    || statistic.kind.is_none_or(|it| !it.is_share() && it.measure().is_none())
            }
            named => is_same_kind(named, statistic.kind),
        };
        (is_own && !self.mentions(Method::Threshold)).then_some(written)
    }

    /// Reports the first of the claims, unless the amount is anywhere in the text.
    fn compare(
        &self,
        statistic: &Statistic<'a>,
        amount: Amount<'a>,
        mut claims: impl Iterator<Item = Written<'a>>,
        findings: &mut Findings<'a>,
    ) {
        let kind = statistic.kind;
        // The text may leave out a minus, as in "lower by 1.4". z goes by its size alone.
        let may_differ_in_sign = amount.value() < 0.0 || kind == Some(Kind::Z);
        let is_stated = |written: Written| {
            self.agrees(written, kind, amount)
                || (may_differ_in_sign && self.agrees(written.negated(), kind, amount))
        };
        let is_result = |claim: &Written| {
            claim.number.comparator.is_none() || !self.mentions(Method::Threshold)
        };
        let Some(claim) = claims.find(|it| can_state(*it, kind, amount)).filter(is_result) else {
            return;
        };
        if !self
            .prose
            .numbers()
            .filter(|it| it.number.comparator.is_none() || kind == Some(Kind::PValue))
            .any(is_stated)
        {
            let name = kind.map_or("value", Kind::name);
            let message = format!("the {name} is {amount}, but the description says {claim}");
            findings
                .add(&OTHER_NUMBER, statistic.node, message)
                .help(HELP)
                .label(amount, format!("the {name}"))
                .label(self.node, "the description");
        }
    }

    fn agrees(&self, written: Written, kind: Option<Kind>, amount: Amount) -> bool {
        let is_share = kind
            .is_none_or(|it| it.is_share() || matches!(it, Kind::RiskDifference | Kind::ISquared));
        let factors: &[f64] = match (is_share, self.has_per) {
            (false, _) if self.has_other_unit => &[1.0, 1e3, 1e-3],
            (false, _) => &[1.0],
            (true, false) => &[1.0, 100.0, 0.01],
            (true, true) => &[1.0, 100.0, 0.01, 0.1, 1e-3, 1e-4, 1e-5],
        };
        factors.iter().any(|&factor| written.number.times(factor).agrees_with(amount.number))
    }
}

fn names_other_unit(prose: &Prose, own: &str) -> bool {
    let is_own = |unit: &&str| unit.eq_ignore_ascii_case(own);
    let related = THOUSANDFOLD_UNITS.into_iter().filter(|units| units.iter().any(is_own));
    related.flatten().any(|unit| !is_own(unit) && prose.has_word(unit))
}

/// A percentage beside a ratio or a count is another quantity, as in "a reduction of 25%".
fn can_state(written: Written, kind: Option<Kind>, amount: Amount) -> bool {
    let is_never_percent = kind.is_some_and(|kind| {
        kind.measure() == Some(Measure::Ratio)
            || matches!(kind, Kind::Count | Kind::PValue | Kind::NumberNeeded)
    });
    !written.is_percent
        || amount.is_percent()
        || (amount.is_unitless() && !is_never_percent)
        || kind.is_some_and(Kind::is_share)
}

fn is_same_kind(named: Option<Kind>, own: Option<Kind>) -> bool {
    named == own || [named, own].iter().all(|kind| kind.is_some_and(Kind::is_share))
}
