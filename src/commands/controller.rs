//! The commands that take a result and use its controller.

use std::io;
use std::path::{Path, PathBuf};

use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Controller, Document, Point, Trial};
use pumpsynth_qe::{Budget, Int, readable};
use serde_json::json;

use super::replay;
use crate::cli::{Export, Generate, Report, ResultArgs, Schedule, Simulate, Verify};
use crate::destination::{Destination, Table};
use crate::exit::{Exit, Failure};
use crate::input::read_result;
use crate::output::{self, answer};
use crate::{report, text};

pub(super) const TRACE_HEADER: &str = "controller,cycle,time,volume,pump,demand";

/// Reads a result, and shows the warnings that it deserves.
fn read(args: &ResultArgs) -> Result<Document, Failure> {
    let document = read_result(&args.result)?;
    let reason = document
        .reason
        .iter()
        .filter(|_| document.interval.is_some())
        .cloned();
    reason
        .chain(document.model.warnings())
        .for_each(|warning| output::tell("warning", &warning));
    Ok(document)
}

fn claimed<'a>(document: &'a Document, path: &Path) -> Result<Controller<'a>, Failure> {
    Controller::of(document).ok_or_else(|| match &document.reason {
        Some(reason) if document.interval.is_none() => {
            Failure::no(format!("{} holds no controller. {reason}", path.display()))
        }
        _ => Failure::bad_input(format!(
            "{} lacks a rational `interval`, or its `value`, `attained` or `worst_start`",
            path.display()
        )),
    })
}

fn verified<'a>(document: &'a Document, path: &Path) -> Result<Controller<'a>, Failure> {
    let controller = claimed(document, path)?;
    controller.verify().map_err(|violation| {
        Failure::no(format!(
            "{} fails verification. {violation}",
            path.display()
        ))
    })?;
    Ok(controller)
}

/// A controller to be used. It is verified, and draws a warning unless it covers its model's errors.
fn proven<'a>(document: &'a Document, path: &Path) -> Result<Controller<'a>, Failure> {
    let controller = verified(document, path)?;
    if let Err(uncovered) = controller.covers_errors() {
        output::tell("warning", &uncovered.to_string());
    }
    Ok(controller)
}

pub(super) fn verify(args: &Verify, json: bool) -> Result<Exit, Failure> {
    let document = read(&args.result)?;
    let controller = claimed(&document, &args.result.result)?;
    if let Err(violation) = controller.verify() {
        let fields = json!({ "verified": false, "covers_errors": false, "failure": violation });
        return answer(json, &fields, &format!("NOT verified. {violation}")).map(|_| Exit::No);
    }
    let coverage = controller.covers_errors();
    let mut fields = json!({
        "verified": true,
        "covers_errors": coverage.is_ok(),
        "pieces": controller.laws.len(),
        "recovery_pieces": controller.recovery.len(),
        "guard": controller.guard.is_some(),
        "scope": text::scope(&coverage),
    });
    if let Err(uncovered) = &coverage {
        fields["uncovered"] = json!(uncovered);
    }
    let exit = answer(json, &fields, &text::verification(&controller, &coverage))?;
    Ok(if args.strict && coverage.is_err() {
        Exit::No
    } else {
        exit
    })
}

pub(super) fn schedule(args: &Schedule, json: bool) -> Result<Exit, Failure> {
    let document = read(&args.result)?;
    let controller = proven(&document, &args.result.result)?;
    let schedule = if args.recover {
        recovering(&controller, args)?
    } else {
        within_interval(&controller, args)?
    };
    let recovers = !(controller.low..=controller.high).contains(&&schedule.start);
    let switches: Vec<Surd> = schedule.switches.iter().cloned().map(Surd::from).collect();
    let [reading, start] =
        [&args.reading, &schedule.start].map(|volume| Surd::from(volume.clone()));
    let clock: Vec<Surd> = schedule
        .switches
        .iter()
        .map(|time| document.model.clock_at(time).into())
        .collect();
    let mut fields = json!({
        "reading": reading,
        "start": start,
        "switches": switches,
        "cost": schedule.cost,
        "cycle_start": pumpsynth_optimize::Surd::from(document.model.cycle_start().clone()),
        "clock": clock,
    });
    let mut text = text::schedule(&document.model, &args.reading, &schedule);
    if args.recover {
        fields["recovery"] = json!(recovers);
    }
    if recovers {
        let [low, high] = [controller.low, controller.high].map(readable);
        text +=
            &format!("\nThis is a recovery law. It leads back into the interval [{low}, {high}].");
    }
    answer(json, &fields, &text)
}

fn within_interval(
    controller: &Controller<'_>,
    args: &Schedule,
) -> Result<pumpsynth_plant::Schedule, Failure> {
    controller.schedule(&args.reading).map_err(|fault| {
        match controller.schedule_or_recovery(&args.reading) {
            Ok(_) => Failure::no(format!(
                "{fault}. It has a recovery law for this one: add --recover"
            )),
            Err(_) => Failure::no(fault),
        }
    })
}

fn recovering(
    controller: &Controller<'_>,
    args: &Schedule,
) -> Result<pumpsynth_plant::Schedule, Failure> {
    // A result with a guard was searched for recovery laws, even if it has none.
    if controller.recovery.is_empty() && controller.guard.is_none() {
        return Err(Failure::bad_input(format!(
            "{} has no recovery laws; `solve --recover` adds any that there are",
            args.result.result.display()
        )));
    }
    controller.schedule_or_recovery(&args.reading).map_err(|_| {
        Failure::no(format!(
            "fault: the reading {} is out of range, and no recovery law leads from it back into the interval; there \
             are laws for {}",
            readable(&args.reading),
            text::reach(controller)
        ))
    })
}

pub(super) fn simulate(args: &Simulate, json: bool) -> Result<Exit, Failure> {
    let document = read(&args.result)?;
    if let Some(log) = &args.replay.replay {
        return replay::simulate(&proven(&document, &args.result.result)?, log, args, json);
    }
    let controller = claimed(&document, &args.result.result)?;
    let mut trial = Trial::new(
        args.start
            .clone()
            .unwrap_or_else(|| (controller.low + controller.high) / Int::from(2)),
    );
    (trial.cycles, trial.noise, trial.seed) = (args.cycles, args.noise.into(), args.seed);
    if !(controller.low..=controller.high).contains(&&trial.start) {
        let [start, low, high] = [&trial.start, controller.low, controller.high].map(readable);
        return Err(Failure::bad_input(format!(
            "--start {start} is outside the controller's interval [{low}, {high}]"
        )));
    }
    let simulation = match &args.trace {
        None => controller.simulate(&trial, None),
        Some(path) => {
            let mut table = Table::new(
                path,
                std::slice::from_ref(&args.result.result),
                TRACE_HEADER,
            )?;
            let mut trace = |cycle: u64, ours: &[Point], theirs: &[Point]| {
                table.append(|file| write_points(file, "synthesised", cycle, ours));
                table.append(|file| write_points(file, "two-threshold", cycle, theirs));
            };
            let simulation = controller.simulate(&trial, Some(&mut trace));
            table.finish().map(|()| simulation)?
        }
    };
    answer(
        json,
        &json!(simulation),
        &text::simulation(controller.model, &simulation),
    )
    .map(|exit| {
        if simulation.violations == 0 {
            exit
        } else {
            Exit::No
        }
    })
}

pub(super) fn write_points(
    file: &mut dyn io::Write,
    controller: &str,
    cycle: u64,
    points: &[Point],
) -> io::Result<()> {
    points.iter().try_for_each(|point| {
        writeln!(
            file,
            "{controller},{cycle},{},{},{},{}",
            point.time,
            point.volume,
            u8::from(point.is_on),
            point.demand
        )
    })
}

/// Makes a text from a result, and writes it to the file asked for, or else to standard output.
fn generate(
    args: &Generate,
    log: Option<&Path>,
    json: bool,
    make: impl FnOnce(&Document, &Path) -> Result<String, Failure>,
) -> Result<Exit, Failure> {
    let (document, path) = (read(&args.result)?, &args.result.result);
    let inputs: Vec<PathBuf> = [path.as_path()]
        .into_iter()
        .chain(log)
        .map(Path::to_owned)
        .collect();
    let destination = args
        .out
        .as_deref()
        .map(|out| Destination::new(out, &inputs))
        .transpose()?;
    let text = make(&document, path)?;
    let Some((destination, out)) = destination.zip(args.out.as_deref()) else {
        return answer(json, &json!({ "text": text }), &text);
    };
    destination.write(|file| file.write_all(text.as_bytes()))?;
    output::wrote(json, out)
}

pub(super) fn certificate(args: &Generate, json: bool) -> Result<Exit, Failure> {
    generate(args, None, json, |document, path| {
        Ok(claimed(document, path)?.certificate())
    })
}

pub(super) fn export(args: &Export, json: bool) -> Result<Exit, Failure> {
    generate(&args.generate, None, json, |document, path| {
        let controller = proven(document, path)?;
        controller
            .rounding_warnings()
            .iter()
            .for_each(|warning| output::tell("warning", warning));
        Ok(controller.export(args.to.into()))
    })
}

pub(super) fn report(args: &Report, json: bool) -> Result<Exit, Failure> {
    let log = args.replay.replay.as_deref();
    generate(&args.generate, log, json, |document, path| {
        let controller = document
            .interval
            .as_ref()
            .map(|_| verified(document, path))
            .transpose()?;
        let coverage = controller.map(|controller| controller.covers_errors());
        let replay = |log| {
            replay::for_report(
                &controller.map_or_else(|| verified(document, path), Ok)?,
                log,
                &args.replay,
            )
        };
        let replayed = log.map(replay).transpose()?;
        report::page_with(
            document,
            coverage.as_ref(),
            replayed.as_ref(),
            &Budget::unlimited(),
        )
        .map_err(Failure::stopped)
    })
}
