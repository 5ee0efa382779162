//! Regular expressions as FHIR means them: ASCII classes, `.` over newlines, and look-around.

const MAX_COMPILED_BYTES: usize = 8 << 20;
const MAX_BACKTRACKS: usize = 1_000_000;

#[derive(Debug, Clone)]
pub enum Matcher {
    Linear(regex::Regex),
    /// For look-around and back-references, which the linear engine lacks.
    Backtracking(fancy_regex::Regex),
}

#[derive(Debug, Clone, thiserror::Error)]
pub enum MatchError {
    #[error("the regular expression is not valid: {0}")]
    Invalid(String),
    #[error("the regular expression backtracks more than {MAX_BACKTRACKS} times")]
    TooCostly,
}

impl Matcher {
    /// Matches anywhere in a text.
    pub fn search(pattern: &str) -> Result<Self, MatchError> {
        Self::new(&format!("(?s){}", with_ascii_classes(pattern)))
    }

    /// Matches a whole text.
    pub fn whole(pattern: &str) -> Result<Self, MatchError> {
        Self::new(&format!(r"(?s)\A(?:{})\z", with_ascii_classes(pattern)))
    }

    fn new(pattern: &str) -> Result<Self, MatchError> {
        if let Ok(linear) = regex::RegexBuilder::new(pattern).size_limit(MAX_COMPILED_BYTES).build()
        {
            return Ok(Self::Linear(linear));
        }
        fancy_regex::RegexBuilder::new(pattern)
            .backtrack_limit(MAX_BACKTRACKS)
            .delegate_size_limit(MAX_COMPILED_BYTES)
            .build()
            .map(Self::Backtracking)
            .map_err(|error| MatchError::Invalid(error.to_string()))
    }

    pub fn is_match(&self, text: &str) -> Result<bool, MatchError> {
        match self {
            Self::Linear(regex) => Ok(regex.is_match(text)),
            Self::Backtracking(regex) => regex.is_match(text).map_err(|_| MatchError::TooCostly),
        }
    }

    pub fn replace_all(&self, text: &str, replacement: &str) -> Result<String, MatchError> {
        let replacement = with_braced_groups(replacement);
        match self {
            Self::Linear(regex) => Ok(regex.replace_all(text, &replacement).into_owned()),
            Self::Backtracking(regex) => regex
                .try_replacen(text, 0, &replacement)
                .map(std::borrow::Cow::into_owned)
                .map_err(|_| MatchError::TooCostly),
        }
    }
}

/// Rust's `\s`, `\d` and `\w` know Unicode, and FHIR's do not: a no-break space is no `\s`.
fn with_ascii_classes(pattern: &str) -> String {
    let mut translated = String::with_capacity(pattern.len());
    let mut chars = pattern.chars();
    while let Some(next) = chars.next() {
        if next != '\\' {
            translated.push(next);
            continue;
        }
        match chars.next() {
            Some('s') => translated.push_str(r"[\t-\r\x20]"),
            Some('S') => translated.push_str(r"[^\t-\r\x20]"),
            Some('d') => translated.push_str("[0-9]"),
            Some('D') => translated.push_str("[^0-9]"),
            Some('w') => translated.push_str("[0-9A-Za-z_]"),
            Some('W') => translated.push_str("[^0-9A-Za-z_]"),
            Some('Q') => {
                let (literal, rest) =
                    chars.as_str().split_once(r"\E").unwrap_or((chars.as_str(), ""));
                translated.push_str(&regex::escape(literal));
                chars = rest.chars();
            }
            // Word boundaries to Rust, plain characters to everyone else.
            Some(bracket @ ('<' | '>')) => translated.push(bracket),
            other => translated.extend(std::iter::once('\\').chain(other)),
        }
    }
    translated
}

/// Rust would read `$1st` as the group named `1st`.
fn with_braced_groups(replacement: &str) -> String {
    let mut parts = replacement.split('$');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |done, part| {
        let (digits, rest) = part.split_at(part.bytes().take_while(u8::is_ascii_digit).count());
        if digits.is_empty() { done + "$" + rest } else { done + "${" + digits + "}" + rest }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_no_break_space_is_not_white_space() {
        assert!(Matcher::whole(r"[ \r\n\t\S]+").unwrap().is_match("a\u{a0}b").unwrap());
        assert!(!Matcher::search(r"\s").unwrap().is_match("\u{a0}").unwrap());
    }

    #[test]
    fn text_can_be_quoted_as_in_java() {
        let quoted = Matcher::whole(r"\Qa.b\E\d").unwrap();
        assert!(quoted.is_match("a.b1").unwrap() && !quoted.is_match("axb1").unwrap());
    }

    #[test]
    fn backtracking_is_bounded() {
        let costly = Matcher::search(r"^(?:(?=a)(a|aa)+)+\1b").unwrap();
        assert!(matches!(costly.is_match(&"a".repeat(80)), Err(MatchError::TooCostly)));
    }

    #[test]
    fn a_group_number_ends_at_its_digits() {
        assert_eq!(Matcher::search("(a)").unwrap().replace_all("a", "$1st").unwrap(), "ast");
    }
}
