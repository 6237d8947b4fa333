//! Reducing the parts of a sharded search to its answer.

use std::collections::BTreeMap;

use num_traits::Signed;
use pumpsynth_optimize::{Cell, Grid, Outcome, Policy, PolicyPiece, Shard, Summary, Surd};
use pumpsynth_qe::{Budget, Int, Rational};

use crate::model::cycle::Start;
use crate::{Controller, ControllerPiece, Document, Margin, Model};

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

/// The result that one search of the whole grid gives. The stable set is recomputed, and the winning
/// cell is recomputed or verified, not taken on trust.
pub fn merge(parts: &[(String, Document)]) -> Result<Document, MergeError> {
    let (first_name, first) = parts.first().ok_or(MergeError::Empty)?;
    let by_index = complete_set(parts)?;
    let budget = Budget::unlimited();
    let model = searched_model(first)
        .ok_or_else(|| MergeError::Wrong(first_name.clone(), "list of starts"))?;
    let solved = as_it_was_solved(first, &model);
    let stable_set = first
        .stable_set
        .as_ref()
        .map(|_| solved.costless_problem().stable_set(&budget));
    let stable_set = stable_set.transpose().expect("the budget is unlimited");
    let region = stable_set
        .clone()
        .unwrap_or_else(|| model.starting_at(model.cycle_start()).chains().enclosure());
    let grid = Grid::new(&region, 2, model.step())
        .map_err(|_| MergeError::Wrong(first_name.clone(), "step"))?;

    let starts = model.cycle_starts();
    let mut counts = [0; 3];
    let mut ranked = Vec::new();
    for part in by_index.values() {
        let Part {
            name,
            document,
            shard,
            search,
        } = part;
        let wrong = |what| MergeError::Wrong((*name).to_owned(), what);
        let own = [search.evaluated, search.reused, search.pruned];
        let cells = (shard.cells().end - shard.cells().start).checked_mul(starts.len() as u64);
        if shard.grid_cells != grid.cells()
            || own.into_iter().try_fold(0, u64::checked_add) != cells
        {
            return Err(wrong("number of cells"));
        }
        counts = [0, 1, 2].map(|kind| counts[kind] + own[kind]);
        let chain = starts
            .iter()
            .position(|start| start == document.model.cycle_start());
        match best_cell(document).zip(chain) {
            Some((cell, chain)) if grid.holds(shard.cells(), &cell.point) => {
                ranked.push(((cell.value, chain, cell.point), part));
            }
            // Without the stable set, a part's cells may all be unstable.
            None if shard.cells().is_empty()
                || (stable_set.is_none() && document.value.is_none()) => {}
            _ => return Err(wrong("interval")),
        }
    }

    let mut outcome = Outcome::default();
    if let Some(((value, chain, point), part)) = ranked.into_iter().min_by(|a, b| a.0.cmp(&b.0)) {
        let policy = match solved.is_enumerated(false) {
            true => solved
                .problem()
                .solve_cell(&point, &budget)
                .expect("the budget is unlimited")
                .policy(),
            false => verified_policy(part.document),
        };
        let policy = policy.filter(|policy| policy.value == value);
        outcome.policy = Some(policy.ok_or(MergeError::Wrong(part.name.to_owned(), "value"))?);
        outcome.chain = chain;
        outcome.grid_bound = parts
            .iter()
            .filter_map(|(_, part)| part.part_bound.clone())
            .chain([value])
            .min();
    }
    outcome.stable_set = stable_set;
    outcome.search = Summary::new(model.step().to_string(), counts[0], counts[1], counts[2]);
    let mut merged = model.present(outcome);
    if merged.recovery.is_empty() && parts.iter().any(|(_, part)| !part.recovery.is_empty()) {
        merged.recover(&budget).expect("the budget is unlimited");
    }
    Ok(merged)
}

/// The model as it was submitted: a part's own names only the start that won in that part.
fn searched_model(part: &Document) -> Option<Model> {
    if part.cycle_starts.is_empty() {
        return Some(part.model.clone());
    }
    let tried: Vec<Rational> = part
        .cycle_starts
        .iter()
        .map(|start| start.as_rational().cloned())
        .collect::<Option<_>>()?;
    let spacing = tried.get(1).unwrap_or(part.model.period()).clone();
    let is_even = spacing.is_positive()
        && (part.model.period() / &spacing).ceil() == Int::from(tried.len() as u64).into();
    let steps = [None].into_iter().chain(is_even.then_some(Some(spacing)));
    let from_first = part.model.starting_at(&tried[0]);
    let mut models = steps.map(|step| Model {
        start: Start::Best { step },
        ..from_first.clone()
    });
    models.find(|model| model.cycle_starts() == tried)
}

/// A part with no `cycle_start` let a last switch under `"bound"` come at the period's very end,
/// as a margin that is a number does.
fn as_it_was_solved(part: &Document, model: &Model) -> Model {
    let mut solved = model.clone();
    if part.cycle_start.is_none() && model.uncertainty.margin == Margin::Bound {
        solved.uncertainty.margin = Margin::Fixed(model.error_bound());
    }
    solved
}

/// A part's controller as a policy, if it passes verification.
fn verified_policy(part: &Document) -> Option<Policy> {
    let controller = Controller::of(part).filter(|controller| controller.verify().is_ok())?;
    let rule = |law: &ControllerPiece| PolicyPiece {
        span: law.span.clone(),
        case: law.switches.len() / 2,
        optimiser: law
            .switches
            .iter()
            .map(|switch| [switch.constant.clone(), switch.slope.clone()])
            .collect(),
        cost: law.cost.clone(),
    };
    Some(Policy {
        point: vec![controller.low.clone(), controller.high.clone()],
        value: controller.value.clone(),
        attained: controller.attained,
        worst: controller.worst_start.clone(),
        rules: controller.laws.iter().map(rule).collect(),
    })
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
    Some(Cell {
        value: document.value.clone()?,
        point,
    })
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
                (
                    searched_model(other.document) != searched_model(document),
                    "model",
                ),
                (
                    other.document.stable_set.is_some() != document.stable_set.is_some(),
                    "way of numbering cells",
                ),
                (other.shard.count != shard.count, "number of parts"),
            ];
            if let Some((_, what)) = differences.into_iter().find(|(differs, _)| *differs) {
                return Err(MergeError::Mismatched(
                    other.name.to_owned(),
                    name.clone(),
                    what,
                ));
            }
        }
        count = shard.count;
        if let Some(other) = by_index.insert(
            shard.index,
            Part {
                name,
                document,
                shard,
                search,
            },
        ) {
            return Err(MergeError::Repeated(
                shard.index,
                other.name.to_owned(),
                name.clone(),
            ));
        }
    }
    let mut missing: Vec<String> = (0..count)
        .filter(|index| !by_index.contains_key(index))
        .take(MAX_MISSING_NAMED + 1)
        .map(|index| index.to_string())
        .collect();
    missing
        .iter_mut()
        .skip(MAX_MISSING_NAMED)
        .for_each(|last| *last = "and more".into());
    if missing.is_empty() {
        Ok(by_index)
    } else {
        Err(MergeError::Missing(count, missing.join(", ")))
    }
}
