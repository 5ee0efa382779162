//! A concept's properties are declared, and have values of the declared type.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::checks::authoring::shared::standard_property;
use crate::checks::context::{Context, library, raw};
use crate::definitions::{CodeSystem, Content, Severity};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::terminology::{self, Membership};
use crate::wording::{self, quote};

declare_findings! {
    /// A concept has a property that the code system does not declare.
    ///
    /// Without a declaration, a reader cannot tell what the property means. See
    /// <https://hl7.org/fhir/R5/codesystem-definitions.html#CodeSystem.concept.property.code>.
    UNDECLARED = "code-system/undeclared-property", Warning {
        example: r#"{"resourceType": "CodeSystem", "status": "draft", "content": "complete",
 "concept": [{"code": "low", "property": [{"code": "rank", "valueInteger": 1}]}]}"#,
        correction: (r#""concept""#, r#""property": [{"code": "rank", "type": "integer"}], "concept""#),
    }

    /// A concept's property has a value that its declaration does not allow.
    ///
    /// The value has the declared type, and is in the property's value set. A parent or a child is
    /// a code of the system. See
    /// <https://hl7.org/fhir/R5/codesystem-definitions.html#CodeSystem.concept.property.value_x_>.
    VALUE = "code-system/property-value", Error {
        example: r#"{"resourceType": "CodeSystem", "status": "draft", "content": "complete",
 "property": [{"code": "rank", "type": "integer"}],
 "concept": [{"code": "low", "property": [{"code": "rank", "valueString": "1"}]}]}"#,
        correction: (r#""valueString": "1""#, r#""valueInteger": 1"#),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, system: Node<'a>) {
    let declared: FxHashMap<&str, Node> =
        system.all("property").filter_map(|it| Some((it.text_of("code")?, it))).collect();
    let own = std::cell::LazyCell::new(|| system.content().map(CodeSystem::read));
    let mut undeclared = FxHashSet::default();
    for property in super::concepts(system).flat_map(|concept| concept.all("property")) {
        let (Some(code), Some(value)) = (property.text_of("code"), property.child("value")) else {
            continue;
        };
        let finding = match declared.get(code) {
            Some(&declaration) => check_type(declaration, value)
                .or_else(|| check_relative(|| own.as_ref(), declaration, value))
                .or_else(|| check_binding(context, declaration, value)),
            // A supplement may use the properties of its base.
            None if system.child("supplements").is_some() || !undeclared.insert(code) => None,
            None => {
                let message = format!("the code system declares no property {}", quote(code));
                let help = wording::did_you_mean(code, declared.keys().copied());
                Some(Finding::new(&UNDECLARED, property, message).maybe_help(help))
            }
        };
        context.findings.extend(finding);
    }
}

fn check_type(declaration: Node, value: Node) -> Option<Finding> {
    let (code, stated) = (declaration.text_of("code")?, declaration.child("type")?);
    let (wanted, found) = (stated.text()?, value.shape().type_name());
    (wanted != found && !value.is_broken()).then(|| {
        let message = format!("the property {} is of the type {wanted}, not {found}", quote(code));
        Finding::new(&VALUE, value, message).also(stated, "declared here")
    })
}

/// A parent, a child or a synonym is another concept of the system.
fn check_relative<'s>(
    system: impl FnOnce() -> Option<&'s CodeSystem>,
    declaration: Node,
    value: Node,
) -> Option<Finding> {
    let meaning = declaration.text_of("uri")?.strip_prefix(standard_property::NAMESPACE)?;
    let severity = match meaning {
        "parent" | "child" | "partOf" => Severity::Error,
        "synonym" => Severity::Warning,
        _ => return None,
    };
    let system = system()?;
    if system.content != Content::Complete {
        return None;
    }
    let code = value.text()?;
    system.concept(code).is_none().then(|| {
        let message = format!("the {meaning} {} is no code of this system", quote(code));
        let help = wording::did_you_mean(code, system.concepts.iter().map(|it| it.code.as_str()));
        Finding::new(&VALUE, value, message).severity(severity).maybe_help(help)
    })
}

fn check_binding<'a>(
    context: &Context<'_, 'a>,
    declaration: Node<'a>,
    value: Node<'a>,
) -> Option<Finding> {
    let url =
        raw::extension_texts(declaration.content()?, "codesystem-property-valueset").next()?;
    let value_set = library::value_set(context, value, url)?;
    let membership = terminology::element_membership(value.tree.release, &value_set, value);
    (membership == Membership::No).then(|| {
        let message = format!("the property's value is not in its value set, {url}");
        Finding::new(&VALUE, value, message)
    })
}
