//! Knows our own reports, which a later run may replace. Where a user's data can look like one,
//! its start is not enough to go by.

use serde_json::Value;

use super::outcome;

/// How the formats start that no resource can be taken for.
const OPENINGS: [&str; 4] = [
    super::markdown::OPENING,
    r#"{"$schema":"https://docs.oasis-open.org/sarif/"#,
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites ",
    "<!DOCTYPE html>",
];

/// How the last line of the JSON report starts.
const SUMMARY: &str = r#"],"summary":{"resources":"#;

pub fn is_own_output(text: &str) -> bool {
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    match first.trim_end() {
        _ if OPENINGS.iter().any(|opening| text.starts_with(opening)) => true,
        r#"{"results":["# => rest.trim_start().starts_with(SUMMARY) || are_all(rest, is_result),
        r#"{"resourceType":"Bundle","type":"collection","entry":["# => {
            are_all(rest, |entry| outcome::is_own(&entry["resource"]))
        }
        _ if first.starts_with(r#"{"file":"#) => are_all(text, is_result),
        _ if first.starts_with(r#"{"resourceType":"OperationOutcome","#) => {
            holds(text, outcome::is_own)
        }
        _ if text.trim_start().starts_with(['{', '[', '<']) => false,
        _ => text.lines().any(is_line_for_people),
    }
}

/// Whether there are items, one on each line, and all pass the test. The report of a run that was
/// stopped ends within a line.
fn are_all(lines: &str, test: fn(&Value) -> bool) -> bool {
    let is_item = |line: &&str| *line != "]}" && !line.starts_with(SUMMARY);
    let whole_lines = lines.rsplit_once('\n').map_or("", |(whole, _)| whole);
    let mut items = whole_lines.lines().filter(is_item).peekable();
    items.peek().is_some() && items.all(|line| holds(line.trim_end_matches(','), test))
}

fn holds(json: &str, test: fn(&Value) -> bool) -> bool {
    serde_json::from_str(json).is_ok_and(|value| test(&value))
}

fn is_result(result: &Value) -> bool {
    ["file", "fhirVersion", "valid", "issues"].iter().all(|key| result.get(key).is_some())
}

/// A line of `pretty`, `short` or `github`.
fn is_line_for_people(line: &str) -> bool {
    let is_total = line.starts_with("Checked ") && line.contains(" resource");
    is_total
        || ["::error ", "::warning "].iter().any(|it| line.starts_with(it))
        || [": error[", ": warning[", "╭─["].iter().any(|it| line.contains(it))
}
