//! Reading the values of flags.

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::time::Duration;

use num_traits::Signed;
use pumpsynth_optimize::chain::Tolerance;
use pumpsynth_proto::v1::Shard;
use pumpsynth_qe::{Rational, parse_number};

const MAX_THREADS: usize = 512;

pub(super) fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let count = text
        .parse()
        .ok()
        .filter(|count: &NonZeroUsize| count.get() <= MAX_THREADS);
    count.ok_or_else(|| format!("must be a whole number from 1 to {MAX_THREADS}"))
}

pub(super) fn shard(text: &str) -> Result<Shard, String> {
    let parsed = text.split_once('/').and_then(|(index, count)| {
        Some(Shard {
            index: index.parse().ok()?,
            count: count.parse().ok()?,
        })
    });
    parsed
        .filter(|shard| shard.index < shard.count)
        .ok_or_else(|| "must be like 0/8, with I from 0 to N - 1".into())
}

pub(super) fn gap(text: &str) -> Result<Rational, String> {
    let gap = parse_number(text).map_err(|cause| cause.to_string())?;
    if gap.is_positive() {
        Ok(gap)
    } else {
        Err("must be greater than zero".into())
    }
}

pub(super) fn tolerance(text: &str) -> Result<Tolerance, String> {
    text.parse()
        .map_err(|_| "must be a share like 1% or an amount like 0.5, and not negative".into())
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "must be a number of seconds from 0.001 to 1e9".into())
}

pub(super) fn address(text: &str) -> Result<SocketAddr, String> {
    let mut found = std::net::ToSocketAddrs::to_socket_addrs(text)
        .map_err(|cause| format!("{cause}; write it like 127.0.0.1:7470"))?
        .collect::<Vec<_>>();
    found.sort_by_key(SocketAddr::is_ipv6);
    found
        .first()
        .copied()
        .ok_or_else(|| "the name has no address".into())
}
