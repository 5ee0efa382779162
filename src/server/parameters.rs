//! Takes the resource and the other parameters out of the body of a `$validate`.

use std::sync::Arc;

use indexmap::IndexMap;
use xmlparser::{Token, Tokenizer};

use super::reply::Reply;
use crate::document::{Document, Format, Kind, Raw, Source};

/// A Parameters resource with none of these is itself the resource to validate.
const NAMES: [&str; 3] = ["resource", "profile", "mode"];

pub struct Parameters {
    pub resource: Option<Vec<u8>>,
    /// The name and the value of each of the others.
    pub values: Vec<(String, String)>,
}

pub fn read(body: Vec<u8>) -> Result<Parameters, Reply> {
    let Some(document) = as_parameters(&body) else {
        let resource = if body.is_empty() { None } else { Some(body) };
        return Ok(Parameters { resource, values: Vec::new() });
    };
    let mut found = Parameters { resource: None, values: Vec::new() };
    for parameter in document.root().all("parameter") {
        let name = parameter.value_of("name").unwrap_or_default();
        if name != "resource" {
            let value = parameter.children().find(|child| child.key().starts_with("value"));
            let value = value.and_then(Raw::value).unwrap_or_default();
            found.values.push((name.to_owned(), value.to_owned()));
            continue;
        }
        let resource = resource_in(&document, parameter)
            .ok_or_else(|| Reply::bad_request("the parameter \"resource\" holds no resource"))?;
        if found.resource.replace(resource.into_bytes()).is_some() {
            return Err(Reply::bad_request("send one resource in a request, or a Bundle of them"));
        }
    }
    Ok(found)
}

fn as_parameters(body: &[u8]) -> Option<Document> {
    // Most bodies are bare resources, which should not be parsed twice.
    memchr::memmem::find(body, b"Parameters")?;
    let text = String::from_utf8(body.to_vec()).ok()?;
    let source = Source::new("", text.trim_start_matches('\u{FEFF}'));
    let document = Document::parse(Arc::new(source)).ok()?;
    let root = document.root();
    let is_for_operation = root.resource_type()?.1 == "Parameters"
        && root.all("parameter").filter_map(|it| it.value_of("name")).any(|it| NAMES.contains(&it));
    is_for_operation.then_some(document)
}

/// The resource's text, after as much white space as puts it on its line and column in the body.
fn resource_in(document: &Document, parameter: Raw) -> Option<String> {
    let holder = parameter.first("resource")?;
    let resource = match document.format() {
        Format::Json => holder,
        Format::Xml => holder.children().find(|child| matches!(child.kind(), Kind::Element(_)))?,
    };
    let body = document.source().text.as_str();
    let before = body[..resource.span().start as usize].chars();
    let mut margin: String = before.map(|c| if "\r\n".contains(c) { c } else { ' ' }).collect();
    let mut text = body[resource.span().range()].to_owned();
    if document.format() == Format::Xml {
        let declarations =
            inherited_namespaces(body, [document.root(), parameter, holder], resource);
        let end_of_name = text.find(|c: char| c.is_whitespace() || c == '/' || c == '>')?;
        text.insert_str(end_of_name, &declarations);
        // What follows on the same line must not move to the right.
        if !text.contains('\n') {
            let room = margin.len() - margin.trim_end_matches(' ').len();
            margin.truncate(margin.len() - room.min(declarations.len()));
        }
    }
    Some(margin + &text)
}

/// The `xmlns` attributes that an element needs if it is to stand without its ancestors.
fn inherited_namespaces(text: &str, ancestors: [Raw; 3], element: Raw) -> String {
    let mut in_scope: IndexMap<_, _> =
        ancestors.into_iter().flat_map(|ancestor| declared_namespaces(text, ancestor)).collect();
    for (prefix, _) in declared_namespaces(text, element) {
        in_scope.shift_remove(prefix);
    }
    in_scope.values().flat_map(|attribute| [" ", attribute]).collect()
}

/// Each prefix that a start tag declares, with the whole attribute.
fn declared_namespaces<'t>(text: &'t str, element: Raw) -> Vec<(&'t str, &'t str)> {
    let tokens = Tokenizer::from_fragment(text, element.span().range()).map_while(Result::ok);
    let start_tag = tokens.take_while(|token| !matches!(token, Token::ElementEnd { .. }));
    let declaration = |token: Token<'t>| {
        let Token::Attribute { prefix, local, span, .. } = token else { return None };
        match (prefix.as_str(), local.as_str()) {
            ("", "xmlns") => Some(("", span.as_str())),
            ("xmlns", declared) => Some((declared, span.as_str())),
            _ => None,
        }
    };
    start_tag.filter_map(declaration).collect()
}
