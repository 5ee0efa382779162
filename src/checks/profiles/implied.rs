//! The profiles that apply to a resource although it does not declare them.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::checks::context::Context;
use crate::definitions::Profile;
use crate::element::Node;
use crate::wording::quote;

#[derive(Deserialize)]
struct Table {
    observation: Vec<Entry>,
}

/// The head of the file explains each field.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    profile: String,
    required: String,
    loinc: Vec<String>,
    snomed_ct: Vec<String>,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    // Tests use the file, so this cannot fail.
    let table = toml::from_str::<Table>(include_str!("../../../profiles/implied.toml"));
    table.map(|table| table.observation).unwrap_or_default()
});

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    for profile in global_profiles(resource) {
        context.apply_profile(resource, profile);
    }
    for (code, profile) in implied_by_code(resource) {
        let first_finding = context.findings.len();
        context.apply_profile(resource, profile);
        for finding in &mut context.findings[first_finding..] {
            let reason =
                format!("this profile applies because the code {} is a vital sign", quote(code));
            let help = finding.help.take().map(|help| format!("{help}; ")).unwrap_or_default();
            finding.help = Some(help + &reason);
        }
    }
}

pub fn implied_profiles(resource: Node<'_>) -> impl Iterator<Item = &Profile> {
    let by_code = implied_by_code(resource).into_iter().map(|(_, profile)| profile);
    global_profiles(resource).chain(by_code)
}

/// Those that a loaded guide demands of every resource of a type.
fn global_profiles(resource: Node<'_>) -> impl Iterator<Item = &Profile> {
    let (release, shape) = (resource.tree.release, resource.shape());
    let profiles =
        release.global_profiles(shape.type_name()).filter_map(|url| release.profile(url));
    profiles.filter(|profile| shape.is_a(&profile.type_name))
}

/// Each profile with the code that implies it.
fn implied_by_code(resource: Node<'_>) -> Vec<(&str, &Profile)> {
    if resource.shape().type_name() != "Observation" {
        return Vec::new();
    }
    let codings = resource.all("code").flat_map(|concept| concept.all("coding"));
    let (mut required, mut related) = (Vec::new(), Vec::new());
    for (system, code) in codings.filter_map(|it| it.text_of("system").zip(it.text_of("code"))) {
        let is_listed = |codes: &[String]| codes.iter().any(|it| it == code);
        for entry in ENTRIES.iter() {
            match system {
                "http://loinc.org" if entry.required == code => required.push((code, entry)),
                "http://loinc.org" if is_listed(&entry.loinc) => related.push((code, entry)),
                "http://snomed.info/sct" if is_listed(&entry.snomed_ct) => {
                    related.push((code, entry));
                }
                _ => {}
            }
        }
    }
    // A profile's own code settles which vital sign is meant.
    related.truncate(1);
    let implied = if required.is_empty() { related } else { required };
    let release = resource.tree.release;
    implied
        .into_iter()
        .filter_map(|(code, it)| Some((code, release.profile(&it.profile)?)))
        .collect()
}
