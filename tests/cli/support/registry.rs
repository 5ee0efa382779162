//! A package registry on loopback, which can also play a proxy.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use super::package::Package;

pub enum Reply {
    Body(Vec<u8>),
    /// Promises the whole body, and hangs up half way.
    CutOff(Vec<u8>),
    Redirect(&'static str),
    Status(u16),
}

#[derive(Default)]
struct State {
    routes: HashMap<String, Reply>,
    requests: Vec<String>,
}

pub struct Registry {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl Registry {
    /// It serves until the tests end.
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let state = Arc::<Mutex<State>>::default();
        let shared = Arc::clone(&state);
        thread::spawn(move || listener.incoming().flatten().for_each(|it| serve(&it, &shared)));
        Self { url, state }
    }

    pub fn route(self, path: &str, reply: Reply) -> Self {
        self.state.lock().unwrap().routes.insert(path.to_owned(), reply);
        self
    }

    pub fn package(self, path: &str, package: &Package) -> Self {
        self.route(path, Reply::Body(package.tgz()))
    }

    /// The method and target of each request so far.
    pub fn requests(&self) -> Vec<String> {
        self.state.lock().unwrap().requests.clone()
    }
}

fn serve(mut stream: &TcpStream, state: &Mutex<State>) {
    let mut reader = BufReader::new(stream);
    while let Some((method, target)) = read_request(&mut reader) {
        let mut state = state.lock().unwrap();
        state.requests.push(format!("{method} {target}"));
        if method != "CONNECT" {
            // The client may hang up first, on an archive that it refuses.
            let _ = stream.write_all(&response(state.routes.get(&target)));
            return;
        }
        // As a proxy it opens no tunnel, but answers what comes through by itself.
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
    }
}

fn read_request(reader: &mut impl BufRead) -> Option<(String, String)> {
    let head: Vec<String> =
        reader.lines().map_while(Result::ok).take_while(|it| !it.is_empty()).collect();
    let mut words = head.first()?.split(' ').map(str::to_owned);
    words.next().zip(words.next())
}

fn response(reply: Option<&Reply>) -> Vec<u8> {
    let head = |status: u16, header: &str, length: usize| {
        format!(
            "HTTP/1.1 {status} \r\n{header}Content-Length: {length}\r\nConnection: close\r\n\r\n"
        )
        .into_bytes()
    };
    match reply.unwrap_or(&Reply::Status(404)) {
        Reply::Body(body) => [&head(200, "", body.len()), &body[..]].concat(),
        Reply::CutOff(body) => [&head(200, "", body.len()), &body[..body.len() / 2]].concat(),
        Reply::Redirect(path) => head(302, &format!("Location: {path}\r\n"), 0),
        Reply::Status(status) => head(*status, "", 0),
    }
}
