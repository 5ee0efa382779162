//! Finds what is still written for an earlier release, in a resource that is taken for a later one.

use crate::definitions::Release;
use crate::document::{Document, Raw, Span};
use crate::element::{MisfitKind, Tree};

pub struct Leftover<'a> {
    pub span: Span,
    pub path: String,
    /// The latest release that takes it as it stands.
    pub release: &'a Release,
}

/// `earlier` goes from the oldest release to the latest.
pub fn first<'a>(
    document: &Document,
    target: &Release,
    earlier: impl DoubleEndedIterator<Item = &'a Release>,
) -> Option<Leftover<'a>> {
    let tree = bind(document, target).filter(|tree| tree.distance() > 0)?;
    earlier.rev().find_map(|release| {
        let misfitting = misfitting_nodes(&bind(document, release)?);
        let mut telling = tree.misfits.iter().filter(|it| it.kind.tells_release());
        let misfit = telling.find(|it| !misfitting[it.raw as usize])?;
        let (node, raw) = (tree.node(misfit.element), document.get(misfit.raw));
        Some(Leftover { span: mark(raw), path: node.path(), release })
    })
}

fn bind<'a>(document: &'a Document, release: &'a Release) -> Option<Tree<'a>> {
    let (_, type_name) = document.root().resource_type()?;
    Tree::bind(release, document, release.resource(type_name)?, usize::MAX)
}

/// For each node of the document, whether it is a misfit or lies within one.
fn misfitting_nodes(tree: &Tree) -> Vec<bool> {
    let mut misfitting = vec![false; tree.document.node_count()];
    for misfit in &tree.misfits {
        // Nothing in a resource of an unknown type is bound, though only its name is at fault.
        let top = match misfit.kind {
            MisfitKind::UnknownResourceType => tree.node(misfit.element).raw(),
            _ => tree.document.get(misfit.raw),
        };
        let start = top.index() as usize;
        misfitting[start..=start + top.descendant_count()].fill(true);
    }
    misfitting
}

fn mark(raw: Raw) -> Span {
    if raw.key().is_empty() { raw.span() } else { raw.key_span() }
}
