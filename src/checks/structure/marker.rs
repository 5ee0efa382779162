//! A resource that a guide defines names that definition in `resourceDefinition`.

use crate::checks::context::Context;
use crate::checks::shared::edits;
use crate::definitions::canonical;
use crate::diagnostic::{Edit, Finding, Fix, rules};
use crate::document::Format;
use crate::document::Kind;
use crate::element::{MARKER, Node};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    let Some(definition) = &resource.shape().additional else { return };
    let expected = definition.marker();
    let written = resource.content().and_then(|it| it.children().find(|it| it.key() == MARKER));
    let Some(marker) = written else {
        if resource.tree.release.has_markers() {
            context.report(missing(resource, &expected));
        }
        return;
    };
    let is_text = matches!(marker.kind(), Kind::String | Kind::Attribute(_));
    let (name, stated) = (resource.shape().type_name(), marker.text());
    let finding = match canonical::split(stated) {
        _ if !is_text => {
            Finding::error(&rules::TYPE, resource, format!("{MARKER} must be a string"))
        }
        _ if stated == expected => return,
        (url, _) if url != definition.url => {
            let message = format!("{MARKER} names {}, which does not define {name}", quote(url));
            Finding::error(&rules::TYPE, resource, message)
        }
        (_, version) => {
            let named =
                version.map_or("no version".to_owned(), |it| format!("version {}", quote(it)));
            let message = format!("{MARKER} names {named} of {name}; the loaded one was used");
            Finding::warning(&rules::TYPE, resource, message).error_to_hl7(true)
        }
    };
    let format = resource.tree.document.format();
    let text = edits::quoted(edits::source(resource), marker.span(), format, &expected);
    let fix = Fix::guess("name the loaded definition", [Edit::replace(marker.span(), text)]);
    let help = format!("write \"{expected}\", or load the definition that is meant with --ig");
    context.report(finding.at(marker.span()).help(help).fix(fix));
}

fn missing(resource: Node, expected: &str) -> Finding {
    let name = resource.shape().type_name();
    let message = format!("{MARKER} is missing, and {name} needs it, as a guide defines that type");
    let edit = edits::add_first_member(resource, MARKER, expected);
    let help = match resource.tree.document.format() {
        Format::Json => format!("add \"{MARKER}\": \"{expected}\""),
        Format::Xml => format!("add the attribute {MARKER}=\"{expected}\""),
    };
    Finding::error(&rules::CARDINALITY, resource, message)
        .help(help)
        .fix(edit.map(|edit| Fix::guess(format!("add {MARKER}"), [edit])))
        .missing(MARKER)
}
