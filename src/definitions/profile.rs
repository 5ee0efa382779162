//! Expands a profile's differential, and those of its bases, into one tree of rules.
//!
//! The tree holds only what the profiles add to the base type, which is checked anyway. An item in
//! a slice must meet the rules of the sliced element too, so a slice holds only what it adds.

use std::sync::Arc;

use super::{
    Constraint, Discriminator, DiscriminatorKind, ElementDefinition, ExtensionContext, Memo, Name,
    Origin, Release, Shape, Slicing, Structure, StructureKind, TypeRef, canonical, import,
};
use crate::document::MAX_DEPTH;
use crate::wording;

#[derive(Debug)]
pub struct Profile {
    pub origin: Arc<Origin>,
    pub version: Option<String>,
    pub type_name: String,
    /// Whether this is a type itself, which adds no rule.
    pub is_type: bool,
    pub root: Rule,
    /// Where an extension may be used.
    pub contexts: Vec<ExtensionContext>,
    pub context_invariants: Vec<Constraint>,
    /// What is wrong with the profile itself. The rules concerned are left out.
    pub faults: Vec<String>,
}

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
    is_choice: bool,
}

impl Profile {
    pub(super) fn build(release: &Release, url: &str) -> Option<Self> {
        let Some(structure) = release.structure(url) else {
            let (url, id) = url.rsplit_once('#')?;
            return Self::build(release, url)?.into_element(id);
        };
        let mut profile = Self::empty(structure);
        let (chain, broken) = chain(release, structure);
        if let Some(fault) = broken {
            // Without its base, only a profile's own snapshot can tell what it inherits.
            let snapshot = chain.last().and_then(|last| snapshot_of(release, last));
            match snapshot {
                Some(snapshot) => profile.apply(release, &snapshot),
                None => profile.faults.push(fault),
            }
        }
        for structure in chain.iter().rev() {
            profile.apply(release, structure);
        }
        profile.root.settle_choices();
        if let Some(stated) = chain.iter().find(|it| !it.contexts.is_empty()) {
            profile.contexts.clone_from(&stated.contexts);
        }
        profile.context_invariants =
            chain.iter().flat_map(|it| it.context_invariants.clone()).collect();
        Some(profile)
    }

    /// One element of this profile, such as `Composition.section:methods`, as a profile by itself.
    fn into_element(self, id: &str) -> Option<Self> {
        let mut root = self.root;
        for step in id.split('.').skip(1) {
            let (name, slice) =
                step.split_once(':').map_or((step, None), |(name, slice)| (name, Some(slice)));
            root = root
                .children
                .into_iter()
                .find(|child| child.name.as_str() == name.trim_end_matches("[x]"))?;
            if slice.is_some() {
                root = root.slices.into_iter().find(|it| it.slice_name.as_deref() == slice)?;
            }
        }
        Some(Self { root, type_name: "Element".to_owned(), ..self })
    }

    pub(super) fn empty(structure: &Structure) -> Self {
        let origin = structure.origin();
        let is_logical = structure.kind == StructureKind::Logical;
        Self {
            root: Rule::new(&structure.type_name, None, &origin),
            origin,
            version: structure.version.clone(),
            type_name: structure.type_name.clone(),
            is_type: !structure.is_profile,
            contexts: Vec::new(),
            context_invariants: Vec::new(),
            faults: is_logical
                .then(|| "it is a logical model, which is not supported".to_owned())
                .into_iter()
                .collect(),
        }
    }

    /// Whether a URL that led here asked for another version.
    pub fn other_version<'u>(&self, url: &'u str) -> Option<&'u str> {
        let actual = self.version.as_deref()?;
        canonical::split(url).1.filter(|wanted| !canonical::version_matches(wanted, actual))
    }

    pub(super) fn apply(&mut self, release: &Release, structure: &Structure) {
        let origin = structure.origin();
        let Some(shape) = release.shape(&self.type_name) else {
            return self
                .faults
                .push(format!("FHIR {} has no type {}", release.version, self.type_name));
        };
        for element in &structure.elements {
            if let Err(fault) = place(release, &mut self.root, shape, element, &origin) {
                self.faults.push(format!("{}.{}: {fault}", self.type_name, element.id));
            }
        }
    }
}

/// The profile and those that it derives from, and why the chain ends early if it does.
fn chain<'r>(release: &'r Release, first: &'r Structure) -> (Vec<&'r Structure>, Option<String>) {
    let mut chain: Vec<&Structure> = Vec::new();
    let mut next = first;
    while next.is_profile {
        if chain.iter().any(|known| known.url == next.url && known.version == next.version) {
            return (chain, Some("it derives from itself".to_owned()));
        }
        chain.push(next);
        let Some(url) = &next.base else { break };
        next = match release.structure(url) {
            Some(base) => base,
            None => {
                return (chain, Some(format!("its base {} is not loaded", canonical::expand(url))));
            }
        };
    }
    (chain, None)
}

pub(super) fn snapshot_of(release: &Release, structure: &Structure) -> Option<Structure> {
    let elements = import::snapshot(structure.stored.as_ref()?.raw());
    let mut snapshot = Structure { elements, ..structure.clone() };
    release.prepare(&mut snapshot);
    (!snapshot.elements.is_empty()).then_some(snapshot)
}

/// Walks to the rule that `element` names, making what is missing, and merges it in.
fn place(
    release: &Release,
    root: &mut Rule,
    shape: &Shape,
    element: &ElementDefinition,
    origin: &Arc<Origin>,
) -> Result<(), String> {
    let (mut rule, mut shapes) = (root, vec![shape]);
    if element.id.split(['.', '/']).count() > MAX_DEPTH {
        return Err("it is nested too deeply".to_owned());
    }
    for step in element.id.split('.').filter(|step| !step.is_empty()) {
        let (written, slice) =
            step.split_once(':').map_or((step, None), |(name, slice)| (name, Some(slice)));
        let written = written.trim_end_matches("[x]");
        if written == "value"
            && !shapes.is_empty()
            && shapes.iter().all(|shape| shape.form.is_some())
        {
            rule.merge_primitive_value(element);
            return Ok(());
        }
        let target = Target::find(release, &shapes, written, slice)?;
        rule = rule.child(&target.name, origin);
        rule.is_choice |= target.is_choice;
        if let Some(slice) = target.slice.as_deref().or(slice) {
            rule.slice_by_default();
            rule = rule.slice(slice, origin);
        }
        if let Some(code) = target.only_type.filter(|_| rule.definition.types.is_empty()) {
            rule.definition.types = vec![TypeRef { code, ..TypeRef::default() }];
        }
        shapes = narrow(release, target.shapes, &rule.definition.types);
    }
    rule.merge(element, origin);
    Ok(())
}

/// What one step of an element's id stands for.
struct Target<'r> {
    name: String,
    is_choice: bool,
    /// The slice and type that a name such as `valueQuantity` implies.
    slice: Option<String>,
    only_type: Option<String>,
    /// Empty where the type is open, as below a `Resource`.
    shapes: Vec<&'r Shape>,
}

impl<'r> Target<'r> {
    fn find(
        release: &'r Release,
        parents: &[&'r Shape],
        name: &str,
        slice: Option<&str>,
    ) -> Result<Self, String> {
        let by_name = parents.iter().find_map(|parent| Some((*parent, parent.field(name)?)));
        let by_key = || parents.iter().find_map(|parent| Some((*parent, parent.variant(name)?.0)));
        let Some((parent, field)) = by_name.or_else(by_key) else {
            let Some(parent) = parents.first().filter(|parent| !parent.is_abstract) else {
                return Ok(Self {
                    name: name.to_owned(),
                    is_choice: false,
                    slice: None,
                    only_type: None,
                    shapes: Vec::new(),
                });
            };
            let hint = wording::did_you_mean(name, parent.keys()).map(|hint| format!(" ({hint})"));
            return Err(format!(
                "{} has no element {name}{}",
                parent.path,
                hint.unwrap_or_default()
            ));
        };
        let is_renamed = field.name.as_str() != name;
        let key = if is_renamed { Some(name) } else { slice.filter(|_| field.is_choice) };
        let variant =
            key.and_then(|key| parent.variant(key)).filter(|(it, _)| it.name == field.name);
        let variants =
            variant.map_or(&field.variants[..], |(_, variant)| std::slice::from_ref(variant));
        Ok(Self {
            name: field.name.to_string(),
            is_choice: field.is_choice,
            slice: is_renamed.then(|| name.to_owned()),
            only_type: variant.map(|(_, variant)| variant.shape.url().to_owned()),
            // An open choice has some fifty types; decoding them all would be waste.
            shapes: match variants {
                [only] => release.follow_shape(&only.shape).into_iter().collect(),
                _ => Vec::new(),
            },
        })
    }
}

/// The shapes that are left once a profile has named its types.
fn narrow<'r>(release: &'r Release, shapes: Vec<&'r Shape>, types: &[TypeRef]) -> Vec<&'r Shape> {
    const MOST_TYPES_DECODED: usize = 4;
    if types.is_empty()
        || types.len() > MOST_TYPES_DECODED
        || shapes.iter().any(|shape| !shape.is_abstract)
    {
        return shapes;
    }
    let type_name = |it: &TypeRef| match &it.profiles[..] {
        [only] => release
            .structure(only.url())
            .map_or(it.code.clone(), |profile| profile.type_name.clone()),
        _ => it.code.clone(),
    };
    types.iter().filter_map(|it| release.shape(&type_name(it))).collect()
}

impl Rule {
    fn new(name: &str, slice_name: Option<&str>, origin: &Arc<Origin>) -> Self {
        Self {
            name: Name::new(name),
            slice_name: slice_name.map(str::to_owned),
            definition: ElementDefinition::default(),
            origin: Arc::clone(origin),
            children: Vec::new(),
            slices: Vec::new(),
            compiled_tests: Memo::default(),
            is_choice: false,
        }
    }

    pub fn find_child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name.as_str() == name)
    }

    fn child(&mut self, name: &str, origin: &Arc<Origin>) -> &mut Self {
        find_or_add(
            &mut self.children,
            |child| child.name.as_str() == name,
            || Self::new(name, None, origin),
        )
    }

    /// The slice `a`, or the slice `a/b` within it.
    fn slice(&mut self, full_name: &str, origin: &Arc<Origin>) -> &mut Self {
        let ends = full_name.match_indices('/').map(|(at, _)| at).chain([full_name.len()]);
        ends.fold(self, |parent, end| {
            let (name, slice_name) = (&parent.name, Some(&full_name[..end]));
            let discriminators =
                parent.definition.slicing.as_ref().map(|it| it.discriminators.clone());
            let slicing = discriminators
                .map(|discriminators| Slicing { discriminators, ..Slicing::default() });
            // Should the slice be sliced again, it is by the same discriminators unless others are given.
            let definition = ElementDefinition { slicing, ..ElementDefinition::default() };
            let new = || Self { definition, ..Self::new(name.as_str(), slice_name, origin) };
            find_or_add(&mut parent.slices, |slice| slice.slice_name.as_deref() == slice_name, new)
        })
    }

    /// A choice holds one item, so to require one of its types is to forbid the others.
    fn settle_choices(&mut self) {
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

    /// Extensions are always sliced by URL, and choices by type.
    fn slice_by_default(&mut self) {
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

    fn merge(&mut self, element: &ElementDefinition, origin: &Arc<Origin>) {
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
    fn merge_primitive_value(&mut self, element: &ElementDefinition) {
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
