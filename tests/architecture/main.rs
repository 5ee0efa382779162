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
fn only_net_and_the_server_use_sockets() {
    let opens_sockets = |path: &[String]| {
        let is_socket =
            |name: &String| ["TcpStream", "TcpListener", "UdpSocket"].contains(&&**name);
        path[0] == "ureq" || path.iter().any(is_socket)
    };
    let library = read("src/lib.rs");
    let modules =
        library.modules.iter().filter(|it| it.mentions.iter().any(|it| opens_sockets(it)));
    let modules = modules.filter(|module| module.file != "cli/commands/serve.rs");
    let mut owners: Vec<&str> = modules.map(|module| module.top.as_str()).collect();
    owners.dedup();
    assert_eq!(owners, ["net", "server"]);
}

/// Each string of these modules that matches, after the name of its file.
fn strings_in(modules: &[&str], pattern: &str) -> Vec<String> {
    let (pattern, mut found) = (regex::Regex::new(pattern).unwrap(), Vec::new());
    for module in read("src/lib.rs").modules.iter().filter(|it| modules.contains(&&*it.top)) {
        let matching = module.strings.iter().filter(|text| pattern.is_match(text));
        found.extend(matching.map(|text| format!("{}: {text}", module.file)));
    }
    found
}

#[test]
fn only_a_front_and_its_reports_name_a_flag() {
    const FLAG: &str = r"(^|[ (`\x22])--[a-z]{2}";
    assert!(!strings_in(&["cli"], FLAG).is_empty(), "the pattern finds no flag at all");
    let below_the_reports = ORDER.split(|module| *module == "manual").next().unwrap();
    assert_none(strings_in(below_the_reports, FLAG));
}

#[test]
fn no_check_names_a_profile_of_the_guide_or_of_a_vital_sign() {
    assert_none(strings_in(&["checks"], r"/uv/ebm/|single-study|vitalsigns|bodyweight|heartrate"));
}

#[test]
fn no_check_knows_the_format_of_the_file() {
    let knows_it = |path: &Vec<String>| path.windows(2).any(|pair| pair[0] == "Format");
    let modules = read("src/lib.rs").modules;
    let checks = modules.iter().filter(|it| it.top == "checks" || it.top == "evidence");
    let knowing = checks.filter(|module| module.mentions.iter().any(knows_it));
    assert_none(knowing.map(|module| module.file.clone()).collect());
}
