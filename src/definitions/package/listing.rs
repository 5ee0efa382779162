//! The index of types and profiles by the names that users type.

use serde::{Deserialize, Serialize};

use crate::definitions::name::name_key;
use crate::definitions::record::Record;
use crate::definitions::{StructureKind, canonical, import, is_default};
use crate::document::Raw;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Listing {
    pub id: String,
    pub name: String,
    pub url: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub title: Option<String>,
    #[serde(rename = "type")]
    pub type_name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_profile: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub is_resource: bool,
}

impl Listing {
    pub(in crate::definitions) fn read(url: &str, raw: Raw) -> Self {
        let header = import::header(raw);
        Self {
            id: raw.value_of("id").unwrap_or(canonical::tail(url)).to_owned(),
            name: header.name,
            title: if header.is_profile { header.title } else { None },
            url: url.to_owned(),
            type_name: header.type_name,
            is_profile: header.is_profile,
            is_resource: header.kind == StructureKind::Resource && !header.is_abstract,
        }
    }

    pub(in crate::definitions) fn keys(&self) -> Vec<String> {
        let mut keys = vec![name_key(&self.id), name_key(&self.name)];
        keys.dedup();
        keys.retain(|key| !key.is_empty());
        keys
    }
}

/// The listings that share a key.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Names {
    #[serde(skip)]
    pub key: String,
    #[serde(skip)]
    pub listings: Vec<Listing>,
}

impl Record for Names {
    type Item = Listing;

    fn parts(&mut self) -> (&mut String, &mut Vec<Listing>) {
        (&mut self.key, &mut self.listings)
    }
}
