//! The best controller that a search has found, and how controllers are ranked.

use pumpsynth_qe::Rational;

use crate::algebra::Surd;
use crate::problem::Policy;

/// What decides between controllers, in the order of the tie rule.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// Its true worst cost.
    pub value: Surd,
    /// Which chain it is for.
    pub chain: usize,
    /// L and U.
    pub point: [Rational; 2],
    /// Whether it came from a coarse resolution, so that its cell may have a better one.
    pub is_provisional: bool,
}

/// A controller that a search has found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Incumbent {
    /// Where it stands.
    pub rank: Rank,
    /// Its pieces list only the switches in use, and each piece's case is its number of runs.
    pub policy: Policy,
}

impl Incumbent {
    /// A controller for one of the chains.
    ///
    /// # Panics
    /// If the policy's point is not L and U.
    pub fn new(chain: usize, policy: Policy, is_provisional: bool) -> Incumbent {
        let point = [policy.point[0].clone(), policy.point[1].clone()];
        Incumbent {
            rank: Rank {
                value: policy.value.clone(),
                chain,
                point,
                is_provisional,
            },
            policy,
        }
    }
}
