//! The secret that all parties share, and the two pieces of metadata that every call carries.

use std::fmt;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;
use tonic::metadata::MetadataValue;
use tonic::service::Interceptor;
use tonic::{Request, Status};

use crate::PROTOCOL_VERSION;

const AUTHORIZATION: &str = "authorization";
const PROTOCOL: &str = "shellcount-protocol";

/// The shared secret. It has no `Display`, and its `Debug` hides it, so it cannot slip into a log.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Token(String);

/// Some text cannot be a token.
#[derive(Debug, thiserror::Error)]
#[error("a token must be 1 to 1,024 visible ASCII characters, with no space among them")]
pub struct MalformedToken;

impl Token {
    /// 192 random bits.
    pub fn generate() -> Self {
        Self(rand::rng().random::<[u8; 24]>().iter().map(|byte| format!("{byte:02x}")).collect())
    }

    /// Compares hashes in constant time, so that not even the length shows.
    pub fn matches(&self, offered: &[u8]) -> bool {
        Sha256::digest(&self.0).ct_eq(&Sha256::digest(offered)).into()
    }

    /// The secret itself, for a private file or a link that is printed for its owner.
    pub fn reveal(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for Token {
    type Error = MalformedToken;

    fn try_from(text: String) -> Result<Self, MalformedToken> {
        let text = text.trim();
        let fits = (1..=1024).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_graphic());
        fits.then(|| Self(text.to_owned())).ok_or(MalformedToken)
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Token(hidden)")
    }
}

/// Puts the token and the protocol's version on each call.
#[derive(Clone, Debug)]
pub struct Present(pub Token);

impl Interceptor for Present {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        let mut bearer = MetadataValue::try_from(format!("Bearer {}", self.0.reveal()))
            .map_err(|_| Status::unauthenticated(MalformedToken.to_string()))?;
        bearer.set_sensitive(true);
        request.metadata_mut().insert(AUTHORIZATION, bearer);
        request.metadata_mut().insert(PROTOCOL, PROTOCOL_VERSION.into());
        Ok(request)
    }
}

/// Refuses a call with the wrong token or another version, before its body is read.
#[derive(Clone, Debug)]
pub struct Demand(pub Token);

impl Interceptor for Demand {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        let metadata = request.metadata();
        let offered = metadata.get(AUTHORIZATION).and_then(|value| value.as_bytes().strip_prefix(b"Bearer "));
        if !offered.is_some_and(|offered| self.0.matches(offered)) {
            return Err(Status::unauthenticated(
                "the token is wrong. Use the coordinator's access.json with --access, or its token with \
                 --token-file or SHELLCOUNT_TOKEN",
            ));
        }
        // A general gRPC tool names no version, and learns the protocol by reflection.
        match metadata.get(PROTOCOL).map(|value| value.to_str().unwrap_or("unknown")) {
            Some(version) if version != PROTOCOL_VERSION.to_string() => {
                Err(Status::failed_precondition(format!(
                    "this program speaks version {version} of the protocol, but the coordinator (shellcount \
                     {}) speaks version {PROTOCOL_VERSION}. Install the same release on both",
                    env!("CARGO_PKG_VERSION")
                )))
            }
            _ => Ok(request),
        }
    }
}

#[cfg(test)]
mod tests {
    use tonic::Code;

    use super::*;

    fn call_with(token: &str) -> Request<()> {
        Present(Token::try_from(token.to_owned()).unwrap()).call(Request::new(())).unwrap()
    }

    #[test]
    fn only_the_whole_token_is_let_in() {
        let mut demand = Demand(Token::try_from("secret\n".to_owned()).unwrap());
        assert!(demand.call(call_with("secret")).is_ok());
        for request in [call_with("secre"), call_with("secrets"), call_with("Secret"), Request::new(())] {
            assert_eq!(demand.call(request).unwrap_err().code(), Code::Unauthenticated);
        }
        assert!(!format!("{demand:?}").contains("secret"));
    }

    #[test]
    fn another_version_is_refused_with_both_numbers() {
        let mut request = call_with("secret");
        request.metadata_mut().insert(PROTOCOL, 99.into());
        let refusal = Demand(Token("secret".into())).call(request).unwrap_err();
        assert!(refusal.message().contains("version 99") && refusal.message().contains("version 1."));
    }
}
