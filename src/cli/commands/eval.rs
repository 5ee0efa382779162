//! `eval`: a FHIRPath expression on each resource of some files.

use std::cell::RefCell;
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use serde::Serialize;

use crate::api::Item;
use crate::checks::{self, Session};
use crate::cli::definitions::Definitions;
use crate::cli::{Outcome, Status, terminal};
use crate::definitions::Release;
use crate::document::Source;
use crate::element::{Node, Tree};
use crate::engine::Parsed;
use crate::fhirpath::{Error, Program, Value};
use crate::report::{Pretty, Renderer, text};
use crate::run::{File, Run, Verdict};
use crate::wording;

#[derive(Debug, Args)]
pub struct Eval {
    /// The FHIRPath expression
    #[arg(allow_hyphen_values = true)]
    pub expression: String,
    /// Files (JSON, XML or NDJSON), folders, archives, or - for standard input. References resolve among them
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Also reject what cannot be right for the resource's type
    #[arg(long)]
    pub strict: bool,
    /// The form of the result
    #[arg(long, value_enum, default_value_t)]
    pub format: EvalFormat,
    #[command(flatten)]
    pub definitions: Definitions,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum EvalFormat {
    #[default]
    Pretty,
    Json,
}

/// One item of the result.
#[derive(Serialize)]
struct Row<'r> {
    /// Only where the paths may hold several resources.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'r str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(flatten)]
    item: Item,
    #[serde(skip)]
    for_people: String,
}

struct Evaluation<'e> {
    flags: &'e Eval,
    pretty: Pretty,
    /// Whether the paths may hold several resources, so that each result must say which it is from.
    names_sources: bool,
    status: Status,
}

pub fn run(flags: &Eval) -> Outcome {
    let run = flags.definitions.run()?;
    let pretty = Pretty::new(terminal::aside_style());
    let mut evaluation = Evaluation { flags, pretty, names_sources: false, status: Status::Clean };
    let program = match Program::parse(&flags.expression) {
        Ok(program) => program,
        Err(error) => {
            evaluation.report(&error, None);
            return Ok(evaluation.status);
        }
    };
    let optimised = program.clone().optimise();
    let resources = evaluation.read(&run);
    let trees: Vec<Tree> = resources.iter().filter_map(|it| evaluation.bind(&run, it)).collect();
    if !flags.paths.is_empty() && trees.is_empty() && evaluation.status == Status::Clean {
        return Err("nothing to evaluate the expression on: no FHIR resource was found".into());
    }
    let rows = evaluation.rows(&run, &program, &optimised, &trees);
    if rows.is_empty() && evaluation.status != Status::Clean {
        return Ok(evaluation.status);
    }
    terminal::print(&match flags.format {
        EvalFormat::Json => text::json(&rows) + "\n",
        EvalFormat::Pretty if rows.is_empty() => "(empty)\n".to_owned(),
        EvalFormat::Pretty => rows.into_iter().map(|row| row.for_people).collect(),
    })?;
    Ok(evaluation.status)
}

impl Evaluation<'_> {
    fn read(&mut self, run: &Run) -> Vec<Parsed> {
        let mut files = run.discover(&self.flags.paths);
        // What is kept from validation can still be looked into.
        files.files.extend(files.excluded.iter().map(|name| File::on_disk(name.into(), true)));
        let mut failures = files.failures;
        let mut resources = Vec::new();
        for resource in run.parse_all(&files.files) {
            match resource {
                Ok(resource) => resources.push(resource),
                Err(Verdict::Failed(message)) => failures.push(message),
                Err(_) => {}
            }
        }
        for failure in failures {
            terminal::say("error", &failure);
            self.status = Status::CouldNotRun;
        }
        let is_one_resource = match (&self.flags.paths[..], &files.files[..], &resources[..]) {
            ([_], [file], [Parsed { source, .. }]) => {
                file.is_named && source.place() == file.name()
            }
            _ => false,
        };
        self.names_sources = !is_one_resource;
        resources
    }

    fn bind<'a>(&mut self, run: &'a Run, resource: &'a Parsed) -> Option<Tree<'a>> {
        match run.engine().tree(resource) {
            Ok(tree) => {
                warn_of_mismatches(&tree);
                Some(tree)
            }
            Err(report) => {
                let mut report = report?;
                run.name_settings(&mut report);
                terminal::print_aside(&self.pretty.render(&report));
                self.status = Status::CouldNotRun;
                None
            }
        }
    }

    fn rows<'a>(
        &mut self,
        run: &'a Run,
        program: &Program,
        optimised: &'a Program,
        trees: &'a [Tree<'a>],
    ) -> Vec<Row<'a>> {
        let mut session = run.engine().session();
        session.traces = Some(RefCell::default());
        if trees.len() > 1 {
            // Of two resources with one id the first counts, which must not hang on the order of the paths.
            let mut roots: Vec<Node> = trees.iter().map(Tree::root).collect();
            roots.sort_by_key(|root| &root.tree.document.source().name);
            session.resolver.collect(&roots);
        }
        let mut subjects: Vec<_> = trees.iter().map(|it| (it.release, Some(it.root()))).collect();
        if self.flags.paths.is_empty() {
            subjects.push((run.engine().default_release(), None));
        }
        let mut rows = Vec::new();
        for (release, root) in subjects {
            let source = self.source_of(root);
            let checked = if self.flags.strict {
                program.check_types(release, root.map(Node::shape))
            } else {
                program.check_type_names(release)
            };
            match checked.and_then(|()| evaluate(&session, optimised, release, root, source)) {
                Ok(more) => rows.extend(more),
                Err(error) => self.report(&error, source),
            }
        }
        rows
    }

    fn source_of<'a>(&self, root: Option<Node<'a>>) -> Option<&'a Source> {
        if self.names_sources { Some(root?.tree.document.source()) } else { None }
    }

    /// The first error is drawn, and any further one takes a line.
    fn report(&mut self, error: &Error, source: Option<&Source>) {
        if let Some(source) = source {
            terminal::say("error", &format!("on {}: {}", source.place(), error.message));
        }
        if source.is_none() || self.status == Status::Clean {
            terminal::print_aside(&self.pretty.expression_error(&self.flags.expression, error));
        }
        self.status = self.status.max(Status::Faulty);
    }
}

fn warn_of_mismatches(tree: &Tree) {
    if tree.distance() == 0 {
        return;
    }
    let mismatches = tree.mismatches.iter().filter(|mismatch| mismatch.kind.tells_release());
    let places = wording::count(mismatches.count(), "place");
    let (name, version) = (tree.document.source().place(), &tree.release.version);
    let message =
        format!("{name} does not fit FHIR {version} in {places}; validate it to see where");
    terminal::say("warning", &message);
}

fn evaluate<'a>(
    session: &Session<'a>,
    program: &'a Program,
    release: &'a Release,
    root: Option<Node<'a>>,
    source: Option<&'a Source>,
) -> Result<Vec<Row<'a>>, Error> {
    let context = checks::context(session);
    let evaluator = context.evaluator(release, root);
    let result = evaluator.run(program);
    for trace in session.traces.iter().flat_map(RefCell::take) {
        terminal::say("trace", &trace);
    }
    if let Some(doubt) = evaluator.doubt.get() {
        let place = source.map(|it| format!(" on {}", it.place())).unwrap_or_default();
        terminal::say("warning", &format!("the result{place} may be incomplete: {doubt}"));
    }
    Ok(result?.iter().map(|value| Row::new(&value, source)).collect())
}

impl<'r> Row<'r> {
    fn new(value: &Value, source: Option<&'r Source>) -> Self {
        let item = Item::new(value);
        let quote = if value.as_str().is_some() { "'" } else { "" };
        let place = source.map(|it| format!("{}: ", it.place())).unwrap_or_default();
        let path = value.as_node().map(|node| format!(", {}", node.path())).unwrap_or_default();
        let line = format!("{place}{quote}{}{quote}  ({}{path})", item.value, item.type_name);
        Self {
            file: source.map(|source| source.name.as_str()),
            line: source.and_then(|source| source.stream_line),
            for_people: format!("{}\n", text::plain(&line)),
            item,
        }
    }
}
