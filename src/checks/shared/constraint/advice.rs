//! Words a broken invariant: the value at fault, and the edit. `profiles/advice.toml` has the texts.

use std::sync::{LazyLock, OnceLock};

use serde::Deserialize;

use crate::checks::context::Context;
use crate::checks::shared::suggestion::has_same_letters;
use crate::definitions::{Constraint, Origin};
use crate::diagnostic::Fix;
use crate::element::Node;
use crate::fhirpath::{Collection, Program, Scope, Value, Variable};
use crate::wording::{self, quote};

pub struct Advice {
    pub message: String,
    pub help: String,
    pub fix: Option<Fix>,
}

#[derive(Deserialize)]
struct Table {
    invariant: Vec<Entry>,
}

/// The head of the file explains each field.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    keys: Vec<String>,
    on: String,
    when: Option<Expression>,
    message: Template,
    help: Template,
    remove: Option<Expression>,
    replace_with: Option<Expression>,
    candidates: Option<Expression>,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    // A test reads the file, so this cannot fail.
    let table = toml::from_str::<Table>(include_str!("../../../../profiles/advice.toml"));
    table.map(|table| table.invariant).unwrap_or_default()
});

/// FHIRPath, compiled on first use.
#[derive(Deserialize)]
#[serde(from = "String")]
struct Expression {
    text: String,
    program: OnceLock<Option<Program>>,
}

impl From<String> for Expression {
    fn from(text: String) -> Self {
        Self { text, program: OnceLock::new() }
    }
}

impl Expression {
    fn program(&self) -> Option<&Program> {
        self.program.get_or_init(|| Program::parse(&self.text).ok()).as_ref()
    }
}

/// Each run of plain text, with the expression in braces that follows it.
#[derive(Deserialize)]
#[serde(from = "String")]
struct Template(Vec<(String, Option<Expression>)>);

impl From<String> for Template {
    fn from(text: String) -> Self {
        let part = |part: &str| match part.split_once('{') {
            Some((plain, expression)) => (plain.to_owned(), Some(expression.to_owned().into())),
            None => (part.to_owned(), None),
        };
        Self(text.split('}').map(part).collect())
    }
}

/// `culprits` are the elements to edit, and there is at least one.
pub fn for_failure<'a>(
    context: &Context<'_, 'a>,
    node: Node<'a>,
    constraint: &Constraint,
    origin: &Origin,
    culprits: &[Node<'a>],
) -> Advice {
    let case = Case { context, node, culprit: culprits.first().copied().unwrap_or(node) };
    // A user's profile may give one of HL7's keys another meaning.
    let is_of_hl7 = origin.url.starts_with("http://hl7.org/fhir/");
    let mut entries =
        ENTRIES.iter().filter(|entry| is_of_hl7 && entry.keys.contains(&constraint.key));
    entries.find_map(|entry| case.advice(entry)).unwrap_or_else(|| case.general_advice(constraint))
}

/// What the definition itself says that the invariant requires.
pub fn requirement(Constraint { message, expression, .. }: &Constraint) -> &str {
    let stated = if message.is_empty() { expression } else { message };
    stated.trim().trim_end_matches('.')
}

struct Case<'c, 'a> {
    context: &'c Context<'c, 'a>,
    node: Node<'a>,
    culprit: Node<'a>,
}

impl<'a> Case<'_, 'a> {
    fn is_covered_by(&self, entry: &'static Entry) -> bool {
        let shape = self.node.shape();
        let holds =
            |test| self.evaluate(test).is_some_and(|it| matches!(it.truth(), Ok(Some(true))));
        (shape.path == entry.on || shape.is_a(&entry.on)) && entry.when.as_ref().is_none_or(holds)
    }

    /// `None` if the entry is for another case, or names a value that this element lacks.
    fn advice(&self, entry: &'static Entry) -> Option<Advice> {
        if !self.is_covered_by(entry) {
            return None;
        }
        let (message, mut help) = (self.fill(&entry.message)?, self.fill(&entry.help)?);
        let meant = entry.candidates.as_ref().and_then(|it| self.only_near_candidate(it));
        if let Some(meant) = &meant {
            help = format!("did you mean {}? If not, {help}", quote(meant));
        }
        let replacement = meant.or_else(|| self.texts(entry.replace_with.as_ref()?).pop());
        let fix = match replacement {
            Some(text) => self.replacement(&text),
            None => entry.remove.as_ref().and_then(|it| self.removal(it)),
        };
        Some(Advice { message, help, fix })
    }

    fn general_advice(&self, constraint: &Constraint) -> Advice {
        let rule = constraint.expression.split_whitespace().collect::<Vec<_>>().join(" ");
        let help = match self.culprit.text() {
            Some(text) => {
                format!("{} is {}, and this must be true: {rule}", self.culprit.key(), quote(text))
            }
            None => format!("this must be true: {rule}"),
        };
        Advice { message: requirement(constraint).to_owned(), help, fix: None }
    }

    fn evaluate(&self, expression: &'static Expression) -> Option<Collection<'a>> {
        let this = Collection::One(Value::Node(self.node));
        let value = Collection::One(Value::Node(self.culprit));
        let culprit = Variable { name: "culprit", value, outer: None };
        let scope = Scope { variables: Some(&culprit), ..Scope::new(&this) };
        self.context.evaluator_at(self.node).run_in(expression.program()?, &scope).ok()
    }

    fn texts(&self, expression: &'static Expression) -> Vec<String> {
        self.evaluate(expression).unwrap_or_default().iter().map(|it| it.to_string()).collect()
    }

    fn fill(&self, template: &'static Template) -> Option<String> {
        const MOST_VALUES: usize = 8;
        let mut text = String::new();
        for (plain, expression) in &template.0 {
            text += plain;
            let Some(expression) = expression else { continue };
            let values = self.evaluate(expression).filter(|values| !values.is_empty())?;
            let mut shown: Vec<String> =
                values.iter().take(MOST_VALUES).map(|it| show(&it)).collect();
            if values.len() > MOST_VALUES {
                shown.push(format!("{} more", values.len() - MOST_VALUES));
            }
            text += &wording::list(shown, "and");
        }
        Some(text)
    }

    fn only_near_candidate(&self, candidates: &'static Expression) -> Option<String> {
        let written = self.culprit.text()?;
        let is_near =
            |it: &String| has_same_letters(written, it) || wording::is_misspelling(written, it);
        let mut near = self.texts(candidates).into_iter().filter(is_near);
        let first = near.next()?;
        if near.next().is_none() { Some(first) } else { None }
    }

    fn replacement(&self, text: &str) -> Option<Fix> {
        self.culprit.text()?;
        Some(Fix::guess(format!("write {}", quote(text)), [self.culprit.set_value(text)]))
    }

    /// Removes one of the elements from each parent, or the parent if nothing else is in it. The
    /// edits of two neighbours could overlap, so the next round of fixes removes the rest.
    fn removal(&self, unwanted: &'static Expression) -> Option<Fix> {
        let unwanted: Vec<Node> = self.evaluate(unwanted)?.nodes().collect();
        let mut names: Vec<&str> = unwanted.iter().map(|it| it.name()).collect();
        names.sort_unstable();
        names.dedup();
        let mut removals = Vec::new();
        for neighbours in unwanted.chunk_by(|one, other| one.parent() == other.parent()) {
            let emptied =
                neighbours[0].parent().filter(|it| it.children().len() == neighbours.len());
            removals.push(emptied.and_then(Node::remove).or_else(|| neighbours[0].remove())?);
        }
        Some(Fix::guess(format!("remove {}", wording::list(names, "and")), removals))
    }
}

/// Text from the resource is put in quotes, and what the expression computed is not.
fn show(value: &Value) -> String {
    match (value.as_node(), value.as_str()) {
        (Some(_), Some(text)) => quote(text),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::ENTRIES;

    #[test]
    fn the_file_is_read_and_each_of_its_expressions_compiles() {
        assert!(ENTRIES.len() > 20);
        for entry in ENTRIES.iter() {
            let in_texts = entry.message.0.iter().chain(&entry.help.0).map(|(_, it)| it);
            let others = [&entry.when, &entry.remove, &entry.replace_with, &entry.candidates];
            for expression in in_texts.chain(others).flatten() {
                assert!(expression.program().is_some(), "{}", expression.text);
            }
        }
    }
}
