//! Gathers what a type and every profile in play say of one element, and so which children it needs.

use std::iter::{once, successors};

use crate::definitions::{
    Constraint, ElementDefinition, Field, Literal, Profile, Release, Rule, Shape, SlicingRules,
    Strength, TypeRef, ValueSet, Variant,
};

/// No profile that a person could fill in asks for more items of one element.
const MOST_ITEMS: usize = 100;

/// The types of a choice that are simplest to fill in, the best first.
const PLAIN_TYPES: [&str; 5] = ["string", "markdown", "CodeableConcept", "Reference", "dateTime"];

/// The type of Bundle that asks least of its other elements.
const PLAIN_BUNDLE: &str = "collection";

/// All that is asked of one element.
#[derive(Clone)]
pub struct Demands<'r> {
    pub release: &'r Release,
    pub shape: &'r Shape,
    /// `None` for the root.
    pub field: Option<&'r Field>,
    /// The name in JSON.
    pub key: &'r str,
    pub slice_name: Option<&'r str>,
    /// The fixed values and patterns, those within an ancestor's too.
    pub literals: Vec<&'r Literal>,
    /// The codes and types of resource to choose where there is a choice, the best last.
    pub preferred: Vec<&'r str>,
    rules: Vec<&'r Rule>,
    /// The paths below this element by which it, or an ancestor, is sorted into its slice.
    discriminators: Vec<&'r str>,
}

/// An item whose type is not yet chosen.
#[derive(Clone, Default)]
struct Item<'r> {
    slice_name: Option<&'r str>,
    rules: Vec<&'r Rule>,
    /// Each with the JSON key that it stands under.
    literals: Vec<(&'r str, &'r Literal)>,
    discriminators: Vec<&'r str>,
}

impl<'r> Demands<'r> {
    pub fn of_profile(release: &'r Release, profile: &'r Profile) -> Option<Self> {
        let imposed = profile.imposed.iter().filter_map(|url| release.profile(url));
        let rules: Vec<&Rule> = once(profile).chain(imposed).map(|it| &it.root).collect();
        Some(Self {
            release,
            shape: release.shape(&profile.type_name)?,
            field: None,
            key: &profile.type_name,
            slice_name: None,
            literals: literals_of(&rules).collect(),
            preferred: vec![PLAIN_BUNDLE],
            rules,
            discriminators: Vec::new(),
        })
    }

    /// What two profiles ask of one resource. `None` if nothing is of both their types.
    pub fn and(self, other: Self) -> Option<Self> {
        let (mut both, wider) = match (self.shape.is_a(other.key), other.shape.is_a(self.key)) {
            (true, _) => (self, other),
            (false, true) => (other, self),
            (false, false) => return None,
        };
        both.rules.extend(wider.rules);
        both.literals.extend(wider.literals);
        Some(both)
    }

    /// The most specific first.
    pub fn definitions(&self) -> impl Iterator<Item = &'r ElementDefinition> {
        let of_profiles = self.rules.iter().map(|rule| &rule.definition);
        of_profiles.chain(self.field.map(|field| &*field.definition))
    }

    pub fn constraints(&self) -> impl Iterator<Item = &'r Constraint> {
        self.definitions().flat_map(|it| &it.constraints).chain(&self.shape.invariants)
    }

    /// What the definitions say of the type that was chosen.
    pub fn type_refs(&self) -> impl Iterator<Item = &'r TypeRef> {
        self.definitions().flat_map(|it| &it.types).filter(|it| self.shape.is_a(&it.code))
    }

    pub fn required_value_set(&self) -> Option<&'r ValueSet> {
        let mut bindings = self.definitions().flat_map(|it| &it.bindings);
        let required = bindings.find(|it| it.strength == Strength::Required && it.usage.is_empty());
        self.release.follow_value_set(&required?.value_set)
    }

    /// Whether a profile says anything of this child.
    pub fn mentions(&self, field: &Field) -> bool {
        self.child_rules(field).next().is_some()
    }

    pub fn requires_slice_of(&self, field: &Field) -> bool {
        let mut slices = self.child_rules(field).flat_map(|rule| &rule.slices);
        slices.any(|slice| slice.definition.min > Some(0))
    }

    pub fn allows(&self, field: &Field) -> bool {
        let stated = self.child_rules(field).map(|rule| &rule.definition);
        stated.chain([&*field.definition]).all(|it| it.max != Some(0))
    }

    /// The items that the child must have, and one if it needs none but `is_wanted`.
    pub fn items(&self, field: &'r Field, is_wanted: bool) -> Vec<Self> {
        let discriminators = self.discriminators.iter().filter_map(|path| after_step(path, field));
        let plain = Item {
            rules: self.child_rules(field).collect(),
            discriminators: discriminators.collect(),
            ..Item::default()
        };
        let is_discriminator = !plain.discriminators.is_empty() && self.mentions(field);
        let wanted = usize::from((is_wanted || is_discriminator) && self.allows(field));
        let stated = plain.rules.iter().map(|rule| &rule.definition).chain([&*field.definition]);
        let least = least_of(stated).max(wanted);

        let mut items =
            if field.is_choice { Vec::new() } else { plain.required_slices(&plain.rules) };
        for (key, literal) in self.literals_for(field) {
            let is_home = |it: &&mut Item| !field.repeats || it.agrees_with(literal);
            match items.iter_mut().find(is_home) {
                Some(home) => home.literals.push((key, literal)),
                None => items.push(Item { literals: vec![(key, literal)], ..plain.clone() }),
            }
        }
        if items.len() < least {
            // A bare extension means nothing, and no more does what must tell a slice apart.
            let needs_slice = plain.is_closed() || is_discriminator || field.name.is("extension");
            let slice = if needs_slice && !field.is_choice { plain.first_slice() } else { None };
            items.resize(least, slice.unwrap_or(plain));
        }
        items.into_iter().filter_map(|item| self.with_type(field, item)).collect()
    }

    /// The types that the child may have.
    pub fn variants(&self, field: &'r Field) -> Vec<&'r Variant> {
        let rules: Vec<&Rule> = self.child_rules(field).collect();
        let is_allowed = |variant: &&Variant| rules.iter().all(|rule| admits(rule, variant));
        field.variants.iter().filter(|it| !field.is_choice || is_allowed(it)).collect()
    }

    fn child_rules(&self, field: &Field) -> impl Iterator<Item = &'r Rule> {
        self.rules.iter().filter_map(|rule| rule.find_child(field.name.as_str()))
    }

    fn literals_for(&self, field: &'r Field) -> impl Iterator<Item = (&'r str, &'r Literal)> {
        let keys = field.variants.iter().map(|variant| variant.key.as_str());
        keys.flat_map(|key| {
            self.literals.iter().flat_map(move |it| it.children(key)).map(move |it| (key, it))
        })
    }

    /// Chooses the item's type, and adds what that brings with it.
    fn with_type(&self, field: &'r Field, item: Item<'r>) -> Option<Self> {
        let variant = self.choose_variant(field, &item)?;
        let Item { slice_name, mut rules, literals, discriminators } = item;
        if field.is_choice {
            let slices = rules.iter().flat_map(|rule| &rule.slices);
            let of_type: Vec<&Rule> = slices.filter(|slice| names_type(slice, variant)).collect();
            rules.splice(..0, of_type);
        }
        let mut shape = self.release.follow_shape(&variant.shape)?;
        let definitions = rules.iter().map(|rule| &rule.definition).chain([&*field.definition]);
        let stated = definitions.filter_map(|definition| {
            definition.types.iter().find(|it| !field.is_choice || it.code == variant.shape.url())
        });
        for type_ref in stated.collect::<Vec<&TypeRef>>() {
            let profile = type_ref.profiles.first().and_then(|it| self.release.follow_profile(it));
            rules.extend(profile.map(|it| &it.root));
            if shape.is_abstract {
                let type_name = profile.map_or(&type_ref.code, |it| &it.type_name);
                shape = self.release.resource(type_name).unwrap_or(shape);
            }
        }
        if shape.is_abstract && shape.is_resource() {
            let mut names = self.preferred.iter().rev().chain(&["Basic"]);
            shape = names.find_map(|name| self.release.resource(name))?;
        }
        let literals = literals.into_iter().map(|(_, it)| it).chain(literals_of(&rules)).collect();
        let (release, field, key) = (self.release, Some(field), variant.key.as_str());
        let preferred = self.preferred.clone();
        Some(Self {
            release,
            shape,
            field,
            key,
            slice_name,
            literals,
            preferred,
            rules,
            discriminators,
        })
    }

    fn choose_variant(&self, field: &'r Field, item: &Item) -> Option<&'r Variant> {
        let literal = literals_of(&item.rules).next();
        let slices = || item.rules.iter().flat_map(|rule| &rule.slices);
        let rank = |variant: &&Variant| {
            let shape = || self.release.follow_shape(&variant.shape);
            let plainness = PLAIN_TYPES.iter().position(|it| *it == variant.shape.url());
            (
                item.literals.iter().any(|(key, _)| *key != variant.key),
                literal.is_some_and(|literal| !shape().is_some_and(|it| can_hold(it, literal))),
                !slices().any(|slice| names_type(slice, variant)),
                plainness.unwrap_or(PLAIN_TYPES.len()),
            )
        };
        self.variants(field).into_iter().min_by_key(rank)
    }
}

impl<'r> Item<'r> {
    /// One item for each that a slice of the `sliced` rules requires.
    fn required_slices(&self, sliced: &[&'r Rule]) -> Vec<Self> {
        let mut items = Vec::new();
        for slice in slices_by_name(sliced) {
            let item = self.within(&slice);
            let mut own = item.required_slices(&slice);
            let least = least_of(slice.iter().map(|rule| &rule.definition));
            own.resize(least.max(own.len()), item);
            items.append(&mut own);
        }
        items
    }

    fn first_slice(&self) -> Option<Self> {
        let is_allowed = |slice: &Vec<&Rule>| slice.iter().all(|it| it.definition.max != Some(0));
        slices_by_name(&self.rules).into_iter().find(is_allowed).map(|slice| self.within(&slice))
    }

    fn within(&self, slice: &[&'r Rule]) -> Self {
        let slicings = self.rules.iter().filter_map(|rule| rule.definition.slicing.as_ref());
        let paths = slicings.flat_map(|it| &it.discriminators).map(|it| it.path.as_str());
        let lineage = |rule: &&'r Rule| successors(Some(*rule), |it| it.inherited.as_deref());
        Self {
            slice_name: slice.first().and_then(|rule| rule.slice_name.as_deref()),
            rules: slice.iter().flat_map(lineage).chain(self.rules.iter().copied()).collect(),
            literals: Vec::new(),
            discriminators: paths.chain(self.discriminators.iter().copied()).collect(),
        }
    }

    fn is_closed(&self) -> bool {
        self.rules.iter().any(|rule| is_closed(rule))
    }

    /// Whether this item already stands for the literal, or for a part of it: its own values, or
    /// those that its children must have, are given and agree with the literal.
    fn agrees_with(&self, literal: &Literal) -> bool {
        let own = self.literals.iter().map(|(_, it)| *it).chain(literals_of(&self.rules));
        let mut agreements: Vec<bool> = own.map(|it| agree(it, literal)).collect();
        for child in self.rules.iter().flat_map(|rule| &rule.children) {
            let given = literal.named(child.name.as_str()).first();
            agreements.extend(literals_of(&[child]).filter_map(|it| Some(agree(it, given?))));
        }
        !agreements.is_empty() && !agreements.contains(&false)
    }
}

/// The slices of all these rules, with those of one name together.
fn slices_by_name<'r>(sliced: &[&'r Rule]) -> Vec<Vec<&'r Rule>> {
    let mut groups: Vec<Vec<&Rule>> = Vec::new();
    for slice in sliced.iter().flat_map(|rule| &rule.slices) {
        match groups.iter_mut().find(|group| group[0].slice_name == slice.slice_name) {
            Some(group) => group.push(slice),
            None => groups.push(vec![slice]),
        }
    }
    groups
}

fn least_of<'r>(definitions: impl Iterator<Item = &'r ElementDefinition>) -> usize {
    definitions.filter_map(|it| it.min).max().map_or(0, |min| MOST_ITEMS.min(min as usize))
}

fn literals_of<'r>(rules: &[&'r Rule]) -> impl Iterator<Item = &'r Literal> {
    rules.iter().flat_map(|rule| rule.definition.fixed.iter().chain(&rule.definition.pattern))
}

/// The rest of a discriminator's path, if that starts with this field.
fn after_step<'p>(path: &'p str, field: &Field) -> Option<&'p str> {
    let path = path.trim_start_matches("$this.");
    let (step, rest) = path.split_once('.').unwrap_or((path, ""));
    field.name.is(step).then_some(rest)
}

fn is_closed(rule: &Rule) -> bool {
    rule.definition.slicing.as_ref().is_some_and(|it| it.rules == SlicingRules::Closed)
}

fn names_type(rule: &Rule, variant: &Variant) -> bool {
    rule.definition.types.iter().any(|it| it.code == variant.shape.url())
}

/// Whether a rule on a choice leaves this type open.
fn admits(rule: &Rule, variant: &Variant) -> bool {
    let is_listed = rule.definition.types.is_empty() || names_type(rule, variant);
    let slice = rule.slices.iter().find(|slice| names_type(slice, variant));
    let is_shut_out = is_closed(rule) && !rule.slices.is_empty();
    is_listed && slice.map_or(!is_shut_out, |slice| slice.definition.max != Some(0))
}

fn can_hold(shape: &Shape, literal: &Literal) -> bool {
    match literal {
        Literal::Primitive(_) => shape.form.is_some(),
        Literal::Complex(children) => children.keys().all(|key| shape.lookup(key).is_some()),
    }
}

/// Whether one element could match both.
fn agree(left: &Literal, right: &Literal) -> bool {
    let Literal::Complex(children) = left else { return left == right };
    children.iter().all(|(key, items)| {
        items.iter().zip(right.children(key)).all(|(left, right)| agree(left, right))
    })
}
