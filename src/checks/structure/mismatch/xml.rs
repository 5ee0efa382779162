//! The faults that only XML can have: in its namespaces, order, text and attributes.

use super::Place;
use crate::checks::context::Context;
use crate::diagnostic::{Edit, Finding, Fix, declare_findings};
use crate::document::Namespace;
use crate::element::Node;
use crate::wording::quote;

declare_findings! {
    /// An XML element is not in FHIR's namespace.
    ///
    /// The root declares it, and the other elements inherit it.
    /// See <https://hl7.org/fhir/R5/xml.html>.
    WRONG_NAMESPACE = "syntax/namespace", Error {
        example: r#"<Patient xmlns="https://hl7.org/fhir"><active value="true"/></Patient>"#,
        correction: ("https:", "http:"),
    }

    /// XML elements are not in the order of their definition.
    ///
    /// See <https://hl7.org/fhir/R5/xml.html>.
    OUT_OF_ORDER = "syntax/order", Error {
        example: r#"<Patient xmlns="http://hl7.org/fhir"><gender value="female"/><active value="true"/></Patient>"#,
        correction: (r#"<gender value="female"/><active value="true"/>"#, r#"<active value="true"/><gender value="female"/>"#),
    }

    /// An XML element holds text.
    ///
    /// Outside a narrative, a value goes in the attribute `value`.
    /// See <https://hl7.org/fhir/R5/xml.html>.
    STRAY_TEXT = "syntax/text", Error {
        example: r#"<Patient xmlns="http://hl7.org/fhir"><gender>female</gender></Patient>"#,
        correction: (">female</gender>", r#" value="female"/>"#),
    }

    /// An XML element has an attribute that FHIR does not define.
    ///
    /// Only a primitive's value, an element's id and an extension's url are attributes.
    /// See <https://hl7.org/fhir/R5/xml.html>.
    UNKNOWN_ATTRIBUTE = "unknown-element/attribute", Error {
        example: r#"<Patient xmlns="http://hl7.org/fhir" gender="female"></Patient>"#,
        correction: (r#" gender="female">"#, r#"><gender value="female"/>"#),
    }

    /// An XML file has a processing instruction.
    ///
    /// Servers need not keep one, and some refuse the file. See <https://hl7.org/fhir/R5/xml.html>.
    INSTRUCTION = "syntax/processing-instruction", Warning {
        has_fix: true,
        example: r#"<?xml-stylesheet href="a.css"?><Patient xmlns="http://hl7.org/fhir"/>"#,
        correction: (r#"<?xml-stylesheet href="a.css"?>"#, ""),
    }
}

pub(super) fn wrong_namespace(Place { node, raw, .. }: Place) -> Finding {
    Finding::new(&WRONG_NAMESPACE, node, format!("<{}> is not in FHIR's namespace", raw.key()))
        .at(raw.key_span())
        .help(format!("declare xmlns=\"{}\"", Namespace::FHIR_URI))
}

pub(super) fn out_of_order(place: Place) -> Finding {
    let key = place.raw.key();
    place
        .on_child(&OUT_OF_ORDER, format!("<{key}> is out of order"))
        .help(order_help(place.node, key))
}

fn order_help(parent: Node, key: &str) -> String {
    let index = |key| parent.shape().lookup(key).map(|(field, _)| field);
    let later = parent.children_by_name().filter_map(|items| items.first()).find(|child| {
        index(child.key()) > index(key) && !child.field().is_some_and(|it| it.is_attribute)
    });
    later.map_or("move it up".to_owned(), |later| format!("move it before <{}>", later.key()))
}

pub(super) fn stray_text(place: Place) -> Finding {
    let message = format!("<{}> holds the text {}", place.node.key(), quote(place.raw.text()));
    place.on_value(&STRAY_TEXT, message).help("a value goes in an attribute: value=\"...\"")
}

pub(super) fn unknown_attribute(Place { node, raw, .. }: Place) -> Finding {
    let key = raw.key();
    let help = match node.shape().lookup(key) {
        Some(_) => format!("write it as an element: <{key} value=\"...\"/>"),
        None => "remove it".to_owned(),
    };
    let message = format!("<{}> has no attribute {}", node.key(), quote(key));
    Finding::new(&UNKNOWN_ATTRIBUTE, node, message).at(raw.key_span()).help(help)
}

pub fn check_instructions<'a>(context: &mut Context<'_, 'a>, root: Node<'a>) {
    for span in root.tree.document.instructions() {
        let finding =
            Finding::new(&INSTRUCTION, root, "a resource should have no processing instruction")
                .at(span)
                .help("remove it; servers need not keep it, and some refuse the file")
                .fix(Fix::guess("remove it", [Edit::delete(span)]));
        context.report(finding.error_to_hl7(true));
    }
}
