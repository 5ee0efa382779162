//! A document or message is whole: what its first resource refers to is in it, and nothing else is.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::checks::context::{Context, Session};
use crate::definitions::{Form, Role, Severity};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::{Node, Place, Resolution};
use crate::wording::quote;

declare_findings! {
    /// A document or a message lacks a resource that its first entry refers to.
    ///
    /// A document holds the subjects, authors, section entries and the like of its Composition, and
    /// a message holds its focus. A reference of the form `Type/id` is read against the base of its
    /// own entry's `fullUrl`. See <https://hl7.org/fhir/R5/documents.html#content>.
    MISSING_ENTRY = "bundle/missing-entry", Error {
        example: r#"{"resourceType": "Bundle", "type": "message", "entry": [
  {"fullUrl": "https://example.org/MessageHeader/1", "resource": {"resourceType": "MessageHeader", "id": "1",
   "eventCoding": {"code": "admit"}, "source": {"name": "Ward"}, "focus": [{"reference": "Patient/3"}]}},
  {"fullUrl": "https://example.org/Patient/2", "resource": {"resourceType": "Patient", "id": "2"}}]}"#,
        correction: ("Patient/3", "Patient/2"),
    }

    /// A document or a message has an entry that no chain of references links to its first.
    ///
    /// A reference in either direction is a link. In a message this is a warning.
    /// See <https://hl7.org/fhir/R5/documents.html#content>.
    UNLINKED_ENTRY = "bundle/unlinked-entry", Error {
        example: r#"{"resourceType": "Bundle", "type": "message", "entry": [
  {"fullUrl": "https://example.org/MessageHeader/1", "resource": {"resourceType": "MessageHeader", "id": "1",
   "eventCoding": {"code": "admit"}, "source": {"name": "Ward"}, "focus": [{"display": "Patient/2"}]}},
  {"fullUrl": "https://example.org/Patient/2", "resource": {"resourceType": "Patient", "id": "2"}}]}"#,
        correction: ("display", "reference"),
    }

    /// A document's stylesheet is neither in the Bundle nor at an `https` address.
    ///
    /// One at an `http` address is a warning, since it could be changed on its way to the reader.
    /// See <https://hl7.org/fhir/R5/documents.html#css>.
    STYLESHEET = "bundle/stylesheet", Error {
        example: r#"{"resourceType": "Bundle", "type": "message", "link": [{"relation": "stylesheet", "url": "ward.css"}],
 "entry": [{"fullUrl": "https://example.org/MessageHeader/1", "resource": {"resourceType": "MessageHeader",
   "id": "1", "eventCoding": {"code": "admit"}, "source": {"name": "Ward"}}}]}"#,
        correction: ("ward.css", "https://example.org/ward.css"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, bundle: Node<'a>) {
    let Some(kind @ ("document" | "message")) = bundle.text_of("type") else { return };
    let resources: Vec<Node> =
        bundle.all("entry").filter_map(|entry| entry.child("resource")).collect();
    let Some(&head) = resources
        .first()
        .filter(|head| ["Composition", "MessageHeader"].contains(&head.shape().type_name()))
    else {
        return;
    };
    let is_needed = |node: &Node| {
        node.role() == Role::Reference && node.resource() == head && must_be_bundled(*node)
    };
    let mut is_whole = true;
    for reference in head.descendants().filter(is_needed) {
        is_whole &= check_present(context, reference, kind);
    }
    let stylesheets = || {
        bundle
            .all("link")
            .filter(|link| link.text_of("relation") == Some("stylesheet"))
            .filter_map(|link| link.child("url"))
    };
    let mut roots = vec![head];
    for url in stylesheets() {
        let text = url.text().unwrap_or_default();
        match bundled(context.session, head, text) {
            Some(stylesheet) => roots.push(stylesheet),
            None if text.starts_with("https://") => {}
            None if text.starts_with("http://") => {
                let message =
                    format!("the stylesheet {} is fetched without encryption", quote(text));
                let finding = Finding::warning(&STYLESHEET, url, message);
                context.report(finding.help("use https, or add it as a Binary entry"));
            }
            None => context.report(Finding::new(
                &STYLESHEET,
                url,
                format!("the stylesheet {} is not in the {kind}", quote(text)),
            )),
        }
    }
    // A broken reference leaves its target unlinked, which is the same fault.
    if is_whole {
        check_connected(context, &resources, roots, kind);
    }
}

/// The references that the specification lists. Others may lead out of the Bundle.
fn must_be_bundled(reference: Node) -> bool {
    let wrapper = reference.parent().filter(|parent| parent.role() == Role::CodeableReference);
    let element = wrapper.unwrap_or(reference);
    let owner = element.parent().map_or("", |parent| &parent.shape().path);
    matches!(
        (owner, element.name()),
        ("MessageHeader", "focus")
            | ("Composition", "subject" | "encounter" | "author" | "custodian")
            | ("Composition.attester", "party")
            | ("Composition.event", "detail")
            | ("Composition.section", "author" | "focus" | "entry")
    )
}

fn bundled<'a>(session: &Session<'a>, from: Node<'a>, url: &str) -> Option<Node<'a>> {
    match session.resolver.resolve(from, url.split('#').next()?) {
        Resolution::Found(target, Place::Bundled) | Resolution::Ambiguous(target) => Some(target),
        _ => None,
    }
}

fn check_present<'a>(context: &mut Context<'_, 'a>, reference: Node<'a>, kind: &str) -> bool {
    let Some((holder, url)) = reference
        .child("reference")
        .and_then(|it| Some((it, it.text()?)))
        .filter(|(_, url)| !url.starts_with('#'))
    else {
        return true;
    };
    let is_present = bundled(context.session, reference, url).is_some();
    if !is_present {
        let finding =
            Finding::new(&MISSING_ENTRY, reference, format!("{} is not in the {kind}", quote(url)))
                .at(holder.span());
        context.report(finding.help(
            "add it as an entry, or write that entry's fullUrl; Type/id is read against the base \
             of this entry's own fullUrl",
        ));
    }
    is_present
}

/// Each entry is linked to the first, by references in either direction.
fn check_connected<'a>(
    context: &mut Context<'_, 'a>,
    resources: &[Node<'a>],
    mut pending: Vec<Node<'a>>,
    kind: &str,
) {
    let session = context.session;
    let mut neighbours: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
    for (&resource, node) in resources
        .iter()
        .flat_map(|resource| resource.descendants().map(move |node| (resource, node)))
    {
        let targets: Vec<Node> = match (node.shape().form, node.text()) {
            (Some(Form::Xhtml), _) => session
                .cache
                .xhtml(node)
                .links
                .iter()
                .filter_map(|link| bundled(session, node, link))
                .collect(),
            (form, Some(url))
                if node.name() == "reference"
                    || matches!(form, Some(Form::Uri | Form::Canonical | Form::Uuid)) =>
            {
                bundled(session, node, url).into_iter().collect()
            }
            _ => continue,
        };
        for target in targets {
            neighbours.entry(resource).or_default().push(target);
            neighbours.entry(target).or_default().push(resource);
        }
    }
    let mut reached = FxHashSet::default();
    while let Some(resource) = pending.pop() {
        reached.insert(resource);
        pending.extend(neighbours.remove(&resource).unwrap_or_default());
    }
    let severity = if kind == "document" { Severity::Error } else { Severity::Warning };
    for entry in resources
        .iter()
        .filter(|it| !reached.contains(it) && !it.is_broken())
        .filter_map(|resource| resource.parent())
    {
        let finding = Finding::new(
            &UNLINKED_ENTRY,
            entry,
            format!("no chain of references links this entry to the first of the {kind}"),
        );
        context.report(
            finding.severity(severity).help("refer to it, or remove it").aspect("unlinked"),
        );
    }
}
