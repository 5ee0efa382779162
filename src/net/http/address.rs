//! An `http` or `https` URL, kept apart from the user name and password that it came with.

use std::fmt;

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use url::{Position, Url};

use crate::net::Error;
use crate::wording::quote;

/// It is shown without its login, and without its query, which may be a signature.
#[derive(Clone)]
pub struct Address {
    url: Url,
    /// The user name and the password, decoded.
    pub login: Option<(String, String)>,
}

impl Address {
    pub fn parse(text: &str) -> Result<Self, Error> {
        Url::parse(text).ok().and_then(Self::from_url).ok_or_else(|| not_a_url(text))
    }

    fn from_url(mut url: Url) -> Option<Self> {
        if !matches!(url.scheme(), "http" | "https") {
            return None;
        }
        let decode = |part: &str| percent_decode_str(part).decode_utf8_lossy().into_owned();
        let login = match (url.username(), url.password()) {
            ("", None) => None,
            (user, password) => Some((decode(user), decode(password.unwrap_or_default()))),
        };
        url.set_username("").and(url.set_password(None)).ok()?;
        Some(Self { url, login })
    }

    /// The address of `path` below this one.
    pub fn child(&self, path: &str) -> Self {
        let mut child = self.clone();
        child.url.set_path(&format!("{}/{path}", self.url.path().trim_end_matches('/')));
        child
    }

    /// Where a link that was found at this address leads.
    pub fn follow(&self, link: &str) -> Result<Self, Error> {
        let next = self.url.join(link).ok().and_then(Self::from_url);
        let next = next.ok_or_else(|| not_a_url(link))?;
        if self.is_tls() && !next.is_tls() {
            return Err(Error::other(format!("{self} leads to {next}, which is not https")));
        }
        Ok(next)
    }

    pub fn is_tls(&self) -> bool {
        self.url.scheme() == "https"
    }

    pub fn host(&self) -> &str {
        self.url.host_str().unwrap_or_default()
    }

    pub fn port(&self) -> u16 {
        self.url.port_or_known_default().unwrap_or_default()
    }

    /// The scheme, host and port, which make two addresses those of one server.
    pub fn origin(&self) -> &str {
        &self.url[..Position::AfterPort]
    }

    /// The host and port, as the `Host` header has them.
    pub fn authority(&self) -> &str {
        &self.url[Position::BeforeHost..Position::AfterPort]
    }

    /// The path and the query, as a request names them.
    pub fn target(&self) -> &str {
        &self.url[Position::BeforePath..Position::AfterQuery]
    }

    /// The whole URL but for its login and a last slash.
    pub fn with_query(&self) -> String {
        format!("{self}{}", &self.url[Position::AfterPath..Position::AfterQuery])
    }

    /// The login as the value of an `Authorization` header.
    pub fn basic_authorization(&self) -> Option<String> {
        let (user, password) = self.login.as_ref()?;
        Some(format!("Basic {}", BASE64_STANDARD.encode(format!("{user}:{password}"))))
    }
}

fn not_a_url(text: &str) -> Error {
    // Where a faulty URL's password ends cannot be told, except that it is before an @.
    let shown = match text.rsplit_once('@') {
        Some((_, after_login)) => format!("...@{after_login}"),
        None => text.split('?').next().unwrap_or_default().to_owned(),
    };
    Error::other(format!("{} is no http or https URL", quote(&shown)))
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.url[..Position::AfterPath].trim_end_matches('/'))
    }
}

#[cfg(test)]
mod tests {
    use super::Address;

    fn whole(address: &Address) -> String {
        format!("{}{}", address.origin(), address.target())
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
