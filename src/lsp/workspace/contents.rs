//! The resources of one version of a file. Each thing about them is worked out when it is first needed.

use std::cell::OnceCell;
use std::path::Path;

use crate::engine::Parsed;
use crate::language::Resource;
use crate::run::{File, Links, Run};

pub struct Contents {
    pub file: File,
    parsed: OnceCell<Vec<Parsed>>,
    outline: OnceCell<Outline>,
}

/// What is kept of every file of a project. It is much smaller than the parsed file.
pub struct Outline {
    pub resources: Vec<Resource>,
    /// One for each of [`Contents::parsed`], if the run checks references.
    pub links: Vec<Links>,
}

impl Contents {
    /// An editor opens all kinds of JSON and XML, so the file counts as one that was found in a folder.
    pub fn new(path: &Path, text: &str) -> Self {
        let file = File::in_memory(path, text.as_bytes(), false);
        Self { file, parsed: OnceCell::new(), outline: OnceCell::new() }
    }

    /// The file, or each line of NDJSON.
    pub fn parsed(&self, run: &Run) -> &[Parsed] {
        self.parsed.get_or_init(|| run.parse(&self.file))
    }

    pub fn outline(&self, run: &Run) -> &Outline {
        self.outline.get_or_init(|| match self.parsed.get() {
            Some(parsed) => Outline::of(parsed, run),
            None => Outline::of(&run.parse(&self.file), run),
        })
    }
}

impl Outline {
    fn of(parsed: &[Parsed], run: &Run) -> Self {
        let resources = parsed.iter().filter_map(Parsed::document).flat_map(Resource::all_in);
        let mut links = Vec::new();
        if run.project.check_references {
            links.extend(parsed.iter().map(Links::of));
        }
        Self { resources: resources.collect(), links }
    }
}
