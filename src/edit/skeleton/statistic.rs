//! Gives a skeleton of Evidence its variables, and an estimate with its interval.
//!
//! They are stated as one more pattern for the resource to meet, so that they go into the items and
//! slices that its profiles require anyway.

use super::NoSkeleton;
use super::demands::Demands;
use super::write::Plan;
use crate::checks::placeholder::{MARK, NUMBER};
use crate::definitions::{Field, Literal, Release};
use crate::evidence::Kind;
use crate::terminology;
use crate::wording::quote;

pub const EXAMPLES: &str = "rr, or, hr, rd, md, smd, mean, median or proportion";

const USUAL_LEVEL: &str = "0.95";

/// The codes of each variable's role, of which a release has one at most, and whether only a
/// comparison has that variable.
const ROLES: [(&[&str], bool); 4] = [
    (&["population"], false),
    (&["exposure"], true),
    (&["referenceExposure"], true),
    (&["outcome", "measuredVariable"], false),
];

#[derive(Clone, Copy)]
pub struct Statistic(Kind);

impl Statistic {
    pub fn named(name: &str) -> Result<Self, NoSkeleton> {
        match Kind::named(name) {
            Some(kind @ (Kind::Mean | Kind::Median | Kind::Proportion)) => Ok(Self(kind)),
            Some(kind) if kind.has_wald_interval() => Ok(Self(kind)),
            _ => Err(NoSkeleton::UnknownStatistic(quote(name))),
        }
    }

    pub fn pattern(self, root: &Demands) -> Result<Literal, NoSkeleton> {
        let statistic = self.statistic(root.release);
        // Two previews of R5 have Statistic as a datatype.
        if root.shape.field("statisticType").is_some() {
            return Ok(statistic);
        }
        let no_place = || {
            NoSkeleton::NoPlaceForStatistic(format!(
                "{} in FHIR {}",
                root.shape.path, root.release.version
            ))
        };
        if !root.shape.field("statistic").is_some_and(|field| root.allows(field)) {
            return Err(no_place());
        }
        let variables = root.shape.field("variableDefinition").ok_or_else(no_place)?;
        let variables = self.variables(root, variables).unwrap_or_default();
        let variables = variables.into_iter().map(|variable| ("variableDefinition", variable));
        Ok(complex(variables.chain([("statistic", statistic)])))
    }

    fn statistic(self, release: &Release) -> Literal {
        let has_unit = matches!(self.0, Kind::Mean | Kind::Median | Kind::MeanDifference);
        let quantity = || {
            let unit = has_unit.then(|| ("unit", text(&format!("{MARK}: unit"))));
            complex([("value", text(NUMBER))].into_iter().chain(unit))
        };
        let interval = complex([
            ("type", concept(release, Kind::ConfidenceInterval)),
            ("level", text(USUAL_LEVEL)),
            ("range", complex([("low", quantity()), ("high", quantity())])),
        ]);
        complex([
            ("statisticType", concept(release, self.0)),
            ("quantity", quantity()),
            ("attributeEstimate", interval),
        ])
    }

    /// `None` if the profiles tell their variables apart by something other than a role's code. The
    /// variables that they require must then do.
    fn variables(self, root: &Demands, field: &Field) -> Option<Vec<Literal>> {
        let release = root.release;
        let shape = release.follow_shape(&field.variants.first()?.shape)?;
        let role_field = shape.field("variableRole")?;
        let is_plain_code =
            release.follow_shape(&role_field.variants.first()?.shape)?.form.is_some();
        if !is_plain_code && root.requires_slice_of(field) {
            return None;
        }
        let value_set =
            release.follow_value_set(&role_field.definition.bindings.first()?.value_set)?;
        let known = terminology::known_codes(release, value_set);
        let is_comparison = self.0.measure().is_some();
        let mut variables = Vec::new();
        for (codes, _) in ROLES.iter().filter(|(_, compares)| is_comparison || !compares) {
            let Some(code) = known.iter().find(|it| codes.contains(&it.code)) else { continue };
            let role =
                if is_plain_code { text(code.code) } else { coded(code.system?, code.code, None) };
            let mut children = vec![("variableRole", role)];
            if code.code == "exposure" && shape.field("comparatorCategory").is_some() {
                children.push(("comparatorCategory", text(&format!("{MARK}: comparatorCategory"))));
            }
            variables.push(complex(children));
        }
        Some(variables)
    }
}

/// Has the plan meet the pattern, and describe each variable.
pub fn add<'r>(plan: &mut Plan<'r>, pattern: &'r Literal) {
    plan.root.literals.push(pattern);
    let Some(field) = plan.root.shape.field("variableDefinition") else { return };
    for index in 0..plan.root.items(field, false).len() {
        plan.extras.push((format!("{}.{}[{index}]", plan.root.key, field.name), "description"));
    }
}

/// A kind that the release has no code for is named in words.
fn concept(release: &Release, kind: Kind) -> Literal {
    match kind.coding(release) {
        Some((system, code, display)) => coded(system, code, display.as_deref()),
        None => complex([("text", text(kind.name()))]),
    }
}

fn coded(system: &str, code: &str, display: Option<&str>) -> Literal {
    let display = display.map(|display| ("display", text(display)));
    let coding = [("system", text(system)), ("code", text(code))].into_iter().chain(display);
    complex([("coding", complex(coding))])
}

fn text(text: &str) -> Literal {
    Literal::Primitive(text.to_owned())
}

fn complex<'k>(children: impl IntoIterator<Item = (&'k str, Literal)>) -> Literal {
    let mut by_key = indexmap::IndexMap::<String, Vec<Literal>>::new();
    for (key, child) in children {
        by_key.entry(key.to_owned()).or_default().push(child);
    }
    Literal::Complex(by_key)
}
