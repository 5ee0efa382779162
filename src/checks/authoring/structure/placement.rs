//! Finds the element of the base that each path of a differential names, in the base's order.

use rustc_hash::FxHashMap;

use super::definition::Element;
use super::inherited::Inherited;
use crate::checks::context::Context;
use crate::checks::shared::profiles::example_profile;
use crate::definitions::{ElementDefinition, Field, Profile, Release, Rule, Shape, TypeRef};
use crate::diagnostic::{Finding, declare_findings};
use crate::document::MAX_DEPTH;
use crate::element::Node;
use crate::wording;

declare_findings! {
    /// A path in a differential names no element of the base.
    ///
    /// A profile cannot add elements. The base is that of the release in `fhirVersion`. See
    /// <https://hl7.org/fhir/R5/elementdefinition.html#path>.
    PATH = "differential/path", Error {
        example: example_profile!(
            "Group",
            r#"{"id": "Group.nom", "path": "Group.nom", "min": 1}"#
        ),
        correction: (r#"nom", "path": "Group.nom"#, r#"name", "path": "Group.name"#),
    }

    /// The elements of a differential are not in the order of the base.
    ///
    /// See <https://hl7.org/fhir/R5/profiling.html#snapshot>.
    ORDER = "differential/order", Error {
        example: example_profile!(
            "Group",
            r#"{"id": "Group.name", "path": "Group.name", "min": 1},
  {"id": "Group.active", "path": "Group.active", "min": 1}"#
        ),
        correction: (r#"active", "path": "Group.active"#, r#"quantity", "path": "Group.quantity"#),
    }
}

/// A name in a path, with the slice that is meant.
type Step<'a> = (&'a str, Option<&'a str>);

/// Where a path has led so far.
#[derive(Clone)]
struct Place<'a> {
    id: String,
    inherited: Inherited<'a>,
    shapes: Vec<&'a Shape>,
    /// The rules of the profile that its type must meet.
    of_type: Option<&'a Rule>,
}

/// Why a path leads to no element of the base.
enum Unplaced {
    /// Below this, nothing can be told.
    Unknown,
    Faulty(String, Option<String>),
}

pub fn place<'a>(
    context: &mut Context<'_, 'a>,
    structure: Node<'a>,
    release: &'a Release,
    base: Option<&'a Profile>,
) -> Vec<Element<'a>> {
    let root = base.and_then(|base| {
        let (inherited, shapes) =
            (Inherited::root(&base.root), vec![release.shape(&base.type_name)?]);
        Some(Place { id: String::new(), inherited, shapes, of_type: None })
    });
    let mut placer =
        Placer { release, types: FxHashMap::default(), last_child: FxHashMap::default() };
    let (mut elements, mut steps) = (Vec::new(), Vec::new());
    for node in structure.all("differential").flat_map(|view| view.all("element")) {
        let Some((path, raw)) = node.child("path").zip(node.content()) else { continue };
        steps = steps_of(node, &steps);
        let definition = ElementDefinition::read(raw);
        let outcome = root
            .clone()
            .ok_or(Unplaced::Unknown)
            .and_then(|root| placer.follow(root, &steps, node));
        context.findings.extend(outcome.as_ref().ok().and_then(|it| it.1.clone()));
        let (id, inherited, shapes) = match outcome {
            Ok((place, _)) => {
                let shapes = placer.narrow(place.shapes, &definition.types);
                (place.id, Some(place.inherited), shapes)
            }
            Err(Unplaced::Unknown) => {
                let id = steps.iter().fold(String::new(), |id, step| join(&id, *step));
                (id, None, placer.narrow(Vec::new(), &definition.types))
            }
            Err(Unplaced::Faulty(message, help)) => {
                context.report(Finding::new(&PATH, path, message).maybe_help(help));
                continue;
            }
        };
        placer.types.insert(id.clone(), definition.types.clone());
        elements.push(Element { node, id, definition, inherited, shapes });
    }
    elements
}

/// The slices come from the id. Where that does not spell out the path, an element lies in the
/// slices of the one before it.
fn steps_of<'a>(element: Node<'a>, previous: &[Step<'a>]) -> Vec<Step<'a>> {
    let parts = |name| element.text_of(name).unwrap_or_default().split('.').skip(1).take(MAX_DEPTH);
    let names: Vec<&str> = parts("path").collect();
    let split = |step: &'a str| {
        step.split_once(':').map_or((step, None), |(name, slice)| (name, Some(slice)))
    };
    let mut steps: Vec<Step> = parts("id").map(split).collect();
    if !steps.iter().map(|step| step.0).eq(names.iter().copied()) {
        let shared =
            previous.iter().zip(&names).take_while(|(step, name)| step.0 == **name).count();
        let new = names[shared..].iter().map(|name| (*name, None));
        steps = previous[..shared].iter().copied().chain(new).collect();
    }
    if let Some(last) = steps.last_mut() {
        last.1 = element.text_of("sliceName");
    }
    steps
}

fn join(parent: &str, (name, slice): Step) -> String {
    let (dot, name) = (if parent.is_empty() { "" } else { "." }, name.trim_end_matches("[x]"));
    slice.map_or_else(
        || format!("{parent}{dot}{name}"),
        |slice| format!("{parent}{dot}{name}:{slice}"),
    )
}

struct Placer<'a> {
    release: &'a Release,
    /// The types that the differential has given each element so far.
    types: FxHashMap<String, Vec<TypeRef>>,
    /// The child that was last constrained in each element, by its index and its name.
    last_child: FxHashMap<String, (usize, &'a str)>,
}

impl<'a> Placer<'a> {
    /// The element's place, and the finding if it is out of order.
    fn follow(
        &mut self,
        root: Place<'a>,
        steps: &[Step<'a>],
        element: Node<'a>,
    ) -> Result<(Place<'a>, Option<Finding>), Unplaced> {
        let (mut place, mut disorder) = (root, None);
        for &step in steps {
            let (shape, field) = find_field(&place.shapes, step.0)?;
            let index = shape.fields.iter().position(|it| it.name == field.name).unwrap_or(0);
            let last = self.last_child.insert(place.id.clone(), (index, step.0));
            if let Some((_, later)) = last.filter(|(last_index, _)| *last_index > index) {
                let message = format!("{} has {} before {later}", shape.path, step.0);
                let finding = Finding::new(&ORDER, element, message);
                disorder = Some(finding.help("a differential keeps the order of its base"));
            }
            place = self.descend(&place, field, step);
        }
        Ok((place, disorder))
    }

    fn descend(&self, parent: &Place<'a>, field: &'a Field, (name, slice): Step<'a>) -> Place<'a> {
        // `valueQuantity` is short for `value[x]:valueQuantity`.
        let is_renamed = !field.name.is(name.trim_end_matches("[x]"));
        let slice = if is_renamed { Some(name) } else { slice };
        let parents: Vec<&Rule> =
            parent.inherited.rules.iter().copied().chain(parent.of_type).collect();
        let whole = Inherited::child(&parents, field);
        let inherited = slice.iter().fold(whole, |whole, slice| whole.slice(slice));
        let named = field.variants.iter().find(|it| field.is_choice && Some(&*it.key) == slice);
        let variants = named.map_or(&field.variants[..], std::slice::from_ref);
        let mut shapes: Vec<&Shape> =
            variants.iter().filter_map(|it| self.release.follow_shape(&it.shape)).collect();
        let [whole_id, id] =
            [None, slice].map(|slice| join(&parent.id, (field.name.as_str(), slice)));
        let own = [&whole_id, &id].map(|id| self.types.get(id).map_or(&[][..], Vec::as_slice));
        let mut of_type = None;
        for types in [inherited.types()].into_iter().chain(own) {
            if named.is_none() {
                shapes = self.narrow(shapes, types);
            }
            if let [TypeRef { profiles, .. }] = types
                && let [only] = &profiles[..]
            {
                of_type = self.release.follow_profile(only).map(|it| &it.root);
            }
        }
        Place { id, inherited, shapes, of_type }
    }

    /// The shapes that are left once these types are named. A backbone element keeps its own.
    fn narrow(&self, shapes: Vec<&'a Shape>, types: &[TypeRef]) -> Vec<&'a Shape> {
        if types.is_empty() || shapes.iter().any(|it| it.path.contains('.')) {
            return shapes;
        }
        let shape_of = |it: &TypeRef| {
            let declared = self.release.shape(&it.code)?;
            let profiled = match &it.profiles[..] {
                [only] if declared.is_abstract => self.release.structure(only.url()),
                _ => None,
            };
            profiled.and_then(|it| self.release.shape(&it.type_name)).or(Some(declared))
        };
        types.iter().map(shape_of).collect::<Option<_>>().unwrap_or_default()
    }
}

fn find_field<'a>(shapes: &[&'a Shape], written: &str) -> Result<(&'a Shape, &'a Field), Unplaced> {
    let name = written.trim_end_matches("[x]");
    let in_shape = |shape: &&'a Shape| {
        Some((*shape, shape.field(name).or_else(|| Some(shape.variant(name)?.0))?))
    };
    let is_open = |it: &&Shape| {
        it.is_abstract && !it.path.contains('.') || it.form.is_some() && name == "value"
    };
    match (shapes.iter().find_map(in_shape), shapes.first()) {
        (Some((shape, field)), _)
            if field.name.is(name) && field.is_choice == (name == written) =>
        {
            let proper = if field.is_choice { format!("{name}[x]") } else { name.to_owned() };
            let help = format!("write {proper}");
            Err(Unplaced::Faulty(format!("{} has no element {written}", shape.path), Some(help)))
        }
        (Some(found), _) => Ok(found),
        (None, Some(shape)) if !name.is_empty() && !shapes.iter().any(is_open) => {
            let help = wording::did_you_mean(name, shape.keys());
            Err(Unplaced::Faulty(format!("{} has no element {written}", shape.path), help))
        }
        (None, _) => Err(Unplaced::Unknown),
    }
}
