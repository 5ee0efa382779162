//! Finds what is still written for an earlier release, in a resource that is taken for a later one.

use crate::definitions::Release;
use crate::document::{Document, Raw, Span};
use crate::element::{MismatchKind, Tree};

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
        let mismatchting = mismatchting_nodes(&bind(document, release)?);
        let mut telling = tree.mismatches.iter().filter(|it| it.kind.tells_release());
        let mismatch = telling.find(|it| !mismatchting[it.raw as usize])?;
        let (node, raw) = (tree.node(mismatch.element), document.get(mismatch.raw));
        Some(Leftover { span: mark(raw), path: node.path(), release })
    })
}

fn bind<'a>(document: &'a Document, release: &'a Release) -> Option<Tree<'a>> {
    let (_, type_name) = document.root().resource_type()?;
    Tree::bind(release, document, release.resource(type_name)?, usize::MAX)
}

/// For each node of the document, whether it is a mismatch or lies within one.
fn mismatchting_nodes(tree: &Tree) -> Vec<bool> {
    let mut mismatchting = vec![false; tree.document.node_count()];
    for mismatch in &tree.mismatches {
        // Nothing in a resource of an unknown type is bound, though only its name is at fault.
        let top = match mismatch.kind {
            MismatchKind::UnknownResourceType => tree.node(mismatch.element).raw(),
            _ => tree.document.get(mismatch.raw),
        };
        let start = top.index() as usize;
        mismatchting[start..=start + top.descendant_count()].fill(true);
    }
    mismatchting
}

fn mark(raw: Raw) -> Span {
    if raw.key().is_empty() { raw.span() } else { raw.key_span() }
}
