//! Binds JSON: kinds, arrays, nulls, and the `_name` members that hold a primitive's extras.

use super::bind::{Binder, Member, RESOURCE_DEFINITION};
use super::node::Element;
use super::{ChildNames, MismatchKind};
use crate::definitions::{Field, Form, Shape};
use crate::document::{Kind, Raw};

impl<'a> Binder<'a> {
    #[inline]
    pub(super) fn add_json_children(&mut self, parent: u32, object: Raw<'a>) {
        let first = self.next_id();
        if self.add_regular_children(parent, object).is_none() {
            self.tree.elements.truncate(first as usize);
            self.element(parent).child_names = ChildNames::default();
            self.add_any_children(parent, object);
        }
    }

    /// Nearly every object has one key for each field, with values of the right kind. Those are
    /// bound as they come; at anything else this gives up, having reported nothing.
    #[inline]
    fn add_regular_children(&mut self, parent: u32, object: Raw<'a>) -> Option<()> {
        let shape = self.element(parent).shape;
        let mut seen_fields = 0_u64;
        for raw in object.children() {
            let member = self.member(shape, raw.key())?;
            let (field, start) = (&shape.fields[member.field], self.next_id());
            let bit =
                1_u64.checked_shl(member.field as u32).filter(|bit| seen_fields & bit == 0)?;
            seen_fields |= bit;
            match (field.repeats, is_array(&raw)) {
                (false, false) => self.add_regular_item(field, member, raw, raw)?,
                (true, true) if raw.descendant_count() > 0 => {
                    raw.children()
                        .try_for_each(|it| self.add_regular_item(field, member, raw, it))?;
                }
                _ => return None,
            }
            self.adopt(parent, field, start);
        }
        Some(())
    }

    #[inline(always)]
    fn add_regular_item(
        &mut self,
        field: &'a Field,
        member: Member<'a>,
        key: Raw,
        value: Raw<'a>,
    ) -> Option<()> {
        let (text, content) = match (member.shape.form, value.kind()) {
            (Some(form), kind) if kind == kind_of(form) => (Some(value.text()), None),
            (None, Kind::Object) if !member.shape.is_resource() => (None, Some(value.index())),
            _ => return None,
        };
        self.tree.elements.push(Element {
            text,
            content,
            ..Element::item(field, member, key, value)
        });
        Some(())
    }

    fn add_any_children(&mut self, parent: u32, object: Raw<'a>) {
        let shape = self.element(parent).shape;
        let mut has_type = false;
        for raw in object.children() {
            match self.json_member(shape, raw) {
                Some(member) => self.merge(parent, member, raw),
                None if shape.is_resource() && raw.key() == "resourceType" => {
                    if std::mem::replace(&mut has_type, true) {
                        self.mismatch(MismatchKind::DuplicateKey, parent, raw);
                    }
                }
                None if shape.additional.is_some() && raw.key() == RESOURCE_DEFINITION => {}
                None => self.mismatch(MismatchKind::UnknownElement, parent, raw),
            }
        }
        self.add_members(parent, Self::add_json_items);
    }

    #[inline]
    fn json_member(&self, shape: &'a Shape, raw: Raw<'a>) -> Option<Member<'a>> {
        let key = raw.key();
        if let Some(member) = self.member(shape, key) {
            return Some(Member { value: Some(raw), ..member });
        }
        let member = self.member(shape, key.strip_prefix('_')?)?;
        let is_extensible = member.shape.form.is_some_and(|form| form != Form::Xhtml)
            && !shape.fields[member.field].is_attribute;
        is_extensible.then_some(Member { extras: Some(raw), ..member })
    }

    /// Pairs a value with its extras, and keeps the variants of one choice together.
    #[inline]
    fn merge(&mut self, parent: u32, new: Member<'a>, raw: Raw) {
        let Some(last) = self.members.iter().rposition(|known| known.field == new.field) else {
            return self.members.push(new);
        };
        match self.members.iter_mut().find(|it| (it.field, it.variant) == (new.field, new.variant))
        {
            None => self.members.insert(last + 1, new),
            Some(known)
                if known.value.and(new.value).or(known.extras.and(new.extras)).is_some() =>
            {
                self.mismatch(MismatchKind::DuplicateKey, parent, raw);
            }
            Some(known) => {
                (known.value, known.extras) =
                    (known.value.or(new.value), known.extras.or(new.extras));
            }
        }
    }

    #[inline]
    fn add_json_items(&mut self, field: &'a Field, member: Member<'a>) {
        match (member.value, member.extras, field.repeats) {
            (Some(value), None, false) if !is_array(&value) => {
                self.add_json_value(field, member, value, value);
            }
            (Some(array), None, true) if is_array(&array) && array.children().next().is_some() => {
                array.children().for_each(|value| self.add_json_value(field, member, array, value));
            }
            _ => self.add_irregular_items(field, member),
        }
    }

    /// Items with extras, and those that should or should not be in an array.
    fn add_irregular_items(&mut self, field: &'a Field, member: Member<'a>) {
        let Some(key) = member.value.or(member.extras) else { return };
        let mut parts = member.value.into_iter().chain(member.extras);
        let first = self.next_id();
        let misshapen =
            parts.clone().find(|part| is_array(part) != field.repeats && part.kind() != Kind::Null);
        let empty = parts.find(|part| is_array(part) && part.children().next().is_none());
        let mut values = member.value.into_iter().flat_map(Raw::items);
        let mut all_extras = member.extras.into_iter().flat_map(Raw::items);
        loop {
            let item = Member { value: values.next(), extras: all_extras.next(), ..member };
            if item.value.or(item.extras).is_none() {
                break;
            }
            self.add_item_with_extras(field, item, key);
            if !field.repeats {
                break;
            }
        }
        if self.next_id() == first {
            let id = self.add_item(field, member, key, key);
            self.element(id).is_broken = true;
        }
        if let Some(part) = misshapen {
            let kind = if field.repeats {
                MismatchKind::ArrayExpected
            } else {
                MismatchKind::ArrayUnexpected
            };
            // Where the item is of the wrong kind too, the two are one mistake.
            if !self.element(first).is_broken || empty.is_some() {
                self.mismatch(kind, first, part);
            }
        } else if let Some(part) = empty {
            self.mismatch(MismatchKind::EmptyArray, first, part);
        } else if let Some((values, all_extras)) = member.value.zip(member.extras)
            && is_array(&values)
            && is_array(&all_extras)
            && values.children().count() != all_extras.children().count()
        {
            self.mismatch(MismatchKind::UnevenExtras, first, all_extras);
        }
    }

    #[inline]
    fn add_json_value(&mut self, field: &'a Field, member: Member<'a>, key: Raw, value: Raw<'a>) {
        let id = self.add_item(field, member, key, value);
        self.set_value(id, member.shape, value);
    }

    fn add_item_with_extras(&mut self, field: &'a Field, item: Member<'a>, key: Raw) {
        let present = |part: Option<Raw<'a>>| part.filter(|raw| raw.kind() != Kind::Null);
        let (value, extras) = (present(item.value), present(item.extras));
        let Some(raw) = value.or(extras).or(item.value).or(item.extras) else { return };
        let id = self.add_item(field, item, key, raw);
        // Only an item of an array can be null, and only opposite one that is not.
        let is_misplaced = |part: &Raw| {
            part.kind() == Kind::Null && (!part.key().is_empty() || value.or(extras).is_none())
        };
        if let Some(null) = item.value.into_iter().chain(item.extras).find(is_misplaced) {
            return self.reject(MismatchKind::Null, id, null);
        }
        if let Some(value) = value {
            self.set_value(id, item.shape, value);
        }
        match extras {
            Some(extras) if extras.kind() != Kind::Object => {
                self.reject(MismatchKind::ExtrasNotObject, id, extras);
            }
            Some(extras) if value.is_some() && extras.children().next().is_none() => {
                self.mismatch(MismatchKind::ExtrasNotObject, id, extras);
            }
            Some(extras) => self.element(id).content = Some(extras.index()),
            None => {}
        }
    }

    #[inline]
    fn set_value(&mut self, id: u32, shape: &Shape, value: Raw<'a>) {
        match (shape.form, value.kind()) {
            (Some(form), kind) if kind == kind_of(form) => {
                self.element(id).text = Some(value.text());
            }
            (None, Kind::Object) if shape.is_resource() => self.bind_resource(id, value),
            (None, Kind::Object) => self.element(id).content = Some(value.index()),
            (_, Kind::Null) => self.reject(MismatchKind::Null, id, value),
            _ => self.reject(MismatchKind::WrongKind, id, value),
        }
    }
}

fn is_array(raw: &Raw) -> bool {
    raw.kind() == Kind::Array
}

fn kind_of(form: Form) -> Kind {
    match form {
        Form::Boolean => Kind::Boolean,
        _ if form.is_json_number() => Kind::Number,
        _ => Kind::String,
    }
}
