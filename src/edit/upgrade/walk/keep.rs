//! Keeps an element that has no place in the new release, in FHIR's cross-version extension for it.

use crate::definitions::{Field, Release, Shape};
use crate::edit::upgrade::element::{Element, Home};
use crate::edit::upgrade::remarks::Remarks;

pub struct Keeper<'a> {
    /// The release that defines the extensions. A ballot defines none.
    pub published: &'a Release,
    pub new: &'a Release,
    pub modifiers: &'a [String],
}

impl<'a> Keeper<'a> {
    /// Adds the element to its parent as an extension, or else reports an obstacle.
    pub fn keep(
        &self,
        element: Element<'a>,
        parent: &mut Element<'a>,
        parent_shape: &Shape,
        remarks: &mut Remarks,
    ) {
        let span = element.span();
        let (parent_path, name) = match element.home {
            Some(Home { parent, field }) => (&parent.path, field.name.as_str()),
            None => (&parent_shape.path, &*element.name),
        };
        let path = format!("{parent_path}.{name}");
        let field = self.published.shape(parent_path).and_then(|shape| shape.field(name));
        let release = self.published.version.rsplit_once('.').map_or("", |(minor, _)| minor);
        let url = format!("http://hl7.org/fhir/{release}/StructureDefinition/extension-{path}");
        let holder = if self.modifiers.contains(&path) { "modifierExtension" } else { "extension" };
        let is_possible = field.is_some_and(|field| is_value_of(field, &element))
            && parent_shape.lookup(holder).is_some();
        let extension =
            is_possible.then(|| self.as_extension(element, holder, url.clone())).flatten();
        match extension {
            Some(extension) => {
                parent.children.push(extension);
                remarks.kept(span, format!("{path} is kept in the extension {url}"));
            }
            None => remarks.obstacle(
                span,
                format!("{path} has no place in FHIR {}, even in an extension", self.new.version),
                "move what it says to another element, or remove it",
            ),
        }
    }

    fn as_extension(
        &self,
        element: Element<'a>,
        holder: &'a str,
        url: String,
    ) -> Option<Element<'a>> {
        let value_key = value_key(element.shape?);
        let mut parts = vec![Element::primitive("url", url)];
        if self.new.shape("Extension")?.lookup(&value_key).is_some() {
            parts.push(element.renamed(value_key));
            return Some(Element::complex(holder, parts));
        }
        for child in element.children {
            parts.push(match &*child.name {
                "id" | "extension" => child,
                // Within an extension, it would no longer modify anything.
                "modifierExtension" => return None,
                _ => {
                    let name = child.home?.field.name.as_str().to_owned();
                    self.as_extension(child, "extension", name)?
                }
            });
        }
        element.value.is_none().then(|| Element::complex(holder, parts))
    }
}

fn is_value_of(field: &Field, element: &Element) -> bool {
    let own_type = element.shape.filter(|shape| !shape.is_resource());
    own_type.is_some_and(|own| field.variants.iter().any(|variant| variant.shape.url() == own.path))
}

fn value_key(shape: &Shape) -> String {
    let (first, rest) = shape.path.split_at_checked(1).unwrap_or_default();
    format!("value{}{rest}", first.to_ascii_uppercase())
}
