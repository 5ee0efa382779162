//! Answers each request about a document.

use lsp_server::ErrorCode;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentDiagnosticRequest, GotoDefinition, HoverRequest, Request,
};
use lsp_types::{CodeActionParams, TextDocumentIdentifier, TextDocumentPositionParams};
use serde::Deserialize;
use serde_json::{Value, json};

use super::capabilities::Client;
use super::positions::Page;
use super::{actions, completion, diagnostics, navigation};
use crate::lsp::workspace::Workspace;

pub struct Refusal {
    pub code: ErrorCode,
    pub reason: String,
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self { code: ErrorCode::InvalidParams, reason: error.to_string() }
    }
}

/// Of a document that is not open there is nothing to say.
pub fn answer(
    workspace: &Workspace,
    client: &Client,
    method: &str,
    params: &Value,
) -> Result<Value, Refusal> {
    let page = || -> Result<Option<Page>, Refusal> {
        let uri = TextDocumentIdentifier::deserialize(&params["textDocument"])?.uri;
        Ok(workspace.analysis(uri.as_str()).map(|it| Page::new(it, uri, client.encoding)))
    };
    let position = || TextDocumentPositionParams::deserialize(params).map(|it| it.position);
    Ok(match method {
        DocumentDiagnosticRequest::METHOD => {
            let page = page()?.inspect(|page| page.analysis.document.is_announced.set(true));
            json!({"kind": "full", "items": page.as_ref().map(diagnostics::all).unwrap_or_default()})
        }
        CodeActionRequest::METHOD => {
            let params = CodeActionParams::deserialize(params)?;
            json!(page()?.map(|page| actions::actions(&page, client, &params)))
        }
        Completion::METHOD => {
            let position = position()?;
            json!(page()?.map(|page| completion::items(&page, client, position)))
        }
        HoverRequest::METHOD => {
            let position = position()?;
            json!(page()?.and_then(|page| navigation::hover(&page, client, position)))
        }
        GotoDefinition::METHOD => {
            let position = position()?;
            json!(page()?.and_then(|page| navigation::definition(&page, position)))
        }
        _ => {
            let reason = format!("{method} is not supported");
            return Err(Refusal { code: ErrorCode::MethodNotFound, reason });
        }
    })
}
