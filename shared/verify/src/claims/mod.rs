//! What a result claims for its plan, checked for every real start volume.
//!
//! Safety is checked here as the margin allows for errors, on the same trajectories as in `proof`.
//! Whether that is enough for the plant's own errors is for [`crate::prove`]. Nothing shows that no
//! better plan exists.

pub(crate) mod cost;
pub(crate) mod cover;

use num_traits::Zero;
use pumpsynth_exact::{Int, Range, Rational, Surd, readable};

use self::cost::{CostTerms, check_value};
use crate::failure::{Check, Claim, Violation};
use crate::input::plan::{Margin, Plan, PlanPiece, Rules};
use crate::input::plant::Plant;
use crate::input::timeline::Timeline;
use crate::line::{Line, Reading};
use crate::proof::extreme::ExtremePlant;
use crate::proof::trajectory::Trajectory;
use crate::side::Side;

/// Checks every [`Claim`] but a guard's. The plant and the rules must be those of a model.
///
/// # Errors
/// The first claim that is false, with a start volume that shows it.
pub fn check_plan(plant: &Plant, rules: &Rules<'_>, plan: &Plan<'_>) -> Result<(), Box<Violation>> {
    cover::check_cover(plan)?;
    cover::check_recovery(plan)?;

    let allowed = as_margin_allows(plant, rules);
    let interval = Range::new(plan.low.clone(), plan.high.clone());
    let extremes = [Side::Lowest, Side::Highest].map(|side| {
        // A breach is reported at a corner, and the other side's limits should make none.
        let mut plant = allowed.clone();
        plant.limits.retain(|limit| limit.on(side).is_some());
        ExtremePlant::new(&plant, &Timeline::new(&plant), side, &interval)
    });
    let costs = CostTerms::new(plant, rules);
    let latest = allowed.last_without_overrun();
    for piece in plan.pieces.iter().chain(&plan.recovery) {
        check_timing(rules, &latest, piece)?;
        for extreme in &extremes {
            check_safety(extreme, piece)?;
        }
        costs.check(piece)?;
    }
    check_value(plant, rules, plan)
}

/// The plant with the margin in place of its errors of reading and timing. The solver has its own
/// account of this, which the check does not use.
fn as_margin_allows(plant: &Plant, rules: &Rules<'_>) -> Plant {
    let volume_error = match rules.margin {
        Margin::WorstCase => return plant.clone(),
        Margin::Fixed(margin) => margin.clone(),
        Margin::Bound => {
            let switches = Int::from(2 * rules.activations as u64);
            &plant.volume_error + plant.flows().most * &plant.time_error * switches
        }
    };
    Plant {
        volume_error,
        time_error: Rational::zero(),
        ..plant.clone()
    }
}

/// A piece keeps to the activations and to the least run and rest times, and ends by `latest`.
fn check_timing(rules: &Rules<'_>, latest: &Rational, piece: &PlanPiece<'_>) -> Check {
    let PlanPiece { span, law, .. } = piece;
    let unit = &law.denominator;
    let fail = |start: &Surd, time: &Line, detail: String| {
        let time = time.value(start, unit);
        Err(Violation::new(Claim::Timing, start, time, detail))
    };
    let any_start = || span.witness(&span.from.number, |_| true);

    // A line is negative somewhere in the span only if it is at an end.
    let ends = span.ends().map(|end| (end, Reading::new(end)));
    let where_negative = |line: Line| {
        let (end, _) = ends.iter().find(|(_, end)| end.is_negative(&line))?;
        Some(span.witness(end, |start| Reading::new(start).is_negative(&line)))
    };
    let excess = |time: &Line, bound: &Rational| {
        &(time * bound.denom()) - &Line::fixed(bound.numer() * unit)
    };

    let mut previous = &Line::fixed(Int::ZERO);
    for (index, time) in law.commands.iter().enumerate() {
        let is_on = index % 2 == 0;
        if index == 2 * rules.activations {
            let detail = format!("the pump starts more than {} time(s)", rules.activations);
            return fail(&any_start(), time, detail);
        }
        if is_on && index + 1 == law.commands.len() {
            let detail = "the pump is switched on and never off".into();
            return fail(&any_start(), time, detail);
        }

        // A switch on ends a rest, and a switch off ends a run.
        let (phase, key, least) = if is_on {
            ("rest", "min_off", rules.min_off)
        } else {
            ("run", "min_on", rules.min_on)
        };
        let length = time - previous;
        if let Some(start) = where_negative(excess(&length, least)) {
            let length = length.value(&start, unit).readable();
            let least = readable(least);
            let detail = format!("a {phase} ends after {length}, but `{key}` is {least}");
            return fail(&start, time, detail);
        }
        previous = time;
    }

    if let Some(last) = law.commands.last()
        && let Some(start) = where_negative(&excess(last, latest) * &Int::from(-1))
    {
        let detail = format!("the last switch must come by {}", readable(latest));
        return fail(&start, last, detail);
    }
    Ok(())
}

/// A piece keeps the limits of one side, and returns. Its timing must have been checked: a model
/// whose switches slip has runs and rests of at least two slips, so they then stay in order.
fn check_safety(plant: &ExtremePlant, PlanPiece { span, law, .. }: &PlanPiece<'_>) -> Check {
    let unit = &law.denominator;
    let switches = plant.slipped(law, unit);
    let trajectory = Trajectory::new(plant, unit.clone(), plant.misread(unit), switches);
    let Some(reading) = trajectory.unsafe_readings(span.ends()).into_iter().next() else {
        return Ok(());
    };
    // That may be an open end, which is not the piece's own.
    let start = span.witness(&reading, |start| trajectory.violation(start).is_some());
    let violation = trajectory.violation(&start);
    Err(violation.expect("following a reading looks at all its corners"))
}
