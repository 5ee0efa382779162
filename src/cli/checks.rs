//! The flags that say what to check, which validation and `serve` share.

use clap::Args;

use super::Outcome;
use super::definitions::Definitions;
use crate::engine::Ignore;
use crate::project::{Overrides, Severities};
use crate::run::{self, Run};

#[derive(Debug, Clone, Args)]
pub struct Checks {
    /// Validate against this profile too: an id, a name, a canonical URL or a file
    #[arg(long = "profile", value_name = "PROFILE")]
    pub profiles: Vec<String>,
    #[command(flatten)]
    pub definitions: Definitions,

    /// Resolve references across the files, and check their targets
    #[arg(long, help_heading = "Checks", value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub check_references: Option<bool>,
    /// Also check best-practice invariants and extensible bindings
    #[arg(long, help_heading = "Checks", value_name = "BOOL", hide_possible_values = true)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub best_practice: Option<bool>,
    /// Drop the findings of this rule, or of this kind of finding
    #[arg(long = "ignore", help_heading = "Checks", value_name = "RULE", value_delimiter = ',')]
    pub ignores: Vec<String>,
    /// Report only this rule, or this kind of finding
    #[arg(long = "select", help_heading = "Checks", value_name = "RULE", value_delimiter = ',')]
    pub selected: Vec<String>,
    /// Whose severities to use
    #[arg(long, value_enum, help_heading = "Checks", value_name = "WHOSE")]
    pub severities: Option<Severities>,
    /// Ask this terminology server about the codes that cannot be checked offline
    #[arg(long, help_heading = "Checks", value_name = "URL")]
    pub tx: Option<String>,
}

impl Checks {
    pub fn overrides(&self) -> Overrides {
        let ignore = |rule: &String| Ignore {
            rule: Some(rule.clone()),
            place: "--ignore".to_owned(),
            if_unused: format!("--ignore {rule} matched nothing"),
            ..Ignore::default()
        };
        let mut overrides = Overrides {
            check_references: self.check_references,
            best_practice: self.best_practice,
            severities: self.severities,
            ..self.definitions.overrides()
        };
        overrides.setup.profiles.clone_from(&self.profiles);
        overrides.setup.policy.ignores = self.ignores.iter().map(ignore).collect();
        overrides.setup.policy.selected.clone_from(&self.selected);
        overrides
    }

    /// Opens a run with [`Self::overrides`], to which a command may have added.
    pub fn open(&self, overrides: Overrides) -> Outcome<Run> {
        let mut run = self.definitions.run_with(overrides)?;
        let engine = run.engine();
        let selection = engine.policy.check_selection(run::kinds(), &engine.catalogue);
        selection.map_err(|fault| format!("--select {fault}"))?;
        run.connect(self.tx.as_deref())?;
        Ok(run)
    }
}
