//! A pump that fills a tank under periodic demand: its model file, its safety conditions as an
//! optimisation problem, and the controller read back from the solution.
//!
//! ```
//! use pumpsynth_plant::{Controller, Model, Source};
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
//! let controller = Controller::of(&answer).ok_or("no plan")?;
//! controller.verify()?;
//! assert_eq!(controller.value.to_string(), "1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! This crate has no code of its own. It gives one stable set of names to two others:
//!
//! | Crate | Holds | Begin at |
//! |---|---|---|
//! | `pumpsynth-model` | The model, its problem, and the result's document | [`Model::read`], [`Model::problem`], [`Model::present`] |
//! | `pumpsynth-operate` | Checking, running, replaying and exporting a controller | [`Controller::of`], [`Controller::verify`], [`Controller::export`] |
//!
//! Items that this documentation hides are public only for pumpsynth's own crates. They may change or
//! go in any release.

pub use pumpsynth_logs::{Line, Log as DemandLog, decode};
pub use pumpsynth_model::{
    ControllerPiece, Corner, Cost, Document, DocumentError, GuardDemand, GuardLevels, Interval,
    LevelRow, Limit, LogOptions, Margin, MergeError, Model, ModelError, Overview, Place, Policy,
    Pump, ScriptRefusal, Segment, Source, Switch, Tank, TariffStep, Tuning, Uncertainty, Units,
};
pub use pumpsynth_operate::{
    Baseline, Controller, Engine, Fault, FixedTable, Language, Network, NextTable, Noise, Point,
    PumpUse, Replay, ReplayError, ReplayTrace, ReplayedBaseline, ReplayedController, ReplayedCycle,
    Schedule, Simulation, Trace, Trial, TriggerLevels, Uncovered, merge,
};
pub use pumpsynth_verify::{Claim as Requirement, Violation};

// An earlier name, which keeps working.
pub use ControllerPiece as Law;

// For the workspace's other crates only.
#[doc(hidden)]
pub use {
    pumpsynth_logs::{
        DatedPrice, DaySet, Holds, Interpretation, LoggedStretch, Moment, PriceSeries, Zone,
    },
    pumpsynth_model::{
        ByVolume, Draft, LoggedCycle, LoggedCycles, Prices, Shape, ShapeRow, Stage, Station,
    },
    pumpsynth_operate::{
        LevelController, Market, NextTableError, RulesError, json_with_coverage, local_now,
        present_tuned, tuning,
    },
};
