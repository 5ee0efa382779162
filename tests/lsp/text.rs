//! Positions in a text, counted apart from the server's own code.

use serde_json::{Value, json};

/// Where a test puts the cursor.
pub const CURSOR: char = '‸';

#[derive(Clone, Copy)]
pub enum Units {
    Utf8,
    Utf16,
}

impl Units {
    pub fn position(self, text: &str, offset: usize) -> Value {
        let line = text[..offset].rsplit('\n').next().unwrap();
        let character = match self {
            Self::Utf8 => line.len(),
            Self::Utf16 => line.encode_utf16().count(),
        };
        json!({"line": text[..offset].matches('\n').count(), "character": character})
    }

    fn offset(self, text: &str, position: &Value) -> usize {
        let mut boundaries = (0..=text.len()).filter(|&at| text.is_char_boundary(at));
        boundaries.find(|&at| self.position(text, at) == *position).unwrap()
    }

    pub fn slice<'t>(self, text: &'t str, range: &Value) -> &'t str {
        &text[self.offset(text, &range["start"])..self.offset(text, &range["end"])]
    }

    pub fn apply(self, text: &str, edits: &[Value]) -> String {
        let offset = |edit: &Value, end: &str| self.offset(text, &edit["range"][end]);
        let mut edits = edits.to_vec();
        edits.sort_by_key(|edit| offset(edit, "start"));
        let mut edited = text.to_owned();
        for edit in edits.iter().rev() {
            let range = offset(edit, "start")..offset(edit, "end");
            edited.replace_range(range, edit["newText"].as_str().unwrap());
        }
        edited
    }
}
