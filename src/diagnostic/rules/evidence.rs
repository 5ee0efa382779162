//! The rules on the numbers of the evidence.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] = &[
    &STAT_OUTSIDE_INTERVAL,
    &STAT_P_VALUE,
    &STAT_LEVEL,
    &STAT_SAMPLE_SIZE,
    &STAT_PROPORTION,
    &STAT_RATIO,
    &STAT_SPREAD,
    &STAT_SIGNIFICANCE,
    &STAT_SINGLE_STUDY,
    &STAT_TEXT,
    &STAT_SHARE,
    &STAT_INTERVAL_CENTRE,
    &STAT_STANDARD_ERROR,
    &STAT_TEST_STATISTIC,
    &STAT_P_INTERVAL,
    &STAT_CERTAINTY,
    &IDENTIFIER_FORM,
    &STAT_ARMS_EFFECT,
    &STAT_ARMS_SIZE,
    &STAT_TOTAL,
    &STAT_FLOW,
    &STAT_POOLED,
];

pub static STAT_OUTSIDE_INTERVAL: Rule = Rule {
    id: "stat-outside-interval",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "An estimate lies outside its confidence or credible interval.",
    manual: "
One of the three numbers may be mistyped, from another row, or on another scale. Other ranges, such
as an interquartile range, are not checked, and an interval whose bounds are reversed is reported as
rng-2.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "odds ratio"}, "quantity": {"value": 7.2},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": 0.57}, "high": {"value": 0.91}}}]}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "odds ratio"}, "quantity": {"value": 0.72},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": 0.57}, "high": {"value": 0.91}}}]}]}
"#,
};

pub static STAT_P_VALUE: Rule = Rule {
    id: "stat-p-value",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A p-value is not between 0 and 1.",
    manual: "
A test statistic, such as z or t, may have been given the type of a p-value.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "p-value"}, "quantity": {"value": 2.5}}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "p-value"}, "quantity": {"value": 0.025}}]}
"#,
};

pub static STAT_LEVEL: Rule = Rule {
    id: "stat-level",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "An interval's level is not between 0 and 1.",
    manual: "
A level is a fraction: 95% is 0.95. FHIR 4.4.0 allows both forms, and is not checked.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"attributeEstimate": [{"type": {"text": "confidence interval"}, "level": 95}]}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"attributeEstimate": [{"type": {"text": "confidence interval"}, "level": 0.95}]}]}
"#,
};

pub static STAT_SAMPLE_SIZE: Rule = Rule {
    id: "stat-sample-size",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A count is larger than the sample that it is part of.",
    manual: "
numberAffected cannot exceed the sample, nor knownDataCount the numberOfParticipants. numberOfEvents
may, since one participant can have several events.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"numberAffected": 210, "sampleSize": {"numberOfParticipants": 120}}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"numberAffected": 21, "sampleSize": {"numberOfParticipants": 120}}]}
"#,
};

pub static STAT_PROPORTION: Rule = Rule {
    id: "stat-proportion",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A proportion or percentage is not what its counts give.",
    manual: "
It should be numberAffected divided by knownDataCount, numberOfParticipants, or numberAnalyzed (an
extension before ballot5); any of them will do. Without a unit, a quarter may be written as 0.25 or
25. A share that is pooled from several studies, adjusted, or a Kaplan-Meier estimate is not checked.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "proportion"}, "quantity": {"value": 0.21},
   "numberAffected": 21, "sampleSize": {"numberOfParticipants": 120}}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "proportion"}, "quantity": {"value": 0.18},
   "numberAffected": 21, "sampleSize": {"numberOfParticipants": 120}}]}
"#,
};

pub static STAT_RATIO: Rule = Rule {
    id: "stat-ratio",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "An odds, risk, hazard or rate ratio is negative.",
    manual: "
The number may be the ratio's logarithm, or a difference.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "hazard ratio"}, "quantity": {"value": -0.33}}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "hazard ratio"}, "quantity": {"value": 0.72}}]}
"#,
};

pub static STAT_SPREAD: Rule = Rule {
    id: "stat-spread",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A measure of spread is negative, or I squared is not between 0 and 100.",
    manual: "
A standard deviation, standard error, variance or tau squared is never below 0.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "standard deviation"}, "quantity": {"value": -1.4}}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "standard deviation"}, "quantity": {"value": 1.4}}]}
"#,
};

pub static STAT_SIGNIFICANCE: Rule = Rule {
    id: "stat-significance",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "The interval and the p-value of one estimate disagree about whether there is an effect.",
    manual: "
A 95% confidence interval that spans no effect (1 for a ratio, 0 for a difference) goes with a
two-sided p-value above 0.05, and one that does not with a p-value below it. The two often come from
slightly different tests, so this is reported only if the p-value is off from that threshold by more
than a factor of two, or no effect is far from both bounds. One-sided, non-inferiority and
equivalence tests are not checked, nor are tests of heterogeneity, interaction or trend.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "odds ratio"}, "quantity": {"value": 0.72},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": 0.57}, "high": {"value": 0.91}}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.6}}]}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "odds ratio"}, "quantity": {"value": 0.72},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": 0.57}, "high": {"value": 0.91}}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.006}}]}]}
"#,
};

pub static STAT_SINGLE_STUDY: Rule = Rule {
    id: "stat-single-study",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A statistic is from several studies, but the Evidence says that it is from one.",
    manual: "
The synthesisType NotApplicable means that nothing was pooled.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "synthesisType": {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/synthesis-type",
                               "code": "NotApplicable"}]},
 "statistic": [{"sampleSize": {"numberOfStudies": 4}}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "synthesisType": {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/synthesis-type",
                               "code": "std-MA"}]},
 "statistic": [{"sampleSize": {"numberOfStudies": 4}}]}
"#,
};

pub static STAT_TEXT: Rule = Rule {
    id: "stat-text",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A description gives other numbers than the statistic does.",
    manual: r#"
The description of a statistic, of an attribute, or of an Evidence with one statistic is read in these
forms: "X (95% CI L to H)", "CI95 L to H", "mean X", "name = X", "p < X", and a text that ends in its
only number. Any one match is enough. A share or risk difference may be a hundred times as large in
one of the two, and the text may leave out a minus, as in "lower by 1.4".
"#,
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "risk ratio"}, "quantity": {"value": 0.78},
   "description": "RR 0.87 (95% CI 0.71 to 1.06)"}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "risk ratio"}, "quantity": {"value": 0.87},
   "description": "RR 0.87 (95% CI 0.71 to 1.06)"}]}
"#,
};

pub static STAT_SHARE: Rule = Rule {
    id: "stat-share",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A count or a share is not one that the sample can give.",
    manual: "
A count agrees with its percentage attribute. A count of participants is whole, and at most the
sample. A proportion without a unit is from 0 to 1, and a percentage from 0 to 100, unless it is called
a change or difference. Without numberAffected, some whole count over a stated sample size rounds to
the share (the GRIM test), unless that is pooled or modelled.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "proportion"}, "quantity": {"value": 0.476},
   "sampleSize": {"knownDataCount": 30}}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "proportion"}, "quantity": {"value": 0.467},
   "sampleSize": {"knownDataCount": 30}}]}
"#,
};

pub static STAT_INTERVAL_CENTRE: Rule = Rule {
    id: "stat-interval-centre",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "An estimate is not at the centre of its confidence interval.",
    manual: r#"
A mean or a difference in means is at the centre, within rounding and 10% of the half-width. An odds,
risk, hazard or rate ratio is so on a log scale within 25%, or else as written. Not checked: risk
differences, shares, ratios whose bounds differ more than 50-fold, and intervals that are called exact,
profile likelihood, bootstrap, permutation, rank-based, back-transformed or "derived from".
"#,
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "mean difference"}, "quantity": {"value": -3.4},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": -5.6}, "high": {"value": 1.2}}}]}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "mean difference"}, "quantity": {"value": -3.4},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": -5.6}, "high": {"value": -1.2}}}]}]}
"#,
};

pub static STAT_STANDARD_ERROR: Rule = Rule {
    id: "stat-standard-error",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A standard error does not fit the width of the confidence interval.",
    manual: "
The interval of a mean or a difference reaches 0.85 to 1.35 times its level's z (1.96 for 95%) standard
errors to each side. It may reach further in a small sample: as far as Student's t does, and seven
times z below 8 participants.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "mean difference"}, "quantity": {"value": -4.0},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": -7.0}, "high": {"value": -1.0}}},
     {"type": {"text": "standard error"}, "quantity": {"value": 0.15}}]}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "mean difference"}, "quantity": {"value": -4.0},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": -7.0}, "high": {"value": -1.0}}},
     {"type": {"text": "standard error"}, "quantity": {"value": 1.5}}]}]}
"#,
};

pub static STAT_TEST_STATISTIC: Rule = Rule {
    id: "stat-test-statistic",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A test statistic does not give the p-value, interval or I squared beside it.",
    manual: "
z, or Cochran's Q with its degrees of freedom, gives the stated p-value within the rounding of both. z
is within 10% of what the estimate and its interval give. I squared is (Q - df) / Q within one point,
unless a likelihood or Bayesian estimator is named.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "risk ratio"}, "quantity": {"value": 0.8},
   "attributeEstimate": [{"type": {"text": "z"}, "quantity": {"value": 2.31}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.002}}]}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "risk ratio"}, "quantity": {"value": 0.8},
   "attributeEstimate": [{"type": {"text": "z"}, "quantity": {"value": 2.31}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.02}}]}]}
"#,
};

pub static STAT_P_INTERVAL: Rule = Rule {
    id: "stat-p-interval",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A p-value is far from what the estimate and its interval give.",
    manual: "
The two-sided p-value that follows from them, on a log scale for a ratio, is within a factor of 3 of
the stated one, or both are below 0.001. For a difference in means it may also be from Student's t,
since a small trial's p-value can be many times the normal one. Not checked: exact and rank-based
methods, p-values that allow for several tests, and one-sided, margin, interaction, trend and
heterogeneity tests.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "hazard ratio"}, "quantity": {"value": 0.96},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": 0.78}, "high": {"value": 1.18}}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.07}}]}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"statisticType": {"text": "hazard ratio"}, "quantity": {"value": 0.96},
   "attributeEstimate": [{"type": {"text": "confidence interval"},
     "range": {"low": {"value": 0.78}, "high": {"value": 1.18}}},
     {"type": {"text": "p-value"}, "quantity": {"value": 0.70}}]}]}
"#,
};

pub static STAT_CERTAINTY: Rule = Rule {
    id: "stat-certainty",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A GRADE rating is higher than its domains allow.",
    manual: "
From high, a serious concern costs one level, a very serious one two and an extremely serious one three,
and an upgrade gives one or two back. GRADE lets two concerns share a downgrade, so a rating is
reported only if it is high where something was taken off, or two levels above what is left. A lower
rating always passes, since observational evidence starts low. Evidence.certainty and
ArtifactAssessment.content are both read.
",
    arguments: &[],
    failing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "certainty": [{"type": {"text": "overall"}, "rating": {"text": "high"},
   "subcomponent": [{"type": {"text": "imprecision"}, "rating": {"text": "serious"}}]}]}
"#,
    passing: r#"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "certainty": [{"type": {"text": "overall"}, "rating": {"text": "moderate"},
   "subcomponent": [{"type": {"text": "imprecision"}, "rating": {"text": "serious"}}]}]}
"#,
};

pub static IDENTIFIER_FORM: Rule = Rule {
    id: "identifier-form",
    severity: Severity::Warning,
    issue_type: "value",
    has_fix: false,
    summary: "An identifier or code does not have the form that its register gives it.",
    manual: "
By its system, a PMID, PMCID, DOI or NCT number must have its form, and an ORCID iD, ISSN, SNOMED CT id
or numeric LOINC code its form and check digit. SNOMED CT expressions are not checked. No register is
asked whether the identifier exists.
",
    arguments: &[],
    failing: r#"
{"resourceType": "ResearchStudy", "status": "active",
 "identifier": [{"system": "https://clinicaltrials.gov", "value": "NCT0123456"}]}
"#,
    passing: r#"
{"resourceType": "ResearchStudy", "status": "active",
 "identifier": [{"system": "https://clinicaltrials.gov", "value": "NCT01234567"}]}
"#,
};

pub static STAT_ARMS_EFFECT: Rule = Rule {
    id: "stat-arms-effect",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "An effect is not what its two arms give.",
    manual: "
A Composition ties an effect to its arms: by the cells of a summary of findings, or by a section whose
entries are one comparison and two other Evidence. The arms' crude mean difference, risk difference, risk
ratio or odds ratio must lie within the effect's interval, and the effect must not be what they give
only the other way round. An effect that is called adjusted is reported only where the reversed arms
fit it, because confounding can move it far from the crude one. Where a row has a ratio, a risk
difference and an assumed comparator risk, the difference and its bounds follow from the other two
within one last digit. Net effects, and a ratio derived from another, are not checked.
",
    arguments: &[],
    failing: r##"
{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": [{"entry": [{"reference": "#a"}, {"reference": "#b"}, {"reference": "#effect"}]}],
 "contained": [
  {"resourceType": "Evidence", "id": "a", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "mean"}, "quantity": {"value": 128}}]},
  {"resourceType": "Evidence", "id": "b", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Placebo"}],
   "statistic": [{"statisticType": {"text": "mean"}, "quantity": {"value": 313}}]},
  {"resourceType": "Evidence", "id": "effect", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Adults"}],
   "statistic": [{"statisticType": {"text": "mean difference"}, "quantity": {"value": -5},
     "attributeEstimate": [{"type": {"text": "confidence interval"},
       "range": {"low": {"value": -8}, "high": {"value": -2}}}]}]}]}
"##,
    passing: r##"
{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": [{"entry": [{"reference": "#a"}, {"reference": "#b"}, {"reference": "#effect"}]}],
 "contained": [
  {"resourceType": "Evidence", "id": "a", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "mean"}, "quantity": {"value": 128}}]},
  {"resourceType": "Evidence", "id": "b", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Placebo"}],
   "statistic": [{"statisticType": {"text": "mean"}, "quantity": {"value": 133}}]},
  {"resourceType": "Evidence", "id": "effect", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Adults"}],
   "statistic": [{"statisticType": {"text": "mean difference"}, "quantity": {"value": -5},
     "attributeEstimate": [{"type": {"text": "confidence interval"},
       "range": {"low": {"value": -8}, "high": {"value": -2}}}]}]}]}
"##,
};

pub static STAT_ARMS_SIZE: Rule = Rule {
    id: "stat-arms-size",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A single study's comparison has other participants than its two arms together.",
    manual: "
Any of the stated sample sizes will do, and those who took part may be more than those who were
analysed. A crossover trial and a synthesis are not checked.
",
    arguments: &[],
    failing: r##"
{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": [{"entry": [{"reference": "#a"}, {"reference": "#b"}, {"reference": "#effect"}]}],
 "contained": [
  {"resourceType": "Evidence", "id": "a", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "mean"}, "quantity": {"value": 128},
     "sampleSize": {"knownDataCount": 50}}]},
  {"resourceType": "Evidence", "id": "b", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Placebo"}],
   "statistic": [{"statisticType": {"text": "mean"}, "quantity": {"value": 133},
     "sampleSize": {"knownDataCount": 50}}]},
  {"resourceType": "Evidence", "id": "effect", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Adults"}],
   "statistic": [{"statisticType": {"text": "mean difference"}, "quantity": {"value": -5},
     "sampleSize": {"knownDataCount": 110}}]}]}
"##,
    passing: r##"
{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": [{"entry": [{"reference": "#a"}, {"reference": "#b"}, {"reference": "#effect"}]}],
 "contained": [
  {"resourceType": "Evidence", "id": "a", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "mean"}, "quantity": {"value": 128},
     "sampleSize": {"knownDataCount": 50}}]},
  {"resourceType": "Evidence", "id": "b", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Placebo"}],
   "statistic": [{"statisticType": {"text": "mean"}, "quantity": {"value": 133},
     "sampleSize": {"knownDataCount": 50}}]},
  {"resourceType": "Evidence", "id": "effect", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Adults"}],
   "statistic": [{"statisticType": {"text": "mean difference"}, "quantity": {"value": -5},
     "sampleSize": {"knownDataCount": 100}}]}]}
"##,
};

pub static STAT_TOTAL: Rule = Rule {
    id: "stat-total",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A total is not what its groups add up to.",
    manual: "
Where the population of one of a section's entries is called Total, Overall or All participants, the
sample sizes and counts of the others add up to its own. Its mean is their weighted mean, within their
rounding and one last digit.
",
    arguments: &[],
    failing: r##"
{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": [{"entry": [{"reference": "#a"}, {"reference": "#b"}, {"reference": "#all"}]}],
 "contained": [
  {"resourceType": "Evidence", "id": "a", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 21}}]},
  {"resourceType": "Evidence", "id": "b", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Placebo"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 17}}]},
  {"resourceType": "Evidence", "id": "all", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Total"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 83}}]}]}
"##,
    passing: r##"
{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": [{"entry": [{"reference": "#a"}, {"reference": "#b"}, {"reference": "#all"}]}],
 "contained": [
  {"resourceType": "Evidence", "id": "a", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 21}}]},
  {"resourceType": "Evidence", "id": "b", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Placebo"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 17}}]},
  {"resourceType": "Evidence", "id": "all", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Total"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 38}}]}]}
"##,
};

pub static STAT_FLOW: Rule = Rule {
    id: "stat-flow",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "The counts of a participant flow do not add up.",
    manual: "
For each arm and period, those who started less those who completed are those who did not complete, and
the reasons account for them all. A count is known by its outcome's name or its section's title, as
ClinicalTrials.gov words them: STARTED, COMPLETED, NOT COMPLETED or Reasons for withdraw, then the period.
",
    arguments: &[],
    failing: r##"
{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": [{"title": "Started", "entry": [{"reference": "#a"}]},
   {"title": "Completed", "entry": [{"reference": "#b"}]},
   {"title": "Not completed", "entry": [{"reference": "#c"}]}],
 "contained": [
  {"resourceType": "Evidence", "id": "a", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 120}}]},
  {"resourceType": "Evidence", "id": "b", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 103}}]},
  {"resourceType": "Evidence", "id": "c", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 7}}]}]}
"##,
    passing: r##"
{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": [{"title": "Started", "entry": [{"reference": "#a"}]},
   {"title": "Completed", "entry": [{"reference": "#b"}]},
   {"title": "Not completed", "entry": [{"reference": "#c"}]}],
 "contained": [
  {"resourceType": "Evidence", "id": "a", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 120}}]},
  {"resourceType": "Evidence", "id": "b", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 103}}]},
  {"resourceType": "Evidence", "id": "c", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": "Drug"}],
   "statistic": [{"statisticType": {"text": "count"}, "quantity": {"value": 17}}]}]}
"##,
};

pub static STAT_POOLED: Rule = Rule {
    id: "stat-pooled",
    severity: Severity::Warning,
    issue_type: "business-rule",
    has_fix: false,
    summary: "A synthesis is not what its studies give.",
    manual: "
A synthesis reaches its studies through its population, a Group whose characteristic names a List of
Evidence. No study is listed twice, and numberOfStudies and the participants match. The estimate lies
within the studies' range, and within half its half-width of the span from the fixed-effect to the
DerSimonian-Laird result. The weights for these come from the studies' intervals.
",
    arguments: &[],
    failing: r##"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "population"}, "observed": {"reference": "#group"}}],
 "statistic": [{"sampleSize": {"numberOfStudies": 3}}],
 "contained": [
  {"resourceType": "Group", "id": "group", "type": "person", "membership": "definitional",
   "characteristic": [{"code": {"text": "Member of"}, "exclude": false,
     "valueReference": {"reference": "#list"}}]},
  {"resourceType": "List", "id": "list", "status": "current", "mode": "snapshot",
   "entry": [{"item": {"reference": "Evidence/1"}}, {"item": {"reference": "Evidence/2"}}]}]}
"##,
    passing: r##"
{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "population"}, "observed": {"reference": "#group"}}],
 "statistic": [{"sampleSize": {"numberOfStudies": 2}}],
 "contained": [
  {"resourceType": "Group", "id": "group", "type": "person", "membership": "definitional",
   "characteristic": [{"code": {"text": "Member of"}, "exclude": false,
     "valueReference": {"reference": "#list"}}]},
  {"resourceType": "List", "id": "list", "status": "current", "mode": "snapshot",
   "entry": [{"item": {"reference": "Evidence/1"}}, {"item": {"reference": "Evidence/2"}}]}]}
"##,
};
