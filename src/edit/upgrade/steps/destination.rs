//! Where a step puts something, as the new release defines that place.

use crate::definitions::{Field, Release, Shape};
use crate::edit::upgrade::plan::{Path, Segment};
use crate::element::Draft;

pub struct Destination<'a> {
    release: &'a Release,
    /// The elements on the way, and then the place itself.
    stages: Vec<Stage<'a>>,
}

struct Stage<'a> {
    segment: &'a Segment,
    field: &'a Field,
}

impl<'a> Destination<'a> {
    /// `None` if the release has no such place below `start`.
    pub fn new(path: &'a Path, start: &'a Shape, release: &'a Release) -> Option<Self> {
        let (mut stages, mut shape) = (Vec::new(), start);
        for segment in &path.0 {
            let (field, variant) = if segment.is_choice {
                let field = shape.field(&segment.name)?;
                (field, field.variants.first()?)
            } else {
                shape.variant(&segment.name)?
            };
            stages.push(Stage { segment, field });
            shape = release.follow_shape(&variant.shape)?;
        }
        Some(Self { release, stages })
    }

    /// How many more elements there is room for.
    pub fn room(&self, start: &Draft) -> usize {
        if self.stages.iter().any(|stage| stage.field.repeats) {
            return usize::MAX;
        }
        let occupant = self.stages.iter().try_fold(start, |parent, stage| {
            let is_of_field = |it: &&Draft| stage.field.variants.iter().any(|v| v.key == it.name);
            parent.children.iter().find(is_of_field)
        });
        usize::from(occupant.is_none())
    }

    /// The name that the element has there, if it is of a type that the place takes.
    pub fn name_for(&self, element: &Draft) -> Option<&'a str> {
        let Stage { segment, field } = self.stages.last()?;
        let variant = field.variants.iter().find(|variant| {
            if segment.is_choice {
                element.types.shape.is_some_and(|shape| shape.path == variant.shape.url())
            } else {
                variant.key == segment.name
            }
        })?;
        element.fits(self.release.follow_shape(&variant.shape)?).then_some(&variant.key)
    }

    /// Puts elements there that have their names. On the way, an element that cannot repeat is
    /// shared, and one that can is made anew for each.
    pub fn put(&self, start: &mut Draft<'a>, elements: Vec<Draft<'a>>) {
        if !elements.is_empty()
            && let Some((_, way)) = self.stages.split_last()
        {
            put_along(way, start, elements);
        }
    }
}

fn put_along<'a>(way: &[Stage<'a>], parent: &mut Draft<'a>, elements: Vec<Draft<'a>>) {
    let Some((Stage { segment, field }, rest)) = way.split_first() else {
        return parent.children.extend(elements);
    };
    let holder = |elements| {
        let url = segment.url.as_deref().map(|url| Draft::primitive("url", url));
        let mut holder = Draft::complex(segment.name.as_str(), url.into_iter().collect());
        put_along(rest, &mut holder, elements);
        holder
    };
    if field.repeats {
        parent.children.extend(elements.into_iter().map(|element| holder(vec![element])));
    } else if let Some(existing) = parent.child_mut(&segment.name) {
        put_along(rest, existing, elements);
    } else {
        parent.children.push(holder(elements));
    }
}
