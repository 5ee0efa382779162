//! Reads JSON into elements, joining each primitive with its `_name`.

use rustc_hash::FxHashMap;

use crate::document::{Kind, Raw};
use crate::edit::upgrade::element::{Element, Halves, Irregular, Slot};

pub fn read(root: Raw<'_>) -> Result<Element<'_>, Irregular> {
    let content = Halves { first: Some(root), second: None };
    Ok(Element { children: children(root)?, content, ..Element::default() })
}

fn children(object: Raw<'_>) -> Result<Vec<Element<'_>>, Irregular> {
    let mut members = FxHashMap::default();
    for member in object.children() {
        if members.insert(member.key(), member).is_some() {
            return Err(irregular(member, "a key that is given twice"));
        }
        if member.items().next().is_none() {
            return Err(irregular(member, "an empty array"));
        }
    }
    let twins: FxHashMap<&str, Raw> =
        members.iter().filter_map(|(key, &raw)| Some((key.strip_prefix('_')?, raw))).collect();
    let mut elements = Vec::new();
    for member in object.children() {
        let (name, pair) = match member.key().strip_prefix('_') {
            Some(name) if name.starts_with('_') => return Err(irregular(member, "an unknown key")),
            Some(name) if members.contains_key(name) => continue,
            Some(name) => (name, Halves { first: None, second: Some(member) }),
            None => {
                let second = twins.get(member.key()).copied();
                (member.key(), Halves { first: Some(member), second })
            }
        };
        let (mut firsts, mut seconds) = (slots(object, pair.first), slots(object, pair.second));
        loop {
            let slot = Halves { first: firsts.next(), second: seconds.next() };
            let Some(either) = slot.first.or(slot.second) else { break };
            elements.push(element(name, slot, either.item)?);
        }
    }
    Ok(elements)
}

fn slots<'a>(object: Raw<'a>, member: Option<Raw<'a>>) -> impl Iterator<Item = Slot<'a>> {
    let parent = object.index();
    member
        .into_iter()
        .flat_map(move |member| member.items().map(move |item| Slot { parent, member, item }))
}

fn element<'a>(name: &'a str, slot: Halves<Slot<'a>>, at: Raw) -> Result<Element<'a>, Irregular> {
    let filled = |slot: Option<Slot<'a>>| Some(slot?.item).filter(|it| it.kind() != Kind::Null);
    let content = Halves { first: filled(slot.first), second: filled(slot.second) };
    let is_object = |raw: Raw| raw.kind() == Kind::Object;
    let value = content.first.and_then(Raw::value);
    let children = match (content.first, content.second) {
        (Some(_), None) if value.is_some() => Vec::new(),
        (Some(object), None) | (None, Some(object)) if is_object(object) => children(object)?,
        (Some(_), Some(twin)) if value.is_some() && is_object(twin) => children(twin)?,
        (None, None) => return Err(irregular(at, "a null")),
        _ => return Err(irregular(at, "a value of a form that FHIR never uses")),
    };
    let value = value.map(Into::into);
    Ok(Element { name: name.into(), value, children, content, slot, ..Element::default() })
}

fn irregular(raw: Raw, what: &'static str) -> Irregular {
    Irregular { span: if raw.key().is_empty() { raw.span() } else { raw.key_span() }, what }
}
