//! Extensions that carry an element of another release.

use crate::support::*;

fn from(version: &str, path: &str, content: Value) -> Value {
    let url = format!("http://hl7.org/fhir/{version}/StructureDefinition/extension-{path}");
    json!({"url": url}).with(content)
}

fn from_r5(path: &str, content: Value) -> Value {
    from("5.0", path, content)
}

fn label() -> Value {
    from_r5("Questionnaire.copyrightLabel", json!({"valueString": "Free"}))
}

fn questionnaire(extensions: &[Value]) -> Value {
    resource("Questionnaire", json!({"status": "draft", "extension": extensions}))
}

fn with_item(extension: &Value) -> Value {
    let item = json!({"linkId": "a", "type": "string", "extension": [extension]});
    resource("Questionnaire", json!({"status": "draft", "item": [item]}))
}

fn basic(list: &str, extension: &Value) -> Value {
    resource("Basic", json!({"code": {"text": "Evidence"}, list: [extension]}))
}

fn part(name: &str) -> Value {
    json!({"url": name, "valueString": "x"})
}

#[test]
fn it_has_the_type_and_codes_of_its_element() {
    let r4 = release("r4");
    let check = |path, content| r4.check(questionnaire(&[from_r5(path, content)]));
    check("Questionnaire.copyrightLabel", json!({"valueString": "Free"})).is_clean();
    check("Questionnaire.versionAlgorithm%5Bx%5D", json!({"valueString": "date"})).is_clean();
    check("Questionnaire.copyrightLabel", json!({"valueBoolean": true}))
        .finds("error type Questionnaire.extension[0].value.ofType(boolean)")
        .says("valueString");
    check("Questionnaire.nothing", json!({"valueString": "x"}))
        .finds("warning extension Questionnaire.extension[0]");
    let size = from_r5("Attachment.size", json!({"valueString": "12"}));
    r4.check(patient(json!({"photo": [{"extension": [size]}]}))).is_clean();
    let display = |code| from_r5("Questionnaire.item.disabledDisplay", json!({"valueCode": code}));
    r4.check(with_item(&display("hidden"))).is_clean();
    r4.check(with_item(&display("hiden")))
        .finds("error binding Questionnaire.item[0].extension[0].value.ofType(code)");
}

#[test]
fn it_has_a_part_for_each_child() {
    let r4 = release("r4");
    let check = |content| r4.check(basic("extension", &from_r5("Evidence.certainty", content)));
    check(json!({"extension": [part("rater")]})).is_clean();
    check(json!({"extension": [part("ratre")]}))
        .finds("error extension Basic.extension[0].extension[0]")
        .says("rater");
    check(json!({"extension": [part("rater"), part("rater")]}))
        .finds("error cardinality Basic.extension[0]");
    check(json!({"valueString": "high"}))
        .finds("error type Basic.extension[0].value.ofType(string)");
}

#[test]
fn the_parts_of_a_choice_are_those_of_the_type_that_it_names() {
    let check = |type_name, name| {
        let marker = json!({"url": core("_datatype"), "valueString": type_name});
        let parts = json!({"extension": [marker, part(name)]});
        release("r4").check(questionnaire(&[from_r5("Questionnaire.versionAlgorithm", parts)]))
    };
    check("Coding", "display").is_clean();
    check("Coding", "unit").finds("error extension Questionnaire.extension[0].extension[1]");
    check("Quantity", "unit")
        .finds("error type Questionnaire.extension[0].extension[0].value.ofType(string)");
}

#[test]
fn it_belongs_on_the_parent_of_its_element() {
    let r4 = release("r4");
    r4.check(patient(json!({"extension": [label()]})))
        .finds("error extension Patient.extension[0]");
    r4.check(with_item(&label())).finds("error extension Questionnaire.item[0].extension[0]");
    r4.check(basic("extension", &label())).is_clean();
    // R4's Organization.contact is a backbone element, and R5's a datatype.
    let period = from_r5("ExtendedContactDetail.period", json!({"valuePeriod": {"start": "2020"}}));
    r4.check(resource("Organization", json!({"name": "A", "contact": [{"extension": [period]}]})))
        .is_clean();
}

#[test]
fn it_repeats_only_if_its_element_does() {
    let r4 = release("r4");
    r4.check(questionnaire(&[label(), label()])).finds("error cardinality Questionnaire");
    let note = from_r5("Group.description", json!({"valueMarkdown": "x"}));
    r4.check(basic("extension", &note)).is_clean();
    let author = from_r5("Evidence.author", json!({"valueContactDetail": {"name": "Ada"}}));
    r4.check(resource("Basic", json!({"code": {"text": "x"}, "extension": [author, author]})))
        .is_clean();
}

#[test]
fn it_is_a_modifier_if_its_element_is() {
    let r4 = release("r4");
    let status = from_r5("Evidence.status", json!({"valueCode": "active"}));
    r4.check(basic("modifierExtension", &status)).is_clean();
    r4.check(basic("extension", &status))
        .finds("warning extension Basic.extension[0]")
        .says("is a modifier");
    r4.check(basic("modifierExtension", &label()))
        .finds("error extension Basic.modifierExtension[0]")
        .says("is no modifier");
}

#[test]
fn it_is_not_for_the_release_that_it_comes_from() {
    r5().check(questionnaire(&[label()])).finds("error extension Questionnaire.extension[0]");
    let from_r6 = from("6.0", "Questionnaire.copyrightLabel", json!({"valueString": "Free"}));
    release("r6-ballot5")
        .check(questionnaire(&[from_r6]))
        .finds("error extension Questionnaire.extension[0]");
}

#[test]
fn a_basic_may_carry_a_resource_from_another_ballot() {
    let status = from("6.0", "Evidence.status", json!({"valueCode": "active"}));
    release("r6-ballot2").check(basic("modifierExtension", &status)).is_clean();
}
