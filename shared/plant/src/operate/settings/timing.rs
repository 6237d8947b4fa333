//! What a late call does to a cycle's reading.

use num_traits::{Signed, Zero};
use pumpsynth_qe::Rational;

use crate::model::Model;

/// The nominal rate of demand over a cycle's first tick.
pub(super) fn first_demand(model: &Model) -> Rational {
    let tick = model.tick();
    model.drawn_nominally().at(&tick) / tick
}

/// How far the draw can stray from nominal before a call comes to take the cycle's reading.
pub(crate) fn late_reading_error(model: &Model) -> Rational {
    let tick = model.tick();
    let rate = first_demand(model);
    let mut error = Rational::zero();
    for edge in model.drawn_bounds() {
        // An edge is straight between its knots, so it strays most at one of them or at the tick.
        let knots = edge.0.iter().map(|knot| &knot.time);
        for time in knots.filter(|time| **time < tick).chain([&tick]) {
            let stray = edge.at(time) - &rate * time;
            error = error.max(stray.abs());
        }
    }
    error
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::readable;

    use super::*;
    use crate::read::Source;

    #[test]
    fn a_late_reading_is_off_by_what_demand_can_stray_in_a_tick() {
        let text = "
            tank = { min = 0, max = 20 }
            pump = { rate = 4, activations = 1, min_on = 1, min_off = 1 }
            demand.segments = [{ until = 10, rate = 2, low = 0.5, high = 3 }]";
        let model = Model::read(&Source::new(text)).unwrap();
        assert_eq!(readable(&model.tick()), "0.01");
        assert_eq!(readable(&first_demand(&model)), "2");
        assert_eq!(readable(&late_reading_error(&model)), "0.015");
    }
}
