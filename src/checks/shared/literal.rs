//! Compares an element with a fixed value or pattern.

use crate::definitions::{Form, Literal};
use crate::document::Span;
use crate::element::Node;
use crate::fhirpath::Number;
use crate::wording::quote;

/// The distance of something missing or extra; a misspelt value is nearer.
pub const FAR: usize = 100;

/// The first place where an element departs from a literal, and how far it does in all.
pub struct Difference {
    pub span: Span,
    pub reason: String,
    pub distance: usize,
}

impl Difference {
    #[expect(clippy::needless_pass_by_value, reason = "it is the step of a `reduce`")]
    pub fn and(self, other: Self) -> Self {
        Self { distance: self.distance + other.distance, ..self }
    }
}

/// A malformed part matches, since it is reported as that.
pub fn matches(node: Node, literal: &Literal, is_fixed: bool) -> bool {
    match literal {
        _ if node.is_broken() => true,
        Literal::Primitive(expected) => {
            node.text().is_some_and(|text| same_text(node, text, expected))
        }
        Literal::Complex(children) if is_fixed => {
            extra_child(node, literal).is_none()
                && children.iter().all(|(key, expected)| {
                    items(node, key).count() == expected.len()
                        && items(node, key).zip(expected).all(|(item, it)| matches(item, it, true))
                })
        }
        Literal::Complex(children) => children.iter().all(|(key, expected)| {
            expected.iter().all(|it| items(node, key).any(|item| matches(item, it, false)))
        }),
    }
}

fn same_text(node: Node, text: &str, expected: &str) -> bool {
    text == expected
        || node.shape().form == Some(Form::Decimal)
            && Number::parse(text).is_some_and(|it| Some(it) == Number::parse(expected))
}

fn items<'a>(node: Node<'a>, key: &str) -> impl Iterator<Item = Node<'a>> {
    let run = node.shape().variant(key).map(|(field, _)| node.named(&field.name));
    run.into_iter().flatten().filter(move |item| item.key() == key)
}

/// A child that a fixed value does not have. An id is no content.
fn extra_child<'a>(node: Node<'a>, literal: &Literal) -> Option<Node<'a>> {
    node.children().find(|child| {
        child.name() != "id" && child.position() >= literal.children(child.key()).len()
    })
}

pub fn difference(node: Node, literal: &Literal, is_fixed: bool) -> Option<Difference> {
    if matches(node, literal, is_fixed) {
        return None;
    }
    let Literal::Complex(children) = literal else {
        let expected = literal.text().unwrap_or_default();
        let short = |text: &str| text.chars().take(FAR).collect::<String>().to_lowercase();
        let (written, wanted) = (short(node.text().unwrap_or_default()), short(expected));
        let longest = written.chars().count().max(wanted.chars().count()).max(1);
        let distance = 1 + strsim::levenshtein(&written, &wanted) * (FAR - 2) / longest;
        return Some(Difference {
            span: node.span(),
            reason: format!("expected {}", quote(expected)),
            distance,
        });
    };
    let far = |span, reason| Difference { span, reason, distance: FAR };
    let expected = children
        .iter()
        .flat_map(|(key, all)| all.iter().enumerate().map(move |(index, it)| (key, index, it)));
    let lacking = expected.filter_map(|(key, index, expected)| {
        let candidates = items(node, key).filter(|item| !is_fixed || item.position() == index);
        let differences: Vec<Difference> =
            candidates.map(|item| difference(item, expected, is_fixed)).collect::<Option<_>>()?;
        let missing = || {
            far(
                node.span(),
                expected.text().map_or(format!("{key} is missing"), |text| {
                    format!("{key} {} is missing", quote(text))
                }),
            )
        };
        Some(differences.into_iter().min_by_key(|it| it.distance).unwrap_or_else(missing))
    });
    let extra = extra_child(node, literal)
        .filter(|_| is_fixed)
        .map(|child| far(child.span(), format!("this {} is not in the fixed value", child.key())));
    lacking.chain(extra).reduce(Difference::and)
}
