//! The forest plot of a synthesis: its studies, and the pooled diamond.

use super::forest::{Plot, Row};
use super::marks::Shape;
use super::numbers;
use crate::evidence::{Estimate, Kind, Pooling, Statistic, Study, Synthesis};
use crate::report::html::words;

/// Titles that share fewer words than this are shown whole.
const FEWEST_SHARED_WORDS: usize = 4;

/// `None` unless `pooled` is an estimate of all the studies, and one of them has its like.
pub fn plot<'a>(synthesis: &Synthesis<'a>, pooled: &Statistic<'a>) -> Option<Plot<'a>> {
    let (point, studies) = (pooled.amount?, &synthesis.studies);
    let is_subgroup = pooled.sample.studies.is_some_and(|it| it.value < studies.len() as i64)
        && synthesis.evidence.counterpart(pooled).is_none();
    if is_subgroup || studies.iter().all(|study| study.estimate(pooled).is_none()) {
        return None;
    }
    let titles: Vec<String> =
        studies.iter().map(|study| words::name(study.title().unwrap_or("Study"))).collect();
    let shared = shared_start(&titles);
    let mut plot = Plot { first_heading: "Study", ..Plot::new(pooled, point) };
    for (study, title) in studies.iter().zip(&titles) {
        let row = study_row(title[shared.len()..].to_owned(), study, pooled);
        plot.rows.push(Row { listing: Some(study.reference), ..row });
    }
    let pooling = pooled.pooling();
    let tau_squared = tau_squared(pooled).filter(|_| pooling != Some(Pooling::FixedEffect));
    let is_weighted = weigh(&mut plot.rows, tau_squared.unwrap_or(0.0));
    plot.rows.push(Row {
        shape: Shape::Diamond,
        detail: pooled.category().map(words::name),
        ..Row::new("Total".to_owned(), pooled)
    });
    plot.notes.extend(heterogeneity(pooled));
    plot.notes.extend(overall_test(pooled));
    plot.notes.extend(is_weighted.then(|| weights_note(pooling, tau_squared.is_some()).to_owned()));
    plot.notes.push(diamond_note(pooling));
    if !shared.is_empty() {
        plot.notes.push(format!("Each study's title begins “{}”.", shared.trim_end()));
    }
    Some(plot)
}

fn study_row<'a>(label: String, study: &Study<'a>, pooled: &Statistic<'a>) -> Row<'a> {
    let Some(statistic) = study.counterpart(pooled) else {
        let reason = if study.evidence.is_some() { "No such estimate" } else { "Not in this run" };
        return Row::absent(label, reason);
    };
    let point = statistic.amount.zip(pooled.amount).and_then(|(own, unit)| own.in_unit_of(unit));
    let absence = if statistic.amount.is_some() { "In another unit" } else { "Not estimable" };
    Row { point, estimate: study.estimate(pooled), absence, ..Row::new(label, statistic) }
}

fn tau_squared(pooled: &Statistic) -> Option<f64> {
    let stated = pooled.parts().filter(|it| it.is(Kind::TauSquared)).find_map(|it| it.amount)?;
    Some(stated.value()).filter(|value| *value >= 0.0)
}

fn weights_note(pooling: Option<Pooling>, has_tau_squared: bool) -> &'static str {
    match (pooling, has_tau_squared) {
        (_, true) => {
            "A square's area shows the study's weight, 1 / (variance + Tau²), with the variance from its interval."
        }
        (Some(Pooling::RandomEffects), false) => {
            "A square's area shows the study's precision, by the width of its interval, and not its weight: the file states no Tau²."
        }
        _ => "A square's area shows the study's precision, by the width of its interval.",
    }
}

fn diamond_note(pooling: Option<Pooling>) -> String {
    let model = match pooling {
        Some(Pooling::FixedEffect) => ", from a fixed-effect model",
        Some(Pooling::RandomEffects) => ", from a random-effects model",
        None => "",
    };
    format!("The diamond is the pooled estimate that the file states{model}.")
}

/// Sizes each square by the inverse of its variance plus `tau_squared`, and says whether any has one.
fn weigh(rows: &mut [Row], tau_squared: f64) -> bool {
    let precision = |estimate: Estimate| {
        let written = estimate.is_regular().then(|| estimate.as_written())?;
        let error = written.half_width().middle() / estimate.critical_z()?;
        Some((error * error + tau_squared).recip()).filter(|it| it.is_normal())
    };
    let precisions: Vec<Option<f64>> = rows.iter().map(|row| precision(row.estimate?)).collect();
    let Some(most) = precisions.iter().flatten().copied().reduce(f64::max) else { return false };
    for (row, precision) in rows.iter_mut().zip(precisions) {
        row.shape = Shape::Weighted(precision.unwrap_or(0.0) / most);
    }
    true
}

fn heterogeneity(pooled: &Statistic) -> Option<String> {
    let part = |kind| pooled.parts().find(|it| it.is(kind) && it.amount.is_some());
    let q = part(Kind::Q);
    let terms = [
        ("Tau²", part(Kind::TauSquared).and_then(|it| it.amount)),
        ("Chi²", q.and_then(|it| it.amount)),
        ("df", q.and_then(|it| it.attribute(Kind::DegreesOfFreedom))),
        ("P", q.and_then(|it| it.attribute(Kind::PValue))),
        ("I²", part(Kind::ISquared).and_then(|it| it.amount)),
    ];
    sentence("Heterogeneity", terms.map(|(name, it)| Some(numbers::equation(name, it?))))
}

fn overall_test(pooled: &Statistic) -> Option<String> {
    let z = pooled.attributes_of(Kind::Z).next();
    let p = z.and_then(|z| z.attribute(Kind::PValue)).or_else(|| pooled.test()?.amount);
    let terms = [("Z", z.and_then(|z| z.amount)), ("P", p)];
    sentence("Test for overall effect", terms.map(|(name, it)| Some(numbers::equation(name, it?))))
}

fn sentence(subject: &str, terms: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    let terms: Vec<String> = terms.into_iter().flatten().collect();
    (!terms.is_empty()).then(|| format!("{subject}: {}.", terms.join("; ")))
}

/// The words that all the titles begin with, if they are many and each title has two more.
fn shared_start(titles: &[String]) -> &str {
    let [first, _, ..] = titles else { return "" };
    let is_shared = |start: &&str| {
        titles.iter().all(|title| title.strip_prefix(start).is_some_and(|rest| rest.contains(' ')))
    };
    let starts = first.match_indices(' ').map(|(at, _)| &first[..=at]);
    starts.skip(FEWEST_SHARED_WORDS - 1).take_while(is_shared).last().unwrap_or("")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn studies_go_by_what_sets_their_titles_apart() {
        let shared = |titles: &[&str]| {
            shared_start(&titles.iter().map(|it| it.to_string()).collect::<Vec<_>>()).to_owned()
        };
        let long = ["Falls at one year in Alder 2019", "Falls at one year in Alder 2021"];
        assert_eq!(shared(&long), "Falls at one year in ");
        assert_eq!(shared(&["Trial of Alder 2019", "Trial of Birch 2021"]), "");
        assert_eq!(shared(&long[..1]), "");
    }
}
