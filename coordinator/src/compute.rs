//! The two things that the coordinator computes, both too slow for the machine's own thread: a
//! job's grid, and its answer.
//!
//! No answer is published on a worker's word. The winning cell is derived again from the problem
//! alone, using nothing that a worker computed, so the published policy is feasible and its value
//! is true whatever the workers said.
//!
//! Along chains that could take longer than a timeout allows. There the worker's own policy goes to
//! the translator, whose check of it proves the same two things.
//!
//! A tuning's table needs no proof, since the guard holds under any table. The translator works
//! its value out again.
//!
//! A sweep publishes no controller, and its values are those that the workers reported.

use num_traits::One;
use pumpsynth_feedback::Tuned;
use pumpsynth_memory::{Exceeded, Limit, Watch, on_own_thread};
use pumpsynth_optimize::{Cell, Grid, Piece, Policy, Problem};
use pumpsynth_proto::latest::{Point, SubmitRequest, Union};
use pumpsynth_proto::{GROWTH_OF_INTEGERS, Wire};
use pumpsynth_qe::{Budget, Polyhedron, Rational, Stopped};

use crate::error::{JobError, Refutation};
use crate::key::{JobId, Key, ProblemId};
use crate::machine::{Ending, Finished, MORE_MEMORY, Planning, SearchEnd, SweepEnd, TuningEnd};
use crate::store::{Store, StoreError};
use crate::translator::Translator;

/// Writing an answer takes about this many times the length of its request, or of its encoded
/// pieces.
const GROWTH_IN_WRITING: u64 = 100;

/// The grid of a job's step in its stable set. A job with no step gets a grid with no cells.
pub(crate) fn plan(store: &Store, planning: &Planning) -> Result<Grid, JobError> {
    let key = Key::StableSet(planning.problem.clone());
    let stable_set: Vec<Polyhedron> = store.read(&key, Wire::from_bytes)?;
    let grid = match &planning.step {
        Some(step) => Grid::new(&stable_set, planning.outer, step)?,
        None => Grid::new(&[], 0, &Rational::one())?,
    };
    Ok(grid)
}

/// Writes one job's document.
pub(crate) struct Finisher<'a> {
    pub(crate) store: &'a Store,
    pub(crate) translator: &'a dyn Translator,
    pub(crate) memory: &'a Limit,
    pub(crate) job: &'a JobId,
}

impl Finisher<'_> {
    pub(crate) fn finish(&self, ending: Ending) -> Result<Finished, JobError> {
        match ending {
            Ending::Search(ending) => self.finish_search(*ending),
            Ending::Tuning(ending) => self.finish_tuning(ending),
            Ending::Sweep(ending) => self.finish_sweep(&ending),
        }
    }

    fn request(&self) -> Result<SubmitRequest, StoreError> {
        self.store.message(&Key::Request(self.job.clone()))
    }

    /// About how many bytes writing the document takes.
    fn memory_to_write(&self) -> Result<u64, StoreError> {
        let request_bytes = self.store.length_of(&Key::Request(self.job.clone()))?;
        Ok(request_bytes * GROWTH_IN_WRITING)
    }

    /// Many jobs may reach their timeouts at once, so the large ones wait in a queue.
    fn finish_search(&self, ending: SearchEnd) -> Result<Finished, JobError> {
        let bytes = self.memory_to_write()?;
        self.memory.queue_if_large(bytes, || {
            let in_full = |watch: &Watch| self.check_and_write(&ending, watch);
            match self.memory.run(&ending.budget, in_full) {
                Ok(finished) => finished,
                Err(limit) => self.write_partial(ending, limit),
            }
        })
    }

    /// A tuning has no plainer answer to fall back on, so it is not stopped.
    fn finish_tuning(&self, ending: TuningEnd) -> Result<Finished, JobError> {
        let tuned = match &ending.finished_in {
            Some(key) => Some(self.store.read(key, Tuned::from_bytes)?),
            None => ending.fallback,
        };
        let bytes = self.memory_to_write()?;
        let write = || {
            let request = self.request()?;
            let (table, stopped_by) = (tuned.as_ref(), ending.stopped_by.as_deref());
            match self.translator.present_tuned(&request, table, stopped_by) {
                Ok(document) => Ok(Finished::Document(document)),
                // Left in the store, the table would fail every later job on its problem.
                Err(cause) if ending.finished_in.is_some() => {
                    Ok(Finished::Refuted(Refutation::TableRefused(cause)))
                }
                Err(cause) => Err(cause.into()),
            }
        };
        self.memory.queue_if_large(bytes, || on_own_thread(write))
    }

    fn finish_sweep(&self, ending: &SweepEnd) -> Result<Finished, JobError> {
        let sweep = self.request()?.sweep.unwrap_or_default();
        let keys = (0..ending.points).map(|index| Key::Pieces(ending.problem.clone(), index));
        let points = keys.map(|key| self.store.message(&key));
        let points: Vec<Point> = points.collect::<Result<_, _>>()?;
        let document = self
            .translator
            .present_sweep(&sweep, points, ending.reused)?;
        Ok(Finished::Document(document))
    }

    /// If the document does not fit in memory, the job is published as one that was stopped: with
    /// no pieces, no cell that would have to be derived again, and the translator's quickest work.
    fn write_partial(&self, mut ending: SearchEnd, limit: Exceeded) -> Result<Finished, JobError> {
        let outcome = &mut ending.outcome;
        let search_end = outcome.stopped.as_deref().unwrap_or("The search ended.");
        let message = format!(
            "{search_end} Working out its answer in full stopped at {limit}. {MORE_MEMORY}"
        );
        outcome.stopped = Some(message.clone());
        // A stopped shard's bound would be taken for the grid's.
        if outcome.shard.take().is_some() {
            outcome.grid_bound = None;
        }
        ending.best = None;
        ending.explicit = false;

        let unlimited = Limit::default().watch(&ending.budget);
        match self.check_and_write(&ending, &unlimited)? {
            Finished::Document(document) => Ok(Finished::Partial { document, message }),
            other => Ok(other),
        }
    }

    fn check_and_write(&self, ending: &SearchEnd, watch: &Watch) -> Result<Finished, JobError> {
        let budget = watch.budget();
        let mut outcome = ending.outcome.clone();
        if ending.explicit {
            match confirmed_pieces(self.store, ending, watch)? {
                Some(pieces) => outcome.pieces = pieces,
                None => return Ok(Finished::Refuted(Refutation::InfeasibleRegion)),
            }
        }
        budget.check()?;
        outcome.stable_set = exact_stable_set(self.store, &ending.problem);
        let request = self.request()?;

        // Along chains, the translator checks the worker's policy.
        if let Some(policy) = &ending.policy {
            let key = Key::Policy(policy.clone());
            outcome.policy = Some(self.store.read(&key, Policy::from_bytes)?);
            return Ok(match self.translator.present(&request, outcome, budget) {
                Ok(document) => Finished::Document(document),
                Err(cause) => Finished::Refuted(Refutation::PolicyRefused(cause)),
            });
        }

        if let Some(best) = &ending.best {
            outcome.policy = derive_policy(&ending.statement, best, budget)?;
            let recomputed = outcome.policy.as_ref().map(|policy| &policy.value);
            if recomputed != Some(&best.value) {
                return Ok(Finished::Refuted(Refutation::WrongValue {
                    reported: Box::new(best.clone()),
                    recomputed: recomputed.cloned(),
                }));
            }
        }
        let document = self.translator.present(&request, outcome, budget)?;
        Ok(Finished::Document(document))
    }
}

/// All the problem's pieces in order, with room reserved to write them. `None` if one of them does
/// not hold in the problem.
fn confirmed_pieces(
    store: &Store,
    ending: &SearchEnd,
    watch: &Watch,
) -> Result<Option<Vec<Piece>>, JobError> {
    let problem = &ending.statement;
    let mut confirmed = Vec::new();
    let mut total_bytes = 0;
    for share in 0..problem.shares() {
        let key = Key::Pieces(ending.problem.clone(), share);
        let bytes = store.length_of(&key)?;
        total_bytes += bytes;
        watch.reserve(bytes * GROWTH_OF_INTEGERS)?;
        let reported: Vec<Piece> = store.read(&key, Wire::from_bytes)?;
        for piece in reported {
            let Some(piece) = problem.confirm(piece, watch.budget())? else {
                return Ok(None);
            };
            confirmed.push(piece);
        }
    }
    confirmed.sort();
    confirmed.dedup();
    watch.reserve(total_bytes * GROWTH_IN_WRITING)?;
    Ok(Some(confirmed))
}

/// `None` if the job was stopped before its stable set was known, or only a set that encloses it.
fn exact_stable_set(store: &Store, problem: &ProblemId) -> Option<Vec<Polyhedron>> {
    let union: Union = store.message(&Key::StableSet(problem.clone())).ok()?;
    if union.is_enclosure {
        return None;
    }
    union.polyhedra().ok()
}

/// The policy of a reported cell, from the problem alone. `None` if it is no stable cell.
fn derive_policy(
    problem: &Problem,
    cell: &Cell,
    budget: &Budget,
) -> Result<Option<Policy>, Stopped> {
    if cell.point.len() != problem.outer() {
        return Ok(None);
    }
    Ok(problem.solve_cell(&cell.point, budget)?.policy())
}
