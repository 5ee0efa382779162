//! The two crates that run a translated pattern, behind one interface.

use std::ops::Range;
use std::sync::OnceLock;

use regex_automata::nfa::thompson::NFA;

use super::error::{MAX_BACKTRACKS, MatchError, Result};
use super::search::Search;

const MAX_COMPILED_BYTES: usize = 8 << 20;

#[derive(Debug, Clone)]
pub enum Engine {
    /// With its automaton, which is built for the first replacement.
    Linear(regex::Regex, OnceLock<Result<NFA>>),
    /// For look-around, back-references and possessive matching, which the linear engine lacks.
    Backtracking(fancy_regex::Regex),
}

impl Engine {
    pub fn linear(pattern: &str) -> Result<Self> {
        let built = regex::RegexBuilder::new(pattern).size_limit(MAX_COMPILED_BYTES).build();
        built.map(|regex| Self::Linear(regex, OnceLock::new())).map_err(|error| match error {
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
            Self::Linear(regex, _) => Ok(regex.is_match(text)),
            Self::Backtracking(regex) => regex.is_match(text).map_err(|_| MatchError::TooCostly),
        }
    }

    /// Unlike the crates' own, this also replaces an empty match that follows a longer one.
    pub fn replace_all(&self, text: &str, replacement: &str) -> Result<String> {
        let replacement = with_braced_groups(replacement);
        match self {
            Self::Linear(regex, _) if !regex.is_match(text) => Ok(text.to_owned()),
            Self::Linear(regex, automaton) => {
                let build = || {
                    NFA::new(regex.as_str()).map_err(|it| MatchError::Unsupported(it.to_string()))
                };
                let automaton = automaton.get_or_init(build).as_ref().map_err(Clone::clone)?;
                let mut search = Search::new(automaton, text)?;
                replace_each(text, |from| Ok(search.next_match(from, &replacement)))
            }
            Self::Backtracking(regex) => replace_each(text, |from| {
                let groups =
                    regex.captures_from_pos(text, from).map_err(|_| MatchError::TooCostly)?;
                Ok(groups.and_then(|groups| {
                    let mut substitute = String::new();
                    groups.expand(&replacement, &mut substitute);
                    Some((groups.get(0)?.range(), substitute))
                }))
            }),
        }
    }
}

/// `next_match` tells where the first match from a position lies, and what replaces it.
fn replace_each(
    text: &str,
    mut next_match: impl FnMut(usize) -> Result<Option<(Range<usize>, String)>>,
) -> Result<String> {
    let (mut output, mut copied, mut from) = (String::new(), 0, 0);
    while let Some((found, substitute)) = next_match(from)? {
        output += &text[copied..found.start];
        output += &substitute;
        (copied, from) = (found.end, found.end);
        if found.is_empty() {
            let Some(next) = text[found.end..].chars().next() else { break };
            from += next.len_utf8();
        }
    }
    Ok(output + &text[copied..])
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
