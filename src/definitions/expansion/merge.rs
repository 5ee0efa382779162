//! Merges a differential's element into the tree of rules.

use std::sync::Arc;

use crate::definitions::{
    Binding, Constraint, Discriminator, DiscriminatorKind, ElementDefinition, Link, Origin, Rule,
    Severity, Slicing, SlicingRules, Strength, TypeRef,
};

impl Rule {
    pub(super) fn child(&mut self, name: &str, origin: &Arc<Origin>) -> &mut Self {
        find_or_add(
            &mut self.children,
            |child| child.name.as_str() == name,
            || Self::new(name, None, origin),
        )
    }

    /// The slice `a`, or the slice `a/b` within it.
    pub(super) fn slice(&mut self, full_name: &str, origin: &Arc<Origin>) -> &mut Self {
        let ends = full_name.match_indices('/').map(|(at, _)| at).chain([full_name.len()]);
        ends.fold(self, |parent, end| {
            let (name, slice_name) = (&parent.name, Some(&full_name[..end]));
            let closed_by = parent.closed_by.as_ref();
            let closed_in_base = closed_by.filter(|it| it.url != origin.url && !parent.is_choice);
            let new = || Self {
                closed_in_base: closed_in_base.cloned(),
                ..Self::new(name.as_str(), slice_name, origin)
            };
            find_or_add(&mut parent.slices, |slice| slice.slice_name.as_deref() == slice_name, new)
        })
    }

    /// A choice holds one item, so to require one of its types is to forbid the others.
    pub(super) fn settle_choices(&mut self) {
        let is_required =
            |slice: &&Self| slice.definition.min.is_some() && !slice.definition.types.is_empty();
        if self.is_choice
            && let Some(slice) = self.slices.iter().find(is_required)
        {
            let known = &mut self.definition;
            known.min = Some(1);
            known.types =
                slice.definition.types.iter().map(|it| inherit_type(it, &known.types)).collect();
        }
        self.children.iter_mut().chain(&mut self.slices).for_each(Self::settle_choices);
    }

    /// Extensions are always sliced by URL, and choices by type.
    pub(super) fn slice_by_default(&mut self) {
        let (kind, path) = match self.name.as_str() {
            "extension" | "modifierExtension" => (DiscriminatorKind::Value, "url"),
            _ if self.is_choice => (DiscriminatorKind::Type, "$this"),
            _ => return,
        };
        let slicing = self.definition.slicing.get_or_insert_with(Slicing::default);
        if slicing.discriminators.is_empty() {
            slicing.discriminators.push(Discriminator { kind, path: path.to_owned() });
        }
    }

    pub(super) fn merge(&mut self, element: &ElementDefinition, origin: &Arc<Origin>) {
        fn replace<T: Clone + Default + PartialEq>(known: &mut T, stated: &T) {
            if *stated != T::default() {
                known.clone_from(stated);
            }
        }
        self.origin = Arc::clone(origin);
        let known = &mut self.definition;
        known.id.clone_from(&element.id);
        known.min = known.min.max(element.min);
        known.max = known.max.into_iter().chain(element.max).min();
        if !element.types.is_empty() {
            known.types =
                element.types.iter().map(|stated| inherit_type(stated, &known.types)).collect();
        }
        if let Some(stated) = &element.slicing {
            let slicing = known.slicing.get_or_insert_with(Slicing::default);
            replace(&mut slicing.discriminators, &stated.discriminators);
            replace(&mut slicing.rules, &stated.rules);
            slicing.ordered |= stated.ordered;
            if stated.rules == SlicingRules::Closed {
                self.closed_by.get_or_insert_with(|| Arc::clone(origin));
            }
        }
        replace(&mut known.fixed, &element.fixed);
        replace(&mut known.pattern, &element.pattern);
        element.bindings.iter().for_each(|binding| add_binding(&mut known.bindings, binding));
        replace(&mut known.suggested, &element.suggested);
        replace(&mut known.min_value, &element.min_value);
        replace(&mut known.max_value, &element.max_value);
        replace(&mut known.min_length, &element.min_length);
        replace(&mut known.max_length, &element.max_length);
        replace(&mut known.max_decimal_places, &element.max_decimal_places);
        replace(&mut known.max_size, &element.max_size);
        replace(&mut known.mime_types, &element.mime_types);
        replace(&mut known.regex, &element.regex);
        replace(&mut known.value_alternatives, &element.value_alternatives);
        replace(&mut known.narrative_languages, &element.narrative_languages);
        replace(&mut known.narrative_sources, &element.narrative_sources);
        known.must_have_value |= element.must_have_value;
        known.is_modifier |= element.is_modifier;
        for stated in &element.constraints {
            add_constraint(&mut known.constraints, stated, origin);
        }
    }

    /// Gives the binding that this element has already, or else `inherited`, a greater strength.
    pub(super) fn raise_binding(&mut self, strength: Strength, inherited: Option<String>) {
        if let Some(url) = self.definition.main_value_set().or(inherited) {
            add_binding(&mut self.definition.bindings, &Binding::new(strength, Link::new(url)));
        }
    }

    /// A primitive's `value` is no element of its own in a document.
    pub(super) fn merge_primitive_value(&mut self, element: &ElementDefinition) {
        let known = &mut self.definition;
        known.must_have_value |= element.min.is_some();
        known.max_length = element.max_length.or(known.max_length);
        known.max_decimal_places = element.max_decimal_places.or(known.max_decimal_places);
        known.regex = element.regex.clone().or(known.regex.take());
        known.min_length = element.min_length.or(known.min_length);
        known.min_value = element.min_value.clone().or(known.min_value.take());
        known.max_value = element.max_value.clone().or(known.max_value.take());
        known.pattern = element.fixed.clone().or(element.pattern.clone()).or(known.pattern.take());
        element.bindings.iter().for_each(|binding| add_binding(&mut known.bindings, binding));
    }
}

impl ElementDefinition {
    /// The value set of the main binding, however weak that is.
    pub fn main_value_set(&self) -> Option<String> {
        let main = self.bindings.iter().find(|binding| binding.is_main());
        main.map(|it| it.value_set.url().to_owned()).or_else(|| self.suggested.clone())
    }
}

/// A binding replaces the inherited one of its own kind, unless that is stronger. The others stay.
fn add_binding(known: &mut Vec<Binding>, stated: &Binding) {
    let is_replaced = |old: &Binding| match (old.is_main(), stated.is_main()) {
        (true, true) => old.strength != Strength::Required || stated.strength == Strength::Required,
        _ => old == stated,
    };
    known.retain(|old| !is_replaced(old));
    known.push(stated.clone());
}

/// An invariant replaces the inherited one with its key. Only a warning can be suppressed.
fn add_constraint(known: &mut Vec<Constraint>, stated: &Constraint, origin: &Arc<Origin>) {
    let is_inherited = |old: &Constraint| {
        old.key == stated.key && !old.declared_in.as_ref().is_some_and(|it| Arc::ptr_eq(it, origin))
    };
    if stated.suppress
        && known.iter().any(|old| is_inherited(old) && old.severity == Severity::Error)
    {
        return;
    }
    known.retain(|old| !is_inherited(old));
    known.push(Constraint { declared_in: Some(Arc::clone(origin)), ..stated.clone() });
}

/// A type that is restated without its profiles, targets or aggregation keeps them.
fn inherit_type(stated: &TypeRef, known: &[TypeRef]) -> TypeRef {
    let mut merged = stated.clone();
    if let Some(known) = known.iter().find(|known| known.code == stated.code) {
        if merged.profiles.is_empty() {
            merged.profiles.clone_from(&known.profiles);
        }
        if merged.targets.is_empty() {
            merged.targets.clone_from(&known.targets);
        }
        if merged.aggregation.is_empty() {
            merged.aggregation.clone_from(&known.aggregation);
        }
        merged.versioning = merged.versioning.or_else(|| known.versioning.clone());
    }
    merged
}

fn find_or_add(
    rules: &mut Vec<Rule>,
    test: impl Fn(&Rule) -> bool,
    new: impl FnOnce() -> Rule,
) -> &mut Rule {
    let index = rules.iter().position(test).unwrap_or_else(|| {
        rules.push(new());
        rules.len() - 1
    });
    &mut rules[index]
}
