//! The elements that cannot stay in a release, although it has a place for them.
//!
//! Each goes into an extension, or becomes a Basic if it is a resource. That is learnt only from a
//! result, so the conversion starts again, and knows them by their places in the old text.

use rustc_hash::FxHashMap;

use super::content::resource_type;
use crate::definitions::Release;
use crate::document::Span;
use crate::element::Draft;

#[derive(Default, Clone)]
pub struct SetAside<'a> {
    /// By the release's version and the element's place.
    reasons: FxHashMap<(&'a str, Span), Reason<'a>>,
    changes: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason<'a> {
    /// The result had an error there.
    Error,
    /// Its type cannot say, or cannot do without, the child with this name. So it cannot be the value
    /// of an extension either.
    Child(&'a str),
}

impl<'a> SetAside<'a> {
    pub fn insert(&mut self, release: &'a Release, element: &Draft, reason: Reason<'a>) {
        let Some(key) = key(release, element) else { return };
        let is_news = match self.reasons.get(&key) {
            None => true,
            Some(Reason::Error) => reason != Reason::Error,
            Some(Reason::Child(_)) => false,
        };
        if is_news {
            self.reasons.insert(key, reason);
            self.changes += 1;
        }
    }

    pub fn reason(&self, release: &'a Release, element: &Draft) -> Option<Reason<'a>> {
        if self.reasons.is_empty() {
            return None;
        }
        self.reasons.get(&key(release, element)?).copied()
    }

    pub fn contains(&self, release: &'a Release, element: &Draft) -> bool {
        self.reason(release, element).is_some()
    }

    /// Grows whenever something new is learnt.
    pub fn changes(&self) -> usize {
        self.changes
    }
}

fn key<'a>(release: &'a Release, element: &Draft) -> Option<(&'a str, Span)> {
    let of_root = || resource_type(element).map(|_name| Span::default());
    Some((&release.version, element.span().or_else(of_root)?))
}
