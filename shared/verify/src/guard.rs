//! The proof that a guard's levels keep the tank, whatever a plan commands.
//!
//! The guard looks at a reading at least once in every `time_error`. Above the high level it stops
//! the pump. Below the low level it keeps the pump running, or starts it once it has rested for
//! `min_off`.
//!
//! - The pump is left running only after a reading at or below the high level, and only until the
//!   next look.
//! - The pump is stopped, or left at rest by choice, only after a reading at or above the low
//!   level. If all later readings are below it, the pump runs from `min_off + time_error` later at
//!   the latest, and never stops.
//! - The two never pull against each other, if the low level is nowhere above the high one.
//!
//! So it is enough to check one step of running from the high level, and one rest followed by an
//! endless run from each point of the low level.
//!
//! **A clock that is wrong or jumps** changes only the demand that follows a stop. That is taken to
//! be, at each moment, the greatest of any time within `clock_error`.
//!
//! **Without a believed reading**, the guard reckons the least and the most that the sensor could
//! show. It holds the least against the low level and the most against the high one, so the first
//! two points hold as before. The third holds while that range cannot reach both levels, which is
//! checked for the time `bridge`.

use num_traits::Zero;
use pumpsynth_exact::Rational;

use crate::failure::shown;
use crate::input::guard::{Guard, interpolated};
use crate::input::plant::Plant;

/// Why a guard's levels do not keep the tank.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
#[non_exhaustive]
pub struct GuardFailure {
    /// The reading from which it goes wrong.
    pub reading: Rational,
    /// When, on the clock.
    pub time: Rational,
    /// What goes wrong.
    pub kind: GuardFailureKind,
}

/// What is wrong with a guard's levels.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GuardFailureKind {
    /// The guard's numbers, or the plant's, make no sense.
    #[error("the low level is not one period of a continuous curve")]
    Malformed,
    /// The low level is above this high one.
    #[error("the low level is above the high one, {}", shown(.0))]
    LevelsCross(Rational),
    /// The volume can reach this, which is above the tank's upper limit.
    #[error("the volume can reach {} before the guard stops the pump", shown(.0))]
    Overflows(Rational),
    /// A cycle can draw this much, which the pump cannot make up for.
    #[error("the guard's demand of {} a cycle is more than the pump delivers", shown(.0))]
    PumpTooWeak(Rational),
    /// The volume can fall to this, which is below the tank's lower limit.
    #[error(
        "if the pump stops at that level and time of the clock, the volume can fall to {}",
        shown(.0)
    )]
    RunsDry(Rational),
    /// While a reading is bridged, the range of volumes can grow to this, and reach both levels.
    #[error("while a reading is bridged, the volume is known only to within {}", shown(.0))]
    BridgeTooLong(Rational),
}

fn fail(
    reading: &Rational,
    time: &Rational,
    kind: GuardFailureKind,
) -> Result<(), Box<GuardFailure>> {
    Err(Box::new(GuardFailure {
        reading: reading.clone(),
        time: time.clone(),
        kind,
    }))
}

/// Proves that the volume stays in the tank for ever, from any moment at which it is in the tank
/// and the reading is not below the low level.
pub fn prove_guard(plant: &Plant, guard: &Guard) -> Result<(), Box<GuardFailure>> {
    if !plant.is_valid() || !guard.is_valid(plant.period()) {
        return fail(&guard.high, &Rational::zero(), GuardFailureKind::Malformed);
    }
    if let Some([time, level]) = guard.low.iter().find(|[_, level]| *level > guard.high) {
        return fail(
            level,
            time,
            GuardFailureKind::LevelsCross(guard.high.clone()),
        );
    }
    check_high_level(plant, guard)?;
    check_bridge(plant, guard)?;
    check_low_level(plant, guard)
}

fn check_high_level(plant: &Plant, guard: &Guard) -> Result<(), Box<GuardFailure>> {
    let [_, greatest_flow] = plant.flows();
    let fullest = &guard.high + &plant.volume_error + greatest_flow * &plant.time_error;
    if fullest > plant.tank[1] {
        let kind = GuardFailureKind::Overflows(fullest);
        return fail(&guard.high, &Rational::zero(), kind);
    }
    Ok(())
}

fn check_bridge(plant: &Plant, guard: &Guard) -> Result<(), Box<GuardFailure>> {
    // The controller reckons with the plan's own demand too, where that is above the guard's.
    let guarded = guard.stated_rates(plant).into_iter().map(|[_, rate]| rate);
    let planned = plant.segments.iter().flat_map(|row| plant.rates(row));
    let greatest_demand = guarded.chain(planned).max().unwrap_or_default();
    let [_, greatest_flow] = plant.flows();
    let width = (greatest_flow + greatest_demand) * &guard.bridge;
    match (guard.low.iter()).find(|[_, level]| level + &width > guard.high) {
        Some([time, level]) => fail(level, time, GuardFailureKind::BridgeTooLong(width)),
        None => Ok(()),
    }
}

fn check_low_level(plant: &Plant, guard: &Guard) -> Result<(), Box<GuardFailure>> {
    let drawdown = Drawdown::new(plant, guard);
    if drawdown.drawn_a_period > &drawdown.flow * plant.period() {
        let [time, level] = &guard.low[0];
        return fail(
            level,
            time,
            GuardFailureKind::PumpTooWeak(drawdown.drawn_a_period),
        );
    }

    // The least volume is concave in the time of the stop, except at these times.
    let corners_of_level = guard.low.iter().map(|[time, _]| time.clone());
    for stop in corners_of_level.chain(drawdown.corners()) {
        let reading = interpolated(&guard.low, &stop);
        let emptiest = &reading - &plant.volume_error - drawdown.after(&stop);
        if emptiest < plant.tank[0] {
            return fail(&reading, &stop, GuardFailureKind::RunsDry(emptiest));
        }
    }
    Ok(())
}

/// How far the volume can fall after a stop, if the pump rests and then runs for ever. It holds if
/// the pump makes up for a period's draw.
struct Drawdown<'a> {
    period: &'a Rational,
    /// The pump's least flow.
    flow: Rational,
    /// The longest time from a stop to the next start.
    wait: Rational,
    /// From [`Guard::most_drawn`].
    drawn: Vec<[Rational; 2]>,
    drawn_a_period: Rational,
    /// How far demand is ahead of a pump that has always run: the most at or after each point of
    /// `drawn`. Later periods are no worse than those two.
    worst_lead: Vec<Rational>,
}

impl<'a> Drawdown<'a> {
    fn new(plant: &'a Plant, guard: &Guard) -> Drawdown<'a> {
        let [flow, _] = plant.flows();
        let drawn = guard.most_drawn(plant);
        let lead = |[time, volume]: &[Rational; 2]| volume - &flow * time;
        let mut worst_lead: Vec<Rational> = drawn.iter().map(lead).collect();
        for index in (1..worst_lead.len()).rev() {
            if worst_lead[index] > worst_lead[index - 1] {
                worst_lead[index - 1] = worst_lead[index].clone();
            }
        }
        Drawdown {
            period: plant.period(),
            wait: &guard.min_off + &plant.time_error,
            drawn_a_period: interpolated(&drawn, plant.period()),
            flow,
            drawn,
            worst_lead,
        }
    }

    /// The times in one period at which a stop, or the start after it, meets a change of demand.
    fn corners(&self) -> impl Iterator<Item = Rational> {
        let first_period = &self.drawn[..=self.drawn.len() / 2];
        let stops = first_period.iter().map(|[time, _]| time.clone());
        let stops_before_starts = self.drawn.iter().map(|[start, _]| {
            let (_, stop) = self.split(start - &self.wait);
            stop
        });
        stops.chain(stops_before_starts)
    }

    /// The greatest fall after a stop at a time on the clock.
    fn after(&self, stop: &Rational) -> Rational {
        let (periods_rested, start) = self.split(stop + &self.wait);
        // The volume is least as the pump starts, or at a later corner if demand outruns the pump.
        let at_start = interpolated(&self.drawn, &start);
        let next_corner = self.drawn.partition_point(|[time, _]| *time < start);
        let at_later_corner = &self.worst_lead[next_corner] + &self.flow * &start;
        let net_drawn = periods_rested * &self.drawn_a_period + at_start.max(at_later_corner);
        net_drawn - interpolated(&self.drawn, stop)
    }

    /// A time as its whole periods, and what the clock then shows.
    fn split(&self, time: Rational) -> (Rational, Rational) {
        let periods = (&time / self.period).floor();
        let on_clock = time - &periods * self.period;
        (periods, on_clock)
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_exact::Int;

    use super::*;

    fn whole(number: i32) -> Rational {
        Int::from(number).into()
    }

    /// A pump of rate 3 that rests for 1. Demand is 1 until 8, and then 5 until 10.
    fn guarded(low_level: i32) -> (Plant, Guard) {
        let mut plant = Plant {
            tank: [0, 20].map(whole),
            pump_rate: whole(3),
            ..Plant::default()
        };
        plant.add_segment(whole(8), whole(1), [None, None]);
        plant.add_segment(whole(10), whole(5), [None, None]);
        let guard = Guard {
            low: vec![[0, low_level].map(whole), [10, low_level].map(whole)],
            high: whole(20),
            min_off: whole(1),
            rates: Vec::new(),
            factor: whole(1),
            ..Guard::default()
        };
        (plant, guard)
    }

    #[test]
    fn the_volume_falls_through_the_rest_and_through_a_peak_after_it() {
        let (plant, guard) = guarded(7);
        let drawdown = Drawdown::new(&plant, &guard);
        // From 7: 1 in the rest and 2 * 2 in the peak. From 8: 5 in the rest and then 2.
        let falls = [0, 7, 8, 9].map(|stop| drawdown.after(&whole(stop)));
        assert_eq!(falls, [1, 5, 7, 5].map(whole));
    }

    #[test]
    fn a_clock_that_may_jump_lengthens_the_peak_at_both_ends() {
        let (plant, mut guard) = guarded(10);
        guard.clock_error = whole(1);
        // From 7: 5 in the rest, and then 2 in each of three more units of peak.
        let failure = prove_guard(&plant, &guard).unwrap_err();
        assert_eq!(failure.time, whole(7));
        assert_eq!(failure.kind, GuardFailureKind::RunsDry(whole(-1)));
    }

    #[test]
    fn a_bridged_range_may_not_reach_both_levels() {
        let (plant, mut guard) = guarded(12);
        guard.bridge = whole(1);
        assert_eq!(prove_guard(&plant, &guard), Ok(()));
        guard.bridge = whole(2);
        let failure = prove_guard(&plant, &guard).unwrap_err();
        assert_eq!(failure.kind, GuardFailureKind::BridgeTooLong(whole(16)));
    }

    #[test]
    fn the_low_level_must_cover_the_worst_stop() {
        let (plant, guard) = guarded(7);
        assert_eq!(prove_guard(&plant, &guard), Ok(()));
        let (plant, guard) = guarded(6);
        let failure = prove_guard(&plant, &guard).unwrap_err();
        assert_eq!(failure.time, whole(8));
        assert_eq!(failure.kind, GuardFailureKind::RunsDry(whole(-1)));
    }
}
