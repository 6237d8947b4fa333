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
use crate::key::{Key, ProblemId};
use crate::machine::{Finished, Finishing, MORE_MEMORY, Planning, SweepEnd, TuningEnd};
use crate::store::Store;
use crate::translator::Translator;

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

/// Writing an answer takes about this many times the length of its request, or of its encoded
/// pieces.
const GROWTH_IN_WRITING: u64 = 100;

/// Writes a job's document. Many jobs may reach their timeouts at once, so the large ones wait in
/// a queue.
pub(crate) fn finish(
    store: &Store,
    translator: &dyn Translator,
    memory: &Limit,
    finishing: Finishing,
) -> Result<Finished, JobError> {
    let request_bytes = store.length_of(&Key::Request(finishing.job.clone()))?;
    memory.queue_if_large(request_bytes * GROWTH_IN_WRITING, || {
        let in_full = |watch: &Watch| check_and_write(store, translator, &finishing, watch);
        match memory.run(&finishing.budget, in_full) {
            Ok(finished) => finished,
            Err(limit) => write_partial(store, translator, finishing, limit),
        }
    })
}

/// The same for a tuning. It has no plainer answer to fall back on, so it is not stopped.
pub(crate) fn finish_tuning(
    store: &Store,
    translator: &dyn Translator,
    memory: &Limit,
    ending: TuningEnd,
) -> Result<Finished, JobError> {
    let tuned = match &ending.finished_in {
        Some(key) => Some(store.read(key, Tuned::from_bytes)?),
        None => ending.fallback,
    };
    let request_key = Key::Request(ending.job);
    let request_bytes = store.length_of(&request_key)?;
    let write = || {
        let request = store.message(&request_key)?;
        match translator.present_tuned(&request, tuned.as_ref(), ending.stopped_by.as_deref()) {
            Ok(document) => Ok(Finished::Document(document)),
            // Left in the store, the table would fail every later job on its problem.
            Err(cause) if ending.finished_in.is_some() => {
                Ok(Finished::Refuted(Refutation::TableRefused(cause)))
            }
            Err(cause) => Err(cause.into()),
        }
    };
    memory.queue_if_large(request_bytes * GROWTH_IN_WRITING, || on_own_thread(write))
}

/// The same for a sweep.
pub(crate) fn finish_sweep(
    store: &Store,
    translator: &dyn Translator,
    ending: &SweepEnd,
) -> Result<Finished, JobError> {
    let request: SubmitRequest = store.message(&Key::Request(ending.job.clone()))?;
    let read = |index| store.message(&Key::Pieces(ending.problem.clone(), index));
    let points: Vec<Point> = (0..ending.points).map(read).collect::<Result<_, _>>()?;
    let sweep = request.sweep.unwrap_or_default();
    let document = translator.present_sweep(&sweep, points, ending.reused)?;
    Ok(Finished::Document(document))
}

/// If the document does not fit in memory, the job is published as one that was stopped: with no
/// pieces, no cell that would have to be derived again, and the translator's quickest work.
fn write_partial(
    store: &Store,
    translator: &dyn Translator,
    mut finishing: Finishing,
    limit: Exceeded,
) -> Result<Finished, JobError> {
    let outcome = &mut finishing.outcome;
    let search_end = outcome.stopped.as_deref().unwrap_or("The search ended.");
    let message =
        format!("{search_end} Working out its answer in full stopped at {limit}. {MORE_MEMORY}");
    outcome.stopped = Some(message.clone());
    // A stopped shard's bound would be taken for the grid's.
    if outcome.shard.take().is_some() {
        outcome.grid_bound = None;
    }
    finishing.best = None;
    finishing.explicit = false;

    let unlimited = Limit::default().watch(&finishing.budget);
    match check_and_write(store, translator, &finishing, &unlimited)? {
        Finished::Document(document) => Ok(Finished::Partial { document, message }),
        other => Ok(other),
    }
}

fn check_and_write(
    store: &Store,
    translator: &dyn Translator,
    finishing: &Finishing,
    watch: &Watch,
) -> Result<Finished, JobError> {
    let budget = watch.budget();
    let mut outcome = finishing.outcome.clone();
    if finishing.explicit {
        match confirmed_pieces(store, finishing, watch)? {
            Some(pieces) => outcome.pieces = pieces,
            None => return Ok(Finished::Refuted(Refutation::InfeasibleRegion)),
        }
    }
    budget.check()?;
    outcome.stable_set = exact_stable_set(store, &finishing.problem);
    let request = store.message(&Key::Request(finishing.job.clone()))?;

    // Along chains, the translator checks the worker's policy.
    if let Some(policy) = &finishing.policy {
        let key = Key::Policy(policy.clone());
        outcome.policy = Some(store.read(&key, Policy::from_bytes)?);
        return Ok(match translator.present(&request, outcome, budget) {
            Ok(document) => Finished::Document(document),
            Err(cause) => Finished::Refuted(Refutation::PolicyRefused(cause)),
        });
    }

    if let Some(best) = &finishing.best {
        outcome.policy = derive_policy(&finishing.statement, best, budget)?;
        let recomputed = outcome.policy.as_ref().map(|policy| &policy.value);
        if recomputed != Some(&best.value) {
            return Ok(Finished::Refuted(Refutation::WrongValue {
                reported: Box::new(best.clone()),
                recomputed: recomputed.cloned(),
            }));
        }
    }
    let document = translator.present(&request, outcome, budget)?;
    Ok(Finished::Document(document))
}

/// All the problem's pieces in order, with room reserved to write them. `None` if one of them does
/// not hold in the problem.
fn confirmed_pieces(
    store: &Store,
    finishing: &Finishing,
    watch: &Watch,
) -> Result<Option<Vec<Piece>>, JobError> {
    let problem = &finishing.statement;
    let mut confirmed = Vec::new();
    let mut total_bytes = 0;
    for share in 0..problem.shares() {
        let key = Key::Pieces(finishing.problem.clone(), share);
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
