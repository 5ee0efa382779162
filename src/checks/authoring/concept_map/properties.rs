//! A mapping's properties and attributes are those that the map declares, from R5 on.

use crate::checks::authoring::shared::codes::System;
use crate::checks::context::Context;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// A mapping uses a property or an attribute that the map does not declare so.
    ///
    /// Each is declared once for the map, with the type of its values. See
    /// <https://hl7.org/fhir/R5/conceptmap-definitions.html#ConceptMap.property>.
    PROPERTY = "concept-map/property", Error {
        example: r#"{"resourceType": "ConceptMap", "status": "draft", "group": [
  {"source": "http://hl7.org/fhir/publication-status",
   "element": [{"code": "draft", "target": [{"code": "new", "relationship": "equivalent",
    "property": [{"code": "rank", "valueInteger": 1}]}]}]}]}"#,
        correction: (r#""group""#, r#""property": [{"code": "rank", "type": "integer"}], "group""#),
    }
}

/// Each list of a target, with the child that names its entry, and the map's list that declares it.
const USES: [(&str, &str, &str); 3] = [
    ("property", "code", "property"),
    ("dependsOn", "attribute", "additionalAttribute"),
    ("product", "attribute", "additionalAttribute"),
];

pub fn check<'a>(context: &mut Context<'_, 'a>, target: Node<'a>) {
    for (list, name, declarations) in USES {
        for holder in target.all(list).filter_map(|entry| entry.child(name)) {
            check_use(context, holder, declarations);
        }
    }
}

fn check_use<'a>(context: &mut Context<'_, 'a>, holder: Node<'a>, list: &str) {
    let Some(code) = holder.text() else { return };
    let declarations = holder.resource().all(list);
    let Some(declaration) = declarations.into_iter().find(|it| it.text_of("code") == Some(code))
    else {
        let message = format!("the map declares no {list} {}", quote(code));
        let help = wording::did_you_mean(code, declarations.filter_map(|it| it.text_of("code")));
        return context.report(Finding::new(&PROPERTY, holder, message).maybe_help(help));
    };
    let value = holder.parent().and_then(|entry| entry.child("value")).filter(|it| !it.is_broken());
    let Some((value, wanted)) = value.zip(declaration.text_of("type")) else { return };
    let found = value.shape().type_name();
    if found != wanted {
        let message =
            format!("{} is declared to be of the type {wanted}, not {found}", quote(code));
        let finding = Finding::new(&PROPERTY, value, message);
        context.report(finding.also(declaration, "the declaration"));
    } else if found == "code"
        && let Some(url) = declaration.text_of("system")
    {
        System::find(context, value, url, None).check_all(context, &PROPERTY, [value]);
    }
}
