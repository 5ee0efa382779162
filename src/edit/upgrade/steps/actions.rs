//! What a step can do to an element. Each action does nothing where it does not fit.

use std::collections::BTreeMap;
use std::mem;

use super::destination::Destination;
use crate::definitions::Shape;
use crate::edit::upgrade::content::Parent;
use crate::edit::upgrade::extensions::{self, Keeper};
use crate::edit::upgrade::notes::Notes;
use crate::edit::upgrade::plan::{Action, Literal, Names, Path};
use crate::element::Draft;

pub struct Actor<'w, 'a> {
    pub subject: &'w mut Draft<'a>,
    /// What the subject is in the new release.
    pub shape: &'a Shape,
    pub keeper: &'w Keeper<'a>,
    pub notes: &'w mut Notes,
}

impl<'a> Actor<'_, 'a> {
    /// Whether it changed anything.
    pub fn perform(&mut self, action: &'a Action) -> bool {
        let changes = match action {
            Action::Move { r#move, to } => self.relocate(r#move, to),
            Action::Promote { promote, to } => self.promote(promote, to),
            Action::Wrap { wrap, r#as, system } => self.wrap(wrap, r#as, system.as_deref()),
            Action::Unwrap { unwrap, from } => self.unwrap(unwrap, from),
            Action::Gather { gather, by, to, r#as } => self.gather(gather, by.as_deref(), to, r#as),
            Action::Join { join, to } => self.join(join, to),
            Action::Add { add, value } => self.add(add, literal(value)),
            Action::Replace { replace, values } => Some(self.replace(replace, values)),
            Action::Keep { keep } => {
                let taken = keep.take(self.subject, |it| it.types.shape.is_some());
                Some(self.keep(taken))
            }
            Action::Remember { remember } => {
                let copies =
                    remember.find(self.subject).into_iter().filter_map(Draft::copy_of_value);
                let copies = copies.collect();
                Some(self.keep(copies))
            }
            Action::Remove { remove } => {
                Some(remove.take(self.subject, |it| it.children.is_empty()).len())
            }
        };
        changes.is_some_and(|count| count > 0)
    }

    fn destination(&self, path: &'a Path) -> Option<Destination<'a>> {
        Destination::new(path, self.shape, self.keeper.new)
    }

    fn shape_of(&self, child: &str) -> Option<&'a Shape> {
        self.keeper.new.follow_shape(&self.shape.variant(child)?.1.shape)
    }

    fn relocate(&mut self, from: &Path, to: &'a Path) -> Option<usize> {
        let destination = self.destination(to)?;
        let (room, mut names) = (destination.room(self.subject), Vec::new());
        let taken = from.take(self.subject, |element| {
            let name = if names.len() < room { destination.name_for(element) } else { None };
            names.extend(name);
            name.is_some()
        });
        let count = taken.len();
        let moved = taken.into_iter().zip(names).map(|(mut element, name)| {
            if element.is_extension() {
                element.children.retain(|child| child.name != "url");
            }
            element.renamed(name)
        });
        destination.put(self.subject, moved.collect());
        Some(count)
    }

    fn promote(&mut self, from: &Path, name: &str) -> Option<usize> {
        let parent = Parent { release: self.keeper.new, shape: self.shape };
        let field = self.shape.field(name)?;
        let mut has_room = field.repeats || self.subject.child(name).is_none();
        let mut count = 0;
        for extension in from.find_mut(self.subject) {
            if has_room && let Some(element) = extensions::element_from(extension, field, parent) {
                *extension = element;
                has_room = field.repeats;
                count += 1;
            }
        }
        Some(count)
    }

    fn wrap(&mut self, name: &'a str, inner: &'a Path, system: Option<&'a str>) -> Option<usize> {
        let release = self.keeper.new;
        let destination = Destination::new(inner, self.shape_of(name)?, release)?;
        let mut count = 0;
        for child in self.subject.children.iter_mut().filter(|child| child.name == name) {
            let Some(inner_name) = child.types.shape.and(destination.name_for(child)) else {
                continue;
            };
            let wrapper =
                Draft { place: mem::take(&mut child.place), ..Draft::complex(name, Vec::new()) };
            let content = mem::replace(child, wrapper).renamed(inner_name);
            let concept = system
                .zip(content.value.as_deref())
                .and_then(|(system, code)| release.code_system(system)?.concept(code));
            destination.put(child, vec![content]);
            if let Some((system, coding)) = system.zip(child.child_mut("coding")) {
                let display = concept.and_then(|concept| concept.displays.first());
                coding.children.push(Draft::primitive("system", system));
                coding.children.extend(display.map(|it| Draft::primitive("display", it.as_str())));
            }
            count += 1;
        }
        Some(count)
    }

    fn unwrap(&mut self, name: &'a str, inner: &Path) -> Option<usize> {
        let shape = self.shape_of(name)?;
        let (mut count, mut originals) = (0, Vec::new());
        for child in self.subject.children.iter_mut().filter(|child| child.name == name) {
            let mut candidates = inner.find(child).into_iter().filter(|it| it.fits(shape));
            let Some(found) = candidates.next() else { continue };
            // Between codings that disagree, only a person can choose.
            if candidates.any(|other| other.value != found.value) {
                continue;
            }
            let (value, place) = (found.value.clone(), child.place);
            let plain = if holds_only(child, inner.0.len()) {
                inner.take(child, |_| true).pop()
            } else {
                originals.push(mem::take(child));
                value.map(|value| Draft::primitive(name, value))
            };
            *child = Draft { place, ..plain.unwrap_or_default().renamed(name) };
            count += 1;
        }
        self.subject.children.retain(|child| child.name != name || !child.is_empty());
        self.keep(originals);
        Some(count)
    }

    fn gather(
        &mut self,
        from: &Path,
        by: Option<&str>,
        to: &'a Path,
        item: &'a str,
    ) -> Option<usize> {
        let destination = self.destination(to)?;
        let group_name = to.0.last()?.name.as_str();
        let mut groups: BTreeMap<Option<i64>, Vec<Draft>> = BTreeMap::new();
        for element in from.take(self.subject, |_| true) {
            let number = by.and_then(|by| element.value_of(by)?.parse().ok());
            groups.entry(number).or_default().push(element.renamed(item));
        }
        let count = groups.len();
        let groups = groups.into_values().map(|items| Draft::complex(group_name, items));
        destination.put(self.subject, groups.collect());
        Some(count)
    }

    fn join(&mut self, from: &Path, to: &'a Path) -> Option<usize> {
        let found = from.find(self.subject);
        let texts: Vec<&str> = found.iter().filter_map(|it| it.value.as_deref()).collect();
        let text = Some(texts.join("\n\n")).filter(|text| !text.is_empty())?;
        self.add(to, Draft::primitive("", text))
    }

    fn add(&mut self, to: &'a Path, element: Draft<'a>) -> Option<usize> {
        let destination = self.destination(to)?;
        let name = destination.name_for(&element)?;
        let is_there = to.find(self.subject).into_iter().any(|found| includes(found, &element));
        if is_there || destination.room(self.subject) == 0 {
            return None;
        }
        destination.put(self.subject, vec![element.renamed(name)]);
        Some(1)
    }

    fn replace(&mut self, path: &Path, values: &'a Names) -> usize {
        let mut count = 0;
        for value in path.find_mut(self.subject).into_iter().filter_map(|it| it.value.as_mut()) {
            if let Some(new) = values.get(&**value) {
                *value = new.into();
                count += 1;
            }
        }
        count
    }

    fn keep(&mut self, elements: Vec<Draft<'a>>) -> usize {
        let count = elements.len();
        for element in elements {
            self.keeper.keep(element, self.subject, self.shape, self.notes);
        }
        count
    }
}

fn literal(literal: &Literal) -> Draft<'_> {
    match literal {
        Literal::Primitive(value) => Draft::primitive("", value),
        Literal::Complex(parts) => {
            Draft::complex("", parts.iter().map(|(name, it)| Draft::primitive(name, it)).collect())
        }
    }
}

/// Whether there is nothing in it but one element, so many levels down.
fn holds_only(element: &Draft, depth: usize) -> bool {
    depth == 0 || matches!(&element.children[..], [only] if holds_only(only, depth - 1))
}

fn includes(element: &Draft, part: &Draft) -> bool {
    element.value == part.value
        && part.children.iter().all(|it| element.value_of(&it.name) == it.value.as_deref())
}
