//! Who is given the token.

use super::*;
use crate::support::server::ISSUER;

fn run_with_token(project: &Project, arguments: &str, variables: &[(&str, &str)]) -> Run {
    let mut command = project.command(&format!("a.json --format json {arguments}"));
    let run =
        Run::of(command.env("EBM_VALIDATE_TX_TOKEN", "secret").envs(variables.iter().copied()));
    assert!(!run.stdout.contains("secret") && !run.stderr.contains("secret"), "{run:#?}");
    run
}

#[test]
fn the_token_goes_to_a_server_that_the_user_names() {
    let (server, project) = (Server::with_tls().answering(reply), || {
        project_with(&["no-such"]).file("issuer.pem", ISSUER)
    });
    let trust = ("SSL_CERT_FILE", "issuer.pem");
    run_with_token(&project(), &format!("--tx {}", server.url), &[trust]).exits(1);
    run_with_token(&project(), "", &[trust, ("EBM_VALIDATE_TX", &server.url)]).exits(1);
    assert_eq!(server.header("authorization"), ["Bearer secret"; 2]);
}

#[test]
fn it_never_goes_to_one_that_a_configuration_names() {
    let server = Server::start().answering(|_| Reply::Status(401));
    let configuration = format!("tx = \"{}\"", server.url);
    let project =
        project_with(&["death"]).config(&configuration).file("other.toml", &configuration);
    for arguments in ["", "--config other.toml"] {
        run_with_token(&project, arguments, &[])
            .exits(0)
            .prints("that only the configuration names");
    }
    assert_eq!(server.header("authorization"), [""; 2]);
}

#[test]
fn it_follows_no_redirect() {
    let other = terminology_server();
    let link = other.url.clone();
    let named =
        Server::start().answering(move |it| Reply::Redirect(format!("{link}{}", it.target)));
    run_with_token(&project_with(&["no-such"]), &format!("--tx {}", named.url), &[]).exits(1);
    assert_eq!(other.header("authorization"), [""]);
}

#[test]
fn a_refusal_shows_no_token_or_password() {
    let refusal =
        json!({"resourceType": "OperationOutcome", "issue": [{"diagnostics": "secret is wrong"}]});
    let server = Server::start().answering(move |_| Reply::Json(403, refusal.clone()));
    let run =
        |url: &str| run_with_token(&project_with(&["death"]), &format!("--tx {url}"), &[]).exits(0);
    run(&server.url).prints("check the token in EBM_VALIDATE_TX_TOKEN");
    run(&server.url.replace("://", "://ada:secret@")).prints("check the user name and password");
}
