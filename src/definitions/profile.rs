//! Expands a profile's differential, and those of its bases, into one tree of rules.
//!
//! The tree holds only what the profiles add to the base type, which is checked anyway. An item in
//! a slice must meet the rules of the sliced element too, so a slice holds only what it adds.

use std::sync::Arc;

use super::{
    Constraint, ElementDefinition, ExtensionContext, Origin, Release, Role, Rule, Shape,
    SlicingRules, Structure, StructureKind, TypeRef, canonical, import, inheritance,
};
use crate::document::MAX_DEPTH;
use crate::wording;

const MOST_TYPE_PROFILES: usize = 2;

#[derive(Debug)]
pub struct Profile {
    pub origin: Arc<Origin>,
    pub title: Option<String>,
    pub version: Option<String>,
    pub type_name: String,
    /// Whether this is a type itself, which adds no rule.
    pub is_type: bool,
    pub root: Rule,
    /// Where an extension may be used.
    pub contexts: Vec<ExtensionContext>,
    pub context_invariants: Vec<Constraint>,
    /// The URLs of other profiles that an instance of this one must meet.
    pub imposed: Vec<String>,
    /// What is wrong with the profile itself. The rules concerned are left out.
    pub faults: Vec<String>,
}

impl Profile {
    pub(super) fn build(release: &Release, url: &str) -> Option<Self> {
        Self::build_within(release, url, MOST_TYPE_PROFILES)
    }

    /// `hops` bounds the way through the profiles of types, which may name each other.
    fn build_within(release: &Release, url: &str, hops: usize) -> Option<Self> {
        let Some(structure) = release.structure(url) else {
            let (url, id) = url.rsplit_once('#')?;
            return Self::build_within(release, url, hops)?.into_element(id);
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
        let load = |url: &str| Some(Self::build_within(release, url, hops.checked_sub(1)?)?.root);
        inheritance::inherit_slices(&mut profile.root, &load);
        if let Some(stated) = chain.iter().find(|it| !it.contexts.is_empty()) {
            profile.contexts.clone_from(&stated.contexts);
        }
        profile.context_invariants =
            chain.iter().flat_map(|it| it.context_invariants.clone()).collect();
        profile.imposed = chain.iter().flat_map(|it| it.imposed.clone()).collect();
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
            title: structure.title.clone(),
            version: structure.version.clone(),
            type_name: structure.type_name.clone(),
            is_type: !structure.is_profile,
            contexts: Vec::new(),
            context_invariants: Vec::new(),
            imposed: Vec::new(),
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
        let mut origin = structure.origin();
        if origin.url != self.origin.url {
            // Authors know the profile that they asked for, but seldom its bases.
            let name = format!("{} (through its base {})", self.origin.name, origin.name);
            origin = Arc::new(Origin { name, url: origin.url.clone(), file: origin.file.clone() });
        }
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
            // Older extensions name the types that they allow only so, as `valueString`.
            if target.slice.is_some() && shapes.iter().any(|shape| shape.role == Role::Extension) {
                rule.definition.slicing.get_or_insert_default().rules = SlicingRules::Closed;
            }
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
