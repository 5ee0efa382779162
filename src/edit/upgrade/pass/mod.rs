//! Fits a draft to the definitions of another release, in one walk from the root down.

mod absent;
mod children;
mod equivalents;
mod references;
mod resources;
mod restoring;

pub use self::references::{Basics, Targets};
pub use self::resources::set_type;
use super::Mode;
use super::content::Parent;
use super::extensions::Keeper;
use super::notes::Notes;
use super::plan::Plan;
use super::set_aside::SetAside;
use crate::definitions::{Release, Shape};
use crate::diagnostic::Kinds;
use crate::element::{Draft, Home};

pub const KINDS: Kinds = Kinds::All(&[absent::KINDS, children::KINDS, resources::KINDS]);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
    /// Up to the release that the resource was converted down from.
    Back,
}

pub struct Pass<'p, 'a> {
    pub plan: &'a Plan,
    /// Every release that can be converted, oldest first.
    pub releases: &'p [&'a Release],
    pub old: &'a Release,
    pub new: &'a Release,
    pub direction: Direction,
    pub mode: Mode,
    pub keeper: Keeper<'a>,
    /// The pass adds each element that it finds it cannot complete. It must then be run again.
    pub set_aside: &'p mut SetAside<'a>,
    pub basics: &'p Basics,
    pub notes: &'p mut Notes,
    pub targets: Targets,
}

impl<'a> Pass<'_, 'a> {
    /// Afterwards, the draft's types are those of the new release.
    pub fn run(mut self, root: &mut Draft<'a>) {
        self.note_entries(root);
        self.visit_resource(root);
    }

    fn visit_resource(&mut self, resource: &mut Draft<'a>) {
        let Some(shape) = self.retype(resource) else { return };
        if resource.name == "contained" {
            return self.visit(resource, shape);
        }
        let outer = self.enter(resource);
        self.visit(resource, shape);
        self.leave(outer);
    }

    /// `shape` is what the element becomes.
    fn visit(&mut self, element: &mut Draft<'a>, shape: &'a Shape) {
        let parent = Parent { release: self.new, shape };
        let listed = self.fit_children(element, parent);
        element.types.shape = Some(shape);
        for child in &mut element.children {
            let Some(place) = parent.place_for(child) else { continue };
            if place.shape.is_resource() {
                self.visit_resource(child);
            } else {
                self.fit_target(child, place);
                self.visit(child, place.shape);
            }
            child.types.home = Some(Home { parent: shape, field: place.field });
        }
        restoring::drop_copies(element, &listed);
    }

    /// Whether the pass may use what only `convert` does: equivalents, placeholders and the like.
    fn is_converting(&self) -> bool {
        self.mode == Mode::Convert
    }

    /// Whether it may move an element that has a place, since the result would not be valid. On the
    /// way back, each element is as it was at first.
    fn may_set_aside(&self) -> bool {
        self.is_converting() && self.direction != Direction::Back
    }
}
