//! GRADE's summary of findings, laid out as in a Cochrane review.

use indexmap::IndexSet;
use maud::{Markup, html};
use rustc_hash::FxHashMap;

use super::canvas::Canvas;
use super::cells::Cells;
use super::{download, narrative, phrases};
use crate::evidence::{Certainty, Level, Outcome, Reason, Report, Role, SectionCode};
use crate::report::html::words;
use crate::table::Value;
use crate::wording::count;

/// GRADE has eight domains.
const MOST_REASONS: usize = 8;

const DATA_HEADINGS: [&str; 8] = [
    "outcome",
    "with comparator",
    "with intervention",
    "difference",
    "relative effect",
    "participants",
    "certainty",
    "comments",
];

/// What a row has under each of [`DATA_HEADINGS`].
type Contents = [Option<Markup>; DATA_HEADINGS.len()];

/// The tables of a report, as far as the page has room.
pub fn summaries<'a>(report: &Report<'a>, canvas: &mut Canvas) -> Vec<Markup> {
    let sections: FxHashMap<_, _> = report.top.with_descendants().map(|it| (it.node, it)).collect();
    let cells_of = |outcome: &Outcome<'a>| {
        let children = sections.get(&outcome.section).into_iter().flat_map(|row| &row.sections);
        children.filter_map(|cell| Some((cell.code?, cell.node))).collect()
    };
    let mut tables = Vec::new();
    for summary in &report.summaries {
        let room = canvas.reserve(summary.rows.len());
        let outcomes = summary.rows.iter().take(room);
        let rows: Vec<Cells> =
            outcomes.map(|outcome| Cells { outcome, sections: cells_of(outcome) }).collect();
        if !rows.is_empty() {
            tables.push(table(summary.title.unwrap_or("Summary of findings"), &rows, canvas));
        }
    }
    tables
}

/// The columns that are there only if some row fills them.
#[derive(Clone, Copy)]
struct Columns {
    has_difference: bool,
    has_comments: bool,
}

fn table(title: &str, rows: &[Cells], canvas: &Canvas) -> Markup {
    let columns = Columns {
        has_difference: rows.iter().any(|row| row.difference().is_some()),
        has_comments: rows.iter().any(|row| row.comment().is_some()),
    };
    let mut footnotes = IndexSet::new();
    let contents: Vec<Contents> = rows.iter().map(|it| contents(it, &mut footnotes)).collect();
    let body =
        rows.iter().zip(&contents).map(|(cells, contents)| row(cells, contents, columns, canvas));
    let mut data: Vec<Vec<Value>> =
        contents.iter().map(|it| it.iter().map(Option::as_ref).map(as_data).collect()).collect();
    let notes = footnotes.iter().enumerate().map(|(at, note)| format!("{}. {note}", letters(at)));
    data.extend(notes.map(|note| {
        let mut cells = vec![Value::Empty; DATA_HEADINGS.len()];
        cells[0] = Value::Text(note);
        cells
    }));
    html! {
        figure.summary {
            div.question { h4 { (words::name(title)) } (question(rows)) }
            p.scrolls aria-hidden="true" { "The table scrolls sideways →" }
            div.scroller tabindex="0" role="group" aria-label=(words::name(title)) {
                table { (head(columns)) tbody { @for row in body { (row) } } }
            }
            figcaption {
                @if !footnotes.is_empty() { ol type="a" { @for note in &footnotes { li { (note) } } } }
                p {
                    "CI: confidence interval; HR: hazard ratio; MD: mean difference; OR: odds ratio; "
                    "RR: risk ratio. Italics are the report's own words, where it cites no numbers "
                    "that are in this run; its percentages are given per 1000. "
                    "GRADE certainty runs from ⊕⊝⊝⊝ very low to ⊕⊕⊕⊕ high."
                }
                p.downloads { (download::csv(title, &DATA_HEADINGS, &data)) }
            }
        }
    }
}

/// Whom and what the table is about, as far as its rows agree.
fn question(rows: &[Cells]) -> Markup {
    let effects = || rows.iter().flat_map(|row| &row.outcome.effects);
    let comparator = agreed(effects().filter_map(|it| it.comparator_names().next()));
    // An exposure is the variable that assigns both groups, and is often named after both.
    let exposures = effects().filter_map(|it| it.names(Role::Exposure).next());
    let intervention = agreed(exposures)
        .map(|name| comparator.map_or(name, |it| phrases::without_comparator(name, it)));
    let parts = [
        ("Population", agreed(effects().filter_map(|it| it.names(Role::Population).next()))),
        ("Intervention", intervention),
        ("Comparison", comparator),
    ];
    html! {
        @for (heading, name) in parts {
            @if let Some(name) = name { p { b { (heading) ": " } (words::name(name)) } }
        }
    }
}

fn agreed<'n>(names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let mut names = names.map(phrases::without_profile);
    names.next().filter(|first| names.all(|name| name == *first))
}

fn head(columns: Columns) -> Markup {
    html! {
        thead {
            tr {
                th rowspan="2" { "Outcome" }
                th colspan=(2 + usize::from(columns.has_difference)) { "Absolute effects" }
                th rowspan="2" { "Relative effect " small { "(95% CI)" } }
                th rowspan="2" { "Participants " small { "(studies)" } }
                th rowspan="2" { "Certainty " small { "(GRADE)" } }
                @if columns.has_comments { th rowspan="2" { "Comments" } }
            }
            tr {
                th { "With comparator" }
                th { "With intervention" }
                @if columns.has_difference { th { "Difference " small { "(95% CI)" } } }
            }
        }
    }
}

fn contents(cells: &Cells, footnotes: &mut IndexSet<String>) -> Contents {
    let rating = match &cells.outcome.certainty {
        Some(rated) => Some(certainty(rated, footnotes)),
        None => cells.narrated(SectionCode::Certainty).map(|text| narrated_certainty(&text)),
    };
    [
        Some(html! { (words::name(cells.outcome.title.unwrap_or("Outcome"))) }),
        cells.comparator(),
        cells.intervention(),
        cells.difference(),
        cells.relative_effect(),
        cells.participants(),
        rating,
        cells.comment(),
    ]
}

/// A cell's words, as the table shows them.
fn as_data(content: Option<&Markup>) -> Value {
    let Some(content) = content else { return Value::Empty };
    let apart =
        content.0.replace("<sup>", " (note ").replace("</sup>", ")").replace("</span>", "</span> ");
    narrative::plain_text(&format!("<div>{}</div>", apart.replace("</div><div>", "; ")))
        .as_str()
        .into()
}

fn row(cells: &Cells, contents: &Contents, columns: Columns, canvas: &Canvas) -> Markup {
    let flags = canvas.flags.links(cells.elements());
    let [outcome, comparator, intervention, difference, ratio, participants, rating, comment] =
        contents.each_ref().map(Option::as_ref);
    html! {
        tr class=[flags.as_ref().map(|_| "flagged")] {
            th scope="row" {
                (or_dash(outcome))
                @if let Some(flags) = flags { " " (flags) }
            }
            td.absolute { (or_dash(comparator)) }
            td.absolute { (or_dash(intervention)) }
            @if columns.has_difference { td.absolute { (or_dash(difference)) } }
            td { (or_dash(ratio)) }
            td { (or_dash(participants)) }
            td { (or_dash(rating)) }
            @if columns.has_comments { td.comment { (comment.cloned().unwrap_or_default()) } }
        }
    }
}

fn or_dash(content: Option<&Markup>) -> Markup {
    content.cloned().unwrap_or_else(|| html! { span role="img" aria-label="not given" { "—" } })
}

fn certainty(certainty: &Certainty, footnotes: &mut IndexSet<String>) -> Markup {
    let reasons = certainty.reasons.iter().filter_map(footnote).take(MOST_REASONS);
    let notes = reasons.chain(overall_footnote(certainty));
    let marks: Vec<String> = notes.map(|note| letters(footnotes.insert_full(note).0)).collect();
    html! {
        (symbols(certainty.level))
        (words::capitalised(certainty.level.name()))
        @if !marks.is_empty() { sup { (marks.join(",")) } }
    }
}

/// Words such as "Low quality" get their symbols too.
fn narrated_certainty(text: &str) -> Markup {
    let lower = text.to_lowercase();
    let is_stated = |level: &Level| {
        let rest = lower.strip_prefix(level.name()).map(str::trim_start);
        rest.is_some_and(|it| {
            it.is_empty() || it.starts_with("certainty") || it.starts_with("quality")
        })
    };
    let stated =
        [Level::VeryLow, Level::Low, Level::Moderate, Level::High].into_iter().find(is_stated);
    html! { @if let Some(level) = stated { (symbols(level)) } i { (text) } }
}

fn symbols(level: Level) -> Markup {
    let (filled, empty) = (level as usize, Level::High as usize - level as usize);
    html! { span.grade aria-hidden="true" { ("⊕".repeat(filled)) ("⊝".repeat(empty)) } }
}

/// The rater's words on the whole, unless the domains' footnotes account for the level.
fn overall_footnote(certainty: &Certainty) -> Option<String> {
    let steps: i32 = certainty.reasons.iter().filter_map(|reason| reason.steps).sum();
    let is_accounted_for = steps != 0 && Level::High as i32 + steps == certainty.level as i32;
    if is_accounted_for { None } else { certainty.explanation.map(words::prose) }
}

/// `None` for a domain that did not move the rating.
fn footnote(reason: &Reason) -> Option<String> {
    let steps = reason.steps.filter(|steps| *steps != 0)?;
    let direction = if steps < 0 { "Downgraded" } else { "Upgraded" };
    let levels = count(steps.unsigned_abs() as usize, "level");
    let why = reason.explanation.map(|text| format!(" {}", words::prose(text))).unwrap_or_default();
    Some(format!("{direction} {levels} for {}.{why}", reason.domain.name()))
}

/// As a list of type "a" numbers its items: a to z, then aa.
fn letters(index: usize) -> String {
    let last = char::from(b'a' + (index % 26) as u8);
    match index / 26 {
        0 => last.to_string(),
        rounds => format!("{}{last}", letters(rounds - 1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_get_symbols_only_if_they_state_a_level() {
        let has = |text, symbols| narrated_certainty(text).into_string().contains(symbols);
        assert!(has("Very low certainty", "⊕⊝⊝⊝") && has("Low quality", "⊕⊕⊝⊝"));
        assert!(!has("High risk of bias", "⊕"));
    }

    #[test]
    fn footnotes_are_lettered_as_browsers_letter_a_list() {
        assert_eq!([0, 25, 26, 27, 702].map(letters), ["a", "z", "aa", "ab", "aaa"]);
    }
}
