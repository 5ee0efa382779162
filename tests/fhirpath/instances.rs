//! Elements that an expression makes, by an instance selector or `%factory`.

use ebm_validate::Expression;

use crate::{R5, assert_fails, assert_gives};

#[test]
fn a_selector_gives_each_value_the_type_of_its_element() {
    assert_gives(&[
        (
            "Coding { system: 'urn:x', code: gender, display: {} }",
            r#"{"system":"urn:x","code":"female"}"#,
        ),
        ("FHIR.Coding { code: 'a' }.code is code", "true"),
        ("Period {:}", "{}"),
        ("Identifier { period: Period { start: birthDate } }.period.start < @1990", "true"),
        ("Extension { url: 'u', value: 2 }", r#"{"url":"u","valueInteger":2}"#),
        ("Extension { value: gender }.value.type().name", "code"),
        ("Extension { valueUri: 'a' }.value.type().name", "uri"),
        ("Range { low: 2 'mg' }.low.code", "mg"),
        ("code { value: 'final' }.select($this = 'final' and hasValue() and length() = 5)", "true"),
        ("name.select(HumanName { given: given }).given.count()", "4"),
        (
            "HumanName { given: name[1].given }",
            r#"{"given":["Ada",null],"_given":[null,{"id":"withheld"}]}"#,
        ),
        ("Patient { name: name[2] }.descendants().count()", "5"),
    ]);
}

#[test]
fn an_instance_compares_with_an_element_of_the_document() {
    assert_gives(&[
        ("telecom[0] = ContactPoint { rank: 2, value: '555', system: 'phone' }", "true"),
        ("telecom[0] = ContactPoint { value: '555', system: 'phone' }", "false"),
        ("(telecom | ContactPoint { system: 'email', rank: 1 }).count()", "2"),
        (
            "name[0] ~ HumanName { id: 'n', use: 'official', family: 'KING', given: 'mary' | 'ada' }",
            "true",
        ),
        ("extension[0].value = Quantity { value: 61500, system: %ucum, code: 'g' }", "true"),
        ("Reference { reference: '#clinic' }.resolve().name", "Hill Clinic"),
        (
            "Coding { system: 'http://hl7.org/fhir/administrative-gender', code: gender }.memberOf(%`vs-administrative-gender`)",
            "true",
        ),
        ("code { value: 'x' }.memberOf(%`vs-administrative-gender`)", "false"),
    ]);
}

#[test]
fn the_factory_makes_and_changes_elements() {
    assert_gives(&[
        ("%factory.Coding('urn:x', 'a')", r#"{"system":"urn:x","code":"a"}"#),
        ("%factory.HumanName('King', name[0].given, {}, {}, {}, 'official') = name[0]", "true"),
        ("%factory.Quantity(%ucum, 'mg', '5.03') > 5 'mg'", "true"),
        (
            "%factory.Address('1 Hill', 'Ely').city | %factory.Identifier('urn:x', '7').value",
            "Ely, 7",
        ),
        ("%factory.ContactPoint('email', 'a@example.org').system", "email"),
        (
            "%factory.integer('7', %factory.Extension('u', true)).select($this + 1 | extension('u').value)",
            "8, true",
        ),
        (
            "%factory.withProperty(%factory.create(Money), 'currency', 'EUR')",
            r#"{"currency":"EUR"}"#,
        ),
        ("%factory.withProperty(name[0], 'given', 'Eve').select(given | family)", "Eve, King"),
        ("%factory.withExtension(birthDate, 'u', 1).select(yearOf() | extension.url)", "1985, u"),
        ("%factory.withExtension($this, 'u', 1).extension.count()", "3"),
    ]);
}

#[test]
fn what_a_type_cannot_hold_is_an_error() {
    assert_fails("Coding { cod: 'a' }", "Coding has no element cod");
    assert_fails("Coding { code: name.family }", "Coding.code takes one item, not 2");
    assert_fails("Coding { code: name[0] }", "Coding.code cannot hold a HumanName");
    assert_fails("Period { start: 'soon' }", "is not a valid dateTime");
    assert_fails("Codng {:}", "has no type Codng");
    assert_fails("Resource {:}", "no instance of Resource");
    assert_fails("%factory.Coding(1, 2, 3, 4, 5)", "at most 4 arguments");
    assert_fails("%factory", "must be followed");
}

#[test]
fn checking_knows_the_type_of_an_instance() {
    let check = |text| Expression::parse(text).unwrap().check(&R5, "Patient");
    check("Coding { code: gender }.code | %factory.Coding().system").unwrap();
    assert!(check("Coding { code: gender }.family").is_err());
    assert!(check("Coding { code: gendr }").is_err());
}
