//! An `http` or `https` URL, kept apart from the user name and password that it came with.

use std::fmt;

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::net::Error;
use crate::wording::quote;

/// What servers leave raw in a `Location`, though a request cannot carry it.
const NOT_IN_A_REQUEST: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`');

/// It is shown without its login, and without its query, which may be a signature.
#[derive(Clone, PartialEq, Eq)]
pub struct Address {
    pub origin: Origin,
    /// The path and the query.
    target: String,
    /// `user:password`, decoded.
    pub login: Option<(String, String)>,
}

/// What makes two addresses those of one server.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Origin {
    pub is_tls: bool,
    pub host: String,
    pub port: u16,
}

impl Address {
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_parts(text.trim()).ok_or_else(|| {
            // Where a faulty URL's password ends cannot be told, except that it is before an @.
            let shown = match text.rsplit_once('@') {
                Some((_, after_login)) => format!("...@{after_login}"),
                None => text.split('?').next().unwrap_or_default().to_owned(),
            };
            Error::other(format!("{} is no http or https URL", quote(&shown)))
        })
    }

    fn from_parts(text: &str) -> Option<Self> {
        let (scheme, rest) = text.split_once("://")?;
        let is_tls = match scheme.to_ascii_lowercase().as_str() {
            "http" => false,
            "https" => true,
            _ => return None,
        };
        let (authority, target) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
        let (login, server) = match authority.rsplit_once('@') {
            Some((login, server)) => (Some(login.split_once(':').unwrap_or((login, ""))), server),
            None => (None, authority),
        };
        let decode = |part: &str| percent_decode_str(part).decode_utf8_lossy().into_owned();
        Some(Self {
            origin: Origin::parse(is_tls, server)?,
            target: normal_target(target),
            login: login.map(|(user, password)| (decode(user), decode(password))),
        })
    }

    /// The address of `path` below this one.
    pub fn child(&self, path: &str) -> Self {
        let target = format!("{}/{path}{}", self.path().trim_end_matches('/'), self.query());
        Self { target, ..self.clone() }
    }

    /// Where a link that was found at this address leads.
    pub fn follow(&self, link: &str) -> Result<Self, Error> {
        let is_absolute = link.split(['/', '?', '#']).next().is_some_and(|it| it.contains(':'));
        let folder = self.path().trim_end_matches(|c| c != '/');
        let next = Self::parse(&match link {
            _ if is_absolute => link.to_owned(),
            _ if link.starts_with("//") => format!("{}:{link}", self.origin.scheme()),
            _ if link.starts_with('/') => format!("{}{link}", self.origin),
            _ if link.starts_with('?') => format!("{}{}{link}", self.origin, self.path()),
            _ => format!("{}{folder}{link}", self.origin),
        })?;
        if self.origin.is_tls && !next.origin.is_tls {
            return Err(Error::other(format!("{self} leads to {next}, which is not https")));
        }
        Ok(next)
    }

    /// The path and the query, as a request names them.
    pub fn target(&self) -> &str {
        &self.target
    }

    /// The whole URL but for its login and a last slash.
    pub fn with_query(&self) -> String {
        format!("{self}{}", self.query())
    }

    /// The login as the value of an `Authorization` header.
    pub fn basic_authorization(&self) -> Option<String> {
        let (user, password) = self.login.as_ref()?;
        Some(format!("Basic {}", BASE64_STANDARD.encode(format!("{user}:{password}"))))
    }

    fn path(&self) -> &str {
        self.target.split('?').next().unwrap_or_default()
    }

    fn query(&self) -> &str {
        &self.target[self.path().len()..]
    }
}

/// Without a fragment, `.` and `..`, and starting with a slash.
fn normal_target(target: &str) -> String {
    let target = target.split('#').next().unwrap_or_default();
    let (path, query) = target.split_at(target.find('?').unwrap_or(target.len()));
    let mut steps = Vec::new();
    for step in path.split('/').skip(1) {
        match step {
            "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    utf8_percent_encode(&format!("/{}{query}", steps.join("/")), NOT_IN_A_REQUEST).to_string()
}

impl Origin {
    fn parse(is_tls: bool, server: &str) -> Option<Self> {
        let (host, port) = match server.rsplit_once(':').filter(|_| !server.ends_with(']')) {
            Some((host, port)) => (host, port.parse().ok()?),
            None => (server, default_port(is_tls)),
        };
        let is_name = host.bytes().all(|it| it.is_ascii_alphanumeric() || b"-._".contains(&it));
        let in_brackets = host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let is_ipv6 = in_brackets.is_some_and(|it| it.parse::<std::net::Ipv6Addr>().is_ok());
        (is_name && !host.is_empty() || is_ipv6).then(|| Self {
            is_tls,
            host: host.to_ascii_lowercase(),
            port,
        })
    }

    pub fn scheme(&self) -> &'static str {
        if self.is_tls { "https" } else { "http" }
    }

    /// As the `Host` header has it.
    pub fn authority(&self) -> String {
        match self.port == default_port(self.is_tls) {
            true => self.host.clone(),
            false => format!("{}:{}", self.host, self.port),
        }
    }
}

fn default_port(is_tls: bool) -> u16 {
    if is_tls { 443 } else { 80 }
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}://{}", self.scheme(), self.authority())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", self.origin, self.path().trim_end_matches('/'))
    }
}

#[cfg(test)]
mod tests {
    use super::Address;

    fn whole(address: &Address) -> String {
        format!("{}{}", address.origin, address.target())
    }

    #[test]
    fn a_link_is_read_against_its_page() {
        let page = Address::parse("HTTP://A.test:80/b/c?d").unwrap();
        for (link, expected) in [
            ("e", "http://a.test/b/e"),
            ("../../e f#g", "http://a.test/e%20f"),
            ("?e=http://f", "http://a.test/b/c?e=http://f"),
            ("/e/./f/", "http://a.test/e/f/"),
            ("//[::1]:81", "http://[::1]:81/"),
            ("https://e.test:443?f", "https://e.test/?f"),
        ] {
            assert_eq!(whole(&page.follow(link).unwrap()), expected);
        }
        assert_eq!(whole(&page.child("e")), "http://a.test/b/c/e?d");
        assert!(page.follow("file:///e").is_err());
    }

    #[test]
    fn no_secret_is_shown() {
        let address = Address::parse("https://ada:s%3Ac@ret@a.test/b/?key=secret").unwrap();
        assert_eq!(address.login, Some(("ada".into(), "s:c@ret".into())));
        assert_eq!(address.to_string(), "https://a.test/b");
        for faulty in ["ada:secret@a.test", "ftp://ada:secret@a.test", "http://ada:secret/1@a.test"]
        {
            let error = Address::parse(faulty).err().unwrap();
            assert_eq!(error.to_string(), "\"...@a.test\" is no http or https URL");
        }
    }
}
