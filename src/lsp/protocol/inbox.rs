//! What the client has sent. Reading ahead shows which work has become needless.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use lsp_types::notification::{Cancel, DidChangeTextDocument, Notification as _};
use serde_json::{Value, json};

use super::frames::{self, Fault};

/// Past this many messages, the client has to wait.
const MOST_AHEAD: usize = 256;

pub enum Event {
    Message(Message),
    Unreadable(Fault),
    /// Nothing came in time.
    Silence,
    End,
}

pub struct Inbox {
    receiver: Receiver<Event>,
    ahead: VecDeque<Event>,
}

impl Inbox {
    pub fn from_standard_input() -> io::Result<Self> {
        let (sender, receiver) = mpsc::sync_channel(MOST_AHEAD);
        std::thread::Builder::new().spawn(move || read_all(&sender))?;
        Ok(Self { receiver, ahead: VecDeque::new() })
    }

    /// Without `timeout` it waits for as long as it takes.
    pub fn next(&mut self, timeout: Option<Duration>) -> Event {
        self.ahead.pop_front().unwrap_or_else(|| {
            match self.receiver.recv_timeout(timeout.unwrap_or(Duration::MAX)) {
                Ok(event) => event,
                Err(RecvTimeoutError::Timeout) => Event::Silence,
                Err(RecvTimeoutError::Disconnected) => Event::End,
            }
        })
    }

    pub fn has_cancelled(&mut self, request: &Request) -> bool {
        let id = json!(request.id);
        self.has_ahead(Cancel::METHOD, |params| params["id"] == id)
    }

    /// Whether the document that the request is about has been changed since.
    pub fn has_outdated(&mut self, request: &Request) -> bool {
        let uri = &request.params["textDocument"]["uri"];
        self.has_ahead(DidChangeTextDocument::METHOD, |it| it["textDocument"]["uri"] == *uri)
    }

    fn has_ahead(&mut self, wanted: &str, test: impl Fn(&Value) -> bool) -> bool {
        let room = MOST_AHEAD.saturating_sub(self.ahead.len());
        self.ahead.extend(self.receiver.try_iter().take(room));
        self.ahead.iter().any(|event| match event {
            Event::Message(Message::Notification(Notification { method, params })) => {
                method == wanted && test(params)
            }
            _ => false,
        })
    }
}

fn read_all(sender: &SyncSender<Event>) {
    let mut input = io::stdin().lock();
    while let Some(outcome) = frames::read(&mut input) {
        let event = outcome.map_or_else(Event::Unreadable, Event::Message);
        if sender.send(event).is_err() {
            return;
        }
    }
}
