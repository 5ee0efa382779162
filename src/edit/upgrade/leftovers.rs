//! Finds what is still written for an earlier release, in a resource that is taken for a later one.

use super::notes::Notes;
use crate::definitions::Release;
use crate::diagnostic::{Setting, declare_findings};
use crate::document::{Document, Raw, Span};
use crate::element::{MismatchKind, Tree};

declare_findings! {
    /// A resource is read as the new release, but part of it is still written for an older one.
    ///
    /// Only `upgrade` and `convert` report this. State the older release as that of the file, and that
    /// part is upgraded too. See <https://hl7.org/fhir/R5/versioning.html>.
    MIXED = "upgrade/mixed-releases", Error {}
}

struct Leftover<'a> {
    span: Span,
    path: String,
    /// The latest release that takes it as it stands.
    release: &'a Release,
}

/// `earlier` goes from the oldest release to the latest.
pub fn report(document: &Document, target: &Release, earlier: &[&Release], notes: &mut Notes) {
    let Some(Leftover { span, path, release }) = first(document, target, earlier) else { return };
    let message = format!(
        "this mixes releases: part of {path} is still written for FHIR {}",
        release.version
    );
    let help = "state that release as the file's own, to upgrade what is left of it";
    notes
        .add(&MIXED, Some(span), message)
        .help(help)
        .needs(Setting::Release(release.alias.clone()));
}

/// Whether each element is one that the release has, in the form that it has there.
pub fn fits_wholly(document: &Document, release: &Release) -> bool {
    bind(document, release).is_some_and(|tree| tree.distance() == 0)
}

fn first<'a>(
    document: &Document,
    target: &Release,
    earlier: &[&'a Release],
) -> Option<Leftover<'a>> {
    let tree = bind(document, target).filter(|tree| tree.distance() > 0)?;
    earlier.iter().rev().find_map(|&release| {
        let is_mismatched = mismatched_nodes(&bind(document, release)?);
        let mut telling = tree.mismatches.iter().filter(|it| it.kind.tells_release());
        let mismatch = telling.find(|it| !is_mismatched[it.raw as usize])?;
        let (node, raw) = (tree.node(mismatch.element), document.get(mismatch.raw));
        Some(Leftover { span: mark(raw), path: node.path(), release })
    })
}

fn bind<'a>(document: &'a Document, release: &'a Release) -> Option<Tree<'a>> {
    let (_, type_name) = document.root().resource_type()?;
    Tree::bind(release, document, release.resource(type_name)?, usize::MAX)
}

/// For each node of the document, whether it is a mismatch or lies within one.
fn mismatched_nodes(tree: &Tree) -> Vec<bool> {
    let mut is_mismatched = vec![false; tree.document.node_count()];
    for mismatch in &tree.mismatches {
        // Nothing in a resource of an unknown type is bound, though only its name is at fault.
        let top = match mismatch.kind {
            MismatchKind::UnknownResourceType => tree.node(mismatch.element).raw(),
            _ => tree.document.get(mismatch.raw),
        };
        let start = top.index() as usize;
        is_mismatched[start..=start + top.descendant_count()].fill(true);
    }
    is_mismatched
}

fn mark(raw: Raw) -> Span {
    if raw.key().is_empty() { raw.span() } else { raw.key_span() }
}
