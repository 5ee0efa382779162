//! The checks on thousands of simulated studies: correct ones raise no alarm, and slips are caught.
//!
//! The studies are worked out without the checks' own arithmetic. They skip conformance, which would
//! take most of the time. `--nocapture` prints the rates that `docs/evidence.md` gives.

mod chance;
mod events;
mod fhir;
mod means;
mod other_analyses;
mod participants;
mod slips;
mod style;
mod summary;
mod synthesis;
mod table;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock};

use self::chance::Chance;
use self::slips::Slip;
use self::style::Style;
use crate::definitions::Catalogue;
use crate::document::{Document, Source};
use crate::element::{Resolver, Tree};

/// Writes one correct study as JSON, with its numbers [marked](style::marked).
type Design = fn(&mut Chance, &Style) -> String;

const DESIGNS: [(&str, Design); 10] = [
    ("t-tests", means::trial),
    ("Wald intervals", events::wald_trial),
    ("exact intervals", events::exact_trial),
    ("meta-analyses", synthesis::meta_analysis),
    ("summaries of findings", summary::row),
    ("flows and totals", participants::report),
    ("adjusted results", other_analyses::adjusted),
    ("cluster trials", other_analyses::clustered),
    ("paired results", other_analyses::paired),
    ("times to an event", other_analyses::time_to_event),
];

/// Slips are planted in the first so many. In the others, the arms say little of the result.
const UNADJUSTED_DESIGNS: usize = 6;

const CORRECT_OF_EACH_DESIGN: usize = 2000;
const SLIPS_OF_EACH_KIND_AND_DESIGN: usize = 100;

/// Each must catch some slip, or its silence on correct studies would prove nothing.
const RULES: [&str; 13] = [
    "identifier-form",
    "stat-arms-effect",
    "stat-arms-size",
    "stat-certainty",
    "stat-flow",
    "stat-interval-centre",
    "stat-p-interval",
    "stat-pooled",
    "stat-share",
    "stat-standard-error",
    "stat-test-statistic",
    "stat-text",
    "stat-total",
];

/// Each rule that fires, with one of its messages.
fn findings(study: &str, style: &Style) -> BTreeMap<String, String> {
    static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue::new(&[]));
    let release = &CATALOGUE.releases()[CATALOGUE.position(style.release()).unwrap()];
    let document = Document::parse(Arc::new(Source::new("study", style::unmarked(study)))).unwrap();
    let shape = release.resource(document.root().resource_type().unwrap().1).unwrap();
    let tree = Tree::bind(release, &document, shape, usize::MAX).unwrap();
    assert_eq!(tree.distance(), 0, "not in the shape of {}: {study}", style.release());
    let findings = super::Checker::new(&Resolver::default()).check(tree.root());
    findings.into_iter().map(|finding| (finding.rule.to_string(), finding.message)).collect()
}

#[test]
fn each_check_fires_on_fewer_than_1_in_200_correct_studies() {
    let mut noisy = Vec::new();
    for (seed, (name, design)) in DESIGNS.into_iter().enumerate() {
        let mut chance = Chance::seeded(seed);
        let mut alarms: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for _ in 0..CORRECT_OF_EACH_DESIGN {
            let style = Style::any(&mut chance);
            for (rule, message) in findings(&design(&mut chance, &style), &style) {
                alarms.entry(rule).or_default().push(message);
            }
        }
        let counts: BTreeMap<_, _> = alarms.iter().map(|(rule, all)| (rule, all.len())).collect();
        println!("false alarms in {CORRECT_OF_EACH_DESIGN} {name}: {counts:?}");
        noisy.extend(
            alarms.into_iter().filter(|(_, all)| all.len() * 200 >= CORRECT_OF_EACH_DESIGN),
        );
    }
    assert!(noisy.is_empty(), "{noisy:#?}");
}

#[test]
fn most_slips_are_caught_and_each_check_catches_some() {
    let mut fired = BTreeSet::new();
    for (seed, (slip, least_percent)) in [
        (Slip::TransposedDigits, 80),
        (Slip::DroppedSign, 75),
        (Slip::ShiftedPoint, 85),
        (Slip::SwappedArms, 80),
        (Slip::RaisedCertainty, 15),
        (Slip::ShortIdentifier, 100),
    ]
    .into_iter()
    .enumerate()
    {
        let mut chance = Chance::seeded(UNADJUSTED_DESIGNS + seed);
        let (mut planted, mut caught) = (0, 0);
        for (_, design) in &DESIGNS[..UNADJUSTED_DESIGNS] {
            for _ in 0..SLIPS_OF_EACH_KIND_AND_DESIGN {
                let style = Style::any(&mut chance);
                let Some(study) = slip.plant(&design(&mut chance, &style), &mut chance) else {
                    continue;
                };
                let found = findings(&study, &style);
                planted += 1;
                caught += usize::from(!found.is_empty());
                fired.extend(found.into_keys());
            }
        }
        println!("{slip:?}: caught {caught} of {planted}");
        assert!(planted >= 50, "{slip:?} was planted only {planted} times");
        assert!(caught * 100 >= planted * least_percent, "{slip:?}: {caught} of {planted}");
    }
    let idle: Vec<_> = RULES.into_iter().filter(|rule| !fired.contains(*rule)).collect();
    assert_eq!(idle, [""; 0]);
}
