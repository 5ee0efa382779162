//! The frames of the manual's examples. Each takes the members of its statistics, as JSON text.

/// An Evidence with one statistic.
macro_rules! evidence_with {
    ($statistic:literal) => {
        concat!(
            r#"{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "statistic": [{"#,
            $statistic,
            "}]}"
        )
    };
}

/// A contained Evidence, whose population has the name of its id.
macro_rules! contained {
    ($id:literal, $statistic:literal) => {
        concat!(
            r#"
  {"resourceType": "Evidence", "id": ""#,
            $id,
            r#"", "status": "active",
   "variableDefinition": [{"variableRole": {"text": "population"}, "description": ""#,
            $id,
            r#""}],
   "statistic": [{"#,
            $statistic,
            "}]}"
        )
    };
}

/// A Composition with these sections, on the Evidence `Drug`, `Placebo` and `Total`.
macro_rules! report_with {
    ($sections:literal, $drug:literal, $placebo:literal, $total:literal $(,)?) => {
        concat!(
            r#"{"resourceType": "Composition", "status": "final", "type": {"text": "report"},
 "date": "2026-01-15", "author": [{"display": "Review team"}], "title": "Results",
 "section": ["#,
            $sections,
            r#"],
 "contained": ["#,
            $crate::evidence::checks::examples::contained!("Drug", $drug),
            ",",
            $crate::evidence::checks::examples::contained!("Placebo", $placebo),
            ",",
            $crate::evidence::checks::examples::contained!("Total", $total),
            "]}"
        )
    };
}

/// A Composition whose one section lists two arms, and their comparison or total.
macro_rules! trial_with {
    ($drug:literal, $placebo:literal, $total:literal $(,)?) => {
        $crate::evidence::checks::examples::report_with!(
            r##"{"entry": [{"reference": "#Drug"}, {"reference": "#Placebo"}, {"reference": "#Total"}]}"##,
            $drug,
            $placebo,
            $total
        )
    };
}

/// A synthesis of the studies `a` and `b`.
macro_rules! synthesis_with {
    ($pooled:literal, $a:literal, $b:literal $(,)?) => {
        concat!(
            r##"{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "population"}, "observed": {"reference": "#group"}}],
 "statistic": [{"##,
            $pooled,
            r##"}],
 "contained": [
  {"resourceType": "Group", "id": "group", "type": "person", "membership": "definitional",
   "characteristic": [{"code": {"text": "Member of"}, "exclude": false,
     "valueReference": {"reference": "#list"}}]},
  {"resourceType": "List", "id": "list", "status": "current", "mode": "snapshot",
   "entry": [{"item": {"reference": "#a"}}, {"item": {"reference": "#b"}}]},"##,
            $crate::evidence::checks::examples::contained!("a", $a),
            ",",
            $crate::evidence::checks::examples::contained!("b", $b),
            "]}"
        )
    };
}

pub(super) use {contained, evidence_with, report_with, synthesis_with, trial_with};
