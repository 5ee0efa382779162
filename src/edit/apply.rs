//! Makes edits to a text.

use crate::diagnostic::Edit;

/// The text with the edits made. `None` if two overlap, or one is not within the text. Insertions
/// at one place keep their order.
pub fn apply<'e>(text: &str, edits: impl IntoIterator<Item = &'e Edit>) -> Option<String> {
    let mut edits: Vec<&Edit> = edits.into_iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let (mut edited, mut done) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        let range = edit.span.range();
        edited += text.get(done..range.start)?;
        edited += &edit.text;
        done = range.end;
    }
    Some(edited + text.get(done..)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::Span;

    #[test]
    fn edits_are_made_in_any_order() {
        let edits =
            [Edit::replace(Span::new(4, 5), "two"), Edit::insert(0, "["), Edit::insert(5, "]")];
        assert_eq!(apply("1 + 2", &edits).as_deref(), Some("[1 + two]"));
    }

    #[test]
    fn edits_that_overlap_or_split_a_character_are_refused() {
        let overlapping = [Edit::delete(Span::new(0, 3)), Edit::delete(Span::new(2, 4))];
        assert_eq!(apply("1 + 2", &overlapping), None);
        assert_eq!(apply("é", &[Edit::insert(1, "x")]), None);
    }
}
