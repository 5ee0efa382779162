//! Calendar units, and arithmetic on dates and times.

use crate::{OBSERVATION, assert_fails, assert_gives, assert_gives_on};

#[test]
fn the_years_and_months_of_a_fhir_quantity_are_the_calendars() {
    assert_gives_on(
        OBSERVATION,
        &[
            ("value > 40 years", "true"),
            ("value = 492 months", "true"),
            ("value = 41 'a'", "true"),
            ("@1980-02-29 + value", "2021-02-28"),
            ("@2020-01-31 - component[0].value", "2018-07-31"),
            ("component[0].value = 1.5 years", "true"),
            ("component[1].value = 1 month", "true"),
        ],
    );
    assert_gives(&[("1 'a' = 1 year", ""), ("1 'a' ~ 1 year", "true"), ("1 year > 300 'd'", "")]);
    assert_fails("@2020 + 1 'a'", "cannot move");
}

#[test]
fn calendar_units_convert_by_their_own_factors() {
    assert_gives(&[
        ("2 years.toQuantity('days')", "730 days"),
        ("1 month.toQuantity('hours')", "720 hours"),
        ("1 year.toQuantity('months')", "12 months"),
        ("182.5 days.toQuantity('a')", "0.5 'a'"),
        ("1 'a'.toQuantity('d')", "365.25 'd'"),
        ("6 months > 179 days", "true"),
        ("1 week = 7 'd'", "true"),
        ("(0 | 1 year | 365 days | 12 months).count()", "2"),
        ("(0 | 7 'd' | 1 week | 168 'h').count()", "2"),
    ]);
}

#[test]
fn a_second_is_as_precise_as_its_fractions() {
    assert_gives(&[
        ("@T08:15:10 + 250 milliseconds", "08:15:10.250"),
        ("@T00:00:00 - 0.5 seconds", "23:59:59.500"),
        ("@T08:15:10.000001 + 0.5 'ms'", "08:15:10.000501"),
        ("@2020-01-01T00:00:59Z + 2000 'ms'", "2020-01-01T00:01:01Z"),
        ("@T08:15 + 90.9 seconds", "08:16"),
        ("@2014 + 23 months | @2016 + 365 days | @2026-02 + 5 weeks", "2015, 2017, 2026-03"),
    ]);
}

#[test]
fn a_moment_has_parts() {
    assert_gives(&[
        ("@2021-05-04T23:30:00-07:00.select(dateOf() | timeOf())", "2021-05-04, 23:30:00"),
        ("@2021-05-04T09:30-07:00.timezoneOffsetOf()", "-7.0"),
        ("@2021-05-04T09:30+08:45.timezoneOffsetOf()", "8.75"),
        ("@2021-05.dateOf()", "2021-05"),
        (
            "@2021-05-04.timeOf() | @2021-05-04T09:30.timezoneOffsetOf() | @T10.dateOf() | 1.yearOf()",
            "",
        ),
    ]);
}

#[test]
fn a_duration_counts_whole_periods() {
    assert_gives(&[
        ("@2020-03-10.duration(@2023-03-09, 'year')", "2"),
        ("@2020-03-10.duration(@2023-03-10, 'year')", "3"),
        ("@2023-03-09.duration(@2020-03-10, 'month')", "-35"),
        ("@2020-03-10.duration(@2023-03, 'year')", "3"),
        ("@2025-01-02.duration(@2025-01-07, 'week')", "0"),
        ("@2025-01-01T23:00.duration(@2025-01-02T01:00, 'day')", "0"),
        ("@2025-01-01T10:00+02:00.duration(@2025-01-01T10:00Z, 'hour')", "2"),
        ("@T10:00:00.duration(@T10:00:01.5, 'millisecond')", "1500"),
        ("@2020.duration(@2023-03-09, 'month') | birthDate.duration({}, 'year')", ""),
    ]);
    assert_fails("@2020-01-01.duration(@2021-01-01, 'hour')", "cannot measure");
    assert_fails("@2020-01-01.duration(@T10, 'hour')", "two dates or two times");
}

#[test]
fn a_difference_counts_boundaries() {
    assert_gives(&[
        ("@2024-12-31.difference(@2025-01-01, 'year')", "1"),
        ("@2025-01-04.difference(@2025-01-05, 'week')", "1"),
        ("@2025-01-05.difference(@2025-01-11, 'week')", "0"),
        ("@2025-01-02T01:00.difference(@2025-01-01T23:00, 'day')", "-1"),
        ("@T10:59.difference(@T11:00, 'hour')", "1"),
    ]);
}

#[test]
fn a_date_is_read_by_a_template() {
    assert_gives(&[
        ("'150124'.toDate('ddMMyy')", "2024-01-15"),
        ("'12-87'.toDate('MM-yy')", "1987-12"),
        ("'3 March 2020'.toDate('d MMMM yyyy')", "2020-03-03"),
        (
            "'2020/02/03 12:05:09.25 AM -0500'.toDateTime('yyyy/MM/dd hh:mm:ss.SS a Z')",
            "2020-02-03T00:05:09.25-05:00",
        ),
        ("'20200203 1:05 pm'.toDateTime('yyyyMMdd h:mm a')", "2020-02-03T13:05"),
        (
            "'30-02-2020'.convertsToDate('dd-MM-yyyy') | '2020-01-01'.convertsToDateTime('yyyy')",
            "false",
        ),
        ("birthDate.toDate('yy')", "1985-12-10"),
    ]);
    assert_fails("'2020 PST'.toDateTime('yyyy z')", "not supported");
}
