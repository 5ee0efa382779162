//! The variables that FHIR defines, and those that an expression does.

use super::error::Error;
use super::value::Collection;
use crate::terminology::ucum;
use crate::wording;

const PREDEFINED: [&str; 7] =
    ["context", "resource", "rootResource", "ucum", "sct", "loinc", "factory"];
/// FHIR defines these too, for servers and questionnaires.
const UNSUPPORTED: [&str; 4] = ["terminologies", "server", "questionnaire", "qitem"];

/// The variables that stand for an element, the most lasting first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchor {
    RootResource,
    Resource,
    Context,
}

pub enum Predefined {
    Anchor(Anchor),
    Url(String),
}

/// What `$this`, `$index`, `$total` and the defined variables stand for.
#[derive(Clone, Copy)]
pub struct Scope<'s, 'a> {
    pub this: &'s Collection<'a>,
    pub index: Option<usize>,
    pub total: Option<&'s Collection<'a>>,
    pub variables: Option<&'s Variable<'s, 'a>>,
}

pub struct Variable<'s, 'a> {
    pub name: &'s str,
    pub value: Collection<'a>,
    pub outer: Option<&'s Variable<'s, 'a>>,
}

impl<'s, 'a> Scope<'s, 'a> {
    pub fn new(this: &'s Collection<'a>) -> Self {
        Self { this, index: None, total: None, variables: None }
    }

    pub(super) fn get(&self, name: &str) -> Result<Collection<'a>, Error> {
        match self.defined().find(|variable| variable.name == name) {
            Some(variable) => Ok(variable.value.clone()),
            None => Err(undefined(name, self.defined().map(|variable| variable.name))),
        }
    }

    pub(super) fn defined(&self) -> impl Iterator<Item = &'s Variable<'s, 'a>> {
        std::iter::successors(self.variables, |variable| variable.outer)
    }
}

pub fn predefined(name: &str) -> Option<Predefined> {
    let url = match name {
        "context" => return Some(Predefined::Anchor(Anchor::Context)),
        "resource" => return Some(Predefined::Anchor(Anchor::Resource)),
        "rootResource" => return Some(Predefined::Anchor(Anchor::RootResource)),
        "ucum" => ucum::SYSTEM.to_owned(),
        "sct" => "http://snomed.info/sct".to_owned(),
        "loinc" => "http://loinc.org".to_owned(),
        _ => match name.split_once('-')? {
            ("vs", id) => format!("http://hl7.org/fhir/ValueSet/{id}"),
            ("ext", id) => format!("http://hl7.org/fhir/StructureDefinition/{id}"),
            _ => return None,
        },
    };
    Some(Predefined::Url(url))
}

pub fn undefined<'n>(name: &str, defined: impl Iterator<Item = &'n str>) -> Error {
    match name {
        "factory" => Error::semantic("%factory must be followed by one of its functions"),
        "profile" => Error::unsupported("%profile outside an invariant"),
        _ if UNSUPPORTED.contains(&name) => Error::unsupported(format_args!("%{name}")),
        _ => Error::semantic(format!("%{name} is not defined"))
            .with_help(wording::did_you_mean(name, defined.chain(PREDEFINED))),
    }
}
