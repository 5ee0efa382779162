//! A canonical URL that names a loaded definition names one of a type that its element allows.

use crate::checks::context::Context;
use crate::checks::shared::profiles::allowed_type;
use crate::definitions::{Release, canonical};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::{self, quote};

type IsLoaded = fn(&Release, &str) -> bool;

const DEFINITIONS: [(&str, IsLoaded); 3] = [
    ("StructureDefinition", Release::has_structure),
    ("CodeSystem", Release::has_code_system),
    ("ValueSet", |release, url| release.value_set(url).is_some()),
];

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some((field, url)) = node.field().zip(node.text()) else { return };
    let Ok(Some(type_ref)) = allowed_type(node, &field.definition) else { return };
    let allowed = || type_ref.targets.iter().map(|link| canonical::split(link.url()).0);
    let (release, name) = (node.tree.release, canonical::split(url).0);
    // An abstract type or a profile among the targets may admit a definition of any type.
    if type_ref.targets.is_empty() || allowed().any(|it| release.resource(it).is_none()) {
        return;
    }
    let is_allowed = |type_name: &str| allowed().any(|it| it == type_name);
    let found = |among_allowed: bool| {
        let mut types = DEFINITIONS.iter().filter(|(it, _)| is_allowed(it) == among_allowed);
        types.find(|(_, is_loaded)| is_loaded(release, name)).map(|(type_name, _)| *type_name)
    };
    if let Some(type_name) = found(true).is_none().then(|| found(false)).flatten() {
        let message = format!(
            "{} is {}, which {} does not allow",
            quote(url),
            wording::a(type_name),
            node.key()
        );
        let finding =
            Finding::error(&rules::REFERENCE, node, message).label("wrong type of resource");
        context.report(
            finding.help(format!("refer to {}", wording::a(&wording::list(allowed(), "or")))),
        );
    }
}
