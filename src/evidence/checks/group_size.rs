//! A Group's `quantity` leaves room for its members, and for the samples that are drawn from it.

use crate::diagnostic::declare_findings;
use crate::element::Node;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Count, Reader, only};
use crate::evidence::vocabulary::{Method, Role};
use crate::wording::count;

declare_findings! {
    /// A Group lists more active members than its quantity.
    ///
    /// A Group need not list all of its members, so fewer pass. Those who are inactive, or whose
    /// period has an end, are not counted.
    /// See <https://hl7.org/fhir/R5/group-definitions.html#Group.quantity>.
    TOO_MANY_MEMBERS = "stat-sample-size/members", Warning {
        example: r#"{"resourceType": "Group", "type": "person", "membership": "enumerated", "quantity": 1,
 "member": [{"entity": {"reference": "Patient/1"}}, {"entity": {"reference": "Patient/2"}}]}"#,
        correction: (r#""quantity": 1"#, r#""quantity": 2"#),
    }

    /// A statistic has more participants than the Group that was observed.
    ///
    /// The Group is the Evidence's one population, and is of people or animals. A synthesis is not
    /// checked, since its Group may count studies, and nor is a crossover trial.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.variableDefinition.observed>.
    SAMPLE_ABOVE_GROUP = "stat-sample-size/group", Warning {
        example: r##"{"resourceType": "Evidence", "status": "active",
 "contained": [{"resourceType": "Group", "id": "g", "type": "person", "membership": "enumerated",
   "quantity": 120}],
 "variableDefinition": [{"variableRole": {"text": "population"}, "observed": {"reference": "#g"}}],
 "statistic": [{"sampleSize": {"numberOfParticipants": 210}}]}"##,
        correction: ("210", "120"),
    }
}

pub fn check_members<'a>(group: Node<'a>, findings: &mut Findings<'a>) {
    let Some(quantity) = quantity_of(group) else { return };
    let is_active = |member: &Node| {
        member.text_of("inactive") != Some("true")
            && member.child("period").is_none_or(|period| period.child("end").is_none())
    };
    let members = group.all("member").filter(is_active).count();
    if usize::try_from(quantity.value).is_ok_and(|quantity| members > quantity) {
        let members = count(members, "active member");
        findings
            .add(
                &TOO_MANY_MEMBERS,
                group,
                format!("the Group lists {members}, but its quantity is {quantity}"),
            )
            .help("correct the quantity, or mark those who have left as inactive")
            .label(quantity, "the quantity");
    }
}

pub fn check_sample<'a>(resource: Node<'a>, reader: &Reader<'_, 'a>, findings: &mut Findings<'a>) {
    let size_of = |variable: Node<'a>| {
        let group = reader.follow(variable.child("observed")?)?;
        let is_of_individuals = group.shape().path == "Group"
            && matches!(group.text_of("type"), Some("person" | "animal"));
        if is_of_individuals { quantity_of(group) } else { None }
    };
    // Most Evidence names no counted Group, and is then not read again.
    if resource.all("variableDefinition").all(|variable| size_of(variable).is_none()) {
        return;
    }
    let Some(evidence) = reader.evidence(resource) else { return };
    let Some(quantity) =
        only(evidence.variables_in(Role::Population)).and_then(|it| size_of(it.node))
    else {
        return;
    };
    let mut samples = evidence.statistics.iter().filter_map(|statistic| {
        let smallest = statistic.sample.sizes().min_by_key(|size| size.value)?;
        Some((statistic, smallest))
    });
    let Some((statistic, size)) = samples.find(|(_, size)| size.value > quantity.value) else {
        return;
    };
    if quantity.value == 0 || evidence.is_pooled() || evidence.mentions(Method::Crossover) {
        return;
    }
    let message = format!("the sample has {size} participants, but its Group has only {quantity}");
    findings
        .add(&SAMPLE_ABOVE_GROUP, statistic.node, message)
        .help("check both numbers, and that the population names the Group that was observed")
        .label(size, "the sample")
        .label(quantity, "the Group's quantity");
}

fn quantity_of(group: Node<'_>) -> Option<Count<'_>> {
    Count::read(group.child("quantity")?)
}
