//! Writes an element as FHIR's cross-version extension for it, and reads it back.
//!
//! See <https://hl7.org/fhir/R5/versions.html#extensions>.

use rustc_hash::FxHashSet;

use super::Mode;
use super::content::{Parent, Place, has_type, is_backbone, is_of_field};
use super::notes::Notes;
use super::set_aside::{Reason, SetAside};
use crate::definitions::{Field, Form, Release, Shape, canonical};
use crate::diagnostic::declare_findings;
use crate::element::{Draft, Home};

declare_findings! {
    /// An element has no place in the new release, and is now kept in a cross-version extension.
    ///
    /// Only `upgrade` and `convert` report this. Nothing is lost, but a program that does not know the
    /// extension will pass over it, and must refuse the resource if it is a modifier extension.
    /// See <https://hl7.org/fhir/R5/versions.html#extensions>.
    KEPT = "upgrade/kept", Info {}

    /// Some content has no place in the new release, even in an extension.
    ///
    /// Only `upgrade` and `convert` report this, and they leave the file as it was. A Bundle, for
    /// example, can have no extensions. See <https://hl7.org/fhir/R5/versions.html#extensions>.
    NO_PLACE = "upgrade/no-place", Error {}
}

const DATATYPE: &str = "http://hl7.org/fhir/StructureDefinition/_datatype";

/// The version as the URLs have it, such as `6.0` for every ballot of R6.
fn short_version(release: &Release) -> &str {
    release.version.rsplit_once('.').map_or("", |(short, _)| short)
}

pub fn url_for(release: &Release, path: &str) -> String {
    format!("http://hl7.org/fhir/{}/StructureDefinition/extension-{path}", short_version(release))
}

/// The version and the element's path that a cross-version extension names.
pub fn named_by<'e>(extension: &'e Draft) -> Option<(&'e str, &'e str)> {
    if !extension.is_extension() {
        return None;
    }
    let rest = extension.value_of("url")?.strip_prefix("http://hl7.org/fhir/")?;
    let (version, path) = rest.split_once("/StructureDefinition/extension-")?;
    Some((version, without_choice_mark(path)))
}

/// The path that the extension names, if it is one of this release's.
pub fn path_in<'e>(release: &Release, extension: &'e Draft) -> Option<&'e str> {
    let (version, path) = named_by(extension)?;
    (version == short_version(release)).then_some(path)
}

fn without_choice_mark(name: &str) -> &str {
    name.trim_end_matches("[x]").trim_end_matches("%5Bx%5D")
}

/// An extension with a text for its value.
pub fn with_text(url: impl Into<String>, key: &str, text: impl Into<String>) -> Draft<'_> {
    let parts = vec![Draft::primitive("url", url.into()), Draft::primitive(key, text.into())];
    Draft::complex("extension", parts)
}

/// Puts elements into extensions.
pub struct Keeper<'a> {
    /// The releases whose extensions may be used, the preferred one first.
    pub defining: Vec<&'a Release>,
    pub new: &'a Release,
    pub mode: Mode,
    /// What earlier attempts have learnt.
    pub set_aside: SetAside<'a>,
}

impl<'a> Keeper<'a> {
    /// Adds the element to its parent as an extension, or else reports an error and gives `false`.
    pub fn keep(
        &self,
        element: Draft<'a>,
        parent: &mut Draft<'a>,
        parent_shape: &Shape,
        notes: &mut Notes,
    ) -> bool {
        let span = element.span();
        let (parent_path, name) = match element.types.home {
            Some(Home { parent, field }) => (&parent.path, field.name.as_str()),
            None => (&parent_shape.path, &*element.name),
        };
        let path = format!("{parent_path}.{name}");
        let definition = self.defining.iter().find_map(|&release| {
            let field = release.shape(parent_path)?.field(name)?;
            is_value_of(field, &element).then_some((release, field))
        });
        let extension = definition.and_then(|(release, field)| {
            let url = url_for(release, &path);
            let extension = self.extension_for(element, field, url.clone())?;
            parent_shape.lookup(&extension.name)?;
            Some((extension, url))
        });
        let Some((extension, url)) = extension else {
            let message =
                format!("{path} has no place in FHIR {}, even in an extension", self.new.version);
            notes
                .add(&NO_PLACE, span, message)
                .help("move what it says to another element, or remove it");
            return false;
        };
        let kind = if extension.name == "extension" { "extension" } else { "modifier extension" };
        notes.add(&KEPT, span, format!("{path} is kept in the {kind} {url}"));
        parent.children.push(extension);
        true
    }

    /// It is a modifier extension if the element, or one of the parts that it is cut into, is a modifier.
    fn extension_for(&self, element: Draft<'a>, field: &Field, url: String) -> Option<Draft<'a>> {
        let shape = element.types.shape?;
        let mut is_modifier = field.definition.is_modifier || field.name.is("modifierExtension");
        let mut parts = vec![Draft::primitive("url", url)];
        let key = value_key(&shape.path);
        let needs_parts =
            matches!(self.set_aside.reason(self.new, &element), Some(Reason::Child(_)));
        if !needs_parts && self.new.shape("Extension")?.lookup(&key).is_some() {
            parts.push(moved(element, field, shape).renamed(key));
        } else if shape.form.is_some() {
            let mut text = moved(element, field, shape).renamed("valueString");
            if field.is_choice {
                text.children.push(with_text(DATATYPE, "valueString", &shape.path));
            }
            parts.push(text);
        } else {
            if !is_backbone(shape) {
                parts.push(with_text(DATATYPE, "valueString", &shape.path));
            }
            for child in element.children {
                if child.name == "id" || is_own_extension(&child) {
                    parts.push(child);
                    continue;
                }
                if child.name == "modifierExtension" && self.mode == Mode::Upgrade {
                    return None;
                }
                let field = child.types.home?.field;
                let part = self.extension_for(child, field, field.name.as_str().to_owned())?;
                is_modifier |= part.name == "modifierExtension";
                parts.push(part.renamed("extension"));
            }
        }
        Some(Draft::complex(if is_modifier { "modifierExtension" } else { "extension" }, parts))
    }
}

/// Makes all extensions for one element modifier extensions if one is. In two lists, the repetitions
/// would lose their order.
pub fn keep_together(parent: &mut Draft) {
    let modifiers = parent
        .children
        .iter()
        .filter(|it| it.name == "modifierExtension" && it.written().is_none());
    let urls: FxHashSet<String> =
        modifiers.filter_map(|it| Some(it.value_of("url")?.to_owned())).collect();
    for child in parent.children.iter_mut().filter(|it| it.is_extension() && it.written().is_none())
    {
        if child.value_of("url").is_some_and(|url| urls.contains(url)) {
            child.name = "modifierExtension".into();
        }
    }
}

/// The field of `parent` that the extension stands for, with the element that it holds.
pub fn restore<'a>(extension: &Draft<'a>, parent: Parent<'a>) -> Option<(&'a Field, Draft<'a>)> {
    let (parent_path, name) = path_in(parent.release, extension)?.rsplit_once('.')?;
    if parent_path != parent.shape.path && !parent.shape.is_a(parent_path) {
        return None;
    }
    let field = parent.shape.field(name)?;
    Some((field, element_from(extension, field, parent)?))
}

/// Reads an extension's value, or its parts by their names, as an element of the field. `None`
/// unless all of it has a place there.
pub fn element_from<'a>(
    extension: &Draft<'a>,
    field: &'a Field,
    parent: Parent<'a>,
) -> Option<Draft<'a>> {
    let mut children = extension.children.iter();
    if let Some(value) = children.find(|child| child.name.starts_with("value")) {
        let has_nothing_else = extension.children.len() == 2;
        return has_nothing_else.then(|| element_from_value(value, field, parent))?;
    }
    let (name, place) = variant_of(field, parent, stated_datatype(extension))?;
    if place.shape.form.is_some() || place.shape.is_resource() {
        return None;
    }
    let mut children = Vec::new();
    for child in extension.children.iter().filter(|it| it.name != "url" && !is_datatype(it)) {
        let own_part = path_in(parent.release, child).and_then(|path| path.rsplit_once('.'));
        let part_name = match own_part {
            Some((path, name)) if path == place.shape.path && name != "extension" => name,
            _ if child.name == "id" || is_own_extension(child) => {
                children.push(child.clone());
                continue;
            }
            _ => without_choice_mark(child.value_of("url")?),
        };
        let field =
            place.shape.field(part_name).or_else(|| Some(place.shape.variant(part_name)?.0))?;
        if !field.repeats && children.iter().any(|it| is_of_field(it, field)) {
            return None;
        }
        children.push(element_from(child, field, place.as_parent())?);
    }
    let mut element = Draft { children, ..extension.clone() }.renamed(name);
    element.types.shape = Some(place.shape);
    Some(element)
}

fn element_from_value<'a>(
    value: &Draft<'a>,
    field: &'a Field,
    parent: Parent<'a>,
) -> Option<Draft<'a>> {
    let written_type = value.types.shape?.path.as_str();
    let stated_type = if field.is_choice { stated_datatype(value) } else { None };
    let (name, place) = variant_of(field, parent, stated_type.or(Some(written_type)))?;
    let mut element = moved(value.clone(), field, place.shape);
    if stated_type.is_some() {
        element.children.retain(|child| !is_datatype(child));
    }
    // A release without CodeableReference may hold either of its halves as the value.
    match (place.shape.path.as_str(), written_type) {
        ("CodeableReference", "CodeableConcept") => {
            Some(Draft::complex(name, vec![element.renamed("concept")]))
        }
        ("CodeableReference", "Reference") => {
            Some(Draft::complex(name, vec![element.renamed("reference")]))
        }
        _ => {
            element.types.shape = Some(place.shape);
            has_type(value, place.shape).then(|| element.renamed(name))
        }
    }
}

/// The type's name picks among the types of a choice.
fn variant_of<'a>(
    field: &'a Field,
    parent: Parent<'a>,
    type_name: Option<&str>,
) -> Option<(&'a str, Place<'a>)> {
    let mut variants = field.variants.iter();
    let variant = variants.find(|it| !field.is_choice || Some(it.shape.url()) == type_name)?;
    Some((&variant.key, parent.place(&variant.key)?))
}

/// XML writes attributes and XHTML in ways of their own, so their old text cannot move with them.
fn moved<'a>(element: Draft<'a>, field: &Field, shape: &Shape) -> Draft<'a> {
    if field.is_attribute || shape.form == Some(Form::Xhtml) {
        return Draft { value: element.value, children: element.children, ..Draft::default() };
    }
    element
}

/// An extension on the element, as opposed to a part of a complex extension.
fn is_own_extension(child: &Draft) -> bool {
    child.name == "extension" && child.value_of("url").is_some_and(canonical::is_absolute)
}

fn is_datatype(child: &Draft) -> bool {
    matches!(child.value_of("url"), Some(DATATYPE | "_datatype"))
}

fn stated_datatype<'e>(element: &'e Draft) -> Option<&'e str> {
    element.children.iter().find(|child| is_datatype(child))?.value_of("valueString")
}

fn is_value_of(field: &Field, element: &Draft) -> bool {
    let Some(own) = element.types.shape else { return false };
    !own.is_resource() && field.variants.iter().any(|variant| variant.shape.url() == own.path)
}

fn value_key(type_name: &str) -> String {
    let (first, rest) = type_name.split_at_checked(1).unwrap_or_default();
    format!("value{}{rest}", first.to_ascii_uppercase())
}
