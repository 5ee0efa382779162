//! Bindings through several profiles, and the versions and supplements of code systems.

use crate::support::*;

const MISS: &str = "error binding Observation.code";

fn designs(version: &str, concepts: Value) -> Value {
    let members = json!({"version": version, "content": "complete", "concept": concepts});
    definition("CodeSystem", &format!("designs-{version}"))
        .with(members)
        .with(json!({"url": own("designs"), "caseSensitive": true}))
}

fn value_set(id: &str, include: Value) -> Value {
    definition("ValueSet", id).with(json!({"compose": {"include": [include]}}))
}

fn listing(id: &str, code: &str) -> Value {
    value_set(id, json!({"system": LOCAL, "concept": [{"code": code}]}))
}

fn binding_code(id: &str, binding: Value) -> Value {
    profile(id, "Observation", json!([{"id": "code", "binding": binding}]))
}

fn derived(binding: Value) -> Value {
    binding_code("derived", binding).with(json!({"baseDefinition": own("main")}))
}

fn design(code: &str) -> Value {
    observation(json!({"code": {"coding": [coding(&own("designs"), code)]}}))
}

fn local(code: &str) -> Value {
    observation(json!({"code": concept(&[code])}))
}

#[test]
fn a_value_set_takes_one_version_of_a_system_or_all() {
    let taking = |version| {
        applying(&[
            binding_code("main", required(&own("set"))),
            value_set("set", json!({"system": own("designs"), "version": version})),
            designs("1", json!([{"code": "old"}])),
            designs("2", json!([{"code": "new"}])),
        ])
    };
    taking("1").check(design("old")).is_clean();
    taking("1").check(design("new")).finds(MISS);
    taking("*").check(design("old")).is_clean();
    taking("*").check(design("new")).is_clean();
    taking("*").check(design("other")).finds(MISS);
}

#[test]
fn letter_case_counts_only_where_a_system_says_so() {
    let system = designs("1", json!([{"code": "parallel"}]));
    let unstated = system.clone().with(json!({"caseSensitive": null}));
    knowing(&[unstated]).check(design("Parallel")).is_clean();
    knowing(&[system])
        .check(design("Parallel"))
        .finds("error code Observation.code.coding[0].code");
}

#[test]
fn the_codes_of_every_release_keep_their_case() {
    for checker in ["r4", "r4b", "r5", "r6-ballot3", "r6-ballot5"].map(release) {
        checker.check(patient(json!({"gender": "Female"}))).finds("error binding Patient.gender");
    }
}

#[test]
fn inactive_concepts_are_left_out_through_an_import() {
    let retired = json!({"code": "old", "property": [{"code": "inactive", "valueBoolean": true}]});
    let compose = json!({"inactive": false, "include": [{"valueSet": [own("all")]}]});
    let checker = applying(&[
        binding_code("main", required(&own("set"))),
        definition("ValueSet", "set").with(json!({"compose": compose})),
        value_set("all", json!({"system": own("designs")})),
        designs("1", json!([retired, {"code": "new"}])),
    ]);
    checker.check(design("new")).is_clean();
    checker.check(design("old")).finds(MISS);
}

#[test]
fn a_supplement_adds_displays() {
    let concepts = json!([{"code": "rct", "designation": [{"value": "Lottery"}]}]);
    let supplement = definition("CodeSystem", "words")
        .with(json!({"content": "supplement", "supplements": own("designs"), "concept": concepts}));
    let checker =
        knowing(&[designs("1", json!([{"code": "rct", "display": "Trial"}])), supplement]);
    let check = |display| {
        let coding = coding(&own("designs"), "rct").with(json!({"display": display}));
        checker.check(observation(json!({"code": {"coding": [coding]}})))
    };
    check("Lottery").is_clean();
    check("Cohort").finds("warning code Observation.code.coding[0].display");
}

#[test]
fn a_maximum_binding_outlasts_a_new_main_one() {
    let maximum = json!({"url": core("elementdefinition-maxValueSet"), "valueCanonical": own("a")});
    let checker = applying(&[
        derived(json!({"strength": "extensible", "valueSet": own("a")})),
        binding_code(
            "main",
            json!({"strength": "preferred", "valueSet": own("a"), "extension": [maximum]}),
        ),
        listing("a", "a"),
    ]);
    checker.check(local("a")).is_clean();
    checker.check(local("b")).finds(MISS);
}

#[test]
fn a_binding_may_raise_only_its_strength() {
    let checker = applying(&[
        derived(json!({"strength": "required"})),
        binding_code("main", json!({"strength": "example", "valueSet": own("a")})),
        listing("a", "a"),
    ]);
    checker.check(local("a")).is_clean();
    checker.check(local("b")).finds(MISS);

    constraining("Observation", json!([{"id": "category", "binding": {"strength": "required"}}]))
        .check(observation(json!({"category": [concept(&["a"])]})))
        .finds("error binding Observation.category[0]");
}

#[test]
fn a_binding_to_a_code_system_is_the_profiles_slip() {
    applying(&[
        binding_code("main", required(&own("designs"))),
        designs("1", json!([{"code": "a"}])),
    ])
    .check(design("a"))
    .finds("warning profile Observation.code")
    .says("is a code system");
}
