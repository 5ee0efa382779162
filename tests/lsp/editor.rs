//! A client of the real program, with a folder of its own.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::text::{CURSOR, Units};

pub const BINARY: &str = env!("CARGO_BIN_EXE_ebm-validate");
/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_mins(1);

pub struct Editor {
    pub folder: TempDir,
    pub process: Child,
    /// What the server said that it can do.
    pub capabilities: Value,
    /// What has come while something else was awaited.
    pub unread: VecDeque<Value>,
    incoming: Receiver<Value>,
    last_id: u32,
}

impl Editor {
    /// One that can do the least that the protocol allows.
    pub fn plain() -> Self {
        Self::with(json!({}))
    }

    pub fn with(capabilities: Value) -> Self {
        let mut editor = Self::uninitialised();
        let params = json!({"capabilities": capabilities, "rootUri": editor.uri("")});
        editor.capabilities = editor.request("initialize", params)["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uninitialised() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new(BINARY);
        // The user's proxy, terminology server and cache play no part.
        command.env_clear().envs(std::env::var_os("SYSTEMROOT").map(|it| ("SYSTEMROOT", it)));
        command.envs(["HOME", "USERPROFILE"].map(|it| (it, folder.path().join(".home"))));
        // These are the arguments that VS Code's client can add.
        command.args(["lsp", "--stdio", &format!("--clientProcessId={}", std::process::id())]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        std::thread::spawn(move || {
            while let Some(message) = read_message(&mut output) {
                drop(sender.send(message));
            }
        });
        let (capabilities, unread) = (Value::Null, VecDeque::new());
        Self { folder, process, capabilities, unread, incoming, last_id: 0 }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.path(name).display().to_string().replace('\\', "/");
        format!("file:///{}", path.trim_start_matches('/'))
    }

    /// In one step, so that the server never sees half of it.
    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(".new"), text).unwrap();
        std::fs::rename(self.path(".new"), self.path(name)).unwrap();
    }

    pub fn send_raw(&mut self, bodies: &[String]) {
        let frame = |body: &String| format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let frames: String = bodies.iter().map(frame).collect();
        self.process.stdin.as_mut().unwrap().write_all(frames.as_bytes()).unwrap();
    }

    pub fn send(&mut self, messages: &[Value]) {
        self.send_raw(&messages.iter().map(Value::to_string).collect::<Vec<_>>());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&[notification(method, params)]);
    }

    pub fn response(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = json!(self.last_id);
        self.send(&[request(&id, method, params)]);
        self.response_to(&id)
    }

    pub fn response_to(&mut self, id: &Value) -> Value {
        self.receive(|it| it["id"] == *id && it["method"].is_null())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.response(method, params);
        assert!(response["error"].is_null(), "{response}");
        response["result"].take()
    }

    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(index).unwrap();
        }
        loop {
            let next = self.incoming.recv_timeout(PATIENCE);
            match next.unwrap_or_else(|error| panic!("{error}, after {:?}", self.unread)) {
                message if is_wanted(&message) => return message,
                message => self.unread.push_back(message),
            }
        }
    }

    /// What has come unasked, but for entries of the log.
    pub fn unasked(&self) -> Vec<&Value> {
        self.unread.iter().filter(|it| it["method"] != "window/logMessage").collect()
    }

    /// The parameters of the next request or notification of this kind.
    pub fn hear(&mut self, method: &str) -> Value {
        self.receive(|it| it["method"] == method)["params"].take()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let item = json!({"uri": self.uri(name), "languageId": "json", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn change(&self, name: &str, version: usize, changes: Value) -> Value {
        let document = json!({"uri": self.uri(name), "version": version});
        let params = json!({"textDocument": document, "contentChanges": changes});
        notification("textDocument/didChange", params)
    }

    pub fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// The next diagnostics that are sent unasked.
    pub fn published(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let message = self.receive(|it| it["params"]["uri"] == uri);
        list(&message["params"]["diagnostics"])
    }

    pub fn pull(&mut self, name: &str) -> Vec<Value> {
        list(&self.request("textDocument/diagnostic", self.document(name))["items"])
    }

    /// Opens the text, and asks about the place of its cursor.
    pub fn ask_at(&mut self, method: &str, name: &str, marked: &str) -> Value {
        self.open(name, &marked.replace(CURSOR, ""));
        let mut params = self.document(name);
        params["position"] = Units::Utf16.position(marked, marked.find(CURSOR).unwrap());
        self.request(method, params)
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|read| *read > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length:")?.trim().parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

pub fn notification(method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "method": method, "params": params})
}

pub fn request(id: &Value, method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params})
}

pub fn list(array: &Value) -> Vec<Value> {
    array.as_array().unwrap_or_else(|| panic!("{array} is no array")).clone()
}

/// The rules of the diagnostics that are errors.
pub fn errors(diagnostics: &[Value]) -> Vec<&str> {
    let errors = diagnostics.iter().filter(|it| it["severity"] == 1);
    errors.map(rule).collect()
}

/// What comes before the slash in a diagnostic's id.
pub fn rule(diagnostic: &Value) -> &str {
    diagnostic["code"].as_str().unwrap().split('/').next().unwrap()
}

/// A profile of Patient, whose URL is `http://example.org/p`.
pub fn patient_profile(elements: Value) -> String {
    let with_path = |mut element: Value| {
        let steps = element["id"].as_str().unwrap().split('.');
        let names: Vec<_> = steps.map(|step| step.split(':').next().unwrap()).collect();
        element["path"] = json!(names.join("."));
        element
    };
    json!({
        "resourceType": "StructureDefinition", "url": "http://example.org/p", "name": "Participant",
        "status": "active", "kind": "resource", "abstract": false, "type": "Patient",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
        "derivation": "constraint",
        "differential": {"element": list(&elements).into_iter().map(with_path).collect::<Vec<_>>()},
    })
    .to_string()
}

/// Applies that profile to every file.
pub const PROFILED: &str =
    "guides = ['guide']\n[[profiles]]\nfiles = '*.json'\nprofile = 'http://example.org/p'\n";
