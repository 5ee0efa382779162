//! Every rule that a profile and its bases add to the type, one line each; for a type, its elements.

use crate::definitions::{
    Bound, ElementDefinition, Link, Literal, Profile, Release, Rule, Shape, SlicingRules, Variant,
    canonical,
};
use crate::element::literal_json;
use crate::wording;

pub fn lines(release: &Release, profile: &Profile) -> Vec<String> {
    let mut printer = Printer { release, lines: Vec::new() };
    let shape = release.shape(&profile.type_name);
    match shape {
        Some(shape) if profile.is_type => printer.type_itself(shape),
        _ => printer.rule(&profile.type_name, &profile.root, shape, &ElementDefinition::default()),
    }
    printer.lines
}

struct Printer<'r> {
    release: &'r Release,
    lines: Vec<String>,
}

impl Printer<'_> {
    fn type_itself(&mut self, shape: &Shape) {
        let root = ElementDefinition {
            constraints: shape.invariants.clone(),
            ..ElementDefinition::default()
        };
        self.element(&shape.path, &root, None, &root);
        for field in &shape.fields {
            self.element(
                &format!("{}.{}", shape.path, field.name),
                &field.definition,
                None,
                &field.definition,
            );
            // A content reference leads to a backbone that is listed in its own place.
            let own_path = format!("{}.{}", shape.path, field.name);
            let backbones = field.variants.iter().filter(|it| it.shape.url() == own_path);
            let release = self.release;
            backbones
                .filter_map(|it| release.follow_shape(&it.shape))
                .for_each(|it| self.type_itself(it));
        }
    }

    fn rule(&mut self, path: &str, rule: &Rule, shape: Option<&Shape>, base: &ElementDefinition) {
        self.element(path, &rule.definition, shape, base);
        if let Some(slicing) = &rule.definition.slicing
            && !rule.slices.is_empty()
        {
            let closed = if slicing.rules == SlicingRules::Closed {
                ", and no other is allowed"
            } else {
                ""
            };
            let paths = wording::list(slicing.discriminators.iter().map(|it| &it.path), "and");
            self.lines.push(format!(
                "{path}  has kinds that are told apart by {}{closed}",
                if paths.is_empty() { "their rules" } else { &paths }
            ));
        }
        for child in &rule.children {
            let field = shape.and_then(|shape| shape.field(child.name.as_str()));
            let only_type = |it: &&Variant| {
                field.is_some_and(|field| !field.is_choice)
                    || matches!(&child.definition.types[..], [only] if only.code == it.shape.url())
            };
            let shape = field
                .and_then(|field| field.variants.iter().find(only_type))
                .and_then(|it| self.release.follow_shape(&it.shape));
            self.rule(
                &format!("{path}.{}", child.name),
                child,
                shape,
                field.map_or(&ElementDefinition::default(), |field| &field.definition),
            );
        }
        for slice in &rule.slices {
            let name = slice
                .slice_name
                .as_deref()
                .and_then(|name| name.rsplit('/').next())
                .unwrap_or_default();
            let mark = if rule.slice_name.is_some() { '/' } else { ':' };
            self.rule(
                &format!("{path}{mark}{name}"),
                slice,
                shape,
                &ElementDefinition { min: None, ..base.clone() },
            );
        }
    }

    fn element(
        &mut self,
        path: &str,
        definition: &ElementDefinition,
        shape: Option<&Shape>,
        base: &ElementDefinition,
    ) {
        let names = |links: &[Link<Profile>]| {
            links.iter().map(|link| canonical::tail(link.url())).collect::<Vec<_>>().join(" | ")
        };
        let types = definition.types.iter().map(|it| {
            match [names(&it.profiles), names(&it.targets)].concat() {
                names if names.is_empty() => it.code.clone(),
                names => format!("{}({names})", it.code),
            }
        });
        let json = |literal: &Literal| literal_json(self.release, shape, literal);
        let limit = |bound: &Bound| match &bound.expression {
            Some(expression) => format!("the result of {expression}"),
            None => json(&bound.value).to_string(),
        };
        let facts = [
            definition.min.or(definition.max).map(|_| definition.cardinality(base)),
            (!definition.types.is_empty()).then(|| wording::list(types, "or")),
            definition.fixed.as_ref().map(|literal| format!("is exactly {}", json(literal))),
            definition.pattern.as_ref().map(|literal| format!("matches {}", json(literal))),
            definition.min_value.as_ref().map(|bound| format!("at least {}", limit(bound))),
            definition.max_value.as_ref().map(|bound| format!("at most {}", limit(bound))),
            definition.min_length.map(|length| format!("at least {length} characters")),
            definition.max_length.map(|length| format!("at most {length} characters")),
            definition.max_decimal_places.map(|places| format!("at most {places} decimal places")),
            definition.max_size.map(|size| format!("at most {size} bytes")),
            definition.regex.as_ref().map(|regex| format!("matches the regex {regex}")),
            definition.must_have_value.then(|| "must have a value".to_owned()),
        ];
        let bindings = definition.bindings.iter().map(|it| {
            format!("from {} ({})", it.value_set.url(), format!("{:?}", it.strength).to_lowercase())
        });
        let facts: Vec<String> = facts.into_iter().flatten().chain(bindings).collect();
        if !facts.is_empty() {
            self.lines.push(format!("{path}  {}", facts.join(", ")));
        }
        self.lines.extend(
            definition
                .constraints
                .iter()
                .map(|it| format!("{path}  {} ({}): {}", it.key, it.severity, it.message)),
        );
    }
}
