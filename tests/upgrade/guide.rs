//! What the newer editions of the guide and of FHIR ask of content that kept its place.

use crate::support::*;

const SECTION_CODES: &str = "https://fevir.net/resources/CodeSystem/179423";

fn coded(code: &str, display: &str) -> Value {
    json!({"coding": [{"system": SECTION_CODES, "code": code, "display": display}]})
}

#[test]
fn how_to_cite_a_group_becomes_the_guides_extension() {
    let artifact = json!({"type": "cite-as", "citation": "Ames 2020"});
    let old = json!([{"url": core("artifact-relatedArtifact"), "valueRelatedArtifact": artifact}]);
    let new = json!([{"url": ebm("cite-as"), "valueMarkdown": "Ames 2020"}]);
    assert_eq!(upgraded("r5", group(json!({"extension": old}))), group(json!({"extension": new})));
}

#[test]
fn a_type_of_related_artifact_that_is_gone_gets_the_nearest() {
    let plan = |artifact| json!({"resourceType": "PlanDefinition", "status": "active", "relatedArtifact": [artifact]});
    let kept = json!([{"url": of_r5("RelatedArtifact.type"), "valueCode": "contains"}]);
    assert_eq!(
        upgraded(BALLOT3, plan(json!({"type": "contains", "display": "A"}))),
        plan(json!({"type": "composed-of", "display": "A", "extension": kept}))
    );
    let without_a_like = plan(json!({"type": "retracts", "display": "A"})).to_string();
    assert!(refused(BALLOT3, &without_a_like).contains("retracts"));
}

#[test]
fn only_a_duration_of_zero_is_given_a_unit() {
    let variable = |days: u32| {
        let timing =
            json!({"contextCode": {"text": "enrolment"}, "offsetDuration": {"value": days}});
        json!({"resourceType": "EvidenceVariable", "status": "active", "timing": timing})
    };
    assert_eq!(upgraded(BALLOT3, variable(0))["timing"]["offsetDuration"]["code"], "d");
    assert!(refused(BALLOT3, &variable(30).to_string()).contains("Duration"));
}

#[test]
fn a_result_that_is_a_publication_is_kept() {
    let study = |members: Value| {
        merged(json!({"resourceType": "ResearchStudy", "status": "active"}), members)
    };
    let report = json!({"reference": "Composition/b"});
    let kept = json!([{"url": of_r5("ResearchStudy.result"), "valueReference": {"reference": "PublicationRecord/a"}}]);
    assert_eq!(
        upgraded(BALLOT3, study(json!({"result": [{"reference": "Citation/a"}, report]}))),
        study(json!({"result": [report], "extension": kept}))
    );
}

#[test]
fn a_summary_of_findings_gets_its_type_and_one_section_for_its_outcomes() {
    let text = json!({"status": "additional", "div": "<div xmlns=\"http://www.w3.org/1999/xhtml\">A</div>"});
    let part = |code, display| json!({"code": coded(code, display), "text": text});
    let columns = [part("outcome-measure", "Outcome Measure"), part("sample-size", "Sample Size")];
    let headers = json!({"code": coded("column-headers", "Column Headers"), "section": columns});
    let entry = coded(
        "summary-of-findings-entry-for-a-single-outcome",
        "Summary of findings entry for a single outcome",
    );
    let [death, pain] = ["Death", "Pain"]
        .map(|title| json!({"title": title, "code": entry, "section": [columns[1]]}));
    let old_type = coded("EvidenceReport", "EvidenceReport");
    let old = json!({
        "resourceType": "Composition", "meta": {"profile": [ebm("summary-of-findings")]},
        "status": "final", "type": old_type, "date": "2020", "author": [{"display": "Ames"}],
        "category": [coded("SummaryOfFindings", "SummaryOfFindings")],
        "title": "Findings", "section": [headers, death, pain],
    });
    let new = upgraded("r5", old);
    assert_eq!(new["type"]["coding"][0]["code"], "SummaryOfFindings");
    assert_eq!(
        new["extension"],
        json!([{"url": of_r5("Composition.type"), "valueCodeableConcept": old_type}])
    );
    let outcomes = json!({"code": coded("summary-of-findings", "Summary of Findings"), "section": [death, pain]});
    assert_eq!(new["section"], json!([headers, outcomes]));
}

#[test]
fn several_classifiers_make_way_only_for_a_profile() {
    let urls = |profile: String, classifiers: Value| -> Vec<Value> {
        let artifact = json!({"type": "cites", "citation": "A", "classifier": classifiers});
        let old = evidence(json!({"meta": {"profile": [profile]}, "relatedArtifact": [artifact]}));
        let folder = Folder::with(&[("a.json", &old.to_string())]);
        folder.run(&format!("{TO_BALLOT5} a.json"), 0);
        let new: Value = serde_json::from_str(&folder.read("a.json")).unwrap();
        new["relatesTo"][0]["extension"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["url"].clone())
            .collect()
    };
    let (one, two) = (json!([{"text": "a"}]), json!([{"text": "a"}, {"text": "b"}]));
    let (of_guide, kept) = (ebm("relatesto-classifier"), of_r5("RelatedArtifact.classifier"));
    assert_eq!(urls(ebm("single-study-evidence"), one), [of_guide.as_str()]);
    assert_eq!(urls(ebm("single-study-evidence"), two.clone()), [kept.as_str(); 2]);
    assert_eq!(urls(core("Evidence"), two), [of_guide.as_str(); 2]);
}
