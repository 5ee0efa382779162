//! An Evidence: its statistics, and whom and what they are about.

use rustc_hash::FxHashMap;

use super::certainty::Certainty;
use super::concept;
use super::statistic::Statistic;
use crate::element::Node;
use crate::evidence::vocabulary::{Method, Role, VOCABULARY, plain_words};

const GUIDE: &str = "http://hl7.org/fhir/uv/ebm/StructureDefinition/";

/// The synthesisType of a single study.
const NOT_APPLICABLE: &str = "NotApplicable";

/// Among more, no one statistic can be told to be the counterpart of another resource's.
const MOST_IN_A_CATEGORY: usize = 32;

pub struct Evidence<'a> {
    pub node: Node<'a>,
    pub statistics: Vec<Statistic<'a>>,
    pub variables: Vec<Variable<'a>>,
    /// The positions of the statistics of each category.
    categories: FxHashMap<Option<String>, Vec<usize>>,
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
        let statistics: Vec<Statistic> = node.all("statistic").map(Statistic::read).collect();
        let mut categories: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (position, statistic) in statistics.iter().enumerate() {
            categories.entry(category_key(statistic)).or_default().push(position);
        }
        Self {
            node,
            statistics,
            categories,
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

    /// Its statistics that are in the same category as another's, or like that in none.
    pub fn in_category_of(
        &self,
        other: &Statistic,
    ) -> impl Iterator<Item = &Statistic<'a>> + use<'_, 'a> {
        let positions = self.categories.get(&category_key(other));
        let few = positions.filter(|positions| positions.len() <= MOST_IN_A_CATEGORY);
        few.into_iter().flatten().filter_map(|&position| self.statistics.get(position))
    }

    /// Its statistics of the same type and category as another's.
    pub fn alike(&self, other: &Statistic) -> impl Iterator<Item = &Statistic<'a>> + use<'_, 'a> {
        let (kind, label) = (other.kind, other.type_label().map(str::to_owned));
        self.in_category_of(other).filter(move |it| {
            it.kind == kind && (kind.is_some() || it.type_label() == label.as_deref())
        })
    }

    /// Whether it weighs benefits against harms. A positive number is then a benefit, and not more
    /// of the outcome.
    pub fn is_net_effect(&self) -> bool {
        self.mentions(Method::NetEffect)
            || self.statistics.iter().any(|it| it.mentions(Method::NetEffect))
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

pub fn category_key(statistic: &Statistic) -> Option<String> {
    statistic.category().map(|category| category.trim().to_lowercase())
}

/// Whether an Evidence is coded as some kind of synthesis.
pub fn has_synthesis_type(evidence: Node) -> bool {
    synthesis_codes(evidence).any(|code| code != NOT_APPLICABLE)
}

/// Whether an Evidence is coded as no synthesis.
pub(super) fn is_single_study(evidence: Node) -> bool {
    synthesis_codes(evidence).any(|code| code == NOT_APPLICABLE)
}

fn synthesis_codes(evidence: Node<'_>) -> impl Iterator<Item = &str> {
    let codings = evidence.all("synthesisType").flat_map(|concept| concept.all("coding"));
    codings.filter_map(|coding| coding.text_of("code"))
}

/// As [`Evidence::mentions`], for a check that has not read the whole resource.
pub fn describes_itself_as(evidence: Node, method: Method) -> bool {
    let parts =
        ["meta", "studyDesign", "studyType", "variableDefinition"].map(|it| evidence.all(it));
    let within = parts.into_iter().flatten().flat_map(concept::words_within);
    let texts = evidence.text_of("title").into_iter().chain(concept::prose(evidence));
    VOCABULARY.mentions(method, texts.chain(within))
}

/// What an Evidence says of its result, and not of who was studied or what they were given.
pub fn texts_on_result(evidence: Node<'_>) -> impl Iterator<Item = &str> {
    let may_be_outcome =
        |it: &Node| Variable::read(*it, |_| None).role.is_none_or(|role| role == Role::Outcome);
    let outcomes = evidence.all("variableDefinition").filter(may_be_outcome);
    let own = evidence.text_of("title").into_iter().chain(concept::prose(evidence));
    own.chain(outcomes.flat_map(concept::words_within))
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
