//! The proof that a guard's levels keep the tank, whatever a plan commands.
//!
//! The guard looks at a reading at least once in every `time_error`. Above the high level it stops the pump.
//! Below the low level it keeps the pump running, or starts it once it has rested for `min_off`.
//!
//! - The pump is left running only after a reading at or below the high level, and only until the next look.
//! - The pump is stopped, or left at rest by choice, only after a reading at or above the low level. If all later
//!   readings are below it, the pump runs from `min_off + time_error` later at the latest, and never stops.
//! - The two never pull against each other, if the low level is nowhere above the high one.
//!
//! So it is enough to check one step of running from the high level, and one rest followed by an endless run from
//! each point of the low level.

use num_traits::{Signed, Zero};
use pumpsynth_qe::Rational;

use crate::Plant;
use crate::failure::shown;

/// A guard's levels, and the demand that they are claimed to withstand.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Guard {
    /// Points `[time, reading]` over one period of the clock, joined by straight lines.
    pub low: Vec<[Rational; 2]>,
    /// A reading.
    pub high: Rational,
    /// How long the pump must rest after it stops.
    pub min_off: Rational,
    /// Rows `[until, rate]` that cover the clock. With none, the greatest rates of the plant's segments are meant.
    pub rates: Vec<[Rational; 2]>,
    /// Demand is anything from zero to this many times those rates.
    pub factor: Rational,
}

/// Why a guard's levels do not keep the tank.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
#[non_exhaustive]
pub struct GuardFailure {
    /// The reading from which it goes wrong.
    pub reading: Rational,
    /// When, on the clock.
    pub time: Rational,
    /// What goes wrong, in words.
    pub detail: String,
}

/// The value of straight lines through some points, at a time within them.
pub(crate) fn interpolated(points: &[[Rational; 2]], time: &Rational) -> Rational {
    let next = points
        .partition_point(|[at, _]| at < time)
        .clamp(1, points.len() - 1);
    let [[from, first], [to, last]] = [&points[next - 1], &points[next]];
    first + (last - first) * (time - from) / (to - from)
}

impl Guard {
    /// Whether the low level is one period of a continuous curve, and the rates cover that period.
    pub(crate) fn is_valid(&self, period: &Rational) -> bool {
        let ascends = |rows: &[[Rational; 2]]| rows.is_sorted_by(|one, next| one[0] < next[0]);
        let [first, .., last] = &self.low[..] else {
            return false;
        };
        let is_periodic = first[0].is_zero() && last[0] == *period && first[1] == last[1];
        let are_rates_right = self
            .rates
            .iter()
            .all(|[until, rate]| until.is_positive() && !rate.is_negative())
            && self.rates.last().is_none_or(|[until, _]| until == period);
        is_periodic
            && are_rates_right
            && ascends(&self.low)
            && ascends(&self.rates)
            && !self.factor.is_negative()
            && !self.min_off.is_negative()
    }

    /// Points `[time, volume]` of the most that can be drawn from time zero, over two periods.
    fn most_drawn(&self, plant: &Plant) -> Vec<[Rational; 2]> {
        let of_plant = plant
            .segments
            .iter()
            .map(|segment| [segment.until.clone(), plant.rates(segment)[1].clone()]);
        let rates: Vec<[Rational; 2]> = if self.rates.is_empty() {
            of_plant.collect()
        } else {
            self.rates.clone()
        };
        let mut points = vec![[Rational::zero(), Rational::zero()]];
        for lap in [&Rational::zero(), plant.period()] {
            for [until, rate] in &rates {
                let [from, drawn] = &points[points.len() - 1];
                let until = lap + until;
                let drawn = drawn + (&until - from) * rate * &self.factor;
                points.push([until, drawn]);
            }
        }
        points
    }
}

fn fail(reading: &Rational, time: &Rational, detail: String) -> Result<(), Box<GuardFailure>> {
    Err(Box::new(GuardFailure {
        reading: reading.clone(),
        time: time.clone(),
        detail,
    }))
}

/// Proves that the volume stays in the tank for ever, from any moment at which it is in the tank and the reading is
/// not below the low level.
pub fn prove_guard(plant: &Plant, guard: &Guard) -> Result<(), Box<GuardFailure>> {
    let zero = Rational::zero();
    if !plant.is_valid() || !guard.is_valid(plant.period()) {
        return fail(
            &guard.high,
            &zero,
            "the low level is not one period of a continuous curve".into(),
        );
    }
    if let Some([time, level]) = guard.low.iter().find(|[_, level]| *level > guard.high) {
        return fail(
            level,
            time,
            format!(
                "the low level is above the high one, {}",
                shown(&guard.high)
            ),
        );
    }
    let [_, greatest_flow] = plant.flows();
    let fullest = &guard.high + &plant.volume_error + greatest_flow * &plant.time_error;
    if fullest > plant.tank[1] {
        let detail = format!(
            "the volume can reach {} before the guard stops the pump",
            shown(&fullest)
        );
        return fail(&guard.high, &zero, detail);
    }
    check_low_level(plant, guard)
}

fn check_low_level(plant: &Plant, guard: &Guard) -> Result<(), Box<GuardFailure>> {
    let period = plant.period();
    let [flow, _] = plant.flows();
    let drawn = guard.most_drawn(plant);
    let drawn_a_period = interpolated(&drawn, period);
    if drawn_a_period > &flow * period {
        let detail = format!(
            "the guard's demand of {} a cycle is more than the pump delivers",
            shown(&drawn_a_period)
        );
        return fail(&guard.low[0][1], &Rational::zero(), detail);
    }

    // How far demand is ahead of a pump that has always run: the most at or after each point. Later periods are
    // no worse than these two.
    let mut worst_lead: Vec<Rational> = drawn
        .iter()
        .map(|[time, volume]| volume - &flow * time)
        .collect();
    for index in (1..worst_lead.len()).rev() {
        worst_lead[index - 1] = (&worst_lead[index - 1]).max(&worst_lead[index]).clone();
    }

    // The least volume is concave in the time of the stop, except where the stop or the start meets a corner.
    let wait = &guard.min_off + &plant.time_error;
    let laps = |time: &Rational| (time / period).floor();
    let corners = guard
        .low
        .iter()
        .chain(&drawn[..=drawn.len() / 2])
        .map(|[time, _]| time.clone());
    let starts_at_corner = drawn
        .iter()
        .map(|[time, _]| time - &wait)
        .map(|time| &time - laps(&time) * period);
    for stop in corners.chain(starts_at_corner) {
        let laps_rested = laps(&(&stop + &wait));
        let start = &stop + &wait - &laps_rested * period;
        let later = &worst_lead[drawn.partition_point(|[time, _]| *time < start)];
        let behind_by = interpolated(&drawn, &start).max(later + &flow * &start);
        let fall = laps_rested * &drawn_a_period + behind_by - interpolated(&drawn, &stop);

        let reading = interpolated(&guard.low, &stop);
        let emptiest = &reading - &plant.volume_error - fall;
        if emptiest < plant.tank[0] {
            let detail = format!(
                "if the pump stops at that level and time of the clock, the volume can fall to {}",
                shown(&emptiest)
            );
            return fail(&reading, &stop, detail);
        }
    }
    Ok(())
}
