//! Values as papers and other languages write them.

use crate::explained;

#[test]
fn a_value_in_another_spelling_is_named_and_pointed_at() {
    for (value, cause, fix) in [
        ("95%", "95% has a percent sign", "0.95"),
        ("12.5 %", "percent sign", "\"unit\""),
        (".72", "zero before its point", "write 0.72"),
        ("-.720", "zero before its point", "write -0.720"),
        ("0·72", "raised decimal point", "write 0.72"),
        ("−0·72", "raised decimal point", "write -0.72"),
        ("+1.5", "plus sign", "write 1.5"),
        ("72.", "digit after its point", "remove"),
        ("<0.001", "bound", "comparator"),
        ("≥ 5", "bound", "comparator"),
        ("1 200", "thousands", "1200"),
        ("1\u{202F}200", "thousands", "1200"),
        ("1_200", "thousands", "1200"),
        ("1.2 × 10^-5", "power of ten", "1.2e-5"),
        ("0.5–0.9", "several numbers", "range"),
        ("0.72 (0.5 to 0.9)", "several numbers", "range"),
        ("12/100", "fraction", "count"),
        ("2024-03-15", "date without quotes", "double quotes"),
        ("12 mg", "number with words", "\"unit\""),
        ("True", "Python", "lower case"),
        ("None", "Python", "leave out"),
        ("NA", "not a JSON value", "leave out"),
        ("nan", "NaN", "leave out"),
        ("...", "left out", "write it out"),
        ("'a'", "single quotes", "json.dump"),
    ] {
        for end in ["}", ",\n\"b\": 1}", "\r\n}"] {
            let issue = explained(format!("{{\"a\": {value}{end}"), cause, fix);
            assert_eq!((issue.line, issue.column), (1, 7), "{value}");
        }
    }
}

#[test]
fn a_missing_comma_after_a_number_is_still_a_missing_comma() {
    for text in ["{\"a\": 1 \"b\": 2}", "{\"a\": 1\n\"b\": 2}", "{\"a\": [1 2]}"] {
        explained(text, "comma or closing bracket is missing", "separate values");
    }
    explained("{\"a\": 1 // one\n}", "comments", "remove");
}
