//! The globs of a configuration.

use std::path::{Component, Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use serde::Deserialize;

use crate::engine::FileSet;

/// As in `.gitignore`: one without a slash matches at any depth, and a folder matches all in it.
#[derive(Debug, Default, Deserialize)]
#[serde(try_from = "OneOrMany")]
pub struct Globs {
    /// As the user wrote them.
    pub patterns: Vec<String>,
    set: GlobSet,
    /// The folder that they are relative to.
    root: PathBuf,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a glob, or a list of globs")]
enum OneOrMany {
    One(String),
    Many(Vec<String>),
}

impl OneOrMany {
    fn into_vec(self) -> Vec<String> {
        match self {
            Self::One(pattern) => vec![pattern],
            Self::Many(patterns) => patterns,
        }
    }
}

/// Globs on a whole text that is no path, so `*` crosses slashes.
#[derive(Debug, Deserialize)]
#[serde(try_from = "OneOrMany")]
pub struct TextGlobs(GlobSet);

impl TryFrom<OneOrMany> for TextGlobs {
    type Error = globset::Error;

    fn try_from(patterns: OneOrMany) -> Result<Self, Self::Error> {
        let mut set = GlobSetBuilder::new();
        for pattern in patterns.into_vec() {
            set.add(GlobBuilder::new(&pattern).backslash_escape(true).build()?);
        }
        set.build().map(Self)
    }
}

impl FileSet for TextGlobs {
    fn contains(&self, text: &str) -> bool {
        self.0.is_match(text)
    }
}

impl TryFrom<OneOrMany> for Globs {
    type Error = Box<dyn std::error::Error>;

    fn try_from(patterns: OneOrMany) -> Result<Self, Self::Error> {
        let patterns = patterns.into_vec();
        if patterns.iter().any(|pattern| pattern.starts_with('!')) {
            return Err("a glob cannot be negated with !; list what is to match".into());
        }
        Ok(Self { set: compile(&patterns, false)?, patterns, root: PathBuf::new() })
    }
}

fn compile(patterns: &[String], ignores_case: bool) -> Result<GlobSet, globset::Error> {
    let mut set = GlobSetBuilder::new();
    for pattern in patterns {
        let pattern = pattern.trim_end_matches('/');
        let anywhere = if pattern.contains('/') { "" } else { "**/" };
        let pattern = pattern.trim_start_matches("./").trim_start_matches('/');
        for glob in [format!("{anywhere}{pattern}"), format!("{anywhere}{pattern}/**")] {
            set.add(
                GlobBuilder::new(&glob)
                    .literal_separator(true)
                    .case_insensitive(ignores_case)
                    .build()?,
            );
        }
    }
    set.build()
}

impl Globs {
    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn ignoring_case(&self) -> Option<Self> {
        let set = compile(&self.patterns, true).ok()?;
        Some(Self { patterns: self.patterns.clone(), set, root: self.root.clone() })
    }

    pub fn relative_to(self, root: &Path) -> Self {
        Self { root: root.to_owned(), ..self }
    }

    pub fn matches(&self, file: &Path) -> bool {
        !self.set.is_empty()
            && normalise(file).strip_prefix(&self.root).is_ok_and(|it| self.set.is_match(it))
    }
}

impl FileSet for Globs {
    fn contains(&self, name: &str) -> bool {
        self.matches(Path::new(name))
    }
}

/// The absolute path, without `.` and `..`.
pub fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if part == Component::ParentDir {
            normal.pop();
        } else {
            normal.push(part);
        }
    }
    normal
}
