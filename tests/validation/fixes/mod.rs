//! What the checks offer to fix, and what they leave to a person.

mod ids;
mod meaning;

use ebm_validate::Applicability;

use crate::support::*;

/// The text after all its fixes, the unsafe ones included.
fn fixed_text(text: &str) -> String {
    let fixed = r5().0.fix("input", text, Applicability::Unsafe);
    fixed.map_or_else(|| text.to_owned(), |fixed| fixed.text)
}

fn fixed(resource: &Value) -> Value {
    serde_json::from_str(&fixed_text(&resource.to_string())).unwrap()
}
