//! What the type and the profiles say of one key of an element, whether or not it has a value.

use super::view::View;
use crate::definitions::{
    Binding, ElementDefinition, Field, Release, Role, Rule, Shape, SlicingRules, Variant, canonical,
};
use crate::element::Node;

pub struct Slot<'a> {
    pub parent: Node<'a>,
    pub field: &'a Field,
    pub variant: &'a Variant,
    /// The most general first.
    pub rules: Vec<&'a Rule>,
}

impl<'a> Slot<'a> {
    /// What holds of every item under `key`.
    pub fn new(parent: Node<'a>, of_parent: &[&'a Rule], key: &str) -> Option<Self> {
        let (field, variant) = parent.shape().variant(key)?;
        let own = of_parent.iter().filter_map(|rule| rule.find_child(field.name.as_str()));
        let mut rules = Vec::new();
        for rule in own {
            rules.push(rule);
            if field.is_choice {
                rules.extend(type_slice(rule, variant));
            }
        }
        Some(Self { parent, field, variant, rules })
    }

    /// What holds of this very item, with its slices and the profiles of its type.
    pub fn of_item(view: &View<'_, 'a>, item: Node<'a>) -> Option<Self> {
        let (parent, field) = item.parent().zip(item.field())?;
        let variant = field.variants.get(item.variant())?;
        Some(Self { parent, field, variant, rules: view.rules_of(item) })
    }

    pub fn release(&self) -> &'a Release {
        self.parent.tree.release
    }

    pub fn shape(&self) -> Option<&'a Shape> {
        self.release().follow_shape(&self.variant.shape)
    }

    pub fn role(&self) -> Role {
        self.shape().map_or(Role::Plain, |shape| shape.role)
    }

    /// The most specific first.
    pub fn definitions(&self) -> impl Iterator<Item = &'a ElementDefinition> {
        let of_profiles = self.rules.iter().rev().map(|rule| &rule.definition);
        of_profiles.chain([&*self.field.definition])
    }

    pub fn bindings(&self) -> impl Iterator<Item = &'a Binding> {
        let of_type = self.shape().and_then(|shape| shape.with_binding.as_ref());
        self.definitions().chain(of_type).flat_map(|definition| &definition.bindings)
    }

    /// The value set of a preferred or example binding, unless a stronger one has taken its place.
    pub fn suggested_value_set(&self) -> Option<&'a str> {
        if self.bindings().next().is_some() {
            return None;
        }
        self.definitions().find_map(|it| it.suggested.as_deref())
    }

    pub fn slices(&self) -> impl Iterator<Item = &'a Rule> {
        self.counting_rules().flat_map(|rule| &rule.slices)
    }

    /// The rules that count the items of the whole element, and not those of a slice.
    fn counting_rules(&self) -> impl Iterator<Item = &'a Rule> {
        let is_own = |rule: &&Rule| rule.name == self.field.name && rule.slice_name.is_none();
        self.rules.iter().copied().filter(is_own)
    }

    pub fn minimum(&self) -> u32 {
        let of_slices = |rule: &Rule| {
            rule.slices.iter().filter_map(|slice| slice.definition.min).fold(0, u32::saturating_add)
        };
        let of_rule = |rule: &Rule| of_slices(rule).max(rule.definition.min.unwrap_or(0));
        self.counting_rules().map(of_rule).chain(self.field.definition.min).max().unwrap_or(0)
    }

    pub fn cardinality(&self) -> String {
        let maxima = self.counting_rules().filter_map(|rule| rule.definition.max);
        let max = maxima.chain(self.field.definition.max).min();
        let narrowed = ElementDefinition { min: Some(self.minimum()), max, ..Default::default() };
        narrowed.cardinality(&self.field.definition)
    }

    pub fn is_forbidden(&self) -> bool {
        let rules_out_type = |rule: &Rule| {
            let ElementDefinition { types, slicing, .. } = &rule.definition;
            let is_closed = slicing.as_ref().is_some_and(|it| it.rules == SlicingRules::Closed);
            let is_unlisted = types.iter().all(|it| it.code != self.variant.shape.url());
            let lacks_slice = !rule.slices.is_empty() && type_slice(rule, self.variant).is_none();
            !types.is_empty() && is_unlisted || is_closed && lacks_slice
        };
        self.definitions().any(|definition| definition.max == Some(0))
            || self.field.is_choice && self.counting_rules().any(rules_out_type)
    }

    /// The URLs of the types and profiles that a reference may name; none if it may name anything.
    pub fn targets(&self) -> Vec<&'a str> {
        let types = self.definitions().flat_map(|definition| &definition.types);
        let mut narrowing = types.filter(|it| it.code == self.variant.shape.url());
        let narrowest = narrowing.find(|it| !it.targets.is_empty());
        narrowest.iter().flat_map(|it| &it.targets).map(|link| link.url()).collect()
    }

    /// Such as `Reference(Group | EvidenceVariable)`.
    pub fn type_name(&self) -> String {
        let name = self.variant.shape.url();
        // Only a backbone element, which goes by its path, is decoded: an open choice has many types.
        let backbone = if name.contains('.') { self.shape() } else { None };
        let name = backbone.map_or(name, Shape::type_name);
        match &self.targets().into_iter().map(canonical::tail).collect::<Vec<_>>()[..] {
            [] => name.to_owned(),
            targets => format!("{name}({})", targets.join(" | ")),
        }
    }
}

/// The slice of a choice that takes this type.
fn type_slice<'r>(choice: &'r Rule, variant: &Variant) -> Option<&'r Rule> {
    choice.slices.iter().find(|slice| {
        slice.slice_name.as_ref() == Some(&variant.key)
            || slice.definition.types.iter().any(|it| it.code == variant.shape.url())
    })
}
