//! The resources that a file holds, and the names that it mentions.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::definitions::canonical;
use crate::document::{Document, Raw, Source, Span};
use crate::engine::{Input, Parsed};
use crate::project::Project;
use crate::stream::{self, Layout};

/// Longer text is taken for prose.
const LONGEST_NAME: usize = 512;

#[derive(Default)]
pub struct Contents {
    pub resources: Vec<Resource>,
    /// All text that could name a resource; only where references are checked.
    pub mentions: FxHashSet<String>,
    path: PathBuf,
    /// The file, or each line of a stream.
    sources: Vec<Arc<Source>>,
    parsed: OnceCell<Vec<Parsed>>,
}

pub struct Resource {
    pub type_name: String,
    /// `Type/id`.
    pub address: Option<String>,
    /// Its canonical URL.
    pub url: Option<String>,
    pub title: String,
    /// Whether it is an entry of a Bundle.
    pub is_entry: bool,
    pub source: Arc<Source>,
    /// Of its id, or else of its type.
    pub span: Span,
}

impl Contents {
    pub fn read(path: &Path, text: String, project: &Project) -> Self {
        let mut contents = Self { path: path.to_owned(), ..Self::default() };
        let name = path.display().to_string();
        if stream::layout(path) == Some(Layout::Lines) {
            for (number, line) in (1..).zip(text.lines()) {
                let mut source = Source::new(&name, line);
                source.stream_line = Some(number);
                contents.add(source, project);
            }
        } else {
            contents.add(Source::new(name, text), project);
        }
        contents
    }

    fn add(&mut self, source: Source, project: &Project) {
        let source = Arc::new(source);
        let Ok(document) = Document::parse(Arc::clone(&source)) else { return };
        let Some(resource) = Resource::read(document.root(), &source) else { return };
        let entries = document.root().all("entry").filter(|_| resource.type_name == "Bundle");
        let entries = entries.filter_map(|entry| Resource::read_entry(entry, &source));
        let entries: Vec<Resource> = entries.collect();
        self.resources.push(resource);
        self.resources.extend(entries);
        if project.check_references {
            let texts = (0..document.node_count() as u32).map(|index| document.get(index).text());
            let names = texts.filter(|it| it.len() <= LONGEST_NAME && it.contains(['/', ':']));
            self.mentions.extend(names.map(|name| unversioned(name).to_owned()));
        }
        self.sources.push(source);
    }

    /// As the engine takes them.
    pub fn parsed(&self, project: &Project) -> &[Parsed] {
        let parse = |source: &Arc<Source>| {
            let input = project.input(&self.path, source.text.as_str())?;
            Some(Input { stream_line: source.stream_line, ..input }.parse())
        };
        self.parsed.get_or_init(|| self.sources.iter().filter_map(parse).collect())
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.resources.iter().flat_map(Resource::names)
    }
}

impl Resource {
    fn read(raw: Raw, source: &Arc<Source>) -> Option<Self> {
        let (type_node, type_name) = raw.resource_type()?;
        let id = raw.first("id").map(|id| id.first("value").unwrap_or(id));
        let is_json = type_node.index() != raw.index();
        let type_span = if is_json { type_node.span() } else { raw.key_span() };
        Some(Self {
            type_name: type_name.to_owned(),
            address: raw.value_of("id").map(|id| format!("{type_name}/{id}")),
            url: raw.value_of("url").map(str::to_owned),
            title: title_of(raw).to_owned(),
            is_entry: false,
            source: Arc::clone(source),
            span: id.map_or(type_span, Raw::span),
        })
    }

    fn read_entry(entry: Raw, source: &Arc<Source>) -> Option<Self> {
        Some(Self { is_entry: true, ..Self::read(unwrapped(entry.first("resource")?), source)? })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.address.iter().chain(&self.url).map(String::as_str)
    }
}

/// XML puts a resource in an element named `resource`.
fn unwrapped(holder: Raw<'_>) -> Raw<'_> {
    let is_wrapper = holder.resource_type().is_some_and(|(_, name)| name == holder.key());
    holder.children().next().filter(|_| is_wrapper).unwrap_or(holder)
}

/// What tells a resource from others of its type, to a reader.
pub fn title_of(resource: Raw<'_>) -> &str {
    ["title", "name"].into_iter().find_map(|key| resource.value_of(key)).unwrap_or_default()
}

/// An address or a canonical URL, less its version.
pub fn unversioned(name: &str) -> &str {
    let name = canonical::split(name).0;
    name.split_once("/_history/").map_or(name, |(address, _)| address)
}
