//! Running a controller for many cycles.
//!
//! Each cycle is exact, so a volume that only touches a limit is never taken for a violation. Between
//! cycles, a volume whose fraction has grown long is rounded by at most a billionth of the tank.

mod cycle;
mod noise;
mod threshold;

use fastrand::Rng;
use num_traits::Zero;
use pumpsynth_optimize::{Surd, default_step};
use pumpsynth_qe::{Int, Rational, approximate};
use serde::Serialize;

use crate::Controller;
use cycle::Flows;
use noise::{Errors, PARTS};
use threshold::Thresholds;

pub use noise::Noise;
pub use threshold::Baseline;

const GRAINS_A_TANK: u32 = 1_000_000_000;

/// What to simulate.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// How many cycles. At least one is run.
    pub cycles: u64,
    /// The true volume at the start of the first.
    #[serde(serialize_with = "as_number")]
    pub start: Rational,
    /// The errors.
    pub noise: Noise,
    /// The same seed gives the same errors.
    pub seed: u64,
}

fn as_number<S: serde::Serializer>(value: &Rational, out: S) -> Result<S::Ok, S::Error> {
    Surd::from(value.clone()).serialize(out)
}

impl Trial {
    /// One cycle without errors.
    pub fn new(start: Rational) -> Trial {
        Trial { cycles: 1, start, noise: Noise::None, seed: 0 }
    }
}

/// The state of the plant from one corner of the volume until the next.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Since the start of the first cycle.
    pub time: f64,
    /// The true volume.
    pub volume: f64,
    /// Whether the pump runs.
    pub is_on: bool,
    /// The true outflow.
    pub demand: f64,
}

/// Takes each cycle's number, its points, and those of the [`Baseline`].
pub type Trace<'a> = &'a mut dyn FnMut(u64, &[Point], &[Point]);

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
    /// How often the pump was started.
    pub starts: u64,
    /// The cycles that left the tank, ended outside the interval, or found no schedule.
    pub violations: u64,
    /// A plain controller under the same errors.
    pub baseline: Baseline,
}

impl Controller<'_> {
    /// Runs a trial. The controller need not be safe: what goes wrong is counted.
    pub fn simulate(&self, trial: &Trial, mut trace: Option<Trace<'_>>) -> Simulation {
        let (model, cycles, flows) = (self.model, trial.cycles.max(1), Flows::new(self.model));
        let (mut rng, mut baseline) = (Rng::with_seed(trial.seed), Thresholds::new(model, approximate(&trial.start)));
        let (misread, grain) = (
            &model.uncertainty.volume / Int::from(PARTS),
            default_step(&(&model.tank.max - &model.tank.min), GRAINS_A_TANK),
        );
        let (mut volume, mut area, mut starts, mut violations) = (trial.start.clone(), Rational::zero(), 0, 0);
        let (mut least, mut most) = (volume.clone(), volume.clone());
        let (period, longest) = (approximate(model.period()), grain.denom().clone().max(GRAINS_A_TANK.into()));
        for number in 0..cycles {
            let errors = Errors::draw(model, trial.noise, &mut rng);
            let reading = &volume - &misread * Int::from(errors.reading);
            let start = self.clamped(&reading);
            let times = self.law_at(start).map(|law| law.times(start));
            let (mut ours, mut theirs, offset) = (vec![], vec![], number as f64 * period);
            let (keep_ours, keep_theirs): (&mut dyn FnMut(Point), &mut dyn FnMut(Point)) =
                (&mut |point| ours.push(Point { time: point.time + offset, ..point }), &mut |point| {
                    theirs.push(Point { time: point.time + offset, ..point })
                });
            let cycle =
                flows.run(&volume, times.as_deref().unwrap_or_default(), &errors, trace.is_some().then_some(keep_ours));
            baseline.run(&flows, &errors, trace.is_some().then_some(keep_theirs));
            trace.iter_mut().for_each(|trace| trace(number, &ours, &theirs));

            let returns = (self.low..=self.high).contains(&&cycle.end);
            violations +=
                u64::from(times.is_none() || !returns || cycle.least < model.tank.min || cycle.most > model.tank.max);
            starts += times.map_or(0, |times| times.len().div_ceil(2) as u64);
            (area, least, most, volume) = (area + cycle.area, least.min(cycle.least), most.max(cycle.most), cycle.end);
            if *volume.denom() > longest {
                let rounded = (&volume / &grain).round() * &grain;
                volume = if returns { self.clamped(&rounded).clone() } else { rounded };
            }
        }
        let mean = area / (model.period() * Int::from(cycles));
        let trial = Trial { cycles, ..trial.clone() };
        Simulation {
            trial,
            mean: mean.into(),
            min: least.into(),
            max: most.into(),
            starts,
            violations,
            baseline: baseline.result,
        }
    }

    /// The lowest, the nominal and the highest run of one cycle after a reading, each with its end.
    pub fn band(&self, reading: &Rational) -> [Vec<Point>; 3] {
        let (flows, start) = (Flows::new(self.model), self.clamped(reading));
        let times = self.law_at(start).map(|law| law.times(start)).unwrap_or_default();
        [-1, 0, 1].map(|side| {
            let (volume, mut points) = (start + &self.model.uncertainty.volume * Int::from(side), vec![]);
            let cycle = flows.run(
                &volume,
                &times,
                &Errors::each(self.model, || side * PARTS),
                Some(&mut |point| points.push(point)),
            );
            points.push(Point {
                time: approximate(self.model.period()),
                volume: approximate(&cycle.end),
                is_on: false,
                demand: 0.0,
            });
            points
        })
    }
}
