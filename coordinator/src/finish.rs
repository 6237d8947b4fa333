//! The two things that the coordinator computes itself: the grid, and the published answer.

use num_traits::One;
use pumpsynth_memory::{Limit, Watch};
use pumpsynth_optimize::{Grid, Piece};
use pumpsynth_proto::v1::Union;
use pumpsynth_proto::{GROWTH_OF_INTEGERS, Wire};
use pumpsynth_qe::{Polyhedron, Rational};

use crate::Frontend;
use crate::key::{Key, ProblemId};
use crate::machine::{Finished, Finishing};
use crate::store::Store;

const DISCARDED: &str = "All that workers said about this problem was discarded; remove the faulty worker and submit again";
/// How to go on after a stop at a memory limit.
pub(crate) const MORE_MEMORY: &str = "To go on, run it again with more memory (see --memory-limit); a store keeps the work that is done.";
/// Writing an answer takes about this many times the length of its request, or of its encoded pieces.
const GROWTH_IN_WRITING: u64 = 100;

fn load<T: Wire>(store: &Store, key: Key) -> Result<T, String> {
    store
        .read(&key, Wire::from_bytes)
        .map_err(|cause| cause.to_string())
}

pub(crate) fn plan(
    store: &Store,
    id: &ProblemId,
    outer: usize,
    step: Option<&Rational>,
) -> Result<Grid, String> {
    let stable_set: Vec<Polyhedron> = load(store, Key::StableSet(id.clone()))?;
    let grid = step.map_or_else(
        || Grid::new(&[], 0, &Rational::one()),
        |step| Grid::new(&stable_set, outer, step),
    );
    grid.map_err(|cause| cause.to_string())
}

/// Writes a job's document. Many jobs may reach their timeouts at once, so the large ones wait in line.
pub(crate) fn finish(
    store: &Store,
    frontend: &dyn Frontend,
    memory: &Limit,
    finishing: Finishing,
) -> Result<Finished, String> {
    let length = store.read(&Key::Request(finishing.job.clone()), |bytes| {
        Ok(bytes.len() as u64)
    });
    let length = length.map_err(|cause| cause.to_string())?;
    memory.in_line(length * GROWTH_IN_WRITING, || {
        finish_within(store, frontend, memory, finishing)
    })
}

/// If the document does not fit in memory, the job is published as one that was stopped: with no
/// pieces, no cell that would have to be derived again, and the frontend's quickest work.
fn finish_within(
    store: &Store,
    frontend: &dyn Frontend,
    memory: &Limit,
    mut finishing: Finishing,
) -> Result<Finished, String> {
    let limit = match memory.run(&finishing.budget, |watch| {
        publish(store, frontend, &finishing, watch)
    }) {
        Ok(finished) => return finished,
        Err(limit) => limit,
    };
    let outcome = &mut finishing.outcome;
    let reason = outcome
        .stopped
        .take()
        .unwrap_or_else(|| "The search ended.".into());
    let reason =
        format!("{reason} Working out its answer in full stopped at {limit}. {MORE_MEMORY}");
    outcome.stopped = Some(reason.clone());
    if outcome.shard.take().is_some() {
        outcome.grid_bound = None;
    }
    finishing.best = None;
    finishing.explicit = false;
    Ok(
        match publish(
            store,
            frontend,
            &finishing,
            &Limit::default().watch(&finishing.budget),
        )? {
            Finished::Document(document) => Finished::Partial { document, reason },
            other => other,
        },
    )
}

/// Derives the winning cell again from the problem alone, using nothing that a worker computed, so
/// the published policy is feasible and its value is true whatever the workers said.
///
/// Along chains that could take longer than a timeout allows. There the worker's own policy goes to
/// the frontend, whose check of it proves the same two things.
fn publish(
    store: &Store,
    frontend: &dyn Frontend,
    finishing: &Finishing,
    watch: &Watch,
) -> Result<Finished, String> {
    let Finishing {
        job,
        problem: id,
        statement: problem,
        best,
        policy,
        explicit,
        ..
    } = finishing;
    let mut outcome = finishing.outcome.clone();
    let budget = watch.budget();
    let reserve = |bytes: u64| watch.reserve(bytes).map_err(|cause| cause.to_string());
    let mut length_of_pieces = 0;
    for share in (0..problem.shares()).filter(|_| *explicit) {
        let key = Key::Pieces(id.clone(), share);
        let length = store
            .read(&key, |bytes| Ok(bytes.len() as u64))
            .map_err(|cause| cause.to_string())?;
        length_of_pieces += length;
        reserve(length * GROWTH_OF_INTEGERS)?;
        for piece in load::<Vec<Piece>>(store, key)? {
            match problem
                .confirm(piece, budget)
                .map_err(|cause| cause.to_string())?
            {
                Some(piece) => outcome.pieces.push(piece),
                None => {
                    return Ok(Finished::Refuted(format!(
                        "a worker reported a region that is not feasible. {DISCARDED}"
                    )));
                }
            }
        }
    }
    outcome.pieces.sort();
    outcome.pieces.dedup();
    reserve(length_of_pieces * GROWTH_IN_WRITING)?;
    // A job may be stopped before its stable set is known.
    let union = store
        .message::<Union>(&Key::StableSet(id.clone()))
        .ok()
        .filter(|union| !union.is_enclosure);
    outcome.stable_set = union.and_then(|union| Wire::from_wire(&union).ok());
    let request = store
        .message(&Key::Request(job.clone()))
        .map_err(|cause| cause.to_string())?;
    if let Some(policy) = policy {
        outcome.policy = Some(load(store, Key::Policy(policy.clone()))?);
        let refuted = |cause| {
            Finished::Refuted(format!(
                "a worker's policy was refused: {cause}. {DISCARDED}"
            ))
        };
        return Ok(frontend
            .present_within(&request, outcome, budget)
            .map_or_else(refuted, Finished::Document));
    }
    if let Some(best) = best {
        if best.point.len() == problem.outer() {
            outcome.policy = problem
                .solve_cell(&best.point, budget)
                .map_err(|cause| cause.to_string())?
                .policy();
        }
        let value = outcome.policy.as_ref().map(|policy| &policy.value);
        if value != Some(&best.value) {
            let point: Vec<String> = best.point.iter().map(ToString::to_string).collect();
            return Ok(Finished::Refuted(format!(
                "a worker reported the value {} for the cell ({}), but recomputing it gives {}. {DISCARDED}",
                best.value,
                point.join(", "),
                value.map_or("no value".to_owned(), ToString::to_string)
            )));
        }
    }
    frontend
        .present_within(&request, outcome, budget)
        .map(Finished::Document)
}
