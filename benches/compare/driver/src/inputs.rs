//! Finds inputs in the corpus, and writes the others as rows ask for them.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use walkdir::WalkDir;

const CORPUS_COPIES: usize = 10;

pub struct Inputs {
    corpus: PathBuf,
    folder: PathBuf,
}

impl Inputs {
    pub fn new(corpus: &Path, folder: &Path) -> Result<Self> {
        Ok(Self { corpus: absolute(corpus)?, folder: absolute(folder)? })
    }

    /// Where the written inputs go.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn examples(&self, edition: &str) -> Result<PathBuf> {
        absolute(&self.corpus.join("examples").join(edition))
    }

    /// A command that gives its arguments to HL7's Java validator, with the guide loaded.
    pub fn java_validator(&self) -> Result<PathBuf> {
        absolute(&self.corpus.join("reference/reference.py"))
    }

    /// An edition's examples several times over, as a folder.
    pub fn copies(&self, edition: &str, copies: usize) -> Result<PathBuf> {
        let root = self.folder.join(format!("{edition}-{copies}"));
        for copy in 0..copies {
            let folder = root.join(copy.to_string());
            fs::create_dir_all(&folder)?;
            for (index, path) in self.example_files(edition)?.iter().enumerate() {
                fs::write(folder.join(format!("{index}.json")), fs::read(path)?)?;
            }
        }
        Ok(root)
    }

    pub fn r5_package(&self) -> Result<PathBuf> {
        absolute(&self.corpus.join("packages/hl7.fhir.uv.ebm-1.0.0-ballot.tgz"))
    }

    /// The R5 examples ten times over, as a folder.
    pub fn r5_copies(&self) -> Result<PathBuf> {
        self.copies("ebm-r5", CORPUS_COPIES)
    }

    /// The R5 examples ten times over, as one NDJSON file.
    pub fn r5_copies_as_ndjson(&self) -> Result<PathBuf> {
        self.write_repeated("r5-copies.ndjson", &self.r5_lines()?, CORPUS_COPIES)
    }

    /// The R5 examples as NDJSON, repeated until they fill `megabytes`.
    pub fn ndjson_of_size(&self, megabytes: usize) -> Result<PathBuf> {
        let lines = self.r5_lines()?;
        let copies = (megabytes * 1_000_000).div_ceil(lines.len());
        self.write_repeated(&format!("{megabytes}-mb.ndjson"), &lines, copies)
    }

    pub fn write_resource(&self, name: &str, resource: &Value) -> Result<PathBuf> {
        let path = self.folder.join(format!("{name}.json"));
        fs::write(&path, format!("{resource:#}\n"))?;
        Ok(path)
    }

    /// A folder with one file for each resource.
    pub fn write_resources(
        &self,
        name: &str,
        resources: impl Iterator<Item = Value>,
    ) -> Result<PathBuf> {
        let folder = self.folder.join(name);
        fs::create_dir_all(&folder)?;
        for (index, resource) in resources.enumerate() {
            self.write_resource(&format!("{name}/{index}"), &resource)?;
        }
        Ok(folder)
    }

    pub fn write_text(&self, name: &str, text: &str) -> Result<PathBuf> {
        self.write_repeated(name, text, 1)
    }

    fn write_repeated(&self, name: &str, text: &str, copies: usize) -> Result<PathBuf> {
        let path = self.folder.join(name);
        let mut file = File::create(&path)?;
        for _ in 0..copies {
            file.write_all(text.as_bytes())?;
        }
        // Writing back to the disk would otherwise compete with the timed runs.
        file.sync_all()?;
        Ok(path)
    }

    /// One line for each example. No JSON string holds a raw line break, so joining the lines is
    /// safe, and unlike parsing it keeps the exact text of numbers.
    fn r5_lines(&self) -> Result<String> {
        let mut lines = String::new();
        for path in self.example_files("ebm-r5")? {
            lines.extend(fs::read_to_string(path)?.lines().map(str::trim));
            lines.push('\n');
        }
        Ok(lines)
    }

    pub fn example_files(&self, edition: &str) -> Result<Vec<PathBuf>> {
        let folder = self.examples(edition)?;
        let mut paths = Vec::new();
        for entry in WalkDir::new(&folder).sort_by_file_name() {
            let path = entry?.into_path();
            if path.extension().is_some_and(|extension| extension == "json") {
                paths.push(path);
            }
        }
        ensure!(!paths.is_empty(), "no JSON files in {}", folder.display());
        Ok(paths)
    }
}

/// Jobs run in another folder, where a relative path would break.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    fs::canonicalize(path).with_context(|| format!("cannot find {}", path.display()))
}
