//! Running a controller for many cycles, under errors that are drawn within the model's limits.
//!
//! Each cycle is exact, so a volume that only touches a limit is never taken for a violation.
//! Between cycles, a volume whose fraction has grown long is rounded by at most a billionth of the
//! tank.
//!
//! | File | Job |
//! |---|---|
//! | `trial` | What is asked for, and the points of a trace |
//! | `noise` | Drawing one cycle's errors |
//! | `scaled_plant` | The model in integers |
//! | `switches` | The times that a piece commands, and when they truly come |
//! | `cycle` | Following the volume through one cycle |
//! | `baseline` | A two-threshold controller under the same errors |
//! | `totals` | The figures over all cycles |

mod baseline;
mod cycle;
pub(crate) mod noise;
mod scaled_plant;
mod switches;
mod totals;
mod trial;

use fastrand::Rng;
use pumpsynth_model::Model;
use pumpsynth_optimize::default_step;
use pumpsynth_qe::{Int, Rational, approximate};

pub use self::baseline::Baseline;
use self::baseline::TwoThresholds;
pub(crate) use self::baseline::{TWO_THRESHOLDS_LABEL, thresholds};
use self::cycle::CycleStart;
pub use self::noise::Noise;
use self::noise::{Errors, PARTS};
use self::scaled_plant::ScaledPlant;
use self::switches::Commands;
use self::totals::Totals;
pub use self::totals::{PumpUse, Simulation};
pub use self::trial::{Point, Trace, Trial};
use crate::controller::Controller;
use crate::plant;
use crate::slots::slots;

/// Between cycles, a volume is rounded to about one such part of the tank.
const PARTS_A_TANK: u32 = 1_000_000_000;

impl Controller<'_> {
    /// Runs a trial. The controller need not be safe: what goes wrong is counted.
    pub fn simulate(&self, trial: &Trial, mut trace: Option<Trace<'_>>) -> Simulation {
        let model = self.model;
        let trial = Trial {
            cycles: trial.cycles.max(1),
            ..trial.clone()
        };
        let slots = slots(model, &[]);
        let plant = ScaledPlant::new(model, &slots);
        let misreading_part = &model.uncertainty().volume / Int::from(PARTS);
        let rounding = Rounding::new(model);
        let period = approximate(model.period());

        let in_floats = plant::unguarded(model, &slots);
        let mut baseline = TwoThresholds::new(model, &in_floats, approximate(&trial.start));
        let mut totals = Totals::new(&trial.start);
        let mut start = CycleStart::at_rest(trial.start.clone());
        let mut rng = Rng::with_seed(trial.seed);
        let mut next_errors = Errors::draw(model, trial.noise, &mut rng);
        for number in 0..trial.cycles {
            // Errors are drawn a cycle ahead: an overrun does most harm to a cycle that is pushed
            // up.
            let mut errors = next_errors;
            next_errors = Errors::draw(model, trial.noise, &mut rng);
            errors.seeks_overrun = trial.noise == Noise::Worst && next_errors.reading > 0;

            // The controller sees only the reading.
            let reading = &start.volume - &misreading_part * Int::from(errors.reading);
            let reading = self.clamped(&reading);
            let piece = self.piece_at(reading);
            let commands = Commands::new(piece, reading);

            // Both controllers go through the cycle.
            let mut points = trace.is_some().then(Vec::new);
            let mut baseline_points = trace.is_some().then(Vec::new);
            let cycle = cycle::run(&plant, &start, &commands, &errors, points.as_mut());
            baseline.run_cycle(&plant, &errors, baseline_points.as_mut());
            if let Some(trace) = &mut trace {
                let begins = number as f64 * period;
                let points = delayed(points.unwrap_or_default(), begins);
                let baseline_points = delayed(baseline_points.unwrap_or_default(), begins);
                trace(number, &points, &baseline_points);
            }

            let returns = (self.low..=self.high).contains(&&cycle.next.volume);
            totals.violations += u64::from(piece.is_none() || !returns || !cycle.is_safe);
            totals.starts += commands.runs() as u64;
            totals.add(cycle.figures);

            start = cycle.next;
            if let Some(rounded) = rounding.shortened(&start.volume) {
                // Rounding must not take a volume out of the interval.
                start.volume = if returns {
                    self.clamped(&rounded).clone()
                } else {
                    rounded
                };
            }
        }
        totals.finish(model, trial, baseline.finish(model))
    }

    /// The lowest, the nominal and the highest trajectory of one cycle after a reading, each with
    /// its end. The cycle begins with the pump off.
    pub fn band(&self, reading: &Rational) -> [Vec<Point>; 3] {
        let model = self.model;
        let plant = ScaledPlant::new(model, &slots(model, &[]));
        let reading = self.clamped(reading);
        let commands = Commands::new(self.piece_at(reading), reading);
        [-1, 0, 1].map(|direction| {
            let misreading = &model.uncertainty().volume * Int::from(direction);
            let start = CycleStart::at_rest(reading + misreading);
            let errors = Errors::from_fn(model, || direction * PARTS);
            let mut points = Vec::new();
            let cycle = cycle::run(&plant, &start, &commands, &errors, Some(&mut points));
            points.push(Point {
                time: approximate(model.period()),
                volume: approximate(&cycle.next.volume),
                is_on: false,
                running: 0,
                demand: 0.0,
            });
            points
        })
    }
}

/// One cycle's points, with their times counted from the first reading instead of its own.
fn delayed(mut points: Vec<Point>, begins: f64) -> Vec<Point> {
    for point in &mut points {
        point.time += begins;
    }
    points
}

/// Keeps the volume's fraction from growing longer with every cycle.
struct Rounding {
    step: Rational,
    longest_denominator: Int,
}

impl Rounding {
    fn new(model: &Model) -> Rounding {
        let step = default_step(&model.tank().height(), PARTS_A_TANK);
        Rounding {
            longest_denominator: step.denom().clone().max(PARTS_A_TANK.into()),
            step,
        }
    }

    /// The nearest multiple of the step, unless the volume is short enough as it is.
    fn shortened(&self, volume: &Rational) -> Option<Rational> {
        let is_long = *volume.denom() > self.longest_denominator;
        is_long.then(|| (volume / &self.step).round() * &self.step)
    }
}
