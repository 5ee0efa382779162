//! A resource that a guide defines names that definition in `resourceDefinition`.

use crate::checks::context::Context;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, Fix, Setting, declare_findings};

use crate::document::Kind;
use crate::element::{Node, RESOURCE_DEFINITION};
use crate::wording::quote;

declare_findings! {
    /// A resource of a type that a guide defines lacks `resourceDefinition`.
    ///
    /// In R6, such a resource names the URL and the version of its definition there.
    /// See <https://build.fhir.org/resource.html#additional>.
    MISSING_DEFINITION = "cardinality/resource-definition", Error {
        has_fix: true,
        example: r#"{"resourceType": "PublicationRecord", "status": "active"}"#,
        correction: (r#""status""#, r#""resourceDefinition": "http://hl7.org/fhir/StructureDefinition/PublicationRecord|1.0.0-snapshot", "status""#),
    }

    /// `resourceDefinition` does not name the definition that the resource was checked against.
    ///
    /// Another version of the same definition is a warning.
    /// See <https://build.fhir.org/resource.html#additional>.
    WRONG_DEFINITION = "type/resource-definition", Error {
        has_fix: true,
        example: r#"{"resourceType": "PublicationRecord", "status": "active",
 "resourceDefinition": "https://example.org/Record"}"#,
        correction: ("https://example.org/Record", "http://hl7.org/fhir/StructureDefinition/PublicationRecord|1.0.0-snapshot"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    let Some(definition) = &resource.shape().additional else { return };
    let expected = definition.marker();
    let written =
        resource.content().and_then(|it| it.children().find(|it| it.key() == RESOURCE_DEFINITION));
    let Some(marker) = written else {
        if resource.tree.release.has_markers() {
            context.report(missing(resource, &expected));
        }
        return;
    };
    let is_text = matches!(marker.kind(), Kind::String | Kind::Attribute(_));
    let (name, stated) = (resource.shape().type_name(), marker.text());
    let finding = match canonical::split(stated) {
        _ if !is_text => Finding::new(
            &WRONG_DEFINITION,
            resource,
            format!("{RESOURCE_DEFINITION} must be a string"),
        ),
        _ if stated == expected => return,
        (url, _) if url != definition.url => {
            let message =
                format!("{RESOURCE_DEFINITION} names {}, which does not define {name}", quote(url));
            Finding::new(&WRONG_DEFINITION, resource, message)
        }
        (_, version) => {
            let named =
                version.map_or("no version".to_owned(), |it| format!("version {}", quote(it)));
            let message =
                format!("{RESOURCE_DEFINITION} names {named} of {name}; the loaded one was used");
            Finding::warning(&WRONG_DEFINITION, resource, message).error_to_hl7(true)
        }
    };
    let edit = resource.tree.document.set_text(marker, &expected);
    let fix = Fix::guess("name the loaded definition", [edit]);
    let help = format!("write \"{expected}\", or load the definition that is meant");
    context.report(finding.at(marker.span()).help(help).needs(Setting::Guide).fix(fix));
}

fn missing(resource: Node, expected: &str) -> Finding {
    let name = resource.shape().type_name();
    let message = format!(
        "{RESOURCE_DEFINITION} is missing, and {name} needs it, as a guide defines that type"
    );
    let edit = resource.add_resource_definition(expected);
    let help = format!(
        "add {}",
        resource.tree.document.format().attribute_snippet(RESOURCE_DEFINITION, expected)
    );
    Finding::new(&MISSING_DEFINITION, resource, message)
        .help(help)
        .fix(edit.map(|edit| Fix::guess(format!("add {RESOURCE_DEFINITION}"), [edit])))
        .missing(RESOURCE_DEFINITION)
}
