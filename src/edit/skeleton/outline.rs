//! All that a profile requires, whether it says so itself, or its bases or its type do.

use super::demands::Demands;
use super::write::marker;
use crate::definitions::{Field, Profile, Release, Severity, canonical};
use crate::element::{RESOURCE_DEFINITION, literal_json};
use crate::{terminology, wording};

/// These end a profile that requires itself within itself.
const DEEPEST: usize = 12;
const MOST_ELEMENTS: usize = 2000;

#[derive(Debug, Default)]
pub struct Outline {
    /// What every instance has, each parent before its children.
    pub always: Vec<Requirement>,
    /// The path of each optional part that has required children, with their names.
    pub if_present: Vec<(String, Vec<String>)>,
    /// The invariants whose breach is an error: where each applies, its key and its text.
    pub invariants: Vec<(String, String, String)>,
    visited: usize,
}

#[derive(Debug)]
pub struct Requirement {
    /// 0 for a child of the root.
    pub depth: usize,
    /// With the slice in brackets, if it is one.
    pub name: String,
    /// What to write there, in words.
    pub content: String,
}

impl Outline {
    pub fn of(release: &Release, profile: &Profile) -> Self {
        let mut outline = Self::default();
        if let Some(root) = Demands::of_profile(release, profile) {
            outline.visit(&root, root.key, Some(0));
        }
        outline
    }

    /// `depth` is `None` within what is optional.
    fn visit(&mut self, demands: &Demands, path: &str, depth: Option<usize>) {
        self.visited += 1;
        if path.matches('.').count() > DEEPEST || self.visited > MOST_ELEMENTS {
            return;
        }
        self.add_invariants(demands, path);
        if let Some((depth, url)) = depth.zip(marker(demands)) {
            let (name, content) = (RESOURCE_DEFINITION.to_owned(), format!("exactly \"{url}\""));
            self.always.push(Requirement { depth, name, content });
        }
        let mut required_names = Vec::new();
        for field in &demands.shape.fields {
            let child_path = format!("{path}.{}", field.name);
            let items = demands.items(field, false);
            for same in items.chunk_by(|left, right| left.slice_name == right.slice_name) {
                let (item, name) = (&same[0], name_of(demands, field, &same[0]));
                // An extension's URL is given where the extension is.
                if demands.shape.is_a("Extension") && item.key == "url" {
                    continue;
                }
                required_names.push(name.clone());
                if let Some(depth) = depth {
                    let content = content_of(demands, field, item, same.len());
                    self.always.push(Requirement { depth, name, content });
                }
                if item.literals.is_empty() {
                    self.visit(item, &child_path, depth.map(|depth| depth + 1));
                }
            }
            if items.is_empty() && is_own_part(demands, field) {
                demands.items(field, true).iter().for_each(|it| self.visit(it, &child_path, None));
            }
        }
        let is_new = self.if_present.iter().all(|(known, _)| known != path);
        if depth.is_none() && is_new && !required_names.is_empty() {
            self.if_present.push((path.to_owned(), required_names));
        }
    }

    fn add_invariants(&mut self, demands: &Demands, path: &str) {
        // Those of datatypes and of contained resources are the same for every profile.
        let is_general = |key: &str| {
            let is_of_datatype = demands.field.is_some() && !demands.shape.path.contains('.');
            let is_of_type = demands.shape.invariants.iter().any(|it| it.key == key);
            is_of_datatype && is_of_type || key.starts_with("dom-") || key.starts_with("ele-")
        };
        for constraint in demands.constraints().filter(|it| it.severity == Severity::Error) {
            let is_known = self.invariants.iter().any(|(_, key, _)| *key == constraint.key);
            if !is_known && !is_general(&constraint.key) {
                let (key, text) = (constraint.key.clone(), constraint.message.clone());
                self.invariants.push((path.to_owned(), key, text));
            }
        }
    }
}

/// Whether the child is defined in place or constrained, and so particular to this profile.
fn is_own_part(parent: &Demands, field: &Field) -> bool {
    let own_path = format!("{}.{}", parent.shape.path, field.name);
    field.variants.iter().any(|it| it.shape.url() == own_path)
        || parent.mentions(field) && !field.name.is("extension")
}

fn name_of(parent: &Demands, field: &Field, item: &Demands) -> String {
    match item.slice_name {
        Some(slice) => format!("{} ({slice})", field.name),
        None if parent.variants(field).len() > 1 => format!("{}[x]", field.name),
        None => item.key.to_owned(),
    }
}

fn content_of(parent: &Demands, field: &Field, item: &Demands, count: usize) -> String {
    const MOST_LISTED: usize = 8;
    if let Some(literal) = item.literals.first() {
        let is_exact = literal.text().is_some() || item.definitions().any(|it| it.fixed.is_some());
        let json = literal_json(item.release, Some(item.shape), literal);
        return format!("{} {json}", if is_exact { "exactly" } else { "at least" });
    }
    let variants = parent.variants(field);
    let kind = match variants.len() {
        1 => kind_of(item),
        ..=MOST_LISTED => wording::list(variants.iter().map(|it| &it.key), "or"),
        _ => format!("{}, or a value of another type", item.key),
    };
    let codes = item.required_value_set().map(|value_set| {
        let codes = terminology::known_codes(item.release, value_set);
        match codes.len() {
            1..=MOST_LISTED => format!(": {}", wording::list(codes.iter().map(|it| it.code), "or")),
            _ => format!(" from {}", value_set.url),
        }
    });
    let count = if count > 1 { format!("{count} times: ") } else { String::new() };
    format!("{count}{kind}{}", codes.unwrap_or_default())
}

fn kind_of(item: &Demands) -> String {
    let type_name = item.shape.type_name();
    let targets = item.type_refs().map(|it| &it.targets).find(|targets| !targets.is_empty());
    if let Some(targets) = targets {
        let names = targets.iter().map(|link| canonical::tail(link.url()));
        return format!("{} to {}", wording::a(type_name), wording::list(names, "or"));
    }
    match item.type_refs().find_map(|it| it.profiles.first()) {
        Some(link) if type_name == "Extension" => {
            format!("with the url {}", canonical::expand(link.url()))
        }
        Some(link) => format!("{} ({})", wording::a(type_name), canonical::tail(link.url())),
        None if item.shape.path.contains('.') => "a part".to_owned(),
        None => wording::a(type_name),
    }
}
