//! The element of another release that a cross-version extension stands for.

use crate::definitions::{ElementDefinition, Field, Release, Shape};
use crate::element::Node;

#[derive(Clone, Copy)]
pub struct Source<'r> {
    pub release: &'r Release,
    pub parent: &'r Shape,
    pub field: &'r Field,
}

impl<'r> Source<'r> {
    pub fn find(release: &'r Release, path: &str) -> Option<Self> {
        let (type_name, rest) = path.split_once('.')?;
        let mut steps = rest.split('.');
        let first = Self::child(release, release.shape(type_name)?, steps.next()?)?;
        steps.try_fold(first, |parent, step| Self::child(release, parent.only_shape()?, step))
    }

    pub fn child(release: &'r Release, parent: &'r Shape, step: &str) -> Option<Self> {
        let name = step.trim_end_matches("[x]").trim_end_matches("%5Bx%5D");
        Some(Self { release, parent, field: parent.field(name)? })
    }

    pub fn shapes(self) -> impl Iterator<Item = &'r Shape> {
        self.field.variants.iter().filter_map(|it| self.release.follow_shape(&it.shape))
    }

    pub fn only_shape(self) -> Option<&'r Shape> {
        if self.field.variants.len() == 1 { self.shapes().next() } else { None }
    }

    pub fn max(self) -> u32 {
        self.field.definition.max.unwrap_or(ElementDefinition::UNBOUNDED)
    }

    /// Whether `node` is this same element, in the release of its file.
    pub fn is_counterpart_of(self, node: Node) -> bool {
        self.field.name.is(node.name())
            && node.parent().is_some_and(|it| it.shape().path == self.parent.path)
    }

    pub fn describe(self) -> String {
        format!("the element {} of FHIR {}", self.field.name, self.release.version)
    }
}

/// The types that another release gives to the element at the same path; none if it has no such element.
pub fn counterparts<'r>(release: &'r Release, node: Node) -> Vec<&'r Shape> {
    let parent = match node.parent() {
        Some(parent) if !node.shape().is_resource() => parent,
        _ => return release.shape(&node.shape().path).into_iter().collect(),
    };
    let parents = counterparts(release, parent).into_iter();
    let fields = parents.filter_map(|shape| Source::child(release, shape, node.name()));
    let mut shapes: Vec<&Shape> = fields.flat_map(Source::shapes).collect();
    if let Some(same) = shapes.iter().find(|it| it.path == node.shape().path) {
        return vec![same];
    }
    shapes.sort_by_key(|it| &it.path);
    shapes.dedup_by_key(|it| &it.path);
    shapes
}
