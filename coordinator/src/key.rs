//! The names of things, in memory and in the store.

use std::fmt;

use sha2::{Digest, Sha256};

/// A job's name: twelve random hex digits, so that a store that has lost jobs never reuses one.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct JobId(pub(crate) String);

impl JobId {
    pub(crate) fn random() -> JobId {
        JobId(format!("{:012x}", fastrand::u64(..1 << 48)))
    }
}

/// The hash of an encoded problem and of the protocol that says how it is split.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ProblemId(pub(crate) String);

impl ProblemId {
    pub(crate) fn of(encoded: &[u8]) -> ProblemId {
        ProblemId(hash(encoded))
    }
}

/// The hash of an encoded policy. Jobs that have the same controller share its record.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PolicyId(pub(crate) String);

impl PolicyId {
    pub(crate) fn of(encoded: &[u8]) -> PolicyId {
        PolicyId(hash(encoded))
    }
}

/// The first 128 bits of a SHA-256, in hex.
pub(crate) fn hash(encoded: &[u8]) -> String {
    let hash = Sha256::new()
        .chain_update(pumpsynth_proto::PROTOCOL.to_be_bytes())
        .chain_update(encoded)
        .finalize();
    hash[..16]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// Where a record is kept, and so which message it is.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Key {
    /// `JobRecord`.
    Job(JobId),
    /// `SubmitRequest`.
    Request(JobId),
    /// `JobResult`.
    Result(JobId),
    /// `Problem`.
    Problem(ProblemId),
    /// Into how many shares the problem's elimination is split, in four bytes. It spares reading
    /// the problem.
    Shares(ProblemId),
    /// `Union`. For a tuning it is the finished `Table`: earlier releases refuse a store with a key
    /// that they do not know, and delete this one with its problem.
    StableSet(ProblemId),
    /// `Pieces`, for one share. For a sweep it is a `Point`, for the same reason.
    Pieces(ProblemId, u32),
    /// `Policy`.
    Policy(PolicyId),
}

/// What a commit is made of: a record to write, or with no bytes, to remove.
pub(crate) type Change = (Key, Option<Vec<u8>>);

impl Key {
    /// Reads a key as it prints, such as `pieces/ab12/3`.
    pub(crate) fn parse(text: &str) -> Option<Key> {
        // A key becomes part of a file's name.
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-/".contains(&byte);
        if !text.bytes().all(is_allowed) {
            return None;
        }
        let job = |id: &str| JobId(id.to_owned());
        let problem = |id: &str| ProblemId(id.to_owned());
        Some(match text.split('/').collect::<Vec<_>>()[..] {
            ["job", id] => Key::Job(job(id)),
            ["request", id] => Key::Request(job(id)),
            ["result", id] => Key::Result(job(id)),
            ["problem", id] => Key::Problem(problem(id)),
            ["shares", id] => Key::Shares(problem(id)),
            ["stable-set", id] => Key::StableSet(problem(id)),
            ["pieces", id, share] => Key::Pieces(problem(id), share.parse().ok()?),
            ["policy", id] => Key::Policy(PolicyId(id.to_owned())),
            _ => return None,
        })
    }

    /// The job that the record belongs to.
    pub(crate) fn job(&self) -> Option<&JobId> {
        match self {
            Key::Job(id) | Key::Request(id) | Key::Result(id) => Some(id),
            _ => None,
        }
    }

    /// The problem that the record belongs to.
    pub(crate) fn problem(&self) -> Option<&ProblemId> {
        match self {
            Key::Problem(id) | Key::Shares(id) | Key::StableSet(id) | Key::Pieces(id, _) => {
                Some(id)
            }
            _ => None,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Key::Job(id) => write!(out, "job/{}", id.0),
            Key::Request(id) => write!(out, "request/{}", id.0),
            Key::Result(id) => write!(out, "result/{}", id.0),
            Key::Problem(id) => write!(out, "problem/{}", id.0),
            Key::Shares(id) => write!(out, "shares/{}", id.0),
            Key::StableSet(id) => write!(out, "stable-set/{}", id.0),
            Key::Pieces(id, share) => write!(out, "pieces/{}/{share}", id.0),
            Key::Policy(id) => write!(out, "policy/{}", id.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_reads_back_as_it_prints_and_nothing_else_is_a_key() {
        for text in ["job/0a1b", "stable-set/ab12", "pieces/ab12/3"] {
            assert_eq!(Key::parse(text).unwrap().to_string(), text);
        }
        for text in ["job", "job/..", "pieces/ab12/x", "header"] {
            assert_eq!(Key::parse(text), None, "{text}");
        }
    }
}
