//! What is asked of a terminology server. Nothing here opens a socket.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexMap;

use crate::definitions::{Criteria, Filter, Link, Release, ValueSet, canonical};
use crate::document::Json;
use crate::element::Node;
use crate::terminology::{self, Membership};

/// Whether a code exists or, with a value set, whether it is in that.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Question {
    pub system: String,
    pub code: String,
    /// The version of the code system.
    pub version: Option<String>,
    /// The display that the resource gives the code.
    pub display: Option<String>,
    /// A canonical URL, with or without `|version`.
    pub value_set: Option<String>,
    /// The value set and those that it imports, as FHIR JSON, if they are loaded.
    pub definitions: Vec<Arc<str>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Answer {
    Yes,
    /// The code is valid, but the server has something to say of it.
    YesBut(Remarks),
    No,
    /// With the reason, as a clause: "the terminology server does not know its system".
    Unknown(String),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Remarks {
    pub is_inactive: bool,
    pub rejects_display: bool,
    pub preferred_display: Option<String>,
}

pub trait Terminology: Send + Sync {
    /// One answer for each question, in their order.
    fn answer(&self, questions: &[Question]) -> Vec<Answer>;
}

/// Lets checks ask one code at a time, and the server be asked many at once: a pass notes its
/// questions, and is run again when they have been answered.
#[derive(Default)]
pub struct Inquiry {
    answered: RefCell<BTreeMap<Question, Answer>>,
    open: RefCell<BTreeSet<Question>>,
    /// The definitions of each value set, which are written once for all the codes bound to it.
    definitions: RefCell<BTreeMap<String, Vec<Arc<str>>>>,
}

impl Question {
    /// Whether the coding's code exists.
    pub(in crate::checks) fn of_coding(coding: Node) -> Option<Self> {
        Some(Self {
            system: coding.text_of("system")?.to_owned(),
            code: coding.text_of("code")?.to_owned(),
            version: coding.text_of("version").map(str::to_owned),
            ..Self::default()
        })
    }

    /// Whether the coding's code and display are right, unless that can be decided offline.
    pub(super) fn about_unknown_system(coding: Node) -> Option<Self> {
        let question = Self::of_coding(coding)?;
        let Self { system, code, .. } = &question;
        let offline = terminology::defines(system, coding.tree.release.code_system(system), code);
        if !matches!(offline, Membership::Unknown(_)) || !canonical::is_absolute(system) {
            return None;
        }
        Some(Self { display: coding.text_of("display").map(str::to_owned), ..question })
    }
}

impl Inquiry {
    pub(in crate::checks) fn ask(&self, question: &Question) -> Answer {
        self.answered.borrow().get(question).cloned().unwrap_or_else(|| {
            self.open.borrow_mut().insert(question.clone());
            Answer::Unknown("the terminology server was not asked".to_owned())
        })
    }

    /// Puts the open questions to the server. `false` if there were none.
    pub fn consult(&self, server: &dyn Terminology) -> bool {
        let questions: Vec<Question> = self.open.take().into_iter().collect();
        if questions.is_empty() {
            return false;
        }
        let answers = server.answer(&questions);
        self.answered.borrow_mut().extend(questions.into_iter().zip(answers));
        true
    }

    /// The value set and each loaded one that it imports. Nothing, if it cannot be restated in full.
    pub(in crate::checks) fn definitions(
        &self,
        release: &Release,
        set: &ValueSet,
    ) -> Vec<Arc<str>> {
        let key = format!("{} {}", release.version, versioned_url(set));
        let write = || {
            let sets = with_imports(release, set).into_iter();
            sets.map(|set| as_resource(release, set).compact().into()).collect()
        };
        self.definitions.borrow_mut().entry(key).or_insert_with(write).clone()
    }
}

pub(in crate::checks) fn versioned_url(set: &ValueSet) -> String {
    set.version.as_ref().map_or_else(|| set.url.clone(), |version| format!("{}|{version}", set.url))
}

fn with_imports<'r>(release: &'r Release, set: &'r ValueSet) -> Vec<&'r ValueSet> {
    let criteria = |set: &'r ValueSet| set.includes.iter().chain(&set.excludes);
    let (mut sets, mut pending) = (Vec::<&ValueSet>::new(), vec![set]);
    while let Some(set) = pending.pop() {
        let can_restate = !set.includes.is_empty() && !criteria(set).any(|it| it.is_unreadable);
        if can_restate && !sets.iter().any(|&known| std::ptr::eq(known, set)) {
            sets.push(set);
            let imports = criteria(set).flat_map(|it| &it.value_sets);
            pending.extend(imports.filter_map(|link| release.follow_value_set(link)));
        }
    }
    sets
}

/// Only what decides membership, which every release from R4 on reads alike.
fn as_resource(release: &Release, set: &ValueSet) -> Json {
    let import = |link: &Link<ValueSet>| {
        Json::from(release.follow_value_set(link).map_or_else(|| link.url().into(), versioned_url))
    };
    let concept = |code: &String| Json::object([("code", code.as_str().into())]);
    let filter = |filter: &Filter| {
        let parts = [("property", &filter.property), ("op", &filter.op), ("value", &filter.value)];
        Json::object(parts.map(|(key, text)| (key, Json::from(text.as_str()))))
    };
    let criteria = |it: &Criteria| {
        Json::Object(IndexMap::new())
            .with("system", it.system.as_ref().map(|link| Json::from(link.url())))
            .with("version", it.version.as_deref().map(Json::from))
            .with("concept", Json::array(it.codes.iter().map(concept)))
            .with("filter", Json::array(it.filters.iter().map(filter)))
            .with("valueSet", Json::array(it.value_sets.iter().map(import)))
    };
    let compose = Json::object([("include", Json::array(set.includes.iter().map(criteria)))])
        .with("exclude", Json::array(set.excludes.iter().map(criteria)))
        .with("inactive", if set.active_only { Some(Json::from(false)) } else { None });
    Json::object([("resourceType", "ValueSet".into()), ("url", set.url.as_str().into())])
        .with("version", set.version.as_deref().map(Json::from))
        .with("status", Json::from("active"))
        .with("compose", compose)
}
