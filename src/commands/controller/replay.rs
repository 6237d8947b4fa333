//! Running a controller through a log, for `simulate --replay` and `report --replay`.

use std::path::Path;

use pumpsynth_plant::{Controller, Replay, ReplayTrace};
use pumpsynth_qe::{Int, Rational, readable};

use crate::cli::ReplayArgs;
use crate::exit::Failure;
use crate::input::read_log;

/// The volume of `--start`, or else the middle of the interval.
pub(super) fn start_volume(controller: &Controller<'_>, start: Option<&Rational>) -> Rational {
    match start {
        Some(start) => start.clone(),
        None => (controller.low + controller.high) / Int::from(2),
    }
}

/// The replay, and the heading of the column that was read.
pub(super) fn replay_log(
    controller: &Controller<'_>,
    path: &Path,
    args: &ReplayArgs,
    start: Option<&Rational>,
    trace: Option<ReplayTrace<'_>>,
) -> Result<(Replay, String), Failure> {
    let start = start_volume(controller, start);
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
    let log = read_log(controller.model, path, &options)?;
    let refuse = |cause| Failure::bad_input(format!("cannot replay {}: {cause}", path.display()));
    let replay = controller.replay(&log, &start, trace).map_err(refuse)?;
    Ok((replay, log.column().to_owned()))
}
