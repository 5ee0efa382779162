//! `eval`: a FHIRPath expression on a resource.

use std::cell::RefCell;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::api::Item;
use crate::checks;
use crate::cli::definitions::Definitions;
use crate::cli::progress::Progress;
use crate::cli::{Outcome, Status, read, terminal};
use crate::definitions::Release;
use crate::element::{Node, Tree};
use crate::engine::{Engine, Input};
use crate::fhirpath::{Error, Program, Value};
use crate::report::{Pretty, Renderer, text};
use crate::wording;

#[derive(Debug, Args)]
pub struct Eval {
    /// The FHIRPath expression
    #[arg(allow_hyphen_values = true)]
    pub expression: String,
    /// A resource in JSON or XML, or - for standard input
    pub file: Option<PathBuf>,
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

pub fn run(flags: &Eval) -> Outcome {
    let engine = flags.definitions.open()?.engine;
    let pretty = Pretty::new(terminal::aside_style());
    let parsed = flags.file.as_ref().map(|path| -> Outcome<_> {
        let content = read::one(path, &Progress::none())
            .map_err(|error| format!("cannot read {}: {error}", read::name(path)))?;
        Ok(Input { fault: content.fault, ..Input::named(read::name(path), content.bytes) }.parse())
    });
    let parsed = parsed.transpose()?;
    let tree = match parsed.as_ref().map(|parsed| engine.tree(parsed)).transpose() {
        Ok(tree) => tree,
        Err(report) => {
            report.iter().for_each(|report| terminal::print_aside(&pretty.render(report)));
            return Ok(Status::CouldNotRun);
        }
    };
    if let Some(tree) = tree.as_ref().filter(|tree| tree.distance() > 0) {
        let mismatches = tree.mismatches.iter().filter(|mismatch| mismatch.kind.tells_release());
        let (places, version) =
            (wording::count(mismatches.count(), "place"), &tree.release.version);
        terminal::say(
            "warning",
            &format!("the file does not fit FHIR {version} in {places}; validate it to see where"),
        );
    }
    let release = tree.as_ref().map_or(engine.default_release(), |tree| tree.release);
    match evaluate(flags, &engine, release, tree.as_ref().map(Tree::root)) {
        Ok(output) => terminal::print(&output)?,
        Err(error) => {
            terminal::print_aside(&pretty.expression_error(&flags.expression, &error));
            return Ok(Status::Faulty);
        }
    }
    Ok(Status::Clean)
}

fn evaluate(
    flags: &Eval,
    engine: &Engine,
    release: &Release,
    root: Option<Node>,
) -> Result<String, Error> {
    let program = Program::parse(&flags.expression)?;
    match flags.strict {
        true => program.check_types(release, root.map(Node::shape))?,
        false => program.check_type_names(release)?,
    }
    let program = program.optimise();
    let mut session = engine.session();
    session.traces = Some(RefCell::default());
    let context = checks::context(&session);
    let evaluator = context.evaluator(release, root);
    let result = evaluator.run(&program);
    session.traces.iter().flat_map(RefCell::take).for_each(|trace| terminal::say("trace", &trace));
    if let Some(doubt) = evaluator.doubt.get() {
        terminal::say("warning", &format!("the result may be incomplete: {doubt}"));
    }
    let result = result?;
    Ok(match flags.format {
        EvalFormat::Json => {
            text::json(&result.iter().map(|value| Item::new(&value)).collect::<Vec<_>>()) + "\n"
        }
        EvalFormat::Pretty if result.is_empty() => "(empty)\n".to_owned(),
        EvalFormat::Pretty => result.iter().map(|value| line(&value)).collect(),
    })
}

/// The value, its type and, for an element, where it is.
fn line(value: &Value) -> String {
    let item = Item::new(value);
    let shown = if value.as_str().is_some() { format!("'{}'", item.value) } else { item.value };
    let place = value.as_node().map(|node| format!(", {}", node.path())).unwrap_or_default();
    format!("{}  ({}{place})\n", text::plain(&shown), item.type_name)
}
