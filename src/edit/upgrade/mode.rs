//! Whether `upgrade` or `convert` is at work.

/// The two commands differ in what they do when the new release cannot say what the file does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Goes up from R5 or a ballot, and leaves such a file to a person.
    Upgrade,
    /// Goes up or down, and uses every form that FHIR has for content from another release.
    Convert,
}
