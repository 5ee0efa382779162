//! A run that is too large for a page.

use serde_json::json;

use crate::support::*;

#[test]
fn a_flood_of_one_error_hides_no_other_rule_and_is_owned_up_to() {
    let warned = json!({"resourceType": "Patient", "meta": {"profile": ["http://trials.test/a"]}});
    let flood = "{\"resourceType\":\"Patient\",\"active\":1}\n".repeat(3500);
    let page = page_of_files([("many.ndjson", format!("{flood}{warned}\n"))]);
    assert!(page.contains("It shows 3000 of the 3501 findings."));
    assert_eq!(page.matches(r#"<div class="finding error""#).count(), 2999);
    assert_eq!(page.matches(r#"<div class="finding warning""#).count(), 1);
    assert!(page.len() < 5_000_000);
}

#[test]
fn rows_that_do_not_fit_are_counted() {
    let statistics = vec![estimate("risk ratio", [0.7, 0.5, 0.98]); 2600];
    let page = page_of_files(
        [("a.json", 2600), ("b.json", 1)]
            .map(|(name, rows)| (name, evidence(statistics[..rows].to_vec()).to_string())),
    );
    assert_eq!(page.matches("<rect").count(), 2500);
    assert!(page.contains("Left out: 101 rows of plots and tables."));
    assert!(page.len() < 5_000_000);
}
