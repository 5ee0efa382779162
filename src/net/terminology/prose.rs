//! Some servers give no coded issues, and say only in prose that they did not judge the code.

use std::sync::LazyLock;

use regex::Regex;

const DEFINITION: &str = r"(?:code ?system|value ?set|system)";

struct Patterns {
    /// "... in the code system", which says where the code was sought.
    place_of_code: Regex,
    lack: Regex,
    inability: Regex,
    rejection: Regex,
}

static PATTERNS: LazyLock<Option<Patterns>> = LazyLock::new(|| {
    let compile = |pattern: &str| Regex::new(&format!("(?i-u){pattern}")).ok();
    Some(Patterns {
        place_of_code: compile(&format!(r"\b(?:in|from|type) (?:the |this )?{DEFINITION}"))?,
        lack: compile(&format!(
            r"(?:unknown|unsupported|unrecogni[sz]ed|no such|find|locate|resolve|expand) (?:the )?{DEFINITION}|{DEFINITION}(?: [[:graph:]]+){{0,6}}? (?:unknown|not (?:be )?(?:found|known|resolved|supported|recogni[sz]ed))\b"
        ))?,
        inability: compile(
            r"(?:unable to|not able to|cannot|can ?not|can't|could not|couldn't) (?:be )?(?:provide validation|validate|verif|check)",
        )?,
        rejection: compile(
            r"(?:unknown|invalid|no|no such) (?:code|concept)s?\b|not (?:found|in|valid|a member)\b|does not (?:exist|contain)",
        )?,
    })
});

/// Whether it says that the server lacks a code system or a value set.
pub fn names_a_lack(message: &str) -> bool {
    PATTERNS.as_ref().is_some_and(|it| it.lack.is_match(&it.place_of_code.replace_all(message, "")))
}

/// Whether it names a lack, or says that the server could not validate and does not blame the code.
pub fn admits_ignorance(message: &str) -> bool {
    let is_unable =
        |it: &Patterns| it.inability.is_match(message) && !it.rejection.is_match(message);
    names_a_lack(message) || PATTERNS.as_ref().is_some_and(is_unable)
}
