//! Each property is declared once, and one of FHIR's own has the type that FHIR gives it.

use rustc_hash::FxHashMap;

use crate::checks::authoring::shared::standard_property;
use crate::checks::context::Context;
use crate::definitions::{Severity, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// A property is declared twice, or otherwise than FHIR defines it.
    ///
    /// Its `uri` is absolute. One of FHIR's own properties has the type that FHIR gives it, and an
    /// unknown one among them is a warning. See
    /// <https://hl7.org/fhir/R5/codesystem.html#defined-props>.
    DECLARATION = "code-system/property-declaration", Error {
        example: r#"{"resourceType": "CodeSystem", "status": "draft", "content": "complete",
 "concept": [{"code": "low"}], "property": [{"code": "inactive", "type": "string",
  "uri": "http://hl7.org/fhir/concept-properties#inactive"}]}"#,
        correction: (r#""string""#, r#""boolean""#),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, system: Node<'a>) {
    let mut seen: FxHashMap<(&str, &str), Node> = FxHashMap::default();
    for property in system.all("property") {
        for holder in ["code", "uri"].iter().filter_map(|name| property.child(name)) {
            let (name, Some(text)) = (holder.name(), holder.text()) else { continue };
            if let Some(first) = seen.insert((name, text), holder) {
                let message = format!("two properties have the {name} {}", quote(text));
                let finding = Finding::new(&DECLARATION, holder, message);
                context.report(finding.also(first, "the other"));
            }
        }
        context.findings.extend(check_meaning(property));
    }
}

fn check_meaning(property: Node) -> Option<Finding> {
    let holder = property.child("uri")?;
    let uri = holder.text()?;
    let fault = |at, message: String| Finding::new(&DECLARATION, at, message);
    if !canonical::is_absolute(uri) {
        return Some(fault(holder, format!("the property's uri {} is not absolute", quote(uri))));
    }
    let name = uri.strip_prefix(standard_property::NAMESPACE)?;
    let Some(wanted) = standard_property::type_of(name) else {
        // The list grows from one release to the next.
        let finding = fault(holder, format!("FHIR defines no property {}", quote(name)));
        let help = wording::did_you_mean(name, standard_property::names())
            .unwrap_or_else(|| "give your own property a uri of your own".to_owned());
        return Some(finding.severity(Severity::Warning).error_to_hl7(true).help(help));
    };
    let stated = property.child("type")?;
    let fits = |it| {
        it == wanted || (wanted, it) == ("decimal", "integer") || (wanted, it) == ("code", "Coding")
    };
    let message = format!("FHIR's property {name} is of the type {wanted}, not {}", stated.text()?);
    (!fits(stated.text()?)).then(|| fault(stated, message))
}
