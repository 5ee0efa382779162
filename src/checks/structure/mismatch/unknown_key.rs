//! Words a key that the type does not have, and says what to write instead.

use super::{Place, own_keys};
use crate::checks::shared::edits;
use crate::checks::shared::releases::in_other_releases;
use crate::checks::shared::suggestion::letters;
use crate::definitions::{Release, Role};
use crate::diagnostic::{Finding, Fix, rules};
use crate::document::Format;
use crate::element::{MARKER, Node};
use crate::wording::{self, quote};

const ATTRIBUTE_TYPES: &str = "http://terminology.hl7.org/CodeSystem/attribute-estimate-type";

/// Something to paste, in each format.
struct Snippet {
    json: &'static str,
    xml: &'static str,
}

const LEVEL: Snippet = Snippet { json: r#""level": 0.95"#, xml: r#"<level value="0.95"/>"# };
const RANGE: Snippet = Snippet {
    json: r#""range": {"low": {"value": ...}, "high": {"value": ...}}"#,
    xml: r#"<range><low><value value="..."/></low><high><value value="..."/></high></range>"#,
};
const QUANTITY: Snippet = Snippet {
    json: r#""quantity": {"value": ...}"#,
    xml: r#"<quantity><value value="..."/></quantity>"#,
};

/// What people write as keys of a statistic, each with the code of the attribute that holds it.
const ATTRIBUTES: [(&[&str], &str, &[Snippet]); 5] = [
    (&["confidenceinterval", "ci", "ci95", "95ci", "interval"], "C53324", &[LEVEL, RANGE]),
    (&["pvalue", "p", "pval"], "C44185", &[QUANTITY]),
    (&["standarddeviation", "sd"], "C53322", &[QUANTITY]),
    (&["standarderror", "se"], "0000037", &[QUANTITY]),
    (&["interquartilerange", "iqr"], "C53245", &[RANGE]),
];

pub(super) fn finding(place: Place) -> Finding {
    let Place { catalogue, node: parent, raw } = place;
    let (shape, key) = (parent.shape(), raw.key());
    let has_it = |release: &Release| {
        release.version != parent.tree.release.version
            && release.shape(&shape.path).is_some_and(|shape| shape.lookup(key).is_some())
    };
    let elsewhere = in_other_releases(catalogue, "it exists", has_it);
    // A key of another release is no slip of the pen.
    let fix = elsewhere.is_none().then(|| fix(place)).flatten();
    let help = match (elsewhere, advice(parent, key)) {
        (Some(releases), Some(advice)) => format!("{releases}; or {advice}"),
        (Some(only), None) | (None, Some(only)) => only,
        (None, None) => allowed_keys(parent),
    };
    let message = format!("{} has no element {}", shape.path, quote(key));
    place.of_child(&rules::UNKNOWN_ELEMENT, message).label("unknown").help(help).fix(fix)
}

fn advice(parent: Node, key: &str) -> Option<String> {
    const MOST_VARIANTS: usize = 8;
    let shape = parent.shape();
    if let Some(plain) = key.strip_prefix('_').filter(|plain| shape.lookup(plain).is_some()) {
        return Some(match plain {
            _ if is_xml(parent) => format!("put the extension inside <{plain}>"),
            "div" => "a narrative's div takes no extension; put it on the narrative".to_owned(),
            _ => format!("only a primitive has a _twin; put the extension inside \"{plain}\""),
        });
    }
    let is_marker = key == MARKER && shape.additional.is_some();
    if is_marker || is_xml(parent) && shape.lookup(key).is_some() {
        return Some(format!("write it as an attribute: {key}=\"...\""));
    }
    if key == "resourceDefinition" && shape.is_resource() {
        return Some("remove it: only a resource that a guide defines is marked so".to_owned());
    }
    match choice_keys(parent, key) {
        keys if (1..=MOST_VARIANTS).contains(&keys.len()) => {
            Some(format!("write {}", wording::list(keys, "or")))
        }
        keys if !keys.is_empty() && shape.field(key).is_some() => {
            Some(format!("add the value's type to the name, as in {key}String or {key}Quantity"))
        }
        _ => attribute_estimate(parent, key).or_else(|| wording::did_you_mean(key, shape.keys())),
    }
}

fn is_xml(node: Node) -> bool {
    node.tree.document.format() == Format::Xml
}

/// The keys of the choice that `key` starts as. An extension's definition narrows its value's.
fn choice_keys<'a>(parent: Node<'a>, key: &str) -> Vec<&'a str> {
    let mut fields = parent.shape().fields.iter();
    let Some(field) = fields.find(|it| it.is_choice && key.starts_with(it.name.as_str())) else {
        return Vec::new();
    };
    let wanted = value_types(parent);
    let variants = field.variants.iter();
    let allowed = variants.filter(|it| wanted.is_empty() || wanted.contains(&it.shape.url()));
    allowed.map(|variant| variant.key.as_str()).collect()
}

fn value_types<'a>(extension: Node<'a>) -> Vec<&'a str> {
    let url = extension.text_of("url").filter(|_| extension.role() == Role::Extension);
    let value = url.and_then(|url| extension.tree.release.profile(url)?.root.find_child("value"));
    let rules = value.into_iter().flat_map(|value| std::iter::once(value).chain(&value.slices));
    rules.flat_map(|rule| &rule.definition.types).map(|it| it.code.as_str()).collect()
}

fn attribute_estimate(statistic: Node, key: &str) -> Option<String> {
    statistic.shape().field("attributeEstimate")?;
    let word = letters(key);
    let (_, code, members) = ATTRIBUTES.iter().find(|(words, ..)| words.contains(&&*word))?;
    if is_xml(statistic) {
        let coding = format!(r#"<system value="{ATTRIBUTE_TYPES}"/><code value="{code}"/>"#);
        let members: String = members.iter().map(|it| it.xml).collect();
        return Some(format!(
            "write <attributeEstimate><type><coding>{coding}</coding></type>{members}</attributeEstimate>"
        ));
    }
    let members: Vec<&str> = members.iter().map(|it| it.json).collect();
    let kind = format!(r#"{{"coding": [{{"system": "{ATTRIBUTE_TYPES}", "code": "{code}"}}]}}"#);
    Some(format!(r#"write "attributeEstimate": [{{"type": {kind}, {}}}]"#, members.join(", ")))
}

fn allowed_keys(parent: Node) -> String {
    let shape = parent.shape();
    let name = |key| match shape.variant(key) {
        Some((field, _)) if field.is_choice => format!("{}[x]", field.name),
        _ => key.to_owned(),
    };
    let mut keys: Vec<String> = own_keys(shape).map(name).collect();
    keys.dedup();
    match keys.is_empty() {
        true => "remove it, or put it in an extension".to_owned(),
        false => format!(
            "the {} allowed here are {}; anything else goes in an extension",
            if is_xml(parent) { "elements" } else { "keys" },
            wording::list(keys, "and")
        ),
    }
}

fn fix(Place { node: parent, raw, .. }: Place) -> Option<Fix> {
    let (shape, written) = (parent.shape(), raw.key());
    let (mark, key) = written.strip_prefix('_').map_or(("", written), |plain| ("_", plain));
    let only =
        |keys: Vec<&'_ str>| if let [only] = keys[..] { Some(only.to_owned()) } else { None };
    let those = |test: &dyn Fn(&str) -> bool| only(shape.keys().filter(|it| test(it)).collect());
    let sure = those(&|it| it.eq_ignore_ascii_case(key.trim()));
    let guess = || {
        those(&|it| letters(it) == letters(key))
            .or_else(|| only(choice_keys(parent, key)).filter(|_| shape.field(key).is_some()))
            .or_else(|| only(wording::slips_for(key, shape.keys())))
    };
    let is_sure = sure.is_some();
    let meant = format!("{mark}{}", sure.or_else(guess)?);
    // In JSON a second key of one name would hide the first.
    let is_taken = !is_xml(parent) && edits::may_have_key(parent.content()?, &meant);
    if meant == written || is_taken {
        return None;
    }
    let (description, edits) =
        (format!("write \"{meant}\""), edits::rename(edits::source(parent), raw, &meant));
    Some(if is_sure {
        Fix::safe(description, edits).revealing()
    } else {
        Fix::guess(description, edits)
    })
}
