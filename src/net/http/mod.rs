//! The one HTTP client. It decides on time limits, retries, redirects, and who is given a credential.
//!
//! Redirects and the choice of a proxy are not left to ureq. It would drop the body of a POST that is
//! redirected, follow a redirect from https to http, and use one proxy for both schemes.

mod address;
mod forwarding;
mod proxy;
mod response;
mod route;

use std::thread;
use std::time::Duration;

pub use address::Address;
pub use response::Response;

use self::route::Route;
use crate::net::{Error, ErrorKind};

const TIMEOUT_VARIABLE: &str = "EBM_VALIDATE_TIMEOUT";
/// The pause before each new try, unless the server asks for another.
const PAUSES: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(1)];
const MOST_REDIRECTS: usize = 10;
/// The one redirect that turns a POST into a GET.
const SEE_OTHER: u16 = 303;

/// Whether a server may be given a token.
#[derive(Clone, Copy)]
pub enum Token {
    /// The one in this environment variable, if it is set.
    From(&'static str),
    /// None, with what to tell a user whom the server refuses.
    Withheld(&'static str),
}

/// Talks to one server, and to those that it points to.
pub struct Client {
    pub base: Address,
    /// The `Authorization` header, which only the origin of `base` is sent.
    credential: Option<String>,
    token: Token,
    timeout: Duration,
    /// The last that was used, with its open connection.
    route: Option<Route>,
}

struct Request<'r> {
    address: &'r Address,
    media_type: &'r str,
    body: Option<&'r [u8]>,
}

impl Client {
    /// Opens no socket. `timeout` is the longest wait, unless the environment sets another.
    pub fn new(url: &str, token: Token, timeout: Duration) -> Result<Self, Error> {
        let base = Address::parse(url)?;
        let credential = match (base.basic_authorization(), token) {
            (None, Token::From(variable)) => bearer(variable)?,
            (login, _) => login,
        };
        let timeout = timeout_of_environment()?.unwrap_or(timeout);
        Ok(Self { base, credential, token, timeout, route: None })
    }

    /// `read` is called anew for each try.
    pub fn get<T>(
        &mut self,
        address: &Address,
        media_type: &str,
        read: impl FnMut(Response) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.with_retries(&Request { address, media_type, body: None }, read)
    }

    /// Only for a request that changes nothing, since it may be repeated.
    pub fn post<T>(
        &mut self,
        address: &Address,
        media_type: &str,
        body: &[u8],
        read: impl FnMut(Response) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.with_retries(&Request { address, media_type, body: Some(body) }, read)
    }

    fn with_retries<T>(
        &mut self,
        request: &Request,
        mut read: impl FnMut(Response) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut pauses = PAUSES.into_iter();
        loop {
            let (error, asked_pause) = match self.through_redirects(request) {
                Ok(busy) if is_transient(busy.status()) => (busy.failure(), busy.retry_after()),
                answered => match answered.and_then(&mut read) {
                    Err(error) if error.kind == ErrorKind::Interrupted => (error, None),
                    outcome => return outcome,
                },
            };
            if let Some(pause) = asked_pause.filter(|pause| *pause > self.timeout) {
                let message = format!("{error}, and asks for a wait of {} s", pause.as_secs());
                return Err(Error::new(ErrorKind::Unreachable, message));
            }
            let Some(pause) = pauses.next() else { return Err(error) };
            thread::sleep(asked_pause.unwrap_or(pause));
        }
    }

    fn through_redirects(&mut self, request: &Request) -> Result<Response, Error> {
        let (mut address, mut body) = (request.address.clone(), request.body);
        for redirects in 0..=MOST_REDIRECTS {
            let is_trusted = redirects == 0 && address.origin() == self.base.origin();
            let response =
                self.send(&Request { address: &address, body, ..*request }, is_trusted)?;
            let Some(link) = response.redirect() else { return Ok(response) };
            address = address.follow(link)?;
            if response.status() == SEE_OTHER {
                body = None;
            }
        }
        Err(Error::other(format!("{} redirects too often", request.address)))
    }

    fn send(&mut self, request: &Request, is_trusted: bool) -> Result<Response, Error> {
        let Request { address, media_type, body } = *request;
        let route = match self.route.take() {
            Some(route) if route.server.origin() == address.origin() => route,
            _ => Route::to(address, self.timeout)?,
        };
        let mut headers = vec![("Accept", media_type)];
        if body.is_some() {
            headers.push(("Content-Type", media_type));
        }
        if is_trusted && let Some(credential) = &self.credential {
            headers.push(("Authorization", credential));
        }
        let inner = self.route.insert(route).send(address, &headers, body)?;
        log::debug!("{address} answered {}", inner.status());
        let advice_on_refusal = self.advice_on_refusal(is_trusted);
        Ok(Response { address: address.clone(), inner, advice_on_refusal })
    }

    fn advice_on_refusal(&self, is_trusted: bool) -> String {
        match self.token {
            _ if !is_trusted => "; no credential follows a redirect or goes to another host".into(),
            _ if self.base.login.is_some() => "; check the user name and password".into(),
            Token::From(name) if self.credential.is_some() => {
                format!("; check the token in {name}")
            }
            Token::From(name) => format!("; if it needs a token, put it in {name}"),
            Token::Withheld(reason) => format!("; {reason}"),
        }
    }
}

/// Whether the status is that of a fault that may be gone in a moment.
pub fn is_transient(status: u16) -> bool {
    matches!(status, 408 | 429 | 500 | 502..=504)
}

fn bearer(variable: &str) -> Result<Option<String>, Error> {
    let value = std::env::var_os(variable).unwrap_or_default();
    match value.to_string_lossy().trim() {
        "" => Ok(None),
        token if token.bytes().all(|it| it.is_ascii_graphic()) => {
            Ok(Some(format!("Bearer {token}")))
        }
        _ => Err(Error::other(format!(
            "{variable} must hold the token alone, in ASCII without spaces"
        ))),
    }
}

fn timeout_of_environment() -> Result<Option<Duration>, Error> {
    const MOST_SECONDS: f64 = 86_400.0;
    let Some(text) = std::env::var_os(TIMEOUT_VARIABLE).filter(|text| !text.is_empty()) else {
        return Ok(None);
    };
    match text.to_string_lossy().trim().parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => {
            Ok(Some(Duration::from_secs_f64(seconds.min(MOST_SECONDS))))
        }
        _ => Err(Error::other(format!("{TIMEOUT_VARIABLE} must be a number of seconds above 0"))),
    }
}
