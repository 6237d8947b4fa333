//! Putting what a search found into a result document.

use pumpsynth_optimize::{Outcome, Policy, Shard, Status, Surd};
use pumpsynth_qe::{Budget, Comparison, Formula, Polyhedron, Stopped, smtlib};

use crate::encode::{cost, variables};
use crate::model::Model;
use crate::result::diagnose;
use crate::result::document::{Document, Interval};
use crate::result::piece::ControllerPiece;

/// The effort given to a bound for a search that has none of its own: a fraction of a second.
const ROUGH_BOUND_STEPS: u64 = 20_000;
pub(super) const NOT_PROVEN_BEST: &str =
    "This controller is verified and its value is true, but a better one may exist.";

pub(super) fn document_for(
    model: &Model,
    mut outcome: Outcome,
    budget: &Budget,
) -> Result<Document, Stopped> {
    let mut document = Document::blank(model, outcome.chain);
    let searched_whole_grid = outcome.stopped.is_none() && outcome.shard.is_none();
    if let Some(policy) = outcome.policy.take() {
        set_controller(&mut document, policy);
    } else if searched_whole_grid {
        let stable_set = outcome.stable_set.as_deref();
        document.reason = Some(diagnose::why_no_cell(model, stable_set, budget));
    }
    set_status_and_grid_bound(&mut document, model, &outcome);

    if let (Some(value), Some(bound)) = (&document.value, &outcome.lower_bound) {
        document.gap = Some(value.plus(&-bound));
    }
    document.lower_bound = outcome.lower_bound.map(Surd::from);
    document.shard = outcome.shard;
    document.search = Some(outcome.search);
    if let Some(stable_set) = &outcome.stable_set {
        set_stable_set(&mut document, stable_set);
    }
    if model.guard.is_some() {
        document.recover(budget)?;
    }
    Ok(document)
}

/// Makes a policy the document's controller, and claims that it is optimal.
pub(super) fn set_controller(document: &mut Document, policy: Policy) {
    let period = document.model.period();
    document.controller = policy
        .rules
        .into_iter()
        .map(|piece| ControllerPiece::from_policy_piece(piece, period))
        .collect();
    document.guard = document.model.guard_levels().and_then(Result::ok);
    document.status = Status::Optimal;
    document.interval = Some(Interval {
        low: policy.point[0].clone().into(),
        high: policy.point[1].clone().into(),
    });
    document.value = Some(policy.value);
    document.attained = Some(policy.attained);
    document.worst_start = Some(policy.worst);
}

/// Claims less if the search was stopped, was of one shard, or ended within a tolerance.
fn set_status_and_grid_bound(document: &mut Document, model: &Model, outcome: &Outcome) {
    // A bound that meets the value leaves nothing open.
    let open_bound = outcome.grid_bound.clone();
    let open_bound = open_bound.filter(|bound| Some(bound) != document.value.as_ref());

    if let Some(stop) = &outcome.stopped {
        let found = match document.value {
            Some(_) => NOT_PROVEN_BEST,
            None => "No controller had been found yet.",
        };
        document.status = Status::Partial;
        document.reason = Some(format!("{stop} {found}"));
        // A bound over all intervals holds on the grid too. Any bound is greater than `None`.
        let over_all_intervals = outcome.lower_bound.clone().map(Surd::from);
        let best_known = outcome.grid_bound.clone().max(over_all_intervals);
        document.grid_bound = Some(best_known.unwrap_or_else(|| rough_bound(model)));
    } else if let Some(Shard { index, count, .. }) = outcome.shard {
        document.status = Status::Partial;
        document.reason = Some(format!(
            "This is part {index} of {count}, counted from 0. Merge all the parts for the answer."
        ));
        document.grid_bound = Some(rough_bound(model));
        document.part_bound = open_bound;
    } else if open_bound.is_some() {
        let reason = "No cell of the grid beats this controller by more than the tolerance.";
        document.status = Status::WithinTolerance;
        document.reason = Some(reason.into());
        document.grid_bound = open_bound;
    } else {
        document.grid_bound = document.value.clone();
    }
}

/// A cost that no interval is below, however little a search has done.
fn rough_bound(model: &Model) -> Surd {
    let mut bound = cost::least_conceivable(model);
    let budget = Budget::unlimited().limited_to(ROUGH_BOUND_STEPS);
    // Even building the chains of many starts would overrun a timeout.
    if !model.seeks_best_start()
        && let Ok(Some(by_pass)) = model.chains().rough_bound(&budget)
    {
        bound = bound.max(by_pass);
    }
    bound.into()
}

fn set_stable_set(document: &mut Document, stable_set: &[Polyhedron]) {
    let names = variables::symbols(&document.model);
    let inequalities = |polyhedron: &Polyhedron| {
        let comparisons = Comparison::list(polyhedron.constraints());
        comparisons.iter().map(|row| row.infix(&names)).collect()
    };
    document.stable_set = Some(smtlib::term(&Formula::union(stable_set), &names));
    document.stable_set_text = Some(stable_set.iter().map(inequalities).collect());
}
