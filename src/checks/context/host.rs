//! Answers what FHIRPath asks of the validator.

use std::cell::RefCell;

use super::{Context, weight};
use crate::definitions::Release;
use crate::element::{Node, Resolution};
use crate::fhirpath::{Collection, Doubt, Host, Number, Value};
use crate::terminology::{self, Code, Membership};

impl<'a> Host<'a> for Context<'_, 'a> {
    fn resolve(&self, from: Node<'a>, reference: &str) -> Result<Node<'a>, Doubt> {
        match self.session.resolver.resolve(from, reference) {
            Resolution::Found(target, _) | Resolution::Ambiguous(target) => Ok(target),
            Resolution::Absent => Err(Doubt::Absent(reference.to_owned())),
        }
    }

    fn member_of(&self, release: &'a Release, value: &Value<'a>, url: &str) -> Result<bool, Doubt> {
        let code = match (value.as_node(), value.as_str()) {
            (Some(node), _) => return self.is_member(node, url, release.value_set(url)),
            (None, Some(code)) => Code { system: None, code },
            (None, None) => return Ok(false),
        };
        let value_set = release.value_set(url).ok_or_else(|| Doubt::Terminology(url.to_owned()))?;
        match terminology::membership(release, value_set, code) {
            Membership::Unknown(url) => Err(Doubt::Terminology(url.to_owned())),
            answer => Ok(answer == Membership::Yes),
        }
    }

    fn conforms_to(&self, node: Node<'a>, url: &str) -> Option<Result<bool, Doubt>> {
        let profile = node.tree.release.profile(url)?;
        Some(self.conforms(node, profile).and_then(|| self.is_valid(node)).into_result())
    }

    fn is_in_slice(&self, node: Node<'a>, url: &str, slice: &str) -> Result<bool, Doubt> {
        let not_loaded = || Doubt::Other(format!("the profile {url} is not loaded"));
        self.is_in_named_slice(node, node.tree.release.profile(url).ok_or_else(not_loaded)?, slice)
    }

    fn weight(&self, node: Node<'a>) -> Result<Option<Number>, Doubt> {
        weight::of(self, node)
    }

    fn shows_traces(&self) -> bool {
        self.session.traces.is_some()
    }

    fn trace(&self, label: &str, values: &Collection<'a>) {
        const MOST_TRACES: usize = 1000;
        const MOST_VALUES: usize = 100;
        let traces = self.session.traces.as_ref().map(RefCell::borrow_mut);
        if let Some(mut traces) = traces.filter(|it| it.len() < MOST_TRACES) {
            let values: Vec<String> =
                values.iter().take(MOST_VALUES).map(|value| value.to_string()).collect();
            traces.push(format!("{label}: [{}]", values.join(", ")));
        }
    }
}
