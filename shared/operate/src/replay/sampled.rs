//! Running a table on its model's own demand, under errors that are drawn within their limits.

use fastrand::Rng;
use pumpsynth_control::simulation::Draw;
use pumpsynth_exact::Range;
use pumpsynth_model::Model;
use pumpsynth_qe::approximate;

use super::outcome::to_nine_digits;
use crate::day::Day;
use crate::levels::LevelController;
use crate::pricing::Pricing;
use crate::simulate::noise::{Errors, PARTS};
use crate::simulate::{Baseline, Noise, PumpUse, Simulation, TWO_THRESHOLDS_LABEL, Trace, Trial};

/// Makes cycles of a model's demand.
pub(crate) struct Sampler<'a> {
    model: &'a Model,
    noise: Noise,
    rng: Rng,
    /// For each segment: its end, and its least, nominal and greatest rate.
    segments: Vec<(f64, [f64; 3])>,
}

impl<'a> Sampler<'a> {
    pub(crate) fn new(model: &'a Model, noise: Noise, seed: u64) -> Sampler<'a> {
        let segments = model.demand().iter().map(|segment| {
            let Range { least, most } = model.demand_range(segment);
            let rates = [&least, &segment.rate, &most].map(approximate);
            (approximate(&segment.until), rates)
        });
        Sampler {
            model,
            noise,
            rng: Rng::with_seed(seed),
            segments: segments.collect(),
        }
    }

    /// The demand of one more cycle, and its other errors.
    pub(crate) fn cycle(&mut self) -> (Vec<Draw>, Errors) {
        let errors = Errors::draw(self.model, self.noise, &mut self.rng);
        let draw = |((until, [least, nominal, most]), error): (&(f64, [f64; 3]), &i32)| {
            let edge = if *error > 0 { least } else { most };
            Draw::new(
                *until,
                Some(nominal + share(error.abs()) * (edge - nominal)),
            )
        };
        let draws = self.segments.iter().zip(&errors.demand).map(draw).collect();
        (draws, errors)
    }
}

fn share(parts: i32) -> f64 {
    f64::from(parts) / f64::from(PARTS)
}

impl LevelController<'_> {
    /// Runs a trial in floats, with a call in every `uncertainty.time`, so that each switch is up to
    /// that late. The guard need not be safe: what goes wrong is counted. The controller must be
    /// [in order](LevelController::is_in_order).
    pub fn simulate(&self, trial: &Trial, trace: Option<Trace<'_>>) -> Simulation {
        self.as_filling(|filling| filling.run_trial(trial, trace))
    }

    fn run_trial(&self, trial: &Trial, mut trace: Option<Trace<'_>>) -> Simulation {
        let model = self.model;
        let cycles = trial.cycles.max(1);
        let bench = self.bench();
        let thresholds = [bench.widest_levels()];
        let plain = bench.with_table(&thresholds, true);
        let mut runs = [&bench.settings, &plain].map(|settings| {
            (
                bench.full_run(settings, &trial.start, cycles, trace.is_some()),
                0,
            )
        });

        let [volume_error, flow_error] =
            [&model.uncertainty().volume, &model.uncertainty().pump_rate].map(approximate);
        let mut sampler = Sampler::new(model, trial.noise, trial.seed);
        for number in 0..cycles {
            let (draws, errors) = sampler.cycle();
            let day = Day::of_cycle(model, number as i64);
            let draws = Pricing::of(model).priced(draws, day);
            let seed = sampler.rng.u64(..);
            let [ours, theirs] = runs.each_mut().map(|(run, violations)| {
                let mut rng = Rng::with_seed(seed);
                let misreading = || match trial.noise {
                    Noise::Random => volume_error * (2.0 * rng.f64() - 1.0),
                    _ => -volume_error * share(errors.reading),
                };
                run.tank.flow_error = flow_error * share(errors.pump);
                let before = (run.tank.violations, run.tank.limits_broken);
                run.cycle(day, &draws, misreading);
                let points = run.end_cycle();
                *violations += u64::from(before != (run.tank.violations, run.tank.limits_broken));
                points
            });
            if let Some(trace) = &mut trace {
                trace(number, &ours, &theirs);
            }
        }

        let [(run, violations), (plain_run, plain_violations)] = runs;
        let tank = &run.tank;
        let [min, max] = tank.extremes().map(to_nine_digits);
        let mut baseline = Baseline::new(model, TWO_THRESHOLDS_LABEL, &thresholds, &plain_run.tank);
        baseline.violations = plain_violations;
        Simulation {
            trial: Trial {
                cycles,
                ..trial.clone()
            },
            mean: to_nine_digits(tank.mean()),
            min,
            max,
            pumps: PumpUse::all(model, &run.caller),
            starts: tank.starts,
            violations,
            bill: (!model.cost().tariff.is_empty()).then(|| to_nine_digits(tank.bill())),
            cost: (!model.cost().is_mean_volume()).then(|| to_nine_digits(tank.cost())),
            baseline,
        }
    }
}
