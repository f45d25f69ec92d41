//! Who may see the status page and the metrics.
//!
//! A link ends up in logs and in a browser's history, and the cluster's token lets its holder report results.
//! So a link carries the *viewing token*, a hash of the cluster's token that opens only these routes. There is
//! no cookie, because a browser would send it to every other port of the same host.

use axum::extract::{Query, Request, State};
use axum::http::StatusCode;
use axum::http::header::{AUTHORIZATION, WWW_AUTHENTICATE};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use sha2::{Digest, Sha256};
use shellcount_proto::access::Access;
use shellcount_proto::token::Token;

/// The token that lets its holder watch a cluster, and do nothing else.
pub fn viewing_token(token: &Token) -> Token {
    let hash = Sha256::new().chain_update("shellcount viewing token\n").chain_update(token.reveal());
    let digits: String = hash.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect();
    Token::try_from(digits).expect("hexadecimal digits make a token")
}

/// The address of the status page, with the viewing token.
pub fn page_link(access: &Access) -> String {
    let scheme = if access.address.contains("://") { "" } else { "http://" };
    format!(
        "{scheme}{}/?token={}",
        access.address.trim_end_matches('/'),
        viewing_token(&access.token).reveal()
    )
}

#[derive(Clone)]
pub(super) struct Gate {
    tokens: [Token; 2],
}

#[derive(Deserialize)]
struct Link {
    token: String,
}

impl Gate {
    pub fn new(token: &Token) -> Self {
        Self { tokens: [token.clone(), viewing_token(token)] }
    }

    /// Takes either token, as a bearer token or as the parameter `token`.
    pub fn admits(&self, request: &Request) -> bool {
        let header = request.headers().get(AUTHORIZATION);
        let bearer = header.and_then(|value| value.as_bytes().strip_prefix(b"Bearer "));
        let link = Query::<Link>::try_from_uri(request.uri()).ok();
        let offered = bearer.or(link.as_ref().map(|link| link.token.as_bytes()));
        offered.is_some_and(|offered| self.tokens.iter().any(|token| token.matches(offered)))
    }
}

pub(super) async fn guard(State(gate): State<Gate>, request: Request, next: Next) -> Response {
    if gate.admits(&request) {
        next.run(request).await
    } else {
        refusal(
            "This needs the header `Authorization: Bearer TOKEN`. `shellcount jobs link` shows a token.\n",
        )
    }
}

pub(super) fn refusal(body: impl IntoResponse) -> Response {
    (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Bearer")], body).into_response()
}
