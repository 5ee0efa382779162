//! The last lines of the formats that people read.

use super::Style;
use crate::report::{Summary, text};
use crate::wording::{count, list};

impl Summary {
    /// What the run applied and what to do next, and last the line with the totals.
    pub fn closing_lines(&self, style: Style) -> String {
        if style.hides_summary || self.resources == 0 && !self.failures.is_empty() {
            return String::new();
        }
        let mut notes = Vec::from_iter(configuration(self));
        notes.extend(profiles(self));
        notes.extend(releases(self));
        if self.has_references_between_files {
            notes.push(
                "These files refer to each other, so --check-references would check more".into(),
            );
        }
        notes.extend(self.notes.iter().map(|note| text::plain(note).into_owned()));
        notes.extend(baseline(self));
        notes.extend(fixes(self));
        if self.resources > 1 {
            notes.extend(self.invalid_share());
        }
        let notes: String = notes.into_iter().map(|note| note + "\n").collect();
        let has_unnamed = self.skipped > 0 && !style.shows_skipped;
        let hint = if has_unnamed { " (see --show-skipped)" } else { "" };
        format!("{notes}{self}{hint}\n")
    }
}

fn profiles(summary: &Summary) -> Option<String> {
    const MOST_NAMED: usize = 4;
    let applied = summary.commonest_profiles();
    let named = applied.iter().take(MOST_NAMED).map(|(url, _)| short_name(url));
    let others = applied.len().saturating_sub(MOST_NAMED);
    let others = (others > 0).then(|| format!("{others} more (see --statistics)"));
    let noun = if applied.len() == 1 { "Profile" } else { "Profiles" };
    (!applied.is_empty()).then(|| format!("{noun} applied: {}", list(named.chain(others), "and")))
}

fn short_name(url: &str) -> String {
    text::plain(url.rsplit('/').next().unwrap_or(url)).into_owned()
}

fn configuration(summary: &Summary) -> Option<String> {
    let path = summary.parent_configuration.as_ref()?;
    Some(format!("The configuration is from a parent folder: {}", text::plain(path)))
}

fn releases(summary: &Summary) -> Option<String> {
    let (alias, fitting) = summary.best_release.as_ref()?;
    let (alias, all) = (text::plain(alias), summary.resources);
    Some(format!(
        "The files were read as several releases. {alias} fits the most, {fitting} of {all}; to pin it, pass --fhir-version {alias}"
    ))
}

fn baseline(summary: &Summary) -> Option<String> {
    let totals = summary.baseline.as_ref()?;
    let hidden = count(totals.hidden, "finding");
    Some(match totals.stale {
        0 => format!("The baseline holds back {hidden}"),
        1 => format!(
            "The baseline holds back {hidden}; 1 entry is stale, and --write-baseline drops it"
        ),
        stale => format!(
            "The baseline holds back {hidden}; {stale} entries are stale, and --write-baseline drops them"
        ),
    })
}

fn fixes(summary: &Summary) -> Option<String> {
    let made = summary.fixed.map(|fixed| match fixed {
        1 => "Made 1 fix".to_owned(),
        _ => format!("Made {fixed} fixes"),
    });
    let offered = match (summary.fixable, summary.fixable_by_guess) {
        (0, 0) => None,
        (safe, 0) => Some(format!("{} can be fixed with --fix", count(safe, "finding"))),
        (0, guesses) => {
            Some(format!("{} can be fixed with --fix --unsafe-fixes", count(guesses, "finding")))
        }
        (safe, guesses) => Some(format!(
            "{} can be fixed with --fix, and {guesses} more with --unsafe-fixes",
            count(safe, "finding")
        )),
    };
    made.into_iter().chain(offered).reduce(|made, offered| format!("{made}; {offered}"))
}
