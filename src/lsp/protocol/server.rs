//! The loop. Messages come first: findings are worked out only when none is waiting, so a version
//! that has been typed over is never validated.

use std::io;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, DidSaveTextDocument, Exit, Initialized, Notification as _,
    PublishDiagnostics,
};
use lsp_types::request::{
    DocumentDiagnosticRequest, RegisterCapability, Request as _, Shutdown,
    WorkspaceDiagnosticRefresh,
};
use lsp_types::{DidCloseTextDocumentParams, PublishDiagnosticsParams};
use serde_json::from_value;

use super::capabilities::{self, Client};
use super::inbox::{Event, Inbox};
use super::polling::Polling;
use super::positions::Page;
use super::{changes, diagnostics, outbox, requests, uri};
use crate::lsp::workspace::Workspace;
use crate::run::catch_panic;

/// Of what is logged of a message that cannot be read.
const MOST_LOGGED_CHARACTERS: usize = 300;

pub struct Server {
    client: Client,
    inbox: Inbox,
    workspace: Workspace,
    polling: Polling,
    /// The document that was touched last, whose findings are sent first.
    in_front: String,
    is_shut_down: bool,
}

impl Server {
    pub fn new(client: Client, inbox: Inbox) -> Self {
        let mut workspace = Workspace::default();
        workspace.folders.clone_from(&client.folders);
        let (polling, in_front) = (Polling::new(), String::new());
        Self { client, inbox, workspace, polling, in_front, is_shut_down: false }
    }

    /// Whether the client shut the server down before it left.
    pub fn run(mut self) -> io::Result<bool> {
        loop {
            let has_news = self.next_unannounced().is_some();
            let pause = if has_news { Duration::ZERO } else { self.polling.idle_pause() };
            match self.inbox.next(if self.is_shut_down { None } else { Some(pause) }) {
                Event::End => return Ok(self.is_shut_down),
                Event::Message(Message::Notification(it)) if it.method == Exit::METHOD => {
                    return Ok(self.is_shut_down);
                }
                event => self.handle_or_report_bug(event, has_news)?,
            }
            for notice in self.workspace.notices.drain(..) {
                outbox::show(notice)?;
            }
        }
    }

    /// A bug costs the editor one answer, and not the server.
    fn handle_or_report_bug(&mut self, event: Event, has_news: bool) -> io::Result<()> {
        let request_id = match &event {
            Event::Message(Message::Request(request)) => Some(request.id.clone()),
            _ => None,
        };
        catch_panic(|| self.handle(event, has_news)).unwrap_or_else(|panic| {
            let message = bug_report(&panic.0);
            log::error!("{message}");
            match request_id {
                Some(id) => outbox::refuse(id, ErrorCode::InternalError, &message),
                None => Ok(()),
            }
        })
    }

    fn handle(&mut self, event: Event, has_news: bool) -> io::Result<()> {
        match event {
            Event::Message(Message::Notification(notification)) => self.heed(notification),
            Event::Message(Message::Request(request)) => self.answer(request),
            Event::Message(Message::Response(_)) | Event::End => Ok(()),
            Event::Unreadable(fault) => outbox::refuse_unread(fault),
            Event::Silence if has_news => self.announce(),
            Event::Silence => {
                self.look_at_disk();
                Ok(())
            }
        }
    }

    fn answer(&mut self, mut request: Request) -> io::Result<()> {
        if self.is_shut_down {
            return outbox::refuse(request.id, ErrorCode::InvalidRequest, "it is shut down");
        }
        if request.method == Shutdown::METHOD {
            self.is_shut_down = true;
            return outbox::respond(request.id, ());
        }
        if self.inbox.has_cancelled(&request) {
            return outbox::refuse(request.id, ErrorCode::RequestCanceled, "it was cancelled");
        }
        if request.method == DocumentDiagnosticRequest::METHOD && self.inbox.has_outdated(&request)
        {
            return outbox::put_off(request.id);
        }
        self.look_before_work();
        uri::legalise(&mut request.params);
        match requests::answer(&self.workspace, &self.client, &request.method, &request.params) {
            Ok(result) => outbox::respond(request.id, result),
            Err(refusal) => outbox::refuse(request.id, refusal.code, &refusal.reason),
        }
    }

    fn heed(&mut self, Notification { method, mut params }: Notification) -> io::Result<()> {
        uri::legalise(&mut params);
        if let Some(uri) = params["textDocument"]["uri"].as_str() {
            uri.clone_into(&mut self.in_front);
        }
        let workspace = &mut self.workspace;
        let outcome = match method.as_str() {
            Initialized::METHOD if self.client.watches_files => {
                return outbox::ask::<RegisterCapability>(capabilities::file_watchers());
            }
            DidOpenTextDocument::METHOD => {
                from_value(params).map(|it| changes::open(workspace, &self.client, it))
            }
            DidChangeTextDocument::METHOD => {
                from_value(params).map(|it| changes::edit(workspace, &self.client, it))
            }
            DidCloseTextDocument::METHOD => match from_value(params) {
                Ok(params) => return self.close(params),
                Err(error) => Err(error),
            },
            DidChangeWorkspaceFolders::METHOD => {
                self.polling.is_urgent = true;
                from_value(params).map(|it| changes::folders(workspace, &it))
            }
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                self.polling.is_urgent = true;
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(error) = outcome {
            let fault = format!("{method}: {error}");
            log::error!(
                "a message from the editor was passed over: {fault:.MOST_LOGGED_CHARACTERS$}"
            );
        }
        Ok(())
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) -> io::Result<()> {
        let uri = params.text_document.uri;
        self.workspace.close(uri.as_str());
        if self.client.pulls_diagnostics {
            return Ok(());
        }
        outbox::notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, vec![], None))
    }

    fn next_unannounced(&self) -> Option<&str> {
        let unannounced = self.workspace.documents().filter(|(_, it)| !it.is_announced.get());
        unannounced.map(|(name, _)| name).min_by_key(|name| *name != self.in_front)
    }

    /// Sends the findings of one document, or has the client ask for those of all.
    fn announce(&mut self) -> io::Result<()> {
        // If the look meets a bug, the findings are still sent, and this is not tried for ever.
        if let Err(panic) = catch_panic(|| self.look_before_work()) {
            log::error!("{}", bug_report(&panic.0));
        }
        let next = self.next_unannounced().unwrap_or_default();
        for (name, document) in self.workspace.documents() {
            if self.client.pulls_diagnostics || name == next {
                document.is_announced.set(true);
            }
        }
        match (self.client.pulls_diagnostics, self.client.refreshes_diagnostics) {
            (false, _) => self.publish(next),
            (true, true) => outbox::ask::<WorkspaceDiagnosticRefresh>(()),
            (true, false) => Ok(()),
        }
    }

    fn publish(&self, name: &str) -> io::Result<()> {
        let Some((analysis, uri)) = self.workspace.analysis(name).zip(name.parse().ok()) else {
            return Ok(());
        };
        let page = Page::new(analysis, uri, self.client.encoding);
        let (diagnostics, version) = (diagnostics::all(&page), Some(analysis.document.version));
        let params = PublishDiagnosticsParams::new(page.uri, diagnostics, version);
        outbox::notify::<PublishDiagnostics>(params)
    }

    fn look_before_work(&mut self) {
        if self.polling.is_due_before_work() {
            self.look_at_disk();
        }
    }

    fn look_at_disk(&mut self) {
        self.polling.time(|| self.workspace.look_at_disk());
    }
}

fn bug_report(cause: &str) -> String {
    format!("ebm-validate met a bug; please report it: {cause}")
}
