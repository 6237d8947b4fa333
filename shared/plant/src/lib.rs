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

mod check;
mod encode;
mod guard;
mod model;
mod operate;
mod read;
mod result;
mod scaled;

pub use check::claims::{Requirement, Violation};
pub use check::errors::Uncovered;
pub use encode::overview::Overview;
pub use encode::script::ScriptRefusal;
pub use guard::{Corner, GuardDemand, GuardLevels};
pub use model::cost::{Cost, TariffStep};
pub use model::logged::{LogOptions, LoggedCycle, LoggedCycles};
pub use model::units::Units;
pub use model::{Limit, Margin, Model, Pump, Segment, Tank, Uncertainty};
pub use operate::export::Language;
pub use operate::replay::{
    Contender, Replay, ReplayError, ReplayTrace, ReplayedCycle, Rival, TriggerLevels,
};
pub use operate::simulate::{Baseline, Noise, Point, Simulation, Trace, Trial};
pub use pumpsynth_logs::{
    Holds, Line, Log as DemandLog, Reading, Stretch as LoggedStretch, decode,
};
pub use read::Source;
pub use read::draft::Draft;
pub use read::field::{ModelError, Place};
pub use result::controller::{Controller, ControllerPiece, Fault, Schedule, Switch};
pub use result::document::{Document, DocumentError, Interval};
pub use result::merge::{MergeError, merge};

// An earlier name, which keeps working.
pub use ControllerPiece as Law;
