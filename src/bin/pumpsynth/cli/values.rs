//! Reading the values of flags.

use std::io;
use std::net::{SocketAddr, ToSocketAddrs};
use std::num::NonZeroUsize;
use std::time::Duration;

use num_traits::Signed;
use pumpsynth_optimize::chain::Tolerance;
use pumpsynth_proto::latest::Shard;
use pumpsynth_qe::{NumberError, Rational, parse_number};

const MAX_THREADS: usize = 512;

/// What is wrong with a flag's value. Clap prints it after the flag and the value.
#[derive(Debug, thiserror::Error)]
pub(super) enum ValueError {
    #[error("must be a whole number from 1 to {MAX_THREADS}")]
    Threads,
    #[error("must be like 0/8, with I from 0 to N - 1")]
    Shard,
    #[error("{0}")]
    Number(NumberError),
    #[error("must be greater than zero")]
    NotPositive,
    #[error("must be a share like 1% or an amount like 0.5, and not negative")]
    Tolerance,
    #[error("must be a number of seconds from 0.001 to 1e9")]
    Seconds,
    #[error("{0}; write it like 127.0.0.1:7470")]
    Address(io::Error),
    #[error("the name has no address")]
    NoAddress,
}

pub(super) fn threads(text: &str) -> Result<NonZeroUsize, ValueError> {
    match text.parse::<NonZeroUsize>() {
        Ok(count) if count.get() <= MAX_THREADS => Ok(count),
        _ => Err(ValueError::Threads),
    }
}

pub(super) fn shard(text: &str) -> Result<Shard, ValueError> {
    let (index, count) = text.split_once('/').ok_or(ValueError::Shard)?;
    match (index.parse(), count.parse()) {
        (Ok(index), Ok(count)) if index < count => Ok(Shard { index, count }),
        _ => Err(ValueError::Shard),
    }
}

pub(super) fn gap(text: &str) -> Result<Rational, ValueError> {
    let gap = parse_number(text).map_err(ValueError::Number)?;
    if gap.is_positive() {
        Ok(gap)
    } else {
        Err(ValueError::NotPositive)
    }
}

/// The text goes on as it was typed. Written out, `1e-100` has more digits than a number may.
pub(super) fn tolerance(text: &str) -> Result<String, ValueError> {
    match text.parse::<Tolerance>() {
        Ok(_) => Ok(text.to_owned()),
        Err(NumberError::Malformed) => Err(ValueError::Tolerance),
        Err(cause) => Err(ValueError::Number(cause)),
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, ValueError> {
    match text.parse::<f64>() {
        Ok(seconds) if (0.001..=1e9).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(ValueError::Seconds),
    }
}

/// A name's first IPv4 address, or its first IPv6 address if it has none.
pub(super) fn address(text: &str) -> Result<SocketAddr, ValueError> {
    let found = text.to_socket_addrs().map_err(ValueError::Address)?;
    found
        .min_by_key(SocketAddr::is_ipv6)
        .ok_or(ValueError::NoAddress)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_count_from_zero() {
        assert_eq!(shard("7/8").unwrap(), Shard { index: 7, count: 8 });
        for text in ["8/8", "0/0", "-1/8", "8"] {
            assert!(matches!(shard(text), Err(ValueError::Shard)), "{text}");
        }
    }
}
