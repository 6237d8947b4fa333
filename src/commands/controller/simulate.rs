//! `simulate`: a controller over many cycles, of its model's demand or of a log.

use std::path::Path;

use pumpsynth_plant::{Controller, Point, ReplayedController, Trial};
use pumpsynth_qe::readable;
use serde_json::json;

use super::replay::{replay_log, start_volume};
use super::saved::SavedResult;
use super::trace::TraceFile;
use crate::cli::Simulate;
use crate::exit::{Exit, Failure};
use crate::{output, text};

pub(crate) fn simulate(args: &Simulate, json: bool) -> Result<Exit, Failure> {
    let saved = SavedResult::read(&args.result)?;
    match &args.replay.replay {
        Some(log) => through_log(&saved.controller_to_run()?, log, args, json),
        None => through_model(&saved.unverified_controller()?, args, json),
    }
}

fn through_model(
    controller: &Controller<'_>,
    args: &Simulate,
    json: bool,
) -> Result<Exit, Failure> {
    let mut trial = Trial::new(start_volume(controller, args.start.as_ref()));
    trial.cycles = args.cycles;
    trial.noise = args.noise.into();
    trial.seed = args.seed;
    if !(controller.low..=controller.high).contains(&&trial.start) {
        let [start, low, high] = [&trial.start, controller.low, controller.high].map(readable);
        return Err(Failure::bad_input(format!(
            "--start {start} is outside the controller's interval [{low}, {high}]"
        )));
    }

    let simulation = match &args.trace {
        None => controller.simulate(&trial, None),
        Some(path) => {
            let mut trace = TraceFile::new(path, std::slice::from_ref(&args.result.result))?;
            let mut add = |cycle: u64, ours: &[Point], baseline: &[Point]| {
                trace.add(ReplayedController::Synthesised, cycle, ours);
                trace.add(ReplayedController::TwoThresholds, cycle, baseline);
            };
            let simulation = controller.simulate(&trial, Some(&mut add));
            trace.finish()?;
            simulation
        }
    };

    let text = text::simulation(controller.model, &simulation);
    output::answer(json, &json!(simulation), &text)?;
    Ok(Exit::yes_if(simulation.violations == 0))
}

fn through_log(
    controller: &Controller<'_>,
    log: &Path,
    args: &Simulate,
    json: bool,
) -> Result<Exit, Failure> {
    let start = args.start.as_ref();
    let (replay, column) = match &args.trace {
        None => replay_log(controller, log, &args.replay, start, None)?,
        Some(path) => {
            let inputs = [args.result.result.clone(), log.to_owned()];
            let mut trace = TraceFile::new(path, &inputs)?;
            let mut add = |replayed: ReplayedController, cycle: u64, points: &[Point]| {
                trace.add(replayed, cycle, points);
            };
            let replayed = replay_log(controller, log, &args.replay, start, Some(&mut add))?;
            trace.finish()?;
            replayed
        }
    };

    let mut fields = json!(replay);
    fields["column"] = json!(column);
    let text = text::replay::text(controller.model, &column, &replay);
    output::answer(json, &fields, &text)?;
    Ok(Exit::yes_if(replay.violations == 0))
}
