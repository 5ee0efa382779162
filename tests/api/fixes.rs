//! Spans and fixes.

use ebm_validate::Applicability::{Safe, Unsafe};

use crate::support::{QUOTED, VALID, validator};

#[test]
fn an_issue_has_its_span_and_its_fix() {
    let issue = validator().validate("a", QUOTED).issues.remove(0);
    assert_eq!(&QUOTED[issue.span()], r#""true""#);

    let fix = issue.fix().unwrap();
    let mut text = QUOTED.to_owned();
    fix.edits.into_iter().rev().for_each(|(span, new)| text.replace_range(span, &new));
    assert_eq!((fix.applicability, text.as_str()), (Safe, VALID));
}

#[test]
fn a_guess_is_made_only_if_it_is_allowed() {
    let misspelt = VALID.replace("active", "activ");
    assert_eq!(validator().fix("a", &misspelt, Safe), None);
    assert_eq!(validator().fix("a", &misspelt, Unsafe).unwrap().text, VALID);
}

#[test]
fn each_line_is_fixed_and_the_rest_of_the_text_stays() {
    let lines = |text| format!("\u{FEFF}{text}\r\n\r\n{VALID}\r\n{text}");
    let fixed = validator().fix("a.ndjson", &lines(QUOTED), Safe).unwrap();
    assert_eq!((fixed.text, fixed.count), (lines(VALID), 2));
}
