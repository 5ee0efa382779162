//! One edition of one profile: first what a file must have, then every rule in full.

use super::changes;
use super::list::Descriptions;
use crate::definitions::{Profile, Release};
use crate::edit::skeleton::{Outline, Requirement};
use crate::wording;

pub fn lines(release: &Release, profile: &Profile) -> Vec<String> {
    let (type_name, outline) = (&profile.type_name, Outline::of(release, profile));
    let mut lines = heading(release, profile);
    let mut section = |title: &str, body: Vec<String>| {
        if !body.is_empty() {
            lines.extend([String::new(), format!("{title}:")]);
            lines.extend(body.iter().map(|line| format!("  {line}")));
        }
    };
    section("It must have", required(&outline.always));
    let parts = outline.if_present.iter();
    section(
        "Optional parts, where they are present",
        parts
            .map(|(path, names)| format!("{path} needs {}", wording::list(names, "and")))
            .collect(),
    );
    let invariants = outline.invariants.iter();
    section(
        "These must hold",
        invariants.map(|(path, key, text)| format!("{path}: {text} ({key})")).collect(),
    );
    let title = if profile.is_type {
        "All its elements".to_owned()
    } else {
        format!("All that it adds to {type_name}, where 0..1 is optional and 1..* is one or more")
    };
    section(&title, changes::lines(release, profile));
    lines
}

fn heading(release: &Release, profile: &Profile) -> Vec<String> {
    let (name, url) = (&profile.origin.name, &profile.origin.url);
    let version = profile.version.as_ref().map(|version| format!("|{version}")).unwrap_or_default();
    let mut lines = vec![
        format!("{name} ({}, FHIR {})", profile.type_name, release.version),
        format!("{url}{version}"),
    ];
    lines.extend(profile.title.clone().filter(|title| title != name));
    if let Some(description) = Descriptions::load().of(url) {
        lines.push(description.to_owned());
        if let (Some(edition), None) = (release.guide, &profile.origin.file) {
            lines.push(format!("From the EBM guide {edition}"));
        }
    }
    lines.extend(profile.faults.iter().map(|fault| format!("faulty: {fault}")));
    lines.extend(profile.contexts.iter().map(|context| format!("used on {}", context.expression)));
    lines
}

fn required(all: &[Requirement]) -> Vec<String> {
    if all.is_empty() {
        return vec!["no element in particular".to_owned()];
    }
    let label = |it: &Requirement| "  ".repeat(it.depth) + &it.name;
    let width = all.iter().map(|it| label(it).len()).max().unwrap_or(0);
    all.iter().map(|it| format!("{:<width$}  {}", label(it), it.content)).collect()
}
