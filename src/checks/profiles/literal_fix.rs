//! Fixes that bring an element to a fixed value or a pattern.

use crate::checks::shared::literal::matches;
use crate::checks::shared::suggestion::has_same_letters;
use crate::definitions::{Catalogue, Form, Literal, Role};
use crate::diagnostic::Fix;
use crate::element::Node;
use crate::wording::quote;

/// Mends the first place where the element departs from the literal. Fixing repeats for the rest.
pub fn mend(catalogue: &Catalogue, node: Node, literal: &Literal, is_fixed: bool) -> Option<Fix> {
    if let Some(wrong) = WrongDisplay::find(node, literal) {
        return wrong.fix(catalogue);
    }
    let children = match literal {
        Literal::Primitive(expected) => return replace(node, expected),
        Literal::Complex(children) => children,
    };
    let mut expected = children.iter().flat_map(|(key, all)| all.iter().map(move |it| (key, it)));
    let (key, expected) =
        expected.find(|(key, it)| !items(node, key).any(|item| matches(item, it, is_fixed)))?;
    let only = match items(node, key).collect::<Vec<_>>()[..] {
        [] => return Some(Fix::guess(format!("add {key}"), [node.add_child(key, expected)?])),
        [only] => only,
        _ => return None,
    };
    let mut fix = mend(catalogue, only, expected, is_fixed)?;
    // The old code's display would contradict the new code.
    if key == "code"
        && !only.text().zip(expected.text()).is_some_and(|(old, new)| has_same_letters(old, new))
        && let Some((display, text)) = node.child("display").zip(literal.text_of("display"))
        && display.text().is_some()
    {
        fix.edits.push(display.set_value(text));
    }
    Some(fix)
}

fn items<'a>(node: Node<'a>, key: &str) -> impl Iterator<Item = Node<'a>> {
    node.children().filter(move |child| child.key() == key)
}

/// A number and its unit are the author's finding, and are never replaced.
fn replace(node: Node, expected: &str) -> Option<Fix> {
    let (form, written) = (node.shape().form?, node.text()?);
    if form.is_json_number() || node.parent().is_some_and(|it| it.shape().is_a("Quantity")) {
        return None;
    }
    let (description, edits) = (format!("write \"{expected}\""), [node.set_value(expected)]);
    let is_respelt = form == Form::Code && written.trim().eq_ignore_ascii_case(expected);
    Some(if is_respelt { Fix::safe(description, edits) } else { Fix::guess(description, edits) })
}

/// A coding that lacks the display which a literal gives it, where nothing else differs.
pub struct WrongDisplay<'n, 'l> {
    pub coding: Node<'n>,
    expected: &'l str,
}

impl<'n, 'l> WrongDisplay<'n, 'l> {
    pub fn find(node: Node<'n>, literal: &'l Literal) -> Option<Self> {
        if let Some(expected) = literal.text() {
            let coding = node.parent().filter(|parent| parent.role() == Role::Coding)?;
            let is_wrong = node.name() == "display" && node.text() != Some(expected);
            return is_wrong.then_some(Self { coding, expected });
        }
        if !matches(node, &without_displays(literal), false) {
            return None;
        }
        if node.role() == Role::Coding {
            let expected = literal.text_of("code").and(literal.text_of("display"))?;
            let is_wrong = node.text_of("display") != Some(expected);
            return is_wrong.then_some(Self { coding: node, expected });
        }
        let Literal::Complex(children) = literal else { return None };
        let parts = children.iter().flat_map(|(key, all)| all.iter().map(move |it| (key, it)));
        let mut unmet =
            parts.filter(|(key, part)| !items(node, key).any(|it| matches(it, part, false)));
        unmet.find_map(|(key, part)| items(node, key).find_map(|item| Self::find(item, part)))
    }

    /// What is wrong, as a clause.
    pub fn describe(&self) -> String {
        let code = quote(self.coding.text_of("code").unwrap_or_default());
        let found = self
            .coding
            .text_of("display")
            .map_or("no display".to_owned(), |it| format!("the display {}", quote(it)));
        format!("the code {code} has {found}, and must have the display {}", quote(self.expected))
    }

    /// `None` if the display is another code's, since only the author knows which of the two is meant.
    pub fn fix(&self, catalogue: &Catalogue) -> Option<Fix> {
        let description = format!("write the display {}", quote(self.expected));
        let Some(display) = self.coding.child("display") else {
            let value = Literal::Primitive(self.expected.to_owned());
            return Some(Fix::safe(description, [self.coding.add_child("display", &value)?]));
        };
        let (written, edits) = (display.text()?, [display.set_value(self.expected)]);
        if written.trim().eq_ignore_ascii_case(self.expected) {
            return Some(Fix::safe(description, edits));
        }
        if self.is_of_another_code(catalogue, written) {
            None
        } else {
            Some(Fix::guess(description, edits))
        }
    }

    fn is_of_another_code(&self, catalogue: &Catalogue, display: &str) -> bool {
        let release = self.coding.tree.release;
        let system = self.coding.text_of("system").and_then(|url| release.code_system(url));
        let system = system.or_else(|| catalogue.earlier_edition(self.coding.text_of("system")?));
        let mut named = system.into_iter().flat_map(|system| system.concepts_displayed_as(display));
        named.any(|concept| Some(concept.code.as_str()) != self.coding.text_of("code"))
    }
}

fn without_displays(literal: &Literal) -> Literal {
    let Literal::Complex(children) = literal else { return literal.clone() };
    let is_coding = children.contains_key("code");
    let kept = children.iter().filter(|(key, _)| !is_coding || *key != "display");
    let strip = |items: &[Literal]| items.iter().map(without_displays).collect();
    Literal::Complex(kept.map(|(key, items)| (key.clone(), strip(items))).collect())
}
