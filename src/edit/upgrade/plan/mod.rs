//! What is known of the changes between releases, as the files in `profiles/upgrades` state it.

mod path;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;
use serde::de::DeserializeOwned;

pub use path::{Condition, Path, Segment};

const STEPS: &str = include_str!("../../../../profiles/upgrades/steps.toml");
const EQUIVALENTS: &str = include_str!("../../../../profiles/upgrades/equivalents.toml");
const FORMAT: u32 = 2;

static BUILT_IN: LazyLock<Result<Plan, String>> = LazyLock::new(Plan::parse);

#[derive(Debug)]
pub struct Plan {
    /// The versions that can be converted, oldest first.
    pub releases: Vec<String>,
    pub equivalents: Vec<Equivalent>,
    pub hops: Vec<Hop>,
}

/// The forms that one element has in different releases. The definitions tell which has which.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Equivalent {
    /// Its parent, in any release.
    pub on: Vec<String>,
    pub names: Vec<Path>,
    /// The code system of the form that is a CodeableConcept.
    pub system: Option<String>,
    /// Pairs of codes that mean the same.
    #[serde(default)]
    pub same: Names,
    /// For a code that a release lacks, one that is true as well, but says less.
    #[serde(default)]
    pub nearest: Names,
    /// Siblings whose codes are tried before the element's own.
    #[serde(default)]
    pub told_by: Vec<Path>,
}

impl Equivalent {
    pub fn has_codes(&self) -> bool {
        self.system.is_some() || !self.same.is_empty() || !self.nearest.is_empty()
    }

    /// The code itself, and then those that may stand for it, the best first.
    pub fn codes_for<'c>(&'c self, code: &'c str) -> impl Iterator<Item = &'c str> {
        let nearest = self.nearest.get(code).map(String::as_str);
        let with_synonym = |code| [Some(code), counterpart(&self.same, code)];
        [Some(code), nearest].into_iter().flatten().flat_map(with_synonym).flatten()
    }
}

/// The other half of the pair that has this name on either side.
fn counterpart<'n>(pairs: &'n Names, name: &str) -> Option<&'n str> {
    let reversed = || pairs.iter().find(|(_, right)| *right == name).map(|(left, _)| left);
    pairs.get(name).or_else(reversed).map(String::as_str)
}

/// The one-way steps that lead to a release.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Hop {
    pub from: Vec<String>,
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
    /// The one of the hop's releases that the step is for, if it is not for all.
    pub from: Option<String>,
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
    Promote { promote: Path, to: String },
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

    /// What a type of resource is called before or after it was renamed.
    pub fn other_name_of(&self, type_name: &str) -> Option<&str> {
        self.hops.iter().find_map(|hop| counterpart(&hop.resources, type_name))
    }

    fn parse() -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Steps {
            hop: Vec<Hop>,
        }
        #[derive(Deserialize)]
        struct Equivalents {
            releases: Vec<String>,
            element: Vec<Equivalent>,
        }
        let Steps { hop: hops } = read(STEPS)?;
        let Equivalents { releases, element: equivalents } = read(EQUIVALENTS)?;
        Ok(Self { releases, equivalents, hops })
    }
}

/// Reads a file with its abbreviations written out.
fn read<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    #[derive(Deserialize)]
    struct Head {
        format: u32,
        abbreviations: Names,
    }
    let head: Head = toml::from_str(text).map_err(|error| error.to_string())?;
    if head.format != FORMAT {
        return Err(format!("the format is not {FORMAT}"));
    }
    let expand = |text: String, (short, long): (&String, &String)| {
        text.replace(&format!("${short}/"), &format!("{long}/"))
    };
    let text = head.abbreviations.iter().fold(text.to_owned(), expand);
    toml::from_str(&text).map_err(|error| error.to_string())
}

#[cfg(test)]
mod tests {
    use super::{Path, Plan};
    use crate::definitions::{Catalogue, Release};
    use crate::edit::upgrade::content::Parent;

    #[test]
    fn the_hops_form_a_chain_and_name_only_what_their_releases_have() {
        let (plan, catalogue) = (Plan::built_in().unwrap(), Catalogue::new(&[]));
        assert!(plan.hops.len() >= 2);
        assert!(plan.hops.windows(2).all(|pair| pair[1].from.contains(&pair[0].to)));
        for hop in &plan.hops {
            let old: Vec<_> = hop.from.iter().map(|it| catalogue.release(it).unwrap()).collect();
            let new = catalogue.release(&hop.to).unwrap();
            for path in hop.steps.iter().flat_map(|step| &step.on) {
                assert!(old.iter().any(|it| it.shape(path).is_some()), "{path}");
            }
            for (from, to) in hop.profiles.iter().chain(&hop.withdrawn_profiles) {
                assert!(old.iter().any(|it| it.structure(from).is_some()), "{from}");
                assert!(new.structure(from).is_none(), "{} has {from}", hop.to);
                assert!(new.structure(to).is_some(), "{} has no {to}", hop.to);
            }
        }
    }

    #[test]
    fn each_name_of_an_equivalent_is_in_some_release() {
        let (plan, catalogue) = (Plan::built_in().unwrap(), Catalogue::new(&[]));
        let releases: Vec<_> =
            plan.releases.iter().map(|it| catalogue.release(it).unwrap()).collect();
        let has = |release: &Release, parent: &str, path: &Path| {
            let start = release.shape(parent).map(|shape| Parent { release, shape });
            let mut names = path.0.iter().map(|segment| &segment.name);
            start
                .and_then(|it| names.try_fold(it, |it, name| Some(it.place(name)?.as_parent())))
                .is_some()
        };
        for row in &plan.equivalents {
            let is_known = |parent: &str, path| releases.iter().any(|it| has(it, parent, path));
            for parent in &row.on {
                assert!(row.names.iter().any(|path| is_known(parent, path)), "{parent} in {row:?}");
            }
            for path in &row.names {
                assert!(row.on.iter().any(|parent| is_known(parent, path)), "{path:?} in {row:?}");
            }
        }
    }
}
