//! The outlines of the elements of one type for which a probe is sure to give `true`.
//!
//! An element's outline is which children it has, and whether it has a value. That decides most
//! invariants on most elements, and comparing it takes a few instructions.

use std::convert::Infallible;

use super::probe::{Count, Hop, Probe, Route};
use crate::definitions::{Name, Shape};
use crate::element::{ChildNames, Node};
use crate::fhirpath::operator::Operator;

/// Nested tests multiply their cases. An element that fits none of those kept is probed.
const MOST_CASES: usize = 16;

/// Outlines, of which an element need fit only one.
#[derive(Debug, Clone, Default)]
pub struct Outlines(Vec<Outline>);

#[derive(Debug, Clone, Copy, Default)]
struct Outline {
    has_value: Option<bool>,
    present: ChildNames,
    absent: ChildNames,
    /// Set if there must be a child beyond these.
    beyond: Option<ChildNames>,
}

/// The outlines for which a probe is sure to give each of its three answers.
#[derive(Default)]
struct Answers {
    yes: Outlines,
    no: Outlines,
    nothing: Outlines,
}

impl Outlines {
    /// Those of the well-formed elements of `shape` that the probe is true of.
    pub(super) fn satisfying(probe: &Probe, shape: &Shape) -> Self {
        Answers::of(probe, shape).yes
    }

    #[inline]
    pub fn include(&self, node: Node) -> bool {
        let (has_value, children) = (node.text().is_some(), node.child_names());
        self.0.iter().any(|outline| outline.fits(has_value, children))
    }
}

impl From<Option<Outline>> for Outlines {
    fn from(outline: Option<Outline>) -> Self {
        Self(outline.into_iter().collect())
    }
}

impl Outline {
    #[inline]
    fn fits(&self, has_value: bool, children: ChildNames) -> bool {
        self.has_value.is_none_or(|wanted| wanted == has_value)
            && children.covers(self.present)
            && !children.overlaps(self.absent)
            && self.beyond.is_none_or(|known| !known.covers(children))
    }

    /// Both at once, if that can be and can be written as one outline.
    fn and(self, other: Self) -> Option<Self> {
        let (present, absent) = (self.present | other.present, self.absent | other.absent);
        let values_clash = self.has_value.zip(other.has_value).is_some_and(|(one, two)| one != two);
        let has_two_bounds = self.beyond.and(other.beyond).is_some();
        (!values_clash && !has_two_bounds && !present.overlaps(absent)).then_some(Self {
            has_value: self.has_value.or(other.has_value),
            present,
            absent,
            beyond: self.beyond.or(other.beyond),
        })
    }

    fn with_value(has_value: bool) -> Self {
        Self { has_value: Some(has_value), ..Self::default() }
    }

    /// The route leads to something.
    fn reaching(route: &Route, shape: &Shape) -> Option<Self> {
        let name = only_member(route, shape)?;
        let present = ChildNames::of(name);
        let mut others = shape.fields.iter().filter(|field| field.name != *name);
        let is_mistakable = others.any(|field| ChildNames::of(&field.name).overlaps(present));
        (!is_mistakable).then_some(Self { present, ..Self::default() })
    }

    /// The route ends at its first step.
    fn lacking(route: &Route, shape: &Shape) -> Option<Self> {
        Some(Self { absent: ChildNames::of(first_member(route, shape)?), ..Self::default() })
    }

    /// There are more children than the route's items.
    fn exceeding(route: &Route, shape: &Shape) -> Option<Self> {
        let name = only_member(route, shape)?;
        Some(Self { beyond: Some(ChildNames::of(name)), ..Self::default() })
    }
}

/// A primitive's `value` is no child, so its members are left to the evaluator.
fn first_member<'r>(route: &'r Route, shape: &Shape) -> Option<&'r Name> {
    match route.0.first()? {
        Hop::Member(name) if shape.form.is_none() => Some(name),
        _ => None,
    }
}

fn only_member<'r>(route: &'r Route, shape: &Shape) -> Option<&'r Name> {
    if route.0.len() == 1 { first_member(route, shape) } else { None }
}

impl Answers {
    fn of(probe: &Probe, shape: &Shape) -> Self {
        let lacking = |route| Outline::lacking(route, shape).into();
        let undecided = Self::default();
        match probe {
            Probe::Exists(route) => {
                let yes = Outline::reaching(route, shape).into();
                Self { yes, no: lacking(route), ..undecided }
            }
            Probe::HasValue(route) if route.0.is_empty() => {
                let [yes, no] = [true, false].map(|it| Some(Outline::with_value(it)).into());
                Self { yes, no, ..undecided }
            }
            Probe::HasValue(route) => Self { no: lacking(route), ..undecided },
            Probe::Is(route, _) | Probe::Equals(route, _) | Probe::StartsWith(route, _) => {
                Self { nothing: lacking(route), ..undecided }
            }
            Probe::Counts(Operator::Greater, Count::Of(all), Count::Of(some))
                if matches!(*all.0, [Hop::Children]) =>
            {
                Self { yes: Outline::exceeding(some, shape).into(), ..undecided }
            }
            Probe::Not(inner) => {
                let Self { yes, no, nothing } = Self::of(inner, shape);
                Self { yes: no, no: yes, nothing }
            }
            Probe::Logic(operator, operands) => {
                let [left, right] = operands.each_ref().map(|it| Self::of(it, shape));
                Self::combine(*operator, &left, &right)
            }
            Probe::Counts(..) | Probe::Opaque => undecided,
        }
    }

    fn combine(operator: Operator, left: &Self, right: &Self) -> Self {
        let mut combined = Self::default();
        for (left_answer, left_outline) in left.cases() {
            if let Ok(answer) = operator.decide(left_answer, || Err(())) {
                combined.add(answer, Some(left_outline));
                continue;
            }
            for (right_answer, right_outline) in right.cases() {
                let Ok(answer) = operator.decide(left_answer, || Ok::<_, Infallible>(right_answer));
                combined.add(answer, left_outline.and(right_outline));
            }
        }
        combined
    }

    fn cases(&self) -> impl Iterator<Item = (Option<bool>, Outline)> {
        let all = [(Some(true), &self.yes), (Some(false), &self.no), (None, &self.nothing)];
        all.into_iter().flat_map(|(answer, it)| it.0.iter().map(move |outline| (answer, *outline)))
    }

    fn add(&mut self, answer: Option<bool>, outline: Option<Outline>) {
        let Outlines(known) = match answer {
            Some(true) => &mut self.yes,
            Some(false) => &mut self.no,
            None => &mut self.nothing,
        };
        if known.len() < MOST_CASES {
            known.extend(outline);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::definitions::Catalogue;
    use crate::document::{Document, Source};
    use crate::element::Tree;
    use crate::fhirpath::Program;

    const MEMBERS: [&str; 4] =
        [r#""id":"a""#, r#""code":"g""#, r#""system":"urn:a""#, r#""extension":[{"url":"a"}]"#];

    /// For each Quantity with some of the members: whether its outline shows that the expression
    /// is true, and whether the probe does.
    fn answers(catalogue: &Catalogue, expression: &str) -> Vec<(bool, bool)> {
        let release = &catalogue.releases()[0];
        let shape = release.shape("Quantity").unwrap();
        let program = Program::compile(expression, release).unwrap();
        let outlines = program.satisfying_outlines(shape);
        let answer = |subset: usize| {
            let chosen = (0..MEMBERS.len()).filter(|at| subset >> at & 1 == 1);
            let members: Vec<&str> = chosen.map(|at| MEMBERS[at]).collect();
            let source = Source::new("", format!("{{{}}}", members.join(",")));
            let document = Document::parse(Arc::new(source)).unwrap();
            let tree = Tree::bind(release, &document, shape, 0).unwrap();
            (outlines.include(tree.root()), program.plainly_holds(tree.root()))
        };
        (0..1 << MEMBERS.len()).map(answer).collect()
    }

    #[test]
    fn an_outline_never_exempts_what_the_probe_would_not() {
        let tests = [
            "code.exists()",
            "system.empty()",
            "hasValue()",
            "code.hasValue()",
            "extension.url.exists()",
            "extension.value.exists()",
            "(code = 'g')",
            "(code != 'g')",
            "system.startsWith('x')",
            "(children().count() > id.count())",
            "(children().count() > code.count())",
            "extension.all(url = 'b')",
        ];
        let catalogue = Catalogue::new(&[]);
        let mut exempted = 0;
        for (left, right) in tests.iter().flat_map(|left| tests.map(|right| (left, right))) {
            for operator in ["and", "or", "xor", "implies", "=", "!="] {
                let both = format!("({left} {operator} {right})");
                for expression in [format!("{both}.not()"), format!("{both} or id.empty()"), both] {
                    for (by_outline, by_probe) in answers(&catalogue, &expression) {
                        assert!(by_probe || !by_outline, "{expression}");
                        exempted += usize::from(by_outline);
                    }
                }
            }
        }
        assert!(exempted > 5000, "{exempted}");
    }

    #[test]
    fn outlines_decide_the_commonest_invariants() {
        let catalogue = Catalogue::new(&[]);
        for expression in
            ["hasValue() or (children().count() > id.count())", "code.empty() or system.exists()"]
        {
            for (by_outline, by_probe) in answers(&catalogue, expression) {
                assert_eq!(by_outline, by_probe, "{expression}");
            }
        }
    }
}
