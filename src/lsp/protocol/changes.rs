//! Keeps the workspace as the client has it.

use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidOpenTextDocumentParams,
    TextDocumentContentChangeEvent, TextDocumentItem, WorkspaceFolder,
};

use super::capabilities::Client;
use super::positions::{Encoding, Positions};
use super::uri;
use crate::document::Source;
use crate::lsp::workspace::{Place, Workspace};

pub fn open(workspace: &mut Workspace, client: &Client, params: DidOpenTextDocumentParams) {
    let TextDocumentItem { uri, version, text, language_id } = params.text_document;
    let file_name = if language_id == "jsonl" { "untitled.ndjson" } else { "untitled.json" };
    let place = uri::to_path(uri.as_str()).map_or(Place::Unsaved { file_name }, Place::File);
    workspace.open(uri.as_str().to_owned(), place, version, text);
    leave_to_client(workspace, client, uri.as_str());
}

/// Each change is stated in the text that the one before it left.
pub fn edit(workspace: &mut Workspace, client: &Client, params: DidChangeTextDocumentParams) {
    let name = params.text_document.uri.as_str();
    workspace.edit(name, |document| {
        let apply = |text, change| changed(text, change, client.encoding);
        document.set_text(params.content_changes.into_iter().fold(document.whole_text(), apply));
        document.version = params.text_document.version;
    });
    leave_to_client(workspace, client, name);
}

fn changed(text: String, change: TextDocumentContentChangeEvent, encoding: Encoding) -> String {
    let Some(range) = change.range else { return change.text };
    let source = Source::new("", text);
    let span = Positions::new(&source, encoding).span(range);
    let mut text = source.text;
    text.replace_range(span.range(), &change.text);
    text
}

/// A client that pulls needs no reminder to ask about what it has changed itself.
fn leave_to_client(workspace: &Workspace, client: &Client, name: &str) {
    if let Some(analysis) = workspace.analysis(name) {
        analysis.document.is_announced.set(client.pulls_diagnostics);
    }
}

pub fn folders(workspace: &mut Workspace, params: &DidChangeWorkspaceFoldersParams) {
    let path = |folder: &WorkspaceFolder| uri::to_path(folder.uri.as_str());
    let removed: Vec<_> = params.event.removed.iter().filter_map(path).collect();
    workspace.folders.retain(|folder| !removed.contains(folder));
    workspace.folders.extend(params.event.added.iter().filter_map(path));
}
