//! Reducing the shards of a search to its answer. Messages call a shard a *part*.
//!
//! `shards` checks that the documents belong together. This file checks each against the grid, and
//! confirms the winner.

pub(crate) mod error;
mod shards;

use pumpsynth_optimize::{Grid, Outcome, Policy, Summary, Surd};
use pumpsynth_qe::{Budget, Polyhedron, Rational};

use crate::encode::enumeration;
use crate::encode::variables::OUTER;
use crate::merge::error::MergeError;
use crate::merge::shards::{ShardResult, complete_set, searched_model};
use crate::model::Model;
use crate::model::uncertainty::Margin;
use crate::result::document::{Document, Ends};
use crate::result::piece::ControllerPiece;

const UNLIMITED: &str = "the budget is unlimited";

/// The result that one search of the whole grid gives. The stable set is recomputed, and the
/// winning cell is recomputed, or else its controller must pass `is_verified`.
///
/// # Errors
/// The documents are not all the finished parts of one search, or one does not match its model.
pub fn merge(
    parts: &[(String, Document)],
    is_verified: fn(&Document) -> bool,
) -> Result<Document, MergeError> {
    let (first_name, first) = parts.first().ok_or(MergeError::Empty)?;
    let results = complete_set(parts)?;
    let search = Search::of(first_name, first)?;

    let mut candidates = Vec::new();
    for result in &results {
        search.check_cell_count(result)?;
        if let Some(rank) = search.best_cell(result)? {
            candidates.push((rank, result));
        }
    }
    let winner = candidates
        .into_iter()
        .min_by(|(one, _), (other, _)| one.cmp(other));

    let mut outcome = Outcome::default();
    if let Some((rank, result)) = winner {
        outcome.policy = Some(search.confirmed_policy(&rank, result, is_verified)?);
        outcome.chain = rank.chain;
        let open_bounds = parts.iter().filter_map(|(_, part)| part.part_bound.clone());
        outcome.grid_bound = Some(open_bounds.fold(rank.value, Surd::min));
    }
    outcome.search = total_summary(&results, search.model.step());
    outcome.stable_set = search.stable_set;

    let mut merged = search.model.present(outcome);
    let wants_recovery = parts.iter().any(|(_, part)| !part.recovery.is_empty());
    if wants_recovery && merged.recovery.is_empty() {
        merged.recover(&Budget::unlimited()).expect(UNLIMITED);
    }
    Ok(merged)
}

/// A shard's best cell. The fields are in the order of the tie rule.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    value: Surd,
    /// The place of its start among those that were tried.
    chain: usize,
    interval: Ends,
}

/// The search that the shards are parts of, worked out again from its model.
struct Search {
    /// As it was submitted.
    model: Model,
    /// The same with the margin that the shards were solved under.
    solved: Model,
    starts: Vec<Rational>,
    /// `None` if the shards numbered the cells of a set that only encloses it.
    stable_set: Option<Vec<Polyhedron>>,
    grid: Grid,
}

impl Search {
    fn of(name: &str, document: &Document) -> Result<Search, MergeError> {
        let wrong = |what| MergeError::Wrong(name.to_owned(), what);
        let model = searched_model(document).ok_or_else(|| wrong("list of starts"))?;
        let solved = as_it_was_solved(document, &model);
        let stable_set = document.stable_set.is_some().then(|| {
            let problem = enumeration::costless_problem(&solved);
            problem.stable_set(&Budget::unlimited()).expect(UNLIMITED)
        });
        let searched_set = match &stable_set {
            Some(stable_set) => stable_set,
            None => &model.starting_at(model.cycle_start()).chains().enclosure(),
        };
        let grid = Grid::new(searched_set, OUTER, model.step()).map_err(|_| wrong("step"))?;
        Ok(Search {
            starts: model.cycle_starts(),
            model,
            solved,
            stable_set,
            grid,
        })
    }

    /// A shard must be of this grid, and account for each of its cells under each start.
    fn check_cell_count(&self, result: &ShardResult<'_>) -> Result<(), MergeError> {
        let cells = result.shard.cells();
        let expected = (cells.end - cells.start).checked_mul(self.starts.len() as u64);
        let counts = [
            result.search.evaluated,
            result.search.reused,
            result.search.pruned,
        ];
        let counted = counts.into_iter().try_fold(0, u64::checked_add);
        if result.shard.grid_cells != self.grid.cells() || counted != expected {
            return Err(result.wrong("number of cells"));
        }
        Ok(())
    }

    /// The shard's best cell, which must be one of its own. `None` if it rightly has none.
    fn best_cell(&self, result: &ShardResult<'_>) -> Result<Option<Rank>, MergeError> {
        let cells = result.shard.cells();
        // Without the stable set, a shard's cells may all be unstable.
        let may_have_none =
            cells.is_empty() || (self.stable_set.is_none() && result.document.value.is_none());
        match self.claimed_rank(result.document) {
            Some(rank) if self.grid.holds(cells, &rank.interval.point()) => Ok(Some(rank)),
            None if may_have_none => Ok(None),
            _ => Err(result.wrong("interval")),
        }
    }

    fn claimed_rank(&self, document: &Document) -> Option<Rank> {
        let own_start = document.model.cycle_start();
        Some(Rank {
            value: document.value.clone()?,
            chain: self.starts.iter().position(|start| start == own_start)?,
            interval: document.ends()?,
        })
    }

    /// The winning cell's policy: derived again if the model is small, and else verified.
    fn confirmed_policy(
        &self,
        rank: &Rank,
        winner: &ShardResult<'_>,
        is_verified: fn(&Document) -> bool,
    ) -> Result<Policy, MergeError> {
        let policy = if enumeration::is_enumerated(&self.solved, false) {
            let problem = self.solved.problem();
            let verdict = problem.solve_cell(&rank.interval.point(), &Budget::unlimited());
            verdict.expect(UNLIMITED).policy()
        } else {
            claimed_policy(winner.document).filter(|_| is_verified(winner.document))
        };
        match policy {
            Some(policy) if policy.value == rank.value => Ok(policy),
            _ => Err(winner.wrong("value")),
        }
    }
}

/// A shard with no `cycle_start` let a last switch under `"bound"` come at the period's very end,
/// as a margin that is a number does.
fn as_it_was_solved(document: &Document, model: &Model) -> Model {
    let mut solved = model.clone();
    if document.cycle_start.is_none() && model.uncertainty.margin == Margin::Bound {
        solved.uncertainty.margin = Margin::Fixed(model.error_bound());
    }
    solved
}

/// A shard's controller as a policy.
fn claimed_policy(document: &Document) -> Option<Policy> {
    let pieces = document.controller.iter();
    Some(Policy {
        point: document.ends()?.point().into(),
        value: document.value.clone()?,
        attained: document.attained?,
        worst: document.worst_start.clone()?,
        rules: pieces.map(ControllerPiece::to_policy_piece).collect(),
    })
}

/// What became of the cells of all the shards.
fn total_summary(results: &[ShardResult<'_>], step: &Rational) -> Summary {
    let summaries = || results.iter().map(|result| result.search);
    Summary::new(
        step.to_string(),
        summaries().map(|summary| summary.evaluated).sum(),
        summaries().map(|summary| summary.reused).sum(),
        summaries().map(|summary| summary.pruned).sum(),
    )
}
