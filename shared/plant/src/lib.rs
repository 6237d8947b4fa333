//! A pump that fills a tank under periodic demand: its model file, its safety conditions as an
//! optimisation problem, and the controller read back from the solution.
//!
//! ```
//! use pumpsynth_plant::{Model, Source};
//! use pumpsynth_qe::{Budget, parse_number};
//!
//! let text = r#"
//!     tank = { min = 0, max = 10 }
//!     pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
//!     demand.segments = [{ until = 4, rate = 1 }]
//! "#;
//! let model = Model::read(&Source::new(text))?;
//! let volume = parse_number("2")?;
//! let answer = model.solve_interval(&volume, &volume, &Budget::unlimited())?;
//! assert_eq!(answer.value.unwrap().to_string(), "1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The stages
//! Each is a folder of the source. The search itself, between `encode` and `result`, is in
//! `pumpsynth-optimize`.
//!
//! | Folder | Does | Begin at |
//! |---|---|---|
//! | `model` | Holds the plant as checked data | [`Model`] |
//! | `read` | Reads the model file, and stores it in a result | [`Model::read`] |
//! | `guard` | Derives the two levels that override the plan | [`GuardLevels`] |
//! | `encode` | States the model as a problem | [`Model::problem`] |
//! | `tune` | Under levels, states it as a tuning instead, and makes a document of the table | `Model::tuning` |
//! | `result` | Makes a document of what was found | [`Model::present`], [`Controller::of`] |
//! | `check` | Proves what a result claims | [`Controller::verify`] |
//! | `merge` | Makes one result of those of all shards, and confirms its winner | [`merge()`] |
//! | `operate` | Simulates, replays and exports a controller | [`Controller::export`] |
//!
//! The methods that `read`, `guard`, `encode`, `tune` and `result` add to [`Model`] are in each one's
//! `entry_points.rs`.
//!
//! # Where to add something
//! A key of the model file is a field in `model/<table>.rs`, which `read/tables/<table>.rs` reads
//! and stores. If it bears on safety, it enters the search in `encode/corridor.rs` or else in both
//! `encode/constraints.rs` and `encode/chain.rs`; and `pumpsynth-verify` must prove it from the stated number.
//!
//! A part of the cost is such a key in `cost.rs`, and a term in each function of `encode/cost.rs`.
//! `pumpsynth-verify`, the certificate and `operate` work the cost out again for themselves, so they need it too.

mod check;
mod encode;
mod guard;
mod merge;
mod model;
mod operate;
mod read;
mod result;
mod scaled;
mod tune;

pub use check::errors::Uncovered;
pub use encode::script::ScriptRefusal;
pub use guard::{Corner, GuardDemand, GuardLevels};
pub use merge::error::MergeError;
pub use merge::merge;
pub use model::control::Policy;
pub use model::cost::{Cost, TariffStep};
pub use model::units::Units;
pub use model::{Limit, Margin, Model, Pump, Segment, Tank, Uncertainty};
pub use operate::export::Language;
pub use operate::export::rules::{Engine, Network};
pub use operate::replay::{
    FixedTable, Replay, ReplayError, ReplayTrace, ReplayedBaseline, ReplayedController,
    ReplayedCycle, TriggerLevels,
};
pub use operate::simulate::{Baseline, Noise, Point, PumpUse, Simulation, Trace, Trial};
pub use pumpsynth_logs::{Line, Log as DemandLog, decode};
pub use pumpsynth_verify::{Claim as Requirement, Violation};
pub use read::Source;
pub use read::error::{ModelError, Place};
pub use read::other_log::LogOptions;
pub use result::controller::{Controller, ControllerPiece, Fault, Schedule, Switch};
pub use result::document::{Document, DocumentError, Interval, LevelRow, Tuning};
pub use result::overview::Overview;
pub use tune::next::NextTable;

// An earlier name, which keeps working.
pub use ControllerPiece as Law;

// For the workspace's other crates only.
#[doc(hidden)]
pub use {
    model::logged::{LoggedCycle, LoggedCycles},
    model::prices::Prices,
    model::shape::{Shape, ShapeRow},
    model::station::{ByVolume, Stage, Station},
    operate::export::rules::RulesError,
    operate::market::Market,
    pumpsynth_logs::{
        DatedPrice, DaySet, Holds, Interpretation, LoggedStretch, Moment, PriceSeries, Zone,
    },
    read::draft::Draft,
    result::levels::LevelController,
    tune::next::NextTableError,
};
