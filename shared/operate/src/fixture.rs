//! Small plants for the unit tests.

use pumpsynth_control::simulation::Plant;
use pumpsynth_model::{Model, Source};
use pumpsynth_qe::{Rational, parse_number};

use super::settings;

/// A tank from 0 to 20 and a pump of rate 3, with the keys that are given.
pub(super) fn model(keys: &str) -> Model {
    sized(20, 3, keys)
}

fn sized(max: u32, rate: u32, keys: &str) -> Model {
    let text = format!(
        "tank.min = 0
        tank.max = {max}
        pump = {{ rate = {rate}, power = 1, activations = 2, min_on = 1, min_off = 1 }}
        {keys}"
    );
    Model::read(&Source::new(&text)).unwrap()
}

pub(super) fn number(text: &str) -> Rational {
    parse_number(text).unwrap()
}

/// The pump gives 5. Energy costs 1 until 4 on the clock and 3 after. The cycle begins at 6. The
/// guard's levels are 2 and 100, with no margins.
pub(super) fn plant() -> Plant {
    let keys = "tank.limits = [{ from = 8, until = 8, min = 20 }]
        demand.segments = [{ until = 10, rate = 1 }]
        guard.demand = 2
        cycle.start = 6
        cost.tariff = [{ until = 4, price = 1 }, { until = 10, price = 3 }]";
    let model = sized(100, 5, keys);
    let levels = model.guard_levels().unwrap().unwrap();
    let mut guard = settings::guard(&model, &levels, true);
    guard.deadband = 0.0;
    super::plant::guarded(&model, &levels, &guard)
}
