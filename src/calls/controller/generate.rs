//! The calls that make one text of a result.

use std::path::{Path, PathBuf};

use pumpsynth_plant::{Language, LogOptions, Network, Point, ReplayedController};
use pumpsynth_qe::Budget;

use super::replay::{ReplayOptions, replay_log};
use super::saved::{AnyController, SavedResult, claims_a_controller};
use crate::error::Error;
use crate::input::PumpResult;
use crate::notice::{Notice, Notify, warn_all};
use crate::report::{FirstCycles, ReplayRecord, pump_page};

/// The claims of [`verify`](crate::verify) as SMT-LIB, for z3 or cvc5 to check. The controller is not
/// verified first.
///
/// # Errors
/// [`No`](crate::ErrorKind::No) if the result has no controller, and
/// [`BadInput`](crate::ErrorKind::BadInput) if a part of it is missing.
pub fn certificate(result: &PumpResult, mut notify: impl FnMut(Notice)) -> Result<String, Error> {
    let controller = SavedResult::open(result, &mut notify).unverified_controller()?;
    Ok(match controller {
        AnyController::Plan(plan) => plan.certificate(),
        AnyController::Levels(levels) => levels.certificate(),
    })
}

/// What [`export`] writes. A [`Language`] or a [`Network`] converts into it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportTarget {
    /// The whole controller as source code.
    Code(Language),
    /// A table and its guard as rules for EPANET or SWMM.
    Rules(Network),
}

impl From<Language> for ExportTarget {
    fn from(language: Language) -> ExportTarget {
        ExportTarget::Code(language)
    }
}

impl From<Network> for ExportTarget {
    fn from(network: Network) -> ExportTarget {
        ExportTarget::Rules(network)
    }
}

/// The source of a controller in another language, or its rules for a network. It comes with a
/// warning unless the controller is proved safe under its model's errors.
///
/// ```no_run
/// # use pumpsynth::{Engine, Network, PumpResult};
/// let result = PumpResult::read("tower.json", drop)?;
/// let mut network = Network::new(Engine::Epanet);
/// network.tank = Some("2".into());
/// network.pumps = vec!["9".into()];
/// let rules = pumpsynth::export(&result, network, drop)?;
/// # Ok::<(), pumpsynth::Error>(())
/// ```
///
/// # Errors
/// [`No`](crate::ErrorKind::No) if the result has no controller, or one that fails verification.
/// [`BadInput`](crate::ErrorKind::BadInput) if a part of it is missing, or if rules are asked of a
/// plan, of a model with no levels, or for a network that does not suit the model.
pub fn export(
    result: &PumpResult,
    to: impl Into<ExportTarget>,
    mut notify: impl FnMut(Notice),
) -> Result<String, Error> {
    let controller = SavedResult::open(result, &mut notify).controller_to_run(&mut notify)?;
    match (to.into(), controller) {
        (ExportTarget::Rules(network), _) => {
            let levels = controller.levels("an export of rules")?;
            levels.to_rules(&network).map_err(Error::bad_input)
        }
        (ExportTarget::Code(language), AnyController::Plan(plan)) => {
            warn_all(&plan.rounding_warnings(), &mut notify);
            Ok(plan.export(language))
        }
        (ExportTarget::Code(language), AnyController::Levels(levels)) => {
            Ok(levels.export(language))
        }
    }
}

/// A result's table of levels as CSV, with the guard's levels beside each row.
///
/// # Errors
/// As [`export`], and [`BadInput`](crate::ErrorKind::BadInput) if the result is a plan.
pub fn export_csv(result: &PumpResult, mut notify: impl FnMut(Notice)) -> Result<String, Error> {
    match SavedResult::open(result, &mut notify).controller_to_run(&mut notify)? {
        AnyController::Plan(_) => Err(Error::bad_input(format!(
            "{} is a plan, which has no table of levels; solve with --policy levels for one",
            result.path.display()
        ))),
        AnyController::Levels(levels) => Ok(levels.to_csv()),
    }
}

/// What [`report`] shows beside the result.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// A log of demand to replay.
    pub replay: Option<PathBuf>,
    /// Which dates of it are used, and how it is read if not as the model's own was.
    pub log: LogOptions,
    /// As in [`ReplayOptions`].
    pub prices: Option<PathBuf>,
    /// Likewise.
    pub tune_at: Option<String>,
}

/// One self-contained HTML page about a result.
///
/// # Errors
/// [`No`](crate::ErrorKind::No) if the controller fails verification, or there is a log and no
/// controller. [`BadInput`](crate::ErrorKind::BadInput) if the log cannot be used.
/// [`Stopped`](crate::ErrorKind::Stopped) if a chart cannot be drawn.
pub fn report(
    result: &PumpResult,
    options: &ReportOptions,
    mut notify: impl FnMut(Notice),
) -> Result<String, Error> {
    let saved = SavedResult::open(result, &mut notify);
    let mut safety = None;
    let mut record = None;
    // A result with no controller has a page too, but nothing to replay.
    if claims_a_controller(saved.document) || options.replay.is_some() {
        let controller = saved.verified_controller()?;
        safety = Some(controller.safety());
        if let Some(log) = &options.replay {
            let options = ReplayOptions {
                log: options.log.clone(),
                prices: options.prices.clone(),
                tune_at: options.tune_at.clone(),
                ..ReplayOptions::default()
            };
            record = Some(record_replay(controller, log, &options, &mut notify)?);
        }
    }
    let budget = Budget::unlimited();
    pump_page(saved.document, safety.as_ref(), record.as_ref(), &budget).map_err(Error::stopped)
}

/// Replays a log, and keeps what the report draws of it.
fn record_replay(
    controller: AnyController<'_>,
    log: &Path,
    options: &ReplayOptions,
    notify: Notify<'_>,
) -> Result<ReplayRecord, Error> {
    let mut first_cycles = FirstCycles::default();
    let mut offer = |replayed: ReplayedController, cycle: u64, points: &[Point]| {
        first_cycles.offer(replayed, cycle, points);
    };
    let (replay, column) = replay_log(controller, log, options, Some(&mut offer), notify)?;
    Ok(ReplayRecord {
        replay,
        column,
        first_cycles,
    })
}
