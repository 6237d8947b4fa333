//! Simple reasons that rule out every interval, each as a part of a sentence.

use num_traits::{One, Signed, Zero};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational, readable};

use crate::encode::corridor::Corridor;
use crate::guard::derive::SilentVolumes;
use crate::model::Model;
use crate::model::derived::Deficit;

/// The first obstacle that the model has. The plainest are tried first.
pub(super) fn first(model: &Model) -> Option<String> {
    let plain = margins_fill_tank(model)
        .or_else(|| pump_cannot_deliver(model))
        .or_else(|| demand_is_below_margin(model))
        .or_else(|| spread_exceeds_room(model))
        .or_else(|| peak_exceeds_room(model))
        .or_else(|| no_room_inside_guard(model));
    plain.or_else(|| {
        let corridor = Corridor::of(model);
        limits_clash(model, &corridor).or_else(|| opening_rest_is_too_long(model, &corridor))
    })
}

/// The height of the tank inside its margins.
pub(super) fn room(model: &Model) -> Rational {
    model.widest_interval().width()
}

/// The least distance between the lowest and the highest end of a cycle that runs the pump.
pub(super) fn end_spread(model: &Model) -> Rational {
    let [least, most] = model.drawn_bounds();
    let flows = model.flow_range();
    let of_reading_and_demand = model.volume_margin() * Int::from(2) + most.total() - least.total();
    if most.total().is_zero() {
        return of_reading_and_demand;
    }
    let of_flow = flows.width() * most.total() / &flows.least;
    // One run has two switches, and each slips one way in either trajectory.
    let of_timing = flows.most * model.slip() * Int::from(4);
    of_reading_and_demand + of_flow + of_timing
}

fn margins_fill_tank(model: &Model) -> Option<String> {
    room(model).is_negative().then(|| {
        format!(
            "the tank holds {} between its limits, less than the margin of {} on each side",
            readable(&model.tank.height()),
            readable(&model.volume_margin())
        )
    })
}

/// Even the longest run does not make up for a cycle's demand and the margin.
fn pump_cannot_deliver(model: &Model) -> Option<String> {
    let pump = &model.pump;
    let margin = model.volume_margin();
    let [_, most_drawn] = model.drawn_bounds();
    let needed = most_drawn.total() + &margin;
    if needed.is_zero() {
        return None;
    }

    let longest_run = model.latest_switch() - &pump.min_off;
    if longest_run < pump.min_on {
        return Some(format!(
            "the pump can never run, because a rest of {} and a run of {} do not fit in the {} \
             from the reading to the latest time for a switch",
            readable(&pump.min_off),
            readable(&pump.min_on),
            readable(&model.latest_switch())
        ));
    }

    let least_flow = model.flow_range().least;
    let running = longest_run - model.slip() * Int::from(2);
    let delivered = &least_flow * &running;
    if delivered >= needed {
        return None;
    }
    let rate_needed = if running.is_zero() {
        "infinity".to_owned()
    } else {
        rounded_up(&(needed / &running))
    };
    Some(format!(
        "the pump can deliver at most {} a cycle (a rate of {} for {} of the period of {}), but \
         demand can draw {} ({} nominally) and the margin takes {} more; it would need a rate of \
         at least {rate_needed}",
        readable(&delivered),
        readable(&least_flow),
        readable(&running),
        readable(model.period()),
        readable(most_drawn.total()),
        readable(model.drawn_nominally().total()),
        readable(&margin),
    ))
}

fn demand_is_below_margin(model: &Model) -> Option<String> {
    let margin = model.volume_margin();
    let [least_drawn, _] = model.drawn_bounds();
    (*least_drawn.total() < margin).then(|| {
        format!(
            "demand may draw as little as {} a cycle, so from a reading at the top of an interval \
             one cycle cannot end the margin of {} below it",
            readable(least_drawn.total()),
            readable(&margin)
        )
    })
}

fn spread_exceeds_room(model: &Model) -> Option<String> {
    let spread = end_spread(model);
    let room = room(model);
    (spread > room).then(|| {
        format!(
            "errors and the margin spread the volume at the end of a cycle over {}, but the tank \
             leaves only {} inside its margins",
            readable(&spread),
            readable(&room)
        )
    })
}

fn peak_exceeds_room(model: &Model) -> Option<String> {
    let Deficit { loss, from, until } = model.worst_deficit(1);
    let room = room(model);
    (loss > room).then(|| {
        format!(
            "from time {} to {} demand can draw {} more than the pump can deliver, but the tank \
             leaves only {} inside its margins",
            readable(&model.clock_at(&from)),
            readable(&clock_at_end(model, &until)),
            readable(&loss),
            readable(&room)
        )
    })
}

/// A time at which the guard's levels are closer together than the plan can hold the volume.
fn no_room_inside_guard(model: &Model) -> Option<String> {
    let silent = SilentVolumes::of(model)?;
    let margins = model.volume_margin() * Int::from(2);
    let [least, most] = model.drawn_bounds();
    let spread_at = |time: &Rational| most.at(time) - least.at(time) + &margins;
    let room_at = |time: &Rational| &silent.greatest - silent.least.at(time);

    let times = silent.least.0.iter().chain(&most.0).map(|knot| &knot.time);
    let tightest = times.max_by_key(|time| spread_at(time) - room_at(time))?;
    let spread = spread_at(tightest);
    let room = room_at(tightest);
    (spread > room).then(|| {
        format!(
            "by time {}, demand and the margin spread the volume over {}, but the guard's levels \
             leave the plan only {} then",
            readable(&clock_at_end(model, tightest)),
            Surd::from(spread).rounded(),
            Surd::from(room.max(Rational::zero())).rounded()
        )
    })
}

/// Limits by time of day that leave no room at some time, however the pump is run.
fn limits_clash(model: &Model, corridor: &Corridor) -> Option<String> {
    if model.tank.limits.is_empty() {
        return None;
    }
    let lower = &corridor.lower_limit;
    let upper = &corridor.upper_limit;
    let margins = &corridor.margin * Int::from(2);
    let overlap_at = |time: &Rational| lower.at(time) - upper.at(time) + &margins;
    let times = lower.0.iter().chain(&upper.0).map(|knot| &knot.time);
    let (overlap, time) = times.map(|time| (overlap_at(time), time)).max()?;
    if !overlap.is_positive() {
        return None;
    }
    let limits = match model.guard {
        Some(_) => "`tank.limits` and the guard's levels",
        None => "`tank.limits`",
    };
    Some(format!(
        "{limits} cannot all be kept by one schedule. Allowing for errors, at time {} the least \
         volume that meets every minimum is {} more than the greatest that meets every maximum",
        readable(&model.clock_at(time)),
        rounded_up(&overlap)
    ))
}

/// A demand, or a limit, that even the fullest tank cannot meet without pumping at once.
fn opening_rest_is_too_long(model: &Model, corridor: &Corridor) -> Option<String> {
    let rest = (&model.pump.min_off + &corridor.slip).min(model.period().clone());
    let needed = corridor.lower_limit.at(&rest) + &corridor.margin;
    let fullest = corridor.upper_limit.initial() - &corridor.margin;
    if needed <= fullest {
        return None;
    }
    let remedy = if model.seeks_best_start() {
        "The other starts that were tried fail too; a finer `cycle.step` tries more"
    } else {
        "Start the cycle at a quieter time: try --cycle-start best"
    };
    Some(format!(
        "each cycle opens with a rest of {} (`pump.min_off`), here from time {}. To get through \
         that rest and the demand after it, a cycle would have to start with a volume of {}, but \
         it can start with at most {}. {remedy}",
        readable(&model.pump.min_off),
        readable(model.cycle_start()),
        readable(&needed),
        readable(&fullest),
    ))
}

/// The time on the clock at which something ends: the period rather than 0.
fn clock_at_end(model: &Model, since_reading: &Rational) -> Rational {
    let time = model.clock_at(since_reading);
    if time.is_zero() {
        model.period().clone()
    } else {
        time
    }
}

/// A positive number, rounded up to four significant digits.
fn rounded_up(value: &Rational) -> String {
    let mut scale = Rational::one();
    while (value * &scale).to_integer() < 1000.into() {
        scale = scale * Int::from(10);
    }
    readable(&((value * &scale).ceil() / scale))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::Source;

    fn obstacle(rate: u32, segments: &str) -> Option<String> {
        let text = format!(
            "tank = {{ min = 0, max = 10 }}
             pump = {{ rate = {rate}, activations = 1, min_on = 1, min_off = 1 }}
             demand.segments = [{segments}]"
        );
        first(&Model::read(&Source::new(&text)).unwrap())
    }

    #[test]
    fn a_weak_pump_is_told_the_rate_that_it_needs() {
        // It must deliver 20 in the 9 that the opening rest leaves.
        let weak = obstacle(2, "{ until = 10, rate = 2 }").unwrap();
        assert!(weak.ends_with("a rate of at least 2.223"), "{weak}");
        assert_eq!(obstacle(3, "{ until = 10, rate = 2 }"), None);
    }

    #[test]
    fn a_peak_at_the_end_of_the_cycle_ends_at_the_period() {
        let peak = obstacle(4, "{ until = 8, rate = 0 }, { until = 10, rate = 10 }").unwrap();
        assert!(
            peak.starts_with("from time 8 to 10 demand can draw 12 more"),
            "{peak}"
        );
    }
}
