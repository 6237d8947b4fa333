//! Saying why no interval is stable, in terms of the pump, the tank and the demand.
//!
//! The solver decides. `obstacles` has necessary conditions, which are tried in turn to find one
//! that explains it. If none does, `activations` tries more runs. This file puts what they find into
//! a message. They rule out stable intervals, and not every safe controller, and the words must say
//! no more than that.

mod activations;
mod obstacles;

use pumpsynth_qe::{Budget, Polyhedron, Rational, readable};

use crate::model::Model;
use crate::result::diagnose::activations::Enough;
use crate::result::diagnose::obstacles::{end_spread, room};
use crate::result::document::Ends;

/// Why a search found no stable cell.
pub(super) fn why_no_cell(
    model: &Model,
    stable_set: Option<&[Polyhedron]>,
    budget: &Budget,
) -> String {
    if let Some(cause) = why_guard_has_no_levels(model) {
        return cause;
    }
    let step = readable(&model.step);
    if let Some([_, ..]) = stable_set {
        return format!(
            "Stable intervals exist, but none has both ends on multiples of {step}. Try a finer \
             --step."
        );
    }

    // An obstacle or an empty stable set rules out the intervals off the grid too, but an obstacle
    // does so only for the first start.
    let obstacle = obstacles::first(model);
    let rules_out_all = match obstacle {
        Some(_) => !model.seeks_best_start(),
        None => stable_set.is_some(),
    };
    let finding = if rules_out_all {
        "No interval is stable".to_owned()
    } else {
        format!("No interval with ends on multiples of {step} is stable")
    };
    let cause = match obstacle {
        Some(obstacle) => which_start(model) + &obstacle,
        None => match activations::enough(model, budget) {
            Some(enough) => too_few_activations(model, &enough),
            None => no_single_cause(model),
        },
    };
    let advice = advice_on_demand(model);
    format!("{finding}: {cause}.{advice} {}", what_stable_means(model))
}

/// Why one interval is not stable. `start` is a start volume that has no safe schedule, or `None`
/// if the interval does not fit in the tank.
pub(super) fn why_unstable(
    model: &Model,
    Ends { low, high }: &Ends,
    start: Option<&Rational>,
) -> String {
    if let Some(cause) = why_guard_has_no_levels(model) {
        return cause;
    }
    let cause =
        obstacles::first(model).unwrap_or_else(|| fault_of_interval(model, high - low, start));
    format!(
        "[{}, {}] is not stable: {}{cause}. {}",
        readable(low),
        readable(high),
        which_start(model),
        what_stable_means(model)
    )
}

/// A cause that another interval might not have.
fn fault_of_interval(model: &Model, width: Rational, start: Option<&Rational>) -> String {
    let Some(start) = start else {
        let [least, greatest] = model.widest_interval().ends().map(readable);
        return format!("allowing for errors, it must lie within [{least}, {greatest}]");
    };
    let spread = end_spread(model);
    if width < spread {
        return format!(
            "it must be at least {} wide, because errors and the margin spread the volume at the \
             end of a cycle that far",
            readable(&spread)
        );
    }
    format!(
        "from a start volume of {}, no schedule stays in the tank and returns to it",
        readable(start)
    )
}

fn why_guard_has_no_levels(model: &Model) -> Option<String> {
    let shortfall = model.guard_levels()?.err()?;
    Some(shortfall.explain(model, model.guard()?))
}

/// What it does and does not mean that an interval is not stable.
fn what_stable_means(model: &Model) -> String {
    format!(
        "An interval is stable if every reading in it has a schedule that keeps the limits and \
         ends the same cycle in it, allowing for errors by the margin ({}). A controller of \
         another kind may still be safe.",
        model.uncertainty.margin
    )
}

/// If several starts were tried, words to say that a cause was worked out only for the first.
fn which_start(model: &Model) -> String {
    if !model.seeks_best_start() {
        return String::new();
    }
    format!(
        "with the cycle starting at {}, ",
        readable(model.cycle_start())
    )
}

/// What else a user can change, if the model has a band or a guard.
fn advice_on_demand(model: &Model) -> &'static str {
    match (model.is_banded(), model.guard.is_some()) {
        (true, true) => {
            " A lower `demand.keep` narrows the band, and a lower demand in `[guard]` leaves more \
             room."
        }
        (true, false) => {
            " A lower `demand.keep` narrows the band, and a `[guard]` then carries the other \
             cycles."
        }
        (false, true) => " A lower demand in `[guard]` leaves the plan more room.",
        (false, false) => "",
    }
}

fn too_few_activations(model: &Model, enough: &Enough) -> String {
    let [low, high] = [&enough.interval.low, &enough.interval.high].map(readable);
    format!(
        "the pump has at most {} run(s) a cycle, and more activations would do. {} are enough: \
         {}[{low}, {high}] is stable under --activations {1}",
        model.pump.activations,
        enough.activations,
        which_start(model)
    )
}

/// The figures to look at when no obstacle is found.
fn no_single_cause(model: &Model) -> String {
    let [_, most_drawn] = model.drawn_bounds();
    let pump = &model.pump;
    let mut remedies = String::from("more activations, shorter run and rest times, ");
    if !model.tank.limits.is_empty() {
        remedies += "looser `tank.limits`, ";
    }
    if !model.seeks_best_start() {
        remedies += "--cycle-start best, ";
    }
    format!(
        "no single cause was found. Demand can draw {} a cycle, the pump has at most {} run(s), \
         each of {} or more, and the tank leaves {} inside its margins, of which errors take {} by \
         the end of a cycle. Try {remedies}or a larger tank",
        readable(most_drawn.total()),
        pump.activations,
        readable(&(&pump.rate * &pump.min_on)),
        readable(&room(model)),
        readable(&end_spread(model))
    )
}
