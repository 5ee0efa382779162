//! The layout of the source: the modules keep their order, and no files import each other in a loop.
#![allow(clippy::unwrap_used, clippy::panic)]

mod faults;
mod imports;
mod made_up;
mod source;

use std::path::Path;

use source::Crate;

/// Each may use only those before it.
const ORDER: [&str; 24] = [
    "wording",
    "matcher",
    "document",
    "stream",
    "definitions",
    "element",
    "terminology",
    "fhirpath",
    "diagnostic",
    "checks",
    "evidence",
    "engine",
    "edit",
    "table",
    "project",
    "net",
    "run",
    "manual",
    "report",
    "language",
    "api",
    "lsp",
    "server",
    "cli",
];

fn read(root: &str) -> Crate {
    Crate::read(&Path::new(env!("CARGO_MANIFEST_DIR")).join(root))
}

#[track_caller]
fn assert_none(faults: Vec<String>) {
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}

#[test]
fn the_modules_keep_their_order() {
    assert_none(faults::out_of_order(&read("src/lib.rs"), &ORDER));
}

#[test]
fn no_files_of_the_library_import_each_other_in_a_loop() {
    let library = read("src/lib.rs");
    assert!(imports::of(&library).len() > 500, "too few imports were found to judge by");
    assert_none(faults::loops(&library));
}

#[test]
fn no_files_of_the_benchmark_import_each_other_in_a_loop() {
    assert_none(faults::loops(&read("benches/compare/driver/src/main.rs")));
}

#[test]
fn only_net_can_open_a_socket() {
    let opens_sockets = |path: &[String]| {
        let is_socket =
            |name: &String| ["TcpStream", "TcpListener", "UdpSocket"].contains(&&**name);
        path[0] == "ureq" || path.iter().any(is_socket)
    };
    let library = read("src/lib.rs");
    let modules =
        library.modules.iter().filter(|it| it.mentions.iter().any(|it| opens_sockets(it)));
    let mut owners: Vec<&str> = modules.map(|module| module.top.as_str()).collect();
    owners.dedup();
    assert_eq!(owners, ["net"]);
}
