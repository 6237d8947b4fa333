//! The commands that take a saved result and use its controller.

use std::path::PathBuf;

use pumpsynth::internal::Destination;
use pumpsynth::{
    Error, PumpResult, ReplayOptions, ReportOptions, ScheduleOptions, SimulateOptions, TuneOptions,
    Verification,
};

use crate::cli::{Export, Generate, Report, ResultArgs, Schedule, Simulate, Tune, Verify};
use crate::exit::{Exit, Failure};
use crate::output::{self, notices};

fn read(args: &ResultArgs) -> Result<PumpResult, Error> {
    PumpResult::read(&args.result, notices())
}

pub(super) fn verify(args: &Verify, json: bool) -> Result<Exit, Failure> {
    let answer = pumpsynth::verify(&read(&args.result)?, notices())?;
    let exit = output::show(json, &answer)?;
    let is_safe = matches!(answer.value, Verification::Safe);
    Ok(if args.strict && !is_safe {
        Exit::No
    } else {
        exit
    })
}

pub(super) fn schedule(args: &Schedule, json: bool) -> Result<Exit, Failure> {
    let mut options = ScheduleOptions::default();
    options.recover = args.recover;
    let answer = pumpsynth::schedule(&read(&args.result)?, &args.reading, &options, notices())?;
    output::show(json, &answer)
}

pub(super) fn simulate(args: &Simulate, json: bool) -> Result<Exit, Failure> {
    let result = read(&args.result)?;
    if let Some(log) = &args.replay.replay {
        let mut options = ReplayOptions::default();
        options.log = args.replay.log_options();
        options.start.clone_from(&args.start);
        options.trace.clone_from(&args.trace);
        options.prices.clone_from(&args.replay.prices);
        options.tune_at.clone_from(&args.replay.tune_at);
        return output::show(json, &pumpsynth::replay(&result, log, &options, notices())?);
    }
    let mut options = SimulateOptions::default();
    options.cycles = args.cycles;
    options.start.clone_from(&args.start);
    options.noise = args.noise.into();
    options.seed = args.seed;
    options.trace.clone_from(&args.trace);
    output::show(json, &pumpsynth::simulate(&result, &options, notices())?)
}

pub(super) fn tune(args: &Tune, json: bool) -> Result<Exit, Failure> {
    let result = read(&args.result)?;
    let mut inputs = vec![result.path.clone()];
    inputs.extend(args.prices.iter().chain(&args.log).cloned());
    let out = Destination::if_named(args.out.as_deref(), &inputs)?;
    let mut options = TuneOptions::default();
    options.prices.clone_from(&args.prices);
    options.log.clone_from(&args.log);
    options.at.clone_from(&args.at);
    let answer = pumpsynth::tune(&result, &options, notices())?;
    if let Some(out) = &out {
        out.write(|file| writeln!(file, "{}", answer.json()))?;
    }
    match out.is_some() && !json {
        true => Ok(Exit::Answered),
        false => output::show(json, &answer),
    }
}

pub(super) fn certificate(args: &Generate, json: bool) -> Result<Exit, Failure> {
    generate(args, &[], json, |result| {
        pumpsynth::certificate(result, notices())
    })
}

pub(super) fn export(args: &Export, json: bool) -> Result<Exit, Failure> {
    let target = args.target()?;
    generate(&args.generate, &[], json, |result| match target {
        Some(target) => pumpsynth::export(result, target, notices()),
        None => pumpsynth::export_csv(result, notices()),
    })
}

pub(super) fn report(args: &Report, json: bool) -> Result<Exit, Failure> {
    let mut options = ReportOptions::default();
    options.replay.clone_from(&args.replay.replay);
    options.log = args.replay.log_options();
    options.prices.clone_from(&args.replay.prices);
    options.tune_at.clone_from(&args.replay.tune_at);
    let files = Vec::from_iter(options.replay.iter().chain(&options.prices).cloned());
    generate(&args.generate, &files, json, |result| {
        pumpsynth::report(result, &options, notices())
    })
}

/// Makes a text from a result. `files` are further inputs, which must not be overwritten.
fn generate(
    args: &Generate,
    files: &[PathBuf],
    json: bool,
    make: impl FnOnce(&PumpResult) -> Result<String, Error>,
) -> Result<Exit, Failure> {
    let result = read(&args.result)?;
    let mut inputs = vec![result.path.clone()];
    inputs.extend_from_slice(files);
    output::text_to(args.out.as_deref(), &inputs, json, || make(&result))
}
