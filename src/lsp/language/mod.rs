//! What can be said of a place in a text that may be unfinished: completion, hover and definition.
//!
//! Places are byte offsets. Nothing here knows the editor's protocol or opens a file, so that any
//! front that edits text can use it.

mod completion;
mod cursor;
mod definition;
mod hover;
mod mend;
mod resource;
mod slot;
mod view;

pub use self::completion::{Category, Completions, Suggestion, complete};
pub use self::definition::definition;
pub use self::hover::{Description, Fact, describe};
pub use self::resource::Resource;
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
