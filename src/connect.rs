//! Tokens, TLS and the channel to a coordinator.

use std::path::Path;
use std::time::Duration;

use pumpsynth_proto::{Bearer, Link};
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};

use crate::cli::{Remote, TokenArgs};
use crate::exit::{Failure, with_causes};
use crate::input::read_text;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// The system accepts connections even for a frozen process, and pings begin only after the TLS handshake.
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
/// Pings find a dead connection in about twice this.
const KEEPALIVE: Duration = Duration::from_secs(5);

impl TokenArgs {
    /// There is no flag for the token itself, because other users can read a command line.
    pub(crate) fn read(&self) -> Result<Option<String>, Failure> {
        let (token, source) = match (&self.token_file, std::env::var_os("PUMPSYNTH_TOKEN")) {
            (Some(path), _) => (read_text(path)?, path.display().to_string()),
            (None, Some(token)) if !token.is_empty() => (
                token.to_string_lossy().into_owned(),
                "PUMPSYNTH_TOKEN".to_owned(),
            ),
            _ => return Ok(None),
        };
        let token = token.trim();
        if token.is_empty()
            || !token
                .bytes()
                .all(|byte| byte == b' ' || byte.is_ascii_graphic())
        {
            return Err(Failure::bad_input(format!(
                "the token in {source} must be one line of printable ASCII, and not empty"
            )));
        }
        Ok(Some(token.to_owned()))
    }
}

/// A PEM file that holds a block of the given kind.
pub(crate) fn read_pem(path: &Path, kind: &str) -> Result<String, Failure> {
    let text = Some(read_text(path)?).filter(|text| text.contains(&format!("{kind}-----")));
    text.ok_or_else(|| {
        Failure::bad_input(format!(
            "{} holds no {} in PEM form",
            path.display(),
            kind.to_lowercase()
        ))
    })
}

impl Remote {
    pub(crate) fn url(&self) -> String {
        match (self.coordinator.contains("://"), &self.tls_ca) {
            (true, _) => self.coordinator.clone(),
            (false, Some(_)) => format!("https://{}", self.coordinator),
            (false, None) => format!("http://{}", self.coordinator),
        }
    }

    /// Connects on first use, and again whenever the connection is lost.
    pub(crate) fn link(&self) -> Result<Link, Failure> {
        let url = self.url();
        let unusable = |cause: &str| {
            Failure::bad_input(format!(
                "cannot use the coordinator address {url:?}: {cause}"
            ))
        };
        let endpoint =
            Endpoint::from_shared(url.clone()).map_err(|cause| unusable(&with_causes(&cause)))?;
        let tls = match (endpoint.uri().scheme_str(), &self.tls_ca) {
            (Some("https"), Some(path)) => Some(
                ClientTlsConfig::new()
                    .ca_certificate(Certificate::from_pem(read_pem(path, "CERTIFICATE")?)),
            ),
            (Some("https"), None) => Some(ClientTlsConfig::new().with_native_roots()),
            (Some("http"), None) => None,
            (Some("http"), Some(_)) => {
                return Err(unusable("with --tls-ca it must start with https://"));
            }
            _ => return Err(unusable("it must start with http:// or https://")),
        };
        let tls = tls.map(|tls| tls.timeout(HANDSHAKE_TIMEOUT));
        let endpoint = tls
            .into_iter()
            .try_fold(endpoint, Endpoint::tls_config)
            .map_err(|cause| unusable(&with_causes(&cause)))?;
        let endpoint = endpoint
            .connect_timeout(CONNECT_TIMEOUT)
            .http2_keep_alive_interval(KEEPALIVE)
            .keep_alive_timeout(KEEPALIVE);
        let bearer = self
            .token
            .read()?
            .and_then(|token| Bearer::new(&token))
            .unwrap_or_default();
        Ok(bearer.on(endpoint.connect_lazy()))
    }
}
