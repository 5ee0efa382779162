//! Words what binding found not to fit the types.

mod fixes;
mod unknown_key;
mod wrong_kind;

use crate::checks::context::Context;
use crate::checks::shared::releases::unknown_resource_type;
use crate::definitions::{Catalogue, Shape};
use crate::diagnostic::{Finding, Rule, rules};
use crate::document::{Kind, Namespace, Raw};
use crate::element::{Mismatch, MismatchKind, Node, Tree};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, tree: &'a Tree<'a>) {
    for &Mismatch { kind, element, raw } in &tree.mismatches {
        let (node, raw) = (tree.node(element), tree.document.get(raw));
        let finding = Place { catalogue: context.session.catalogue, node, raw }.finding(kind);
        let owner = if finding.is(&rules::TYPE) { node.parent().unwrap_or(node) } else { node };
        context.report(finding.from(&owner.shape().origin));
    }
}

/// Where something does not fit.
#[derive(Clone, Copy)]
struct Place<'a> {
    catalogue: &'a Catalogue,
    /// The element concerned or, if none was bound, its parent.
    node: Node<'a>,
    /// The text at fault.
    raw: Raw<'a>,
}

impl Place<'_> {
    fn finding(self, kind: MismatchKind) -> Finding {
        let Self { node, raw, .. } = self;
        let (key, name) = (raw.key(), node.key());
        match kind {
            MismatchKind::UnknownElement => unknown_key::finding(self),
            MismatchKind::UnknownResourceType => self.unknown_type(),
            MismatchKind::WrongKind => wrong_kind::finding(self),
            MismatchKind::DuplicateKey => self
                .of_child(&rules::DUPLICATE_KEY, format!("{} is given twice", quote(key)))
                .label("given again")
                .help("keep one; several values go in one array"),
            MismatchKind::ArrayExpected => self
                .of_field(&rules::TYPE, format!("{name} must be an array, even of one item"))
                .help(wrong_kind::with_other_releases(self, "put the value in [ and ]"))
                .fix(fixes::wrap_in_array(raw)),
            MismatchKind::ArrayUnexpected => self
                .of_field(&rules::TYPE, format!("{name} takes one value, not an array"))
                .help(wrong_kind::with_other_releases(self, "write one value, without [ and ]"))
                .fix(fixes::unwrap_array(raw)),
            MismatchKind::EmptyArray => self
                .of_field(&rules::VALUE, format!("{name} is an empty array"))
                .help("add an item, or leave the element out")
                .fix(fixes::remove_empty(node, raw)),
            MismatchKind::Null => self
                .of_value(&rules::TYPE, format!("{name} is null"))
                .help("leave out what has no value")
                .fix(fixes::remove_empty(node, raw)),
            MismatchKind::WrongTwin => self
                .of_value(
                    &rules::TYPE,
                    format!("_{name} must be an object with an id or an extension"),
                )
                .fix(fixes::remove_empty(node, raw)),
            MismatchKind::UnevenTwin => self
                .of_field(&rules::TYPE, format!("{name} and _{name} differ in length"))
                .help("the two arrays go item by item; fill the shorter one with null"),
            MismatchKind::WrongNamespace => {
                Finding::error(&rules::SYNTAX, node, format!("<{key}> is not in FHIR's namespace"))
                    .at(raw.key_span())
                    .help(format!("declare xmlns=\"{}\"", Namespace::FHIR_URI))
            }
            MismatchKind::OutOfOrder => self
                .of_child(&rules::SYNTAX, format!("<{key}> is out of order"))
                .help(order_help(node, key)),
            MismatchKind::StrayText => self
                .of_value(&rules::SYNTAX, format!("<{name}> holds the text {}", quote(raw.text())))
                .help("a value goes in an attribute: value=\"...\""),
            MismatchKind::StrayAttribute => self.stray_attribute(),
        }
    }

    fn of_child(self, rule: &Rule, message: String) -> Finding {
        Finding {
            path: format!("{}.{:.200}", self.node.path(), self.raw.key()),
            holder: Some(self.node.path()),
            ..Finding::error(rule, self.node, message).at(self.raw.key_span())
        }
    }

    fn of_field(self, rule: &Rule, message: String) -> Finding {
        let finding = Finding::error(rule, self.node, message).at(self.raw.key_span());
        Finding { path: self.node.field_path(), ..finding }
    }

    fn of_value(self, rule: &Rule, message: String) -> Finding {
        let has_children = self.raw.children().next().is_some();
        let span = if has_children { self.node.span() } else { self.raw.span() };
        Finding::error(rule, self.node, message).at(span)
    }

    fn unknown_type(self) -> Finding {
        let Self { catalogue, node, raw } = self;
        let name = match raw.kind() {
            _ if raw.key() == "resourceType" => raw.text(),
            Kind::Element(_) if raw.key() != node.name() => raw.key(),
            _ => {
                let message =
                    format!("{} must be a resource, but names no resource type", node.key());
                return self.of_value(&rules::TYPE, message);
            }
        };
        let format = node.tree.document.format();
        let unknown = unknown_resource_type(catalogue, Some(node.tree.release), name, format);
        let fix = unknown.fix(node.tree.document, raw);
        self.of_value(&rules::TYPE, unknown.message).help(unknown.help).fix(fix)
    }

    fn stray_attribute(self) -> Finding {
        let (key, name) = (self.raw.key(), self.node.key());
        let help = match self.node.shape().lookup(key) {
            Some(_) => format!("write it as an element: <{key} value=\"...\"/>"),
            None => "remove it".to_owned(),
        };
        let message = format!("<{name}> has no attribute {}", quote(key));
        Finding::error(&rules::UNKNOWN_ELEMENT, self.node, message)
            .at(self.raw.key_span())
            .help(help)
    }
}

/// The keys of a type, without those that every element or every resource has.
fn own_keys(shape: &Shape) -> impl Iterator<Item = &str> {
    const COMMON: [&str; 7] =
        ["id", "extension", "modifierExtension", "meta", "implicitRules", "language", "contained"];
    let common = if shape.is_resource() { &COMMON[..] } else { &COMMON[..3] };
    shape.keys().filter(|key| !common.contains(key))
}

fn order_help(parent: Node, key: &str) -> String {
    let index = |key| parent.shape().lookup(key).map(|(field, _)| field);
    let later = parent.runs().filter_map(|items| items.first()).find(|child| {
        index(child.key()) > index(key) && !child.field().is_some_and(|it| it.is_attribute)
    });
    later.map_or("move it up".to_owned(), |later| format!("move it before <{}>", later.key()))
}
