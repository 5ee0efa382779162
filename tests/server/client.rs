//! The real program, and a client that shows what goes over the connection.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

pub const VALID: &str = r#"{"resourceType":"Patient","id":"p","active":true}"#;
pub const INVALID: &str = r#"{"resourceType":"Patient","id":"p","active":"yes"}"#;
pub const INVALID_XML: &str =
    r#"<Patient xmlns="http://hl7.org/fhir"><gender value="a &lt; b"/></Patient>"#;
/// It is valid, but is no single study.
pub const EVIDENCE: &str = r#"{"resourceType":"Evidence","status":"draft","variableDefinition":[
  {"description":"Death","variableRole":{"text":"outcome"}}]}"#;
pub const PROFILE: &str = "single-study-evidence";
pub const NONE: [&str; 0] = [];

/// Only a test that fails waits this long.
const TIMEOUT: Duration = Duration::from_mins(2);

pub struct Server {
    pub process: Child,
    pub address: String,
    pub folder: TempDir,
    pub stderr: BufReader<ChildStderr>,
}

pub struct Connection(BufReader<TcpStream>);

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    /// By their names in small letters.
    pub headers: HashMap<String, String>,
    pub body: String,
}

pub fn command(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
    command.current_dir(folder.path()).args(arguments.split_whitespace());
    command.env_clear().envs(std::env::var_os("SYSTEMROOT").map(|it| ("SYSTEMROOT", it)));
    command.envs(["HOME", "USERPROFILE"].map(|it| (it, folder.path())));
    command
}

impl Server {
    pub fn start(flags: &str) -> Self {
        Self::with_files(flags, &[])
    }

    pub fn with_files(flags: &str, files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let mut command = command(&folder, &format!("serve --port 0 {flags}"));
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let (mut stderr, mut line) =
            (BufReader::new(process.stderr.take().unwrap()), String::new());
        stderr.read_line(&mut line).unwrap();
        let address = line.trim().strip_prefix("listening on http://").expect(&line).to_owned();
        Self { process, address, folder, stderr }
    }

    pub fn connect(&self) -> Connection {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(TIMEOUT)).unwrap();
        Connection(BufReader::new(stream))
    }

    pub fn get(&self, target: &str) -> Response {
        self.connect().send(&format!("GET {target} HTTP/1.1\r\nHost: test\r\n\r\n")).response()
    }

    pub fn post(&self, target: &str, body: &str) -> Response {
        self.post_with(target, &[], body)
    }

    pub fn post_with(&self, target: &str, headers: &[&str], body: &str) -> Response {
        self.connect().send(&(head(target, headers, body.len()) + body)).response()
    }
}

/// Of a POST.
pub fn head(target: &str, headers: &[&str], length: usize) -> String {
    let headers: String = headers.iter().flat_map(|header| [header, "\r\n"]).collect();
    format!("POST {target} HTTP/1.1\r\nHost: test\r\nContent-Length: {length}\r\n{headers}\r\n")
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}

impl Connection {
    /// The server may refuse, and hang up, before all is sent.
    pub fn send(&mut self, text: &str) -> &mut Self {
        drop(self.0.get_mut().write_all(text.as_bytes()));
        self
    }

    pub fn response(&mut self) -> Response {
        let lines = (&mut self.0).lines().map(Result::unwrap);
        let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        let fields = head.iter().filter_map(|line| line.split_once(": "));
        let headers: HashMap<_, _> =
            fields.map(|(name, value)| (name.to_lowercase(), value.to_owned())).collect();
        let mut body = vec![0; headers.get("content-length").map_or(0, |it| it.parse().unwrap())];
        self.0.read_exact(&mut body).unwrap();
        let status = head[0].split(' ').nth(1).unwrap().parse().unwrap();
        Response { status, headers, body: String::from_utf8(body).unwrap() }
    }

    /// Sends the head of a request, and waits until the server asks for the body.
    pub fn begin(mut self, length: usize) -> Self {
        self.send(&head("/$validate", &["Expect: 100-continue"], length))
            .response()
            .has_status(100);
        self
    }

    /// Waits until the server hangs up, and gives what came before that.
    pub fn rest(mut self) -> String {
        let mut rest = String::new();
        self.0.read_to_string(&mut rest).unwrap();
        rest
    }
}

impl Response {
    #[track_caller]
    pub fn has_status(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.body.contains(text), "{self:#?}");
        self
    }

    pub fn json(&self) -> Value {
        assert_eq!(self.headers["content-type"], "application/fhir+json; charset=utf-8");
        serde_json::from_str(&self.body).unwrap()
    }

    pub fn issues(&self) -> Vec<Value> {
        let outcome = self.json();
        assert_eq!(outcome["resourceType"], "OperationOutcome");
        outcome["issue"].as_array().unwrap().clone()
    }

    /// Each warning and error, as `severity code`.
    pub fn faults(&self) -> Vec<String> {
        let issues = self.issues().into_iter().filter(|it| it["severity"] != "information");
        issues.map(|it| format!("{} {}", it["severity"], it["code"]).replace('"', "")).collect()
    }

    pub fn has_errors(&self) -> bool {
        self.faults().iter().any(|fault| !fault.starts_with("warning"))
    }
}
