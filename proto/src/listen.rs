//! The address under which others know a port, and why a port cannot be opened.

use std::io;
use std::net::{Ipv6Addr, SocketAddr};

use tonic::codegen::http::uri::Authority;

use crate::connect::url;

/// Why a port cannot be opened.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each has its message")]
pub enum ListenError {
    #[error("cannot listen on {address}: {source}. With port 0 in --listen, a free one is chosen")]
    Bind { address: SocketAddr, source: io::Error },
    #[error("--advertise takes a host or host:port, such as node7 or node7:7420")]
    Advertise,
    #[error("cannot make a certificate: {0}")]
    Certificate(#[from] rcgen::Error),
    #[error("the TLS certificate or key cannot be used: {0}")]
    Tls(String),
}

/// The address that others are told to use.
pub struct Advertised {
    /// A name or an IP address, with no brackets.
    pub host: String,
    /// The port on that host.
    pub port: u16,
}

impl Advertised {
    /// `given` is a host, with or without a port. If there is none and the port is open on every address, the
    /// host is `any_host`.
    pub fn new(given: Option<&str>, bound: SocketAddr, any_host: String) -> Result<Self, ListenError> {
        let (host, port) = match given {
            None if bound.ip().is_unspecified() => (any_host, None),
            None => (bound.ip().to_string(), None),
            Some(given) if given.parse::<Ipv6Addr>().is_ok() => (given.to_owned(), None),
            Some(given) => {
                let authority: Authority = given.parse().map_err(|_| ListenError::Advertise)?;
                if authority.port().is_none() && authority.host() != given {
                    return Err(ListenError::Advertise);
                }
                (authority.host().trim_matches(['[', ']']).to_owned(), authority.port_u16())
            }
        };
        Ok(Self { host, port: port.unwrap_or(bound.port()) })
    }

    /// As it stands in an access file.
    pub fn url(&self, uses_tls: bool) -> String {
        url(uses_tls, &self.host, self.port.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_advertised_host_gets_the_bound_port_unless_it_has_one() {
        let url = |given| {
            let known = Advertised::new(given, "127.0.0.1:5000".parse().unwrap(), "any".into());
            known.ok().map(|known| known.url(false))
        };
        assert_eq!(url(None).unwrap(), "http://127.0.0.1:5000");
        assert_eq!(url(Some("node7")).unwrap(), "http://node7:5000");
        assert_eq!(url(Some("node7:80")).unwrap(), "http://node7:80");
        assert_eq!(url(Some("::1")).unwrap(), "http://[::1]:5000");
        assert_eq!(url(Some("[::1]:80")).unwrap(), "http://[::1]:80");
        assert_eq!([url(Some("http://node7")), url(Some("node7:x")), url(Some(""))], [None, None, None]);
    }
}
