//! How a rule names its time.
//!
//! A premise for the beginning or the end of a day is left out. `12 AM` is read as the beginning,
//! and tools that save a network again turn `24:00` into that.

use num_traits::ToPrimitive;
use pumpsynth_model::Model;
use pumpsynth_qe::{Int, Rational, readable};

use super::network::{Engine, Network, RulesError};
use crate::export::paragraph::on_clock;

const HOUR: u64 = 3_600;
const DAY: u64 = 24 * HOUR;
const WEEK: u64 = 7 * DAY;
const LONGEST_PERIOD: u64 = 366 * DAY;

/// A model's times, in the whole seconds that the engines count.
pub(super) struct Times {
    /// In the model's unit.
    pub(super) second: Rational,
    pub(super) period: u64,
    /// The time between two looks at the rules.
    pub(super) rule_step: u64,
}

impl Times {
    pub(super) fn new(model: &Model, engine: Engine) -> Result<Times, RulesError> {
        let name = engine.name();
        let hour = model.units().hour().or_else(|| model.hour_of_day());
        let hour = hour.ok_or_else(|| {
            RulesError(format!(
                "{name}'s rules need times in seconds; set `units.time` in the model, and solve again"
            ))
        })?;
        let second = hour / Int::from(HOUR);

        let period = model.period() / &second;
        let whole = period.to_integer().to_u64();
        let whole = whole.filter(|whole| period.is_integer() && *whole <= LONGEST_PERIOD);
        let period = whole.ok_or_else(|| {
            RulesError(format!(
                "{name}'s rules need a period of whole seconds, up to a year, but the model's is {} s",
                readable(&period)
            ))
        })?;

        // SWMM averages a flow over each step, so a pump takes up to half of another to obey.
        let steps_in_delay = match engine {
            Engine::Epanet => 1,
            Engine::Swmm => 2,
        };
        let delay = model.tick() / &second;
        let rule_step = (&delay / Int::from(steps_in_delay)).to_integer();
        let rule_step = rule_step.to_u64().unwrap_or(HOUR).min(HOUR);
        if rule_step == 0 {
            return Err(RulesError(format!(
                "the guard allows for a delay of {} s, but {name}'s rules take {steps_in_delay} s to \
                 act; raise `uncertainty.time`, and solve again",
                readable(&delay)
            )));
        }
        Ok(Times {
            second,
            period,
            rule_step,
        })
    }

    /// A time of the model's, rounded up.
    pub(super) fn seconds(&self, time: &Rational) -> u64 {
        let seconds = (time / &self.second).ceil().to_integer();
        seconds.to_u64().unwrap_or(u64::MAX)
    }
}

/// The clock that some rules go by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Calendar {
    /// The time of day.
    Daily,
    /// That and the day of the week, which only SWMM knows.
    Weekly,
    /// The time since a run of so many days began.
    Elapsed(u32),
}

impl Calendar {
    /// The simplest for what repeats after `length` seconds.
    pub(super) fn new(length: u64, network: &Network) -> Result<Calendar, RulesError> {
        match (network.engine, network.days) {
            (_, Some(0)) => Err(RulesError("--days must be at least 1".to_owned())),
            _ if DAY.is_multiple_of(length) => Ok(Calendar::Daily),
            (Engine::Swmm, _) if WEEK.is_multiple_of(length) => Ok(Calendar::Weekly),
            (_, Some(days)) => Ok(Calendar::Elapsed(days)),
            (engine, None) => Err(RulesError(format!(
                "this table repeats after {}, which {}'s clock does not; give --days, and the rules \
                 are written out for a run of that length",
                match length {
                    WEEK => "a week".to_owned(),
                    _ => on_clock(length),
                },
                engine.name()
            ))),
        }
    }

    /// The seconds that its rules cover.
    pub(super) fn length(self) -> u64 {
        match self {
            Calendar::Daily => DAY,
            Calendar::Weekly => WEEK,
            Calendar::Elapsed(days) => u64::from(days) * DAY,
        }
    }

    /// The premises of each rule that it takes to cover a band of time.
    pub(super) fn premises(self, engine: Engine, [from, until]: [u64; 2]) -> Vec<Vec<String>> {
        let system = match engine {
            Engine::Epanet => "SYSTEM",
            Engine::Swmm => "SIMULATION",
        };
        let between = |clock: &str, from: u64, until: u64, end: u64| {
            let lower = (from > 0).then(|| format!("{system} {clock} >= {}", on_clock(from)));
            let upper = (until < end).then(|| format!("{system} {clock} < {}", on_clock(until)));
            Vec::from_iter(lower.into_iter().chain(upper))
        };
        let on_day = |day: u64| {
            let midnight = day * DAY;
            let from = from.saturating_sub(midnight);
            // The table begins on Monday, and SWMM counts from 1 on Sunday.
            let mut premises = vec![format!("{system} DAY = {}", (day + 1) % 7 + 1)];
            premises.extend(between("CLOCKTIME", from, until - midnight, DAY));
            premises
        };
        match self {
            Calendar::Daily => vec![between("CLOCKTIME", from, until, DAY)],
            Calendar::Weekly => (from / DAY..until.div_ceil(DAY)).map(on_day).collect(),
            Calendar::Elapsed(_) => vec![between("TIME", from, until, u64::MAX)],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_band_from_saturday_night_is_cut_at_midnight() {
        let band = [5 * DAY + 23 * HOUR, 6 * DAY + 90];
        assert_eq!(
            Calendar::Weekly.premises(Engine::Swmm, band),
            [
                ["SIMULATION DAY = 7", "SIMULATION CLOCKTIME >= 23:00:00"],
                ["SIMULATION DAY = 1", "SIMULATION CLOCKTIME < 00:01:30"]
            ]
        );
    }
}
