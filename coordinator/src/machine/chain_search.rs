//! The stored progress of a job along chains.

use std::ops::Range;

use num_traits::{One, ToPrimitive};
use pumpsynth_optimize::chain::{Chains, Frontier, OpenBox, Rank, Tolerance};
use pumpsynth_optimize::{Cell, Grid, Surd};
use pumpsynth_proto::{Malformed, Wire, v1};
use pumpsynth_qe::{Int, Rational, parse_fraction};

use super::job::Job;
use crate::key::PolicyId;

/// The bound that a gap needs is rounded up to a decimal, by at most this share of the gap.
const BOUND_ROUNDING: u32 = 1000;

#[derive(Debug, Clone, Default)]
pub(super) struct ChainSearch {
    /// The grid's open boxes.
    pub(super) frontier: Frontier,
    pub(super) best: Option<(Rank, PolicyId)>,
    /// How many cells an earlier job settled.
    inherited: u64,
    /// How many passes closed a cell.
    pub(super) evaluated: u64,
    pub(super) proof: Option<Proof>,
}

/// A lower bound over all real points that is being proved.
#[derive(Debug, Clone)]
pub(super) struct Proof {
    /// The squares that may still be below it.
    pub(super) frontier: Frontier,
    /// With none, the claim is that nothing is stable.
    pub(super) bound: Option<Rational>,
}

impl ChainSearch {
    pub(super) fn rank(&self) -> Option<&Rank> {
        self.best.as_ref().map(|(rank, _)| rank)
    }

    /// The boxes that units are taken from now.
    pub(super) fn current(&self) -> &Frontier {
        self.proof
            .as_ref()
            .map_or(&self.frontier, |proof| &proof.frontier)
    }
}

/// A short decimal that is within a gap of a value, and nearly as low as that allows.
pub(super) fn bound_for_gap(value: &Surd, gap: &Rational) -> Rational {
    let mut places = 0;
    let mut unit = Rational::one();
    while &unit * Int::from(BOUND_ROUNDING) > *gap {
        places += 1;
        unit = unit / Int::from(10);
    }
    let least = value.plus(&-gap);
    let above = least
        .as_rational()
        .cloned()
        .unwrap_or_else(|| least.lower_approximation(places) + &unit);
    (above / &unit).ceil() * unit
}

impl Job {
    pub(super) fn policy(&self) -> Option<&PolicyId> {
        self.chain_search
            .as_ref()?
            .best
            .as_ref()
            .map(|(_, policy)| policy)
    }

    pub(super) fn best_chain(&self) -> Option<usize> {
        self.chain_search.as_ref()?.rank().map(|rank| rank.chain)
    }

    /// No cell of the job is below this.
    pub(super) fn grid_bound(&self) -> Option<Surd> {
        self.planned_frontier()?
            .bound(self.best.as_ref().map(|best| &best.value))
    }

    /// On the way to a finer grid, the frontier is still that of the coarser one.
    fn planned_frontier(&self) -> Option<&Frontier> {
        self.record
            .cells
            .and(self.chain_search.as_ref())
            .map(|search| &search.frontier)
    }

    /// Whether the best so far is proven to be within the tolerance, and well within any gap.
    pub(super) fn is_good_enough(&self) -> bool {
        let (Some(tolerance), Some(best), Some(bound)) =
            (&self.tolerance, &self.best, self.grid_bound())
        else {
            return false;
        };
        let half_gap = self
            .gap
            .as_ref()
            .map(|gap| Tolerance::Absolute(gap / Int::from(2)));
        half_gap
            .iter()
            .chain([tolerance])
            .all(|tolerance| tolerance.admits(&best.value, &bound))
    }

    /// Opens all the cells of a grid. The best controller stays, since grids only get finer.
    pub(super) fn open_cells(&mut self, chains: &Chains, grid: &Grid, cells: Range<u64>) {
        let count = chains.iter().len() as u64;
        let shared = self
            .record
            .coarser
            .map_or(0, |factor| grid.shared_with_coarser(cells.clone(), factor));
        self.record.cells = Some((cells.end - cells.start).saturating_mul(count));
        self.chain_search = Some(ChainSearch {
            frontier: Frontier::of_cells(chains, grid, cells),
            best: self.chain_search.take().and_then(|search| search.best),
            inherited: shared.saturating_mul(count),
            ..ChainSearch::default()
        });
    }

    /// Takes all the progress of the furthest job on the same grid, or else the best controller of
    /// the jobs whose grids nest in this one.
    pub(super) fn inherit_chain_search<'a>(&mut self, others: impl Iterator<Item = &'a Job>) {
        // An exhaustive search promises that every cell was evaluated.
        let is_usable = |other: &&Job| {
            other.problem == self.problem
                && other.options().shard == self.options().shard
                && other.planned_frontier().is_some()
                && (self.record.is_pruned || !other.record.is_pruned)
        };
        let earlier: Vec<&Job> = others.filter(is_usable).collect();
        let progress = |job: &&&Job| (job.grid_bound(), job.done.last().map(|closed| closed.end));
        if let Some(twin) = earlier
            .iter()
            .filter(|other| other.step == self.step)
            .max_by_key(progress)
        {
            let inherited = twin.done.last().map_or(0, |closed| closed.end);
            self.record.cells = twin.record.cells;
            self.chain_search = twin.chain_search.clone().map(|search| ChainSearch {
                inherited,
                evaluated: 0,
                proof: None,
                ..search
            });
            return;
        }
        let factor = |other: &Job| {
            Some(&other.step / &self.step)
                .filter(Rational::is_integer)?
                .numer()
                .to_u64()
        };
        let parents = earlier
            .iter()
            .filter(|other| self.record.is_pruned && other.options().shard.is_none());
        let ranked = parents.filter_map(|other| {
            Some((other.chain_search.as_ref()?.rank()?, factor(other)?, other))
        });
        if let Some((_, factor, parent)) = ranked.min_by_key(|(rank, factor, _)| (*rank, *factor)) {
            self.record.coarser = parent.is_searched().then_some(factor);
            self.chain_search = parent.chain_search.clone();
        }
    }

    /// Drops the boxes that are beaten, and brings the counts and the best cell up to date.
    pub(super) fn tally_chain_search(&mut self) {
        let Some(search) = &mut self.chain_search else {
            return;
        };
        if let Some((best, _)) = &search.best {
            self.best = Some(Cell {
                value: best.value.clone(),
                point: best.point.to_vec(),
            });
            if self.record.is_pruned {
                search.frontier.drop_beaten(best, &self.step);
            }
        }
        let closed = self
            .record
            .cells
            .unwrap_or(0)
            .saturating_sub(search.frontier.cells());
        self.done = (closed > 0).then_some(0..closed).into_iter().collect();
        self.record.reused = search.inherited.min(closed);
        self.record.evaluated = search.evaluated.min(closed - self.record.reused);
        self.record.pruned = closed - self.record.reused - self.record.evaluated;
    }
}

fn write_frontier(frontier: &Frontier) -> Vec<v1::OpenBox> {
    frontier.boxes().map(Wire::to_wire).collect()
}

fn read_frontier(boxes: &[v1::OpenBox]) -> Result<Frontier, Malformed> {
    boxes.iter().map(OpenBox::from_wire).collect()
}

impl Wire for ChainSearch {
    type Message = v1::ChainSearch;

    fn to_wire(&self) -> v1::ChainSearch {
        let proof = |proof: &Proof| v1::chain_search::Proof {
            boxes: write_frontier(&proof.frontier),
            bound: proof.bound.as_ref().map(Rational::to_string),
        };
        v1::ChainSearch {
            boxes: write_frontier(&self.frontier),
            best: self.rank().map(Wire::to_wire),
            policy_id: self.best.as_ref().map(|(_, policy)| policy.0.clone()),
            inherited: self.inherited,
            evaluated: self.evaluated,
            proof: self.proof.as_ref().map(proof),
        }
    }

    fn from_wire(message: &v1::ChainSearch) -> Result<ChainSearch, Malformed> {
        let proof = |proof: &v1::chain_search::Proof| {
            let bound = proof.bound.as_deref().map(parse_fraction).transpose();
            let bound = bound.map_err(|cause| Malformed(format!("a bound is {cause}")))?;
            Ok(Proof {
                frontier: read_frontier(&proof.boxes)?,
                bound,
            })
        };
        let best = match (&message.best, &message.policy_id) {
            (Some(rank), Some(policy)) => Some((Rank::from_wire(rank)?, PolicyId(policy.clone()))),
            (None, None) => None,
            _ => {
                return Err(Malformed(
                    "a best cell and its policy do not come together".into(),
                ));
            }
        };
        Ok(ChainSearch {
            frontier: read_frontier(&message.boxes)?,
            best,
            inherited: message.inherited,
            evaluated: message.evaluated,
            proof: message.proof.as_ref().map(proof).transpose()?,
        })
    }
}
