//! Whether a code system defines a code, by its list or by its grammar.

use super::{Membership, ucum};
use crate::definitions::{CodeSystem, Content, Release};

/// The code systems whose codes follow a grammar instead of a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grammar {
    Ucum,
    LanguageTag,
    MediaType,
}

impl Grammar {
    pub fn of(system: &str) -> Option<Self> {
        match system {
            ucum::SYSTEM => Some(Self::Ucum),
            "urn:ietf:bcp:47" => Some(Self::LanguageTag),
            "urn:ietf:bcp:13" => Some(Self::MediaType),
            _ => None,
        }
    }

    pub fn accepts(self, code: &str) -> bool {
        match self {
            Self::Ucum => ucum::is_valid(code),
            // No language has a tag of four letters or more, so "English" is a slip.
            Self::LanguageTag => {
                code.split('-').next().is_some_and(|language| language.len() <= 3)
                    && language_tags::LanguageTag::parse(code).is_ok()
            }
            // CapabilityStatement.format takes the three short forms beside media types.
            Self::MediaType => {
                matches!(code, "xml" | "json" | "ttl") || code.parse::<mime::Mime>().is_ok()
            }
        }
    }

    pub fn advice(self) -> &'static str {
        match self {
            Self::Ucum => {
                "write a UCUM unit, such as mg/dL, mm[Hg] or {score}; letter case matters"
            }
            Self::LanguageTag => "write a BCP 47 language tag, such as en or pt-BR",
            Self::MediaType => "write a media type, such as text/plain or application/pdf",
        }
    }
}

/// The version of a system that a coding is judged by: the one that it names, or else the latest
/// that has its code.
pub fn system_for<'r>(
    release: &'r Release,
    url: &str,
    version: Option<&str>,
    code: Option<&str>,
) -> Option<&'r CodeSystem> {
    if let Some(version) = version {
        return release.code_system_version(url, version);
    }
    let latest = release.code_system(url)?;
    let Some(code) = code.filter(|code| latest.concept(code).is_none()) else {
        return Some(latest);
    };
    let mut others = release.loaded_code_systems(url).into_iter();
    others.find(|it| it.concept(code).is_some()).or(Some(latest))
}

/// Whether the system at `url`, whose definition may be at hand, has this code.
pub fn defines<'r>(url: &'r str, system: Option<&CodeSystem>, code: &str) -> Membership<'r> {
    if let Some(grammar) = Grammar::of(url) {
        return Membership::from_bool(grammar.accepts(code));
    }
    match system {
        Some(system) if system.concept(code).is_some() => Membership::Yes,
        Some(system) if system.unlisted_prefix.is_some_and(|it| code.starts_with(it)) => {
            Membership::Unknown(url)
        }
        Some(system) if system.content == Content::Complete => Membership::No,
        _ => Membership::Unknown(url),
    }
}
