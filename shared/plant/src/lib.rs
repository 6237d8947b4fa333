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
//! let answer = model.solve_interval(&parse_number("2")?, &parse_number("2")?, &Budget::unlimited())?;
//! assert_eq!(answer.value.unwrap().to_string(), "1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod band;
mod certificate;
mod chain;
mod clock;
mod controller;
mod corridor;
mod cost;
mod coverage;
mod curve;
mod cycle;
mod diagnose;
mod document;
mod draft;
mod encode;
mod export;
mod field;
mod guard;
mod logged;
mod merge;
mod model;
mod overview;
mod present;
mod read;
mod recovery;
mod replay;
mod runtime;
mod scaled;
mod script;
mod simulate;
mod stored;
mod units;
mod verify;

pub use controller::{Controller, Fault, Law, Schedule, Switch};
pub use cost::{Band, Cost};
pub use coverage::Uncovered;
pub use document::{Document, DocumentError, Interval};
pub use draft::Draft;
pub use export::Language;
pub use field::{ModelError, Place};
pub use guard::{Corner, GuardDemand, GuardLevels};
pub use logged::{LogOptions, LoggedCycle, LoggedCycles};
pub use merge::{MergeError, merge};
pub use model::{Limit, Margin, Model, Pump, Segment, Tank, Uncertainty};
pub use overview::Overview;
pub use pumpsynth_logs::{
    Holds, Line, Log as DemandLog, Reading, Stretch as LoggedStretch, decode,
};
pub use read::Source;
pub use replay::{
    Contender, Replay, ReplayError, ReplayTrace, ReplayedCycle, Rival, TriggerLevels,
};
pub use script::ScriptRefusal;
pub use simulate::{Baseline, Noise, Point, Simulation, Trace, Trial};
pub use units::Units;
pub use verify::{Requirement, Violation};
