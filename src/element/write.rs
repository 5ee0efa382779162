//! Writes elements and fixed values: as JSON, as snippets for help, and as the edits of fixes.
//!
//! A check that uses these need not know the format of the file.

use super::{Node, RESOURCE_DEFINITION, Tree};
use crate::definitions::{Field, Literal, Release, Shape};
use crate::document::{Edit, Format, Json, Kind, Namespace, RESOURCE_TYPE, Span};

/// A fixed value or pattern as JSON. Its type tells arrays from objects, and numbers from strings.
pub fn literal_json(release: &Release, shape: Option<&Shape>, literal: &Literal) -> Json {
    let children = match literal {
        Literal::Primitive(text) => return primitive_json(shape, text),
        Literal::Complex(children) => children,
    };
    let members = children.iter().map(|(key, items)| {
        let found = shape.and_then(|shape| shape.variant(key));
        let shape = found.and_then(|(_, variant)| release.follow_shape(&variant.shape));
        let items = items.iter().map(|item| literal_json(release, shape, item)).collect();
        (key.as_str(), one_or_array(items, found.is_some_and(|(field, _)| field.repeats)))
    });
    Json::object(members)
}

/// A new resource as an XML document. It must have no `_name` members, and no ids but those of
/// resources. `None` if the release lacks its type.
pub fn resource_as_xml(release: &Release, mut resource: Json) -> Option<String> {
    let Json::Object(members) = &mut resource else { return None };
    let Json::String(type_name) = members.shift_remove(RESOURCE_TYPE)? else { return None };
    sort_keys(&mut resource, release.resource(&type_name)?, release);
    Some(Format::Xml.snippet(&type_name, &resource.with("xmlns", Namespace::FHIR_URI)))
}

fn primitive_json(shape: Option<&Shape>, text: &str) -> Json {
    match shape.and_then(|shape| shape.form) {
        Some(form) if !form.is_json_string() => Json::bare_if_possible(text),
        _ => text.into(),
    }
}

fn one_or_array(mut items: Vec<Json>, repeats: bool) -> Json {
    if repeats || items.len() != 1 { Json::Array(items) } else { items.remove(0) }
}

/// Puts the keys in the order that XML requires.
fn sort_keys(json: &mut Json, shape: &Shape, release: &Release) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(|item| sort_keys(item, shape, release)),
        Json::Object(members) => {
            members.sort_by_cached_key(|key, _| shape.lookup(key));
            for (key, value) in members {
                if let Some((_, variant)) = shape.variant(key)
                    && let Some(shape) = release.follow_shape(&variant.shape)
                {
                    sort_keys(value, shape, release);
                }
            }
        }
        _ => {}
    }
}

impl Tree<'_> {
    /// An element of this field as the file's format writes it, for help.
    pub fn snippet(&self, field: &Field, key: &str, value: &Json) -> String {
        let format = self.document.format();
        let variant = field.variants.iter().find(|variant| variant.key == key);
        let shape = variant.and_then(|variant| self.release.follow_shape(&variant.shape));
        match value {
            Json::String(text) if field.is_attribute => format.attribute_snippet(key, text),
            _ => format.snippet(key, &self.in_order(shape, value.clone())),
        }
    }

    fn in_order(&self, shape: Option<&Shape>, mut value: Json) -> Json {
        if let (Format::Xml, Some(shape)) = (self.document.format(), shape) {
            sort_keys(&mut value, shape, self.release);
        }
        value
    }
}

impl<'a> Node<'a> {
    /// This element as JSON, whichever format it was read from.
    pub fn json(self) -> Json {
        match self.text() {
            Some(text) => primitive_json(Some(self.shape()), text),
            None => self.children_as_json(),
        }
    }

    fn children_as_json(self) -> Json {
        let mut object = Json::object([]);
        if self.shape().is_resource() {
            let marker = self.content().and_then(|content| content.value_of(RESOURCE_DEFINITION));
            object = object
                .with(RESOURCE_TYPE, self.shape().type_name())
                .with(RESOURCE_DEFINITION, marker);
        }
        let is_primitive = |item: Node| item.shape().form.is_some();
        let value = |item: Node| match item.text() {
            None if is_primitive(item) => Json::Null,
            _ => item.json(),
        };
        let extras = |item: Node| match item.children().first() {
            Some(_) if is_primitive(item) => item.children_as_json(),
            _ => Json::Null,
        };
        let Json::Object(mut members) = object else { return object };
        for items in self.children_by_name() {
            let Some(first) = items.first() else { continue };
            let repeats = first.field().is_some_and(|field| field.repeats);
            let parts: [(_, Vec<Json>); 2] =
                [("", items.map(value).collect()), ("_", items.map(extras).collect())];
            for (prefix, items) in parts {
                if items.iter().any(|item| *item != Json::Null) {
                    members
                        .insert(format!("{prefix}{}", first.key()), one_or_array(items, repeats));
                }
            }
        }
        Json::Object(members)
    }

    /// [`json`](Self::json) on one line without spaces.
    pub fn to_json(self) -> String {
        self.json().compact()
    }

    /// The text of the file that holds this element.
    pub fn source_text(self) -> &'a str {
        &self.tree.document.source().text
    }

    /// A child of this element as the file's format writes it, for help.
    pub fn snippet(self, key: &str, value: &Json) -> String {
        match self.shape().variant(key) {
            Some((field, _)) => self.tree.snippet(field, key, value),
            None => self.tree.document.format().snippet(key, value),
        }
    }

    /// A [snippet](Self::snippet) of a child that holds this text.
    pub fn snippet_of(self, key: &str, text: &str) -> String {
        self.snippet(key, &text.into())
    }

    /// What to write for this element so that it has the fixed value or pattern.
    pub fn literal_snippet(self, literal: &Literal) -> String {
        let json = literal_json(self.tree.release, Some(self.shape()), literal);
        if self.tree.document.format() == Format::Json || literal.text().is_some() {
            return json.to_string();
        }
        Format::Xml.snippet(self.key(), &self.tree.in_order(Some(self.shape()), json))
    }

    /// Gives a primitive that has a value another one.
    pub fn set_value(self, text: &str) -> Edit {
        let (document, raw) = (self.tree.document, self.raw());
        match raw.kind() {
            Kind::Element(_) => document.set_text(raw.first("value").unwrap_or(raw), text),
            Kind::Attribute(_) | Kind::Markup => document.set_text(raw, text),
            _ => Edit::replace(raw.span(), primitive_json(Some(self.shape()), text).to_string()),
        }
    }

    /// Removes this element. `None` where that would part an array's values from the ids and
    /// extensions under `_name`, or take more of the author's XML with it.
    pub fn remove(self) -> Option<Edit> {
        let (document, raw) = (self.tree.document, self.raw());
        let is_item = raw.key().is_empty();
        if is_item && !document.has_room_for(self.parent()?.content()?, &format!("_{}", self.key()))
        {
            return None;
        }
        document.remove(raw)
    }

    /// Adds the child `key`, which this element lacks, in the place that its type gives it.
    pub fn add_child(self, key: &str, literal: &Literal) -> Option<Edit> {
        let (document, release, shape) = (self.tree.document, self.tree.release, self.shape());
        let (field, variant) = shape.variant(key)?;
        let content = self.content()?;
        if field.is_attribute && document.format() == Format::Xml
            || !document.has_room_for(content, key)
        {
            return None;
        }
        let child_shape = release.follow_shape(&variant.shape);
        let item = self.tree.in_order(child_shape, literal_json(release, child_shape, literal));
        let value = one_or_array(vec![item], field.repeats);
        let rank = |key: &str| shape.lookup(key.trim_start_matches('_')).map(|(field, _)| field);
        document.insert(content, (key, &value), |other| rank(other) > rank(key))
    }

    /// Adds `resourceDefinition` to this resource.
    pub fn add_resource_definition(self, url: &str) -> Option<Edit> {
        self.tree.document.insert_beside_type(self.content()?, RESOURCE_DEFINITION, url)
    }
}

impl<'a> Tree<'a> {
    /// The text of each resource that a signature in this file covers. Any edit there would void it.
    pub fn signed_spans(&'a self) -> Vec<Span> {
        let signatures = self.root().descendants().filter(|node| node.shape().path == "Signature");
        signatures.filter_map(signed_resource).map(|resource| resource.raw().span()).collect()
    }
}

/// A Provenance signs other resources. Any that stand beside it may be among them.
fn signed_resource(signature: Node<'_>) -> Option<Node<'_>> {
    let holder = signature.resource();
    if holder.shape().path == "Provenance" {
        Some(holder.parent()?.resource())
    } else {
        Some(holder)
    }
}
