//! What a coding or a quantity's unit names, and whether a value set holds it.

use super::Context;
use crate::checks::shared::server;
use crate::definitions::{CodeSystem, Concept, ValueSet};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::terminology::{self, Membership};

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
    /// `None` unless the element has both a system and a code. Several checks ask about one element
    /// in a row, so the last answer is kept.
    #[inline]
    pub fn coded(&mut self, node: Node<'a>) -> Option<Coded<'a>> {
        match self.last_coded {
            Some((last, coded)) if last == node => coded,
            _ => self.last_coded.insert((node, Coded::of(node))).1,
        }
    }

    /// Whether a code of the element is in the value set at `url`, by the server if need be.
    pub fn is_member(
        &self,
        node: Node<'a>,
        url: &str,
        value_set: Option<&'a ValueSet>,
    ) -> Result<bool, Doubt> {
        let offline =
            value_set.map(|it| terminology::element_membership(node.tree.release, it, node));
        let needed = match offline.unwrap_or(Membership::Unknown(url)) {
            Membership::Unknown(needed) => needed,
            answer => return Ok(answer == Membership::Yes),
        };
        let asked = self.session.inquiry.as_ref().zip(terminology::coded_part(node));
        asked
            .and_then(|(inquiry, coded)| server::membership(inquiry, coded, url, value_set).ok())
            .ok_or_else(|| Doubt::Terminology(needed.to_owned()))
    }
}

impl<'a> Coded<'a> {
    fn of(node: Node<'a>) -> Option<Self> {
        let (url, holder) = (node.text_of("system")?, node.child("code")?);
        let (code, version) = (holder.text()?, node.text_of("version"));
        let system = terminology::system_for(node.tree.release, url, version, Some(code));
        let concept = system.and_then(|system| system.concept(code));
        Some(Self { url, version, code, holder, system, concept })
    }
}
