//! Binds XML: namespaces, order, attributes and text.

use super::MismatchKind;
use super::bind::{Binder, Member, RESOURCE_DEFINITION};
use crate::definitions::{Field, Form};
use crate::document::{Kind, Namespace, Raw};
use crate::wording;

impl<'a> Binder<'a> {
    pub(super) fn add_xml_children(&mut self, parent: u32, element: Raw<'a>) {
        let shape = self.element(parent).shape;
        let own_namespace = element.kind();
        // An element that only inherits a wrong namespace is not at fault.
        if own_namespace != Kind::Element(Namespace::Fhir) && parent == 0 {
            self.mismatch(MismatchKind::WrongNamespace, parent, element);
        }
        let mut previous_field = 0;
        for raw in element.children() {
            let member =
                self.member(shape, raw.key()).map(|member| Member { value: Some(raw), ..member });
            let is_attribute = |member: &Member| shape.fields[member.field].is_attribute;
            match (raw.kind(), member) {
                (Kind::Text, _) => self.mismatch(MismatchKind::StrayText, parent, raw),
                (Kind::Attribute(Namespace::SchemaInstance), _)
                    if raw.key() == "schemaLocation" => {}
                (Kind::Attribute(Namespace::None), _)
                    if shape.form.is_some() && raw.key() == "value" =>
                {
                    self.element(parent).text = Some(raw.text());
                }
                (Kind::Attribute(Namespace::None), Some(member)) if is_attribute(&member) => {
                    self.members.push(member);
                }
                (Kind::Attribute(Namespace::None), None)
                    if shape.additional.is_some() && raw.key() == RESOURCE_DEFINITION => {}
                (Kind::Attribute(Namespace::None), _)
                    if raw.key() == "value" && parent != 0 && !shape.is_resource() =>
                {
                    self.mismatch(MismatchKind::WrongKind, parent, raw);
                }
                (Kind::Attribute(_), _) => self.mismatch(MismatchKind::StrayAttribute, parent, raw),
                (kind, Some(member)) if !is_attribute(&member) => {
                    if ![Kind::Element(Namespace::Fhir), Kind::Markup, own_namespace]
                        .contains(&kind)
                    {
                        self.mismatch(MismatchKind::WrongNamespace, parent, raw);
                    }
                    if member.field < std::mem::replace(&mut previous_field, member.field) {
                        self.mismatch(MismatchKind::OutOfOrder, parent, raw);
                    }
                    // The check of cardinality reports it, but it tells the release as an array does.
                    if !shape.fields[member.field].repeats && self.is_second_item(member) {
                        self.tree.distance += 1;
                    }
                    self.members.push(member);
                }
                _ => self.add_unknown_child(parent, element, raw),
            }
        }
        self.members.sort_by_key(|member| member.field);
        self.add_members(parent, Self::add_xml_item);
    }

    fn is_second_item(&self, member: Member) -> bool {
        let earlier = self.members.iter().rev().take(2);
        earlier.take_while(|it| it.field == member.field).count() == 1
    }

    /// Elements in the place of a primitive's value are one mistake, as an object is in JSON.
    #[cold]
    fn add_unknown_child(&mut self, parent: u32, element: Raw, child: Raw) {
        let holder = self.element(parent);
        let lacks_value = holder.shape.form.is_some() && holder.text.is_none();
        if !lacks_value || !wording::slips_for(child.key(), holder.shape.keys()).is_empty() {
            self.mismatch(MismatchKind::UnknownElement, parent, child);
        } else if !holder.is_broken {
            self.reject(MismatchKind::WrongKind, parent, element);
        }
    }

    fn add_xml_item(&mut self, field: &'a Field, member: Member<'a>) {
        let Some(raw) = member.value else { return };
        let id = self.add_item(field, member, raw, raw);
        match raw.kind() {
            Kind::Attribute(_) => self.element(id).text = Some(raw.text()),
            Kind::Markup if member.shape.form == Some(Form::Xhtml) => {
                self.element(id).text = Some(raw.text());
            }
            Kind::Markup => self.reject(MismatchKind::WrongKind, id, raw),
            _ if member.shape.is_resource() => self.unwrap_resource(id, raw),
            _ => self.element(id).content = Some(raw.index()),
        }
    }

    /// XML wraps a resource in an element that holds nothing else.
    fn unwrap_resource(&mut self, id: u32, wrapper: Raw<'a>) {
        let mut resource = None;
        for raw in wrapper.children() {
            match raw.kind() {
                Kind::Element(_) if resource.is_none() => resource = Some(raw),
                Kind::Text => self.mismatch(MismatchKind::StrayText, id, raw),
                Kind::Attribute(_) => self.mismatch(MismatchKind::StrayAttribute, id, raw),
                _ => self.mismatch(MismatchKind::UnknownElement, id, raw),
            }
        }
        let Some(resource) = resource else {
            return self.reject(MismatchKind::UnknownResourceType, id, wrapper);
        };
        if ![Kind::Element(Namespace::Fhir), wrapper.kind()].contains(&resource.kind()) {
            self.mismatch(MismatchKind::WrongNamespace, id, resource);
        }
        self.bind_resource(id, resource);
    }
}
