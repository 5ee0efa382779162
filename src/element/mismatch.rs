//! What in a document does not fit its types. Messages are made later, and only if needed.

#[derive(Debug, Clone, Copy)]
pub struct Mismatch {
    pub kind: MismatchKind,
    /// The element concerned or, if none was bound, its parent.
    pub element: u32,
    /// The document's node to edit.
    pub raw: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MismatchKind {
    UnknownElement,
    UnknownResourceType,
    ArrayExpected,
    ArrayUnexpected,
    /// A string for a number, an object for a string, and the like.
    WrongKind,
    /// A `_field` that is not an object.
    ExtrasNotObject,
    /// A `_field` array that is not as long as the values.
    UnevenExtras,
    DuplicateKey,
    Null,
    EmptyArray,
    WrongNamespace,
    OutOfOrder,
    StrayText,
    StrayAttribute,
}

impl MismatchKind {
    /// Whether another release might have no such mismatch.
    pub fn tells_release(self) -> bool {
        matches!(
            self,
            Self::UnknownElement
                | Self::UnknownResourceType
                | Self::ArrayExpected
                | Self::ArrayUnexpected
                | Self::WrongKind
        )
    }
}
