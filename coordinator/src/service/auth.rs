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
pub(super) struct Gate(Option<[u8; 32]>);

impl Gate {
    pub(super) fn new(token: Option<&str>) -> Gate {
        Gate(token.map(|token| Sha256::digest(token).into()))
    }

    pub(super) fn is_open(&self) -> bool {
        self.0.is_none()
    }

    /// Takes `Bearer TOKEN`, or from a browser, `Basic` with any name and the token as the password.
    pub(super) fn admits(&self, authorization: Option<&[u8]>) -> bool {
        let Some(expected) = &self.0 else { return true };
        let token = || match std::str::from_utf8(authorization?).ok()?.split_once(' ')? {
            (scheme, token) if scheme.eq_ignore_ascii_case("bearer") => {
                Some(token.as_bytes().to_vec())
            }
            (scheme, pair) if scheme.eq_ignore_ascii_case("basic") => STANDARD
                .decode(pair)
                .ok()?
                .splitn(2, |byte| *byte == b':')
                .nth(1)
                .map(<[u8]>::to_vec),
            _ => None,
        };
        token().is_some_and(|token| Sha256::digest(token)[..].ct_eq(expected).into())
    }
}

impl Interceptor for Gate {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        if self.admits(
            request
                .metadata()
                .get("authorization")
                .map(|value| value.as_bytes()),
        ) {
            return Ok(request);
        }
        Err(Status::unauthenticated(
            "the token is missing or wrong; set PUMPSYNTH_TOKEN or pass --token-file",
        ))
    }
}
