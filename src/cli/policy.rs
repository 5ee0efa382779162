//! What the user chose to ignore, or to take more or less gravely.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::config::{Config, Ignore};
use crate::report::without_indexes;
use crate::validate::{Issue, Report};

pub struct Policy<'c> {
    config: &'c Config,
    /// The rules of `--ignore`.
    rules: &'c [String],
    /// For each ignore of the file, then each of the flags.
    used: Vec<AtomicBool>,
}

impl<'c> Policy<'c> {
    pub fn new(config: &'c Config, rules: &'c [String]) -> Self {
        let used = (0..config.settings.ignore.len() + rules.len())
            .map(|_| AtomicBool::new(false))
            .collect();
        Self { config, rules, used }
    }

    pub fn apply(&self, report: &mut Report) {
        let Report { file, issues, .. } = report;
        issues.retain(|issue| !self.ignores(Path::new(file), issue));
        for issue in issues {
            let chosen = self.config.settings.severity.get(issue.rule.as_str());
            issue.severity = chosen.copied().unwrap_or(issue.severity);
        }
    }

    fn ignores(&self, file: &Path, issue: &Issue) -> bool {
        let of_file = self
            .config
            .settings
            .ignore
            .iter()
            .map(|ignore| self.matches(ignore.get_ref(), file, issue));
        let of_flags = self.rules.iter().map(|rule| matches_rule(rule, &issue.rule));
        let matching = of_file.chain(of_flags).zip(&self.used).filter(|(matches, _)| *matches);
        matching.map(|(_, used)| used.store(true, Ordering::Relaxed)).count() > 0
    }

    fn matches(&self, ignore: &Ignore, file: &Path, issue: &Issue) -> bool {
        ignore.rule.as_ref().is_none_or(|rule| matches_rule(rule, &issue.rule))
            && ignore.path.as_ref().is_none_or(|path| is_within(&issue.path, path))
            && ignore.files.as_ref().is_none_or(|globs| self.config.matches(globs, file))
    }

    /// A message for each ignore that has matched nothing.
    pub fn unused(&self) -> impl Iterator<Item = String> {
        let of_file = self
            .config
            .settings
            .ignore
            .iter()
            .map(|it| self.config.locate(it.span().start, "this ignore matched nothing"));
        let of_flags = self.rules.iter().map(|rule| format!("--ignore {rule} matched nothing"));
        of_file
            .chain(of_flags)
            .zip(&self.used)
            .filter(|(_, used)| !used.load(Ordering::Relaxed))
            .map(|(message, _)| message)
    }
}

/// `stat-*` stands for every rule that starts so.
fn matches_rule(pattern: &str, rule: &str) -> bool {
    pattern.strip_suffix('*').map_or(pattern == rule, |start| rule.starts_with(start))
}

/// Whether the path is at or below `top`. A step without an index stands for every item.
fn is_within(path: &str, top: &str) -> bool {
    let mut steps = path.split('.');
    top.split('.').all(|wanted| {
        steps.next().is_some_and(|step| step == wanted || without_indexes(step) == wanted)
    })
}
