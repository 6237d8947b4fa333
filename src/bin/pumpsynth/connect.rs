//! Tokens, TLS and the channel to a coordinator.

use std::path::Path;
use std::time::Duration;

use pumpsynth::Input;
use pumpsynth::internal::{Client, with_causes};
use pumpsynth_proto::{Bearer, Link};
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};

use crate::cli::{Remote, TokenArgs};
use crate::exit::Failure;
use crate::output::{notices, warn};

const TOKEN_VARIABLE: &str = "PUMPSYNTH_TOKEN";
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// The system accepts connections even for a frozen process, and pings begin only after the TLS
/// handshake.
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
/// Pings find a dead connection in about twice this.
const KEEPALIVE: Duration = Duration::from_secs(5);

/// The token from its file, or else from the environment. There is no flag for the token itself,
/// because other users can read a command line.
pub(crate) fn read_token(args: &TokenArgs) -> Result<Option<String>, Failure> {
    if let Some(path) = &args.token_file {
        return checked_token(
            &Input::read(path, notices())?.text,
            &path.display().to_string(),
        )
        .map(Some);
    }
    match std::env::var_os(TOKEN_VARIABLE) {
        Some(token) if !token.is_empty() => {
            checked_token(&token.to_string_lossy(), TOKEN_VARIABLE).map(Some)
        }
        _ => Ok(None),
    }
}

/// The token in a text, if it can be sent as a header. `source` says where the text came from.
fn checked_token(text: &str, source: &str) -> Result<String, Failure> {
    let token = text.trim();
    let is_printable = |byte: u8| byte == b' ' || byte.is_ascii_graphic();
    if token.is_empty() || !token.bytes().all(is_printable) {
        return Err(Failure::bad_input(format!(
            "the token in {source} must be one line of printable ASCII, and not empty"
        )));
    }
    Ok(token.to_owned())
}

/// The text of a PEM file that holds an item of the given kind, such as `CERTIFICATE`.
pub(crate) fn read_pem(path: &Path, kind: &str) -> Result<String, Failure> {
    let text = Input::read(path, notices())?.text;
    if !text.contains(&format!("{kind}-----")) {
        return Err(Failure::bad_input(format!(
            "{} holds no {} in PEM form",
            path.display(),
            kind.to_lowercase()
        )));
    }
    Ok(text)
}

/// The coordinator's address, with a scheme even if the user gave none.
pub(crate) fn coordinator_url(remote: &Remote) -> String {
    let address = &remote.coordinator;
    if address.contains("://") {
        address.clone()
    } else if remote.tls_ca.is_some() {
        format!("https://{address}")
    } else {
        format!("http://{address}")
    }
}

pub(crate) fn client_of(remote: &Remote) -> Result<Client, Failure> {
    Ok(Client::remote(
        link_to(remote)?,
        coordinator_url(remote),
        warn,
    ))
}

/// A link that connects on first use, and again whenever the connection is lost.
pub(crate) fn link_to(remote: &Remote) -> Result<Link, Failure> {
    let endpoint = endpoint_of(remote)?
        .connect_timeout(CONNECT_TIMEOUT)
        .http2_keep_alive_interval(KEEPALIVE)
        .keep_alive_timeout(KEEPALIVE);
    let token = read_token(&remote.token)?;
    let bearer = token.and_then(|token| Bearer::new(&token));
    Ok(bearer.unwrap_or_default().on(endpoint.connect_lazy()))
}

/// The coordinator's endpoint, with TLS if its scheme asks for that.
fn endpoint_of(remote: &Remote) -> Result<Endpoint, Failure> {
    let url = coordinator_url(remote);
    let unusable = |cause: &str| {
        Failure::bad_input(format!(
            "cannot use the coordinator address {url:?}: {cause}"
        ))
    };
    let endpoint =
        Endpoint::from_shared(url.clone()).map_err(|cause| unusable(&with_causes(&cause)))?;
    let tls = match (endpoint.uri().scheme_str(), &remote.tls_ca) {
        (Some("https"), Some(path)) => {
            let authority = Certificate::from_pem(read_pem(path, "CERTIFICATE")?);
            ClientTlsConfig::new().ca_certificate(authority)
        }
        (Some("https"), None) => ClientTlsConfig::new().with_native_roots(),
        (Some("http"), None) => return Ok(endpoint),
        (Some("http"), Some(_)) => {
            return Err(unusable("with --tls-ca it must start with https://"));
        }
        _ => return Err(unusable("it must start with http:// or https://")),
    };
    endpoint
        .tls_config(tls.timeout(HANDSHAKE_TIMEOUT))
        .map_err(|cause| unusable(&with_causes(&cause)))
}
