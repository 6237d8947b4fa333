//! The flags of `sweep`.

use std::path::PathBuf;

use clap::Args;
use pumpsynth::Axis;

use super::service::{Remote, TokenArgs};
use super::solving::{LocalArgs, ModelArgs, SearchArgs};

#[derive(Args)]
#[command(mut_arg("timeout", |flag| flag.help("Stop each point after this long, with its best so far")))]
pub(crate) struct Sweep {
    #[command(flatten)]
    pub(crate) model: ModelArgs,
    /// A numeric key and its values, as KEY=A,B,C or KEY=FROM:TO:STEP; give it once for each key
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    pub(crate) set: Vec<Axis>,
    /// Also save the points as CSV
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
    /// Also save a page with charts, as HTML
    #[arg(long, value_name = "FILE")]
    pub(crate) report: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) search: SearchArgs,
    #[command(flatten)]
    pub(crate) local: LocalArgs,
    /// Run it on this coordinator's workers; https:// for TLS [default: on this machine]
    #[arg(long, value_name = "URL", env = "PUMPSYNTH_COORDINATOR")]
    coordinator: Option<String>,
    #[command(flatten)]
    token: TokenArgs,
    /// Trust this PEM certificate authority instead of the system's
    #[arg(long, value_name = "FILE", env = "PUMPSYNTH_TLS_CA")]
    tls_ca: Option<PathBuf>,
}

impl Sweep {
    /// The coordinator, if one is named.
    pub(crate) fn remote(&self) -> Option<Remote> {
        Some(Remote {
            coordinator: self.coordinator.clone().filter(|url| !url.is_empty())?,
            token: self.token.clone(),
            tls_ca: self.tls_ca.clone(),
        })
    }
}
