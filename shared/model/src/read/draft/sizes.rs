//! Guessing a tank, a pump and errors that fit a demand.

use num_traits::{One, Signed, Zero};
use pumpsynth_optimize::default_step;
use pumpsynth_qe::{Int, Rational};

use crate::model::Model;
use crate::model::station::ByVolume;
use crate::read::error::{ModelError, Place};

/// The numbers that no file of demand tells.
pub(super) struct Sizes {
    /// `tank.max`.
    pub(super) tank: Rational,
    /// `pump.rate`.
    pub(super) rate: Rational,
    /// Both `pump.min_on` and `pump.min_off`.
    pub(super) rest: Rational,
    /// `uncertainty.volume`.
    pub(super) volume_error: Rational,
    /// `uncertainty.time`.
    pub(super) time_error: Rational,
    /// What only a log of level and pumps shows.
    pub(super) station: Option<StationSizes>,
}

/// The keys that a draft has only for a log of level and pumps.
pub(super) struct StationSizes {
    /// `tank.min`.
    pub(super) bottom: Rational,
    /// `tank.area`, unless the log holds volumes.
    pub(super) area: Option<Rational>,
    /// Whether nothing in the log shows that.
    pub(super) is_area_guessed: bool,
    /// `units.level`.
    pub(super) level_unit: Option<&'static str>,
    /// `pump.count`.
    pub(super) count: usize,
    /// Whether the pumps empty a well.
    pub(super) empties: bool,
}

impl Sizes {
    /// Sizes that make a valid model, and mean nothing.
    pub(super) fn placeholders() -> Sizes {
        Sizes {
            tank: Rational::one(),
            rate: Rational::one(),
            rest: Rational::one(),
            volume_error: Rational::one(),
            time_error: Rational::zero(),
            station: None,
        }
    }

    /// Sizes for the model's demand and guard. Its own sizes do not matter.
    pub(super) fn fitting(model: &Model) -> Result<Sizes, ModelError> {
        let period = model.period();
        let [_, _, most_drawn] = model.drawn_in_cycle();
        if !most_drawn.is_positive() {
            let message = "nothing is drawn in its ordinary cycles, so no pump can be fitted";
            return Err(Place::Demand(0..0).error(message));
        }
        let extreme = ExtremeDemand::of(model);

        // The pump runs for at most half of an ordinary cycle, and outruns the guard's demand by a
        // quarter.
        let for_ordinary = &most_drawn * Int::from(2);
        let for_extreme = &extreme.drawn * fraction(5, 4);
        let rate = rounded_up(for_ordinary.max(for_extreme) / period);
        let rest = default_step(period, 48) * Int::from(2);

        // The tank holds the guard's reserve, much of a cycle's draw, and twice the band's width
        // and a least run.
        let reserve = reserve(model, &extreme, &rate, &rest);
        let slack = (model.widest_spread() + &rate * &rest) * Int::from(2);
        let tank = rounded_up(reserve + most_drawn * fraction(3, 5) + slack);
        Ok(Sizes {
            volume_error: default_step(&tank, 400),
            time_error: &rest / Int::from(20),
            tank,
            rate,
            rest,
            station: None,
        })
    }
}

/// The guard's demand, or without a guard the highest rates known.
struct ExtremeDemand {
    /// What it draws in a cycle.
    drawn: Rational,
    highest_rate: Rational,
}

impl ExtremeDemand {
    fn of(model: &Model) -> ExtremeDemand {
        let rates = match &model.guard {
            Some(demand) => model.guard_rates(demand),
            None => model.highest_rates(),
        };
        let mut drawn = Rational::zero();
        let mut highest_rate = Rational::zero();
        let mut from = Rational::zero();
        for peak in rates {
            drawn = drawn + (&peak.until - &from) * &peak.rate;
            highest_rate = highest_rate.max(peak.rate);
            from = peak.until;
        }
        ExtremeDemand {
            drawn,
            highest_rate,
        }
    }
}

/// The top of the guard's low level for such a pump, or without a guard the most drawn in a rest.
fn reserve(model: &Model, extreme: &ExtremeDemand, rate: &Rational, rest: &Rational) -> Rational {
    let mut roomy = model.clone();
    roomy.pump.station.stages[0].rate = ByVolume(vec![rate.clone()]);
    roomy.pump.min_off = rest.clone();
    roomy.uncertainty.volume = Rational::zero();
    roomy.tank.max = &extreme.drawn * Int::from(10);
    match roomy.guard_levels() {
        Some(Ok(levels)) => {
            let [_, top] = levels.low_range();
            top
        }
        _ => &extreme.highest_rate * rest,
    }
}

fn fraction(top: i32, bottom: i32) -> Rational {
    Rational::new(top.into(), bottom.into())
}

/// Rounded up to two digits.
fn rounded_up(number: Rational) -> Rational {
    let step = default_step(&number, 10);
    (number / &step).ceil() * step
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::readable;

    use super::*;
    use crate::read::Source;

    #[test]
    fn a_steady_demand_gets_a_pump_of_twice_its_rate() {
        let text = "
            tank = { min = 0, max = 1 }
            pump = { rate = 1, activations = 1, min_on = 1, min_off = 1 }
            demand.segments = [{ until = 24, rate = 5 }]";
        let sizes = Sizes::fitting(&Model::read(&Source::new(text)).unwrap()).unwrap();
        // The tank holds 1 for a rest, 72 of the 120 drawn, and 4 for two least runs.
        let found = [&sizes.rate, &sizes.rest, &sizes.tank].map(readable);
        assert_eq!(found, ["10", "0.2", "77"]);
    }
}
