//! Slips that are planted in valid files, from a fixed seed, are undone by `--fix`.

use std::ops::Range;

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use regex::Regex;

use crate::support::{GOOD, Project};

const FILES: usize = 600;

const PLAN: &str = r#"{
  "resourceType": "PlanDefinition",
  "url": "http://trials.test/PlanDefinition/falls",
  "status": "draft",
  "experimental": false,
  "date": "2024-03-25",
  "approvalDate": "2023-11-14",
  "jurisdiction": [{"coding": [{"system": "urn:iso:std:iso:3166", "code": "NO"}]}],
  "action": [
    {
      "title": "Offer a class",
      "priority": "routine",
      "timingDuration": {"value": 0.50, "system": "http://unitsofmeasure.org", "code": "a"}
    }
  ]
}"#;

const PARTICIPANT: &str = r#"<Patient xmlns="http://hl7.org/fhir">
  <active value="true"/>
  <gender value="female"/>
  <birthDate value="1950-03-25"/>
  <maritalStatus>
    <coding>
      <system value="http://terminology.hl7.org/CodeSystem/v3-MaritalStatus"/>
      <code value="W"/>
    </coding>
  </maritalStatus>
</Patient>"#;

const SAMPLES: [(&str, &str); 4] = [
    ("json", GOOD),
    ("json", include_str!("../../docs/samples/trial.json")),
    ("json", PLAN),
    ("xml", PARTICIPANT),
];

/// What the first group of the pattern matches becomes what the function makes of it.
type Slip = (&'static str, fn(&str) -> String);

const CODE: &str = r#"(?:status|variableRole|priority|gender)(?:": | value=)"([a-z]+)""#;
const DATE: &str = r#""(\d{4}-\d\d-\d\d)""#;

const SLIPS: [Slip; 16] = [
    (r#"": (-?[\d.]+|true|false)"#, |value| format!("\"{value}\"")),
    (r#"": (-?[\d.]+|true|false|"[^"]*")"#, |value| format!("[{value}]")),
    (r#"": (\[\{[^\[\]]*\}\])"#, |array| array[1..array.len() - 1].to_owned()),
    (r#""([a-z]+)": "#, |key| key[..1].to_uppercase() + &key[1..]),
    (r#""([a-z]+[A-Z]\w+)": "#, str::to_lowercase),
    (r#""(\w+)": "#, |key| format!("{key} ")),
    (CODE, str::to_uppercase),
    (CODE, |code| format!(" {code}")),
    (r"^\{(\n)", |_| "\n  \"purpose\": null,\n".to_owned()),
    (r"^\{(\n)", |_| "\n  \"identifier\": [],\n".to_owned()),
    (r"^\{(\n)", |_| "\n  \"publisher\": \"\",\n".to_owned()),
    (r#"["\d\]}]()\s*\}"#, |_| ",".to_owned()),
    (DATE, |date| date.replace('-', "/")),
    (DATE, |date| date.split('-').rev().collect::<Vec<_>>().join(".")),
    (r#""(http)://(?:terminology.hl7.org/CodeSystem|unitsofmeasure)"#, |_| "https".to_owned()),
    (r#"value="(true)""#, str::to_uppercase),
];

/// Up to three slips, in places that do not touch.
fn planted(text: &str, patterns: &[Regex], random: &mut StdRng) -> String {
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    let wanted = random.random_range(1..=3);
    while edits.len() < wanted {
        let kind = random.random_range(0..SLIPS.len());
        let places: Vec<_> =
            patterns[kind].captures_iter(text).filter_map(|it| it.get(1)).collect();
        let Some(place) = places.choose(random) else { continue };
        if edits.iter().all(|(other, _)| other.end < place.start() || place.end() < other.start) {
            edits.push((place.range(), SLIPS[kind].1(place.as_str())));
        }
    }
    edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
    let mut damaged = text.to_owned();
    for (range, slip) in edits {
        damaged.replace_range(range, &slip);
    }
    damaged
}

#[test]
fn all_are_undone_exactly_and_a_second_run_changes_nothing() {
    let patterns = SLIPS.map(|(pattern, _)| Regex::new(pattern).unwrap());
    let mut random = StdRng::seed_from_u64(1);
    let files: Vec<(String, &str, String)> = (0..FILES)
        .zip(SAMPLES.iter().cycle())
        .map(|(number, &(ending, text))| {
            (format!("{number}.{ending}"), text, planted(text, &patterns, &mut random))
        })
        .collect();
    let project =
        files.iter().fold(Project::new(), |it, (name, _, damaged)| it.file(name, damaged));

    project.run(". --fix");
    for (name, text, damaged) in &files {
        assert_eq!(project.read(name), *text, "it was:\n{damaged}");
    }
    project.run(". --fix").prints("Made 0 fixes");
}

#[test]
fn valid_files_stay_as_they_are() {
    for (ending, text) in SAMPLES {
        let name = format!("a.{ending}");
        let project = Project::new().file(&name, text);
        project.run(". --fix --unsafe-fixes --deny-warnings").exits(0);
        assert_eq!(project.read(&name), text);
    }
}
