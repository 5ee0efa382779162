//! What is sent to the client.

use std::io;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use lsp_types::notification::ShowMessage;
use lsp_types::{DiagnosticServerCancellationData, MessageType, ShowMessageParams};
use serde::Serialize;
use serde_json::json;

use super::frames::Fault;
use crate::lsp::workspace::Notice;

#[derive(Default)]
pub struct Outbox {
    last_id: i32,
}

impl Outbox {
    pub fn respond(&self, id: RequestId, result: impl Serialize) -> io::Result<()> {
        send(Response::new_ok(id, result))
    }

    pub fn refuse(&self, id: RequestId, code: ErrorCode, reason: &str) -> io::Result<()> {
        send(Response::new_err(id, code as i32, reason.to_owned()))
    }

    pub fn refuse_unread(&self, fault: Fault) -> io::Result<()> {
        fault.write_response(&mut io::stdout().lock())
    }

    /// Declines to give diagnostics that would be stale, and has the client ask again.
    pub fn put_off(&self, id: RequestId) -> io::Result<()> {
        let error = ResponseError {
            code: ErrorCode::ServerCancelled as i32,
            message: "the document has changed".to_owned(),
            data: Some(json!(DiagnosticServerCancellationData { retrigger_request: true })),
        };
        send(Response { id, response_result: Err(error) })
    }

    pub fn notify<N: lsp_types::notification::Notification>(
        &self,
        params: N::Params,
    ) -> io::Result<()> {
        send(Notification::new(N::METHOD.to_owned(), params))
    }

    /// Nothing hangs on the answer, so none is awaited.
    pub fn ask<R: lsp_types::request::Request>(&mut self, params: R::Params) -> io::Result<()> {
        self.last_id = self.last_id.wrapping_add(1);
        send(Request::new(self.last_id.into(), R::METHOD.to_owned(), params))
    }

    pub fn show(&self, notice: Notice) -> io::Result<()> {
        let (typ, message) = match notice {
            Notice::Fault(fault) => (
                MessageType::ERROR,
                format!(
                    "{fault}\nUntil this is mended, the last settings that worked are used, or else the defaults."
                ),
            ),
            Notice::Remark(remark) => (MessageType::WARNING, remark),
        };
        self.notify::<ShowMessage>(ShowMessageParams { typ, message })
    }
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}
