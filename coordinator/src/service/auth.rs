//! The token check.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;
use tonic::service::Interceptor;
use tonic::{Request, Status};

/// Holds only the token's hash: comparing hashes in constant time hides even its length, and the
/// token itself cannot end up in a log.
#[derive(Clone)]
pub(crate) struct TokenCheck(Option<[u8; 32]>);

impl TokenCheck {
    pub(super) fn new(token: Option<&str>) -> TokenCheck {
        TokenCheck(token.map(|token| Sha256::digest(token).into()))
    }

    /// Whether there is no token, so that everyone is admitted.
    pub(super) fn is_open(&self) -> bool {
        self.0.is_none()
    }

    /// Takes `Bearer TOKEN`, or from a browser, `Basic` with any name and the token as the
    /// password.
    pub(super) fn admits(&self, authorization: Option<&[u8]>) -> bool {
        let Some(expected) = &self.0 else { return true };
        let Some(token) = authorization.and_then(token_in) else {
            return false;
        };
        Sha256::digest(token)[..].ct_eq(expected).into()
    }
}

/// The token in the value of an `Authorization` header.
fn token_in(authorization: &[u8]) -> Option<Vec<u8>> {
    let (scheme, credentials) = str::from_utf8(authorization).ok()?.split_once(' ')?;
    if scheme.eq_ignore_ascii_case("bearer") {
        Some(credentials.as_bytes().to_vec())
    } else if scheme.eq_ignore_ascii_case("basic") {
        let name_and_password = STANDARD.decode(credentials).ok()?;
        let colon = name_and_password.iter().position(|byte| *byte == b':')?;
        Some(name_and_password[colon + 1..].to_vec())
    } else {
        None
    }
}

impl Interceptor for TokenCheck {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        let authorization = request.metadata().get("authorization");
        if self.admits(authorization.map(|value| value.as_bytes())) {
            return Ok(request);
        }
        Err(Status::unauthenticated(
            "the token is missing or wrong; set PUMPSYNTH_TOKEN or pass --token-file",
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_token_comes_as_a_bearer_or_as_a_password() {
        let check = TokenCheck::new(Some("a:b"));
        let admits = |header: &str| check.admits(Some(header.as_bytes()));
        assert!(admits("Bearer a:b"));
        assert!(admits(&format!("basic {}", STANDARD.encode("anyone:a:b"))));
        assert!(!admits(&format!("Basic {}", STANDARD.encode("a:b"))));
        assert!(!admits("Bearer a"));
        assert!(!check.admits(None));
        assert!(TokenCheck::new(None).admits(None));
    }
}
