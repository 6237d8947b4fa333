//! The commands that make one file of a result.

use std::path::Path;

use pumpsynth_plant::{Controller, Point, ReplayedController};
use pumpsynth_qe::Budget;
use serde_json::json;

use super::replay::replay_log;
use super::saved::SavedResult;
use crate::cli::{Export, Generate, ReplayArgs, Report};
use crate::exit::{Exit, Failure};
use crate::output::{self, Destination};
use crate::report::{FirstCycles, ReplayRecord, pump_page};

pub(crate) fn certificate(args: &Generate, json: bool) -> Result<Exit, Failure> {
    generate(args, None, json, |saved| {
        Ok(saved.unverified_controller()?.certificate())
    })
}

pub(crate) fn export(args: &Export, json: bool) -> Result<Exit, Failure> {
    generate(&args.generate, None, json, |saved| {
        let controller = saved.controller_to_run()?;
        output::warn_all(&controller.rounding_warnings());
        Ok(controller.export(args.to.into()))
    })
}

pub(crate) fn report(args: &Report, json: bool) -> Result<Exit, Failure> {
    let log = args.replay.replay.as_deref();
    generate(&args.generate, log, json, |saved| {
        let mut safety = None;
        let mut record = None;
        // A result with no controller has a page too, but nothing to replay.
        if saved.document.interval.is_some() || log.is_some() {
            let controller = saved.verified_controller()?;
            safety = Some(controller.covers_errors());
            if let Some(log) = log {
                record = Some(record_replay(&controller, log, &args.replay)?);
            }
        }
        let budget = Budget::unlimited();
        pump_page(&saved.document, safety.as_ref(), record.as_ref(), &budget)
            .map_err(Failure::stopped)
    })
}

/// Makes a text from a result, and writes it to the file asked for, or else to standard output.
/// `log` is a further input, which must not be overwritten.
fn generate(
    args: &Generate,
    log: Option<&Path>,
    json: bool,
    make: impl FnOnce(&SavedResult<'_>) -> Result<String, Failure>,
) -> Result<Exit, Failure> {
    let saved = SavedResult::read(&args.result)?;
    let Some(out) = &args.out else {
        let text = make(&saved)?;
        return output::answer(json, &json!({ "text": text }), &text);
    };
    let mut inputs = vec![saved.path.to_owned()];
    inputs.extend(log.map(Path::to_owned));
    let destination = Destination::new(out, &inputs)?;
    let text = make(&saved)?;
    destination.write(|file| file.write_all(text.as_bytes()))?;
    output::wrote(json, out)
}

/// Replays a log, and keeps what the report draws of it.
fn record_replay(
    controller: &Controller<'_>,
    log: &Path,
    args: &ReplayArgs,
) -> Result<ReplayRecord, Failure> {
    let mut first_cycles = FirstCycles::default();
    let mut offer = |replayed: ReplayedController, cycle: u64, points: &[Point]| {
        first_cycles.offer(replayed, cycle, points);
    };
    let (replay, column) = replay_log(controller, log, args, None, Some(&mut offer))?;
    Ok(ReplayRecord {
        replay,
        column,
        first_cycles,
    })
}
