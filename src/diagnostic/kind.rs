//! A kind of finding, which is declared beside the code that reports it.

use crate::definitions::Severity;

/// `explain`, the manual, SARIF and the editor all read these. An invariant has none: its key is its id.
#[derive(Debug)]
pub struct FindingKind {
    /// `rule/kind`, or the rule alone if it has one kind.
    pub id: &'static str,
    /// That of most findings. The manual names the exceptions.
    pub severity: Severity,
    /// The declaration's doc comment. Its first paragraph is the summary.
    pub documentation: &'static str,
    /// Whether some of the findings come with a fix.
    pub has_fix: bool,
    /// A resource that gets this finding. It is empty if no single run can show the finding.
    pub example: &'static str,
    /// The text to replace in the example, and what replaces it, so that the finding goes.
    pub correction: (&'static str, &'static str),
    /// The names and contents of other files that the example needs, such as a profile.
    pub other_files: &'static [(&'static str, &'static str)],
    /// What the example is validated with on the command line.
    pub arguments: &'static [&'static str],
}

impl FindingKind {
    pub const DEFAULTS: Self = Self {
        id: "",
        severity: Severity::Error,
        documentation: "",
        has_fix: false,
        example: "",
        correction: ("", ""),
        other_files: &[],
        arguments: &[],
    };

    /// The manual's first paragraph, on one line.
    pub fn summary(&self) -> String {
        let lines = self.documentation.lines().map(str::trim);
        lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// The manual's other paragraphs.
    pub fn details(&self) -> String {
        let lines = self.documentation.lines().map(|line| line.strip_prefix(' ').unwrap_or(line));
        lines.skip_while(|line| !line.is_empty()).skip(1).collect::<Vec<_>>().join("\n")
    }

    /// The first link in the manual, which is to what the kind enforces.
    pub fn specification(&self) -> Option<&'static str> {
        let start = self.documentation.find("<http")? + 1;
        self.documentation[start..].split('>').next()
    }

    pub fn corrected_example(&self) -> String {
        self.example.replacen(self.correction.0, self.correction.1, 1)
    }

    pub fn rule(&self) -> &'static str {
        self.id.split_once('/').map_or(self.id, |(rule, _)| rule)
    }
}

/// The kinds that a file declares, or those of all the parts of a module.
#[derive(Debug, Clone, Copy)]
pub enum Kinds {
    Declared(&'static [&'static FindingKind]),
    All(&'static [Kinds]),
}

impl Kinds {
    pub fn to_vec(self) -> Vec<&'static FindingKind> {
        match self {
            Self::Declared(kinds) => kinds.to_vec(),
            Self::All(parts) => parts.iter().flat_map(|part| part.to_vec()).collect(),
        }
    }
}

/// Declares a file's kinds of finding, and `KINDS`, which the file's folder lists in its own `KINDS`.
///
/// ```text
/// declare_findings! {
///     /// A canonical resource's `url` is not an absolute URI.
///     ///
///     /// Other resources refer to it by this text, so it must be the same wherever it is read.
///     /// See <https://hl7.org/fhir/R5/references.html#canonical>.
///     RELATIVE_URL = "value/relative-url", Error {
///         example: r#"{"resourceType": "Evidence", "url": "Evidence/1", ...}"#,
///         correction: ("Evidence/1", "https://example.org/Evidence/1"),
///     }
/// }
/// ```
///
/// The braces take any other field of [`FindingKind`].
macro_rules! declare_findings {
    ($(
        $(#[doc = $line:literal])+
        $name:ident = $id:literal, $severity:ident { $($field:ident: $value:expr),* $(,)? }
    )+) => {
        $(
            $(#[doc = $line])+
            #[allow(clippy::needless_update, reason = "some kinds state every field")]
            pub static $name: $crate::diagnostic::FindingKind = $crate::diagnostic::FindingKind {
                id: $id,
                severity: $crate::definitions::Severity::$severity,
                documentation: concat!($($line, "\n"),+),
                $($field: $value,)*
                ..$crate::diagnostic::FindingKind::DEFAULTS
            };
        )+
        pub const KINDS: $crate::diagnostic::Kinds = $crate::diagnostic::Kinds::Declared(&[$(&$name),+]);
    };
}
pub(crate) use declare_findings;
