//! One node of a profile's tree of rules, and how a differential's element is merged into it.

use std::sync::Arc;

use super::{
    Discriminator, DiscriminatorKind, ElementDefinition, Link, Memo, Name, Origin, Profile,
    Slicing, TypeRef,
};

/// What a profile requires of an element, or of one of its slices.
#[derive(Debug)]
pub struct Rule {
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
    /// The slice that this one constrains further, if that is stated by a profile of an enclosing
    /// element's type, as the parts of an extension are.
    pub inherited: Option<Box<Rule>>,
    pub(super) is_choice: bool,
}

impl Rule {
    pub(super) fn new(name: &str, slice_name: Option<&str>, origin: &Arc<Origin>) -> Self {
        Self {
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
            let slicing = parent.definition.slicing.as_ref().map(Slicing::only_discriminators);
            // Should the slice be sliced again, it is by the same discriminators unless others are given.
            let definition = ElementDefinition { slicing, ..ElementDefinition::default() };
            let new = || Self { definition, ..Self::new(name.as_str(), slice_name, origin) };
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

    /// Pairs each slice below this rule with the one of its name in `base`, or in the profile of an
    /// element's type, which `load` gives.
    pub(super) fn inherit_slices(
        &mut self,
        base: Option<&mut Self>,
        load: &impl Fn(&str) -> Option<Self>,
    ) {
        if !self.children.iter().any(Self::is_or_holds_sliced) {
            return;
        }
        let mut of_type = self.only_type_profile().and_then(|link| load(link.url()));
        let mut base = of_type.as_mut().or(base);
        for child in &mut self.children {
            let mut counterpart = base
                .as_mut()
                .and_then(|base| base.children.iter_mut().find(|it| it.name == child.name));
            if let Some(counterpart) = &mut counterpart {
                child.take_slices_of(counterpart);
            }
            for slice in &mut child.slices {
                let mut inherited = slice.inherited.take();
                slice.inherit_slices(inherited.as_deref_mut(), load);
                slice.inherited = inherited;
            }
            child.inherit_slices(counterpart, load);
        }
    }

    fn is_or_holds_sliced(&self) -> bool {
        !self.slices.is_empty() || self.children.iter().any(Self::is_or_holds_sliced)
    }

    /// Only what tells the slices apart is needed: the type's profile is applied as well.
    fn take_slices_of(&mut self, base: &mut Self) {
        if self.definition.slicing.is_none() {
            self.definition.slicing =
                base.definition.slicing.as_ref().map(Slicing::only_discriminators);
        }
        for slice in &mut self.slices {
            let position = base.slices.iter().position(|it| it.slice_name == slice.slice_name);
            slice.inherited = position.map(|at| Box::new(base.slices.swap_remove(at)));
        }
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
        replace(&mut known.bindings, &element.bindings);
        replace(&mut known.min_value, &element.min_value);
        replace(&mut known.max_value, &element.max_value);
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

impl Slicing {
    fn only_discriminators(&self) -> Self {
        Self { discriminators: self.discriminators.clone(), ..Self::default() }
    }
}
