//! `/validateResource`, as HL7's Java validator has it, so that its clients work unchanged.
//!
//! Some parameters have two names, because later versions of that validator renamed them.

use serde_json::Value;

use super::reply::{self, Reply};
use super::validator::{Choices, Validator};
use crate::definitions::Severity;
use crate::diagnostic::Issue;
use crate::run;
use crate::wording::quote;

#[derive(Default)]
struct Options {
    choices: Choices,
    /// The severities that `level` leaves out.
    hidden_severities: &'static [Severity],
    hidden_ids: Vec<&'static str>,
    hides_invariants: bool,
    most_issues: Option<usize>,
    /// An issue for each parameter that is not honoured.
    notes: Vec<Value>,
}

/// Unlike `$validate`, this answers 200 to a body that is no resource.
pub fn answer(
    validator: &Validator,
    query: &[(String, String)],
    body: Vec<u8>,
) -> Result<Reply, Reply> {
    let mut options = Options::default();
    for (name, value) in query {
        options.set(name, value).ok_or_else(|| {
            Reply::bad_request(&format!("{} is no value for {name}", quote(value)))
        })?;
    }
    let (mut report, mut more) = validator.validate(body, &options.choices)?;
    report.issues.retain(|issue| issue.is_unreadable || !options.hides(issue));
    if let Some(most) = options.most_issues.filter(|most| *most < report.issues.len()) {
        // Errors come first, so that the limit never makes an invalid resource look valid.
        report.issues.sort_by_key(|issue| issue.severity != Severity::Error);
        let text = format!("only {most} of {} issues are listed", report.issues.len());
        more.push(reply::issue("information", "incomplete", &text));
        report.issues.truncate(most);
    }
    more.extend(options.notes);
    Ok(Reply::findings(&report, more))
}

impl Options {
    /// `None` if the parameter cannot have that value.
    fn set(&mut self, name: &str, value: &str) -> Option<()> {
        match (name, value.to_ascii_lowercase().as_str()) {
            ("profile", _) => self.choices.profiles.push(value.to_owned()),
            ("profiles", _) => {
                let names = value.split(',').map(str::trim).filter(|name| !name.is_empty());
                self.choices.profiles.extend(names.map(str::to_owned));
            }
            ("bestPractice" | "bpWarnings", level) => {
                self.choices.best_practice = Some(level != "ignore");
                match level {
                    "ignore" | "warning" => {}
                    "hint" | "error" => {
                        let text = format!("{name}={value} was taken as {name}=Warning");
                        self.notes.push(reply::issue("warning", "not-supported", &text));
                    }
                    _ => return None,
                }
            }
            ("level", level) => {
                self.hidden_severities = match level {
                    "hints" => &[],
                    "warnings" => &[Severity::Info],
                    "errors" => &[Severity::Info, Severity::Warning],
                    _ => return None,
                };
            }
            ("noInvariants", truth) => self.hides_invariants = truth.parse().ok()?,
            ("extension", "any") | ("anyExtensionsAllowed", "true") => {
                self.hidden_ids.push("extension/unknown");
            }
            ("checkDisplay" | "displayOption", "ignore") => self.hidden_ids.push("code/display"),
            ("maxValidationMessages", count) => {
                self.most_issues = Some(count.parse().ok()?).filter(|most| *most > 0);
            }
            // These ask for what is done in any case.
            ("showMessageIds", "true")
            | ("checkDisplay" | "displayOption", "check")
            | ("resourceIdRule", "optional") => {}
            _ => self.notes.push(reply::ignored_parameter(name)),
        }
        Some(())
    }

    fn hides(&self, issue: &Issue) -> bool {
        let is_invariant = || run::kinds().iter().all(|kind| kind.id != issue.id);
        self.hidden_severities.contains(&issue.severity)
            || self.hidden_ids.contains(&issue.id.as_str())
            || self.hides_invariants && is_invariant()
    }
}
