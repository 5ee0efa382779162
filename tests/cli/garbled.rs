//! Whole runs on files that were garbled at random, from a fixed seed, end as any other run does.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::formats::FORMATS;
use crate::support::{GOOD, Project, VALID_XML};

const FILES: usize = 240;

const BUNDLE: &str = r##"{"resourceType": "Bundle", "type": "collection", "entry": [
  {"fullUrl": "http://trials.test/List/a", "resource": {"resourceType": "List", "id": "a",
    "status": "current", "mode": "working", "entry": [{"item": {"reference": "#b"}}],
    "text": {"status": "generated", "div": "<div xmlns=\"http://www.w3.org/1999/xhtml\">A</div>"},
    "contained": [{"resourceType": "Patient", "id": "b", "name": [{"given": ["A"], "_given": [null]}]}]}}]}"##;

const SAMPLES: [&str; 4] = [GOOD, include_str!("../../docs/samples/trial.json"), BUNDLE, VALID_XML];

const ODD_VALUES: [&str; 14] = [
    "null",
    "[]",
    "{}",
    "\"\"",
    "0",
    "-1",
    "1e400",
    "1e-400",
    "99999999999999999999999999999999999",
    "true",
    "\"#\"",
    "\"é\\u0000|\"",
    "[[null]]",
    "\"List/a\"",
];

/// Stays well-formed, and so reaches the checks: a value becomes an odd one, or another of the file.
fn with_value_swapped(text: &str, random: &mut StdRng) -> Option<String> {
    fn pointers(value: &Value, at: String) -> Vec<String> {
        let below: Vec<String> = match value {
            Value::Object(members) => {
                members.iter().flat_map(|(key, it)| pointers(it, format!("{at}/{key}"))).collect()
            }
            Value::Array(items) => {
                (0..).zip(items).flat_map(|(n, it)| pointers(it, format!("{at}/{n}"))).collect()
            }
            _ => Vec::new(),
        };
        [vec![at], below].concat()
    }
    let mut resource: Value = serde_json::from_str(text).ok()?;
    let places = pointers(&resource, String::new());
    let replacement = if random.random_bool(0.5) {
        (*ODD_VALUES.choose(random)?).to_owned()
    } else {
        resource.pointer(places.choose(random)?)?.to_string()
    };
    *resource.pointer_mut(places.choose(random)?)? = "@".into();
    Some(resource.to_string().replace("\"@\"", &replacement))
}

fn with_text_spliced(text: &str, random: &mut StdRng) -> String {
    let mut place = || text.floor_char_boundary(random.random_range(0..=text.len()));
    let (cut, start) = (place(), place());
    let piece: String = text[start..].chars().take(random.random_range(0..8)).collect();
    let resumed = text.ceil_char_boundary(cut + random.random_range(0..4));
    format!("{}{piece}{}", &text[..cut], &text[resumed..])
}

/// `EBM_VALIDATE_SEED=2 cargo test --test cli garbled` tries other files.
fn project() -> Project {
    let seed = std::env::var("EBM_VALIDATE_SEED").map_or(1, |it| it.parse().unwrap());
    let mut random = StdRng::seed_from_u64(seed);
    (0..FILES).zip(SAMPLES.iter().cycle()).fold(Project::new(), |project, (number, &sample)| {
        let text = (0..random.random_range(1..4)).fold(sample.to_owned(), |text, _| {
            let swapped = random.random_bool(0.8).then(|| with_value_swapped(&text, &mut random));
            swapped.flatten().unwrap_or_else(|| with_text_spliced(&text, &mut random))
        });
        project.file(&format!("data/{number}.json"), text)
    })
}

#[test]
fn each_format_reports_on_them() {
    let project = project();
    for format in FORMATS {
        let flags = "--check-references --best-practice --profile single-study-evidence";
        project.run(&format!("data {flags} --format {format}")).exits(1).says_nothing();
    }
}

#[test]
fn fixing_them_breaks_no_valid_file_and_comes_to_rest() {
    let project = project();
    let before = project.report("data").each("valid");
    let after = project.report("data --fix --unsafe-fixes").exits(1).each("valid");
    assert_eq!(before.len(), after.len());
    assert!(before.iter().zip(&after).all(|(before, after)| before == false || after == true));
    assert_ne!(before, after);
    project.run("data --fix --unsafe-fixes --format short").prints("Made 0 fixes");
}
