//! All that the loop knows of a controller, in floats.

use num_traits::One;
use pumpsynth_qe::{Int, Rational, approximate};

use super::pieces::{self, Piece};
use super::timing;
use crate::guard::{GuardDemand, GuardLevels};
use crate::model::Model;
use crate::result::controller::Controller;

/// Beyond any ordinary plant's numbers. Some PLC compilers refuse a literal that a 32-bit float
/// cannot hold.
const HUGE: f64 = 1e30;

/// A plan may touch the tank's limits and the interval's ends. So that rounding cannot make a fault
/// of that, a reading may be further out by one such part of the tank.
const PARTS_A_TANK: u32 = 1_000_000_000;
/// A steady caller is believed up to twice this share of the period between calls.
const SLOWEST_PACE: f64 = 1.0 / 32.0;
/// A clock that goes back by more than this share of the period is taken to have gone forward by
/// the rest.
const SMALL_STEP_BACK: f64 = 1.0 / 8.0;
/// As a share of the period: far above the rounding in a timer, and far below any real delay.
const SLACK: f64 = 1e-10;
/// After so many periods a float can hardly tell the time within one.
const MOST_PERIODS: f64 = 1e12;

/// Times are in the model's unit, and levels are readings. `export/constants.rs` says what each is.
#[derive(Debug, Clone)]
pub(crate) struct Tables {
    pub(crate) period: f64,
    pub(crate) cycle_start: f64,
    pub(crate) tick: f64,
    pub(crate) slowest_pace: f64,
    pub(crate) small_step_back: f64,
    pub(crate) slack: f64,
    pub(crate) clock_limit: f64,
    /// Beyond any reading or time. A reading that is not within it is not a number.
    pub(crate) no_limit: f64,

    pub(crate) min_on: f64,
    pub(crate) min_off: f64,
    pub(crate) flow: f64,
    pub(crate) least_flow: f64,
    pub(crate) most_flow: f64,
    pub(crate) first_demand: f64,
    pub(crate) most_demand: f64,

    pub(crate) least_reading: f64,
    pub(crate) most_reading: f64,
    pub(crate) middle: f64,
    /// In order. Each begins where the one before ends, and together they reach from `-no_limit` to
    /// `no_limit`.
    pub(crate) pieces: Vec<Piece>,

    /// If not, the levels are the model's standby levels.
    pub(crate) has_guard: bool,
    pub(crate) high_level: f64,
    pub(crate) resume_level: f64,
    pub(crate) highest_low: f64,
    /// They rise strictly, from 0 to the period.
    pub(crate) corner_times: Vec<f64>,
    pub(crate) corner_levels: Vec<f64>,
}

impl Tables {
    pub(crate) fn new(controller: &Controller<'_>) -> Tables {
        let model = controller.model;
        let error = &model.uncertainty.volume;
        let period = approximate(model.period());
        let tick = timing::tick(model);
        let [least_flow, most_flow] = model.flow_range();

        let levels = fallback_levels(controller);
        let [_, highest_low] = levels.low_range();
        let (corner_times, corner_levels) = corners(&levels).into_iter().unzip();
        // Two readings of one volume can differ by twice the error.
        let room_for_a_run = &most_flow * (&model.pump.min_on + &tick) + error + error;

        let rounding = (&model.tank.max - &model.tank.min) / Int::from(PARTS_A_TANK);
        let beyond_tank = error + rounding;
        let beyond_interval = &beyond_tank + timing::late_reading_error(model);
        let least_reading = approximate(&(&model.tank.min - &beyond_tank));
        let most_reading = approximate(&(&model.tank.max + &beyond_tank));
        let largest = least_reading.abs().max(most_reading.abs()).max(period);
        let no_limit = HUGE.max(2.0 * largest);
        Tables {
            period,
            cycle_start: approximate(model.cycle_start()),
            tick: approximate(&tick),
            slowest_pace: (SLOWEST_PACE * period).max(approximate(&tick)),
            small_step_back: SMALL_STEP_BACK * period,
            slack: SLACK * period,
            clock_limit: MOST_PERIODS * period,
            no_limit,
            min_on: approximate(&model.pump.min_on),
            min_off: approximate(&model.pump.min_off),
            flow: approximate(&model.pump.rate),
            least_flow: approximate(&least_flow),
            most_flow: approximate(&most_flow),
            first_demand: approximate(&timing::first_demand(model)),
            most_demand: approximate(&most_demand(model)),
            least_reading,
            most_reading,
            middle: approximate(&((controller.low + controller.high) / Int::from(2))),
            pieces: pieces::table(controller, &beyond_interval, no_limit),
            has_guard: controller.guard.is_some(),
            high_level: approximate(&levels.high),
            resume_level: approximate(&(&levels.high - room_for_a_run)),
            highest_low: approximate(&highest_low),
            corner_times,
            corner_levels,
        }
    }

    /// At a time from 0 to the period on the clock.
    pub(super) fn low_level(&self, time: f64) -> f64 {
        let times = &self.corner_times;
        let levels = &self.corner_levels;
        let next = times
            .partition_point(|corner| *corner <= time)
            .clamp(1, times.len() - 1);
        let share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        levels[next - 1] + share * (levels[next] - levels[next - 1])
    }
}

/// The time and the level of each corner. Of those that share a float for their time, the highest
/// stands for all.
fn corners(levels: &GuardLevels) -> Vec<(f64, f64)> {
    let mut corners: Vec<(f64, f64)> = Vec::new();
    for corner in &levels.low {
        let time = approximate(&corner.time);
        let level = approximate(&corner.level);
        match corners.last_mut() {
            Some((last_time, last_level)) if *last_time == time => {
                *last_level = level.max(*last_level)
            }
            _ => corners.push((time, level)),
        }
    }
    corners
}

/// The greatest demand at any time: the guard's, or else the highest rate known.
fn most_demand(model: &Model) -> Rational {
    let as_known = GuardDemand::Factor(Rational::one());
    let peaks = model.guard_rates(model.guard().unwrap_or(&as_known));
    let rates = peaks.into_iter().map(|peak| peak.rate);
    rates.max().unwrap_or_default()
}

/// The levels that the whole controller falls back on: its guard's, or else the model's standby
/// levels.
pub(crate) fn fallback_levels(controller: &Controller<'_>) -> GuardLevels {
    match controller.guard {
        Some(levels) => levels.clone(),
        None => controller.model.standby_levels(),
    }
}
