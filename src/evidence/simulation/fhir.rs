//! Writes results as FHIR JSON. It is text from the start, so that numbers keep their digits.

use super::style::{Style, marked};

const STATISTICS: &str = "http://terminology.hl7.org/CodeSystem/statistic-type";
const ATTRIBUTES: &str = "http://terminology.hl7.org/CodeSystem/attribute-estimate-type";
const SEVCO: &str = "https://fevir.net/sevco";
const SECTIONS: &str = "https://fevir.net/resources/CodeSystem/179423";

/// A type: its text, HL7's system and code if there is one, and SEVCO's code.
#[derive(Clone, Copy, PartialEq)]
pub struct Term(&'static str, Option<(&'static str, &'static str)>, &'static str);

pub const MEAN: Term = Term("Mean", Some((STATISTICS, "C53319")), "STATO:0000573");
pub const COUNT: Term = Term("Count", Some((STATISTICS, "C25463")), "STATO:0000047");
pub const PROPORTION: Term = Term("Proportion", Some((STATISTICS, "C44256")), "STATO:0000607");
pub const PERCENTAGE: Term = Term("Percentage", None, "STATO:0000639");
pub const MEAN_DIFFERENCE: Term = Term("MD", Some((STATISTICS, "0000457")), "STATO:0000457");
pub const RISK_DIFFERENCE: Term = Term("RD", Some((STATISTICS, "0000424")), "STATO:0000424");
pub const RISK_RATIO: Term = Term("RR", Some((STATISTICS, "C93152")), "STATO:0000245");
pub const ODDS_RATIO: Term = Term("OR", Some((STATISTICS, "C16932")), "STATO:0000182");
pub const HAZARD_RATIO: Term = Term("HR", Some((STATISTICS, "C93150")), "STATO:0000677");
pub const STANDARD_DEVIATION: Term = Term("SD", Some((ATTRIBUTES, "C53322")), "STATO:0000237");
pub const STANDARD_ERROR: Term = Term("SE", Some((ATTRIBUTES, "0000037")), "STATO:0000037");
pub const I_SQUARED: Term = Term("I-squared", Some((ATTRIBUTES, "0000420")), "STATO:0000420");
pub const Q: Term = Term("Cochran's Q", Some((ATTRIBUTES, "0000419")), "STATO:0000419");
pub const Z: Term = Term("z", None, "STATO:0000104");
pub const DEGREES: Term = Term("df", None, "STATO:0000069");
const INTERVAL: Term = Term("CI", Some((ATTRIBUTES, "C53324")), "STATO:0000196");
const P_VALUE: Term = Term("P-value", Some((ATTRIBUTES, "C44185")), "STATO:0000700");

/// A statistic or an attribute, member by member.
pub struct Statistic<'s> {
    style: &'s Style,
    term: Term,
    members: Vec<String>,
    attributes: Vec<String>,
}

impl<'s> Statistic<'s> {
    /// The value may be as `<0.05` or `12.5%`.
    pub fn new(style: &'s Style, term: Term, value: &str) -> Self {
        let members = vec![format!(r#""quantity":{}"#, quantity(value))];
        Self { style, term, members, attributes: Vec::new() }
    }

    /// A point, and the bounds of its interval.
    pub fn estimate(style: &'s Style, term: Term, numbers: [f64; 3], places: usize) -> Self {
        let [point, low, high] = numbers.map(|number| style.round(number, places));
        let mut estimate = Self::new(style, term, &point);
        estimate.attributes.push(format!(
            r#"{{"type":{},"level":{},"range":{{"low":{},"high":{}}}}}"#,
            concept(style, INTERVAL),
            style.level,
            quantity(&low),
            quantity(&high),
        ));
        if style.has_descriptions {
            let (name, percent) = (term.0, style.level * 100.0);
            let text = format!("{name} {point} ({percent:.0}% CI {low} to {high})");
            estimate.members.push(format!(r#""description":"{text}""#));
        }
        estimate
    }

    pub fn with(mut self, attribute: Self) -> Self {
        self.attributes.push(attribute.write("type"));
        self
    }

    pub fn attribute(self, term: Term, value: &str) -> Self {
        let attribute = Self::new(self.style, term, value);
        self.with(attribute)
    }

    pub fn p(self, p: f64) -> Self {
        let value = self.style.round_p(p);
        self.attribute(P_VALUE, &value)
    }

    pub fn affected(self, count: f64) -> Self {
        self.member(format!(r#""numberAffected":{}"#, marked(count)))
    }

    pub fn among(self, size: f64) -> Self {
        let size = self.size(size);
        self.member(format!(r#""sampleSize":{{{size}}}"#))
    }

    pub fn among_studies(self, size: f64, studies: usize) -> Self {
        let (size, studies) = (self.size(size), marked(studies));
        self.member(format!(r#""sampleSize":{{{size},"numberOfStudies":{studies}}}"#))
    }

    pub fn by_method(self, method: Option<&str>) -> Self {
        let Some(method) = method else { return self };
        self.member(format!(r#""modelCharacteristic":[{{"code":{{"text":"{method}"}}}}]"#))
    }

    fn size(&self, size: f64) -> String {
        let name = if self.style.is_ballot5 { "numberAnalyzed" } else { "knownDataCount" };
        format!(r#""{name}":{}"#, marked(size))
    }

    fn member(mut self, member: String) -> Self {
        self.members.push(member);
        self
    }

    fn write(mut self, type_key: &str) -> String {
        self.members.push(format!(r#""{type_key}":{}"#, concept(self.style, self.term)));
        if !self.attributes.is_empty() {
            self.members.push(format!(r#""attributeEstimate":[{}]"#, self.attributes.join(",")));
        }
        format!("{{{}}}", self.members.join(","))
    }
}

fn quantity(value: &str) -> String {
    let comparator = if value.starts_with('<') { r#","comparator":"<""# } else { "" };
    let unit = if value.ends_with('%') { r#","unit":"%""# } else { "" };
    format!(r#"{{"value":{}{comparator}{unit}}}"#, marked(value.trim_matches(['<', '%'])))
}

fn concept(style: &Style, Term(text, hl7, sevco): Term) -> String {
    let code = if style.is_ballot5 { Some((SEVCO, sevco)) } else { hl7 };
    match code.filter(|_| style.is_coded) {
        Some((system, code)) => coded(system, code),
        None => format!(r#"{{"text":"{text}"}}"#),
    }
}

fn coded(system: &str, code: &str) -> String {
    format!(r#"{{"coding":[{{"system":"{system}","code":"{code}"}}]}}"#)
}

/// An Evidence whose population has the name of its id.
pub fn evidence(id: &str, statistics: Vec<Statistic>) -> String {
    evidence_with(id, &format!(r#""description":"{id}""#), statistics, "")
}

/// `population` is a member of that variable, and `more` are further members, each after a comma.
pub fn evidence_with(id: &str, population: &str, statistics: Vec<Statistic>, more: &str) -> String {
    let is_ballot5 = statistics[0].style.is_ballot5;
    let role = if is_ballot5 { r#""population""# } else { r#"{"text":"population"}"# };
    let statistics: Vec<String> =
        statistics.into_iter().map(|it| it.write("statisticType")).collect();
    format!(
        r#"{{"resourceType":"Evidence","id":"{id}","variableDefinition":[{{"variableRole":{role},{population}}}],"statistic":[{}]{more}}}"#,
        statistics.join(",")
    )
}

pub fn section(title: &str, ids: &[&str]) -> String {
    let entries: Vec<String> =
        ids.iter().map(|id| format!(r##"{{"reference":"#{id}"}}"##)).collect();
    format!(r#"{{"title":"{title}","entry":[{}]}}"#, entries.join(","))
}

/// A row of a summary of findings, for the Evidence `treated`, `control` and `effect`.
pub fn row(is_calculated: bool) -> String {
    let cell = |code: &str, id: &str| {
        let code = coded(SECTIONS, &format!("result-with-{code}"));
        format!(r##"{{"code":{code},"entry":[{{"reference":"#{id}"}}]}}"##)
    };
    let treated =
        if is_calculated { "intervention-alone-calculated" } else { "intervention-alone" };
    format!(
        r#"{{"code":{},"section":[{},{},{}]}}"#,
        coded(SECTIONS, "summary-of-findings-entry-for-a-single-outcome"),
        cell(treated, "treated"),
        cell("comparator-alone", "control"),
        cell("intervention-vs-comparator", "effect"),
    )
}

pub fn composition(sections: &[String], contained: &[String]) -> String {
    let (sections, contained) = (sections.join(","), contained.join(","));
    format!(r#"{{"resourceType":"Composition","section":[{sections}],"contained":[{contained}]}}"#)
}

/// A report of one comparison.
pub fn trial([treated, control]: [Statistic; 2], effect: Statistic) -> String {
    let parts = [("treated", treated), ("control", control), ("effect", effect)];
    composition(&[row(false)], &parts.map(|(id, statistic)| evidence(id, vec![statistic])))
}
