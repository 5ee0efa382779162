//! The Language Server Protocol, 3.17. No other module knows its types.

mod actions;
mod capabilities;
mod changes;
mod completion;
mod diagnostics;
mod frames;
mod inbox;
mod navigation;
mod outbox;
mod polling;
mod positions;
mod requests;
mod server;
mod uri;

use std::error::Error;
use std::io;

use lsp_server::{ErrorCode, Message};
use lsp_types::notification::{Exit, Notification};
use lsp_types::request::{Initialize, Request};

use self::capabilities::Client;
use self::inbox::{Event, Inbox};
use self::server::Server;

/// Enough for input at the limits, on a system whose main thread has little.
const STACK_BYTES: usize = 8 << 20;

/// Serves one client on standard input and output, and says whether it shut the server down before
/// it left.
pub fn serve() -> Result<bool, Box<dyn Error + Send + Sync>> {
    let mut inbox = Inbox::from_standard_input()?;
    let Some(client) = initialise(&mut inbox)? else { return Ok(false) };
    outbox::forward_log();
    Ok(stacker::grow(STACK_BYTES, || Server::new(client, inbox).run())?)
}

/// `None` if the client leaves first.
fn initialise(inbox: &mut Inbox) -> io::Result<Option<Client>> {
    loop {
        match inbox.next(None) {
            Event::Message(Message::Request(request)) if request.method == Initialize::METHOD => {
                let client = Client::new(&request.params);
                outbox::respond(request.id, capabilities::of_server(&client))?;
                return Ok(Some(client));
            }
            Event::Message(Message::Request(request)) => {
                outbox::refuse(request.id, ErrorCode::ServerNotInitialized, "initialize first")?;
            }
            Event::Message(Message::Notification(it)) if it.method == Exit::METHOD => {
                return Ok(None);
            }
            Event::End => return Ok(None),
            Event::Unreadable(fault) => outbox::refuse_unread(fault)?,
            Event::Message(_) | Event::Silence => {}
        }
    }
}
