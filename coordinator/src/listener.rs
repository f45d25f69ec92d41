//! The coordinator's port, the address under which others know it, and its certificate.

use std::net::{Ipv6Addr, SocketAddr};

use shellcount_proto::access::host_name;
use tokio::net::{TcpListener, TcpSocket};
use tonic::transport::Identity;

/// A thousand workers may connect in the same instant.
const BACKLOG: u32 = 4096;

#[derive(Clone)]
pub enum Tls {
    Off,
    /// With a certificate that is made at each start, and trusted through the access file.
    SelfSigned,
    /// All in PEM. `authority` is what the access file tells others to trust.
    Given {
        certificate: String,
        key: String,
        authority: String,
    },
}

/// The address that goes into the access file.
pub(crate) struct Advertised {
    host: String,
    port: u16,
}

pub(crate) fn listen(address: SocketAddr) -> std::io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

impl Advertised {
    /// `given` is a host, with or without a port.
    pub(crate) fn new(given: Option<&str>, bound: SocketAddr) -> Option<Self> {
        let (host, port) = match given {
            None if bound.ip().is_unspecified() => (host_name(), None),
            None => (bound.ip().to_string(), None),
            Some(given) if given.parse::<Ipv6Addr>().is_ok() => (given.to_owned(), None),
            Some(given) => {
                let authority: axum::http::uri::Authority = given.parse().ok()?;
                if authority.port().is_none() && authority.host() != given {
                    return None;
                }
                (authority.host().trim_matches(['[', ']']).to_owned(), authority.port_u16())
            }
        };
        Some(Self { host, port: port.unwrap_or(bound.port()) })
    }

    pub(crate) fn url(&self, tls: &Tls) -> String {
        let scheme = if matches!(tls, Tls::Off) { "http" } else { "https" };
        let Self { host, port } = self;
        if host.contains(':') {
            format!("{scheme}://[{host}]:{port}")
        } else {
            format!("{scheme}://{host}:{port}")
        }
    }
}

impl Tls {
    /// What the server shows, and the certificates that others are to trust.
    pub(crate) fn identity(
        &self,
        advertised: &Advertised,
    ) -> Result<Option<(Identity, String)>, rcgen::Error> {
        Ok(match self {
            Self::Off => None,
            Self::SelfSigned => {
                let names = [&advertised.host, "localhost", "127.0.0.1"].map(String::from);
                let made = rcgen::generate_simple_self_signed(names)?;
                Some((Identity::from_pem(made.cert.pem(), made.signing_key.serialize_pem()), made.cert.pem()))
            }
            Self::Given { certificate, key, authority } => {
                Some((Identity::from_pem(certificate, key), authority.clone()))
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_advertised_host_gets_the_bound_port_unless_it_has_one() {
        let url = |given| {
            Advertised::new(given, "127.0.0.1:5000".parse().unwrap()).map(|known| known.url(&Tls::Off))
        };
        assert_eq!(url(None).unwrap(), "http://127.0.0.1:5000");
        assert_eq!(url(Some("node7")).unwrap(), "http://node7:5000");
        assert_eq!(url(Some("node7:80")).unwrap(), "http://node7:80");
        assert_eq!(url(Some("::1")).unwrap(), "http://[::1]:5000");
        assert_eq!(url(Some("[::1]:80")).unwrap(), "http://[::1]:80");
        assert_eq!([url(Some("http://node7")), url(Some("node7:x")), url(Some(""))], [None, None, None]);
    }
}
