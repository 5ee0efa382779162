//! What the client and the server tell each other that they can do.

use std::path::PathBuf;

use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, DiagnosticOptions,
    DiagnosticServerCapabilities, InitializeResult, OneOf, Registration, RegistrationParams,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};
use serde_json::{Value, json};

use super::positions::Encoding;
use super::uri;

pub const NAME: &str = env!("CARGO_PKG_NAME");
pub const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.ebm-validate");

pub struct Client {
    pub encoding: Encoding,
    pub folders: Vec<PathBuf>,
    pub pulls_diagnostics: bool,
    pub refreshes_diagnostics: bool,
    pub watches_files: bool,
    pub has_snippets: bool,
    pub has_label_details: bool,
    pub has_markdown: bool,
    pub has_versioned_edits: bool,
}

impl Client {
    /// Reads the JSON itself: lsp-types has `workspace.diagnostics` under a wrong name, and would
    /// refuse a client for any one capability that it does not understand.
    pub fn new(params: &Value) -> Self {
        let capabilities = &params["capabilities"];
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let item = &document["completion"]["completionItem"];
        let offered = items(&capabilities["general"]["positionEncodings"]);
        let mut known = offered.filter_map(Value::as_str).filter_map(Encoding::named);
        let folders = items(&params["workspaceFolders"]).map(|folder| &folder["uri"]);
        let roots = folders.chain([&params["rootUri"]]).filter_map(Value::as_str);
        let mut folders: Vec<PathBuf> = roots.filter_map(uri::to_path).collect();
        folders.dedup();
        Self {
            encoding: known.next().unwrap_or(Encoding::Utf16),
            folders,
            pulls_diagnostics: document["diagnostic"].is_object(),
            refreshes_diagnostics: workspace["diagnostics"]["refreshSupport"] == true,
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            has_snippets: item["snippetSupport"] == true,
            has_label_details: item["labelDetailsSupport"] == true,
            has_markdown: items(&document["hover"]["contentFormat"]).any(|it| it == "markdown"),
            has_versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
        }
    }
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

pub fn of_server(client: &Client) -> InitializeResult {
    let synchronisation = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let diagnostics = DiagnosticServerCapabilities::Options(DiagnosticOptions {
        identifier: Some(NAME.to_owned()),
        inter_file_dependencies: true,
        ..Default::default()
    });
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, FIX_ALL]),
        ..Default::default()
    };
    let completion = CompletionOptions {
        trigger_characters: Some(["\"", "/", "#"].map(str::to_owned).into()),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(client.encoding.name().into()),
        text_document_sync: Some(synchronisation.into()),
        diagnostic_provider: client.pulls_diagnostics.then_some(diagnostics),
        code_action_provider: Some(actions.into()),
        completion_provider: Some(completion),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").to_owned());
    InitializeResult { capabilities, server_info: Some(ServerInfo { name: NAME.into(), version }) }
}

/// Asks to hear of changes to resources, configurations and guides.
pub fn file_watchers() -> RegistrationParams {
    let watchers = json!([{"globPattern": "**/*.{json,ndjson,jsonl,xml,toml,yaml,yml,tgz}"}]);
    let registration = Registration {
        id: "files".to_owned(),
        method: DidChangeWatchedFiles::METHOD.to_owned(),
        register_options: Some(json!({"watchers": watchers})),
    };
    RegistrationParams { registrations: vec![registration] }
}
