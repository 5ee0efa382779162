//! No expression hangs, overflows the stack or panics.

use crate::{assert_fails, assert_gives};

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
