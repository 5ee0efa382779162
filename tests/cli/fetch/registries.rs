//! Listings, ranges, checksums and fallbacks.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use sha2::{Digest, Sha256, Sha512};

use super::{GUIDE, GUIDE_PATH, cached, fetch, guide};
use crate::support::package::Package;
use crate::support::server::{Reply, Server};
use crate::support::{NONE, Project, Run};

/// It has these versions of the package `a`, and calls 2.0.0 the latest.
fn versions_of_a() -> Server {
    let versions = ["1.0.2", "1.0.10", "1.0.11-ballot", "1.1.0", "2.0.0", "2.1.0", "3.0.0-ballot"];
    let listed: Value = versions.iter().map(|version| (*version, json!({}))).collect();
    let listing = json!({"dist-tags": {"latest": "2.0.0"}, "versions": listed});
    versions.iter().fold(Server::start().route("/a", Reply::Json(200, listing)), |server, it| {
        server.package(&format!("/a/{it}"), &Package::new(&format!("a#{it}"), &[]))
    })
}

fn listing(dist: &Value) -> Reply {
    Reply::Json(200, json!({"versions": {"1.0.0": {"dist": dist}, "0.1.0": {"dist": null}}}))
}

#[test]
fn latest_and_ranges_are_resolved_through_the_listing() {
    let registry = versions_of_a();
    for (asked, got) in [
        ("a", "a#2.0.0"),
        ("a#latest", "a#2.0.0"),
        ("a#1.0.x", "a#1.0.10"),
        ("a#1.0.*", "a#1.0.10"),
        ("a#^1.0.0", "a#1.1.0"),
        ("a#*", "a#2.1.0"),
        ("a#3.0.0-ballot", "a#3.0.0-ballot"),
    ] {
        let project = Project::new();
        fetch(&project, &registry, asked).exits(0);
        assert_eq!(cached(&project), [got]);
    }
    for absent in ["a#9.0.0", "a#3.0.x"] {
        let run = fetch(&Project::new(), &registry, absent);
        run.exits(2).says("which has 3.0.0-ballot, 2.1.0, 2.0.0, 1.1.0, 1.0.11-ballot, 1.0.10");
    }
}

#[test]
fn dependencies_may_be_ranges_and_aliases_and_are_then_loaded() {
    let dependencies = ["a#^1.0.0", "new#npm:a@2.1.0", "old@npm:a#1.0.*"];
    let top = Package::new("top#1.0.0", &dependencies);
    let (project, registry) = (Project::new(), versions_of_a().package("/top/1.0.0", &top));
    fetch(&project, &registry, "top#1.0.0").exits(0);
    assert_eq!(cached(&project), ["a#1.0.10", "a#1.1.0", "a#2.1.0", "top#1.0.0"]);
    project.run("eval 1 --ig top#1.0.0").exits(0).says_nothing();
}

#[test]
fn an_npm_registry_has_a_manifest_where_a_fhir_registry_has_the_archive() {
    let elsewhere = Server::start().package("/guide.tgz", &guide());
    for tarball in ["/trials.guide/-/1.tgz".to_owned(), format!("{}/guide.tgz", elsewhere.url)] {
        let registry = Server::start()
            .route("/trials.guide", listing(&json!({"tarball": tarball})))
            .route(GUIDE_PATH, Reply::Json(200, json!({"name": "trials.guide"})))
            .package("/trials.guide/-/1.tgz", &guide());
        let project = Project::new();
        fetch(&project, &registry, GUIDE).exits(0);
        assert_eq!(cached(&project), [GUIDE]);
    }
    assert_eq!(elsewhere.requests(), ["GET /guide.tgz"]);
}

#[test]
fn a_server_that_refuses_to_list_can_still_serve_an_archive() {
    let registry = Server::start().route("/trials.guide", Reply::Status(403));
    let run = fetch(&Project::new(), &registry.package(GUIDE_PATH, &guide()), GUIDE);
    run.exits(0).says("lists no checksum");
}

#[test]
fn the_archive_must_match_the_strongest_checksum() {
    let checksums_of = |bytes: &[u8]| {
        let sha1 = sha1_smol::Sha1::from(bytes).digest();
        let integrity =
            |name: &str, digest: &[u8]| format!("{name}-{}", BASE64_STANDARD.encode(digest));
        let sha1_of_guide = sha1_smol::Sha1::from(guide().tgz()).digest().to_string();
        [
            json!({"shasum": sha1.to_string()}),
            json!({"integrity": integrity("sha1", &sha1.bytes())}),
            json!({"integrity": format!("md5-x {}", integrity("sha256", &Sha256::digest(bytes)))}),
            json!({"integrity": integrity("sha512", &Sha512::digest(bytes)), "shasum": sha1_of_guide}),
        ]
    };
    let fetch_listed = |dist: Value| {
        let (project, registry) = (Project::new(), Server::start().package(GUIDE_PATH, &guide()));
        (fetch(&project, &registry.route("/trials.guide", listing(&dist)), GUIDE), cached(&project))
    };
    for right in checksums_of(&guide().tgz()) {
        assert!(!fetch_listed(right).0.exits(0).stderr.contains("checksum"));
    }
    for wrong in checksums_of(b"other") {
        let (run, cached) = fetch_listed(wrong);
        run.exits(2).says("does not match its listed checksum");
        assert_eq!(cached, NONE);
    }
}

#[test]
fn a_later_registry_is_asked_only_for_what_the_earlier_lack() {
    let first = Server::start().package("/b/1.0.0", &Package::new("b#1.0.0", &["a#1.0.x"]));
    let (project, second) = (Project::new(), versions_of_a());
    let run = fetch(&project, &first, &format!("b#1.0.0 --registry {}", second.url)).exits(0);
    assert!(!run.stderr.contains("warning"), "{run:#?}");
    assert_eq!(cached(&project), ["a#1.0.10", "b#1.0.0"]);
    assert_eq!(second.requests(), ["GET /a", "GET /a/1.0.10"]);

    let run = fetch(&project, &first, &format!("c#1.0.0 --registry {}", second.url)).exits(2);
    run.says(&format!("not found at {}", first.url)).says(&format!("not found at {}", second.url));
}

#[test]
fn a_silent_registry_is_waited_for_once() {
    let (silent, second) = (Server::start().answering(|_| Reply::Silence), versions_of_a());
    let arguments =
        format!("fetch a#1.0.2 a#1.1.0 --registry {} --registry {}", silent.url, second.url);
    let run = Run::of(Project::new().command(&arguments).env("EBM_VALIDATE_TIMEOUT", "2"));
    run.exits(0).says("a later registry was used for a#1.1.0").says("did not answer within 2 s");
    assert_eq!(silent.connections(), 1);
}

#[test]
fn a_cached_match_serves_only_when_the_registry_fails() {
    let project = ["a#1.0.2", "a#1.0.3-ballot", "a#1.1.0"]
        .iter()
        .fold(Project::new(), |project, id| project.cached(&Package::new(id, &[])));
    let down = Server::start().answering(|_| Reply::Later(503, "0".into()));
    fetch(&project, &down, "a#1.0.x").exits(0).says("the cached a#1.0.2 is used").says("503");
    fetch(&project, &down, "a").exits(0).says("the cached a#1.1.0 is used");
    fetch(&project, &down, "a#2.x").exits(2).says("503");
    fetch(&project, &versions_of_a(), "a#1.0.x").exits(0).says("fetched a#1.0.10");
}
