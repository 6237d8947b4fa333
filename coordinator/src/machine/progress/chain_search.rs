//! The progress of a job along chains: its stored open boxes, and which of them are leased.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_traits::One;
use pumpsynth_optimize::chain::{Frontier, OpenBox, Rank};
use pumpsynth_optimize::{Cell, Grid, Surd};
use pumpsynth_proto::{Malformed, Wire, latest};
use pumpsynth_qe::{Int, Rational, parse_fraction};

use crate::key::PolicyId;

/// The bound that a gap needs is rounded up to a decimal, by at most one part in this many of the
/// gap.
const BOUND_ROUNDING: u32 = 1000;

/// What is still open of a grid, and the best controller so far.
#[derive(Debug, Clone, Default)]
pub(crate) struct ChainSearch {
    /// The grid's open boxes.
    pub(crate) frontier: Frontier,
    pub(crate) best: Option<(Rank, PolicyId)>,
    /// How many cells an earlier job settled.
    pub(super) inherited: u64,
    /// How many passes closed a cell.
    pub(crate) evaluated: u64,
    /// Begins once the grid is settled, if a gap was asked for.
    pub(crate) proof: Option<Proof>,
}

/// A lower bound over all real points that is being proved.
#[derive(Debug, Clone)]
pub(crate) struct Proof {
    /// The squares that may still be below it.
    pub(crate) frontier: Frontier,
    /// With none, the claim is that nothing is stable.
    pub(crate) bound: Option<Rational>,
}

impl ChainSearch {
    /// The best controller's place in the order of the tie rule.
    pub(crate) fn rank(&self) -> Option<&Rank> {
        self.best.as_ref().map(|(rank, _)| rank)
    }

    pub(super) fn policy(&self) -> Option<&PolicyId> {
        self.best.as_ref().map(|(_, policy)| policy)
    }

    /// The boxes that units are taken from now.
    fn current(&self) -> &Frontier {
        match &self.proof {
            Some(proof) => &proof.frontier,
            None => &self.frontier,
        }
    }
}

/// A short decimal that is within a gap of a value, and nearly as low as that allows.
pub(crate) fn bound_for_gap(value: &Surd, gap: &Rational) -> Rational {
    // Take as many decimal places as make the last one small beside the gap.
    let mut places = 0;
    let mut last_place = Rational::one();
    while &last_place * Int::from(BOUND_ROUNDING) > *gap {
        places += 1;
        last_place = last_place / Int::from(10);
    }
    let least = value.plus(&-gap);
    let at_or_above = match least.as_rational() {
        Some(exact) => exact.clone(),
        None => least.lower_approximation(places) + &last_place,
    };
    (at_or_above / &last_place).ceil() * last_place
}

fn write_frontier(frontier: &Frontier) -> Vec<latest::OpenBox> {
    frontier.boxes().map(Wire::to_wire).collect()
}

fn read_frontier(boxes: &[latest::OpenBox]) -> Result<Frontier, Malformed> {
    boxes.iter().map(OpenBox::from_wire).collect()
}

impl Wire for Proof {
    type Message = latest::chain_search::Proof;

    fn to_wire(&self) -> Self::Message {
        latest::chain_search::Proof {
            boxes: write_frontier(&self.frontier),
            bound: self.bound.as_ref().map(Rational::to_string),
        }
    }

    fn from_wire(message: &Self::Message) -> Result<Proof, Malformed> {
        let bound = message.bound.as_deref().map(parse_fraction).transpose();
        let bound = bound.map_err(|cause| Malformed(format!("a bound is {cause}")))?;
        Ok(Proof {
            frontier: read_frontier(&message.boxes)?,
            bound,
        })
    }
}

impl Wire for ChainSearch {
    type Message = latest::ChainSearch;

    fn to_wire(&self) -> latest::ChainSearch {
        latest::ChainSearch {
            boxes: write_frontier(&self.frontier),
            best: self.rank().map(Wire::to_wire),
            policy_id: self.policy().map(|policy| policy.0.clone()),
            inherited: self.inherited,
            evaluated: self.evaluated,
            proof: self.proof.as_ref().map(Wire::to_wire),
        }
    }

    fn from_wire(message: &latest::ChainSearch) -> Result<ChainSearch, Malformed> {
        let best = match (&message.best, &message.policy_id) {
            (Some(rank), Some(policy)) => Some((Rank::from_wire(rank)?, PolicyId(policy.clone()))),
            (None, None) => None,
            _ => {
                let cause = "a best cell and its policy do not come together";
                return Err(Malformed(cause.into()));
            }
        };
        Ok(ChainSearch {
            frontier: read_frontier(&message.boxes)?,
            best,
            inherited: message.inherited,
            evaluated: message.evaluated,
            proof: message.proof.as_ref().map(Proof::from_wire).transpose()?,
        })
    }
}

/// What a job along chains has only while this process works on it.
#[derive(Debug)]
pub(crate) struct Exploring {
    pub(crate) grid: Arc<Grid>,
    leased: BTreeSet<OpenBox>,
    failure_scores: BTreeMap<OpenBox, u32>,
    /// If every cell's value is wanted: those so far, in the order of their reports.
    pub(crate) listed: Vec<Cell>,
}

impl Exploring {
    pub(crate) fn new(grid: Arc<Grid>) -> Exploring {
        Exploring {
            grid,
            leased: BTreeSet::new(),
            failure_scores: BTreeMap::new(),
            listed: vec![],
        }
    }

    /// The box with the lowest bound that nobody holds, and that a pass could still narrow.
    pub(crate) fn next(&self, search: &ChainSearch) -> Option<OpenBox> {
        search
            .current()
            .boxes()
            .find(|open_box| !open_box.is_spent && !self.leased.contains(open_box))
            .cloned()
    }

    pub(crate) fn take(&mut self, open_box: &OpenBox) {
        self.leased.insert(open_box.clone());
    }

    /// Makes a box available again, and returns its failure score.
    pub(crate) fn put_back(&mut self, open_box: &OpenBox) -> &mut u32 {
        self.leased.remove(open_box);
        self.failure_scores.entry(open_box.clone()).or_default()
    }

    pub(crate) fn complete(&mut self, open_box: &OpenBox) {
        self.leased.remove(open_box);
        self.failure_scores.remove(open_box);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_for_a_gap_is_rounded_up_at_a_thousandth_of_the_gap() {
        let fraction = |text| parse_fraction(text).unwrap();
        let bound = |value, gap| bound_for_gap(&fraction(value).into(), &fraction(gap));
        // 10/3 - 1/10 is 3.23333..., and 10/3 - 1 is 2.3333...
        assert_eq!(bound("10/3", "1/10"), fraction("32334/10000"));
        assert_eq!(bound("10/3", "1"), fraction("2334/1000"));
        assert_eq!(bound("5", "1/2"), fraction("9/2"));
    }
}
