//! The text format of `profiles/`: records sorted by key, so that finding one is a binary search
//! of the text itself and start-up reads nothing.
//!
//! A record is its key, a line of JSON for the definition, a line of JSON for each of its items,
//! and a blank line.

use std::cmp::Ordering;

use memchr::memmem;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{CodeSystem, Concept, Criteria, ElementDefinition, Structure, ValueSet};

const SEPARATOR: &str = "\n\n";

pub trait Record: Serialize + DeserializeOwned {
    type Item: Serialize + DeserializeOwned;

    /// The key and the items, which the record's own JSON leaves out.
    fn parts(&mut self) -> (&mut String, &mut Vec<Self::Item>);
}

/// The text of the record with this key.
pub fn find<'t>(text: &'t str, key: &str) -> Option<&'t str> {
    let rest = &text[start(text, key)?..];
    Some(&rest[..memmem::find(rest.as_bytes(), SEPARATOR.as_bytes())?])
}

/// Where the record with this key starts.
pub fn start(text: &str, key: &str) -> Option<usize> {
    let (bytes, separators) = (text.as_bytes(), memmem::Finder::new(SEPARATOR));
    // The record starts within `low..high`. Searching only forwards lets the search use SIMD.
    let (mut low, mut high) = (0, text.len());
    while low < high {
        let middle = low.midpoint(high);
        let from = middle.saturating_sub(SEPARATOR.len());
        let next = || Some(from + separators.find(&bytes[from..high - 1])? + SEPARATOR.len());
        let start = if middle == 0 { Some(0) } else { next() };
        match start.map(|start| (start, key.cmp(text[start..].lines().next().unwrap_or_default())))
        {
            Some((start, Ordering::Equal)) => return Some(start),
            Some((start, Ordering::Greater)) => low = start + 1,
            _ => high = middle,
        }
    }
    None
}

pub fn all(text: &str) -> impl Iterator<Item = &str> {
    text.split_terminator(SEPARATOR)
}

/// The version that a record states, without decoding its items.
pub fn version(record: &str) -> Option<String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<String>,
    }
    serde_json::from_str::<Versioned>(record.lines().nth(1)?).ok()?.version
}

pub fn decode<R: Record>(text: &str) -> Option<R> {
    let mut lines = text.lines();
    let key = lines.next()?;
    let mut record: R = serde_json::from_str(lines.next()?).ok()?;
    let (record_key, items) = record.parts();
    key.clone_into(record_key);
    *items = lines.map(serde_json::from_str).collect::<Result<_, _>>().ok()?;
    Some(record)
}

pub fn encode<R: Record>(mut records: Vec<R>) -> serde_json::Result<String> {
    let mut texts = std::collections::BTreeMap::new();
    for record in &mut records {
        let mut lines = vec![serde_json::to_string(record)?];
        let (key, items) = record.parts();
        for item in items {
            lines.push(serde_json::to_string(item)?);
        }
        texts.insert(key.clone(), format!("{key}\n{}{SEPARATOR}", lines.join("\n")));
    }
    Ok(texts.into_values().collect())
}

impl Record for Structure {
    type Item = ElementDefinition;

    fn parts(&mut self) -> (&mut String, &mut Vec<Self::Item>) {
        (&mut self.url, &mut self.elements)
    }
}

impl Record for ValueSet {
    type Item = Criteria;

    fn parts(&mut self) -> (&mut String, &mut Vec<Self::Item>) {
        (&mut self.url, &mut self.includes)
    }
}

impl Record for CodeSystem {
    type Item = Concept;

    fn parts(&mut self) -> (&mut String, &mut Vec<Self::Item>) {
        (&mut self.url, &mut self.concepts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::definitions::builtin;

    #[test]
    fn every_built_in_record_is_found_and_decodes() {
        fn check<R: Record>(text: &str) -> usize {
            all(text)
                .inspect(|&record| {
                    let key = record.lines().next().unwrap();
                    assert_eq!(find(text, key), Some(record));
                    assert_eq!(find(text, &format!("{key} ")), None);
                    assert!(decode::<R>(record).is_some(), "{key}");
                })
                .count()
        }
        for package in builtin::PACKAGES {
            assert!(check::<Structure>(package.structures) > 0, "{}", package.name);
            check::<ValueSet>(package.value_sets);
            check::<CodeSystem>(package.code_systems);
        }
    }
}
