//! What holds of any expression.

use std::cell::Cell;

use ebm_validate::Expression;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::{R5, evaluate, values};

const ATOMS: &[&str] = &[
    "{}",
    "true",
    "false",
    "0",
    "1",
    "2",
    "1.50",
    "'Ada'",
    "'official'",
    "('Ada' | 'King')",
    "@1985",
    "2 'kg'",
    "$this",
    "name",
    "given",
    "family",
    "use",
    "rank",
    "id",
    "telecom",
    "active",
    "birthDate",
    "children()",
    "descendants()",
    "%context",
    "%context.name.given",
    "%resource.telecom.rank",
    "%rootResource.id",
    "1 year",
    "365 days",
    "HumanName { given: 'Ada' }",
    "%factory.string(%context.id)",
];
const STEPS: &[&str] = &[
    "given",
    "use",
    "id",
    "value",
    "period",
    "first()",
    "tail()",
    "count()",
    "exists()",
    "empty()",
    "not()",
    "hasValue()",
    "children()",
    "descendants()",
    "distinct()",
    "isDistinct()",
    "toString()",
    "length()",
    "ofType(string)",
    "is(HumanName)",
    "allTrue()",
    "resolve()",
    "trace('t')",
    "pathname()",
    "max()",
    "ofType(System.String)",
];
const FUNCTIONS: &[&str] = &[
    "where",
    "select",
    "exists",
    "all",
    "sort",
    "combine",
    "union",
    "intersect",
    "exclude",
    "subsetOf",
    "startsWith",
    "skip",
    "coalesce",
];
const OPERATORS: &[&str] = &[
    "and", "or", "xor", "implies", "=", "!=", "~", "<", "<=", ">", ">=", "in", "contains", "|",
    "+", "-", "&", "*", "/",
];

fn expression() -> impl Strategy<Value = String> {
    select(ATOMS).prop_map(str::to_owned).prop_recursive(5, 24, 3, |part| {
        let pair = || (part.clone(), part.clone());
        prop_oneof![
            3 => (part.clone(), select(STEPS)).prop_map(|(it, step)| format!("({it}).{step}")),
            3 => (pair(), select(FUNCTIONS)).prop_map(|((it, argument), name)| format!("({it}).{name}({argument})")),
            3 => (pair(), select(OPERATORS)).prop_map(|((left, right), it)| format!("({left}) {it} ({right})")),
            1 => pair().prop_map(|(it, test)| format!("({it}).where({test}).exists()")),
            1 => pair().prop_map(|(it, other)| format!("({it}).count() > ({other}).count()")),
            1 => pair().prop_map(|(test, then)| format!("iif(({test}).exists(), {then}, $index)")),
            1 => pair().prop_map(|(it, body)| format!("({it}).defineVariable('v').select(%v | ({body}))")),
        ]
    })
}

/// A test of which children an element has, as most invariants are.
fn test_of_children() -> impl Strategy<Value = String> {
    let route = || {
        let steps = ["$this", "children()", "id", "name", "given", "use", "value", "extension"];
        prop::collection::vec(select(steps.to_vec()), 1..3).prop_map(|steps| steps.join("."))
    };
    let questions = [
        ".exists()",
        ".empty()",
        ".hasValue()",
        " is string",
        " = 'official'",
        " != 'Ada'",
        ".startsWith('A')",
        ".count() > 1",
        ".count() <= id.count()",
        ".length() = 3",
    ];
    let question = (route(), select(questions.to_vec())).prop_map(|(route, it)| route + it);
    question.prop_recursive(3, 8, 2, |part| {
        let operator = select(&["and", "or", "xor", "implies", "=", "!="][..]);
        prop_oneof![
            1 => part.clone().prop_map(|it| format!("({it}).not()")),
            3 => (part.clone(), operator, part).prop_map(|(left, it, right)| format!("({left}) {it} ({right})")),
        ]
    })
}

/// Text that is often nearly FHIRPath.
fn tokens() -> impl Strategy<Value = String> {
    let marks = select(
        &[
            "(",
            ")",
            "[",
            "]",
            ".",
            ",",
            " ",
            "'",
            "`",
            "\\",
            "@",
            "%",
            "/*",
            "{",
            ":",
            "}",
            "é",
            "\u{1F600}",
        ][..],
    );
    let token =
        prop_oneof![select(ATOMS), select(STEPS), select(FUNCTIONS), select(OPERATORS), marks];
    prop::collection::vec(token, 0..12).prop_map(|tokens| tokens.concat())
}

fn config() -> Config {
    Config {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The optimiser may spare an error, as when `exists` stops before an item that would fail.
#[test]
fn optimised_and_plain_evaluation_agree() {
    let (compared, with_items) = (Cell::new(0), Cell::new(0));
    let outcome = TestRunner::new(config()).run(&expression(), |text| {
        let plain = Expression::parse(&text).unwrap();
        if let Ok(expected) = values(&plain) {
            compared.update(|count| count + 1);
            with_items.update(|count| count + usize::from(!expected.is_empty()));
            prop_assert_eq!(
                values(&plain.compile()).map_err(|error| error.to_string()),
                Ok(expected)
            );
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(compared.get() >= 1500 && with_items.get() >= 1000, "{compared:?}, {with_items:?}");
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_probe_gives_the_plain_answer_or_error(test in test_of_children(), element in 0..30) {
        let plain = Expression::parse(&format!("descendants()[{element}].select({test})")).unwrap();
        let outcome = |it: &Expression| values(it).map_err(|error| error.to_string());
        prop_assert_eq!(outcome(&plain), outcome(&plain.compile()));
    }

    #[test]
    fn an_error_points_into_its_text(text in tokens()) {
        let checked = Expression::parse(&text).and_then(|it| it.check(&R5, "Patient"));
        for error in [checked.err(), evaluate(&text).err()].into_iter().flatten() {
            prop_assert!(error.span().is_none_or(|span| text.get(span).is_some()), "{error:?}");
        }
    }

    #[test]
    fn integer_arithmetic_is_exact_or_empty(left: i32, right: i32, shift in 0..31_u32) {
        let (left, right) = (left >> shift, right >> shift);
        prop_assume!(left != i32::MIN && right != i32::MIN);
        let all = [
            ("+", left.checked_add(right)),
            ("*", left.checked_mul(right)),
            ("div", left.checked_div(right)),
            ("mod", left.checked_rem(right)),
        ];
        for (operator, expected) in all {
            let expected = expected.map(|it| it.to_string()).unwrap_or_default();
            prop_assert_eq!(evaluate(&format!("({left}) {operator} ({right})")).unwrap(), expected);
        }
    }

    #[test]
    fn a_string_survives_being_written_as_a_literal(text in "\\PC{0,12}") {
        let literal = format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"));
        prop_assert_eq!(evaluate(&literal).unwrap(), text);
    }
}
