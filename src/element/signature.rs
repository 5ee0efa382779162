//! Which parts of a resource are signed, so that any change to them would void a signature.

use super::{Node, Tree};
use crate::document::Span;

impl<'a> Tree<'a> {
    /// The text of each resource that a signature in this file covers.
    pub fn signed_spans(&'a self) -> Vec<Span> {
        let signatures = self.root().descendants().filter(|node| node.shape().path == "Signature");
        signatures.filter_map(signed_resource).map(|resource| resource.raw().span()).collect()
    }
}

/// A Provenance signs other resources. Any that stand beside it may be among them.
fn signed_resource(signature: Node<'_>) -> Option<Node<'_>> {
    let holder = signature.resource();
    if holder.shape().path == "Provenance" {
        Some(holder.parent()?.resource())
    } else {
        Some(holder)
    }
}
