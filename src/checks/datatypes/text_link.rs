//! The extension `textLink` joins a part of the narrative to the data that it shows. Both must exist.

use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::quote;

const URL: &str = "http://hl7.org/fhir/StructureDefinition/textLink";

pub fn check<'a>(context: &mut Context<'_, 'a>, narrative: Node<'a>) {
    let links = narrative.all("extension").filter(|it| it.text_of("url") == Some(URL));
    for part in links.flat_map(|link| link.all("extension")) {
        let Some((holder, value)) = part.child("value").and_then(|it| Some((it, it.text()?)))
        else {
            continue;
        };
        let message = match (part.text_of("url"), value.strip_prefix('#')) {
            (Some("htmlid"), _) if !has_anchor(context, narrative, value) => {
                format!("nothing in the narrative has the id {}", quote(value))
            }
            (Some("data"), Some(id)) if !id.is_empty() && !has_element(narrative, id) => {
                format!("no element of the resource has the id {}", quote(id))
            }
            _ => continue,
        };
        context
            .report(Finding::error(&rules::EXTENSION, holder, message).label("refers to nothing"));
    }
}

/// A narrative that cannot be read is reported for that.
fn has_anchor<'a>(context: &Context<'_, 'a>, narrative: Node<'a>, id: &str) -> bool {
    narrative.child("div").map(|div| context.session.cache.xhtml(div)).is_none_or(|xhtml| {
        xhtml.malformed.is_some() || xhtml.anchors.iter().any(|anchor| anchor == id)
    })
}

fn has_element(narrative: Node, id: &str) -> bool {
    narrative.root_resource().descendants().any(|it| it.name() == "id" && it.text() == Some(id))
}
