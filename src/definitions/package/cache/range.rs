//! Ranges of versions, as npm writes them: `1.0.x`, `^1.0.0`, `>=1 <2 || 3.*`.

use semver::{Version, VersionReq};

/// It holds a pre-release only if it names a pre-release of the same version.
pub enum Range {
    AnyOf(Vec<VersionReq>),
    /// `2023.01.x`, of a package whose versions are not semantic.
    StartingWith(String),
}

impl Range {
    /// `None` for a single version, too.
    pub fn parse(text: &str) -> Option<Self> {
        let has_wildcard = matches!(text.rsplit('.').next(), Some("x" | "X" | "*"));
        if !has_wildcard && !text.contains(['^', '~', '<', '>', '|', ' ']) {
            return None;
        }
        let alternatives: Option<Vec<_>> = text.split("||").map(requirement).collect();
        alternatives.map(Self::AnyOf).or_else(|| {
            let start = text.strip_suffix(['x', 'X', '*'])?;
            let is_numeric = start.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
            is_numeric.then(|| Self::StartingWith(start.to_owned()))
        })
    }

    pub fn contains(&self, version: &str) -> bool {
        match self {
            Self::AnyOf(alternatives) => Version::parse(version)
                .is_ok_and(|version| alternatives.iter().any(|it| it.matches(&version))),
            Self::StartingWith(start) => version.starts_with(start) && !version.contains('-'),
        }
    }
}

/// Rewrites npm's form as Cargo's, which has commas, no hyphen, and another meaning for a bare version.
fn requirement(text: &str) -> Option<VersionReq> {
    if let Some((low, high)) = text.split_once(" - ") {
        return VersionReq::parse(&format!(">={low}, <={high}")).ok();
    }
    let (mut comparators, mut operator) = (Vec::new(), "");
    for word in text.split_whitespace() {
        if word.bytes().all(|byte| b"<>=^~".contains(&byte)) {
            operator = word;
            continue;
        }
        let is_bare = operator.is_empty() && word.starts_with(|c: char| c.is_ascii_digit());
        comparators.push(format!("{}{word}", if is_bare { "=" } else { operator }));
        operator = "";
    }
    VersionReq::parse(&comparators.join(", ")).ok()
}

#[cfg(test)]
mod tests {
    use super::Range;

    #[test]
    fn a_range_means_what_it_does_to_npm() {
        for (range, inside, outside) in [
            ("1.0.x", "1.0.0 1.0.10", "1.0.11-ballot 1.1.0 1.0"),
            ("1.0.*", "1.0.3", "1.0.3-ballot 1.1.0"),
            ("1.x.x", "1.9.0", "2.0.0"),
            ("*", "0.0.1 9.0.0", "9.0.1-ballot"),
            ("^1.2.0", "1.2.0 1.9.0", "1.1.0 2.0.0 1.3.0-ballot"),
            ("^0.2.0", "0.2.5", "0.3.0"),
            ("^1.0.0-ballot", "1.0.0-ballot2 1.1.0", "1.1.0-ballot"),
            ("~1.2.0", "1.2.9", "1.3.0"),
            (">= 1.2 <2", "1.2.0", "1.1.9 2.0.0"),
            ("1.0.0 || 3.x", "1.0.0 3.1.0", "1.0.1 2.0.0"),
            ("1.2.0 - 2", "1.2.0 2.9.0", "3.0.0"),
            ("2023.01.x", "2023.01.5", "2023.02.1 2023.01.6-draft"),
        ] {
            let parsed = Range::parse(range).unwrap();
            inside.split(' ').for_each(|it| assert!(parsed.contains(it), "{it} in {range}"));
            outside.split(' ').for_each(|it| assert!(!parsed.contains(it), "{it} in {range}"));
        }
    }

    #[test]
    fn a_version_or_a_path_is_no_range() {
        for text in ["1.0.0", "1.0", "1.0.0-ballot", "current", "../1.x", "my guide", " ", ""] {
            assert!(Range::parse(text).is_none(), "{text}");
        }
    }
}
