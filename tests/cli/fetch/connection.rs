//! Retries, credentials, TLS and proxies.

use std::time::{Duration, Instant, SystemTime};

use serde_json::json;

use super::{GUIDE, GUIDE_PATH, cached, fetch, fetch_with, guide};
use crate::support::server::{ISSUER, Reply, Server};
use crate::support::{Project, Run};

const TOKEN: (&str, &str) = ("EBM_VALIDATE_REGISTRY_TOKEN", "secret");
const TRUST: (&str, &str) = ("SSL_CERT_FILE", "issuer.pem");
/// `ada:secret`, as a header has it.
const LOGIN: &str = "Basic YWRhOnNlY3JldA==";

fn with_login(url: &str) -> String {
    url.replace("://", "://ada:secret@")
}

fn trusting() -> Project {
    Project::new().file("issuer.pem", ISSUER)
}

#[track_caller]
fn keeps_the_secret(Run { stdout, stderr, .. }: Run) {
    assert!(!stderr.contains("secret") && !stdout.contains("secret"), "{stdout}{stderr}");
}

#[test]
fn a_passing_fault_is_tried_again() {
    let past = httpdate::fmt_http_date(SystemTime::UNIX_EPOCH);
    for fault in
        [Reply::Status(502), Reply::Later(429, past), Reply::HangUp, Reply::CutOff(guide().tgz())]
    {
        let registry = Server::start().route(GUIDE_PATH, fault).package(GUIDE_PATH, &guide());
        let project = Project::new();
        fetch(&project, &registry, GUIDE).exits(0);
        assert_eq!((cached(&project), registry.requests().len()), (vec![GUIDE.to_owned()], 3));
    }
}

#[test]
fn a_lasting_fault_is_tried_once_and_any_other_three_times() {
    for (reply, tries) in [(Reply::Status(400), 1), (Reply::Later(503, "0".into()), 3)] {
        let registry = Server::start().route(GUIDE_PATH, reply);
        fetch(&Project::new(), &registry, GUIDE).exits(2);
        assert_eq!(registry.requests().iter().filter(|it| it.ends_with(GUIDE_PATH)).count(), tries);
    }
}

#[test]
fn retry_after_is_waited_out_unless_it_is_too_long() {
    let busy_for = |when: String| {
        Server::start().route(GUIDE_PATH, Reply::Later(429, when)).package(GUIDE_PATH, &guide())
    };
    let started = Instant::now();
    fetch(&Project::new(), &busy_for("2".into()), GUIDE).exits(0);
    assert!(started.elapsed() >= Duration::from_secs(2));

    let tomorrow = httpdate::fmt_http_date(SystemTime::now() + Duration::from_hours(24));
    for when in ["86400".into(), tomorrow] {
        fetch(&Project::new(), &busy_for(when), GUIDE).exits(2).says("asks for a wait of 86");
    }
}

#[test]
fn the_token_goes_to_the_first_registry_alone() {
    let [storage, second] = [(); 2].map(|()| Server::start().package(GUIDE_PATH, &guide()));
    let link = format!("{}{GUIDE_PATH}", storage.url);
    let listing = json!({"versions": {"1.0.0": {"dist": {"tarball": link}}}});
    for first in [
        Server::start().route(GUIDE_PATH, Reply::Redirect(link)),
        Server::start().route("/trials.guide", Reply::Json(200, listing)),
        Server::start(),
    ] {
        let urls = format!("{} --registry {}", first.url, second.url);
        keeps_the_secret(fetch_with(&Project::new(), &urls, &[TOKEN]).exits(0));
        assert_eq!(first.header("authorization"), ["Bearer secret"; 2]);
    }
    assert_eq!(storage.header("authorization"), [""; 2]);
    assert_eq!(second.header("authorization"), [""; 2]);
}

#[test]
fn a_refusal_says_what_to_do_and_shows_no_secret() {
    let registry = Server::start().answering(|_| Reply::Json(401, json!("secret is wrong")));
    let run = |url: &str, variables| fetch_with(&Project::new(), url, variables).exits(2);
    run(&registry.url, &[]).says("401").says("put it in EBM_VALIDATE_REGISTRY_TOKEN");
    keeps_the_secret(run(&registry.url, &[TOKEN]).says("check the token"));
    keeps_the_secret(run(&with_login(&registry.url), &[]).says("check the user name and password"));
    assert_eq!(registry.header("authorization").last().unwrap(), LOGIN);
}

#[test]
fn a_faulty_setting_is_named_without_its_secret() {
    let registry = Server::start();
    let run = |url: &str, variables| fetch_with(&Project::new(), url, variables).exits(2);
    let ftp = with_login(&registry.url).replace("http", "ftp");
    keeps_the_secret(run(&ftp, &[]).says("no http or https URL"));
    keeps_the_secret(run(&registry.url, &[(TOKEN.0, "sec\nret secret")]).says(TOKEN.0));
    let proxy = [("ALL_PROXY", ftp.as_str())];
    keeps_the_secret(run(&registry.url, &proxy).says("the proxy in ALL_PROXY"));
    run(&registry.url, &[("EBM_VALIDATE_TIMEOUT", "-1")]).says("a number of seconds");
    assert_eq!(registry.connections(), 0);
}

#[test]
fn a_certificate_is_trusted_only_if_its_issuer_is() {
    let registry = Server::with_tls().package(GUIDE_PATH, &guide());
    let project = trusting().file("stranger.pem", include_str!("../data/tls/stranger.pem"));
    let with_file = |file| fetch_with(&project, &registry.url, &[(TRUST.0, file)]);
    fetch_with(&project, &registry.url, &[]).exits(2).says("name its PEM file in SSL_CERT_FILE");
    with_file("stranger.pem").exits(2).says("certificate");
    with_file("absent.pem").exits(2).says("SSL_CERT_FILE names no certificate");
    assert_eq!(registry.requests(), [""; 0]);
    with_file("issuer.pem").exits(0);
}

#[test]
fn https_never_leads_to_http() {
    let plain = Server::start().package(GUIDE_PATH, &guide());
    let link = format!("{}{GUIDE_PATH}", plain.url);
    let listing = json!({"versions": {"1.0.0": {"dist": {"tarball": link}}}});
    for (target, reply) in
        [(GUIDE_PATH, Reply::Redirect(link)), ("/trials.guide", Reply::Json(200, listing))]
    {
        let registry = Server::with_tls().route(target, reply);
        fetch_with(&trusting(), &registry.url, &[TRUST]).exits(2).says("which is not https");
    }
    assert_eq!(plain.connections(), 0);
}

#[test]
fn http_is_handed_to_its_own_proxy_with_the_whole_url() {
    let [registry, for_https] = [(); 2].map(|()| Server::start());
    let (listing, archive) =
        (format!("{}/trials.guide", registry.url), registry.url.clone() + GUIDE_PATH);
    let proxy = Server::start().package(&archive, &guide());
    let variables = [("HTTP_PROXY", &*with_login(&proxy.url)), ("HTTPS_PROXY", &for_https.url)];
    fetch_with(&Project::new(), &registry.url, &variables).exits(0);

    assert_eq!(proxy.requests(), [format!("GET {listing}"), format!("GET {archive}")]);
    assert_eq!(proxy.header("host"), [registry.url.trim_start_matches("http://"); 2]);
    assert_eq!(proxy.header("proxy-authorization"), [LOGIN; 2]);
    assert_eq!(proxy.header("authorization"), [""; 2]);
    assert_eq!((registry.connections(), for_https.connections()), (0, 0));
}

#[test]
fn https_goes_through_a_tunnel() {
    for name in ["HTTPS_PROXY", "https_proxy", "ALL_PROXY"] {
        let (registry, for_http) = (Server::with_tls(), Server::start());
        let proxy = Server::start().package(GUIDE_PATH, &guide());
        let variables =
            [(name, &*with_login(&proxy.url)), ("HTTP_PROXY", &for_http.url), TRUST, TOKEN];
        fetch_with(&trusting(), &registry.url, &variables).exits(0);

        let tunnel = [registry.url.replace("https://", "CONNECT "), format!("GET {GUIDE_PATH}")];
        assert_eq!(proxy.requests()[2..], tunnel);
        assert_eq!(proxy.header("proxy-authorization")[2..], [LOGIN, ""]);
        assert_eq!(proxy.header("authorization")[2..], ["", "Bearer secret"]);
        assert_eq!((registry.connections(), for_http.connections()), (0, 0));
    }
}

#[test]
fn no_proxy_exempts_a_host() {
    let [registry, proxy] = [(); 2].map(|()| Server::start().package(GUIDE_PATH, &guide()));
    let variables = [("HTTP_PROXY", &*proxy.url), ("NO_PROXY", "trials.test, 127.0.0.1")];
    fetch_with(&Project::new(), &registry.url, &variables).exits(0);
    assert_eq!(proxy.connections(), 0);
}

#[test]
fn a_failing_proxy_is_named_without_its_password() {
    let (registry, proxy) = (Server::start(), Server::start().answering(|_| Reply::HangUp));
    let run =
        fetch_with(&Project::new(), &registry.url, &[("HTTP_PROXY", &with_login(&proxy.url))]);
    keeps_the_secret(run.exits(2).says(&format!("through the proxy {}", proxy.url)));
}
