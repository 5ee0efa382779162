//! `fetch`, against a registry on loopback.

use std::fs;

use serde_json::json;

use crate::support::package::{Package, requiring};
use crate::support::registry::{Registry, Reply};
use crate::support::{Project, Run, VALID, gzip};

const GUIDE: &str = "trials.guide#1.0.0";
const GUIDE_PATH: &str = "/trials.guide/1.0.0";

fn guide() -> Package {
    Package::new(GUIDE, &[]).holding(&requiring("participant", "gender"))
}

fn fetch(project: &Project, registry: &Registry, arguments: &str) -> Run {
    project.run(&format!("fetch --registry {} {arguments}", registry.url))
}

/// Everything in the cache, hidden or not.
fn cached(project: &Project) -> Vec<String> {
    let entries = fs::read_dir(project.path(".fhir/packages")).into_iter().flatten();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Asserts that the reply is refused for this reason, and leaves nothing behind.
#[track_caller]
fn refused(reply: Reply, flags: &str, reason: &str) -> Project {
    let (project, registry) = (Project::new(), Registry::start().route(GUIDE_PATH, reply));
    let run = fetch(&project, &registry, &format!("{GUIDE} {flags}"));
    run.exits(2).says("cannot fetch trials.guide#1.0.0").says(reason);
    assert_eq!(cached(&project), [""; 0]);
    project
}

#[test]
fn a_package_comes_with_its_dependencies_and_can_then_be_loaded() {
    let top = Package::new("trials.site#2.0.0", &[GUIDE, "hl7.fhir.r5.core#5.0.0"]);
    let registry =
        Registry::start().package("/trials.site/2.0.0", &top).package(GUIDE_PATH, &guide());
    let project = Project::new().file("a.json", VALID);
    fetch(&project, &registry, "trials.site#2.0.0").exits(0).says("5.0.0 is built in");
    assert_eq!(cached(&project), [GUIDE, "trials.site#2.0.0"]);

    let run = project.report("a.json --ig trials.site#2.0.0 --profile participant");
    run.exits(1).says_nothing().finds(["1:1 error cardinality"]);
    assert_eq!(registry.requests(), ["GET /trials.site/2.0.0", "GET /trials.guide/1.0.0"]);
}

#[test]
fn a_cached_package_is_not_downloaded_again() {
    let (project, registry) = (Project::new().cached(&guide()), Registry::start());
    fetch(&project, &registry, GUIDE).exits(0).says("in the cache already");
    assert_eq!(registry.requests(), [""; 0]);
}

#[test]
fn packages_that_depend_on_each_other_are_fetched_once() {
    let registry = Registry::start()
        .package("/a/1.0.0", &Package::new("a#1.0.0", &["b#1.0.0"]))
        .package("/b/1.0.0", &Package::new("b#1.0.0", &["a#1.0.0"]));
    fetch(&Project::new(), &registry, "a#1.0.0").exits(0);
    assert_eq!(registry.requests(), ["GET /a/1.0.0", "GET /b/1.0.0"]);
}

#[test]
fn latest_and_ranges_are_resolved_through_the_listing() {
    let versions = json!({"1.0.2": {}, "1.0.10": {}, "2.0.0": {}, "3.0.0-ballot": {}});
    let listing = json!({"dist-tags": {"latest": "2.0.0"}, "versions": versions});
    let registry = Registry::start()
        .route("/a", Reply::Body(listing.to_string().into()))
        .package("/a/1.0.10", &Package::new("a#1.0.10", &[]))
        .package("/a/2.0.0", &Package::new("a#2.0.0", &[]));
    for (asked, got) in [("a", "a#2.0.0"), ("a#latest", "a#2.0.0"), ("a#1.0.x", "a#1.0.10")] {
        let project = Project::new();
        fetch(&project, &registry, asked).exits(0);
        assert_eq!(cached(&project), [got]);
    }
    fetch(&Project::new(), &registry, "a#9.0.0").exits(2).says("which has 3.0.0-ballot, 2.0.0");
}

#[test]
fn an_npm_registry_names_the_archive_in_its_listing() {
    let registry = Registry::start().package("/files/guide.tgz", &guide());
    let tarball = format!("{}/files/guide.tgz", registry.url);
    let listing = json!({"versions": {"1.0.0": {"dist": {"tarball": tarball}}}});
    let registry = registry.route("/trials.guide", Reply::Body(listing.to_string().into()));
    let project = Project::new();
    fetch(&project, &registry, GUIDE).exits(0);
    assert_eq!(cached(&project), [GUIDE]);
}

#[test]
fn a_redirect_is_followed() {
    let registry =
        Registry::start().route(GUIDE_PATH, Reply::Redirect("/moved")).package("/moved", &guide());
    let project = Project::new();
    fetch(&project, &registry, GUIDE).exits(0);
    assert_eq!(cached(&project), [GUIDE]);
}

#[test]
fn another_cache_can_be_named() {
    let (project, registry) = (Project::new(), Registry::start().package(GUIDE_PATH, &guide()));
    fetch(&project, &registry, &format!("{GUIDE} --package-cache vendor")).exits(0);
    project.run(&format!("profiles participant --ig {GUIDE} --package-cache vendor")).exits(0);
    assert_eq!(cached(&project), [""; 0]);
}

#[test]
fn a_missing_dependency_fails_the_run_and_keeps_the_rest() {
    let registry = Registry::start().package("/a/1.0.0", &Package::new("a#1.0.0", &["b#1.0.0"]));
    let project = Project::new();
    fetch(&project, &registry, "a#1.0.0").exits(2).says("cannot fetch b#1.0.0: it was not found");
    assert_eq!(cached(&project), ["a#1.0.0"]);
}

#[test]
fn a_failing_registry_leaves_nothing_in_the_cache() {
    refused(Reply::Status(404), "", "not found");
    refused(Reply::Status(503), "", "503");
    refused(Reply::Redirect(GUIDE_PATH), "", "redirects");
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
    let registry = Registry::start().package(GUIDE_PATH, &large);
    fetch(&Project::new(), &registry, &format!("{GUIDE} --max-size 3")).exits(0);
}

#[test]
fn a_name_that_is_a_path_is_never_requested() {
    let registry = Registry::start().package("/a/1.0.0", &Package::new("a#1.0.0", &["../b#1.0.0"]));
    fetch(&Project::new(), &registry, "../a#1.0.0").exits(2).says("is not name#version");
    fetch(&Project::new(), &registry, "a#1.0.0").says("../b#1.0.0 has no valid name");
    assert_eq!(registry.requests(), ["GET /a/1.0.0"]);
}

#[test]
fn proxy_settings_are_honoured() {
    let [registry, proxy] = [(); 2].map(|()| Registry::start().package(GUIDE_PATH, &guide()));
    let fetch_except = |hosts: &str| {
        let project = Project::new();
        let mut command = project.command(&format!("fetch {GUIDE} --registry {}", registry.url));
        Run::of(command.env("HTTP_PROXY", &proxy.url).env("NO_PROXY", hosts)).exits(0);
    };
    let tunnel = [registry.url.replace("http://", "CONNECT "), format!("GET {GUIDE_PATH}")];

    fetch_except("");
    assert_eq!((proxy.requests(), registry.requests()), (tunnel.to_vec(), vec![]));
    fetch_except("127.0.0.1");
    assert_eq!((proxy.requests(), registry.requests()), (tunnel.to_vec(), tunnel[1..].to_vec()));
}
