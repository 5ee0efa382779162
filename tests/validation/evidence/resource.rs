//! GRADE ratings and identifiers.

use super::*;

fn rated(overall: Value, domains: &[(&str, &str)]) -> Outcome {
    let domain = |(name, rating)| json!({"type": {"text": name}, "rating": {"text": rating}});
    let domains: Vec<Value> = domains.iter().copied().map(domain).collect();
    let certainty =
        json!({"type": {"text": "overall"}, "rating": overall, "subcomponent": domains});
    R5.check(evidence(json!({"certainty": [certainty]})))
}

#[test]
fn certainty_is_no_higher_than_its_domains_leave_it() {
    let (biased, imprecise) = (("risk of bias", "SERIOUS"), ("imprecision", "VERY_SERIOUS"));
    for (overall, domains, expected) in [
        ("high", &[biased][..], "certainty"),
        ("moderate", &[biased], ""),
        ("very low", &[biased], ""),
        ("moderate", &[biased, ("indirectness", "serious")], ""),
        ("moderate", &[biased, imprecise], "certainty"),
        ("low", &[biased, imprecise], ""),
        ("high", &[biased, ("large effect", "present")], ""),
        ("high", &[biased, ("large effect", "striking")], ""),
    ] {
        assert_eq!(
            fired(rated(json!({"text": overall}), domains)),
            expected,
            "{overall} {domains:?}"
        );
    }
}

#[test]
fn a_rating_may_be_in_fevirs_codes_or_in_an_assessment() {
    let high = kind("https://fevir.net/resources/CodeSystem/27834", "RJCS-2003");
    rated(high, &[("imprecision", "serious")])
        .says("from high, imprecision (-1) leaves the certainty moderate, but it is rated high");

    let content = |name: &str, rating: &str| {
        let [name, rating] = [("type", name), ("rating", rating)].map(|(part, code)| {
            kind(&format!("http://terminology.hl7.org/CodeSystem/certainty-{part}"), code)
        });
        json!({"type": name, "classifier": [rating]})
    };
    let overall = content("Overall", "high")
        .with(json!({"component": [content("RiskOfBias", "serious-concern")]}));
    let members = json!({"artifactUri": "http://trials.test/1", "content": [overall]});
    assert_eq!(fired(R5.check(resource("ArtifactAssessment", members))), "certainty");
}

#[test]
fn an_identifier_has_the_form_of_its_register() {
    for (system, right, wrong) in [
        ("https://pubmed.ncbi.nlm.nih.gov", "29340680", "PMID: 29340680"),
        ("https://www.ncbi.nlm.nih.gov/pmc/", "PMC5833560", "5833560"),
        ("https://doi.org", "10.1000/182", "https://doi.org/10.1000/182"),
        ("https://clinicaltrials.gov", "NCT01234567", "NCT1234567"),
        ("https://orcid.org", "0000-0002-1825-0097", "0000-0002-1852-0097"),
        ("https://portal.issn.org", "0317-8471", "0371-8471"),
    ] {
        let with =
            |value| R5.check(evidence(json!({"identifier": [{"system": system, "value": value}]})));
        with(right).is_clean();
        with(wrong).finds("warning identifier-form Evidence.identifier[0]");
    }
}

#[test]
fn a_code_has_its_check_digit_unless_it_is_an_expression_or_a_part() {
    let with = |system, code| R5.check(observation(json!({"code": kind(system, code)})));
    with(SNOMED, "22289006").says("check digit");
    with("http://loinc.org", "8480-5").says("give the check digit 6");
    with(SNOMED, "22298006:246112005=24484000").is_clean();
    with("http://loinc.org", "LA6576-8").is_clean();
}
