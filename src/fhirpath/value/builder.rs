//! Makes elements, and gives each value that goes into one the type of its field.

use std::rc::Rc;

use super::item::{Instance, Member, Value, system_name};
use super::{Budget, Quantity, budget};
use crate::definitions::{Field, Form, Release, Role, Shape, Variant};
use crate::fhirpath::error::{Error, ErrorKind, Result};
use crate::wording;

/// Comparing, writing and dropping an instance each recurse this deep.
const MAX_DEPTH: usize = 64;
/// What making an element counts as, beside its content.
const INSTANCE_WORK: usize = 8;

pub struct Builder<'b, 'a> {
    release: &'a Release,
    budget: &'b Budget<'a>,
    shape: &'a Shape,
    value: Option<Value<'a>>,
    members: Vec<Member<'a>>,
}

impl<'b, 'a> Builder<'b, 'a> {
    pub fn new(release: &'a Release, budget: &'b Budget<'a>, shape: &'a Shape) -> Self {
        Self { release, budget, shape, value: None, members: Vec::new() }
    }

    /// Starts with all that `element` has.
    pub fn copying(mut self, element: &Value<'a>) -> Result<Self> {
        self.budget.spend_on_reading(element)?;
        self.members = element.members();
        self.set_value(element.has_value().then_some(element))?;
        Ok(self)
    }

    /// Replaces the items of a field, or a primitive's `value`.
    pub fn set(&mut self, name: &str, items: impl IntoIterator<Item = Value<'a>>) -> Result<()> {
        let items: Vec<Value<'a>> = items.into_iter().collect();
        let shape = self.shape;
        let too_many = || {
            Error::evaluation(format!("{}.{name} takes one item, not {}", shape.path, items.len()))
        };
        if name == "value" && shape.form.is_some() {
            return if items.len() > 1 { Err(too_many()) } else { self.set_value(items.first()) };
        }
        let (field, variants) = self.field(name)?;
        if items.len() > 1 && !field.repeats {
            return Err(too_many());
        }
        let mut member = Member { field, key: "", items: Vec::new() };
        for item in &items {
            self.budget.spend_on_reading(item)?;
            let (variant, fitted) = self.fit(item, variants)?.ok_or_else(|| {
                Error::evaluation(format!(
                    "{}.{name} cannot hold a {}",
                    shape.path,
                    item.type_name()
                ))
            })?;
            member.key = &variant.key;
            member.items.push(fitted);
        }
        self.members.retain(|known| known.field.name != field.name);
        self.members.extend((!items.is_empty()).then_some(member));
        Ok(())
    }

    pub fn set_text(&mut self, name: &str, text: Option<impl Into<String>>) -> Result<()> {
        self.set(name, text.map(|text| Value::from(text.into())))
    }

    /// A builder for an item of one of this element's fields.
    pub fn part(&self, name: &str) -> Result<Self> {
        let (_, variants) = self.field(name)?;
        let shape = variants.first().and_then(|variant| self.release.follow_shape(&variant.shape));
        let shape = shape.ok_or_else(|| Error::unsupported(format_args!("making a {name}")))?;
        Ok(Self::new(self.release, self.budget, shape))
    }

    pub fn finish(self) -> Result<Value<'a>> {
        let items = || self.members.iter().flat_map(|member| &member.items);
        let depth_of = |item: &Value| if let Value::Instance(made) = item { made.depth } else { 0 };
        let depth = 1 + items().map(depth_of).max().unwrap_or(0);
        if depth > MAX_DEPTH {
            let message = format!("instances are nested more than {MAX_DEPTH} deep");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let content: usize = items().chain(&self.value).map(|item| 1 + budget::weight(item)).sum();
        self.budget.spend(INSTANCE_WORK + content)?;
        let value = if self.shape.role == Role::Quantity { self.quantity() } else { self.value };
        let instance =
            Instance { shape: self.shape, value, members: self.members, depth, weight: content };
        Ok(Value::Instance(Rc::new(instance)))
    }

    fn quantity(&self) -> Option<Value<'a>> {
        let part =
            |name: &str| self.members.iter().find(|it| it.field.name.is(name))?.items.first();
        let number = part("value")?.to_system().ok()??.as_number()?;
        Some(Quantity::from_parts(number, |name| part(name)?.as_str()).into())
    }

    /// A field, with the types that this name for it allows: `valueCode` allows one.
    fn field(&self, name: &str) -> Result<(&'a Field, &'a [Variant])> {
        let shape = self.shape;
        let whole = shape.field(name).map(|field| (field, &field.variants[..]));
        let one = || shape.variant(name).map(|(field, it)| (field, std::slice::from_ref(it)));
        whole.or_else(one).ok_or_else(|| {
            let names = shape.fields.iter().map(|field| field.name.as_str());
            Error::semantic(format!("{} has no element {name}", shape.path))
                .with_help(wording::did_you_mean(name, names))
        })
    }

    fn set_value(&mut self, item: Option<&Value<'a>>) -> Result<()> {
        let value = item.map(Value::to_system).transpose()?.flatten();
        let read = |(form, value): (Form, Value<'a>)| {
            let text = value.to_string();
            let parsed = if value.has_value() { Value::parse(form, &text) } else { None };
            parsed.ok_or_else(|| {
                let type_name = self.shape.type_name();
                Error::evaluation(format!("{} is not a valid {type_name}", wording::quote(&text)))
            })
        };
        self.value = self.shape.form.zip(value).map(read).transpose()?;
        Ok(())
    }

    /// The item as the one of these types that suits it best.
    fn fit(
        &self,
        item: &Value<'a>,
        variants: &'a [Variant],
    ) -> Result<Option<(&'a Variant, Value<'a>)>> {
        let Some(variant) = self.choose(item, variants) else { return Ok(None) };
        let Some(shape) = self.release.follow_shape(&variant.shape) else { return Ok(None) };
        let is_already =
            |own: &Shape| own.path == shape.path || own.form.is_none() && own.is_a(&shape.path);
        let mut converted = Self::new(self.release, self.budget, shape);
        match item {
            _ if item.shape().is_some_and(is_already) => return Ok(Some((variant, item.clone()))),
            _ if shape.form.is_some() && is_primitive(item) => {
                converted = converted.copying(item)?;
            }
            Value::Quantity(quantity) if shape.role == Role::Quantity => {
                converted.set("value", [Value::Decimal(quantity.value)])?;
                for (name, text) in quantity.unit_parts() {
                    converted.set_text(name, text)?;
                }
            }
            _ if shape.role == Role::Quantity && item.has_role(Role::Quantity) => {
                converted = converted.copying(item)?;
            }
            _ => return Ok(None),
        }
        Ok(Some((variant, converted.finish()?)))
    }

    /// The item's own type, else its nearest ancestor, else a type that can hold its value.
    fn choose(&self, item: &Value<'a>, variants: &'a [Variant]) -> Option<&'a Variant> {
        if let [only] = variants {
            return Some(only);
        }
        let named =
            |name: &str| variants.iter().find(|it| it.shape.url().eq_ignore_ascii_case(name));
        let inherited = || item.shape()?.lineage.iter().find_map(|name| named(name));
        let value_type = match item.shape().and_then(|shape| shape.form) {
            Some(form) => system_name(form),
            None => item.type_name(),
        };
        let can_hold = |variant: &&Variant| {
            self.release.follow_shape(&variant.shape).is_some_and(|shape| match shape.form {
                Some(form) => converts(value_type, system_name(form)),
                None => shape.role == Role::Quantity && value_type == "Quantity",
            })
        };
        let own = if value_type == "Long" { "integer64" } else { item.type_name() };
        named(own).or_else(inherited).or_else(|| variants.iter().find(can_hold))
    }
}

fn is_primitive(item: &Value) -> bool {
    item.shape().map_or(item.has_value(), |shape| shape.form.is_some())
}

/// Whether FHIRPath takes one type for the other without being asked.
fn converts(from: &str, to: &str) -> bool {
    from == to
        || matches!(
            (from, to),
            ("Integer", "Long") | ("Integer" | "Long", "Decimal") | ("Date", "DateTime")
        )
}
