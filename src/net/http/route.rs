//! The way to one server: straight or through a proxy, with its TLS roots and time limits.

use std::io;
use std::time::Duration;

use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::unversioned::resolver::DefaultResolver;
use ureq::unversioned::transport::{Connector, DefaultConnector};
use ureq::{Agent, Body, Proxy, ProxyProtocol, http};

use super::address::Address;
use super::forwarding::ForwardTo;
use super::proxy;
use crate::net::{Error, ErrorKind};

const USER_AGENT: &str = concat!(env!("CARGO_PKG_NAME"), "/", env!("CARGO_PKG_VERSION"));

pub struct Route {
    pub server: Address,
    proxy: Option<Address>,
    agent: Agent,
    timeout: Duration,
}

impl Route {
    /// `timeout` is the longest silence that is waited out.
    pub fn to(server: &Address, timeout: Duration) -> Result<Self, Error> {
        let proxy = proxy::for_server(server)?;
        let tunnel = match &proxy {
            Some(proxy) if server.is_tls() => Some(tunnel(proxy)?),
            _ => None,
        };
        let mut config = Agent::config_builder()
            .user_agent(USER_AGENT)
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(tunnel)
            .timeout_resolve(Some(timeout))
            .timeout_connect(Some(timeout))
            .timeout_recv_response(Some(timeout))
            .timeout_per_read(Some(timeout))
            .timeout_per_write(Some(timeout));
        if server.is_tls() || proxy.as_ref().is_some_and(Address::is_tls) {
            config = config.tls_config(TlsConfig::builder().root_certs(trusted_roots()?).build());
        }
        let agent = if proxy.is_some() && !server.is_tls() {
            let config = config.max_idle_connections(0).max_idle_connections_per_host(0).build();
            let connector = DefaultConnector::new().chain(ForwardTo(server.origin().to_owned()));
            Agent::with_parts(config, connector, DefaultResolver::default())
        } else {
            config.build().new_agent()
        };
        Ok(Self { server: server.clone(), proxy, agent, timeout })
    }

    /// One exchange: a POST if there is a body, else a GET.
    pub fn send(
        &self,
        address: &Address,
        headers: &[(&str, &str)],
        body: Option<&[u8]>,
    ) -> Result<http::Response<Body>, Error> {
        let forwarder = if self.server.is_tls() { None } else { self.proxy.as_ref() };
        let first_hop = forwarder.unwrap_or(&self.server).origin();
        let mut request = http::Request::builder()
            .uri(format!("{first_hop}{}", address.target()))
            .header("Host", self.server.authority());
        if let Some(login) = forwarder.and_then(Address::basic_authorization) {
            request = request.header("Proxy-Authorization", login);
        }
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        let response = match body {
            None => request.body(()).map(|request| self.agent.run(request)),
            // An answer to a question is small, so it may not trickle in for ever as a download may.
            Some(body) => request.method("POST").body(body).map(|request| {
                let request = self.agent.configure_request(request);
                self.agent.run(request.timeout_global(Some(self.timeout)).build())
            }),
        };
        response.unwrap_or_else(|error| Err(error.into())).map_err(|error| self.explain(&error))
    }

    fn explain(&self, error: &ureq::Error) -> Error {
        let server = match &self.proxy {
            Some(proxy) => {
                format!("{} (through the proxy {})", self.server.origin(), proxy.origin())
            }
            None => self.server.origin().to_owned(),
        };
        let cause = match error {
            ureq::Error::Timeout(_) => {
                let seconds = self.timeout.as_secs_f64();
                let message = format!("{server} did not answer within {seconds} s");
                return Error::new(ErrorKind::Unreachable, message);
            }
            ureq::Error::Io(cause) if is_interruption(cause) => {
                return Error::new(ErrorKind::Interrupted, format!("{server} hung up: {cause}"));
            }
            ureq::Error::Io(cause) => cause.to_string(),
            other => other.to_string(),
        };
        let advice = if cause.contains("UnknownIssuer") {
            "; to trust the certificate's issuer, name its PEM file in SSL_CERT_FILE"
        } else {
            ""
        };
        Error::new(ErrorKind::Unreachable, format!("{server} cannot be reached: {cause}{advice}"))
    }
}

fn is_interruption(error: &io::Error) -> bool {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    matches!(error.kind(), BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof)
}

fn tunnel(proxy: &Address) -> Result<Proxy, Error> {
    let protocol = if proxy.is_tls() { ProxyProtocol::Https } else { ProxyProtocol::Http };
    let mut builder = Proxy::builder(protocol).host(proxy.host()).port(proxy.port());
    if let Some((user, password)) = &proxy.login {
        builder = builder.username(user).password(password);
    }
    builder.build().map_err(|_| Error::other(format!("the proxy {proxy} cannot be used")))
}

/// Those that the environment names, or else the system's, or else Mozilla's, which are built in.
fn trusted_roots() -> Result<RootCerts, Error> {
    let found = rustls_native_certs::load_native_certs();
    if !found.certs.is_empty() {
        return Ok(found.certs.iter().map(|der| Certificate::from_der(der).to_owned()).into());
    }
    let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let Some(variable) = ["SSL_CERT_FILE", "SSL_CERT_DIR"].into_iter().find(is_set) else {
        return Ok(RootCerts::WebPki);
    };
    let cause = found.errors.first().map(|error| format!(": {error}")).unwrap_or_default();
    Err(Error::other(format!("{variable} names no certificate in PEM form{cause}")))
}
