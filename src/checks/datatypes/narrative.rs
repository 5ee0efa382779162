//! The specification's prose rules for a narrative's XHTML. txt-1 and txt-2 are invariants.

use rustc_hash::FxHashSet;

use crate::checks::context::{Context, Session};
use crate::definitions::{Form, Severity};
use crate::diagnostic::{Finding, rules};
use crate::document::Namespace;
use crate::element::{Node, Resolution};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, narrative: Node<'a>) {
    let Some(div) =
        narrative.child("div").filter(|div| div.text().is_some_and(|text| !text.is_empty()))
    else {
        return;
    };
    let xhtml = context.session.cache.xhtml(div);
    let error = |message: String| Finding::error(&rules::VALUE, div, &message).aspect(message);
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
        let fault =
            match link.split_once(':').map(|(scheme, _)| scheme.trim().to_lowercase()).as_deref() {
                _ if link.len() > 1 && link.starts_with('#') => {
                    (!has_anchor(context, div, &link[1..])).then_some("leads nowhere")
                }
                Some("javascript" | "vbscript") => Some("runs a script"),
                Some("urn") if !is_bundled(context.session, div, link) => {
                    Some("cannot be followed")
                }
                _ => None,
            };
        let says = |fault| error(format!("the narrative's link {} {fault}", quote(link)));
        // Browsers make the best of these.
        let flaw = || Some(says(flaw_of(link)?).severity(Severity::Warning).error_to_hl7(true));
        context.findings.extend(fault.map(says).or_else(flaw));
    }
}

fn flaw_of(link: &str) -> Option<&'static str> {
    let is_excluded = |it: char| it.is_whitespace() || "\"<>\\^`{}".contains(it);
    match link.strip_prefix("data:") {
        Some(data) => {
            let is_typed = |(kind, _): (&str, &str)| kind.is_empty() || kind.contains(['/', ';']);
            (!data.split_once(',').is_some_and(is_typed)).then_some("lacks a media type or data")
        }
        None if link.is_empty() => Some("is empty"),
        None if link.starts_with("cid:") => Some("leads into an email"),
        None => link.contains(is_excluded).then_some("has a character that a URL must escape"),
    }
}

fn is_bundled<'a>(session: &Session<'a>, div: Node<'a>, link: &str) -> bool {
    !matches!(
        session.resolver.resolve(div, link.split('#').next().unwrap_or(link)),
        Resolution::Absent
    )
}

/// Whether any narrative or element of the file has this id.
fn has_anchor<'a>(context: &mut Context<'_, 'a>, div: Node<'a>, name: &str) -> bool {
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
