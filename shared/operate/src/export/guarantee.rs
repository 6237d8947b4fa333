//! What the header says of the whole controller in cycles that do not go as planned.

use num_traits::Zero;
use pumpsynth_model::{GuardDemand, GuardLevels, Model, Policy, Words};
use pumpsynth_optimize::default_step;
use pumpsynth_qe::{Rational, readable};

use super::paragraph::wrapped;
use crate::check::claims;
use crate::controller::Controller;

/// As many as fit in a line.
const RATES_A_LINE: usize = 4;

const NO_GUARD: &str = "\
    This model has no guard. The whole controller follows the plan, whatever the level, in each \
    cycle that begins with a reading that has a law. In any other, and after a jump of the clock, \
    it starts the pump below a low level and stops it above a high one. NOTHING is proved for \
    those cycles, so the plant needs its own interlocks. A [guard] in the model gives levels that \
    are proved.";

/// Paragraphs on recovery and the guard. `covers_errors` is the verdict of that name.
pub(super) fn beyond_the_plan(controller: &Controller<'_>, covers_errors: bool) -> Vec<String> {
    let model = controller.model;
    let mut lines = vec![String::new()];
    if !controller.recovery.is_empty() {
        lines.extend(recovery(controller.recovery.len(), covers_errors));
        lines.push(String::new());
    }
    match controller.guard.zip(model.guard()) {
        Some((levels, demand)) => {
            let is_proved = claims::check_guard(controller).is_ok();
            lines.extend(guard_levels(model, levels, covers_errors));
            lines.push(String::new());
            lines.extend(guard_promise(model, levels, demand, is_proved));
            lines.extend(guard_caveats(model));
        }
        None => lines.extend(wrapped(NO_GUARD)),
    }
    lines
}

fn recovery(count: usize, covers_errors: bool) -> Vec<String> {
    let leads = if covers_errors {
        "leads"
    } else {
        "should lead"
    };
    wrapped(&format!(
        "For readings outside the interval, the whole controller has {count} recovery piece(s). \
         Each {leads} back into it in one cycle, under the same assumptions."
    ))
}

/// The least and the greatest value of a level, in words.
pub(super) fn level_in_words(range: [Rational; 2]) -> String {
    let [lowest, highest] = range.each_ref().map(readable);
    if lowest == highest {
        lowest
    } else {
        format!("{lowest} to {highest}, by the time on the clock")
    }
}

/// The name of the level beyond which the guard lets no rest begin.
pub(super) fn low_level_name(model: &Model) -> &'static str {
    match model.is_well() {
        true => "high level",
        false => "low level",
    }
}

fn guard_levels(model: &Model, levels: &GuardLevels, covers_errors: bool) -> Vec<String> {
    let low = level_in_words(levels.low_range());
    let high = readable(&levels.high);
    let min_off = readable(&model.pump().min_off);
    let acts = if covers_errors {
        "never acts"
    } else {
        "should not act, but may"
    };
    wrapped(&format!(
        "The whole controller has a guard. Above a reading of {high} it stops the pump at once. \
         Below {low}, it runs the pump as soon as that has rested for {min_off}. \
         Under the assumptions above it {acts}, as long as demand also stays under the guard's."
    ))
}

/// What the guard keeps, and all that this assumes.
pub(super) fn guard_promise(
    model: &Model,
    levels: &GuardLevels,
    demand: &GuardDemand,
    is_proved: bool,
) -> Vec<String> {
    let mut lines = guard_claim(model, is_proved);
    lines.extend(guard_assumptions(model, levels));
    lines.extend(guard_demand(model, demand));
    lines
}

fn guard_claim(model: &Model, is_proved: bool) -> Vec<String> {
    let min = readable(&model.tank().min);
    let max = readable(&model.tank().max);
    let volume = format!("the volume from {min} to {max}");
    wrapped(&if is_proved {
        let asker = match model.policy() {
            Policy::Levels => "table asks",
            _ => "plan does",
        };
        format!("Whatever the {asker}, and through any restart, the guard keeps {volume} if:")
    } else {
        format!("The guard should keep {volume}, but that is NOT proved, even if:")
    })
}

fn guard_assumptions(model: &Model, levels: &GuardLevels) -> Vec<String> {
    let misreading = readable(&model.uncertainty().volume);
    let delay = readable(&model.guard_delay());
    let mut bridge = match model.station().empties {
        true => (levels.mirrored(&model.reflection())).bridge(&model.as_filling()),
        false => levels.bridge(model),
    };
    if !bridge.is_zero() {
        let step = default_step(&bridge, 100);
        bridge = (bridge / &step).floor() * step;
    }
    let bridge = readable(&bridge);
    let clock = clock_assumption(model);
    let Words { start, vessel, .. } = model.words();
    let low_level = low_level_name(model);
    let station = model.station();
    let pumps = match (station.count, station.standby) {
        (1, _) => "The pump is available, its flow is as above".to_owned(),
        (_, 0) => "All pumps are available, their flow is as above".to_owned(),
        (_, standby) => format!(
            "At most {standby} pump(s) are unavailable, or trip, in any one spell {start} the {low_level} \
             and the least rest before it. None trips unreported, or while the reading is missing. The \
             flow is as above"
        ),
    };
    wrapped(&format!(
        "- The volume is in the {vessel} at first, and the first reading is not {start} the {low_level}.\n\
         - Every reading is off by at most {misreading}. But up to {bridge} after one that is, a \
           reading may instead be missing, or one that the plant could not have reached, unless the \
           controller has restarted since. Impossible readings that last longer are believed.\n\
         - The time between calls, the clock's resolution and the pump's delay in obeying add up to \
           at most {delay}.\n\
         - {pumps}, and the timer is right.\n\
         - {clock}"
    ))
}

fn clock_assumption(model: &Model) -> String {
    const IN_DOUBT: &str = "Once the controller has lost the clock or seen it jump, it may show \
                            anything until it next passes the cycle's start.";
    let error = model.clock_error();
    let rates = model.guard().map(|demand| model.guard_rates(demand));
    let has_limits = model.policy() == Policy::Levels && !model.tank().limits.is_empty();
    if rates.is_some_and(|rates| rates.len() == 1) && model.surge().is_none() && !has_limits {
        "The clock may show anything.".to_owned()
    } else if error.is_zero() {
        format!(
            "The clock is right, and {} follows it without a jump. So a change to or from \
             summer time is NOT covered; `uncertainty.clock` in the model would cover it. {IN_DOUBT}",
            model.words().demand
        )
    } else {
        format!(
            "The clock's error and its jumps, as for summer time, add up to at most {} either \
             way. {IN_DOUBT}",
            readable(&error)
        )
    }
}

fn guard_demand(model: &Model, demand: &GuardDemand) -> Vec<String> {
    let name = if model.is_well() { "Inflow" } else { "Demand" };
    if let GuardDemand::Rate(_) = demand {
        return vec![format!("- {name} is anything from zero {demand}.")];
    }
    let mut lines = match model.surge() {
        Some(_) => wrapped(&format!(
            "- {name} is anything from zero {demand}. Each stretch is first lengthened at both ends \
             by the clock's error. So its rate is at most:"
        )),
        None => wrapped(&format!(
            "- {name} is anything from zero {demand}, that is:"
        )),
    };
    for peaks in model.stated_guard_rates(demand).chunks(RATES_A_LINE) {
        let row: Vec<String> = peaks
            .iter()
            .map(|peak| format!("{} until {}", readable(&peak.rate), readable(&peak.until)))
            .collect();
        lines.push(format!("    {}", row.join(", ")));
    }
    lines
}

fn guard_caveats(model: &Model) -> Vec<String> {
    let starts = "The guard may start the pump more often than the plan, and may cut a run short.";
    let mut lines = vec![starts.into()];
    if !model.tank().limits.is_empty() {
        lines.push("It does not keep the limits by time of day.".into());
    }
    lines
}
