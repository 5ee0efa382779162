//! The forest plot of a synthesis: its studies, and the pooled diamond.

use super::forest::{Plot, Row};
use super::marks::{Shape, Sides};
use super::numbers;
use crate::evidence::{
    Absence, AnalysisKind, Estimate, Kind, Pooling, Statistic, Study, Synthesis,
};
use crate::report::html::words;

/// Titles that share fewer words than this are shown whole.
const FEWEST_SHARED_WORDS: usize = 4;

/// `None` unless `pooled` is an estimate of all the studies. If none of them has its like, only a
/// synthesis's first estimate gets a plot, whose rows say why.
pub fn plot<'a>(synthesis: &Synthesis<'a>, pooled: &Statistic<'a>) -> Option<Plot<'a>> {
    let (evidence, studies) = (&synthesis.evidence, &synthesis.studies);
    let counted = |it: &Statistic| it.sample.studies.map(|studies| studies.value);
    let is_subgroup = evidence.analysis_of(pooled) == AnalysisKind::Subgroup
        || (counted(pooled).is_some()
            && evidence.alike(pooled).any(|it| counted(it) > counted(pooled)));
    let is_estimate = |it: &&Statistic| {
        it.amount.is_some() && (it.measure().is_some() || it.estimate().is_some())
    };
    let is_first =
        evidence.statistics.iter().find(is_estimate).is_some_and(|it| it.node == pooled.node);
    if is_subgroup || !(is_first || studies.iter().any(|study| study.estimate(pooled).is_some())) {
        return None;
    }
    let titles: Vec<String> =
        studies.iter().map(|study| words::name(study.title().unwrap_or("Study"))).collect();
    let shared = shared_start(&titles);
    let mut plot = Plot { first_heading: "Study", ..Plot::new(pooled, Sides::of(evidence, false)) };
    for (study, title) in studies.iter().zip(&titles) {
        let row = study_row(title[shared.len()..].to_owned(), study, pooled);
        plot.rows.push(Row { listing: Some(study.reference), ..row });
    }
    let pooling = pooled.pooling();
    let tau_squared =
        if pooling == Some(Pooling::FixedEffect) { None } else { tau_squared(pooled) };
    let is_weighted = weigh(&mut plot.rows, tau_squared.unwrap_or(0.0));
    plot.rows.push(Row {
        shape: Shape::Diamond,
        detail: numbers::distinction(evidence, pooled),
        ..Row::new("Total".to_owned(), pooled)
    });
    plot.notes.extend(heterogeneity(pooled));
    plot.notes.extend(overall_test(pooled));
    if is_weighted {
        plot.notes.push(weights_note(pooling, tau_squared.is_some()).to_owned());
    }
    plot.notes.push(diamond_note(pooling));
    if !shared.is_empty() {
        plot.notes.push(format!("Each study's title begins “{}”.", shared.trim_end()));
    }
    Some(plot)
}

fn study_row<'a>(label: String, study: &Study<'a>, pooled: &Statistic<'a>) -> Row<'a> {
    let absence = match study.absence(pooled) {
        Some(Absence::NotAtHand) => "Not in this run",
        Some(Absence::OnlyNamed) => "No results are listed",
        Some(Absence::NoSuchStatistic) => "No such estimate",
        Some(Absence::SeveralEstimates) => "Several estimates, drawn apart",
        Some(Absence::OtherUnit) => "In another unit, drawn apart",
        Some(Absence::NotEstimable) | None => "Not estimable",
    };
    let (Some(evidence), Some(statistic)) = (&study.evidence, study.counterpart(pooled)) else {
        return Row::absent(label, absence);
    };
    let (point, own) = (study.point(pooled), Row::new(label, statistic));
    let written_as = match point {
        Some(point) if numbers::is_rescaled(point) && point.is_percent() => {
            Some("written as a percentage")
        }
        Some(point) if numbers::is_rescaled(point) => Some("written as a fraction"),
        _ => None,
    };
    let details: Vec<String> = numbers::distinction(evidence, statistic)
        .into_iter()
        .chain(written_as.map(str::to_owned))
        .collect();
    Row {
        detail: Some(details.join("; ")).filter(|it| !it.is_empty()),
        // One that cannot be drawn here is left for a plot of its own.
        statistic: if point.is_some() || statistic.amount.is_none() { own.statistic } else { None },
        point,
        estimate: study.estimate(pooled),
        one_sided: if point.is_some_and(|it| !it.is_converted()) { own.one_sided } else { None },
        absence,
        ..own
    }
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
        if !estimate.is_regular() {
            return None;
        }
        let error = estimate.as_written().half_width().middle() / estimate.critical_z()?;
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
    if terms.is_empty() { None } else { Some(format!("{subject}: {}.", terms.join("; "))) }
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
