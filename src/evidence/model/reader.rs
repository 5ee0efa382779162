//! Follows references to Evidence, and reads each one once.

use std::cell::RefCell;
use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::evidence::Evidence;
use super::study::StudyList;
use crate::element::{Node, Place, Resolution, Resolver, relative_name};

/// It keeps what it has read, so make one for all the files that refer to each other.
pub struct Reader<'r, 'a> {
    resolver: &'r Resolver<'a>,
    read: RefCell<FxHashMap<Node<'a>, Rc<Evidence<'a>>>>,
    /// `None` for a List that is not of Evidence.
    pub(super) lists: RefCell<FxHashMap<Node<'a>, Option<Rc<StudyList<'a>>>>>,
}

/// An Evidence, with the Reference that led to it.
#[derive(Clone)]
pub struct Entry<'a> {
    pub reference: Node<'a>,
    pub evidence: Rc<Evidence<'a>>,
}

impl<'r, 'a> Reader<'r, 'a> {
    pub fn new(resolver: &'r Resolver<'a>) -> Self {
        Self { resolver, read: RefCell::default(), lists: RefCell::default() }
    }

    /// `None` for any other element than an Evidence.
    pub fn evidence(&self, resource: Node<'a>) -> Option<Rc<Evidence<'a>>> {
        if resource.shape().path != "Evidence" {
            return None;
        }
        let read = || Rc::new(Evidence::read(resource, |reference| self.follow(reference)));
        Some(Rc::clone(self.read.borrow_mut().entry(resource).or_insert_with(read)))
    }

    /// The Evidence that a Reference names.
    pub fn entry(&self, reference: Node<'a>) -> Option<Entry<'a>> {
        Some(Entry { reference, evidence: self.evidence(self.follow(reference)?)? })
    }

    /// The resource that a Reference names, if it is at hand and there is no doubt which.
    pub fn follow(&self, reference: Node<'a>) -> Option<Node<'a>> {
        match self.resolver.resolve(reference, reference.text_of("reference")?) {
            Resolution::Found(target, Place::OtherFile) if self.has_rival(target) => None,
            Resolution::Found(target, _) => Some(target),
            _ => None,
        }
    }

    /// Whether the order of the files chose between this resource and another of its name. A
    /// file's own resource wins over a Bundle's entry in any order.
    fn has_rival(&self, target: Node<'a>) -> bool {
        let (Some(collection), Some(name)) = (&self.resolver.collection, relative_name(target))
        else {
            return false;
        };
        let is_rival = |it: &Node| it.parent().is_none() || target.parent().is_some();
        collection.get(&name).iter().filter(|it| **it != target).any(is_rival)
    }
}

impl<'a> Deref for Entry<'a> {
    type Target = Evidence<'a>;

    fn deref(&self) -> &Self::Target {
        &self.evidence
    }
}
