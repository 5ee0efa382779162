//! The release that a guide's source folder states in `sushi-config.yaml`.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use yaml_rust2::parser::{Event, Parser};

use super::globs::normalise;
use crate::definitions::Catalogue;
use crate::document;

pub const FILE_NAMES: [&str; 2] = ["sushi-config.yaml", "sushi-config.yml"];

/// Looks each folder up once.
#[derive(Default)]
pub struct SourceFolders(Mutex<Known>);

#[derive(Default)]
struct Known {
    releases: FxHashMap<PathBuf, Option<usize>>,
    files: Vec<PathBuf>,
    notices: Vec<String>,
}

impl SourceFolders {
    /// The index of the release that the nearest configuration above the file states.
    pub fn release_of(&self, file: &Path, catalogue: &Catalogue) -> Option<usize> {
        let folder = file.parent()?;
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&release) = known.releases.get(folder) {
            return release;
        }
        let absolute = normalise(file);
        let release = absolute
            .ancestors()
            .skip(1)
            .find_map(config_in)
            .and_then(|config| known.read(config, catalogue));
        known.releases.insert(folder.to_owned(), release);
        release
    }

    /// The configurations that have been read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).files.clone()
    }

    /// A message for each configuration whose release could not be used.
    pub fn notices(&self) -> Vec<String> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).notices.clone()
    }
}

impl Known {
    fn read(&mut self, config: PathBuf, catalogue: &Catalogue) -> Option<usize> {
        if let Some(&release) = self.releases.get(&config) {
            return release;
        }
        let text =
            std::fs::read(&config).map(|bytes| document::decode(bytes).0).unwrap_or_default();
        let outcome = match fhir_version(&text) {
            Some(version) => catalogue.position(&version).map_err(|error| error.to_string()),
            None => Err("no fhirVersion can be read from it".to_owned()),
        };
        if let Err(cause) = &outcome {
            self.notices.push(format!("{} does not pin the release: {cause}", config.display()));
        }
        self.files.push(config.clone());
        *self.releases.entry(config).or_insert(outcome.ok())
    }
}

pub fn config_in(folder: &Path) -> Option<PathBuf> {
    FILE_NAMES.iter().map(|name| folder.join(name)).find(|path| path.is_file())
}

/// The value of the top level's `fhirVersion`, or the first if it is a list. Reading events, not a
/// tree, leaves aliases unexpanded and `4.0` as it is written.
fn fhir_version(yaml: &str) -> Option<String> {
    let mut parser = Parser::new_from_str(yaml);
    let (mut depth, mut is_key, mut is_wanted) = (0_usize, true, false);
    loop {
        match parser.next_token().ok()?.0 {
            Event::StreamEnd => return None,
            Event::Scalar(text, ..) if is_wanted => return Some(text),
            Event::MappingStart(..) | Event::SequenceStart(..) => depth += 1,
            Event::MappingEnd | Event::SequenceEnd => {
                depth = depth.saturating_sub(1);
                is_key |= depth == 1;
            }
            Event::Scalar(text, ..) if depth == 1 => {
                is_wanted = is_key && text == "fhirVersion";
                is_key = !is_key;
            }
            Event::Alias(_) if depth == 1 => is_key = !is_key,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_top_levels_version_counts() {
        let nested = "title: fhirVersion\ndependencies:\n  x:\n    fhirVersion: 4.0.1\n";
        assert_eq!(fhir_version(nested), None);
        assert_eq!(fhir_version(&format!("{nested}fhirVersion: 5.0.0 # R5")).unwrap(), "5.0.0");
        assert_eq!(fhir_version("fhirVersion:\n  - '4.0'\n  - 5.0.0").unwrap(), "4.0");
    }
}
