//! The rules on evidence that spans several resources.

use crate::definitions::Severity;
use crate::diagnostic::rule::Rule;

pub(super) static TABLE: &[&Rule] =
    &[&STAT_ARMS_EFFECT, &STAT_ARMS_SIZE, &STAT_TOTAL, &STAT_FLOW, &STAT_POOLED];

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
