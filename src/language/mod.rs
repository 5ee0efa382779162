//! What can be said of a place in a text that may be unfinished: completion, hover and definition.
//!
//! Places are byte offsets. Nothing here knows the editor's protocol or opens a file, so that any
//! front that edits text can use it.

// Go to definition, and the categories of suggestions, are for the language server alone.
#![cfg_attr(not(feature = "lsp"), allow(dead_code))]

mod completion;
mod cursor;
#[cfg(feature = "lsp")]
mod definition;
mod hover;
mod mend;
mod resource;
mod slot;
mod view;

use std::borrow::Cow;

pub use self::completion::{Suggestion, complete};
pub use self::hover::{Fact, describe};
pub use self::resource::Resource;
#[cfg(feature = "lsp")]
pub use self::{
    completion::{Category, Completions},
    definition::definition,
    hover::Description,
};
use crate::definitions::Release;
use crate::engine::{Engine, Input, Parsed, Placement};

/// The text of one resource, and what surrounds it.
#[derive(Clone, Copy)]
pub struct EditedText<'e> {
    pub text: &'e str,
    pub engine: &'e Engine,
    pub placement: &'e Placement,
    /// Lists the resources that a reference can name. It is called only when they are needed.
    pub resources: &'e dyn Fn() -> Vec<&'e Resource>,
}

impl<'e> EditedText<'e> {
    /// Those that the text could come to be read as, in the order that they are tried.
    fn releases(self) -> &'e [Release] {
        let all = self.engine.catalogue.releases();
        self.engine.pinned.or(self.placement.release).map_or(all, |index| &all[index..=index])
    }

    /// Reads another text as if it were in the place of this one.
    fn parse(self, text: &str) -> Parsed {
        Input { placement: self.placement.clone(), ..Input::found("", text.into()) }.parse()
    }
}

/// The text of the resource at an offset. In NDJSON, spaces take the place of the earlier lines, so
/// that every offset holds.
pub fn resource_at(text: &str, offset: usize, is_ndjson: bool) -> Cow<'_, str> {
    if !is_ndjson {
        return text.into();
    }
    let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let end = text[offset..].find('\n').map_or(text.len(), |length| offset + length);
    (" ".repeat(start) + &text[start..end]).into()
}
