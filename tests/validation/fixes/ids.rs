//! An invalid id is renamed, with everything that names it.

use std::collections::BTreeSet;

use super::*;

const BASE: &str = "https://trials.test";

fn person(id: &str) -> Value {
    patient(json!({"id": id}))
}

fn about(url: &str) -> Value {
    observation(json!({"id": "weight", "subject": {"reference": url}}))
}

fn new_id(old: &str) -> String {
    fixed(&person(old))["id"].as_str().unwrap().to_owned()
}

/// A transaction that names the Patient in every way that it can.
fn transaction(id: &str) -> Value {
    let in_url = id.replace(' ', "%20");
    let (relative, absolute) = (format!("Patient/{in_url}"), format!("{BASE}/Patient/{in_url}"));
    let observation = about(&format!("Patient/{id}")).with(json!({
        "text": narrative(&format!(r#"<a href="{relative}">Ada</a>"#)),
        "focus": [{"reference": absolute}, {"reference": format!("{relative}/_history/2")}],
    }));
    let entry = |url: &str, resource| {
        let request = json!({"method": "PUT", "url": url});
        json!({"fullUrl": format!("{BASE}/{url}"), "resource": resource, "request": request})
    };
    let entries = [entry(&relative, person(id)), entry("Observation/weight", observation)];
    resource("Bundle", json!({"type": "transaction", "entry": entries}))
}

#[test]
fn each_reference_full_url_request_and_link_follows_the_id() {
    for old in ["ada_king", "ada king", "adá", &"a".repeat(70)] {
        r5().check(transaction(old)).has_ids(&["value/resource-id"]);
        let mended = fixed(&transaction(old));
        assert_eq!(mended, transaction(&new_id(old)));
        r5().check(mended).is_clean();
    }
}

#[test]
fn renaming_is_unsafe() {
    let text = transaction("ada_king").to_string();
    assert!(r5().0.fix("input", &text, Applicability::Safe).is_none());
}

#[test]
fn two_ids_never_become_one() {
    let long = "a".repeat(70);
    let old = ["a-b", "a_b", "a b", "a:b", "a_b_", &format!("{long}1"), &format!("{long}2")];
    let new: BTreeSet<String> = old.iter().map(|id| new_id(id)).collect();
    assert_eq!(new.len(), old.len(), "{new:?}");
    assert!(new.iter().all(|id| id.len() <= 64), "{new:?}");

    let taken = new_id("a_b");
    let urls = [format!("{BASE}/Patient/a_b"), format!("{BASE}/Patient/{taken}")];
    let both = bundle("collection", &[(&urls[0], person("a_b")), (&urls[1], person(&taken))]);
    assert_eq!(fixed(&both), both);
}

#[test]
fn a_contained_id_is_renamed_only_within_its_container() {
    let container = |id: &str| about(&format!("#{id}")).with(json!({"contained": [person(id)]}));
    let with_others = |id: &str| {
        let outside = about(&format!("Observation/weight#{id}")).with(json!({"id": "outside"}));
        let unrelated = about("#a_b").with(json!({"id": "unrelated"}));
        let urls = ["weight", "outside", "unrelated"].map(|id| format!("{BASE}/Observation/{id}"));
        bundle(
            "collection",
            &[(&urls[0], container(id)), (&urls[1], outside), (&urls[2], unrelated)],
        )
    };
    assert_eq!(fixed(&with_others("a_b")), with_others(&new_id("a_b")));
}

#[test]
fn a_canonical_url_and_a_url_on_another_server_stay() {
    let with = |id: &str| {
        let elsewhere = json!({"reference": "https://other.test/Evidence/a_b"});
        let artifact = json!({"type": "cites", "resourceReference": elsewhere});
        let url = format!("{BASE}/Evidence/a_b");
        let evidence = evidence(json!({"id": id, "url": url, "relatedArtifact": [artifact]}));
        bundle("collection", &[(&format!("{BASE}/Evidence/{id}"), evidence)])
    };
    assert_eq!(fixed(&with("a_b")), with(&new_id("a_b")));
}

#[test]
fn a_reference_among_urns_is_no_second_finding() {
    let with = |id: &str| {
        let urn = |last: u8| format!("urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e{last}");
        bundle("collection", &[(&urn(0), person(id)), (&urn(1), about(&format!("Patient/{id}")))])
    };
    r5().check(with("a_b")).has_ids(&["value/resource-id"]);
    assert_eq!(fixed(&with("a_b")), with(&new_id("a_b")));
}

#[test]
fn a_reference_in_another_file_gets_the_same_new_id() {
    assert_eq!(fixed(&about("Patient/a_b")), about(&format!("Patient/{}", new_id("a_b"))));
    assert_eq!(fixed(&about("Patient/${id}")), about("Patient/${id}"));
}

#[test]
fn xml_is_renamed_alike() {
    let with = |id: &str| {
        format!(
            r##"<Basic xmlns="http://hl7.org/fhir">
  <text><status value="generated"/><div xmlns="http://www.w3.org/1999/xhtml"><a href='#{id}'>Ada</a></div></text>
  <contained><Patient><id value="{id}"/></Patient></contained>
  <code><text value="#a_b"/></code>
  <subject><reference value="#{id}"/></subject>
</Basic>"##
        )
    };
    assert_eq!(fixed_text(&with("a_b")), with(&new_id("a_b")));
}

#[test]
fn many_ids_are_renamed_in_one_run() {
    let urls: Vec<String> = (0..200).map(|number| format!("{BASE}/Patient/p_{number}")).collect();
    let mut entries = Vec::new();
    for (number, url) in urls.iter().enumerate() {
        let other = json!({"reference": format!("Patient/p_{}", 199 - number)});
        let link = json!({"link": [{"other": other, "type": "seealso"}]});
        entries.push((url.as_str(), person(&format!("p_{number}")).with(link)));
    }
    let mended = fixed(&bundle("collection", &entries));
    r5().check(&mended).is_clean();
    assert!(!mended.to_string().contains('_'));
}

#[test]
fn the_versions_of_a_resource_are_renamed_by_one_fix() {
    let with = |id: &str| {
        let url = format!("{BASE}/Patient/{id}");
        let version = |number: &str| person(id).with(json!({"meta": {"versionId": number}}));
        bundle("collection", &[(&url, version("1")), (&url, version("2"))])
    };
    let issues = r5().check(with("a_b")).report.issues;
    assert_eq!(issues.iter().map(|it| it.fix().is_some()).collect::<Vec<_>>(), [true, false]);
    assert_eq!(fixed(&with("a_b")), with(&new_id("a_b")));
}
