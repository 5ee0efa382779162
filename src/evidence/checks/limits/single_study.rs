//! A statistic of a single study is not from several.

use crate::diagnostic::rules;
use crate::evidence::findings::Findings;
use crate::evidence::model::Statistic;

const SYNTHESIS_TYPES: &str = "http://terminology.hl7.org/CodeSystem/synthesis-type";

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let Some(studies) = statistic.sample.studies.filter(|studies| studies.value > 1) else {
        return;
    };
    let not_applicable = statistic
        .node
        .resource()
        .all("synthesisType")
        .flat_map(|concept| concept.all("coding"))
        .filter(|coding| coding.text_of("system") == Some(SYNTHESIS_TYPES))
        .find_map(|coding| {
            coding.child("code").filter(|code| code.text() == Some("NotApplicable"))
        });
    if let Some(code) = not_applicable {
        let message = format!(
            "the statistic is from {studies} studies, but synthesisType says that nothing was synthesised"
        );
        findings
            .add(&rules::STAT_SINGLE_STUDY, statistic.node, message)
            .help("name the kind of synthesis, such as std-MA for a meta-analysis, or set numberOfStudies to 1")
            .label(studies, "several studies")
            .label(code, "a single study");
    }
}
