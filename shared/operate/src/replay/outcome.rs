//! What a replay found, or why it could not be made.

use pumpsynth_control::simulation::Tank;
use pumpsynth_feedback::Levels;
use pumpsynth_model::Model;
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{approximate, parse_number};
use serde::Serialize;

use crate::simulate::{Baseline, Point, PumpUse, Trial};

/// How a controller did on a log. The log is run in floats, so each number has nine significant
/// digits.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Replay {
    /// How many cycles were run, and from which volume. There is no noise but the log's.
    #[serde(flatten)]
    pub trial: Trial,
    /// When the first cycle begins, as the log counts time. This may be a user's text.
    pub from: String,
    /// When the last one ends, likewise.
    pub until: String,
    /// The mean volume.
    pub mean: Surd,
    /// The least volume.
    pub min: Surd,
    /// The greatest volume.
    pub max: Surd,
    /// The volume at the end.
    pub end: Surd,
    /// How often a pump was started.
    pub starts: u64,
    /// Under levels: what each pump did.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pumps: Vec<PumpUse>,
    /// The cycles that left the tank.
    pub violations: u64,
    /// When the first of them began.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_violation: Option<String>,
    /// The cycles that broke a limit by time of day.
    pub limits_broken: u64,
    /// When the first of them began.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_limit_broken: Option<String>,
    /// The cycles in which the guard acted. Without a guard, those in which the standby levels did.
    pub guarded: u64,
    /// The cycles in which the reading was outside the tank, or had no schedule.
    pub faults: u64,
    /// The cycles that began outside the interval. Levels have none.
    pub outside_interval: u64,
    /// The cycles in which the demand was at some time above the guard's, if there is a guard.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beyond_guard: Option<u64>,
    /// Under levels: the cycles that have the date of one that the table was tuned on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tuned_on: Option<u64>,
    /// The cycles with a gap in the log. The model's nominal demand is drawn during a gap.
    pub gaps: u64,
    /// The length of all the gaps.
    pub gap_time: f64,
    /// The time between calls of the controller.
    pub call_interval: f64,
    /// If that is not as short as `uncertainty.time`: how finely the switches were timed all the
    /// same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub switch_precision: Option<f64>,
    /// The mean cost of a cycle's energy, if there is a tariff.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bill: Option<Surd>,
    /// A cycle's mean share of what `cost.peak` charges, if the model has that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_charge: Option<Surd>,
    /// The mean cost of a cycle, unless that is just the mean volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Surd>,
    /// The least mean bill with all demand known, any flow up to the pumps', free starts and no guard,
    /// if there is a tariff. No controller that keeps the tank pays less.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<Surd>,
    /// A level switch that knows nothing of the clock.
    pub baseline: ReplayedBaseline,
    /// Trigger levels that follow the tariff, tuned on this very log.
    pub triggers: ReplayedBaseline,
    /// On a market's prices, where the controller loads a new table each day: the same with none loaded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed: Option<FixedTable>,
    /// Each cycle, in order.
    #[serde(skip)]
    pub history: Vec<ReplayedCycle>,
    /// When each of the first few thousand began. These may be a user's texts.
    #[serde(skip)]
    #[doc(hidden)]
    pub dates: Vec<String>,
}

/// How the built-in table did alone.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FixedTable {
    /// The mean cost of a cycle's energy.
    pub bill: f64,
    /// That with all its parts.
    pub cost: f64,
    /// How often a pump was started.
    pub starts: u64,
    /// The cycles that left the tank.
    pub violations: u64,
}

impl FixedTable {
    pub(super) fn new(tank: &Tank<'_>) -> FixedTable {
        FixedTable {
            bill: tank.bill(),
            cost: tank.cost(),
            starts: tank.starts,
            violations: tank.violations,
        }
    }
}

/// How one cycle went under the controller.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ReplayedCycle {
    /// The least volume.
    pub min: f64,
    /// The greatest volume.
    pub max: f64,
    /// Whether the guard acted.
    pub is_guarded: bool,
}

/// How a level switch did on the same log.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ReplayedBaseline {
    /// Its `on_at` is the lowest of its start levels, and `off_at` the highest of its stop levels; for
    /// a well, the other way round. Several pumps have their levels evenly staggered between the two.
    /// Its `violations` are the cycles that left the tank.
    #[serde(flatten)]
    pub figures: Baseline,
    /// The volume at the end.
    pub end: f64,
    /// The cycles that broke a limit by time of day.
    pub limits_broken: u64,
    /// Its levels over one period of the clock.
    pub levels: Vec<TriggerLevels>,
}

/// The levels of a switch for a stretch of the clock, from the end of the one before.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TriggerLevels {
    /// The time at which it ends.
    pub until: f64,
    /// The volume at which the pump starts.
    pub on_at: f64,
    /// The volume at which it stops.
    pub off_at: f64,
}

/// A float to nine significant digits. One too large or too small to be written as a number is cut
/// to that range.
pub(crate) fn to_nine_digits(value: f64) -> Surd {
    parse_number(&format!("{:.8e}", value.clamp(-1e100, 1e100)))
        .unwrap_or_default()
        .into()
}

impl ReplayedBaseline {
    /// `levels` has a pair for each tariff step, or one pair.
    pub(super) fn new(
        model: &Model,
        label: &'static str,
        levels: &[Levels],
        tank: &Tank<'_>,
    ) -> ReplayedBaseline {
        let step_ends = model.cost().tariff.iter().map(|step| &step.until);
        let ends = step_ends.take(levels.len() - 1).chain([model.period()]);
        let rows = ends.zip(levels).map(|(until, levels)| TriggerLevels {
            until: approximate(until),
            on_at: tank.plant.true_volume(levels.start),
            off_at: tank.plant.true_volume(levels.stop),
        });
        ReplayedBaseline {
            figures: Baseline::new(model, label, levels, tank),
            end: tank.last_volume(),
            limits_broken: tank.limits_broken,
            levels: rows.collect(),
        }
    }
}

/// One of the three that a replay runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplayedController {
    /// The result's controller.
    Synthesised,
    /// [`Replay::baseline`].
    TwoThresholds,
    /// [`Replay::triggers`].
    TriggerLevels,
}

/// Takes each cycle's number and its points, for one controller after the other.
pub type ReplayTrace<'a> = &'a mut dyn FnMut(ReplayedController, u64, &[Point]);

/// Why a log cannot be replayed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// It is too short, or all gaps.
    #[error(
        "it has no whole cycle with a rate in it; \
         a cycle begins at {start} on the clock and lasts {period}"
    )]
    NoCycle {
        /// The model's `cycle.start`.
        start: String,
        /// The model's period.
        period: String,
    },
    /// It has more cycles than this.
    #[error("it has more than {0} cycles; choose a part of it with --from and --until")]
    TooLong(u64),
    /// It cannot be matched with a market's prices.
    #[error("{0}")]
    Prices(String),
}
