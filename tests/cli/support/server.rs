//! An HTTP server on loopback, to play a registry, a terminology server or a proxy.

use std::collections::{HashMap, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::thread;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use serde_json::Value;

use super::package::Package;

/// The issuer of the certificate of [`Server::with_tls`].
pub const ISSUER: &str = include_str!("../data/tls/issuer.pem");

#[derive(Clone)]
pub enum Reply {
    Body(Vec<u8>),
    /// Promises the whole body, and hangs up half way.
    CutOff(Vec<u8>),
    Json(u16, Value),
    Redirect(String),
    /// A status, and the value of `Retry-After`.
    Later(u16, String),
    Status(u16),
    HangUp,
    /// Says nothing until the client gives up.
    Silence,
}

#[derive(Debug, Clone)]
pub struct Request {
    pub method: String,
    pub target: String,
    /// By their names in small letters.
    pub headers: HashMap<String, String>,
    pub body: Vec<u8>,
}

type Handler = Box<dyn Fn(&Request) -> Reply + Send>;

#[derive(Default)]
struct State {
    /// The replies to give in turn. The last is repeated.
    routes: HashMap<String, VecDeque<Reply>>,
    otherwise: Option<Handler>,
    requests: Vec<Request>,
    connections: usize,
}

pub struct Server {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl Server {
    /// It serves until the tests end.
    pub fn start() -> Self {
        Self::listen(false)
    }

    pub fn with_tls() -> Self {
        Self::listen(true)
    }

    fn listen(is_tls: bool) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let scheme = if is_tls { "https" } else { "http" };
        let url = format!("{scheme}://{}", listener.local_addr().unwrap());
        let state = Arc::<Mutex<State>>::default();
        let shared = Arc::clone(&state);
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let state = Arc::clone(&shared);
                state.lock().unwrap().connections += 1;
                let serve = if is_tls { serve_with_tls } else { serve };
                thread::spawn(move || serve(&mut stream, &state));
            }
        });
        Self { url, state }
    }

    /// A second reply for one target is given after the first.
    pub fn route(self, target: &str, reply: Reply) -> Self {
        self.state.lock().unwrap().routes.entry(target.to_owned()).or_default().push_back(reply);
        self
    }

    /// Answers what has no route, which is otherwise not found.
    pub fn answering(self, handler: impl Fn(&Request) -> Reply + Send + 'static) -> Self {
        self.state.lock().unwrap().otherwise = Some(Box::new(handler));
        self
    }

    pub fn package(self, target: &str, package: &Package) -> Self {
        self.route(target, Reply::Body(package.tgz()))
    }

    pub fn received(&self) -> Vec<Request> {
        self.state.lock().unwrap().requests.clone()
    }

    /// The method and target of each request so far.
    pub fn requests(&self) -> Vec<String> {
        self.received().iter().map(|it| format!("{} {}", it.method, it.target)).collect()
    }

    /// A header of each request so far, empty where there was none.
    pub fn header(&self, name: &str) -> Vec<String> {
        self.received().iter().map(|it| it.headers.get(name).cloned().unwrap_or_default()).collect()
    }

    pub fn connections(&self) -> usize {
        self.state.lock().unwrap().connections
    }
}

trait Stream: Read + Write {}
impl<T: Read + Write> Stream for T {}

fn serve(stream: &mut dyn Stream, state: &Mutex<State>) {
    let Some(request) = read_request(stream) else { return };
    let reply = state.lock().unwrap().reply_to(&request);
    if request.method == "CONNECT" {
        // As a proxy it opens no tunnel, but answers what comes through by itself.
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
        return serve_with_tls(stream, state);
    }
    if matches!(reply, Reply::Silence) {
        let _ = stream.read_to_end(&mut Vec::new());
    }
    // The client may hang up first, on an archive that it refuses.
    let _ = stream.write_all(&reply.bytes()).and_then(|()| stream.flush());
}

fn serve_with_tls(stream: &mut dyn Stream, state: &Mutex<State>) {
    let certificate = CertificateDer::from_pem_slice(include_bytes!("../data/tls/server.pem"));
    let key = PrivateKeyDer::from_pem_slice(include_bytes!("../data/tls/server.key"));
    let provider = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
    let versions =
        ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let builder = versions.unwrap().with_no_client_auth();
    let config = builder.with_single_cert(vec![certificate.unwrap()], key.unwrap()).unwrap();
    serve(&mut StreamOwned::new(ServerConnection::new(config.into()).unwrap(), stream), state);
}

fn read_request(stream: &mut dyn Stream) -> Option<Request> {
    let mut reader = BufReader::new(stream);
    let lines = (&mut reader).lines().map_while(Result::ok);
    let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
    let mut words = head.first()?.split(' ').map(str::to_owned);
    let fields = head.iter().filter_map(|line| line.split_once(": "));
    let headers: HashMap<_, _> =
        fields.map(|(name, value)| (name.to_lowercase(), value.to_owned())).collect();
    let mut body = vec![0; headers.get("content-length").map_or(0, |it| it.parse().unwrap())];
    reader.read_exact(&mut body).ok()?;
    Some(Request { method: words.next()?, target: words.next()?, headers, body })
}

impl State {
    fn reply_to(&mut self, request: &Request) -> Reply {
        self.requests.push(request.clone());
        match self.routes.get_mut(&request.target) {
            Some(replies) if replies.len() > 1 => replies.pop_front().unwrap(),
            Some(replies) => replies[0].clone(),
            None => self.otherwise.as_ref().map_or(Reply::Status(404), |handler| handler(request)),
        }
    }
}

impl Reply {
    fn bytes(&self) -> Vec<u8> {
        let whole = |status: u16, header: &str, body: &[u8]| {
            let length = format!("Content-Length: {}\r\nConnection: close\r\n", body.len());
            [format!("HTTP/1.1 {status} \r\n{header}{length}\r\n").as_bytes(), body].concat()
        };
        match self {
            Self::Body(body) => whole(200, "", body),
            Self::CutOff(body) => {
                let bytes = whole(200, "", body);
                bytes[..bytes.len() - body.len() / 2].to_vec()
            }
            Self::Json(status, value) => whole(*status, "", value.to_string().as_bytes()),
            Self::Redirect(link) => whole(302, &format!("Location: {link}\r\n"), b""),
            Self::Later(status, when) => whole(*status, &format!("Retry-After: {when}\r\n"), b""),
            Self::Status(status) => whole(*status, "", b""),
            Self::HangUp | Self::Silence => Vec::new(),
        }
    }
}
