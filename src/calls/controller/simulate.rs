//! `simulate`: a controller over many cycles of its model's demand.

use std::path::PathBuf;

use pumpsynth_plant::{Noise, Point, ReplayedController, Simulation, Trace, Trial};
use pumpsynth_qe::{Rational, readable};
use serde_json::json;

use super::saved::{AnyController, SavedResult};
use super::trace::TraceFile;
use crate::answer::Answer;
use crate::error::Error;
use crate::input::PumpResult;
use crate::notice::Notice;
use crate::text;

/// What [`simulate`] runs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// How many cycles. The default is 1,000, and at least one is run.
    pub cycles: u64,
    /// The true volume at the start. The default is the middle of the interval, or of the
    /// guard's levels.
    pub start: Option<Rational>,
    /// The errors in demand, reading and timing. The default is none.
    pub noise: Noise,
    /// The same seed gives the same errors.
    pub seed: u64,
    /// Write every corner of the volume to this file, as CSV.
    pub trace: Option<PathBuf>,
}

impl Default for SimulateOptions {
    fn default() -> SimulateOptions {
        SimulateOptions {
            cycles: 1000,
            start: None,
            noise: Noise::None,
            seed: 0,
            trace: None,
        }
    }
}

/// Runs a controller for many cycles, beside one that switches by level. The controller is not
/// verified first, so that a faulty one can be seen to fail.
///
/// # Errors
/// [`No`](crate::ErrorKind::No) if the result has no controller.
/// [`BadInput`](crate::ErrorKind::BadInput) if the start is outside the interval or the trace cannot be
/// made, and [`Stopped`](crate::ErrorKind::Stopped) if writing it fails.
pub fn simulate(
    result: &PumpResult,
    options: &SimulateOptions,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<Simulation>, Error> {
    let saved = SavedResult::open(result, &mut notify);
    let controller = saved.unverified_controller()?;
    match (controller, &options.start) {
        (AnyController::Plan(plan), Some(start)) if !(plan.low..=plan.high).contains(&start) => {
            let [start, low, high] = [start, plan.low, plan.high].map(readable);
            return Err(Error::bad_input(format!(
                "--start {start} is outside the controller's interval [{low}, {high}]"
            )));
        }
        // A table or a guard that is not even in order cannot be run.
        (AnyController::Levels(levels), _) if !levels.is_in_order() => {
            saved.verified_controller()?;
        }
        _ => {}
    }
    let mut trial = Trial::new(controller.start(options.start.as_ref())?);
    trial.cycles = options.cycles;
    trial.noise = options.noise;
    trial.seed = options.seed;
    let run = |trace: Option<Trace<'_>>| match controller {
        AnyController::Plan(plan) => plan.simulate(&trial, trace),
        AnyController::Levels(levels) => levels.simulate(&trial, trace),
    };

    let simulation = match &options.trace {
        None => run(None),
        Some(path) => {
            let mut trace = TraceFile::new(path, std::slice::from_ref(&result.path))?;
            let mut add = |cycle: u64, ours: &[Point], baseline: &[Point]| {
                trace.add(ReplayedController::Synthesised, cycle, ours);
                trace.add(ReplayedController::TwoThresholds, cycle, baseline);
            };
            let simulation = run(Some(&mut add));
            trace.finish()?;
            simulation
        }
    };

    let text = text::simulation(controller.model(), &simulation);
    let fields = json!(simulation);
    let is_safe = simulation.violations == 0;
    Ok(Answer::new(simulation, &fields, text).yes_if(is_safe))
}
