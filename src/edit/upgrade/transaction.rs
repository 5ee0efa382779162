//! Puts resources into one transaction Bundle, which creates or updates each under its own id.
//!
//! See <https://hl7.org/fhir/R5/http.html#transaction>.

use indexmap::IndexMap;

use crate::document::{Json, RESOURCE_TYPE};
use crate::element::{Node, RestUrl, is_id};

/// The Bundles that are resources in their own right. Any other only carries its entries.
const WHOLE_BUNDLES: [&str; 3] = ["document", "message", "subscription-notification"];

#[derive(Default)]
pub struct Transaction {
    /// By `Type/id`, each with the name of its file.
    entries: IndexMap<String, (String, Put)>,
}

/// One entry of a transaction.
pub struct Put {
    /// `Type/id`
    address: String,
    full_url: Option<String>,
    resource: Json,
}

impl Put {
    /// The resource or, if it is a Bundle that only carries others, each of those.
    pub fn all_in(root: Node) -> Result<Vec<Self>, String> {
        if !root.tree.mismatches.is_empty() {
            return Err(
                "it has errors in its structure, and what they concern would be lost".to_owned()
            );
        }
        let mut puts = Vec::new();
        Self::collect(root, None, &mut puts)?;
        Ok(puts)
    }

    fn collect(resource: Node, full_url: Option<&str>, puts: &mut Vec<Self>) -> Result<(), String> {
        let is_whole = resource.text_of("type").is_some_and(|it| WHOLE_BUNDLES.contains(&it));
        if resource.shape().type_name() != "Bundle" || is_whole {
            puts.push(Self::new(resource, full_url)?);
            return Ok(());
        }
        for entry in resource.all("entry") {
            let request = entry.child("request");
            let is_plain = request.is_none_or(|it| {
                matches!(it.text_of("method"), Some("PUT" | "POST"))
                    && it
                        .children()
                        .all(|part| matches!(part.name(), "method" | "url" | "extension"))
                    && it.text_of("url").is_none_or(|url| !url.contains(['?', '$']))
            });
            let (Some(inner), true) = (entry.child("resource"), is_plain) else {
                return Err(format!(
                    "{} is a request that a plain PUT cannot stand for",
                    entry.path()
                ));
            };
            Self::collect(inner, entry.text_of("fullUrl"), puts)?;
        }
        Ok(())
    }

    /// A resource without an id takes the one that ends its `fullUrl`.
    fn new(resource: Node, full_url: Option<&str>) -> Result<Self, String> {
        let type_name = resource.shape().type_name();
        let id_in_url = full_url.and_then(|url| {
            url.strip_prefix("urn:uuid:").or_else(|| Some(RestUrl::parse(url)?.id))
        });
        let Some(id) = resource.text_of("id").or(id_in_url).filter(|id| is_id(id)) else {
            return Err(format!(
                "{} has no valid id to be stored under; give it one",
                resource.path()
            ));
        };
        let mut json = Json::object([(RESOURCE_TYPE, type_name.into()), ("id", id.into())]);
        if let (Json::Object(members), Json::Object(own)) = (&mut json, resource.json()) {
            members.extend(own);
        }
        Ok(Self {
            address: format!("{type_name}/{id}"),
            full_url: full_url.map(str::to_owned),
            resource: json,
        })
    }

    fn into_entry(self) -> Json {
        let full_url = self.full_url.unwrap_or_else(|| uuid_for(&self.address));
        let request = Json::object([("method", "PUT".into()), ("url", self.address.into())]);
        Json::object([
            ("fullUrl", full_url.into()),
            ("resource", self.resource),
            ("request", request),
        ])
    }
}

impl Transaction {
    /// Adds all of a file's resources, or none. A server takes each address once, so the same resource
    /// is sent once, and another under the same address is refused.
    pub fn add(&mut self, file: &str, puts: Vec<Put>) -> Result<(), String> {
        let known = self.entries.len();
        for put in puts {
            let Some((other_file, other)) = self.entries.get(&put.address) else {
                self.entries.insert(put.address.clone(), (file.to_owned(), put));
                continue;
            };
            if other.resource != put.resource
                || other.full_url != put.full_url && put.full_url.is_some()
            {
                let fault =
                    format!("{other_file} has another {}; give each an id of its own", put.address);
                self.entries.truncate(known);
                return Err(fault);
            }
        }
        Ok(())
    }

    pub fn resource_count(&self) -> usize {
        self.entries.len()
    }

    pub fn into_json(self) -> String {
        let entries = Json::array(self.entries.into_values().map(|(_, put)| put.into_entry()));
        let bundle =
            Json::object([(RESOURCE_TYPE, "Bundle".into()), ("type", "transaction".into())]);
        bundle.with("entry", entries).pretty()
    }
}

/// A UUID of version 8 that depends on the address alone, so that each run writes the same Bundle.
fn uuid_for(address: &str) -> String {
    const FNV_OFFSET: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const FNV_PRIME: u128 = (1 << 88) + 0x13b;
    let hash = address
        .bytes()
        .fold(FNV_OFFSET, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul(FNV_PRIME));
    let hex = format!("{hash:032x}");
    format!(
        "urn:uuid:{}-{}-8{}-8{}-{}",
        &hex[..8],
        &hex[8..12],
        &hex[13..16],
        &hex[17..20],
        &hex[20..]
    )
}
