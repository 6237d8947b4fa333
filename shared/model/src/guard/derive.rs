//! The least room that a guard needs.
//!
//! A pump that stops at `t` may not run again until `t + wait`, where `wait` is its least rest plus
//! the guard's delay. So the low level at `t` is the tank's lower limit, plus what is drawn while
//! waiting, plus the [reserve](super::reserve) then, plus the error of the reading.
//!
//! Under levels there is a second low level, for a pump that has rested and waits only for the
//! delay. Each is also high enough for every limit by time of day that fits under the high level.
//!
//! What is needed is convex between the times at which `t` or `t + wait` meets a change of rate or
//! the end of a limit. Straight lines between those times, rounded up, are therefore never below it.

use std::collections::BTreeSet;

use num_traits::{One, Zero};
use pumpsynth_optimize::default_step;
use pumpsynth_qe::Rational;

use crate::guard::levels::{Corner, GuardLevels};
use crate::guard::reserve::Reserves;
use crate::guard::shortfall::Shortfall;
use crate::guard::supply::{Supply, trip_loss};
use crate::guard::surge::Surge;
use crate::guard::window::Window;
use crate::model::Model;
use crate::model::control::Policy;
use crate::model::curve::{Curve, Knot};
use crate::model::demand::Peak;
use crate::model::guard::GuardDemand;

/// Levels are rounded to a power of ten that gives at least this many steps across the tank.
const ROUNDING_STEPS_A_TANK: u32 = 10_000;
/// After so many rounds in which the flow and the levels did not agree, the least flow is taken.
const MOST_ROUNDS: u32 = 40;

#[doc(hidden)]
impl Model {
    /// The levels for the model's guard, if it has one, or why there are none.
    pub fn guard_levels(&self) -> Option<Result<GuardLevels, Box<Shortfall>>> {
        Some(levels(self, self.guard.as_ref()?))
    }

    /// Levels for a model without a guard, to fall back on in a cycle that has no plan. They are for
    /// the highest rates known, capped at the pump's flow if it cannot keep up, and may prove nothing.
    pub fn standby_levels(&self) -> GuardLevels {
        let mut rates = self.guard_rates(&GuardDemand::Factor(Rational::one()));
        let supply = Supply::anywhere(self);
        if let Some(levels) = levels_for_rates(self, &rates, &supply) {
            return levels;
        }
        let least_flow = self.flow_range().least;
        for peak in rates.iter_mut().filter(|peak| peak.rate > least_flow) {
            peak.rate = least_flow.clone();
        }
        levels_for_rates(self, &rates, &supply).expect("a pump keeps up with its own flow")
    }
}

/// The levels that keep the model's tank under a guard's demand, or why there are none.
fn levels(model: &Model, demand: &GuardDemand) -> Result<GuardLevels, Box<Shortfall>> {
    let surge = (model.surge()).map(|(factor, days)| Surge::new(model, factor, days));
    let rates = model.guard_rates(demand);
    let mut supply = Supply::when_empty(model);
    let mut rounds = 0;
    let levels = loop {
        let levels = match &surge {
            Some(surge) => levels_for_surge(model, surge, &supply),
            None => levels_for_rates(model, &rates, &supply),
        };
        let delivered = supply.a_period(model);
        let levels = levels.ok_or(Shortfall::Pump { delivered })?;
        let lower = supply.min(&Supply::below(model, &levels));
        if lower == supply {
            break levels;
        }
        rounds += 1;
        supply = match rounds == MOST_ROUNDS {
            true => Supply::anywhere(model),
            false => lower,
        };
    };
    let highest = levels.low.iter().max_by_key(|corner| &corner.level);
    match highest {
        Some(corner) if corner.level > levels.high => Err(Box::new(Shortfall::Tank {
            low: corner.clone(),
            high: levels.high,
        })),
        _ => Ok(levels),
    }
}

/// The unit to which levels are rounded.
pub(crate) fn rounding_unit(model: &Model) -> Rational {
    default_step(&model.tank.height(), ROUNDING_STEPS_A_TANK)
}

/// `None` if the demand draws more over a period than the pump delivers.
fn levels_for_rates(model: &Model, rates: &[Peak], supply: &Supply) -> Option<GuardLevels> {
    let least_flow = supply.steady_flow(model);
    let rates = Peak::sum(rates, &supply.shortfalls(model));
    let drawn = Curve::integral(rates.iter().map(|peak| (&peak.until, peak.rate.clone())));
    if *drawn.total() > &least_flow * model.period() {
        return None;
    }
    let reserves = Reserves::new(&drawn, &least_flow);
    Some(levels_for(model, &|wait, window| {
        reserves.need(wait, window)
    }))
}

/// `None` if some stretch of one period draws more than the pump delivers.
fn levels_for_surge(model: &Model, surge: &Surge<'_>, supply: &Supply) -> Option<GuardLevels> {
    let flow = supply.steady_flow(model);
    let (_, drawn) = surge.worst_period();
    let need = |wait: &Rational, window: Option<&Window>| surge.need(&flow, wait, window);
    (drawn <= supply.a_period(model)).then(|| levels_for(model, &need))
}

/// For a wait, the most that the volume can fall from each time of the clock: by any time, or by one
/// in a window. At a time with no corner it is at most the straight line between its neighbours.
type Need<'a> = &'a dyn Fn(&Rational, Option<&Window>) -> Curve;

fn levels_for(model: &Model, need: Need<'_>) -> GuardLevels {
    let unit = rounding_unit(model);
    let error = &model.uncertainty.volume;
    let delay = model.guard_delay();
    let rest = model.wait_after_stop();

    // The reading may be low, and the pump may stop late.
    let greatest_flow = model.flow_range().most;
    let high = &model.tank.max - error - greatest_flow * &delay;
    let high = (high / &unit).floor() * &unit;

    let error = error + trip_loss(model);
    let level = |wait: &Rational, window: Option<&Window>, min: &Rational| {
        let corner =
            |Knot { time, value }| Knot::new(time, ((min + value + &error) / &unit).ceil() * &unit);
        Curve(need(wait, window).0.into_iter().map(corner).collect()).without_needless_knots()
    };
    let mut lows = vec![level(&rest, None, &model.tank.min)];
    let mut rested_lows = Vec::new();
    let mut limits = Vec::new();
    if model.policy() == Policy::Levels {
        rested_lows.push(level(&delay, None, &model.tank.min));
        for (index, limit) in model.tank.limits.iter().enumerate() {
            let Some(min) = limit.min.as_ref().filter(|_| rest < *model.period()) else {
                continue;
            };
            let window = Window::around(limit, &model.clock_error(), model.period());
            let low = level(&rest, Some(&window), min);
            if low.0.iter().all(|corner| corner.value <= high) {
                lows.push(low);
                rested_lows.push(level(&delay, Some(&window), min));
                limits.push(index);
            }
        }
    }

    // Both levels get the corners of all, and no pump stops where it would have to start.
    let knots = lows.iter().chain(&rested_lows).flat_map(|curve| &curve.0);
    let times = BTreeSet::from_iter(knots.map(|knot| &knot.time));
    let highest = |curves: &[&Curve]| {
        let corner = |time: &&Rational| {
            let level = curves.iter().map(|curve| curve.at(time)).max()?;
            Some(Corner {
                time: (*time).clone(),
                level: (level / &unit).ceil() * &unit,
            })
        };
        times.iter().filter_map(corner).collect()
    };
    GuardLevels {
        low: highest(&Vec::from_iter(lows.iter().chain(&rested_lows))),
        rested_low: highest(&Vec::from_iter(&rested_lows)),
        limits,
        high,
        is_for_well: false,
    }
}

/// The volumes at which no reading makes the guard act. For the plan they are tighter limits.
pub(crate) struct SilentVolumes {
    /// In time counted from the reading.
    pub(crate) least: Curve,
    pub(crate) greatest: Rational,
}

impl SilentVolumes {
    /// `None` if the model has no guard. A guard with no levels leaves no volume at all.
    pub(crate) fn of(model: &Model) -> Option<SilentVolumes> {
        Some(match levels(model, model.guard.as_ref()?) {
            Ok(levels) => SilentVolumes::between(&levels, model),
            Err(_) => SilentVolumes::empty(model),
        })
    }

    /// Some room is left over for exported code. It rounds; and it may take a cycle's reading
    /// `uncertainty.time` late, when the draw can be anywhere across a band.
    fn between(levels: &GuardLevels, model: &Model) -> SilentVolumes {
        let unit = rounding_unit(model);
        let mut room = &model.uncertainty.volume + &unit;
        if model.is_banded() {
            let late = (&model.uncertainty.time).min(model.period());
            let [least, most] = model.drawn_bounds().map(|drawn| drawn.at(late));
            room = room + ((most - least) / &unit).ceil() * unit;
        }
        let raised = |corner: &Corner| Knot::new(corner.time.clone(), &corner.level + &room);
        let on_clock = Curve(levels.low.iter().map(raised).collect());
        SilentVolumes {
            least: on_clock.rotated(model.cycle_start()),
            greatest: &levels.high - room,
        }
    }

    /// At least a full tank and at most an empty one, which no volume is.
    fn empty(model: &Model) -> SilentVolumes {
        let full_at = |time: Rational| Knot::new(time, model.tank.max.clone());
        let ends = [Rational::zero(), model.period().clone()];
        SilentVolumes {
            least: Curve(ends.map(full_at).into()),
            greatest: model.tank.min.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::readable;

    use crate::model::Model;
    use crate::read::Source;

    fn levels(segments: &str, guard: &str) -> (Vec<String>, String) {
        let text = format!(
            "tank = {{ min = 1, max = 100 }}
             pump = {{ rate = 4, activations = 2, min_on = 1, min_off = 0.9 }}
             uncertainty = {{ volume = 0.5, time = 0.1 }}
             demand.segments = [{segments}]
             guard = {{ {guard} }}"
        );
        let levels = Model::read(&Source::new(&text))
            .unwrap()
            .guard_levels()
            .unwrap()
            .unwrap();
        let low = levels
            .low
            .iter()
            .map(|corner| format!("{}:{}", readable(&corner.time), readable(&corner.level)));
        (low.collect(), readable(&levels.high))
    }

    #[test]
    fn a_demand_that_the_pump_outruns_needs_only_one_rest() {
        let (low, high) = levels("{ until = 10, rate = 1 }", "demand = 3");
        assert_eq!(low, ["0:4.5", "10:4.5"]);
        assert_eq!(high, "99.1");
    }

    #[test]
    fn the_low_level_rises_ahead_of_a_peak_even_in_the_period_before() {
        // The peak takes 4 more than the pump gives. Before it, the pump gains 2 in a unit of time.
        let (low, _) = levels(
            "{ until = 2, rate = 3 }, { until = 10, rate = 1 }",
            "factor = 2",
        );
        assert_eq!(low, ["0:9.5", "1:7.5", "2:3.5", "9:7.5", "10:9.5"]);
    }
}
