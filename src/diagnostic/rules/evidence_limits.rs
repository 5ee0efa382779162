//! The rules on numbers of the evidence that cannot be right, whatever the method.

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
