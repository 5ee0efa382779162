//! One node of a profile's tree of rules, and how a differential's element is merged into it.

use std::sync::Arc;

use super::{
    Binding, Discriminator, DiscriminatorKind, ElementDefinition, Identity, Link, Memo, Name,
    Origin, Profile, Slicing, SlicingRules, Strength, TypeRef,
};

/// What a profile requires of an element, or of one of its slices.
#[derive(Debug, Clone)]
pub struct Rule {
    pub identity: Identity,
    pub name: Name,
    /// With its parents if it is a slice of a slice: `a/b`.
    pub slice_name: Option<String>,
    pub definition: ElementDefinition,
    /// The last profile in the chain to say anything of this element.
    pub origin: Arc<Origin>,
    pub children: Vec<Rule>,
    pub slices: Vec<Rule>,
    /// How to tell whether an item belongs to this slice.
    pub compiled_tests: Memo,
    /// The slice that this one constrains further, if that is defined in another place.
    pub inherited: Option<Box<Rule>>,
    pub(super) is_choice: bool,
}

impl Rule {
    pub(super) fn new(name: &str, slice_name: Option<&str>, origin: &Arc<Origin>) -> Self {
        Self {
            identity: Identity::fresh(),
            name: Name::new(name),
            slice_name: slice_name.map(str::to_owned),
            definition: ElementDefinition::default(),
            origin: Arc::clone(origin),
            children: Vec::new(),
            slices: Vec::new(),
            compiled_tests: Memo::default(),
            inherited: None,
            is_choice: false,
        }
    }

    /// A closed slicing without slices allows no item, except that a choice's types stand for slices.
    pub fn is_sliced(&self) -> bool {
        let is_closed =
            self.definition.slicing.as_ref().is_some_and(|it| it.rules == SlicingRules::Closed);
        !self.slices.is_empty() || is_closed && !self.is_choice
    }

    pub fn find_child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name.as_str() == name)
    }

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
            let new = || Self::new(name.as_str(), slice_name, origin);
            find_or_add(&mut parent.slices, |slice| slice.slice_name.as_deref() == slice_name, new)
        })
    }

    /// A choice holds one item, so to require one of its types is to forbid the others.
    pub(super) fn settle_choices(&mut self) {
        let is_required =
            |slice: &&Self| slice.definition.min.is_some() && !slice.definition.types.is_empty();
        if let Some(slice) = self.slices.iter().find(is_required).filter(|_| self.is_choice) {
            let known = &mut self.definition;
            known.min = Some(1);
            known.types =
                slice.definition.types.iter().map(|it| inherit_type(it, &known.types)).collect();
        }
        self.children.iter_mut().chain(&mut self.slices).for_each(Self::settle_choices);
    }

    /// The profile that each item must conform to, if there is just one.
    pub fn only_type_profile(&self) -> Option<&Link<Profile>> {
        let [only_type] = &self.definition.types[..] else { return None };
        let [link] = &only_type.profiles[..] else { return None };
        Some(link)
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
        }
        replace(&mut known.fixed, &element.fixed);
        replace(&mut known.pattern, &element.pattern);
        // What is required of every item stays so, until another value set is required.
        let is_main =
            |it: &Binding| it.strength == Strength::Required && it.usage.is_empty() && !it.any;
        if !element.bindings.is_empty() {
            let is_replaced = element.bindings.iter().any(is_main);
            known.bindings.retain(|it| is_main(it) && !is_replaced);
            known.bindings.extend(element.bindings.iter().cloned());
        }
        replace(&mut known.min_value, &element.min_value);
        replace(&mut known.max_value, &element.max_value);
        replace(&mut known.min_length, &element.min_length);
        replace(&mut known.max_length, &element.max_length);
        replace(&mut known.regex, &element.regex);
        replace(&mut known.value_alternatives, &element.value_alternatives);
        replace(&mut known.narrative_languages, &element.narrative_languages);
        replace(&mut known.narrative_sources, &element.narrative_sources);
        known.must_have_value |= element.must_have_value;
        known.is_modifier |= element.is_modifier;
        known.constraints.retain(|old| element.constraints.iter().all(|new| new.key != old.key));
        known.constraints.extend(element.constraints.iter().cloned());
    }

    /// A primitive's `value` is no element of its own in a document.
    pub(super) fn merge_primitive_value(&mut self, element: &ElementDefinition) {
        let known = &mut self.definition;
        known.must_have_value |= element.min.is_some();
        known.max_length = element.max_length.or(known.max_length);
        known.regex = element.regex.clone().or(known.regex.take());
    }
}

/// A type that is restated without its profiles or targets keeps them.
fn inherit_type(stated: &TypeRef, known: &[TypeRef]) -> TypeRef {
    let mut merged = stated.clone();
    if let Some(known) = known.iter().find(|known| known.code == stated.code) {
        if merged.profiles.is_empty() {
            merged.profiles.clone_from(&known.profiles);
        }
        if merged.targets.is_empty() {
            merged.targets.clone_from(&known.targets);
        }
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
