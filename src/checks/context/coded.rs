//! What a coding or a quantity's unit names. Several checks ask, one after the other.

use super::Context;
use crate::definitions::{CodeSystem, Concept};
use crate::element::Node;
use crate::terminology;

#[derive(Clone, Copy)]
pub struct Coded<'a> {
    pub url: &'a str,
    pub version: Option<&'a str>,
    pub code: &'a str,
    /// The element that holds the code.
    pub holder: Node<'a>,
    /// The version of the system that the code is judged by, if any is at hand.
    pub system: Option<&'a CodeSystem>,
    pub concept: Option<&'a Concept>,
}

impl<'a> Context<'_, 'a> {
    /// `None` unless the element has both a system and a code.
    #[inline]
    pub fn coded(&mut self, node: Node<'a>) -> Option<Coded<'a>> {
        match self.last_coded {
            Some((last, coded)) if last == node => coded,
            _ => self.last_coded.insert((node, look_up(node))).1,
        }
    }
}

fn look_up(node: Node<'_>) -> Option<Coded<'_>> {
    let (url, holder) = (node.text_of("system")?, node.child("code")?);
    let (code, version) = (holder.text()?, node.text_of("version"));
    let system = terminology::system_for(node.tree.release, url, version, Some(code));
    let concept = system.and_then(|system| system.concept(code));
    Some(Coded { url, version, code, holder, system, concept })
}
