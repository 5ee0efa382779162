//! The specification's prose rules for a narrative's XHTML. txt-1 and txt-2 are invariants.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::definitions::{ElementDefinition, Form, Origin, Role};
use crate::document::Namespace;
use crate::element::Node;
use crate::validate::finding::Finding;
use crate::validate::resolve::Resolution;
use crate::validate::rules;
use crate::validate::session::{Check, Session};
use crate::wording::{self, quote};

pub fn check<'a>(check: &mut Check<'_, 'a>, narrative: Node<'a>) {
    let Some(div) =
        narrative.child("div").filter(|div| div.text().is_some_and(|text| !text.is_empty()))
    else {
        return;
    };
    let xhtml = check.session.cache.xhtml(div);
    let error = |message: String| Finding::error(rules::VALUE, div, &message).aspect(message);
    if let Some(fault) = &xhtml.malformed {
        let help = format!(
            "write well-formed XML inside <div xmlns=\"{}\">, with characters in place of named entities",
            Namespace::XHTML_URI
        );
        check.report(error(format!("the narrative is not valid XHTML: {fault}")).help(help));
    }
    if let Some(fault) = &xhtml.misplaced {
        check.report(error(format!("the narrative has {fault}, which HTML does not allow")));
    }
    for link in &xhtml.links {
        let fault =
            match link.split_once(':').map(|(scheme, _)| scheme.trim().to_lowercase()).as_deref() {
                _ if link.len() > 1 && link.starts_with('#') => {
                    (!has_anchor(check, div, &link[1..])).then_some("leads nowhere")
                }
                Some("javascript" | "vbscript") => Some("runs a script"),
                Some("urn") if !is_bundled(check.session, div, link) => Some("cannot be followed"),
                _ => None,
            };
        check.findings.extend(
            fault.map(|fault| error(format!("the narrative's link {} {fault}", quote(link)))),
        );
    }
}

fn is_bundled<'a>(session: &Session<'a>, div: Node<'a>, link: &str) -> bool {
    !matches!(
        session.resolver.resolve(div, link.split('#').next().unwrap_or(link)),
        Resolution::Absent
    )
}

/// Whether any narrative or element of the file has this id.
fn has_anchor<'a>(check: &mut Check<'_, 'a>, div: Node<'a>, name: &str) -> bool {
    let cache = &check.session.cache;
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
    check.anchors.get_or_insert_with(gather).contains(name)
}

/// What a profile asks of a narrative's languages and sources.
#[inline]
pub fn check_controls<'a>(
    check: &mut Check<'_, 'a>,
    node: Node<'a>,
    definition: &ElementDefinition,
    origin: &Arc<Origin>,
) {
    if definition.narrative_languages.is_empty() && definition.narrative_sources.is_none() {
        return;
    }
    let div = if node.role() == Role::Narrative { node.child("div") } else { Some(node) };
    let Some(xhtml) =
        div.map(|div| check.session.cache.xhtml(div)).filter(|xhtml| xhtml.malformed.is_none())
    else {
        return;
    };
    let error = |demand: String| {
        Finding::error(rules::VALUE, node, format!("{} requires {demand}", origin.name))
            .from(origin)
            .aspect(demand)
    };
    let has = |wanted: &str| {
        xhtml.languages.iter().any(|it| it == wanted || it.split('-').next() == Some(wanted))
    };
    for control in &definition.narrative_languages {
        let wanted = if control == "_resource" {
            node.resource().text_of("language")
        } else {
            Some(control.as_str())
        };
        let demand = match wanted {
            Some("_no") if !xhtml.languages.is_empty() => format!(
                "a narrative without language sections, but it has {}",
                wording::list(&xhtml.languages, "and")
            ),
            Some("_yes") if xhtml.languages.is_empty() => {
                "the narrative to have a <div lang=\"...\"> for each language".to_owned()
            }
            Some(language) if !language.starts_with('_') && !has(language) => {
                format!("the narrative to have a <div lang=\"{language}\">")
            }
            _ => continue,
        };
        check.report(error(demand));
    }
    if let Some((severity, text)) = definition.narrative_sources.zip(xhtml.unattributed.as_ref()) {
        let finding =
            error(format!("a class that gives the source of the narrative's text {}", quote(text)));
        check.report(
            finding.severity(severity).help("mark it as boilerplate, generated or original"),
        );
    }
}
