//! The cases that a guard's claims go through: each low level, and each limit that it keeps.

use pumpsynth_model::{GuardLevels, Limit, Model};
use pumpsynth_qe::Rational;
use pumpsynth_qe::smtlib::number;

use super::terms::any;

/// A way for the pump to be off, and how long it may then stay off below its level.
pub(super) struct Wait {
    /// How a claim about it begins.
    pub(super) after: &'static str,
    pub(super) name: &'static str,
    /// The script's function for its level.
    pub(super) is_above_level: &'static str,
    pub(super) length: Rational,
}

/// One for each low level.
pub(super) fn waits(model: &Model, levels: &GuardLevels) -> Vec<Wait> {
    let mut waits = vec![Wait {
        after: "after a stop at or above the low level",
        name: "the rest",
        is_above_level: "above_low_level",
        length: &model.pump().min_off + model.guard_delay(),
    }];
    if !levels.rested_low.is_empty() {
        waits.push(Wait {
            after: "with a rested pump at or above the rested level",
            name: "the delay",
            is_above_level: "above_rested_level",
            length: model.guard_delay(),
        });
    }
    waits
}

/// The limits that the levels claim, each with its least volume.
pub(super) fn kept_limits<'a>(
    model: &'a Model,
    levels: &'a GuardLevels,
) -> impl Iterator<Item = (&'a Limit, &'a Rational)> {
    let limits = levels
        .limits
        .iter()
        .filter_map(|index| model.tank().limits.get(*index));
    limits.filter_map(|limit| Some((limit, limit.min.as_ref()?)))
}

/// That a limit may hold at a time of the first three periods, on a clock that may be wrong. With a
/// `reach` other than zero, that it may hold less than that far from the time.
pub(super) fn is_during(model: &Model, limit: &Limit, time: &str, reach: &str) -> String {
    let error = model.clock_error();
    let mut until = &limit.until + &error;
    if limit.until < limit.from {
        until = until + model.period();
    }
    let [from, until] = [&limit.from - error, until].each_ref().map(number);
    let relation = if reach == "0" { "<=" } else { "<" };
    any(["(- 2)", "(- 1)", "0", "1", "2", "3", "4"].map(|laps| {
        format!("({relation} (- {from} {reach}) (- {time} (* {laps} period)) (+ {until} {reach}))")
    }))
}
