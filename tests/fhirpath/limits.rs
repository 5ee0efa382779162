//! No expression hangs, overflows the stack or panics.

use ebm_validate::Expression;

use crate::{R5, assert_fails, assert_gives};

#[test]
fn arithmetic_without_an_answer_gives_nothing() {
    assert_gives(&[
        ("2147483647 + 1", ""),
        ("(-2147483647 - 1) div -1", ""),
        ("(-2147483647 - 1).abs()", ""),
        ("1 / 0 | 1 div 0 | 1 mod 0", ""),
        ("2.power(2147483647)", ""),
        ("1000000.exp()", ""),
        ("(-1).sqrt() | 0.ln()", ""),
        ("@9999-12-31 + 2147483647 years", ""),
        ("1.5.lowBoundary(2147483647)", ""),
    ]);
}

#[test]
fn size_and_nesting_are_bounded() {
    let nested = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_gives(&[(&nested(64), "1"), (&format!("0{}", " + 1".repeat(250)), "250")]);
    assert_fails(&nested(65), "64");
    assert_fails(&format!("0{}", " + 1".repeat(5000)), "300 levels");
    assert_fails(&format!("{}1", "-".repeat(5000)), "300 levels");
    assert_fails(&format!("'{}'", "a".repeat(70_000)), "65536 bytes");
}

#[test]
fn operators_in_nested_brackets_count_together() {
    let deep = (0..60).fold("1".to_owned(), |inner, _| format!("({inner}{})", "+1".repeat(250)));
    assert_fails(&deep, "300 levels");
}

#[test]
fn work_that_does_not_end_is_stopped() {
    let doubling = ".select($this.combine($this))".repeat(40);
    for text in ["1.repeat($this + 1)", "'a'.repeat($this + $this)", &format!("1{doubling}")] {
        assert_fails(text, "evaluation was stopped");
    }
}

#[test]
fn backtracking_is_bounded() {
    assert_fails(&format!("'{}'.matches('^(a|a(?=a))*(a*)*\\\\1b')", "a".repeat(60)), "backtrack");
}

#[test]
fn a_long_path_needs_no_deep_stack() {
    assert_gives(&[
        (&format!("name.exists(){}", ".not()".repeat(10_001)), "false"),
        (&format!("name{}", ".where(true).exists()".repeat(3000)), "true"),
    ]);
}

#[test]
fn instances_are_bounded_in_depth_and_size() {
    assert_fails("Extension {:}.repeatAll(Extension { extension: $this })", "nested more than 64");
    let doubling = ".select(Extension { extension: $this.combine($this) })".repeat(40);
    assert_fails(&format!("Extension {{:}}{doubling}"), "evaluation was stopped");
    assert_fails("repeatAll('item')", "evaluation was stopped");
    let nested = format!("{}{{}}{}", "Extension { extension: ".repeat(2000), "}".repeat(2000));
    assert_fails(&nested, "brackets are nested");
}

#[test]
fn checking_nested_repeats_takes_no_exponential_time() {
    let nested =
        (0..60).fold("%nobody".to_owned(), |inner, _| format!("%context.repeat(id | {inner})"));
    let error = Expression::parse(&nested).unwrap().check(&R5, "Patient").unwrap_err();
    assert_eq!(error.to_string(), "%nobody is not defined");
}

#[test]
fn matching_before_a_final_newline_counts_as_backtracking() {
    let many_times = |text| {
        format!(
            "1.repeat(iif($this < 15000, $this + 1)).all(({text} & $this.toString()).substring(0, 2).matches('a$'))"
        )
    };
    assert_gives(&[(&many_times("'aa'"), "true")]);
    assert_fails(&many_times(r"'a\n'"), "evaluation was stopped");
}
