//! The specification's prose rules for a narrative's XHTML. txt-1 and txt-2 are invariants.

use rustc_hash::FxHashSet;

use crate::checks::context::{Context, Session};
use crate::definitions::{Form, Severity};
use crate::diagnostic::{Finding, declare_findings};
use crate::document::Namespace;
use crate::element::{Node, Resolution};
use crate::wording::quote;

declare_findings! {
    /// A narrative is not valid XHTML.
    ///
    /// It is well-formed XML inside one `div` in XHTML's namespace, and its elements nest as HTML
    /// requires. Which elements it may use is the invariant `txt-1`.
    /// See <https://hl7.org/fhir/R5/narrative.html#xhtml>.
    INVALID_XHTML = "value/narrative", Error {
        example: r#"{"resourceType": "Patient", "text": {"status": "generated",
 "div": "<div xmlns='http://www.w3.org/1999/xhtml'>Ada<br>King</div>"}}"#,
        correction: ("<br>", "<br/>"),
    }

    /// A link or an image in a narrative leads nowhere, or runs a script.
    ///
    /// A `#` link names an id in the file, and a URN names an entry of the Bundle. A link that is
    /// only badly written is a warning. See <https://hl7.org/fhir/R5/narrative.html#id>.
    BROKEN_LINK = "value/narrative-link", Error {
        example: r#"{"resourceType": "Patient", "text": {"status": "generated",
 "div": "<div xmlns='http://www.w3.org/1999/xhtml'><a href='#nmae'>Go</a><p id='name'>Ada</p></div>"}}"#,
        correction: ("nmae", "name"),
    }

    /// The extension `textLink` names an id that the narrative or the resource does not have.
    ///
    /// It joins a part of the narrative to the data that this shows, so both must exist.
    /// See <https://hl7.org/fhir/extensions/StructureDefinition-textLink.html>.
    BROKEN_TEXT_LINK = "extension/text-link", Error {
        example: r##"{"resourceType": "Patient", "name": [{"id": "n1", "text": "Ada"}],
 "text": {"status": "generated", "div": "<div xmlns='http://www.w3.org/1999/xhtml'><p id='name'>Ada</p></div>",
  "extension": [{"url": "http://hl7.org/fhir/StructureDefinition/textLink", "extension": [
    {"url": "htmlid", "valueString": "name"}, {"url": "data", "valueUri": "#n2"}]}]}}"##,
        correction: ("#n2", "#n1"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, narrative: Node<'a>) {
    let Some(div) =
        narrative.child("div").filter(|div| div.text().is_some_and(|text| !text.is_empty()))
    else {
        return;
    };
    let xhtml = context.session.cache.xhtml(div);
    let error = |message: String| Finding::new(&INVALID_XHTML, div, &message).aspect(message);
    if let Some(fault) = &xhtml.malformed {
        let help = format!(
            "write well-formed XML inside <div xmlns=\"{}\">, with characters in place of named entities",
            Namespace::XHTML_URI
        );
        context.report(error(format!("the narrative is not valid XHTML: {fault}")).help(help));
    }
    if let Some(fault) = &xhtml.misplaced {
        context.report(error(format!("the narrative has {fault}, which HTML does not allow")));
    }
    if xhtml.forbidden.is_none() && div.text().is_some_and(|text| text.contains(" idref=")) {
        let finding = error("the narrative has idref, which is no attribute of HTML".to_owned());
        let help = "join text to data with the extension textLink";
        context.report(finding.severity(Severity::Warning).help(help).error_to_hl7(true));
    }
    for link in &xhtml.links {
        check_link(context, div, link);
    }
}

fn check_link<'a>(context: &mut Context<'_, 'a>, div: Node<'a>, link: &str) {
    let broken = |fault: &str| {
        let message = format!("the narrative's link {} {fault}", quote(link));
        Finding::new(&BROKEN_LINK, div, &message).aspect(message).value(link)
    };
    let anchor = link.strip_prefix('#').filter(|anchor| !anchor.is_empty());
    let scheme = link.split_once(':').map(|(scheme, _)| scheme.trim().to_lowercase());
    let finding = match (anchor, scheme.as_deref()) {
        (Some(anchor), _) if !is_in_file(context, div, anchor) => broken("leads nowhere"),
        (None, Some("javascript" | "vbscript")) => broken("runs a script"),
        (None, Some("urn")) if !is_bundled(context.session, div, link) => {
            broken("cannot be followed")
        }
        _ => {
            let Some(flaw) = flaw_of(link) else { return };
            broken(flaw).severity(Severity::Warning).error_to_hl7(true)
        }
    };
    context.report(finding);
}

/// What is wrong with a link that browsers would still make the best of.
fn flaw_of(link: &str) -> Option<&'static str> {
    let must_be_escaped = |it: char| it.is_whitespace() || "\"<>\\^`{}".contains(it);
    let is_typed = |(kind, _): (&str, &str)| kind.is_empty() || kind.contains(['/', ';']);
    match link.strip_prefix("data:") {
        Some(data) if !data.split_once(',').is_some_and(is_typed) => {
            Some("lacks a media type or data")
        }
        None if link.is_empty() => Some("is empty"),
        None if link.starts_with("cid:") => Some("leads into an email"),
        None if link.contains(must_be_escaped) => Some("has a character that a URL must escape"),
        _ => None,
    }
}

fn is_bundled<'a>(session: &Session<'a>, div: Node<'a>, link: &str) -> bool {
    !matches!(
        session.resolver.resolve(div, link.split('#').next().unwrap_or(link)),
        Resolution::Absent
    )
}

/// Whether any narrative or element of the file has this id.
fn is_in_file<'a>(context: &mut Context<'_, 'a>, div: Node<'a>, name: &str) -> bool {
    let cache = &context.session.cache;
    let gather = || {
        let mut anchors = FxHashSet::default();
        for node in div.tree.root().descendants() {
            match node.shape().form {
                Some(Form::Xhtml) => anchors.extend(cache.xhtml(node).anchors.iter().cloned()),
                Some(_) if node.name() == "id" => anchors.extend(node.text().map(str::to_owned)),
                _ => {}
            }
        }
        anchors
    };
    context.anchors.get_or_insert_with(gather).contains(name)
}

pub fn check_text_links<'a>(context: &mut Context<'_, 'a>, narrative: Node<'a>) {
    const URL: &str = "http://hl7.org/fhir/StructureDefinition/textLink";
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
        context.report(Finding::new(&BROKEN_TEXT_LINK, holder, message).label("refers to nothing"));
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
