//! Knows our own reports, which a later run may replace.

/// How each format for programs starts.
const OPENINGS: [&str; 7] = [
    r#"{"results":["#,
    r#"{"file":"#,
    r#"{"$schema":"https://docs.oasis-open.org/sarif/"#,
    r#"{"resourceType":"OperationOutcome","#,
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites ",
    "<!DOCTYPE html>",
    "::",
];

pub fn is_own_output(text: &str) -> bool {
    let is_bundle_of_outcomes = text.lines().nth(1).is_some_and(|entry| {
        entry.starts_with(r#"{"fullUrl":"urn:uuid:"#)
            && entry.contains(r#"","resource":{"resourceType":"OperationOutcome","#)
    });
    let is_for_people = !text.trim_start().starts_with(['{', '[', '<']);
    OPENINGS.iter().any(|opening| text.starts_with(opening))
        || is_bundle_of_outcomes
        || is_for_people && text.lines().any(is_line_for_people)
}

/// A line of `pretty` or `short`.
fn is_line_for_people(line: &str) -> bool {
    line.starts_with("Checked ")
        || [": error[", ": warning[", "╭─["].iter().any(|it| line.contains(it))
}
