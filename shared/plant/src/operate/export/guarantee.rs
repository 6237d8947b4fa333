//! What the header says of the whole controller in cycles that do not go as planned.

use pumpsynth_qe::readable;

use super::header::wrapped;
use crate::{Controller, GuardDemand, GuardLevels, Model};

/// As many as fit in a line.
const RATES_A_LINE: usize = 4;

impl Controller<'_> {
    /// Paragraphs on recovery and the guard. `covers_errors` is the verdict of that name.
    pub(super) fn beyond_the_plan(&self, covers_errors: bool) -> Vec<String> {
        let mut lines = vec![String::new()];
        if !self.recovery.is_empty() {
            lines.extend(wrapped(&format!(
                "For readings outside the interval, the whole controller has {} recovery law(s). Each {} back into \
                 it in one cycle, under the same assumptions.",
                self.recovery.len(),
                if covers_errors { "leads" } else { "should lead" }
            )));
            lines.push(String::new());
        }
        match self.guard.zip(self.model.guard()) {
            Some((levels, demand)) => {
                lines.extend(guard(self.model, levels, covers_errors));
                lines.push(String::new());
                lines.extend(guard_claim(self.model, demand, self.check_guard().is_ok()));
            }
            None => lines.extend(wrapped(
                "This model has no guard. The whole controller follows the plan, whatever the level, in each cycle \
                 that begins with a reading that has a law. In any other, and after a jump of the clock, it starts \
                 the pump below a low level and stops it above a high one. NOTHING is proved for those cycles, so \
                 the plant needs its own interlocks. A [guard] in the model gives levels that are proved.",
            )),
        }
        lines
    }
}

fn guard(model: &Model, levels: &GuardLevels, covers_errors: bool) -> Vec<String> {
    let [lowest, highest] = levels.low_range().each_ref().map(readable);
    let low = if lowest == highest {
        lowest
    } else {
        format!("{lowest} to {highest}, by the time on the clock")
    };
    wrapped(&format!(
        "The whole controller has a guard. Above a reading of {} it stops the pump at once. Below {low}, it runs \
         the pump as soon as that has rested for {}. Under the assumptions above it {}.",
        readable(&levels.high),
        readable(&model.pump.min_off),
        if covers_errors {
            "never acts"
        } else {
            "should not act, but may"
        }
    ))
}

fn guard_claim(model: &Model, demand: &GuardDemand, is_proved: bool) -> Vec<String> {
    let tank = format!(
        "from {} to {}",
        readable(&model.tank.min),
        readable(&model.tank.max)
    );
    let mut lines = wrapped(&match is_proved {
        true => format!(
            "Whatever the plan does, and through any restart, the guard keeps the volume {tank} if:"
        ),
        false => {
            format!("The guard should keep the volume {tank}, but that is NOT proved, even if:")
        }
    });
    let errors = &model.uncertainty;
    lines.extend([
        "- The volume is in the tank at first, and the first reading is not below the low level.".into(),
        format!("- Every reading is a number, and is off by at most {}.", readable(&errors.volume)),
        format!("- The time between calls, plus the pump's delay in obeying, is at most {}.", readable(&errors.time)),
        "- The pump's flow is as above, and the clock is right. Once the controller has seen the clock".into(),
        "  jump, it may be wrong until it next shows the cycle's start, provided that it runs.".into(),
    ]);
    match demand {
        GuardDemand::Rate(_) => lines.push(format!("- Demand is anything from zero {demand}.")),
        GuardDemand::Factor(_) => {
            lines.push(format!("- Demand is anything from zero {demand}, that is:"));
            let rates = model.guard_rates(demand);
            for peaks in rates.chunks(RATES_A_LINE) {
                let row = peaks.iter().map(|peak| {
                    format!("{} until {}", readable(&peak.rate), readable(&peak.until))
                });
                lines.push(format!("    {}", Vec::from_iter(row).join(", ")));
            }
        }
    }
    lines.push(
        "The guard may start the pump more often than the plan, and may cut a run short.".into(),
    );
    if !model.tank.limits.is_empty() {
        lines.push("It does not keep the limits by time of day.".into());
    }
    lines
}
