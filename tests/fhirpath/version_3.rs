//! What FHIRPath 3.0 adds for collections and strings.

use crate::{assert_fails, assert_gives};

#[test]
fn aggregates_keep_the_type_of_their_items() {
    assert_gives(&[
        ("telecom.rank.sum()", "3"),
        ("telecom.rank.avg()", "1.5"),
        ("(1 | 2.5).sum()", "3.5"),
        ("(1 'g' | 500 'mg').sum()", "1500 'mg'"),
        ("(1 'g' | 2 'g').avg()", "1.5 'g'"),
        ("(2147483647 | 1).avg()", "1073741824"),
        ("name.given.max() | name.family.min()", "Mary, Byron"),
        ("(@2020 | @2020-03 | @2019-01-01).min()", "2019-01-01"),
        ("{}.sum() | {}.avg() | {}.min() | (2147483647 | 1).sum()", ""),
        ("(1 'g' | 1 'm').sum() | (1 'g' | 1 'm').max() | (@2020 | @2020-03).min()", ""),
    ]);
    assert_fails("name.given.sum()", "sum() needs");
    assert_fails("(1 | 'a').max()", "max() needs");
    assert_fails("(1 | 2 'g').sum()", "sum() needs");
}

#[test]
fn coalesce_stops_at_the_first_that_has_items() {
    assert_gives(&[
        ("coalesce(maritalStatus.text, name.family, name.single())", "King, Byron"),
        ("name[1].coalesce(family, use)", "nickname"),
        ("coalesce({}, {})", ""),
    ]);
    assert_fails("coalesce()", "at least 1 argument");
}

#[test]
fn duplicates_and_order_can_be_kept() {
    assert_gives(&[
        ("(1 | 2).repeatAll(iif($this < 3, $this + 1))", "2, 3, 3"),
        ("(2 | 1).combine(2, true)", "2, 1, 2"),
    ]);
}

#[test]
fn an_empty_key_sorts_lowest() {
    assert_gives(&[
        ("name.sort(family).use", "nickname, maiden, official"),
        ("name.sort(family desc).use", "official, maiden, nickname"),
        ("name.sort(-family).use", "nickname, official, maiden"),
        ("(1 | 2).sort(-$this desc)", "1, 2"),
    ]);
}

#[test]
fn an_element_has_a_path() {
    assert_gives(&[
        ("name[0].given[1].pathname()", "Patient.name[0].given[1]"),
        ("name.period.end.pathname()", "Patient.name[2].period[0].end[0]"),
        ("name.period.end.pathname(true)", "Patient.name[2].period.end"),
        ("managingOrganization.resolve().pathname()", "Patient.contained[0]"),
        ("(id & 'x').pathname()", ""),
    ]);
}

#[test]
fn a_pattern_takes_flags() {
    assert_gives(&[
        ("'Cohort'.matches('^cohort$', 'i')", "true"),
        (r"'a\nb'.matches('^b$')", "false"),
        (r"'a\nB'.matches('^b$', 'mi')", "true"),
        ("'AB'.matchesFull('a|ab', 'i')", "true"),
        ("'aA'.replaceMatches('a', '-', 'i')", "--"),
        ("('i' | '').select('A'.matches('a', $this))", "true, false"),
    ]);
    assert_fails("'a'.matches('a', 'g')", "flags can be i and m");
}
