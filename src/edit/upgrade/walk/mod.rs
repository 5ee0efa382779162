//! Takes a tree of elements from one release to the next.

mod actions;
mod destination;
mod keep;
mod renames;

use rustc_hash::{FxHashMap, FxHashSet};

use self::actions::Actor;
use self::keep::Keeper;
use self::renames::Renamer;
use super::element::{Element, Manner, RESOURCE_DEFINITION, RESOURCE_TYPE};
use super::plan::{Hop, Segment, Step};
use super::remarks::Remarks;
use crate::definitions::{Release, Shape};

/// A hop with its releases at hand.
pub struct Leg<'a> {
    hop: &'a Hop,
    pub old: &'a Release,
    new: &'a Release,
    keeper: Keeper<'a>,
    steps: FxHashMap<&'a str, Vec<&'a Step>>,
}

impl<'a> Leg<'a> {
    pub fn new(
        hop: &'a Hop,
        modifiers: &'a [String],
        release: impl Fn(&str) -> Option<&'a Release>,
    ) -> Option<Self> {
        let mut steps: FxHashMap<&str, Vec<&Step>> = FxHashMap::default();
        for step in &hop.steps {
            for path in &step.on {
                steps.entry(path).or_default().push(step);
            }
        }
        let (old, new) = (release(&hop.from)?, release(&hop.to)?);
        let keeper = Keeper { published: release(&hop.extensions_of)?, new, modifiers };
        Some(Self { hop, old, new, keeper, steps })
    }

    /// What has no place goes into extensions only on the last leg, as a later release may have one.
    pub fn walk(&self, root: &mut Element<'a>, is_last: bool, remarks: &mut Remarks) {
        let renamer = Renamer::new(self.hop, self.old, self.new, root);
        let mut walk = Walk { leg: self, renamer, is_last, remarks };
        let shape = walk.resource(root);
        walk.visit(root, shape);
    }
}

struct Walk<'w, 'a> {
    leg: &'w Leg<'a>,
    renamer: Renamer<'a>,
    is_last: bool,
    remarks: &'w mut Remarks,
}

impl<'a> Walk<'_, 'a> {
    /// `shape` is what the element becomes, if the new release has such a thing.
    fn visit(&mut self, element: &mut Element<'a>, shape: Option<&'a Shape>) {
        self.renamer.mend_references(element, self.remarks);
        if let Some(shape) = shape {
            // What a step has just made has no old type, and goes by its new one.
            let steps = self.leg.steps.get(element.shape.unwrap_or(shape).path.as_str());
            for step in steps.into_iter().flatten() {
                self.run(step, &step.within.0, element, shape);
            }
            if self.is_last {
                self.keep_strays(element, shape);
            }
            element.shape = Some(shape);
        }
        for child in &mut element.children {
            let child_shape = self.settle(child, shape);
            self.visit(child, child_shape);
        }
    }

    fn run(&mut self, step: &'a Step, within: &[Segment], at: &mut Element<'a>, shape: &'a Shape) {
        if let Some((first, rest)) = within.split_first() {
            for child in at.children.iter_mut().filter(|child| first.matches(child)) {
                if let Some((_, child_shape)) = self.place(child, shape) {
                    self.run(step, rest, child, child_shape);
                }
            }
        } else if step.required.iter().all(|condition| condition.holds(at))
            && !step.unless.iter().any(|condition| condition.holds(at))
        {
            let mut actor =
                Actor { subject: at, shape, keeper: &self.leg.keeper, remarks: self.remarks };
            let changes = step.actions.iter().filter(|action| actor.perform(action)).count();
            if let Some(warning) = step.warn.as_ref().filter(|_| changes > 0) {
                self.remarks.review(at.span(), warning.clone());
            }
        }
    }

    /// The index of the field of `parent` that takes the child, and the child's type there.
    fn place(&self, child: &Element, parent: &'a Shape) -> Option<(usize, &'a Shape)> {
        let (field, variant) = parent.lookup(&child.name)?;
        let shape = self.leg.new.follow_shape(&parent.fields[field].variants[variant].shape)?;
        child.fits(shape).then_some((field, shape))
    }

    /// Notes how the new release writes the child, and gives its type there.
    fn settle(&mut self, child: &mut Element<'a>, parent: Option<&'a Shape>) -> Option<&'a Shape> {
        let place = parent.and_then(|parent| Some((parent, self.place(child, parent)?)));
        let Some((parent, (index, shape))) = place else {
            child.manner = match &*child.name {
                RESOURCE_TYPE => Some(Manner::RESOURCE_TYPE),
                RESOURCE_DEFINITION => Some(Manner::RESOURCE_DEFINITION),
                _ => None,
            };
            // A datatype is still itself, wherever it ends up.
            return self.leg.new.shape(&child.shape?.path);
        };
        child.manner = Some(Manner::of(index, &parent.fields[index]));
        if shape.is_resource() { self.resource(child) } else { Some(shape) }
    }

    fn resource(&mut self, element: &mut Element<'a>) -> Option<&'a Shape> {
        let shape = self.renamer.retype(element);
        if let (None, Some(old), true) = (shape, element.shape, self.is_last) {
            self.remarks.obstacle(
                element.span(),
                format!("FHIR {} has no {}", self.leg.new.version, old.path),
                "put its content into a resource of another type, or into a file of its own",
            );
        }
        shape
    }

    /// Moves to extensions what fitted an earlier release, and has no place or no room in this one.
    fn keep_strays(&mut self, element: &mut Element<'a>, shape: &'a Shape) {
        let mut filled = FxHashSet::default();
        let is_stray = |child: &mut Element| match self.place(child, shape) {
            Some((index, _)) => {
                let could_repeat = child.home.is_some_and(|home| home.field.repeats);
                could_repeat && !shape.fields[index].repeats && !filled.insert(index)
            }
            None => child.shape.is_some(),
        };
        let strays: Vec<Element> = element.children.extract_if(.., is_stray).collect();
        for stray in strays {
            self.leg.keeper.keep(stray, element, shape, self.remarks);
        }
    }
}
