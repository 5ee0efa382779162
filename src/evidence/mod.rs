//! Runs the rules of `profiles/evidence.toml`, which check the numbers of a statistic.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use serde::Deserialize;

use crate::checks::{self, Context, Options, Session};
use crate::definitions::Catalogue;
use crate::diagnostic::{Finding, Label};
use crate::element::{Node, Resolver};
use crate::fhirpath::{Collection, Error, Evaluator, Program, Scope, Value, Variable};
use crate::wording;

const TABLE: &str = include_str!("../../profiles/evidence.toml");

/// A unit test proves that the table parses, and that each expression compiles.
static RULES: LazyLock<Table> = LazyLock::new(|| toml::from_str(TABLE).unwrap_or_default());

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    /// The paths of the types that each name of a context stands for.
    contexts: BTreeMap<String, Vec<String>>,
    /// Pieces of FHIRPath, which an expression names as `<name>`.
    terms: BTreeMap<String, String>,
    /// Gives `%kind` for each element that is checked.
    kind: Expression,
    rule: Vec<EvidenceRule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EvidenceRule {
    pub key: String,
    contexts: Vec<String>,
    /// What is tested; most elements give nothing, and cost no more.
    pub each: Expression,
    /// True of an item that is wrong.
    pub fires: Expression,
    /// With `{expression}` for each number.
    message: String,
    help: String,
    /// An element, and what to write on it. The first is the one to edit.
    labels: Vec<(Expression, String)>,
    #[serde(skip)]
    parts: OnceLock<Vec<(String, Option<Expression>)>>,
}

#[derive(Default, Deserialize)]
#[serde(transparent)]
pub struct Expression {
    pub text: String,
    #[serde(skip)]
    program: OnceLock<Result<Program, Error>>,
}

pub fn evidence_rules() -> &'static [EvidenceRule] {
    &RULES.rule
}

impl Expression {
    fn run<'a>(&'a self, evaluator: &Evaluator<'_, 'a>, scope: &Scope<'_, 'a>) -> Collection<'a> {
        let program =
            self.program.get_or_init(|| Program::parse(&expand(&self.text)).map(Program::optimise));
        // What cannot be evaluated is a malformed statistic, which other checks report.
        program
            .as_ref()
            .ok()
            .and_then(|program| evaluator.run_in(program, scope).ok())
            .unwrap_or_default()
    }
}

/// Splits text that follows a `<` into a term's name, its definition and the rest, if it names one.
fn split_term(piece: &str) -> Option<(&'static str, &'static str, &str)> {
    let (name, rest) = piece.split_once('>')?;
    let (name, definition) = RULES.terms.get_key_value(name)?;
    Some((name, definition, rest))
}

/// The text with each term written out.
fn expand(text: &str) -> String {
    let mut pieces = text.trim().split('<');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |done, piece| match split_term(piece) {
        Some((_, definition, rest)) => done + &expand(definition) + rest,
        None => done + "<" + piece,
    })
}

pub fn check<'a>(root: Node<'a>, _resolver: &Resolver<'a>) -> Vec<Finding> {
    static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue::new(&[]));
    let session = Session::new(&CATALOGUE, Options::default());
    let (context, mut findings) = (checks::context(&session), Vec::new());
    let all = std::iter::once(root).chain(root.descendants());
    for node in all.filter(|it| it.shape().form.is_none() && !it.is_broken() && !it.is_hollow()) {
        let applies = |rule: &&EvidenceRule| {
            let mut paths = rule.contexts.iter().filter_map(|name| RULES.contexts.get(name));
            paths.any(|paths| paths.contains(&node.shape().path))
        };
        let rules: Vec<_> = evidence_rules().iter().filter(applies).collect();
        if !rules.is_empty() {
            run(&context, node, &rules, &mut findings);
        }
    }
    findings
}

fn run<'a>(
    context: &Context<'_, 'a>,
    node: Node<'a>,
    rules: &[&'static EvidenceRule],
    findings: &mut Vec<Finding>,
) {
    let evaluator = context.evaluator_at(node);
    let this = Collection::One(Value::Node(node));
    let kind = Variable {
        name: "kind",
        value: RULES.kind.run(&evaluator, &Scope::new(&this)),
        outer: None,
    };
    let scope = Scope { variables: Some(&kind), ..Scope::new(&this) };
    for rule in rules {
        for item in rule.each.run(&evaluator, &scope).iter() {
            let scope = Scope { this: &Collection::One(item), ..scope };
            if matches!(rule.fires.run(&evaluator, &scope), Collection::One(Value::Boolean(true))) {
                findings.push(rule.finding(node, &evaluator, &scope));
            }
        }
    }
}

impl EvidenceRule {
    fn finding<'a>(
        &'a self,
        node: Node<'a>,
        evaluator: &Evaluator<'_, 'a>,
        scope: &Scope<'_, 'a>,
    ) -> Finding {
        let mut message = String::new();
        for (text, placeholder) in self.placeholders() {
            let values = placeholder.map(|it| it.run(evaluator, scope)).unwrap_or_default();
            message += &(text.to_owned() + &wording::list(values.iter(), "or"));
        }
        let mut labels = Vec::new();
        for (target, text) in &self.labels {
            let targets = target.run(evaluator, scope);
            labels.extend(targets.nodes().map(|it| Label::new(it, it.span(), text)));
        }
        let mut finding = Finding::broken_invariant(&self.key, node, message)
            .severity(crate::definitions::Severity::Warning)
            .help(&self.help);
        if !labels.is_empty() {
            finding.labels = labels;
        }
        // One estimate can lie outside several intervals, and each is a finding.
        let places =
            format!("{:?}", finding.labels.iter().map(|label| label.span).collect::<Vec<_>>());
        finding.aspect(places)
    }

    /// Each piece of the message's text, with the expression after it.
    fn placeholders(&self) -> impl Iterator<Item = (&str, Option<&Expression>)> {
        self.parts
            .get_or_init(|| {
                let part = |piece: &str| match piece.split_once('{') {
                    Some((text, expression)) => (
                        text.to_owned(),
                        Some(Expression { text: expression.to_owned(), ..Expression::default() }),
                    ),
                    None => (piece.to_owned(), None),
                };
                self.message.split('}').map(part).collect()
            })
            .iter()
            .map(|(text, expression)| (text.as_str(), expression.as_ref()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_expression_compiles_and_every_context_exists() {
        toml::from_str::<Table>(TABLE).map(drop).unwrap();
        for rule in evidence_rules() {
            assert!(
                rule.contexts.iter().all(|name| RULES.contexts.contains_key(name)),
                "{}",
                rule.key
            );
            let labels = rule.labels.iter().map(|(target, _)| target);
            let placeholders = rule.placeholders().filter_map(|(_, expression)| expression);
            for expression in
                [&RULES.kind, &rule.each, &rule.fires].into_iter().chain(labels).chain(placeholders)
            {
                Program::parse(&expand(&expression.text))
                    .unwrap_or_else(|error| panic!("{}: {}", expression.text, error.message));
            }
        }
    }
}
