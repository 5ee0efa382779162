//! The rules on numbers of one statistic that follow from each other.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] = &[
    &STAT_TEXT,
    &STAT_SHARE,
    &STAT_INTERVAL_CENTRE,
    &STAT_STANDARD_ERROR,
    &STAT_TEST_STATISTIC,
    &STAT_P_INTERVAL,
];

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
