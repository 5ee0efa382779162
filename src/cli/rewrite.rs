//! Writes an edited file back, or shows what would change. `--fix` and `upgrade` share this.

use std::path::Path;
use std::time::Duration;

use similar::TextDiff;

use super::read;
use crate::project::TextFile;
use crate::report::text;

/// A unified diff that `patch` and `git apply` take. On a terminal, control characters are escaped.
pub fn diff(path: &Path, file: &TextFile, edited: &str, is_for_terminal: bool) -> String {
    /// Past this, the diff is still right, though it may be longer than need be.
    const PATIENCE: Duration = Duration::from_secs(5);
    let name = read::name(path);
    let name = text::plain(name.strip_prefix("./").unwrap_or(&name));
    let changes = TextDiff::configure().timeout(PATIENCE).diff_lines(file.text.as_str(), edited);
    let diff = changes.unified_diff().header(&name, &name).to_string();
    if !is_for_terminal {
        return diff;
    }
    let shown = |c: char| if text::is_unsafe(c) && c != '\t' { '\u{FFFD}' } else { c };
    diff.lines().flat_map(|line| line.chars().map(shown).chain(['\n'])).collect()
}

pub fn write(path: &Path, file: &TextFile, edited: &str) -> Result<(), String> {
    file.write(edited).map_err(|error| format!("cannot write {}: {error}", path.display()))
}
