//! A resource's id is valid. The fix renames it, with everything in the file that names it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::checks::context::{Context, Session};
use crate::checks::shared::ids::replacement_id;
use crate::definitions::{Form, Role};
use crate::diagnostic::{Edit, Finding, Fix, declare_findings};
use crate::document::Span;
use crate::element::{Node, RestUrl, is_id};
use crate::wording::quote;

declare_findings! {
    /// A resource's id is not 1 to 64 letters, digits, hyphens and dots.
    ///
    /// The fix renames the resource together with every reference, `fullUrl`, request URL and
    /// narrative link that names it. It is unsafe, since others may hold the old id. The new id
    /// ends in a hash of the old one, so two ids never become one, and a `Type/id` in another file
    /// gets the same new id when that file is fixed.
    /// See <https://hl7.org/fhir/R5/resource.html#id>.
    INVALID_RESOURCE_ID = "value/resource-id", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "id": "ada_king"}"#,
        correction: ("ada_king", "ada-king"),
    }
}

/// Whether this is a resource's id with a fault other than being empty or padded.
#[inline]
pub fn is_invalid(node: Node) -> bool {
    node.text().map(str::trim).is_some_and(|id| !id.is_empty() && !is_id(id))
        && node.name() == "id"
        && node.parent().is_some_and(|parent| parent.shape().is_resource())
}

/// Reports all the invalid ids of a file together, so that it is searched only once for their uses.
pub fn report<'a>(context: &mut Context<'_, 'a>, ids: &[Node<'a>]) {
    let mut renamings = find_renamings(context.session, ids);
    for &id in ids {
        let message = format!("{} is not a valid id", quote(id.text().unwrap_or_default()));
        let name = id.parent().and_then(Name::of);
        // One fix renames all the versions of a resource, so only the first of them carries it.
        let renaming = name.and_then(|name| renamings.remove(&name));
        let mut help = "an id has up to 64 letters, digits, hyphens and dots".to_owned();
        if renaming.is_some() {
            help += "; rename it, and every reference to it";
        }
        let fix = renaming.map(|it| Fix::guess(it.description, it.edits));
        let finding = Finding::new(&INVALID_RESOURCE_ID, id, message).help(help);
        context.report(finding.fix(fix).from(&id.shape().origin));
    }
}

/// What a resource is referred to by. All the versions of a resource in a Bundle have one name.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Name<'a> {
    /// `Type/id`.
    Relative(String),
    /// `#id`, within this container.
    Contained(Node<'a>, String),
}

impl<'a> Name<'a> {
    fn of(resource: Node<'a>) -> Option<Self> {
        Some(Self::with_id(resource, resource.text_of("id")?))
    }

    fn with_id(resource: Node<'a>, id: &str) -> Self {
        if resource.name() == "contained" {
            Self::contained(resource.root_resource(), id)
        } else {
            Self::relative(resource.shape().type_name(), id)
        }
    }

    fn relative(type_name: &str, id: &str) -> Self {
        Self::Relative(format!("{type_name}/{}", id.replace("%20", " ")))
    }

    fn contained(container: Node<'a>, id: &str) -> Self {
        Self::Contained(container, format!("#{}", id.replace("%20", " ")))
    }

    fn text(&self) -> &str {
        let (Self::Relative(text) | Self::Contained(_, text)) = self;
        text
    }
}

struct Renaming<'a> {
    description: String,
    new_id: String,
    /// The servers that the resource's `fullUrl`s name. A URL on another one names something else.
    bases: FxHashSet<&'a str>,
    edits: Vec<Edit>,
}

type Renamings<'a> = FxHashMap<Name<'a>, Renaming<'a>>;

fn find_renamings<'a>(session: &Session<'a>, ids: &[Node<'a>]) -> Renamings<'a> {
    let mut renamings = Renamings::default();
    let Some(root) = ids.first().map(|id| id.tree.root()) else { return renamings };
    let resources = root.descendants().filter(|node| node.shape().is_resource());
    let taken: FxHashSet<Name> = resources.chain([root]).filter_map(Name::of).collect();
    for &id in ids {
        let Some((resource, old_id)) = id.parent().zip(id.text()) else { continue };
        let Some(new_id) = replacement_id(old_id) else { continue };
        let (old, new) = (Name::with_id(resource, old_id), Name::with_id(resource, &new_id));
        if taken.contains(&new) {
            continue;
        }
        let description = format!("rename {} to {}", old.text(), new.text());
        let renaming =
            Renaming { description, new_id, bases: FxHashSet::default(), edits: Vec::new() };
        let renaming = renamings.entry(old).or_insert(renaming);
        renaming.edits.push(id.set_value(&renaming.new_id));
        let full_url = resource.parent().and_then(|entry| entry.text_of("fullUrl"));
        renaming.bases.extend(full_url.and_then(RestUrl::parse_with_any_id).map(|url| url.base));
    }
    for node in root.descendants() {
        if node.shape().form == Some(Form::Xhtml) {
            rename_in_narrative(session, &mut renamings, node);
        } else if let Some(url) = node.text()
            && may_name_a_resource(node, url)
        {
            let set_value = |new_url: &str| vec![node.set_value(new_url)];
            rename_in_url(session, &mut renamings, node, url, set_value);
        }
    }
    renamings
}

/// A system, a canonical URL and a resource's own `url` are names that do not follow the id.
fn may_name_a_resource(node: Node, url: &str) -> bool {
    let Some(parent) = node.parent() else { return false };
    match (node.shape().form, node.name()) {
        (_, "reference") => true,
        (Some(Form::Uri | Form::Canonical), _) if url.starts_with('#') => true,
        (Some(Form::Uri), "url") => {
            !parent.shape().is_resource() && parent.role() != Role::Extension
        }
        (Some(Form::Uri), name) => name != "system",
        _ => false,
    }
}

/// Adds the edits that `write` gives to each renaming whose resource the URL names.
fn rename_in_url<'a>(
    session: &Session<'a>,
    renamings: &mut Renamings<'a>,
    from: Node<'a>,
    url: &str,
    write: impl Fn(&str) -> Vec<Edit>,
) {
    let address = &url[..url.find(['#', '?']).unwrap_or(url.len())];
    if let Some(parts) = RestUrl::parse_with_any_id(address)
        && let Some(renaming) = renamings.get_mut(&Name::relative(parts.type_name, parts.id))
        && (parts.base.is_empty() || renaming.bases.contains(parts.base))
    {
        let (before, id_and_rest) = url.split_at(parts.base.len() + parts.type_name.len() + 1);
        let rest = &id_and_rest[parts.id.len()..];
        renaming.edits.extend(write(&format!("{before}{}{rest}", renaming.new_id)));
    }
    let Some((address, id)) = url.split_once('#') else { return };
    let container = if address.is_empty() {
        Some(from.root_resource())
    } else {
        session.resolver.resolve(from, address).target()
    };
    if let Some(renaming) = container.and_then(|it| renamings.get_mut(&Name::contained(it, id))) {
        renaming.edits.extend(write(&format!("{address}#{}", renaming.new_id)));
    }
}

fn rename_in_narrative<'a>(session: &Session<'a>, renamings: &mut Renamings<'a>, div: Node<'a>) {
    let xhtml = session.cache.xhtml(div);
    let is_to_anchor =
        |link: &str| xhtml.anchors.iter().any(|anchor| link.strip_prefix('#') == Some(anchor));
    let links: FxHashSet<&String> = xhtml.links.iter().filter(|it| !is_to_anchor(it)).collect();
    for link in links {
        let replace_all = |new_url: &str| {
            attribute_spans(div, link).map(|span| Edit::replace(span, new_url)).collect()
        };
        rename_in_url(session, renamings, div, link, replace_all);
    }
}

/// Each place in the file where the narrative has this value in quotes, which may be escaped.
fn attribute_spans(div: Node, value: &str) -> impl Iterator<Item = Span> {
    let (source, within) = (div.source_text(), div.raw().span().range());
    let starts = source[within.clone()].match_indices(value).map(move |(at, _)| within.start + at);
    starts.map(|start| Span::new(start, start + value.len())).filter(move |span| {
        let (before, after) = (&source[..span.range().start], &source[span.range().end..]);
        before.ends_with(['"', '\'']) && after.starts_with(['"', '\'', '\\'])
    })
}
