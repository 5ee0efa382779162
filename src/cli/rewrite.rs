//! Writes an edited file back, or shows what would change. `--fix`, `upgrade` and `convert` share this.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use similar::{Algorithm, ChangeTag, DiffOp, capture_diff_slices_deadline, group_diff_ops};

use super::terminal;
use crate::project::{TextFile, normalise};
use crate::report::text;

/// A unified diff that `git apply -p0` and `patch -p0` take. On a terminal, control characters are
/// escaped.
///
/// No patch can change a gzipped or UTF-16 file, and one such part would have the whole patch
/// refused. So unless it is for a terminal, that diff goes to standard error, and this one is empty.
pub fn diff(path: &Path, file: &TextFile, edited: &str, is_for_terminal: bool) -> String {
    let name = name_in_patch(path);
    let mark = if file.is_plain_utf8() && !is_for_terminal { file.byte_order_mark() } else { "" };
    let hunks = hunks(&[mark, &file.text].concat(), &[mark, edited].concat());
    let diff = format!("--- {name}\n+++ {name}\n{hunks}");
    if is_for_terminal {
        return harmless(&diff);
    }
    if file.is_plain_utf8() {
        return diff;
    }
    let reason = "no patch can change a gzipped or UTF-16 file";
    terminal::say("warning", &format!("the patch leaves out {}, since {reason}", path.display()));
    terminal::print_aside(&harmless(&diff));
    String::new()
}

pub fn write(path: &Path, file: &TextFile, edited: &str) -> Result<(), String> {
    let written = file
        .replace(edited)
        .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    if let Some(notice) = written.notice {
        terminal::say("warning", &notice);
    }
    Ok(())
}

/// A patch ends its lines at LF alone, whatever other line breaks the text has.
fn hunks(old: &str, new: &str) -> String {
    /// Past this, the diff is still right, though it may be longer than need be.
    const PATIENCE: Duration = Duration::from_secs(5);
    const LINES_OF_CONTEXT: usize = 3;
    let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<&str>>());
    let changes =
        capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + PATIENCE));
    let mut patch = String::new();
    for hunk in group_diff_ops(changes, LINES_OF_CONTEXT) {
        let (before, after) = (extent(&hunk, DiffOp::old_range), extent(&hunk, DiffOp::new_range));
        let _ = writeln!(patch, "@@ -{before} +{after} @@");
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            patch.push(match change.tag() {
                ChangeTag::Equal => ' ',
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
            });
            patch += change.value();
            if !patch.ends_with('\n') {
                patch += "\n\\ No newline at end of file\n";
            }
        }
    }
    patch
}

/// The lines of one side of a hunk, as its heading gives them.
fn extent(hunk: &[DiffOp], side: fn(&DiffOp) -> Range<usize>) -> String {
    let start = hunk.first().map_or(0, |operation| side(operation).start);
    match hunk.iter().map(|operation| side(operation).len()).sum() {
        0_usize => format!("{start},0"),
        1 => format!("{}", start + 1),
        length => format!("{},{length}", start + 1),
    }
}

/// Git takes only a path from the working folder, with no link or `.` in it, and needs to be told
/// where a name with a space or a control character ends.
fn name_in_patch(path: &Path) -> String {
    if path.as_os_str() == "-" {
        return "<stdin>".to_owned();
    }
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| normalise(path));
    let target = real(path);
    let relative = target.strip_prefix(real(Path::new("."))).unwrap_or(path);
    let name = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    if !name.contains(|c| text::is_unsafe(c) || matches!(c, '\t' | '"' | '\\')) {
        return if name.contains(' ') { name + "\t" } else { name };
    }
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !matches!(byte, b'"' | b'\\') => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", name.bytes().map(escape).collect::<String>())
}

fn harmless(diff: &str) -> String {
    let shown = |c: char| if text::is_unsafe(c) && c != '\t' { '\u{FFFD}' } else { c };
    diff.lines().flat_map(|line| line.chars().map(shown).chain(['\n'])).collect()
}
