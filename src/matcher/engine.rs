//! The two crates that run a translated pattern, behind one face.

use std::ops::Range;

use super::error::{MAX_BACKTRACKS, MatchError, Result};

const MAX_COMPILED_BYTES: usize = 8 << 20;

#[derive(Debug, Clone)]
pub enum Engine {
    Linear(regex::Regex),
    /// For look-around, back-references and possessive matching, which the linear engine lacks.
    Backtracking(fancy_regex::Regex),
}

impl Engine {
    pub fn linear(pattern: &str) -> Result<Self> {
        let built = regex::RegexBuilder::new(pattern).size_limit(MAX_COMPILED_BYTES).build();
        built.map(Self::Linear).map_err(|error| match error {
            // The lines before the last show the translation, which the author never saw.
            regex::Error::Syntax(report) => {
                let cause = report.lines().last().unwrap_or_default();
                MatchError::Invalid(cause.trim_start_matches("error: ").to_owned())
            }
            _ => MatchError::Unsupported(format!(
                "more than {MAX_COMPILED_BYTES} bytes once compiled"
            )),
        })
    }

    pub fn backtracking(pattern: &str) -> Result<Self> {
        let built = fancy_regex::RegexBuilder::new(pattern)
            .backtrack_limit(MAX_BACKTRACKS)
            .delegate_size_limit(MAX_COMPILED_BYTES)
            .build();
        built.map(Self::Backtracking).map_err(|error| match error {
            fancy_regex::Error::ParseError(_, cause) => MatchError::Invalid(cause.to_string()),
            _ => MatchError::Unsupported(error.to_string()),
        })
    }

    pub fn is_match(&self, text: &str) -> Result<bool> {
        match self {
            Self::Linear(regex) => Ok(regex.is_match(text)),
            Self::Backtracking(regex) => regex.is_match(text).map_err(|_| MatchError::TooCostly),
        }
    }

    /// Unlike the crates' own, this also replaces an empty match that follows a longer one.
    pub fn replace_all(&self, text: &str, replacement: &str) -> Result<String> {
        let replacement = with_braced_groups(replacement);
        let (mut output, mut copied, mut from) = (String::new(), 0, 0);
        while let Some((found, substitute)) = self.next_match(text, from, &replacement)? {
            output += &text[copied..found.start];
            output += &substitute;
            copied = found.end;
            from = match text[found.end..].chars().next() {
                _ if !found.is_empty() => found.end,
                Some(next) => found.end + next.len_utf8(),
                None => break,
            };
        }
        Ok(output + &text[copied..])
    }

    /// Where the next match lies, and what replaces it.
    fn next_match(
        &self,
        text: &str,
        from: usize,
        replacement: &str,
    ) -> Result<Option<(Range<usize>, String)>> {
        let mut substitute = String::new();
        let found = match self {
            Self::Linear(regex) => regex.captures_at(text, from).and_then(|groups| {
                groups.expand(replacement, &mut substitute);
                groups.get(0).map(|whole| whole.range())
            }),
            Self::Backtracking(regex) => {
                let groups =
                    regex.captures_from_pos(text, from).map_err(|_| MatchError::TooCostly)?;
                groups.and_then(|groups| {
                    groups.expand(replacement, &mut substitute);
                    groups.get(0).map(|whole| whole.range())
                })
            }
        };
        Ok(found.map(|found| (found, substitute)))
    }
}

/// The crates would read `$1st` and `$US` as groups with those names.
fn with_braced_groups(replacement: &str) -> String {
    let (mut braced, mut rest) = (String::new(), replacement);
    while let Some((before, after)) = rest.split_once('$') {
        braced += before;
        let (digits, after) = after.split_at(after.bytes().take_while(u8::is_ascii_digit).count());
        rest = after;
        if !digits.is_empty() {
            braced.extend(["${", digits, "}"]);
        } else if after.starts_with('{') {
            braced.push('$');
        } else {
            braced += "$$";
            rest = after.strip_prefix('$').unwrap_or(after);
        }
    }
    braced + rest
}
