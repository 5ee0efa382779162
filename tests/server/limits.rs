//! Where the server listens, what clients can make it hold, and how it stops.

use std::net::TcpListener;

use crate::client::*;

#[test]
fn it_listens_on_loopback_and_names_a_port_that_is_taken() {
    let server = Server::start("");
    assert!(server.address.starts_with("127.0.0.1:"));

    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    let output = command(&server.folder, &format!("serve --port {port}")).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    let expected = format!("cannot listen on 127.0.0.1, port {port}");
    assert!(String::from_utf8_lossy(&output.stderr).contains(&expected));
}

#[test]
fn a_body_past_the_limit_gets_413_whether_or_not_its_length_is_stated() {
    const MIB: usize = 1 << 20;
    let server = Server::start("--max-body 1");
    let padded = VALID.to_owned() + &" ".repeat(MIB - VALID.len());
    server.post("/$validate", &padded).has_status(200);
    server
        .connect()
        .send(&head("/$validate", &[], MIB + 1))
        .response()
        .has_status(413)
        .says("1 MiB");

    let chunked = "POST /$validate HTTP/1.1\r\nHost: test\r\nTransfer-Encoding: chunked\r\n\r\n";
    let mut connection = server.connect();
    connection.send(chunked).send(&format!("{MIB:x}\r\n{padded}\r\n1\r\n "));
    connection.response().has_status(413);
}

#[test]
fn a_head_past_the_limit_gets_431() {
    let server = Server::start("");
    let unfinished = format!("GET /health HTTP/1.1\r\nCookie: {}", "a".repeat(64 << 10));
    server.connect().send(&unfinished[..64 << 10]).response().has_status(431);
}

#[test]
fn a_slow_body_gets_408_and_an_idle_connection_is_closed() {
    let server = Server::start("--timeout 1");
    let (silent, mut slow_head, mut slow_body) =
        (server.connect(), server.connect(), server.connect());
    slow_head.send("GET /health HTTP/1.1\r\n");
    slow_body.send(&head("/$validate", &[], VALID.len())).send("{").response().has_status(408);
    let mut answered = server.connect();
    answered.send("GET /health HTTP/1.1\r\nHost: test\r\n\r\n").response().has_status(200);
    for connection in [silent, slow_head, slow_body, answered] {
        assert_eq!(connection.rest(), "");
    }
}

#[test]
fn a_full_server_answers_503_and_is_still_healthy() {
    let server = Server::start("--max-requests 1 --timeout 600");
    let mut first = server.connect().begin(VALID.len());
    assert_eq!(server.post("/$validate", VALID).has_status(503).headers["retry-after"], "1");
    server.get("/health").has_status(200);
    first.send(VALID).response().has_status(200);
    server.post("/$validate", VALID).has_status(200);
}

#[test]
fn a_client_past_the_limit_on_connections_waits_for_its_turn() {
    let server = Server::start("--max-connections 1 --max-requests 1 --timeout 600");
    let mut first = server.connect().begin(VALID.len());
    let mut second = server.connect();
    second.send(&head("/$validate", &[], VALID.len())).send(VALID);
    first.send(VALID).response().has_status(200);
    drop(first);
    // Had it been accepted at once, it would have got 503.
    second.response().has_status(200);
}

#[cfg(unix)]
#[test]
fn sigterm_finishes_what_has_begun_and_nothing_of_it_is_printed_or_kept() {
    use std::io::Read;

    let mut server = Server::start("--timeout 600");
    let (idle, mut begun) = (server.connect(), server.connect().begin(INVALID.len()));
    let kill = format!("kill -TERM {}", server.process.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(idle.rest(), "");
    assert!(begun.send(INVALID).response().has_status(200).has_errors());
    assert_eq!(server.process.wait().unwrap().code(), Some(0));

    let mut printed = String::new();
    server.stderr.read_to_string(&mut printed).unwrap();
    assert_eq!(printed, "");
    assert_eq!(server.folder.path().read_dir().unwrap().count(), 0);
}
