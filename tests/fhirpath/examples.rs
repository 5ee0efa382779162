//! Results that follow from the specification.

use ebm_validate::Expression;

use crate::{R5, assert_fails, assert_gives};

#[test]
fn paths_follow_types_and_choices() {
    assert_gives(&[
        ("Patient.name[0].given", "Ada, Mary"),
        ("multipleBirth.ofType(integer) + 1", "3"),
        ("multipleBirth is boolean", "false"),
        ("name[1].given.select(hasValue())", "true, false"),
        ("managingOrganization.resolve().name", "Hill Clinic"),
        ("extension('http://example.org/weight').value > 60000 'g'", "true"),
        ("gender.memberOf('http://hl7.org/fhir/ValueSet/administrative-gender')", "true"),
        ("name.first().type().name", "HumanName"),
    ]);
}

#[test]
fn logic_has_three_values() {
    assert_gives(&[
        ("{} and false", "false"),
        ("{} and true", ""),
        ("{} or true", "true"),
        ("{} implies true", "true"),
        ("true xor {}", ""),
        ("1 = {}", ""),
        ("{} ~ {}", "true"),
    ]);
}

#[test]
fn operators_bind_as_specified() {
    assert_gives(&[
        ("2 + 3 * 4 - 10 div 3", "11"),
        ("-2.abs()", "-2"),
        ("true or false and false", "true"),
        ("1 | 2 = 1 | 2", "true"),
        ("'a' & {} & 'b' // note", "ab"),
    ]);
}

#[test]
fn collections_are_shaped_by_functions() {
    assert_gives(&[
        ("name.given.where(hasValue()).distinct()", "Ada, Mary"),
        ("telecom.sort(rank).system", "email, phone"),
        ("(1 | 3 | 2).select($this).sort(-$this)", "3, 2, 1"),
        ("(1 | 2 | 3).aggregate($total + $this * $index, 0)", "8"),
        ("1.repeat(iif($this < 4, $this + 1))", "2, 3, 4"),
        ("defineVariable('g', gender).name.first().select(family & %g)", "Kingfemale"),
        ("(1.0 | 1 | 1.00 | 0 | 0.0).count()", "2"),
    ]);
}

#[test]
fn strings_count_characters() {
    assert_gives(&[
        ("'héllo'.substring(1, 3).upper()", "ÉLL"),
        ("'héllo'.indexOf('l')", "2"),
        ("'a1b22'.replaceMatches('([0-9]+)', '<$1>')", "a<1>b<22>"),
        ("'price 5'.matches('(?<=price )[0-9]')", "true"),
        ("'abc'.encode('base64').decode('base64')", "abc"),
        ("'<a>'.escape('html')", "&lt;a&gt;"),
    ]);
}

#[test]
fn decimals_keep_their_digits_however_small() {
    assert_gives(&[
        ("0.1 + 0.2", "0.3"),
        ("1.50.precision()", "2"),
        ("1.50.lowBoundary(3) | 1.50.highBoundary(3)", "1.495, 1.505"),
        ("extension[1].value > 0 and extension[1].value < 0.0000000001", "true"),
        ("extension[1].value.round(45) = extension[1].value / 3.2 * 3", "true"),
        ("extension[1].value.round(2) = 0", "true"),
    ]);
}

#[test]
fn dates_have_precision_and_zones() {
    assert_gives(&[
        ("@2024-01-31 + 1 month", "2024-02-29"),
        ("birthDate + 18 years < @2004", "true"),
        ("@2024 = @2024-03", ""),
        ("@2024-03-01T10:00:00+02:00 = @2024-03-01T08:00:00Z", "true"),
        ("@2024-02.highBoundary(8)", "2024-02-29"),
    ]);
}

#[test]
fn quantities_convert() {
    assert_gives(&[
        ("1 'kg' = 1000 'g'", "true"),
        ("1 'kg' < 1 'm'", ""),
        ("1 'cm'.comparable(1 '[in_i]')", "true"),
        ("2 'm' * 3 'm' = 6 'm2'", "true"),
    ]);
}

#[test]
fn several_items_where_one_is_needed_are_an_error() {
    assert_fails("name.family.upper()", "expected one item");
    assert_fails("name.family in 'King'", "expected one item");
}

#[test]
fn a_syntax_error_has_its_place() {
    let error = Expression::parse("name.where(use = )").unwrap_err();
    assert_eq!(error.span().map(|span| span.start), Some(17));
}

#[test]
fn checking_finds_what_can_never_be_right() {
    let check = |text| Expression::parse(text).unwrap().check(&R5, "Patient");
    assert_eq!(check("name.familly").unwrap_err().help(), Some("did you mean \"family\"?"));
    for text in [
        "name.first().family.substring('a')",
        "%nobody",
        "active.startsWith('t')",
        "name.ofType(Nmae)",
    ] {
        assert!(check(text).is_err(), "{text}");
    }
    check("defineVariable('n', name).select(%n.given.first().length() > 2)").unwrap();
}
