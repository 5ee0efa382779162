//! Changes and makes the text of resources: fixes, upgrades and skeletons. Nothing here writes a file.

mod fixing;
pub mod skeleton;
pub mod upgrade;

pub use fixing::fix_all;

pub const KINDS: crate::diagnostic::Kinds = upgrade::KINDS;

/// Edits NDJSON one resource at a time.
///
/// The text with each line that `edit` gives a replacement for replaced. It gets the line's number
/// and its content, without the line break, and no blank line. `None` if nothing changed.
pub fn edit_lines(
    text: &str,
    mut edit: impl FnMut(usize, &str) -> Option<String>,
) -> Option<String> {
    let (mut edited, mut has_changed) = (String::with_capacity(text.len()), false);
    for (number, line) in (1..).zip(text.split_inclusive('\n')) {
        let content = line.trim_ascii_end();
        let replacement = if content.is_empty() { None } else { edit(number, content) };
        has_changed |= replacement.is_some();
        edited += replacement.as_deref().unwrap_or(content);
        edited += &line[content.len()..];
    }
    has_changed.then_some(edited)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blank_lines_and_line_ends_stay() {
        let edit = |number, line: &str| (number == 3).then(|| line.to_uppercase());
        assert_eq!(edit_lines("a\r\n\nb \r\nc", edit).as_deref(), Some("a\r\n\nB \r\nc"));
    }
}
