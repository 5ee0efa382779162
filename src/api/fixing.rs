//! Applies the findings' fixes to a text.

use std::path::Path;

use super::{Validator, with_stack};
use crate::diagnostic::Applicability;
use crate::edit;
use crate::engine::Input;
use crate::stream;

/// A text with its slips mended.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fixed {
    /// The whole text, as it was but for the fixes.
    pub text: String,
    /// How many fixes were applied.
    pub count: usize,
}

impl Validator {
    /// Applies each fix up to `boldest` to a resource or to NDJSON, as `--fix` does. A fix that
    /// would add errors is left out. `None` if nothing changed.
    ///
    /// ```
    /// use ebm_validate::{Applicability, Validator};
    ///
    /// let validator = Validator::builder().build()?;
    /// let text = r#"{"resourceType": "Patient", "active": "true"}"#;
    ///
    /// let fixed = validator.fix("ada.json", text, Applicability::Safe).map(|fixed| fixed.text);
    /// assert_eq!(fixed.as_deref(), Some(r#"{"resourceType": "Patient", "active": true}"#));
    /// # Ok::<(), ebm_validate::Error>(())
    /// ```
    pub fn fix(&self, name: &str, text: &str, boldest: Applicability) -> Option<Fixed> {
        // The edits count bytes from after the mark.
        let body = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        let mark = &text[..text.len() - body.len()];
        let mut count = 0;
        let mut fix_resource = |resource: &str, stream_line: Option<usize>| {
            let validate = |text: &str| {
                let input = Input { stream_line, ..self.input(name, text.into()) };
                self.engine().validate(&input.parse())
            };
            let fixed = with_stack(|| edit::fix_all(resource, boldest, validate))?;
            count += fixed.count;
            Some(fixed.text)
        };
        let has_lines = stream::has_lines(stream::layout(Path::new(name)), body);
        let fixed = match has_lines {
            true => edit::edit_lines(body, |number, line| fix_resource(line, Some(number))),
            false => fix_resource(body, None),
        };
        fixed.map(|body| Fixed { text: [mark, &body].concat(), count })
    }
}
