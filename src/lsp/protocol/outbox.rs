//! What is sent to the client.

use std::io;
use std::sync::atomic::{AtomicI32, Ordering};

use log::{Level, LevelFilter, Log, Metadata, Record};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use lsp_types::notification::{LogMessage, ShowMessage};
use lsp_types::{
    DiagnosticServerCancellationData, LogMessageParams, MessageType, ShowMessageParams,
};
use serde::Serialize;
use serde_json::json;

use super::frames::Fault;
use crate::lsp::workspace::Notice;

pub fn respond(id: RequestId, result: impl Serialize) -> io::Result<()> {
    send(Response::new_ok(id, result))
}

pub fn refuse(id: RequestId, code: ErrorCode, reason: &str) -> io::Result<()> {
    send(Response::new_err(id, code as i32, reason.to_owned()))
}

pub fn refuse_unread(fault: Fault) -> io::Result<()> {
    fault.write_response(&mut io::stdout().lock())
}

/// Declines to give diagnostics that would be stale, and has the client ask again.
pub fn put_off(id: RequestId) -> io::Result<()> {
    let error = ResponseError {
        code: ErrorCode::ServerCancelled as i32,
        message: "the document has changed".to_owned(),
        data: Some(json!(DiagnosticServerCancellationData { retrigger_request: true })),
    };
    send(Response { id, response_result: Err(error) })
}

pub fn notify<N: lsp_types::notification::Notification>(params: N::Params) -> io::Result<()> {
    send(Notification::new(N::METHOD.to_owned(), params))
}

/// Nothing depends on the answer, so none is awaited.
pub fn ask<R: lsp_types::request::Request>(params: R::Params) -> io::Result<()> {
    static NEXT_ID: AtomicI32 = AtomicI32::new(1);
    let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
    send(Request::new(id.into(), R::METHOD.to_owned(), params))
}

pub fn show(notice: Notice) -> io::Result<()> {
    const MEANWHILE: &str =
        "Until this is mended, the last settings that worked are used, or else the defaults.";
    let (typ, message) = match notice {
        Notice::Fault(fault) => (MessageType::ERROR, format!("{fault}\n{MEANWHILE}")),
        Notice::Remark(remark) => (MessageType::WARNING, remark),
    };
    notify::<ShowMessage>(ShowMessageParams { typ, message })
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

/// Sends what the program logs to the editor's log, unless it already goes somewhere else.
pub fn forward_log() {
    if log::set_logger(&EditorLog).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

struct EditorLog;

impl Log for EditorLog {
    /// The engine logs information on each validation, which here would be on each keystroke.
    fn enabled(&self, metadata: &Metadata) -> bool {
        let module = metadata.target().strip_prefix(env!("CARGO_CRATE_NAME"));
        module.is_some_and(|it| metadata.level() <= Level::Warn || !it.starts_with("::engine"))
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let typ = match record.level() {
            Level::Error => MessageType::ERROR,
            Level::Warn => MessageType::WARNING,
            Level::Info | Level::Debug | Level::Trace => MessageType::INFO,
        };
        // If the editor has gone, the loop learns so from its next message.
        let _ = notify::<LogMessage>(LogMessageParams { typ, message: record.args().to_string() });
    }

    fn flush(&self) {}
}
