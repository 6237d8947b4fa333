//! Running a controller through a log, for `replay` and for `report`.

use std::path::{Path, PathBuf};

use jiff::civil::Time;
use pumpsynth_plant::{LogOptions, Point, Policy, Replay, ReplayTrace, ReplayedController};
use pumpsynth_qe::Rational;
use serde_json::json;

use super::saved::{AnyController, SavedResult};
use super::trace::TraceFile;
use crate::answer::Answer;
use crate::error::Error;
use crate::input::{PumpResult, read_log, read_market};
use crate::notice::{Notice, Notify};
use crate::text;

/// Day-ahead markets have published by then.
const TUNE_AT: &str = "14:00";

/// What [`replay`] runs.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// Which dates of the log are used, and how it is read if not as the model's own was.
    pub log: LogOptions,
    /// The true volume at the start. The default is the middle of the interval, or of the
    /// guard's levels.
    pub start: Option<Rational>,
    /// Write every corner of the volume to this file, as CSV.
    pub trace: Option<PathBuf>,
    /// A file of dated prices. The controller then loads a new table each day, as from [`crate::tune`].
    pub prices: Option<PathBuf>,
    /// The time of day at which it does, as in `14:00`, which is the default.
    pub tune_at: Option<String>,
}

/// Runs the whole controller, as exported, through a log of demand, beside controllers that switch
/// by level.
///
/// # Errors
/// [`No`](crate::ErrorKind::No) if the result has no controller, or one that fails verification.
/// [`BadInput`](crate::ErrorKind::BadInput) if the log cannot be used, the start is outside the tank or
/// the trace cannot be made, and [`Stopped`](crate::ErrorKind::Stopped) if writing it fails.
pub fn replay(
    result: &PumpResult,
    log: impl AsRef<Path>,
    options: &ReplayOptions,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<Replay>, Error> {
    let log = log.as_ref();
    let controller = SavedResult::open(result, &mut notify).controller_to_run(&mut notify)?;
    let (replay, column) = match &options.trace {
        None => replay_log(controller, log, options, None, &mut notify)?,
        Some(path) => {
            let mut inputs = vec![result.path.clone(), log.to_owned()];
            inputs.extend(options.prices.clone());
            let mut trace = TraceFile::new(path, &inputs)?;
            let mut add = |replayed: ReplayedController, cycle: u64, points: &[Point]| {
                trace.add(replayed, cycle, points);
            };
            let add: ReplayTrace<'_> = &mut add;
            let replayed = replay_log(controller, log, options, Some(add), &mut notify)?;
            trace.finish()?;
            replayed
        }
    };

    let mut fields = json!(replay);
    fields["column"] = json!(column);
    let text = text::replay::text(controller.model(), &column, &replay);
    // Scripts count on a plan's replay to fail only if the volume leaves the tank.
    let keeps_limits = replay.limits_broken == 0 || controller.model().policy() == Policy::Plan;
    let is_safe = replay.violations == 0 && keeps_limits;
    Ok(Answer::new(replay, &fields, text).yes_if(is_safe))
}

/// The replay, and the heading of the column that was read.
pub(super) fn replay_log(
    controller: AnyController<'_>,
    path: &Path,
    options: &ReplayOptions,
    trace: Option<ReplayTrace<'_>>,
    notify: Notify<'_>,
) -> Result<(Replay, String), Error> {
    let start = controller.start(options.start.as_ref())?;
    let log = read_log(controller.model(), path, &options.log, notify)?;
    let refuse = |cause| Error::bad_input(format!("cannot replay {}: {cause}", path.display()));
    let replay = match (controller, &options.prices) {
        (AnyController::Plan(plan), None) => plan.replay(&log, &start, trace),
        (AnyController::Levels(levels), None) => levels.replay(&log, &start, trace),
        (_, Some(prices)) => {
            let levels = controller.levels("--prices")?;
            let tune_at = time_of_day(options.tune_at.as_deref().unwrap_or(TUNE_AT))?;
            let market = read_market(levels.model, prices, notify)?;
            levels.replay_on_market(&log, &start, &market, tune_at, trace)
        }
    };
    Ok((replay.map_err(refuse)?, log.column().to_owned()))
}

fn time_of_day(text: &str) -> Result<Time, Error> {
    Time::strptime("%H:%M", text).map_err(|_| {
        let text = text::quoted(text);
        Error::bad_input(format!(
            "--tune-at must be a time of day such as {TUNE_AT}, but is {text}"
        ))
    })
}
