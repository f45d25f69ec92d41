//! Certificates: making them, showing them, and trusting them.

use std::error::Error;
use std::sync::Arc;

use rcgen::{CertificateParams, KeyPair};
use tokio_rustls::rustls::client::WebPkiServerVerifier;
use tokio_rustls::rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use tokio_rustls::rustls::{
    self, CertificateError, ClientConfig, DigitallySignedStruct, RootCertStore, ServerConfig, SignatureScheme,
};
use tokio_rustls::{TlsAcceptor, TlsConnector};

use crate::listen::ListenError;

/// The name in every worker's certificate. Each is trusted by itself, so the name tells nothing.
pub const WORKER_NAME: &str = "worker";

/// Why a certificate or a key cannot be used.
pub type Cause = Box<dyn Error + Send + Sync>;

/// What a server shows, and its proof of it. Both are in PEM.
#[derive(Clone)]
pub struct Identity {
    /// Its own certificate first.
    pub certificates: String,
    /// The private key.
    pub key: String,
}

/// A new private key, in PEM.
pub fn new_key() -> Result<String, ListenError> {
    Ok(KeyPair::generate()?.serialize_pem())
}

impl Identity {
    /// For some host names. All certificates of one key have the same issuer, so to trust one is to trust them all.
    pub fn self_signed(names: &[&str], key: String) -> Result<Self, ListenError> {
        let names: Vec<String> = names.iter().map(|&name| name.into()).collect();
        let certificate = CertificateParams::new(names)?.self_signed(&KeyPair::from_pem(&key)?)?;
        Ok(Self { certificates: certificate.pem(), key })
    }

    /// It offers HTTP/1.1 too, which probes and scrapers speak.
    pub fn acceptor(&self) -> Result<TlsAcceptor, Cause> {
        let mut config = ServerConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()?
            .with_no_client_auth()
            .with_single_cert(
                parse(&self.certificates)?,
                PrivateKeyDer::from_pem_slice(self.key.as_bytes())?,
            )?;
        config.alpn_protocols = vec![b"h2".into(), b"http/1.1".into()];
        Ok(Arc::new(config).into())
    }
}

/// What a client demands of a server.
#[derive(Clone)]
pub struct ClientTls {
    /// It knows which certificates to trust.
    pub connector: TlsConnector,
    /// The host that the server's certificate must name.
    pub name: ServerName<'static>,
}

impl ClientTls {
    /// `certificates` are in PEM.
    pub fn new(certificates: &str, host: &str) -> Result<Self, Cause> {
        let mut config = ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(Trust::of(certificates)?))
            .with_no_client_auth();
        config.alpn_protocols = vec![b"h2".into()];
        Ok(Self { connector: Arc::new(config).into(), name: host.to_owned().try_into()? })
    }
}

#[allow(deprecated, reason = "the provider with post-quantum keys is a large C library")]
fn provider() -> Arc<CryptoProvider> {
    ring::default_provider().into()
}

fn parse(certificates: &str) -> Result<Vec<CertificateDer<'static>>, Cause> {
    Ok(CertificateDer::pem_slice_iter(certificates.as_bytes()).collect::<Result<_, _>>()?)
}

/// Trusts what some certificates have signed for the host, and also those very certificates.
///
/// `openssl req -x509` marks its certificate as an authority and names no host, so the rules of the web refuse it
/// from a server. But a user who gives that certificate has said whom to trust, and the server must have its key.
#[derive(Debug)]
struct Trust {
    given: Vec<CertificateDer<'static>>,
    web: Arc<WebPkiServerVerifier>,
}

impl Trust {
    fn of(certificates: &str) -> Result<Self, Cause> {
        let (given, mut roots) = (parse(certificates)?, RootCertStore::empty());
        if roots.add_parsable_certificates(given.iter().cloned()).0 == 0 {
            return Err("no certificate in PEM is given".into());
        }
        let web = WebPkiServerVerifier::builder_with_provider(roots.into(), provider()).build()?;
        Ok(Self { given, web })
    }
}

impl ServerCertVerifier for Trust {
    fn verify_server_cert(
        &self,
        shown: &CertificateDer,
        intermediates: &[CertificateDer],
        name: &ServerName,
        ocsp_response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        use CertificateError::{NotValidForName, NotValidForNameContext, Other};
        match self.web.verify_server_cert(shown, intermediates, name, ocsp_response, now) {
            // Being an authority is among the `Other` faults. The dates have been checked by then.
            Err(rustls::Error::InvalidCertificate(
                Other(_) | NotValidForName | NotValidForNameContext { .. },
            )) if self.given.contains(shown) => Ok(ServerCertVerified::assertion()),
            verdict => verdict,
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.web.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.web.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.web.supported_verify_schemes()
    }
}

#[cfg(test)]
mod tests {
    use rcgen::{BasicConstraints, IsCa, date_time_ymd};

    use super::*;

    /// As `openssl req -x509` makes them.
    fn authority_until(year: i32) -> String {
        let mut parameters = CertificateParams::default();
        parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        parameters.not_after = date_time_ymd(year, 1, 1);
        parameters.self_signed(&KeyPair::generate().unwrap()).unwrap().pem()
    }

    fn trusts(given: &str, shown: &str) -> bool {
        let (shown, name) = (parse(shown).unwrap(), ServerName::try_from("node7").unwrap());
        Trust::of(given).unwrap().verify_server_cert(&shown[0], &[], &name, &[], UnixTime::now()).is_ok()
    }

    #[test]
    fn an_authority_may_serve_only_if_it_is_the_one_given_and_has_not_expired() {
        let (given, expired) = (authority_until(4000), authority_until(2000));
        assert!(trusts(&given, &given));
        assert!(!trusts(&given, &authority_until(4000)) && !trusts(&expired, &expired));
    }

    #[test]
    fn a_later_certificate_of_the_same_key_is_trusted_for_the_host_that_it_names() {
        let key = new_key().unwrap();
        let made = |name, key: &String| Identity::self_signed(&[name], key.clone()).unwrap().certificates;
        let given = made("node1", &key);
        assert!(trusts(&given, &made("node7", &key)));
        assert!(
            !trusts(&given, &made("node8", &key)) && !trusts(&given, &made("node7", &new_key().unwrap()))
        );
    }
}
