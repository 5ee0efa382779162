//! The steps from each release to the next, as `profiles/upgrades/steps.toml` states them.

mod path;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

pub use path::{Condition, Path, Segment};

const STEPS: &str = include_str!("../../../../profiles/upgrades/steps.toml");
const FORMAT: u32 = 1;

static BUILT_IN: LazyLock<Result<Plan, String>> = LazyLock::new(|| Plan::parse(STEPS));

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    format: u32,
    #[serde(rename = "abbreviations")]
    _abbreviations: serde::de::IgnoredAny,
    /// The elements that change the meaning of their resource, and so become modifier extensions.
    pub modifiers: Vec<String>,
    #[serde(rename = "hop")]
    pub hops: Vec<Hop>,
}

/// From one release to the next.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Hop {
    pub from: String,
    pub to: String,
    /// The published release whose cross-version extensions take what has no place any more.
    pub extensions_of: String,
    /// Renamed resource types.
    #[serde(default)]
    pub resources: Names,
    /// Renamed profiles.
    #[serde(default)]
    pub profiles: Names,
    /// Profiles that are gone, each with the nearest one that it built on.
    #[serde(default)]
    pub withdrawn_profiles: Names,
    #[serde(rename = "step")]
    pub steps: Vec<Step>,
}

pub type Names = BTreeMap<String, String>;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// Types and backbone elements of the old release.
    pub on: Vec<String>,
    /// The descendants that the step acts on, instead of the element itself.
    #[serde(default)]
    pub within: Path,
    #[serde(default, rename = "if")]
    pub required: Vec<Condition>,
    #[serde(default)]
    pub unless: Vec<Condition>,
    #[serde(rename = "do")]
    pub actions: Vec<Action>,
    /// What a person should look at, if the step changed something.
    pub warn: Option<String>,
}

/// `profiles/upgrades/README.md` describes each.
#[derive(Debug, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub enum Action {
    Move { r#move: Path, to: Path },
    Wrap { wrap: String, r#as: Path, system: Option<String> },
    Unwrap { unwrap: String, from: Path },
    Gather { gather: Path, by: Option<String>, to: Path, r#as: String },
    Join { join: Path, to: Path },
    Add { add: Path, value: Literal },
    Replace { replace: Path, values: Names },
    Keep { keep: Path },
    Remember { remember: Path },
    Remove { remove: Path },
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
pub enum Literal {
    Primitive(String),
    Complex(Names),
}

impl Plan {
    pub fn built_in() -> Result<&'static Self, &'static str> {
        BUILT_IN.as_ref().map_err(String::as_str)
    }

    fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Head {
            abbreviations: Names,
        }
        let head: Head = toml::from_str(text).map_err(|error| error.to_string())?;
        let expand = |text: String, (short, long): (&String, &String)| {
            text.replace(&format!("${short}/"), &format!("{long}/"))
        };
        let text = head.abbreviations.iter().fold(text.to_owned(), expand);
        let plan: Self = toml::from_str(&text).map_err(|error| error.to_string())?;
        if plan.format == FORMAT { Ok(plan) } else { Err(format!("its format is not {FORMAT}")) }
    }
}

#[cfg(test)]
mod tests {
    use super::Plan;
    use crate::definitions::Catalogue;

    #[test]
    fn the_hops_form_a_chain_and_name_only_what_their_releases_have() {
        let (plan, catalogue) = (Plan::built_in().unwrap(), Catalogue::new(&[]));
        let release = |version| &catalogue.releases()[catalogue.position(version).unwrap()];
        assert!(plan.hops.len() >= 2);
        assert!(plan.hops.windows(2).all(|pair| pair[0].to == pair[1].from));
        for hop in &plan.hops {
            let (old, new) = (release(&hop.from), release(&hop.to));
            for path in hop.steps.iter().flat_map(|step| &step.on) {
                assert!(old.shape(path).is_some(), "{} has no {path}", hop.from);
            }
            for (from, to) in hop.profiles.iter().chain(&hop.withdrawn_profiles) {
                assert!(old.structure(from).is_some() && new.structure(from).is_none(), "{from}");
                assert!(new.structure(to).is_some(), "{} has no {to}", hop.to);
            }
        }
    }
}
