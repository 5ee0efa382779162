//! An Evidence: its statistics, and whom and what they are about.

use super::certainty::Certainty;
use super::concept;
use super::statistic::Statistic;
use crate::element::Node;
use crate::evidence::vocabulary::{Method, Role, VOCABULARY, plain_words};

const GUIDE: &str = "http://hl7.org/fhir/uv/ebm/StructureDefinition/";

/// The synthesisType of a single study.
const NOT_APPLICABLE: &str = "NotApplicable";

pub struct Evidence<'a> {
    pub node: Node<'a>,
    pub statistics: Vec<Statistic<'a>>,
    pub variables: Vec<Variable<'a>>,
}

pub struct Variable<'a> {
    pub node: Node<'a>,
    pub role: Option<Role>,
    /// Each thing that it is called: its description, then the names of what it refers to.
    pub names: Vec<&'a str>,
}

impl<'a> Evidence<'a> {
    /// `follow` finds what a Reference names.
    pub(super) fn read(node: Node<'a>, follow: impl Fn(Node<'a>) -> Option<Node<'a>>) -> Self {
        Self {
            node,
            statistics: node.all("statistic").map(Statistic::read).collect(),
            variables: node
                .all("variableDefinition")
                .map(|it| Variable::read(it, &follow))
                .collect(),
        }
    }

    pub fn title(&self) -> Option<&'a str> {
        self.node.text_of("title").or_else(|| self.node.text_of("name"))
    }

    /// Every name of its variables in this role. The first is the one to show.
    pub fn names(&self, role: Role) -> impl Iterator<Item = &'a str> {
        self.variables_in(role).flat_map(|variable| variable.names.iter().copied())
    }

    pub fn variables_in(&self, role: Role) -> impl Iterator<Item = &Variable<'a>> {
        self.variables.iter().filter(move |variable| variable.role == Some(role))
    }

    /// What a comparison calls the group that it compares with.
    pub fn comparator_names(&self) -> impl Iterator<Item = &'a str> {
        let categories = self.variables.iter().filter_map(Variable::comparator_category);
        categories.chain(self.names(Role::ReferenceExposure))
    }

    pub fn certainty(&self) -> Option<Certainty<'a>> {
        Certainty::all_in(self.node).into_iter().next()
    }

    /// Whether it declares one of the guide's profiles, by that profile's id.
    pub fn declares(&self, profile: &str) -> bool {
        let urls = self.node.child("meta").into_iter().flat_map(|meta| meta.all("profile"));
        let mut ids = urls.filter_map(|url| url.text()?.strip_prefix(GUIDE)?.split('|').next());
        ids.any(|id| id == profile)
    }

    /// Whether it compares groups, and does not describe one.
    pub fn is_comparative(&self) -> bool {
        self.statistics.iter().any(|statistic| statistic.measure().is_some())
            || self.comparator_names().next().is_some()
            || self.declares("comparative-evidence")
    }

    /// Whether its population is all the groups together.
    pub fn is_total(&self) -> bool {
        self.names(Role::Population).any(|name| VOCABULARY.totals.contains(&plain_words(name)))
    }

    /// Whether it is from several studies.
    pub fn is_pooled(&self) -> bool {
        self.statistics.iter().any(|statistic| statistic.sample.is_pooled())
            || has_synthesis_type(self.node)
    }

    /// Whether what it says of itself, its design or its variables names the method.
    pub fn mentions(&self, method: Method) -> bool {
        describes_itself_as(self.node, method)
    }
}

/// Whether an Evidence is coded as some kind of synthesis.
pub fn has_synthesis_type(evidence: Node) -> bool {
    let mut codings = evidence.all("synthesisType").flat_map(|concept| concept.all("coding"));
    codings.any(|coding| coding.text_of("code") != Some(NOT_APPLICABLE))
}

/// As [`Evidence::mentions`], for a check that has not read the whole resource.
pub fn describes_itself_as(evidence: Node, method: Method) -> bool {
    let parts =
        ["meta", "studyDesign", "studyType", "variableDefinition"].map(|it| evidence.all(it));
    let within = parts.into_iter().flatten().flat_map(concept::words_within);
    let texts = evidence.text_of("title").into_iter().chain(concept::prose(evidence));
    VOCABULARY.mentions(method, texts.chain(within))
}

impl<'a> Variable<'a> {
    fn read(node: Node<'a>, follow: impl Fn(Node<'a>) -> Option<Node<'a>>) -> Self {
        // R6 calls the reference exposure a subtype, and the guide on R5 has R6's role in an extension.
        let concepts = [
            node.child("roleSubtype"),
            node.child("variableRole"),
            extension(node, "variable-definition-variable-role-code"),
        ];
        let role =
            concepts.into_iter().flatten().find_map(|it| VOCABULARY.meaning(&VOCABULARY.roles, it));
        let mut names = Vec::from_iter(node.text_of("description"));
        for reference in node.all("observed").chain(node.all("intended")) {
            let target = follow(reference);
            let own_names = ["title", "name"].into_iter().filter_map(|name| target?.text_of(name));
            names.extend(reference.text_of("display").into_iter().chain(own_names));
        }
        Self { node, role, names }
    }

    fn comparator_category(&self) -> Option<&'a str> {
        let element = self.node.child("comparatorCategory");
        element.or_else(|| extension(self.node, "variable-definition-comparator-category"))?.text()
    }
}

/// The value of one of the guide's extensions, by that extension's id.
fn extension<'a>(holder: Node<'a>, id: &str) -> Option<Node<'a>> {
    let has_id = |it: &Node| it.text_of("url").and_then(|url| url.strip_prefix(GUIDE)) == Some(id);
    holder.all("extension").find(has_id)?.child("value")
}
