//! A document whose root names no type of resource: what is it, and was it meant to be FHIR?

use super::detect::Detector;
use super::resembled::Resemblance;
use crate::checks;
use crate::definitions::Catalogue;
use crate::diagnostic::{Edit, Finding, FindingKind, Fix, Setting, declare_findings};
use crate::document::{self, Document, Kind, Namespace, Raw, Span};
use crate::wording;

declare_findings! {
    /// The file does not say what type of resource it holds.
    ///
    /// In JSON, every resource has the key `resourceType`, with the name of its type as a string. If
    /// the other keys leave one type possible, the file is validated as that type, and a fix adds it.
    /// See <https://hl7.org/fhir/R5/json.html#resources>.
    MISSING_ROOT_TYPE = "type/missing-root-type", Error {
        has_fix: true,
        example: r#"{"birthDate": "1980-05-01", "gender": "female"}"#,
        correction: ("{", r#"{"resourceType": "Patient", "#),
    }

    /// The file names a type of resource that its release does not have.
    ///
    /// Letter case matters. Releases add and drop types, and a guide can define its own.
    /// See <https://hl7.org/fhir/R5/resourcelist.html>.
    UNKNOWN_ROOT_TYPE = "type/unknown-root-type", Error {
        has_fix: true,
        example: r#"{"resourceType": "patient", "active": true}"#,
        correction: ("patient", "Patient"),
    }

    /// The file holds something else than one resource, such as an array of them.
    ///
    /// A file is one JSON object or one XML element. Several resources go in a Bundle, or on the
    /// lines of an NDJSON file. See <https://hl7.org/fhir/R5/json.html#resources>.
    NOT_A_RESOURCE = "type/not-a-resource", Error {
        example: r#"[{"resourceType": "Patient"}]"#,
        correction: (r#"[{"resourceType": "Patient"}]"#, r#"{"resourceType": "Patient"}"#),
    }

    /// The whole resource is inside one JSON string, because it was encoded twice.
    ///
    /// This happens when a program turns a resource into text, and then saves that text as JSON.
    /// See <https://hl7.org/fhir/R5/json.html#resources>.
    ENCODED_TWICE = "type/root-encoded-twice", Error {
        has_fix: true,
        example: r#""{\"resourceType\": \"Patient\"}""#,
        correction: (r#""{\"resourceType\": \"Patient\"}""#, r#"{"resourceType": "Patient"}"#),
    }
}

const ADD_A_TYPE: &str = r#"add it, as in "resourceType": "Evidence""#;

/// A finding on a node of a document that has no elements, since it could not be bound.
fn finding_at(
    kind: &FindingKind,
    document: &Document,
    raw: Raw,
    message: impl Into<String>,
) -> Finding {
    let span = match raw.kind() {
        Kind::Element(_) => raw.key_span(),
        Kind::Object | Kind::Array => Span { end: raw.span().start + 1, ..raw.span() },
        _ => raw.span(),
    };
    Finding::in_text(kind, document.source(), span, message)
}

/// The finding on a root that was validated as this type, which it does not name.
pub fn missing_type(document: &Document, type_name: &str) -> Finding {
    let message = format!(
        "resourceType is missing; by its keys this is {}, and it was checked as one",
        wording::a(type_name)
    );
    finding_at(&MISSING_ROOT_TYPE, document, document.root(), message)
        .help(format!("add \"resourceType\": \"{type_name}\""))
        .fix(add_type(document, type_name).map(|edit| Fix::safe("add resourceType", [edit])))
}

fn add_type(document: &Document, type_name: &str) -> Option<Edit> {
    document.insert_first(document.root(), "resourceType", &type_name.into())
}

/// The finding on a root that was meant to be FHIR, but whose keys do not settle its type.
pub fn of_uncertain_type(document: &Document, resemblance: Resemblance) -> Option<Finding> {
    let root = document.root();
    let finding = finding_at(&MISSING_ROOT_TYPE, document, root, "resourceType is missing");
    match resemblance {
        Resemblance::Likely(name) | Resemblance::Certain(name) => {
            let fix = add_type(document, name).map(|edit| Fix::guess("add resourceType", [edit]));
            let help = format!("add \"resourceType\": \"{name}\"");
            Some(finding.help(help).fix(fix.map(Fix::revealing)))
        }
        Resemblance::None if !has_fhir_metadata(root) => None,
        Resemblance::None | Resemblance::Several => Some(finding.help(ADD_A_TYPE)),
    }
}

/// The finding on a file that must be FHIR, and shows no sign of it.
pub fn foreign(document: &Document) -> Finding {
    let root = document.root();
    if root.kind() != Kind::Object {
        let message = "this is no FHIR resource, which is a JSON object or an XML element";
        return finding_at(&NOT_A_RESOURCE, document, root, message);
    }
    let message = "resourceType is missing, so this is no FHIR resource";
    let finding = finding_at(&MISSING_ROOT_TYPE, document, root, message);
    if document.source().stream_line.is_some() {
        return finding.help(format!("{ADD_A_TYPE}; or take this line out"));
    }
    finding
        .help(format!("{ADD_A_TYPE}; or skip files that are not FHIR"))
        .needs(Setting::SkipNonFhir)
}

/// The finding on a document that has a resource, or the name of its type, in the wrong place.
pub fn misplaced(catalogue: &Catalogue, document: &Document) -> Option<Finding> {
    let root = document.root();
    let is_resource = |item: Raw| item.resource_type().is_some() || is_encoded_resource(item);
    match root.kind() {
        Kind::Array if root.children().any(is_resource) => {
            let message = "the file holds an array of resources, where FHIR expects one resource";
            let help = "put the resources in a Bundle, or one on each line of a file named .ndjson";
            Some(finding_at(&NOT_A_RESOURCE, document, root, message).help(help))
        }
        Kind::Object => misspelt_type_key(catalogue, document),
        _ if is_encoded_resource(root) => Some(encoded_twice(document)),
        _ => None,
    }
}

/// Whether this is a string that holds a resource, in JSON or XML, whole or damaged.
fn is_encoded_resource(raw: Raw) -> bool {
    let text = raw.text().trim_start();
    raw.kind() == Kind::String
        && text.starts_with(['{', '[', '"', '<'])
        && (text.contains("resourceType") || text.contains(Namespace::FHIR_URI))
}

fn encoded_twice(document: &Document) -> Finding {
    let root = document.root();
    let message = "this is a resource inside a string: it was JSON-encoded twice";
    let help = "save the resource's text as it is, and do not encode that text as JSON again";
    let finding = finding_at(&ENCODED_TWICE, document, root, message).help(help);
    let text = root.text().trim();
    let would_split_line = document.source().stream_line.is_some() && text.contains(['\n', '\r']);
    if would_split_line || !document::is_typed_object(text.as_bytes()) {
        return finding;
    }
    let edit = Edit::replace(root.span(), text);
    finding.fix(Fix::safe("take the resource out of its string", [edit]).revealing())
}

/// The finding on a root whose type is not in the pinned release, or else in any.
pub fn unknown_type(detector: &Detector) -> Finding {
    let &Detector { catalogue, document, type_name, .. } = detector;
    if let Some(finding) = type_that_is_no_string(catalogue, document) {
        return finding;
    }
    let root = document.root();
    let release = detector.pinned.map(|index| &catalogue.releases()[index]);
    let unknown = checks::unknown_resource_type(catalogue, release, type_name, document.format());
    let named = root.resource_type().map_or(root, |(raw, _)| raw);
    let is_ours_to_edit = has_keys_of(catalogue, root, type_name) && !may_be_other_xml(root);
    let fix = if is_ours_to_edit { unknown.fix(document, named) } else { None };
    let finding = finding_at(&UNKNOWN_ROOT_TYPE, document, named, unknown.message);
    let path = type_name.chars().take_while(char::is_ascii_alphabetic).take(64).collect();
    Finding { path, ..finding.help(unknown.help).needs(unknown.needs).fix(fix) }
}

fn misspelt_type_key(catalogue: &Catalogue, document: &Document) -> Option<Finding> {
    let root = document.root();
    let key = root.children().find(|raw| is_type_key(raw.key()))?;
    // Other formats have such a key too.
    if !key.text().starts_with(char::is_uppercase) || !has_keys_of(catalogue, root, key.text()) {
        return None;
    }
    let edits = [Edit::replace(key.key_span(), "\"resourceType\"")];
    let fix = if key.key().trim().eq_ignore_ascii_case("resourceType") {
        Fix::safe("write \"resourceType\"", edits)
    } else {
        Fix::guess("write \"resourceType\"", edits)
    };
    let finding = finding_at(&MISSING_ROOT_TYPE, document, key, "resourceType is missing")
        .at(key.key_span())
        .help("write this key as \"resourceType\". Letter case matters.");
    Some(finding.fix(fix.revealing()))
}

fn is_type_key(key: &str) -> bool {
    key.replace(['_', '-', ' '], "").eq_ignore_ascii_case("resourceType")
}

/// Whether `name` is a type of resource, and has at least half of the root's keys, in any letter case.
fn has_keys_of(catalogue: &Catalogue, root: Raw, name: &str) -> bool {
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
pub fn may_be_other_xml(root: Raw) -> bool {
    matches!(root.kind(), Kind::Element(namespace) if namespace != Namespace::Fhir)
}

fn has_fhir_metadata(root: Raw) -> bool {
    let profile = root.first("meta").and_then(|meta| meta.value_of("profile"));
    let narrative = root.first("text").and_then(|text| text.value_of("div"));
    profile.is_some_and(|url| url.contains("/StructureDefinition/"))
        || narrative.is_some_and(|div| div.contains(Namespace::XHTML_URI))
}

/// A resource inside something else, as in the answer of a web service.
pub fn wrapped(catalogue: &Catalogue, document: &Document) -> Option<Finding> {
    const DEEPEST: usize = 6;
    let root = document.root();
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
            return Some(finding_at(&NOT_A_RESOURCE, document, raw, message).help(help));
        }
    }
    None
}

/// Other formats have a `resourceType` too, so most of the keys must be that type's.
fn type_of_resource<'d>(catalogue: &Catalogue, raw: Raw<'d>) -> Option<&'d str> {
    if may_be_other_xml(raw) {
        return None;
    }
    let (_, name) = raw.resource_type()?;
    let keys = || raw.children().map(Raw::key).filter(|&key| key != "resourceType");
    let mut shapes = catalogue.releases().iter().filter_map(|release| release.resource(name));
    let is_resource = shapes.any(|shape| {
        let known =
            keys().filter(|key| shape.lookup(key.trim_start_matches('_')).is_some()).count();
        known > 0 && known * 4 >= keys().count() * 3
    });
    is_resource.then_some(name)
}

fn type_that_is_no_string(catalogue: &Catalogue, document: &Document) -> Option<Finding> {
    let root = document.root();
    let (named, _) = root.resource_type()?;
    if root.kind() != Kind::Object || named.kind() == Kind::String {
        return None;
    }
    let finding = finding_at(&MISSING_ROOT_TYPE, document, named, "resourceType must be a string")
        .help("name the type in quotes, as in \"resourceType\": \"Evidence\"");
    if let [only] = named.items().take(2).collect::<Vec<_>>()[..]
        && only.kind() == Kind::String
        && has_keys_of(catalogue, root, only.text())
    {
        let edit = Edit::replace(named.span(), &document.source().text[only.span().range()]);
        return Some(finding.fix(Fix::safe("take it out of its array", [edit]).revealing()));
    }
    Some(finding)
}
