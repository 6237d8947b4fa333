//! The room that the tank leaves for the *supply*: the start volume plus all that was pumped.
//!
//! The volume is the supply less the volume drawn. So the supply must stay above the tank's lower
//! limit plus the most drawn, and below its upper limit plus the least drawn. The supply never
//! falls, and never rises faster than the pump's flow, so nothing is lost by drawing both limits in
//! to curves that do neither. Against those, a few tests decide safety at all times:
//!
//! - The lowest trajectory is on or above the lower limit at each switch *on*, and at the period's
//!   end.
//! - The highest trajectory is on or below the upper limit at time 0, and at each switch *off*.

use pumpsynth_exact::Range;
use pumpsynth_qe::Rational;

use crate::guard::derive::SilentVolumes;
use crate::model::Model;
use crate::model::curve::Curve;

/// What safety asks of the supply, in time counted from the reading.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Corridor {
    /// The least supply of the lowest trajectory. It never falls, nor rises faster than
    /// the least flow.
    pub(crate) lower_limit: Curve,
    /// The most supply of the highest trajectory. It never falls, nor rises faster than
    /// the greatest flow.
    pub(crate) upper_limit: Curve,
    /// The pump's flow in the lowest trajectory, and in the highest.
    pub(crate) flows: Range,
    /// How far below and above the reading those trajectories start. It is not in the curves.
    pub(crate) margin: Rational,
    /// How far each switch is moved: inwards in the lowest trajectory, and outwards in the highest.
    pub(crate) slip: Rational,
}

impl Corridor {
    pub(crate) fn of(model: &Model) -> Corridor {
        let flows = model.flow_range();
        let [least_drawn, most_drawn] = model.drawn_bounds();
        let [least_volume, mut greatest_volume] = model.limit_curves();

        let for_tank = most_drawn.plus_staircase(&least_volume);
        let mut lower_limit = lowest_supply_over(&for_tank, &flows.least);
        if let Some(silent) = SilentVolumes::of(model) {
            let for_guard = silent.least.plus(&most_drawn);
            lower_limit = lower_limit.pointwise_max(&lowest_supply_over(&for_guard, &flows.least));
            for knot in &mut greatest_volume.0 {
                if knot.value > silent.greatest {
                    knot.value = silent.greatest.clone();
                }
            }
        }
        let allowed = least_drawn.plus_staircase(&greatest_volume);
        Corridor {
            lower_limit,
            upper_limit: highest_supply_under(&allowed, &flows.most),
            flows,
            margin: model.volume_margin(),
            slip: model.slip(),
        }
    }
}

/// The highest curve under `allowed` that neither falls nor rises faster than `flow`.
fn highest_supply_under(allowed: &Curve, flow: &Rational) -> Curve {
    allowed.never_falling().rate_limited(flow)
}

/// The lowest such curve over `needed`. Turned half a circle, that is the same question.
fn lowest_supply_over(needed: &Curve, flow: &Rational) -> Curve {
    highest_supply_under(&needed.turned(), flow).turned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::Source;

    #[test]
    fn limits_reach_back_and_forward_in_time() {
        let text = "
            tank.min = 0
            tank.max = 10
            tank.limits = [{ from = 4, until = 4, min = 2 }, { from = 6, until = 7, max = 8 }]
            pump = { rate = 3, activations = 1, min_on = 1, min_off = 1 }
            demand.segments = [{ until = 10, rate = 1 }]";
        let corridor = Corridor::of(&Model::read(&Source::new(text)).unwrap());
        assert_eq!(corridor.lower_limit.to_text(), "0:0 3:3 4:6 6:6 10:10");
        assert_eq!(
            corridor.upper_limit.to_text(),
            "0:10 4:14 6:14 7:15 8:18 10:20"
        );
    }
}
