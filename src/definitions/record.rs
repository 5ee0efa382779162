//! The text format of `profiles/`: records sorted by key, each decoded only when it is needed.
//!
//! A record is its key, a line of JSON for the definition, a line of JSON for each of its items,
//! and a blank line.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{CodeSystem, Concept, Criteria, ElementDefinition, Structure, ValueSet, key_hash};

const SEPARATOR: &str = "\n\n";

pub trait Record: Serialize + DeserializeOwned {
    type Item: Serialize + DeserializeOwned;

    /// The key and the items, which the record's own JSON leaves out.
    fn parts(&mut self) -> (&mut String, &mut Vec<Self::Item>);
}

/// A built-in file of records, with the index that `build.rs` made of it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Records {
    pub text: &'static str,
    /// The hash of each record's key, its start and its end, in order of hash. Each is a
    /// little-endian `u32`.
    pub index: &'static [u8],
}

impl Records {
    /// The text of the record with this key. No other part of the file is touched, or paged in.
    pub fn find(self, key: &str) -> Option<&'static str> {
        let hash = key_hash::of(key);
        let (entries, _) = self.index.as_chunks().0.as_chunks::<3>();
        let first = entries.partition_point(|entry| u32::from_le_bytes(entry[0]) < hash);
        let entries = entries[first..].iter().map(|entry| entry.map(u32::from_le_bytes));
        let namesakes = entries.take_while(|entry| entry[0] == hash);
        let mut records = namesakes.map(|[_, start, end]| &self.text[start as usize..end as usize]);
        records.find(|record| record.strip_prefix(key).is_some_and(|rest| rest.starts_with('\n')))
    }

    pub fn all(self) -> impl Iterator<Item = &'static str> {
        self.text.split_terminator(SEPARATOR)
    }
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
        fn check<R: Record>(records: Records) -> usize {
            records
                .all()
                .inspect(|&record| {
                    let key = record.lines().next().unwrap();
                    assert_eq!(records.find(key), Some(record));
                    assert_eq!(records.find(&format!("{key} ")), None);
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
