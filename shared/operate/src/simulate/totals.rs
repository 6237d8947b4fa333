//! The figures of a simulation, and their sums over its cycles.

use std::sync::LazyLock;

use num_traits::{Zero, pow};
use pumpsynth_control::simulation::Caller;
use pumpsynth_model::{Model, Policy};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational, approximate};
use serde::Serialize;

use super::baseline::Baseline;
use super::cycle::Figures;
use super::trial::Trial;

/// A sum whose denominator outgrows this is rounded to that many decimals from then on.
static LONGEST_DENOMINATOR: LazyLock<Int> = LazyLock::new(|| pow(Int::from(10), 200));

/// How a controller did.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// What was run.
    #[serde(flatten)]
    pub trial: Trial,
    /// The mean volume.
    pub mean: Surd,
    /// The least volume.
    pub min: Surd,
    /// The greatest volume.
    pub max: Surd,
    /// How often a pump was started.
    pub starts: u64,
    /// Under levels: what each pump did.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pumps: Vec<PumpUse>,
    /// The cycles that left the tank or its limits, ended outside the interval, or found no
    /// schedule.
    pub violations: u64,
    /// The mean cost of a cycle's energy, for the times that the pump truly ran, if there is a
    /// tariff.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bill: Option<Surd>,
    /// The mean cost of a cycle as it truly went, unless that is just the mean volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Surd>,
    /// A plain controller under the same errors.
    pub baseline: Baseline,
}

/// The figures of the cycles so far.
pub(super) struct Totals {
    pub(super) starts: u64,
    pub(super) violations: u64,
    least: Rational,
    most: Rational,
    /// The integral of the volume. It may not be in lowest terms.
    area: Rational,
    /// The cost of all the energy, likewise.
    paid: Rational,
}

impl Totals {
    pub(super) fn new(start: &Rational) -> Totals {
        Totals {
            starts: 0,
            violations: 0,
            least: start.clone(),
            most: start.clone(),
            area: Rational::zero(),
            paid: Rational::zero(),
        }
    }

    pub(super) fn add(&mut self, cycle: Figures) {
        self.area = bounded_sum(&self.area, &cycle.area);
        self.paid = bounded_sum(&self.paid, &cycle.bill);
        if cycle.least < self.least {
            self.least = cycle.least;
        }
        if cycle.most > self.most {
            self.most = cycle.most;
        }
    }

    /// Turns the sums into means over the trial's cycles.
    pub(super) fn finish(self, model: &Model, trial: Trial, baseline: Baseline) -> Simulation {
        let cycles = Int::from(trial.cycles);
        let mean = self.area.reduced() / (model.period() * &cycles);
        let bill = self.paid.reduced() / &cycles;
        let charges = &model.cost().start * Int::from(self.starts) / &cycles;
        let cost = &bill + charges + &model.cost().volume * &mean;
        Simulation {
            trial,
            mean: mean.into(),
            min: self.least.into(),
            max: self.most.into(),
            starts: self.starts,
            pumps: Vec::new(),
            violations: self.violations,
            bill: (!model.cost().tariff.is_empty()).then(|| bill.into()),
            cost: (!model.cost().is_mean_volume()).then(|| cost.into()),
            baseline,
        }
    }
}

/// A sum over cycles with one more term. It is exact until it has grown long, which it does because
/// each piece that is used brings its own denominator into it.
fn bounded_sum(sum: &Rational, term: &Rational) -> Rational {
    let longest = &*LONGEST_DENOMINATOR;
    let numerator = sum.numer() * term.denom() + term.numer() * sum.denom();
    let denominator = sum.denom() * term.denom();
    if sum.denom() < longest {
        Rational::new(numerator, denominator)
    } else {
        Rational::new_raw(numerator * longest / denominator, longest.clone())
    }
}

/// What one pump did over a whole run.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PumpUse {
    /// For how long it ran. A model with no unit of time is taken to be in hours.
    pub hours: f64,
    /// How often it was started.
    pub starts: u64,
    /// Its shortest run that ended, in the model's unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortest_run: Option<f64>,
}

impl PumpUse {
    /// All the pumps under levels, and none under a plan.
    pub(crate) fn all(model: &Model, caller: &Caller<'_>) -> Vec<PumpUse> {
        let hour = model.units().hour().as_ref().map_or(1.0, approximate);
        let records = caller.pumps().into_iter();
        let pumps = records.map(|record| PumpUse {
            hours: record.running_time / hour,
            starts: record.starts,
            shortest_run: record.shortest_run,
        });
        pumps.filter(|_| model.policy() == Policy::Levels).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_is_exact_until_it_is_long() {
        let one_in = |denominator: Int| Rational::new(1.into(), denominator);
        let third = one_in(3.into());
        assert_eq!(bounded_sum(&one_in(6.into()), &third), one_in(2.into()));

        // 0.00...01 + 0.33...333... is cut to 0.33...34.
        let longest = LONGEST_DENOMINATOR.clone();
        let sum = bounded_sum(&one_in(longest.clone()), &third);
        assert_eq!(sum.denom(), &longest);
        assert_eq!(sum.numer() * &Int::from(3), longest + Int::from(2));
    }
}
