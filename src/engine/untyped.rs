//! A document whose root names no type of resource: what is it, and was it meant to be FHIR?

use super::input::Parsed;
use super::resembled;
use crate::definitions::Catalogue;
use crate::diagnostic::{Edit, Finding, Fix, rules};
use crate::document::{Document, Kind, Namespace, Raw};
use crate::wording;

/// The finding, if the document was meant to be FHIR.
pub fn as_faulty_resource(
    catalogue: &Catalogue,
    parsed: &Parsed,
    document: &Document,
) -> Option<Finding> {
    let root = document.root();
    if root.kind() == Kind::Array && root.children().any(|item| item.resource_type().is_some()) {
        let message = "the file holds an array of resources, where FHIR expects one resource";
        let help = "put the resources in a Bundle, or one on each line of a file named .ndjson";
        return Some(parsed.error(&rules::TYPE, root, message).help(help));
    }
    misspelt_type_key(catalogue, parsed, root)
        .or_else(|| without_type(catalogue, parsed, document))
        .or_else(|| wrapped(catalogue, parsed, root))
}

/// The finding for a file that must be FHIR, and shows no sign of it.
pub fn as_foreign(parsed: &Parsed, root: Raw) -> Finding {
    if root.kind() != Kind::Object {
        let message = "this is no FHIR resource, which is a JSON object or an XML element";
        return parsed.error(&rules::TYPE, root, message);
    }
    let way_out = match parsed.source.stream_line {
        Some(_) => "or take this line out",
        None => "--skip-non-fhir passes over such files",
    };
    parsed
        .error(&rules::TYPE, root, "resourceType is missing, so this is no FHIR resource")
        .help(format!("add it, as in \"resourceType\": \"Evidence\"; {way_out}"))
}

fn misspelt_type_key(catalogue: &Catalogue, parsed: &Parsed, root: Raw) -> Option<Finding> {
    let key = root
        .children()
        .filter(|_| root.kind() == Kind::Object)
        .find(|raw| is_type_key(raw.key()))?;
    // Other formats have such a key too.
    if !key.text().starts_with(char::is_uppercase) || !has_keys_of(catalogue, root, key.text()) {
        return None;
    }
    let (description, edits) =
        ("write \"resourceType\"", [Edit::replace(key.key_span(), "\"resourceType\"")]);
    let fix = match key.key().trim().eq_ignore_ascii_case("resourceType") {
        true => Fix::safe(description, edits),
        false => Fix::guess(description, edits),
    };
    let finding = parsed.error(&rules::TYPE, key, "resourceType is missing").at(key.key_span());
    Some(
        finding
            .help("write this key as \"resourceType\". Letter case matters.")
            .fix(fix.revealing()),
    )
}

fn is_type_key(key: &str) -> bool {
    key.replace(['_', '-', ' '], "").eq_ignore_ascii_case("resourceType")
}

/// Whether `name` is a type of resource, and has at least half of the root's keys, in any letter case.
pub(super) fn has_keys_of(catalogue: &Catalogue, root: Raw, name: &str) -> bool {
    let keys = || root.children().map(Raw::key).filter(|key| !is_type_key(key));
    catalogue.releases().iter().any(|release| {
        let mut names = release.resource_names().iter();
        let name = names.find(|it| it.eq_ignore_ascii_case(name.trim()));
        name.and_then(|name| release.resource(name)).is_some_and(|shape| {
            let is_known = |key: &&str| {
                let key = key.trim().trim_start_matches('_');
                shape.keys().any(|known| known.eq_ignore_ascii_case(key))
            };
            keys().filter(is_known).count() * 2 >= keys().count()
        })
    })
}

/// `<Group>` or `<Task>` outside FHIR's namespace may be another format's, and is not ours to edit.
pub(super) fn may_be_other_xml(root: Raw) -> bool {
    matches!(root.kind(), Kind::Element(namespace) if namespace != Namespace::Fhir)
}

fn without_type(catalogue: &Catalogue, parsed: &Parsed, document: &Document) -> Option<Finding> {
    let root = document.root();
    let help = match resembled::types(catalogue, document)[..] {
        [only] => format!("add \"resourceType\": \"{only}\""),
        [] if !has_fhir_metadata(root) => return None,
        _ => "add it, as in \"resourceType\": \"Evidence\"".to_owned(),
    };
    Some(parsed.error(&rules::TYPE, root, "resourceType is missing").help(help))
}

fn has_fhir_metadata(root: Raw) -> bool {
    let profile = root.first("meta").and_then(|meta| meta.value_of("profile"));
    let narrative = root.first("text").and_then(|text| text.value_of("div"));
    profile.is_some_and(|url| url.contains("/StructureDefinition/"))
        || narrative.is_some_and(|div| div.contains(Namespace::XHTML_URI))
}

/// A resource inside something else, as in the answer of a web service.
pub fn wrapped(catalogue: &Catalogue, parsed: &Parsed, root: Raw) -> Option<Finding> {
    const DEEPEST: usize = 6;
    // A package's index lists the type, id and URL of each resource.
    if root.first("index-version").is_some() {
        return None;
    }
    let mut level: Vec<Raw> = vec![root];
    for _ in 0..DEEPEST {
        level = level.into_iter().flat_map(Raw::children).collect();
        let found = level.iter().find_map(|&raw| Some((raw, type_of_resource(catalogue, raw)?)));
        if let Some((raw, name)) = found {
            let message =
                format!("{} is wrapped in something that is no resource", wording::a(name));
            let help = match root.kind() {
                Kind::Element(_) => "save the resource alone; several go in a <Bundle>",
                _ => {
                    "save the resource alone; several go in a Bundle, whose root needs \"resourceType\": \"Bundle\""
                }
            };
            return Some(parsed.error(&rules::TYPE, raw, message).help(help));
        }
    }
    None
}

/// Other formats have a `resourceType` too, so most of the keys must be that type's.
fn type_of_resource<'d>(catalogue: &Catalogue, raw: Raw<'d>) -> Option<&'d str> {
    let is_possible = matches!(raw.kind(), Kind::Object | Kind::Element(Namespace::Fhir));
    let (_, name) = raw.resource_type().filter(|_| is_possible)?;
    let keys = || raw.children().map(Raw::key).filter(|&key| key != "resourceType");
    let mut shapes = catalogue.releases().iter().filter_map(|release| release.resource(name));
    let is_resource = shapes.any(|shape| {
        let known =
            keys().filter(|key| shape.lookup(key.trim_start_matches('_')).is_some()).count();
        known > 0 && known * 4 >= keys().count() * 3
    });
    is_resource.then_some(name)
}

/// The finding on a `resourceType` that is no string.
pub(super) fn with_misshapen_type(
    catalogue: &Catalogue,
    parsed: &Parsed,
    root: Raw,
) -> Option<Finding> {
    let (named, _) = root.resource_type().filter(|_| root.kind() == Kind::Object)?;
    let mut items = named.children().filter(|_| named.kind() == Kind::Array);
    let only = items.next().filter(|it| it.kind() == Kind::String && items.next().is_none());
    let fix = only.filter(|it| has_keys_of(catalogue, root, it.text())).and_then(|item| {
        let edit = Edit::replace(named.span(), parsed.source.text.get(item.span().range())?);
        Some(Fix::safe("take it out of its array", [edit]).revealing())
    });
    (named.kind() != Kind::String).then(|| {
        let finding = parsed.error(&rules::TYPE, named, "resourceType must be a string");
        finding.help("name the type in quotes, as in \"resourceType\": \"Evidence\"").fix(fix)
    })
}
