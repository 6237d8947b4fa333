//! A small plant for the unit tests.

use pumpsynth_control::simulation::Plant;

use crate::model::Model;
use crate::operate::settings;
use crate::read::Source;

/// Energy costs 1 until 4 on the clock and 3 after. The cycle begins at 6. The guard's levels are 2
/// and 100, with no margins.
pub(super) fn plant() -> Plant {
    let text = "
            tank = { min = 0, max = 100, limits = [{ from = 8, until = 8, min = 20 }] }
            pump = { rate = 5, power = 1, activations = 2, min_on = 1, min_off = 1 }
            demand.segments = [{ until = 10, rate = 1 }]
            guard.demand = 2
            cycle.start = 6
            cost.tariff = [{ until = 4, price = 1 }, { until = 10, price = 3 }]";
    let model = Model::read(&Source::new(text)).unwrap();
    let levels = model.guard_levels().unwrap().unwrap();
    let mut guard = settings::guard(&model, &levels, true);
    guard.deadband = 0.0;
    super::plant::plant(&model, &levels, &guard)
}
