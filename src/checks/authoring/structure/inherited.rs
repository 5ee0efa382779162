//! What a profile's base, and the types below it, say of one element.

use crate::definitions::{ElementDefinition, Field, Rule, Slicing, TypeRef};

#[derive(Clone)]
pub struct Inherited<'a> {
    /// `None` for the root.
    pub field: Option<&'a Field>,
    /// What base profiles say of each of its items, the most specific first.
    pub rules: Vec<&'a Rule>,
    /// Those of the rules that are on this very element or slice, and not on one that it slices.
    pub exact: Vec<&'a Rule>,
    pub is_slice: bool,
}

impl<'a> Inherited<'a> {
    pub fn root(rule: &'a Rule) -> Self {
        Self { field: None, rules: vec![rule], exact: vec![rule], is_slice: false }
    }

    pub fn child(parents: &[&'a Rule], field: &'a Field) -> Self {
        let rules: Vec<&Rule> =
            parents.iter().filter_map(|it| it.find_child(field.name.as_str())).collect();
        Self { field: Some(field), exact: rules.clone(), rules, is_slice: false }
    }

    /// The slice `a`, or the slice `a/b` within it.
    pub fn slice(mut self, full_name: &str) -> Self {
        for end in full_name.match_indices('/').map(|(at, _)| at).chain([full_name.len()]) {
            let slices = self.exact.iter().flat_map(|rule| &rule.slices);
            self.exact =
                slices.filter(|it| it.slice_name.as_deref() == Some(&full_name[..end])).collect();
            self.rules.splice(..0, self.exact.iter().copied());
        }
        Self { is_slice: true, ..self }
    }

    /// The most specific first.
    pub fn definitions(&self) -> impl Iterator<Item = &'a ElementDefinition> {
        self.rules.iter().map(|rule| &rule.definition).chain(self.field.map(|it| &*it.definition))
    }

    /// A slice need not have as many items as the element that it slices.
    pub fn min(&self) -> u32 {
        let of_type = if self.is_slice { None } else { self.field.map(|it| &*it.definition) };
        let all = self.exact.iter().map(|rule| &rule.definition).chain(of_type);
        all.filter_map(|it| it.min).max().unwrap_or(0)
    }

    pub fn max(&self) -> u32 {
        let all = self
            .exact
            .iter()
            .map(|rule| &rule.definition)
            .chain(self.field.map(|it| &*it.definition));
        all.filter_map(|it| it.max).min().unwrap_or(ElementDefinition::UNBOUNDED)
    }

    pub fn types(&self) -> &'a [TypeRef] {
        self.definitions().map(|it| &it.types[..]).find(|it| !it.is_empty()).unwrap_or_default()
    }

    pub fn slicing(&self) -> Option<&'a Slicing> {
        self.exact.iter().find_map(|rule| rule.definition.slicing.as_ref())
    }

    pub fn is_choice(&self) -> bool {
        self.field.is_some_and(|it| it.is_choice)
    }

    pub fn is_extension(&self) -> bool {
        self.field.is_some_and(|it| it.name.is("extension") || it.name.is("modifierExtension"))
    }

    /// Ids and an extension's URL have a FHIRPath type, which releases and tools name differently.
    pub fn has_system_type(&self) -> bool {
        self.field.is_some_and(|it| it.definition.xml_attribute || it.name.is("id"))
    }
}
