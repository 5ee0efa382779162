//! GRADE adds up: the overall certainty is no higher than its domains' ratings leave it.

use std::collections::BTreeMap;

use crate::diagnostic::declare_findings;
use crate::element::Node;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Certainty, Reason};
use crate::evidence::vocabulary::{Domain, Level};
use crate::wording::list;

declare_findings! {
    /// A GRADE rating is higher than its domains allow.
    ///
    /// From high, a serious concern costs one level, a very serious one two and an extremely
    /// serious one three, and an upgrade gives one or two back. GRADE lets two concerns share a
    /// downgrade, so a rating is reported only if it is high where something was taken off, or two
    /// levels above what is left. A lower rating always passes, since observational evidence starts
    /// low. Evidence.certainty and ArtifactAssessment.content are both read.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.certainty>.
    RATED_TOO_HIGH = "stat-certainty", Warning {
        example: r#"{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "certainty": [{"type": {"text": "overall"}, "rating": {"text": "high"},
   "subcomponent": [{"type": {"text": "imprecision"}, "rating": {"text": "serious"}}]}]}"#,
        correction: ("high", "moderate"),
    }
}

pub fn check<'a>(resource: Node<'a>, findings: &mut Findings<'a>) {
    for certainty in Certainty::all_in(resource) {
        let Some(reasons) = counted_reasons(&certainty) else { continue };
        let sum = Level::High as i32 + reasons.iter().map(|(steps, _)| steps).sum::<i32>();
        let ceiling = Level::nearest(sum);
        // GRADE lets two concerns share one downgrade, so one level above the ceiling passes,
        // unless that leaves no downgrade at all.
        let allowance = i32::from(certainty.level != Level::High);
        if certainty.level as i32 <= ceiling as i32 + allowance {
            continue;
        }
        let steps =
            reasons.iter().map(|(steps, reason)| format!("{} ({steps:+})", reason.domain.name()));
        let message = format!(
            "from high, {} {} the certainty {}, but it is rated {}",
            list(steps, "and"),
            if reasons.len() == 1 { "leaves" } else { "leave" },
            ceiling.name(),
            certainty.level.name(),
        );
        let finding = findings
            .add(&RATED_TOO_HIGH, certainty.node, message)
            .help("lower the overall rating, or correct the domain's; a serious concern costs one level, and a very serious one two")
            .label(certainty.rating, "the overall rating");
        for (steps, reason) in reasons {
            finding.label(reason.rating, format!("{steps:+}"));
        }
    }
}

/// The domains that move the rating, each once, by its mildest rater. `None` if one that can raise
/// it is rated in unknown words.
fn counted_reasons<'c, 'a>(certainty: &'c Certainty<'a>) -> Option<Vec<(i32, &'c Reason<'a>)>> {
    let mut by_domain: BTreeMap<Domain, (i32, &Reason)> = BTreeMap::new();
    for reason in &certainty.reasons {
        let steps =
            if reason.domain.is_upgrade() { reason.steps? } else { reason.steps.unwrap_or(0) };
        let mildest = by_domain.entry(reason.domain).or_insert((steps, reason));
        if steps > mildest.0 {
            *mildest = (steps, reason);
        }
    }
    Some(by_domain.into_values().filter(|(steps, _)| *steps != 0).collect())
}
