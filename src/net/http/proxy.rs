//! Which proxy the environment names for a server, by the conventions of curl.

use std::net::IpAddr;

use super::address::Address;
use crate::net::Error;

pub fn for_server(server: &Address) -> Result<Option<Address>, Error> {
    let exempt = variable("NO_PROXY").map(|(_, list)| list).unwrap_or_default();
    if exempt.split([',', ' ']).any(|entry| is_exempt(server, entry)) {
        return Ok(None);
    }
    let own = if server.is_tls() { "HTTPS_PROXY" } else { "HTTP_PROXY" };
    let Some((name, url)) = variable(own).or_else(|| variable("ALL_PROXY")) else {
        return Ok(None);
    };
    let url = if url.contains("://") { url } else { format!("http://{url}") };
    match Address::parse(&url) {
        Ok(proxy) => Ok(Some(proxy)),
        Err(error) => Err(Error::other(format!("the proxy in {name} cannot be used: {error}"))),
    }
}

/// The name and value of the variable, in small letters or else in capitals.
fn variable(name: &str) -> Option<(String, String)> {
    [name.to_lowercase(), name.to_owned()].into_iter().find_map(|name| {
        let value = std::env::var(&name).ok().filter(|value| !value.trim().is_empty())?;
        Some((name, value))
    })
}

fn is_exempt(server: &Address, entry: &str) -> bool {
    let entry = entry.to_ascii_lowercase();
    let entry = entry.strip_suffix(&format!(":{}", server.port())).unwrap_or(&entry);
    let [host, entry] = [server.host(), entry].map(|it| it.trim_matches(['[', ']']));
    if let Some(start) = entry.strip_suffix('*') {
        return host.starts_with(start);
    }
    if let Ok(address) = host.parse() {
        return is_in_network(address, entry).unwrap_or(false);
    }
    let domain = entry.trim_start_matches(['*', '.']);
    !domain.is_empty() && (host == domain || host.ends_with(&format!(".{domain}")))
}

/// The network is an address, or a block such as `10.0.0.0/8`.
fn is_in_network(address: IpAddr, network: &str) -> Option<bool> {
    let Some((start, prefix)) = network.split_once('/') else {
        return Some(network.parse() == Ok(address));
    };
    let common_bits = match (address, start.parse().ok()?) {
        (IpAddr::V4(one), IpAddr::V4(other)) => (one.to_bits() ^ other.to_bits()).leading_zeros(),
        (IpAddr::V6(one), IpAddr::V6(other)) => (one.to_bits() ^ other.to_bits()).leading_zeros(),
        _ => return None,
    };
    Some(common_bits >= prefix.parse().ok()?)
}

#[cfg(test)]
mod tests {
    use super::{Address, is_exempt};

    #[test]
    fn an_entry_exempts_its_domain_port_or_network() {
        for (url, exempting, others) in [
            (
                "http://a.b.test",
                "* a.b.test B.test .b.test *.b.test b.test:80",
                " . ab.test st b.test:81",
            ),
            (
                "http://10.1.2.3:81",
                "10.1.2.3 10.1.2.3:81 10.0.0.0/8 10.1.*",
                "2.3 10.0.0.0/16 ::/0",
            ),
            ("http://[::1]", "::1 [::1]:80 ::/64", "::2 127.0.0.1"),
        ] {
            let server = Address::parse(url).unwrap();
            exempting.split(' ').for_each(|entry| assert!(is_exempt(&server, entry), "{entry}"));
            others.split(' ').for_each(|entry| assert!(!is_exempt(&server, entry), "{entry}"));
        }
    }
}
