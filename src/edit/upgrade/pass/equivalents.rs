//! Finds the element of another release that says the same, or the nearest.

use crate::definitions::{Form, Shape};
use crate::edit::upgrade::content::{Parent, Place, has_type, is_backbone, is_same};
use crate::edit::upgrade::plan::{Equivalent, Path, Plan};
use crate::element::{Draft, Types};

#[expect(clippy::large_enum_variant, reason = "it is taken apart at once, and never stored")]
pub enum Translation<'a> {
    Unchanged,
    Into(Draft<'a>),
    None,
}

/// Takes a child from one release's definition of its parent to another's.
#[derive(Clone, Copy)]
pub struct Translator<'a> {
    pub plan: &'a Plan,
    pub from: Parent<'a>,
    pub to: Parent<'a>,
}

impl<'a> Translator<'a> {
    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    /// Whether the translation alone is enough to get the original back.
    pub fn is_exact(self, original: &Draft<'a>, translation: &Draft<'a>) -> bool {
        match self.reversed().translate(translation, &Draft::default()) {
            Translation::Unchanged => is_same(translation, original),
            Translation::Into(again) => is_same(&again, original),
            Translation::None => false,
        }
    }

    /// `parent` holds the child and its siblings.
    pub fn translate(self, child: &Draft<'a>, parent: &Draft<'a>) -> Translation<'a> {
        if self.is_left_out_of_basic(child) {
            return Translation::None;
        }
        let place = self.to.place_for(child);
        if place.is_some_and(|place| !self.needs_other_code(child, place)) {
            return Translation::Unchanged;
        }
        let paths = [&self.from.shape.path, &self.to.shape.path];
        let mut rows = self.plan.equivalents.iter();
        let translation = rows.find_map(|row| {
            let applies = row.on.iter().any(|path| paths.contains(&path));
            applies.then(|| self.by_row(row, child, parent))?
        });
        match (translation, place.zip(child.value.as_deref())) {
            (Some(new), Some(_)) if new.name == child.name && new.value == child.value => {
                Translation::Unchanged
            }
            (Some(new), _) => Translation::Into(new),
            (None, Some((place, code))) if place.allows(code) => Translation::Unchanged,
            (None, _) => Translation::None,
        }
    }

    /// Basic's own elements, such as `author` and `code`, mean something else than their namesakes.
    fn is_left_out_of_basic(self, child: &Draft) -> bool {
        let is_shared = || {
            let base = self.to.release.shape("DomainResource");
            child.name == "identifier" || base.is_some_and(|it| it.lookup(&child.name).is_some())
        };
        self.to.shape.path == "Basic" && self.from.shape.path != "Basic" && !is_shared()
    }

    /// Whether the place wants codes of another value set, or lacks a code that was right before.
    fn needs_other_code(self, child: &Draft, place: Place) -> bool {
        let (Some(code), Some(new_codes)) = (child.value.as_deref(), place.required_codes()) else {
            return false;
        };
        let Some(old) = self.from.place(&child.name) else { return false };
        let is_other_set = old.required_codes().is_none_or(|it| it.url != new_codes.url);
        old.allows(code) && (is_other_set || !place.allows(code))
    }

    fn by_row(
        self,
        row: &'a Equivalent,
        child: &Draft<'a>,
        parent: &Draft<'a>,
    ) -> Option<Draft<'a>> {
        let (old_path, content) =
            row.names.iter().find_map(|it| Some((it, only_content(it, child)?)))?;
        let mut siblings = parent.children.iter().filter(|it| it.name == child.name);
        let is_one_of_several = siblings.nth(1).is_some();
        let mut new = row.names.iter().find_map(|path| {
            let places = places_along(path, self.to)?;
            // One of several criteria, for example, is not the whole definition.
            if is_one_of_several && old_path.0.len() > 1 && !places.first()?.field.repeats {
                return None;
            }
            let place = *places.last()?;
            let inner = if row.has_codes() {
                recode(row, content, parent, place)?
            } else {
                retype(content, place.shape)?
            };
            let mut levels = path.0.iter().zip(places).rev();
            let (last, _) = levels.next()?;
            let inner = Draft { name: last.name.as_str().into(), ..inner };
            Some(levels.fold(inner, |inner, (segment, place)| {
                typed(Draft::complex(segment.name.as_str(), vec![inner]), place.shape)
            }))
        })?;
        new.place = child.place;
        Some(new)
    }
}

/// What lies at the end of the path, if the child holds nothing else.
fn only_content<'e, 'a>(path: &Path, child: &'e Draft<'a>) -> Option<&'e Draft<'a>> {
    let (first, rest) = path.0.split_first()?;
    let start = first.matches(child).then_some(child)?;
    rest.iter().try_fold(start, |outer, segment| match &outer.children[..] {
        [only] if segment.matches(only) => Some(only),
        _ => None,
    })
}

fn places_along<'a>(path: &Path, mut parent: Parent<'a>) -> Option<Vec<Place<'a>>> {
    let mut places = Vec::new();
    for segment in &path.0 {
        let place = parent.place(&segment.name)?;
        parent = place.as_parent();
        places.push(place);
    }
    Some(places)
}

fn typed<'a>(element: Draft<'a>, shape: &'a Shape) -> Draft<'a> {
    Draft { types: Types { shape: Some(shape), home: None }, ..element }
}

/// The same content as the new type. Its children are translated on their own.
fn retype<'a>(content: &Draft<'a>, new: &'a Shape) -> Option<Draft<'a>> {
    let old = content.types.shape?;
    let is_whole_number = |form: Form| form.is_integer() || form == Form::Integer64;
    if has_type(content, new) {
        return Some(typed(content.clone(), new));
    }
    match (old.form, new.form) {
        (None, None) if is_backbone(old) || is_backbone(new) => Some(typed(content.clone(), new)),
        // JSON quotes an integer64, and no other number.
        (Some(old), Some(form)) if is_whole_number(old) && is_whole_number(form) => {
            let number: i32 = content.value.as_deref()?.parse().ok()?;
            Some(typed(Draft::primitive("", number.to_string()), new))
        }
        _ => None,
    }
}

/// The code that the place takes for what the content says, as a primitive or a CodeableConcept.
fn recode<'a>(
    row: &'a Equivalent,
    content: &Draft<'a>,
    parent: &Draft<'a>,
    place: Place<'a>,
) -> Option<Draft<'a>> {
    let telling = row.told_by.iter().flat_map(|path| path.find(parent).into_iter().rev());
    let told = telling.filter_map(|it| it.value.as_deref());
    let mut codes = told.chain(code_of(row, content)).flat_map(|code| row.codes_for(code));
    let element = match place.shape.form {
        Some(Form::Boolean) => {
            Draft::primitive("", codes.find(|it| matches!(*it, "true" | "false"))?.to_owned())
        }
        Some(_) => Draft::primitive("", codes.find(|code| place.allows(code))?.to_owned()),
        None if place.shape.path == "CodeableConcept" => {
            let url = row.system.as_deref()?;
            let system = place.release.code_system(url).filter(|it| !it.concepts.is_empty());
            let code = codes.find(|code| system.is_none_or(|it| it.concept(code).is_some()))?;
            let display = system.and_then(|it| it.concept(code)?.displays.first());
            let mut parts =
                vec![Draft::primitive("system", url), Draft::primitive("code", code.to_owned())];
            parts.extend(display.map(|it| Draft::primitive("display", it.as_str())));
            Draft::complex("", vec![Draft::complex("coding", parts)])
        }
        None => return None,
    };
    Some(typed(element, place.shape))
}

/// A concept is read only from the row's own system, or from a coding that the row names in full.
/// If its codings disagree, it has no one code.
fn code_of<'e>(row: &'e Equivalent, content: &'e Draft) -> Option<&'e str> {
    if content.value.is_some() {
        return content.value.as_deref();
    }
    let mut codes = content.children.iter().filter_map(|coding| {
        let (system, code) = (coding.value_of("system")?, coding.value_of("code")?);
        if Some(system) == row.system.as_deref() {
            return Some(code);
        }
        row.nearest.get(&format!("{system}|{code}")).map(String::as_str)
    });
    let first = codes.next()?;
    codes.all(|code| code == first).then_some(first)
}
