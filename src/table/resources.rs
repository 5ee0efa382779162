//! Writes a review as resources of the EBM guide on FHIR 6.0.0-ballot5.
//!
//! Each study gives three Groups, an Evidence for each arm and one for the effect. Each outcome
//! gives a report that ties those together. A synthesis reaches its studies through a Group and a List.

use rustc_hash::FxHashMap;
use uuid::Uuid;

use super::codes::{SEVCO, concept};
use super::columns::Column;
use super::grade::Rating;
use super::statistic::StatisticWriter;
use super::studies::{ArmResult, Numbers, Observed, Study};
use crate::document::Json;
use crate::evidence::statistics::{EffectMeasure, Model, Pooled};
use crate::wording::escape_markup;

const GUIDE: &str = "http://hl7.org/fhir/uv/ebm/StructureDefinition";
const SECTIONS: &str = "https://fevir.net/resources/CodeSystem/179423";
const SYNTHESIS_TYPES: &str = "http://terminology.hl7.org/CodeSystem/synthesis-type";
pub const REGISTERS: [(Column, &str); 3] = [
    (Column::Doi, "https://doi.org"),
    (Column::Pmid, "https://pubmed.ncbi.nlm.nih.gov"),
    (Column::Nct, "https://clinicaltrials.gov"),
];

/// For each arm, the end of its ids, and the profiles of its Group and its Evidence.
const ARMS: [(&str, &str, &str); 2] = [
    ("intervention", "exposure-group", "intervention-only-evidence"),
    ("comparator", "comparator-group", "comparator-only-evidence"),
];

/// The code and display of each column of the summary of findings.
const SUMMARY_COLUMNS: [(&str, &str); 6] = [
    ("outcome-measure", "Outcome Measure"),
    ("sample-size", "Sample Size"),
    ("result-with-comparator-alone", "Result with comparator alone"),
    ("result-with-intervention-alone-calculated", "Result with intervention alone (calculated)"),
    ("result-with-intervention-vs-comparator", "Result with intervention vs. comparator"),
    ("certainty-of-evidence", "Certainty of Evidence"),
];

pub struct Review<'s> {
    pub population: &'s str,
    /// The intervention, and then the comparator.
    pub treatments: [&'s str; 2],
    pub date: Option<&'s str>,
    pub statistics: StatisticWriter,
    pub outcomes: Vec<Outcome<'s>>,
}

pub struct Outcome<'s> {
    pub name: String,
    pub studies: Vec<Study<'s>>,
    pub pooled: Option<(Model, Pooled)>,
    pub rating: Option<Rating>,
}

/// A resource, with what names it.
pub struct Resource {
    pub type_name: &'static str,
    pub id: String,
    /// Its `fullUrl` in a Bundle.
    pub urn: String,
    pub json: Json,
}

/// Gives `keep` each resource as it is made, so that a large review is never held as a tree.
/// In a Bundle, references are `urn:uuid:` URLs, and otherwise they are `Type/id`.
pub fn write(review: &Review, is_bundle: bool, keep: &mut dyn FnMut(Resource)) {
    let [intervention, comparator] = review.treatments;
    let title = format!("{intervention} vs. {comparator} in {}", review.population);
    let mut writer = Writer {
        review,
        namespace: Uuid::new_v5(&Uuid::NAMESPACE_URL, title.as_bytes()),
        title,
        is_bundle,
        keep,
        uses_of_ids: FxHashMap::default(),
        population: Json::Null,
        assignment: Json::Null,
    };
    writer.add_question();
    let rows = review.outcomes.iter().filter_map(|outcome| writer.add_outcome(outcome)).collect();
    writer.add_summary_of_findings(rows);
}

struct Writer<'r> {
    review: &'r Review<'r>,
    title: String,
    namespace: Uuid,
    is_bundle: bool,
    keep: &'r mut dyn FnMut(Resource),
    uses_of_ids: FxHashMap<String, usize>,
    /// References to the Group that was meant to be studied, and to the variable that tells the arms apart.
    population: Json,
    assignment: Json,
}

/// An outcome's name, the start of its resources' ids, and a reference to its variable.
struct OutcomeVariable<'o> {
    name: &'o str,
    id: String,
    reference: Json,
}

impl Writer<'_> {
    fn add_question(&mut self) {
        let Review { population, treatments, .. } = *self.review;
        let group =
            Json::object([("title", population.into()), ("membership", "conceptual".into())]);
        self.population =
            self.add("Group", &slug(population), &["conceptual-cohort-definition"], group);
        let categories = treatments.map(|name| Json::object([("name", name.into())]));
        let variable = Json::object([
            ("title", treatments.join(" vs. ").into()),
            ("status", "unknown".into()),
            ("handling", concept(SEVCO, "STATO:0000090", "dichotomous variable")),
            ("category", Json::array(categories)),
        ]);
        let id = treatments.map(slug).join("-vs-");
        self.assignment = self.add("EvidenceVariable", &id, &["group-assignment"], variable);
    }

    /// Gives the outcome's row of the summary of findings, if it is rated.
    fn add_outcome(&mut self, outcome: &Outcome) -> Option<Json> {
        let variable = self.add_variable(&outcome.name);
        let (mut sections, mut effects) = (Vec::new(), Vec::new());
        for study in &outcome.studies {
            // Without a synthesis, only an outcome with one study can be rated.
            let rating = if outcome.pooled.is_none() { outcome.rating.as_ref() } else { None };
            let entries = self.add_study(study, &variable, rating);
            effects.extend(entries.last().cloned());
            let section = section("results", "Results", &study.title);
            sections.push(section.with("focus", variable.reference.clone()).with("entry", entries));
        }
        let title = format!("{} in each study", outcome.name);
        let report = self.composition("OutcomeMeasureReport", &title, sections);
        self.add(
            "Composition",
            &format!("{}-results", variable.id),
            &["outcome-measure-report"],
            report,
        );

        let effect = match &outcome.pooled {
            Some((model, pooled)) => {
                self.add_synthesis(outcome, &variable, effects, *model, pooled)?
            }
            None => effects.pop()?,
        };
        outcome.rating.as_ref()?;
        let baseline = self.add_baseline_risk(outcome, &variable);
        Some(summary_row(&variable, baseline, effect))
    }

    fn add_variable<'o>(&mut self, name: &'o str) -> OutcomeVariable<'o> {
        let (code, display) = match self.review.statistics.measure {
            EffectMeasure::HazardRatio => ("STATO:0000731", "time-to-event variable"),
            EffectMeasure::MeanDifference | EffectMeasure::StandardisedMeanDifference => {
                ("STATO:0000251", "continuous variable")
            }
            _ => ("STATO:0000090", "dichotomous variable"),
        };
        let variable = Json::object([
            ("title", name.into()),
            ("status", "unknown".into()),
            ("handling", concept(SEVCO, code, display)),
        ]);
        let id = slug(name);
        let reference = self.add("EvidenceVariable", &id, &["variable-definition"], variable);
        OutcomeVariable { name, id, reference }
    }

    /// Gives references to the arms' Evidence, if the study has arms, and last to the effect's.
    fn add_study(
        &mut self,
        study: &Study,
        outcome: &OutcomeVariable,
        rating: Option<&Rating>,
    ) -> Vec<Json> {
        let id = format!("{}-{}", outcome.id, slug(&study.title));
        let statistics = self.review.statistics;
        let mut entries = Vec::new();
        if let Numbers::Arms(arms) = &study.numbers {
            for (side, arm) in arms.iter().enumerate() {
                let (ending, group_profile, profile) = ARMS[side];
                let (id, treatment) = (format!("{id}-{ending}"), self.review.treatments[side]);
                let title = format!("{}: {treatment}", study.title);
                let group =
                    self.add("Group", &id, &[group_profile], people(&title, Some(arm.total)));
                let variables =
                    vec![variable("population", treatment, group), outcome.definition()];
                let statistic = statistics.arm(arm, 1, study.unit);
                let evidence = evidence(titled(&title), variables, false, statistic);
                entries.push(self.add(
                    "Evidence",
                    &id,
                    &[profile, "single-study-evidence"],
                    evidence,
                ));
            }
        }
        let group = people(&study.title, study.numbers.participants());
        let group = self.add("Group", &id, &["study-group"], group);
        let evidence = study_effect(study, statistics, self.comparison(group, outcome))
            .with("certainty", Vec::from_iter(rating.map(Rating::to_json)));
        entries.push(self.add(
            "Evidence",
            &id,
            &["comparative-evidence", "single-study-evidence"],
            evidence,
        ));
        entries
    }

    fn add_synthesis(
        &mut self,
        outcome: &Outcome,
        variable: &OutcomeVariable,
        effects: Vec<Json>,
        model: Model,
        pooled: &Pooled,
    ) -> Option<Json> {
        let (id, title) =
            (format!("{}-studies", variable.id), format!("Studies of {}", outcome.name));
        let items = effects.into_iter().map(|effect| Json::object([("item", effect)]));
        let list = Json::object([
            ("status", "current".into()),
            ("mode", "snapshot".into()),
            ("title", title.as_str().into()),
            ("entry", Json::array(items)),
        ]);
        let list = self.add("List", &id, &["evidence-list"], list);
        let membership = Json::object([
            ("code", text("Member of")),
            ("valueReference", list),
            ("exclude", false.into()),
        ]);
        let group = Json::object([
            ("title", title.into()),
            ("membership", "conceptual".into()),
            ("code", text("Evidence")),
            ("quantity", outcome.studies.len().into()),
            ("characteristic", Json::array([membership])),
        ]);
        let group = self.add("Group", &id, &["metaanalysis-study-group"], group);

        let participants = pooled_studies(outcome).map(|study| study.numbers.participants()).sum();
        let statistic = self.review.statistics.pooled(
            pooled,
            model,
            participants,
            outcome.studies.first()?.unit,
        )?;
        let title = format!("{}: {}", outcome.name, self.title);
        let evidence = evidence(titled(&title), self.comparison(group, variable), true, statistic)
            .with("certainty", Vec::from_iter(outcome.rating.as_ref().map(Rating::to_json)));
        let profiles = ["comparative-evidence", "evidence-synthesis-evidence"];
        Some(self.add("Evidence", &format!("{}-synthesis", variable.id), &profiles, evidence))
    }

    /// The risk in all the comparator arms together, which GRADE's table applies the effect to.
    fn add_baseline_risk(
        &mut self,
        outcome: &Outcome,
        outcome_variable: &OutcomeVariable,
    ) -> Option<Json> {
        let (mut events, mut total, mut studies) = (0, 0, 0);
        for study in pooled_studies(outcome) {
            let Numbers::Arms([_, comparator]) = &study.numbers else { return None };
            let Observed::Events(in_study) = comparator.observed else { return None };
            (events, total, studies) = (events + in_study, total + comparator.total, studies + 1);
        }
        i32::try_from(total).ok()?;
        let sum = ArmResult { total, observed: Observed::Events(events) };
        let comparator = self.review.treatments[1];
        let variables =
            vec![variable("population", comparator, Json::Null), outcome_variable.definition()];
        let title = format!("{}: {comparator}, in all studies together", outcome.name);
        let statistic = self.review.statistics.arm(&sum, studies, None);
        let evidence = evidence(titled(&title), variables, studies > 1, statistic);
        let id = format!("{}-baseline-risk", outcome_variable.id);
        Some(self.add("Evidence", &id, &["comparator-only-evidence"], evidence))
    }

    fn add_summary_of_findings(&mut self, rows: Vec<Json>) {
        if rows.is_empty() {
            return;
        }
        let headers = SUMMARY_COLUMNS.map(|(code, display)| {
            section(code, display, display).with("text", narrative(display))
        });
        let sections = vec![
            section("column-headers", "Column Headers", "Column headers")
                .with("section", Json::array(headers)),
            section("summary-of-findings", "Summary of Findings", "Summary of findings")
                .with("section", rows),
        ];
        let composition = self.composition("SummaryOfFindings", &self.title, sections);
        let id = format!("{}-summary", self.review.treatments.map(slug).join("-vs-"));
        self.add("Composition", &id, &["summary-of-findings"], composition);
    }

    /// The variables of an effect that was observed in this Group.
    fn comparison(&self, group: Json, outcome: &OutcomeVariable) -> Vec<Json> {
        let [intervention, comparator] = self.review.treatments;
        vec![
            variable("population", self.review.population, group)
                .with("intended", self.population.clone()),
            variable("exposure", intervention, self.assignment.clone())
                .with("comparatorCategory", comparator),
            outcome.definition(),
        ]
    }

    /// FHIR requires a date. Today's would change the output from day to day, and is not the review's.
    fn composition(&self, kind: &str, title: &str, sections: Vec<Json>) -> Json {
        let composition =
            Json::object([("status", "unknown".into()), ("type", concept(SECTIONS, kind, kind))]);
        let dated = if let Some(date) = self.review.date {
            composition.with("date", date)
        } else {
            let url = "http://hl7.org/fhir/StructureDefinition/data-absent-reason";
            let absent = Json::object([("url", url.into()), ("valueCode", "unknown".into())]);
            composition.with("_date", Json::object([("extension", Json::array([absent]))]))
        };
        dated.with("title", title).with("section", sections)
    }

    /// Gives a Reference to the resource.
    fn add(&mut self, type_name: &'static str, id: &str, profiles: &[&str], content: Json) -> Json {
        let uses = self.uses_of_ids.entry(format!("{type_name}/{id}")).or_default();
        *uses += 1;
        // A slug has no dot, so this is no other name's id.
        let id = if *uses == 1 { id.to_owned() } else { format!("{id}.{uses}") };
        let relative = format!("{type_name}/{id}");
        let urn = Uuid::new_v5(&self.namespace, relative.as_bytes()).urn().to_string();
        let reference = if self.is_bundle { urn.clone() } else { relative };

        let mut profiles: Vec<String> = profiles.iter().map(|id| format!("{GUIDE}/{id}")).collect();
        if !self.is_bundle {
            profiles.push(release_marker(type_name));
        }
        let mut json = Json::object([
            ("resourceType", type_name.into()),
            ("id", id.as_str().into()),
            ("meta", Json::object([("profile", profiles.into())])),
        ]);
        if let (Json::Object(members), Json::Object(content)) = (&mut json, content) {
            members.extend(content);
        }
        (self.keep)(Resource { type_name, id, urn, json });
        Json::object([("reference", reference.into())])
    }
}

impl OutcomeVariable<'_> {
    fn definition(&self) -> Json {
        variable("outcome", self.name, self.reference.clone())
    }
}

/// A lone resource may fit an earlier release too, so it declares this release's definition of its type.
fn release_marker(type_name: &str) -> String {
    format!("http://hl7.org/fhir/StructureDefinition/{type_name}|6.0.0-ballot5")
}

/// The Evidence on one study's effect, but for its type, id and profiles.
pub fn study_effect(study: &Study, statistics: StatisticWriter, variables: Vec<Json>) -> Json {
    const RELATIONS: &str = "http://terminology.hl7.org/CodeSystem/artifact-relationship-type";
    let mut sources = Vec::new();
    for (column, system) in REGISTERS {
        for (_, value) in study.identifiers.iter().filter(|(own, _)| *own == column) {
            let identifier =
                Json::object([("system", system.into()), ("value", value.as_str().into())]);
            sources.push(Json::object([
                ("type", concept(RELATIONS, "derived-from", "Derived From")),
                ("targetReference", Json::object([("identifier", identifier)])),
            ]));
        }
    }
    let notes = Vec::from_iter(study.note.map(text));
    let opening = titled(&study.title).with("relatesTo", sources).with("note", notes);
    evidence(opening, variables, false, statistics.effect(&study.numbers, study.unit))
}

/// Those with a weight in the synthesis, or all if there is none.
fn pooled_studies<'o, 's>(outcome: &'o Outcome<'s>) -> impl Iterator<Item = &'o Study<'s>> {
    let has_weight =
        |index: usize| outcome.pooled.as_ref().is_none_or(|(_, it)| it.weights[index] > 0.0);
    outcome
        .studies
        .iter()
        .enumerate()
        .filter(move |(index, _)| has_weight(*index))
        .map(|(_, study)| study)
}

fn titled(title: &str) -> Json {
    Json::object([("title", title.into()), ("status", "unknown".into())])
}

fn evidence(opening: Json, variables: Vec<Json>, is_pooled: bool, statistic: Json) -> Json {
    let (code, display) = if is_pooled {
        ("std-MA", "summary data meta-analysis")
    } else {
        ("NotApplicable", "not applicable")
    };
    opening
        .with("variableDefinition", variables)
        .with("synthesisType", vec![concept(SYNTHESIS_TYPES, code, display)])
        .with("statistic", vec![statistic])
}

fn variable(role: &str, description: &str, observed: Json) -> Json {
    Json::object([("description", description.into()), ("variableRole", role.into())])
        .with("observed", observed)
}

fn people(title: &str, quantity: Option<usize>) -> Json {
    Json::object([
        ("title", title.into()),
        ("type", "person".into()),
        ("membership", "enumerated".into()),
    ])
    .with("quantity", quantity)
}

fn section(code: &str, display: &str, title: &str) -> Json {
    Json::object([("title", title.into()), ("code", concept(SECTIONS, code, display))])
}

fn summary_row(outcome: &OutcomeVariable, baseline: Option<Json>, effect: Json) -> Json {
    let calculated_from =
        baseline.iter().flat_map(|baseline| [baseline.clone(), effect.clone()]).collect();
    let entries: [Vec<Json>; 6] = [
        vec![outcome.reference.clone()],
        vec![effect.clone()],
        Vec::from_iter(baseline),
        calculated_from,
        vec![effect.clone()],
        vec![effect],
    ];
    let mut cells = Vec::new();
    for ((code, display), entries) in SUMMARY_COLUMNS.into_iter().zip(entries) {
        if !entries.is_empty() {
            cells.push(section(code, display, display).with("entry", entries));
        }
    }
    let (code, display) = (
        "summary-of-findings-entry-for-a-single-outcome",
        "Summary of findings entry for a single outcome",
    );
    section(code, display, outcome.name)
        .with("focus", outcome.reference.clone())
        .with("section", cells)
}

fn text(text: &str) -> Json {
    Json::object([("text", text.into())])
}

fn narrative(text: &str) -> Json {
    let div = format!("<div xmlns=\"http://www.w3.org/1999/xhtml\">{}</div>", escape_markup(text));
    Json::object([("status", "generated".into()), ("div", div.into())])
}

/// Part of an id. Two of these, an ending and a number stay within FHIR's 64 characters. A name that
/// had to be cut, or that has letters outside ASCII, ends in a digest, so that its id does not depend
/// on the other rows.
fn slug(name: &str) -> String {
    const LONGEST: usize = 21;
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut slug = words.collect::<Vec<_>>().join("-").to_lowercase();
    if slug.len() > LONGEST || slug.is_empty() || !name.is_ascii() {
        let digest = sha1_smol::Sha1::from(name).digest().to_string();
        slug.truncate(LONGEST - 5);
        slug = format!("{}-{}", slug.trim_end_matches('-'), &digest[..4]);
    }
    slug.trim_start_matches('-').to_owned()
}
