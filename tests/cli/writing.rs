//! The one writer, as `--fix` and `--output` use it.
#![cfg(unix)]

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use crate::support::*;

const FIXABLE: &str = r#"{"resourceType":"Patient","active":"true"}"#;

fn names(project: &Project) -> Vec<String> {
    let entries = fs::read_dir(project.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn permissions_and_extended_attributes_are_kept() {
    let project = Project::new().file("a.json", FIXABLE);
    let path = project.path("a.json");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    let has_attributes = xattr::set(&path, "user.origin", b"registry").is_ok();
    project.run("a.json --fix").exits(0);
    assert_eq!(project.read("a.json"), VALID);
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    if has_attributes {
        assert_eq!(xattr::get(&path, "user.origin").unwrap().unwrap(), b"registry");
    }
}

#[test]
fn parting_hard_links_is_said() {
    let project = Project::new().file("a.json", FIXABLE);
    fs::hard_link(project.path("a.json"), project.path("b.txt")).unwrap();
    project.run("a.json --fix").exits(0).says("a.json had 1 other hard link");
}

#[test]
fn a_write_that_finds_no_room_leaves_the_old_file_and_nothing_else() {
    let project = Project::new().file("a.json", FIXABLE);
    project.shell("ulimit -f 0; $EBM a.json --fix").exits(2).says("cannot write");
    assert_eq!((names(&project), project.read("a.json")), (vec!["a.json".into()], FIXABLE.into()));
}

#[test]
fn an_interrupt_leaves_no_half_written_report() {
    let project = Project::new();
    let mut child = project
        .command("- --format json --output report.json")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(lines(&[VALID, VALID]).as_bytes()).unwrap();
    while names(&project).is_empty() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    project.shell(&format!("kill -TERM {}", child.id())).exits(0);
    assert_eq!(child.wait().unwrap().code(), None);
    assert_eq!(names(&project), NONE);
}
