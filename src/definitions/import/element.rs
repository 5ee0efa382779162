//! Imports one ElementDefinition.

use indexmap::IndexMap;
use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

use super::{choice, extension_values, extensions, flag, text, texts};
use crate::definitions::{
    Binding, Bound, Constraint, Discriminator, DiscriminatorKind, ElementDefinition, Link, Literal,
    Severity, Slicing, SlicingRules, Strength, Structure, TypeRef, canonical,
};
use crate::document::Raw;

pub struct Context<'s> {
    pub structure: &'s Structure,
    pub is_snapshot: bool,
}

impl Context<'_> {
    pub fn element(&self, raw: Raw, id: String) -> ElementDefinition {
        let literal = |prefix| choice(raw, prefix).map(|(_, value)| Literal::read(value));
        let regex = |holder| extension_values(holder, "regex").next().map(str::to_owned);
        let mut element = ElementDefinition {
            min: raw.value_of("min").and_then(|min| min.parse().ok()).filter(|&min| min > 0),
            max: raw.value_of("max").map(|max| max.parse().unwrap_or(ElementDefinition::UNBOUNDED)),
            types: raw.all("type").filter_map(|it| self.type_ref(it)).fold(Vec::new(), merge_type),
            fixed: literal("fixed"),
            pattern: literal("pattern"),
            bindings: raw.first("binding").map(|it| self.bindings(it)).unwrap_or_default(),
            constraints: raw.all("constraint").filter_map(|it| self.constraint(it)).collect(),
            min_value: bound(raw, "minValue"),
            max_value: bound(raw, "maxValue"),
            min_length: extension_values(raw, "minLength").find_map(|length| length.parse().ok()),
            max_length: raw.value_of("maxLength").and_then(|length| length.parse().ok()),
            max_decimal_places: extension_values(raw, "maxDecimalPlaces")
                .find_map(|places| places.parse().ok()),
            max_size: extension_values(raw, "maxSize")
                .find_map(|size| size.parse::<Decimal>().ok()?.to_u64()),
            mime_types: extension_values(raw, "mimeType").map(str::to_owned).collect(),
            regex: regex(raw).or_else(|| raw.all("type").find_map(regex)),
            must_have_value: backported(raw, "mustHaveValue").any(|value| value == "true"),
            value_alternatives: backported(raw, "valueAlternatives").map(str::to_owned).collect(),
            is_modifier: flag(raw, "isModifier") && (id.is_empty() || !self.structure.is_profile),
            xml_attribute: texts(raw, "representation").any(|form| form == "xmlAttr"),
            narrative_languages: extension_values(raw, "narrative-language-control")
                .map(str::to_owned)
                .collect(),
            narrative_sources: extension_values(raw, "narrative-source-control")
                .next()
                .map(severity),
            id,
            ..ElementDefinition::default()
        };
        if element.id.is_empty() {
            (element.min, element.max) = (None, None);
        }
        if self.structure.is_profile {
            element.slicing = raw.first("slicing").map(slicing);
        } else if let Some(reference) = raw.value_of("contentReference") {
            element.content_reference = reference.rsplit('#').next().map(str::to_owned);
        }
        let binding = raw.first("binding");
        let part = |name| binding?.value_of(name);
        match (part("strength"), part("valueSet")) {
            (Some("preferred" | "example"), Some(url)) => {
                element.suggested = Some(self.link::<()>(url).url().to_owned());
            }
            (Some(strength), None) if self.structure.is_profile => {
                element.raised = enforced(strength);
            }
            _ => {}
        }
        element
    }

    fn type_ref(&self, raw: Raw) -> Option<TypeRef> {
        let code = match raw.value_of("code") {
            Some(code) if !code.starts_with("http://hl7.org/fhirpath/") => canonical::shorten(code),
            // Ids and URLs have a FHIRPath type, which no profile can narrow.
            _ if self.structure.is_profile => return None,
            _ => extension_values(raw, "structuredefinition-fhir-type").next().unwrap_or("string"),
        };
        // An extension can narrow a profile to one of its elements. JSON keeps it in a twin.
        let mut twins = raw.all("_profile");
        let profiles = raw.all("profile").filter_map(|profile| {
            let holder = twins.next().unwrap_or(profile);
            Some(match extension_values(holder, "elementdefinition-profile-element").next() {
                Some(id) => self.link(&format!("{}#{id}", canonical::split(profile.value()?).0)),
                None => self.link(profile.value()?),
            })
        });
        Some(TypeRef {
            code: code.to_owned(),
            profiles: profiles.collect(),
            targets: texts(raw, "targetProfile").map(|url| self.link(url)).collect(),
            aggregation: texts(raw, "aggregation").map(str::to_owned).collect(),
            versioning: text(raw, "versioning").filter(|rule| rule != "either"),
        })
    }

    fn link<T>(&self, url: &str) -> Link<T> {
        if url.starts_with('#') {
            return Link::new(format!("{}{url}", self.structure.url));
        }
        Link::new(canonical::shorten(url))
    }

    fn bindings(&self, raw: Raw) -> Vec<Binding> {
        let binding = |strength: Option<&str>, value_set: Option<&str>| {
            Some(Binding::new(enforced(strength?)?, self.link(value_set?)))
        };
        let main = binding(raw.value_of("strength"), raw.value_of("valueSet"));
        let maximum = extension_values(raw, "elementdefinition-maxValueSet").next();
        let additional = raw.all("additional").map(|it| {
            let stated = binding(it.value_of("purpose"), it.value_of("valueSet"))?;
            let usage = it.all("usage").map(usage).collect();
            Some(Binding { usage, any: flag(it, "any"), is_additional: true, ..stated })
        });
        let as_extensions = extensions(raw, "additional-binding")
            .chain(extensions(raw, "extension-ElementDefinition.binding.additional"))
            .map(|it| {
                let part = |name| extension_values(it, name).next();
                let stated = binding(part("purpose"), part("valueSet"))?;
                let usages = extensions(it, "usage").filter_map(|it| choice(it, "value"));
                let usage = usages.map(|(_, value)| usage(value)).collect();
                Some(Binding {
                    usage,
                    any: part("any") == Some("true"),
                    is_additional: true,
                    ..stated
                })
            });
        let listed = [main, binding(Some("maximum"), maximum)];
        listed.into_iter().chain(additional).chain(as_extensions).flatten().collect()
    }

    fn constraint(&self, raw: Raw) -> Option<Constraint> {
        let source = raw.value_of("source").map(|url| canonical::split(canonical::shorten(url)).0);
        let is_core_type = |url: &str| !url.contains(':') && url.starts_with(char::is_uppercase);
        let suppress = flag(raw, "suppress")
            || ["elementdefinition-suppress", "extension-ElementDefinition.constraint.suppress"]
                .iter()
                .any(|name| extension_values(raw, name).any(|it| it == "true"));
        // Snapshots repeat the invariants of types, which run wherever the type appears.
        if self.is_snapshot
            && !suppress
            && source.is_some_and(|url| url != self.structure.url && is_core_type(url))
        {
            return None;
        }
        Some(Constraint {
            key: text(raw, "key")?,
            severity: raw.value_of("severity").map(severity).unwrap_or_default(),
            best_practice: extension_values(raw, "elementdefinition-bestpractice")
                .any(|it| it == "true"),
            suppress,
            message: text(raw, "human").unwrap_or_default(),
            expression: text(raw, "expression").unwrap_or_default(),
            ..Constraint::default()
        })
    }
}

/// The limit `minValue[x]` or `maxValue[x]`. An extension may give it as an expression, which JSON
/// keeps under the same key with an underscore.
fn bound(element: Raw, prefix: &str) -> Option<Box<Bound>> {
    let plain = choice(element, prefix);
    let (type_name, holder) = choice(element, &format!("_{prefix}")).or(plain)?;
    let expression = holder.all("extension").find_map(|it| it.first("valueExpression"));
    let expression = expression.map(|it| text(it, "expression").unwrap_or_default());
    let has_value = |raw: &Raw| raw.value().is_some() || raw.first("value").is_some();
    let value = match plain.map(|(_, raw)| raw) {
        Some(raw) if expression.is_none() || has_value(&raw) => Literal::read(raw),
        None if expression.is_none() => return None,
        _ => Literal::Complex(IndexMap::new()),
    };
    Some(Box::new(Bound { type_name: type_name.to_owned(), value, expression }))
}

/// An R5 property, or the extension that carries it in R4.
fn backported<'d>(raw: Raw<'d>, name: &str) -> impl Iterator<Item = &'d str> {
    let extension = format!("extension-ElementDefinition.{name}");
    texts(raw, name).chain(extension_values(raw, &extension).collect::<Vec<_>>())
}

/// Older profiles repeat a type once for each of its profiles.
fn merge_type(mut types: Vec<TypeRef>, next: TypeRef) -> Vec<TypeRef> {
    match types.iter_mut().find(|known| known.code == next.code) {
        Some(known) => {
            known.profiles.extend(next.profiles);
            known.targets.extend(next.targets);
        }
        None => types.push(next),
    }
    types
}

fn usage(raw: Raw) -> (String, Literal) {
    let path = raw.first("code").and_then(|code| text(code, "code")).unwrap_or_default();
    let value = choice(raw, "value").map_or(raw, |(_, value)| value);
    (path, Literal::read(value))
}

/// The strength of a binding that can be broken.
fn enforced(code: &str) -> Option<Strength> {
    match code {
        "required" => Some(Strength::Required),
        "maximum" => Some(Strength::Maximum),
        "extensible" => Some(Strength::Extensible),
        _ => None,
    }
}

fn severity(code: &str) -> Severity {
    match code {
        "warning" => Severity::Warning,
        "information" | "hint" | "guideline" => Severity::Info,
        _ => Severity::Error,
    }
}

fn slicing(raw: Raw) -> Slicing {
    let discriminator = |raw: Raw| {
        let kind = match raw.value_of("type")? {
            "exists" => DiscriminatorKind::Exists,
            "type" => DiscriminatorKind::Type,
            "profile" => DiscriminatorKind::Profile,
            "position" => DiscriminatorKind::Position,
            _ => DiscriminatorKind::Value,
        };
        Some(Discriminator { kind, path: text(raw, "path")? })
    };
    Slicing {
        discriminators: raw.all("discriminator").filter_map(discriminator).collect(),
        rules: match raw.value_of("rules") {
            Some("closed") => SlicingRules::Closed,
            Some("openAtEnd") => SlicingRules::OpenAtEnd,
            _ => SlicingRules::Open,
        },
        ordered: flag(raw, "ordered"),
    }
}
