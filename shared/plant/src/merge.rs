//! Reducing the parts of a sharded search to its answer.

use std::collections::BTreeMap;

use pumpsynth_optimize::{Cell, Grid, Outcome, Shard, Summary, Surd};
use pumpsynth_qe::Budget;

use crate::Document;

const MAX_MISSING_NAMED: usize = 20;

/// Why some documents are not the parts of one search. Each is named as the caller named it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MergeError {
    /// There are none.
    #[error("there is nothing to merge")]
    Empty,
    /// One is not a finished shard.
    #[error("{0} is not a finished part; parts come from `solve --shard I/N`")]
    NotAPart(String),
    /// Two belong to different searches.
    #[error("{0} and {1} are mismatched: they differ in their {2}")]
    Mismatched(String, String, &'static str),
    /// Two are the same part.
    #[error("part {0} is repeated: {1} and {2} both hold it")]
    Repeated(u32, String, String),
    /// Some parts are absent.
    #[error("of {0} parts, counted from 0, these are missing: {1}")]
    Missing(u32, String),
    /// One says something that recomputing does not confirm.
    #[error("{0} does not match its own model: its {1} is wrong")]
    Wrong(String, &'static str),
}

/// The result that one search of the whole grid gives. The stable set and the winning cell are
/// recomputed, not taken on trust.
pub fn merge(parts: &[(String, Document)]) -> Result<Document, MergeError> {
    let ((first_name, first), by_index) = (parts.first().ok_or(MergeError::Empty)?, complete_set(parts)?);
    let (model, problem, budget) = (&first.model, first.model.problem(), Budget::unlimited());
    let stable_set = problem.stable_set(&budget).expect("the budget is unlimited");
    let grid = Grid::new(&stable_set, problem.outer(), model.step())
        .map_err(|_| MergeError::Wrong(first_name.clone(), "step"))?;
    let (mut counts, mut best) = ([0; 3], None::<(Cell, &str)>);
    for Part { name, document, shard, search } in by_index.values() {
        let wrong = |what| MergeError::Wrong((*name).to_owned(), what);
        let own = [search.evaluated, search.reused, search.pruned];
        if shard.grid_cells != grid.cells()
            || own.into_iter().try_fold(0, u64::checked_add) != Some(shard.cells().end - shard.cells().start)
        {
            return Err(wrong("number of cells"));
        }
        counts = [0, 1, 2].map(|kind| counts[kind] + own[kind]);
        match best_cell(document) {
            Some(cell) if grid.holds(shard.cells(), &cell.point) => {
                best = best.into_iter().chain([(cell, *name)]).min()
            }
            None if shard.cells().is_empty() => {}
            _ => return Err(wrong("interval")),
        }
    }
    let mut outcome = Outcome::default();
    if let Some((cell, name)) = best {
        let policy = problem.solve_cell(&cell.point, &budget).expect("the budget is unlimited").policy();
        outcome.policy = Some(
            policy.filter(|policy| policy.value == cell.value).ok_or(MergeError::Wrong(name.to_owned(), "value"))?,
        );
    }
    (outcome.stable_set, outcome.search) =
        (Some(stable_set), Summary::new(model.step().to_string(), counts[0], counts[1], counts[2]));
    Ok(model.present(outcome))
}

struct Part<'a> {
    name: &'a str,
    document: &'a Document,
    shard: Shard,
    search: &'a Summary,
}

fn best_cell(document: &Document) -> Option<Cell> {
    let interval = document.interval.as_ref()?;
    let point = [&interval.low, &interval.high]
        .into_iter()
        .map(|end| Surd::as_rational(end).cloned())
        .collect::<Option<_>>()?;
    Some(Cell { value: document.value.clone()?, point })
}

/// The parts by index, if they are of one search and each is there once.
fn complete_set(parts: &[(String, Document)]) -> Result<BTreeMap<u32, Part<'_>>, MergeError> {
    let (mut by_index, mut count) = (BTreeMap::<u32, Part<'_>>::new(), 0);
    for (name, document) in parts {
        let (shard, search) = document
            .shard
            .filter(|shard| shard.index < shard.count)
            .zip(document.search.as_ref())
            .ok_or(MergeError::NotAPart(name.clone()))?;
        if let Some(other) = by_index.values().next() {
            let differences = [
                (other.document.model.step() != document.model.step(), "step"),
                (other.document.model != document.model, "model"),
                (other.shard.count != shard.count, "number of parts"),
            ];
            if let Some((_, what)) = differences.into_iter().find(|(differs, _)| *differs) {
                return Err(MergeError::Mismatched(other.name.to_owned(), name.clone(), what));
            }
        }
        count = shard.count;
        if let Some(other) = by_index.insert(shard.index, Part { name, document, shard, search }) {
            return Err(MergeError::Repeated(shard.index, other.name.to_owned(), name.clone()));
        }
    }
    let mut missing: Vec<String> = (0..count)
        .filter(|index| !by_index.contains_key(index))
        .take(MAX_MISSING_NAMED + 1)
        .map(|index| index.to_string())
        .collect();
    missing.iter_mut().skip(MAX_MISSING_NAMED).for_each(|last| *last = "and more".into());
    if missing.is_empty() { Ok(by_index) } else { Err(MergeError::Missing(count, missing.join(", "))) }
}
