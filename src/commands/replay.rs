//! Running a controller through a log, for `simulate --replay` and `report --replay`.

use std::path::Path;

use pumpsynth_plant::{Contender, Controller, Point, Replay, ReplayTrace};
use pumpsynth_qe::{Int, Rational, readable};
use serde_json::json;

use super::controller::{TRACE_HEADER, write_points};
use crate::cli::{ReplayArgs, Simulate};
use crate::destination::Table;
use crate::exit::{Exit, Failure};
use crate::output::answer;
use crate::report::{Excerpt, Replayed};
use crate::{input, text};

/// Also gives the heading of the column that was read.
fn run(
    controller: &Controller<'_>,
    path: &Path,
    args: &ReplayArgs,
    start: Option<&Rational>,
    trace: Option<ReplayTrace<'_>>,
) -> Result<(Replay, String), Failure> {
    let start = start
        .cloned()
        .unwrap_or_else(|| (controller.low + controller.high) / Int::from(2));
    let tank = controller.model.tank();
    if start < tank.min || start > tank.max {
        let [start, min, max] = [&start, &tank.min, &tank.max].map(readable);
        return Err(Failure::bad_input(format!(
            "--start {start} is outside the tank, which holds {min} to {max}"
        )));
    }
    let mut options = args.log.options();
    options.from.clone_from(&args.from);
    options.until.clone_from(&args.until);
    let log = input::read_log(controller.model, path, &options)?;
    let refuse = |cause| Failure::bad_input(format!("cannot replay {}: {cause}", path.display()));
    let replay = controller.replay(&log, &start, trace).map_err(refuse)?;
    Ok((replay, log.column().to_owned()))
}

pub(super) fn simulate(
    controller: &Controller<'_>,
    log: &Path,
    args: &Simulate,
    json: bool,
) -> Result<Exit, Failure> {
    let inputs = [args.result.result.clone(), log.to_owned()];
    let mut table = args
        .trace
        .as_deref()
        .map(|path| Table::new(path, &inputs, TRACE_HEADER))
        .transpose()?;
    let mut write = |contender: Contender, cycle: u64, points: &[Point]| {
        let name = match contender {
            Contender::Synthesised => "synthesised",
            Contender::TwoThresholds => "two-threshold",
            _ => "trigger-levels",
        };
        table
            .iter_mut()
            .for_each(|table| table.append(|file| write_points(file, name, cycle, points)));
    };
    let trace = args
        .trace
        .is_some()
        .then_some::<ReplayTrace<'_>>(&mut write);
    let (replay, column) = run(controller, log, &args.replay, args.start.as_ref(), trace)?;
    table.map(Table::finish).transpose()?;

    let mut fields = json!(replay);
    fields["column"] = json!(column);
    let exit = answer(
        json,
        &fields,
        &text::replay::text(controller.model, &column, &replay),
    )?;
    Ok(if replay.violations == 0 {
        exit
    } else {
        Exit::No
    })
}

pub(super) fn for_report(
    controller: &Controller<'_>,
    log: &Path,
    args: &ReplayArgs,
) -> Result<Replayed, Failure> {
    let mut excerpt = Excerpt::default();
    let mut keep = |contender: Contender, cycle: u64, points: &[Point]| {
        excerpt.offer(contender, cycle, points)
    };
    let (replay, column) = run(controller, log, args, None, Some(&mut keep))?;
    Ok(Replayed {
        replay,
        column,
        excerpt,
    })
}
