//! Writes the elements that are demanded.

use indexmap::IndexMap;

use super::demands::Demands;
use super::primitive::{self, Filled};
use crate::checks::placeholder::MARK;
use crate::definitions::{Field, Role, canonical};
use crate::document::Json;
use crate::element::RESOURCE_DEFINITION;

/// These end a profile that requires itself within itself.
const DEEPEST: usize = 24;
const MOST_ELEMENTS: usize = 5000;

/// The children that say most of an element that needs none in particular, the best first.
const MAIN_CHILDREN: [&str; 9] =
    ["value", "text", "title", "name", "display", "summary", "description", "concept", "code"];

#[derive(Clone)]
pub struct Plan<'r> {
    pub root: Demands<'r>,
    /// The canonical URLs for `meta.profile`.
    pub claims: Vec<String>,
    /// Optional children to write too: the parent's path, and the child's name.
    pub extras: Vec<(String, &'r str)>,
}

pub struct Written<'r> {
    pub text: String,
    /// What was asked of each element with children, by its path.
    pub parents: IndexMap<String, Demands<'r>>,
}

impl<'r> Plan<'r> {
    pub fn new(root: Demands<'r>, claims: Vec<String>) -> Self {
        Self { root, claims, extras: Vec::new() }
    }

    pub fn write(&self) -> Written<'r> {
        let mut writer =
            Writer { plan: self, parents: IndexMap::new(), marks: Vec::new(), written: 0 };
        let json = writer.complex(&self.root, self.root.key, self.root.key);
        Written { text: json.pretty(), parents: writer.parents }
    }
}

type Members = IndexMap<String, Json>;

struct Writer<'p, 'r> {
    plan: &'p Plan<'r>,
    parents: IndexMap<String, Demands<'r>>,
    /// The keys of the guesses so far. Each gets an id, and no two ids may be alike.
    marks: Vec<&'r str>,
    written: usize,
}

impl<'r> Writer<'_, 'r> {
    /// `subject` is what a placeholder within asks the author for.
    fn complex(&mut self, demands: &Demands<'r>, path: &str, subject: &str) -> Json {
        let mut members = Members::new();
        if demands.shape.is_resource() {
            members.insert("resourceType".to_owned(), Json::from(demands.shape.type_name()));
        }
        members
            .extend(marker(demands).map(|url| (RESOURCE_DEFINITION.to_owned(), Json::from(url))));
        if path.matches('.').count() > DEEPEST || self.written > MOST_ELEMENTS {
            return Json::Object(members);
        }
        self.parents.insert(path.to_owned(), demands.clone());
        let is_extra = |field: &Field| {
            self.plan.extras.iter().any(|(parent, name)| parent == path && field.name.is(name))
        };
        let fields = &demands.shape.fields;
        let mut children: Vec<Vec<Demands>> =
            fields.iter().map(|field| demands.items(field, is_extra(field))).collect();
        let has_content = children.iter().flatten().any(|child| {
            child.key != "id" && (child.key != "url" || demands.shape.role != Role::Extension)
        });
        if let Some(coded) = self.coded(demands, &children, subject) {
            return coded;
        }
        if !has_content && !demands.shape.is_resource() {
            // In a Bundle, a reference may have to name an entry.
            if self.plan.root.shape.role != Role::Bundle
                && let Some(reference) = reference(demands)
            {
                return reference;
            }
            if let Some(index) = main_child(demands) {
                children[index] = demands.items(&fields[index], true);
            }
        }
        for (field, items) in fields.iter().zip(&children) {
            match Self::dictated(demands, field, items) {
                Some(value) => members.extend([(field.name.to_string(), value)]),
                None => self.field(&mut members, field, items, path, subject),
            }
            if demands.field.is_none() && field.name.is("meta") {
                self.add_claims(&mut members);
            }
        }
        Json::Object(members)
    }

    /// Values that follow from the parent's type, and that no definition of the child states.
    fn dictated(parent: &Demands, field: &Field, items: &[Demands]) -> Option<Json> {
        items.first().filter(|it| it.literals.is_empty())?;
        match (parent.shape.role, field.name.as_str()) {
            (Role::Narrative, "status") if !parent.mentions(field) => {
                Some(Json::from("additional"))
            }
            (Role::Extension, "url") => {
                let definition = parent.type_refs().find_map(|it| it.profiles.first())?;
                Some(Json::from(&*canonical::expand(canonical::split(definition.url()).0)))
            }
            _ => None,
        }
    }

    fn add_claims(&self, members: &mut Members) {
        if self.plan.claims.is_empty() {
            return;
        }
        let meta = members.entry("meta".to_owned()).or_insert_with(|| Json::object([]));
        let Json::Object(meta) = meta else { return };
        let mut urls = match meta.shift_remove("profile") {
            Some(Json::Array(urls)) => urls,
            _ => Vec::new(),
        };
        // A profile that requires meta.profile has had a placeholder written there.
        urls.retain(|url| !matches!(url, Json::String(url) if url.contains(MARK)));
        if urls.is_empty() {
            urls.extend(self.plan.claims.iter().cloned().map(Json::from));
        }
        meta.insert("profile".to_owned(), Json::Array(urls));
    }

    fn field(
        &mut self,
        members: &mut Members,
        field: &Field,
        items: &[Demands<'r>],
        parent_path: &str,
        parent_subject: &str,
    ) {
        let Some(first) = items.first() else { return };
        let (mut values, mut marks) = (Vec::new(), Vec::new());
        for (index, item) in items.iter().enumerate() {
            self.written += 1;
            let name = field.name.as_str();
            let is_vague = ["value", "text", "display"].contains(&name);
            let subject = item.slice_name.unwrap_or(if is_vague { parent_subject } else { name });
            let Filled { value, is_guess } = if let Some(form) = item.shape.form {
                primitive::fill(item, form, subject)
            } else {
                let index = if field.repeats { format!("[{index}]") } else { String::new() };
                let path = format!("{parent_path}.{name}{index}");
                Filled { value: self.complex(item, &path, subject), is_guess: false }
            };
            values.push(value);
            marks.push(is_guess.then(|| Json::object([("id", self.mark(item.key))])));
        }
        let has_marks = marks.iter().any(Option::is_some);
        let marks = marks.into_iter().map(|it| it.unwrap_or(Json::Null));
        let wrap =
            |mut all: Vec<Json>| if field.repeats { Json::Array(all) } else { all.remove(0) };
        members.insert(first.key.to_owned(), wrap(values));
        if has_marks {
            members.insert(format!("_{}", first.key), wrap(marks.collect()));
        }
    }

    fn mark(&mut self, key: &'r str) -> Json {
        self.marks.push(key);
        match self.marks.iter().filter(|it| **it == key).count() {
            1 => Json::from(format!("{MARK}-{key}")),
            count => Json::from(format!("{MARK}-{key}-{count}")),
        }
    }

    /// A concept that must have one of a value set's codes, unless the profile dictates which.
    fn coded(
        &mut self,
        demands: &Demands<'r>,
        children: &[Vec<Demands>],
        subject: &str,
    ) -> Option<Json> {
        let is_free = |child: &Demands| {
            let parts = child.shape.fields.iter().flat_map(|field| child.items(field, false));
            child.slice_name.is_none()
                && child.literals.is_empty()
                && parts.into_iter().all(|part| part.literals.is_empty())
                && ["coding", "system", "code", "concept", "text"].contains(&child.key)
        };
        let role = demands.shape.role;
        let is_coded =
            [Role::Coding, Role::CodeableConcept, Role::CodeableReference].contains(&role);
        if !is_coded || !children.iter().flatten().all(is_free) {
            return None;
        }
        let (code, is_guess) = primitive::choose_code(demands)?;
        let coding = [("system", Json::from(code.system?)), ("code", Json::from(code.code))];
        if role == Role::Coding {
            let mark = is_guess.then(|| ("id", self.mark(demands.key)));
            return Some(Json::object(mark.into_iter().chain(coding)));
        }
        let needs_text = is_guess || children.iter().flatten().any(|child| child.key == "text");
        let text = format!("{MARK}: {subject}, and choose its code");
        let text = needs_text.then(|| ("text", Json::from(text)));
        let codings = ("coding", Json::Array(vec![Json::object(coding)]));
        let concept = Json::object([codings].into_iter().chain(text));
        Some(if role == Role::CodeableConcept {
            concept
        } else {
            Json::object([("concept", concept)])
        })
    }
}

/// What `resourceDefinition` must say, in a resource that a guide defines.
pub fn marker(demands: &Demands) -> Option<String> {
    let definition = demands.shape.additional.as_ref()?;
    demands.release.has_markers().then(|| definition.marker())
}

/// A reference that shows which type of resource it is to name.
fn reference(demands: &Demands) -> Option<Json> {
    let is_free =
        demands.type_refs().all(|it| it.aggregation.is_empty() && it.versioning.is_none());
    if demands.shape.role != Role::Reference
        || !is_free
        || !demands.allows(demands.shape.field("reference")?)
    {
        return None;
    }
    let target = demands.type_refs().find_map(|it| it.targets.first())?;
    let release = demands.release;
    let type_name = &release.resource(&release.structure(target.url())?.type_name)?.path;
    Some(Json::object([("reference", Json::from(format!("{type_name}/{MARK}")))]))
}

/// The index of the child to write in an element that would else be empty.
fn main_child(demands: &Demands) -> Option<usize> {
    // A value of Age or Duration would need a coded unit.
    let is_special_quantity =
        demands.shape.role == Role::Quantity && demands.shape.path != "Quantity";
    let rank = |(_, field): &(usize, &Field)| {
        let name = field.name.as_str();
        let is_common = ["id", "extension", "modifierExtension"].contains(&name);
        let place = MAIN_CHILDREN.iter().position(|it| *it == name);
        let is_unit = is_special_quantity && name == "unit";
        (name == "id", is_common, !is_unit, place.unwrap_or(MAIN_CHILDREN.len()))
    };
    let is_open = |(_, field): &(usize, &Field)| {
        demands.allows(field) && !(demands.shape.role == Role::Extension && field.name.is("url"))
    };
    demands.shape.fields.iter().enumerate().filter(is_open).min_by_key(rank).map(|(index, _)| index)
}
