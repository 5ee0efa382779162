//! `fetch`, against a registry on loopback.

mod connection;
mod registries;

use std::fs;

use crate::support::package::{Package, requiring};
use crate::support::server::{Reply, Server};
use crate::support::{Project, Run, VALID, gzip};

const GUIDE: &str = "trials.guide#1.0.0";
const GUIDE_PATH: &str = "/trials.guide/1.0.0";

fn guide() -> Package {
    Package::new(GUIDE, &[]).holding(&requiring("participant", "gender"))
}

fn fetch(project: &Project, registry: &Server, arguments: &str) -> Run {
    project.run(&format!("fetch --registry {} {arguments}", registry.url))
}

/// Fetches the guide from the registry at `url`, with these environment variables.
fn fetch_with(project: &Project, url: &str, variables: &[(&str, &str)]) -> Run {
    let mut command = project.command(&format!("fetch {GUIDE} --registry {url}"));
    Run::of(command.envs(variables.iter().copied()))
}

/// Everything in the cache, hidden or not, but for the file that states its layout.
fn cached(project: &Project) -> Vec<String> {
    let entries = fs::read_dir(project.path(".fhir/packages")).into_iter().flatten();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name != "packages.ini");
    names.sort();
    names
}

/// Asserts that the reply is refused for this reason, and leaves nothing behind.
#[track_caller]
fn refused(reply: Reply, flags: &str, reason: &str) -> Project {
    let (project, registry) = (Project::new(), Server::start().route(GUIDE_PATH, reply));
    let run = fetch(&project, &registry, &format!("{GUIDE} {flags}"));
    run.exits(2).says("cannot fetch trials.guide#1.0.0").says(reason);
    assert_eq!(cached(&project), [""; 0]);
    project
}

#[test]
fn a_package_comes_with_its_dependencies_and_can_then_be_loaded() {
    let top = Package::new("trials.site#2.0.0", &[GUIDE, "hl7.fhir.r5.core#5.0.0"]);
    let registry =
        Server::start().package("/trials.site/2.0.0", &top).package(GUIDE_PATH, &guide());
    let project = Project::new().file("a.json", VALID);
    fetch(&project, &registry, "trials.site#2.0.0").exits(0).says("5.0.0 is built in");
    assert_eq!(cached(&project), [GUIDE, "trials.site#2.0.0"]);

    let run = project.report("a.json --ig trials.site#2.0.0 --profile participant");
    run.exits(1).says_nothing().finds(["1:1 error cardinality"]);
    let targets = ["/trials.site", "/trials.site/2.0.0", "/trials.guide", GUIDE_PATH];
    assert_eq!(registry.requests(), targets.map(|target| format!("GET {target}")));
}

#[test]
fn a_cached_package_is_not_downloaded_again() {
    let (project, registry) = (Project::new().cached(&guide()), Server::start());
    fetch(&project, &registry, GUIDE).exits(0).says("in the cache already");
    assert_eq!(registry.requests(), [""; 0]);
}

#[test]
fn packages_that_depend_on_each_other_are_fetched_once() {
    let registry = Server::start()
        .package("/a/1.0.0", &Package::new("a#1.0.0", &["b#1.0.0"]))
        .package("/b/1.0.0", &Package::new("b#1.0.0", &["a#1.0.0"]));
    fetch(&Project::new(), &registry, "a#1.0.0").exits(0);
    assert_eq!(registry.requests(), ["GET /a", "GET /a/1.0.0", "GET /b", "GET /b/1.0.0"]);
}

#[test]
fn a_redirect_is_followed() {
    let registry = Server::start()
        .route(GUIDE_PATH, Reply::Redirect("/moved".into()))
        .package("/moved", &guide());
    let project = Project::new();
    fetch(&project, &registry, GUIDE).exits(0);
    assert_eq!(cached(&project), [GUIDE]);
}

#[test]
fn another_cache_can_be_named() {
    let (project, registry) = (Project::new(), Server::start().package(GUIDE_PATH, &guide()));
    fetch(&project, &registry, &format!("{GUIDE} --package-cache vendor")).exits(0);
    project.run(&format!("profiles participant --ig {GUIDE} --package-cache vendor")).exits(0);
    assert_eq!(cached(&project), [""; 0]);
}

#[test]
fn a_missing_dependency_fails_the_run_and_keeps_the_rest() {
    let registry = Server::start().package("/a/1.0.0", &Package::new("a#1.0.0", &["b#1.0.0"]));
    let project = Project::new();
    fetch(&project, &registry, "a#1.0.0").exits(2).says("cannot fetch b#1.0.0: it was not found");
    assert_eq!(cached(&project), ["a#1.0.0"]);
}

#[test]
fn a_failing_registry_leaves_nothing_in_the_cache() {
    refused(Reply::Status(404), "", "not found");
    refused(Reply::Status(503), "", "503");
    refused(Reply::Redirect(GUIDE_PATH.into()), "", "redirects");
    refused(Reply::CutOff(guide().tgz()), "", "cut off");
}

#[test]
fn what_is_no_package_is_refused() {
    refused(Reply::Body(b"<html>Please sign in</html>".into()), "", "gzip");
    refused(Reply::Body(gzip([0; 1024])), "", "no package/package.json");
}

#[test]
fn an_archive_cannot_write_outside_its_folder() {
    let escaping = guide().file("package/../../../../../escaped", "x");
    let project = refused(Reply::Body(escaping.tgz()), "", "leads out of the package");
    assert!(!project.path("escaped").exists());
}

#[test]
fn an_archive_past_the_size_limit_is_refused() {
    let large = guide().file("package/padding.txt", vec![b' '; 2 << 20]);
    refused(Reply::Body(large.tgz()), "--max-size 1", "more than 1 MiB");
    let registry = Server::start().package(GUIDE_PATH, &large);
    fetch(&Project::new(), &registry, &format!("{GUIDE} --max-size 3")).exits(0);
}

#[test]
fn a_name_that_is_a_path_is_never_requested() {
    let registry = Server::start().package("/a/1.0.0", &Package::new("a#1.0.0", &["../b#1.0.0"]));
    fetch(&Project::new(), &registry, "../a#1.0.0").exits(2).says("is not name#version");
    fetch(&Project::new(), &registry, "a#1.0.0").says("../b#1.0.0 has no valid name");
    assert_eq!(registry.requests(), ["GET /a", "GET /a/1.0.0"]);
}

#[test]
fn an_archive_must_hold_the_package_that_was_asked_for() {
    let other = Package::new("trials.other#1.0.0", &[]);
    refused(Reply::Body(other.tgz()), "", "another package, \"trials.other\"");

    let registry = Server::start().package("/trials.guide.r4/1.0.1", &guide());
    let run = fetch(&Project::new(), &registry, "trials.guide.r4#1.0.1");
    run.exits(0).says("warning: the package.json of trials.guide.r4#1.0.1 gives its version as");
}

#[test]
fn the_cache_is_laid_out_as_the_other_tools_expect() {
    let untidy = guide().file("example/a.json", VALID).file("package.json", "not the manifest");
    let (project, registry) = (Project::new(), Server::start().package(GUIDE_PATH, &untidy));
    fetch(&project, &registry, GUIDE).exits(0);
    assert_eq!(project.read(&format!(".fhir/packages/{GUIDE}/package/example/a.json")), VALID);
    assert!(project.read(&format!(".fhir/packages/{GUIDE}/package/package.json")).contains("name"));
    assert_eq!(project.read(".fhir/packages/packages.ini"), "[cache]\nversion = 4\n");
}

#[test]
fn the_layout_of_a_cache_in_use_is_left_to_its_owner() {
    let registry = Server::start().package(GUIDE_PATH, &guide());
    let of_java = Project::new().file(".fhir/packages/packages.ini", "[cache]\nversion = 3");
    fetch(&of_java, &registry, GUIDE).exits(0);
    assert_eq!(of_java.read(".fhir/packages/packages.ini"), "[cache]\nversion = 3");

    let of_sushi = Project::new().cached(&Package::new("a#1.0.0", &[]));
    fetch(&of_sushi, &registry, GUIDE).exits(0);
    assert!(!of_sushi.path(".fhir/packages/packages.ini").exists());
}

#[test]
fn a_folder_left_half_made_is_replaced() {
    let project = Project::new().file(&format!(".fhir/packages/{GUIDE}/package/a.json"), "{");
    fetch(&project, &Server::start().package(GUIDE_PATH, &guide()), GUIDE).exits(0);
    project.run(&format!("profiles participant --ig {GUIDE}")).exits(0).says_nothing();
}

#[test]
fn a_continuous_build_is_not_asked_for() {
    let registry = Server::start();
    fetch(&Project::new(), &registry, "a#current").exits(2).says("package.tgz as a guide");
    assert_eq!(registry.connections(), 0);
}
