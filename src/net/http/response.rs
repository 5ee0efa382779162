//! A server's answer, whose body is yet to be read.

use std::io::{self, Read};
use std::time::{Duration, SystemTime};

use ureq::{Body, http};

use super::address::Address;
use crate::net::{Error, ErrorKind};

pub struct Response {
    /// Where the answer came from, after any redirects.
    pub address: Address,
    pub(super) inner: http::Response<Body>,
    /// What to tell a user who is refused.
    pub(super) advice_on_refusal: String,
}

impl Response {
    pub fn status(&self) -> u16 {
        self.inner.status().as_u16()
    }

    pub fn length(&self) -> Option<u64> {
        self.inner.body().content_length()
    }

    /// The response, unless its status is that of a failure.
    pub fn success(self) -> Result<Self, Error> {
        if self.inner.status().is_success() { Ok(self) } else { Err(self.failure()) }
    }

    /// Describes the status. The body is left out, since a server may echo the token in it.
    pub fn failure(&self) -> Error {
        let status = self.status();
        let name = self.inner.status().canonical_reason().unwrap_or("no known status");
        let advice = match status {
            401 | 403 => &self.advice_on_refusal,
            _ => "",
        };
        let message = format!("{} answered {status} ({name}){advice}", self.address);
        Error::new(ErrorKind::Status(status), message)
    }

    /// Hands each piece of the body to `take` as it arrives.
    pub fn stream(
        &mut self,
        mut take: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut reader, mut buffer) = (self.inner.body_mut().as_reader(), vec![0; 64 << 10]);
        loop {
            match reader.read(&mut buffer) {
                Ok(0) => return Ok(()),
                Ok(length) => take(&buffer[..length])?,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(cut_off(&self.address, cause)),
            }
        }
    }

    pub fn bytes(&mut self, most_mib: usize) -> Result<Vec<u8>, Error> {
        let too_large = Error::other(format!("{} sent more than {most_mib} MiB", self.address));
        let mut bytes = Vec::new();
        self.stream(|piece| {
            bytes.extend_from_slice(piece);
            if bytes.len() > most_mib << 20 { Err(too_large.clone()) } else { Ok(()) }
        })?;
        Ok(bytes)
    }

    /// The link that a redirect gives.
    pub(super) fn redirect(&self) -> Option<&str> {
        match self.status() {
            301..=303 | 307 | 308 => self.header("Location"),
            _ => None,
        }
    }

    fn header(&self, name: &str) -> Option<&str> {
        Some(self.inner.headers().get(name)?.to_str().ok()?.trim())
    }

    /// How long the server asks to be left alone. The header holds seconds or a date.
    pub(super) fn retry_after(&self) -> Option<Duration> {
        let value = self.header("Retry-After")?;
        let until = |date: SystemTime| date.duration_since(SystemTime::now()).unwrap_or_default();
        let seconds = value.parse().ok().map(Duration::from_secs);
        seconds.or_else(|| httpdate::parse_http_date(value).ok().map(until))
    }
}

fn cut_off(address: &Address, cause: io::Error) -> Error {
    let text = cause.to_string();
    match ureq::Error::from(cause) {
        ureq::Error::Timeout(_) => Error::new(
            ErrorKind::Unreachable,
            format!("{address} did not finish its answer in time"),
        ),
        _ => Error::new(
            ErrorKind::Interrupted,
            format!("the answer of {address} was cut off: {text}"),
        ),
    }
}
