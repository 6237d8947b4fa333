//! A pump that fills a tank under periodic demand: its model file, its safety conditions as an
//! optimisation problem, and the document that holds the solution.
//!
//! Programs should use these items through `pumpsynth-plant`. Only the names that it shows are kept from
//! one release to the next.
//!
//! ```
//! use pumpsynth_model::{Model, Source};
//!
//! let text = r#"
//!     tank = { min = 0, max = 10 }
//!     pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
//!     demand.segments = [{ until = 4, rate = 1 }]
//! "#;
//! let model = Model::read(&Source::new(text))?;
//! assert_eq!(model.period().to_string(), "4");
//! assert!(model.encode()?.contains("(minimize "));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The stages
//! The search itself, between `encode` and `result`, is in `pumpsynth-optimize`.
//!
//! | Folder or file | Does | Begin at |
//! |---|---|---|
//! | `model` | Holds the plant as checked data | [`Model`] |
//! | `read` | Reads the model file, and stores it in a result | [`Model::read`] |
//! | `guard` | Derives the two levels that override the policy | [`GuardLevels`] |
//! | `encode` | States the model as a problem | [`Model::problem`] |
//! | `result` | Makes a document of what was found | [`Model::present`] |
//! | `merge` | Makes one result of those of all shards, and confirms its winner | `merge` |
//! | `stated` | Copies the model's stated numbers for the checker | |
//!
//! The methods that `read`, `encode` and `result` add to [`Model`] are in each one's
//! `entry_points.rs`.

mod encode;
mod guard;
mod merge;
mod model;
mod read;
mod result;
#[doc(hidden)]
pub mod stated;

pub use encode::script::ScriptRefusal;
pub use guard::{Corner, GuardDemand, GuardLevels};
pub use merge::error::MergeError;
pub use model::control::Policy;
pub use model::cost::{Cost, TariffStep};
pub use model::units::Units;
pub use model::{Limit, Margin, Model, Pump, Segment, Tank, Uncertainty};
pub use read::Source;
pub use read::error::{ModelError, Place};
pub use read::other_log::LogOptions;
pub use result::document::{Document, DocumentError, Interval, Tuning};
pub use result::level_row::LevelRow;
pub use result::overview::Overview;
pub use result::piece::{ControllerPiece, Switch};

// For the workspace's other crates only.
#[doc(hidden)]
pub use {
    guard::levels::curve,
    guard::shortfall::Shortfall,
    guard::supply::{Supply, trip_loss},
    guard::surge::Surge,
    guard::window::Window,
    merge::merge,
    model::curve::{Curve, Knot},
    model::cycle::wrapped,
    model::demand::Peak,
    model::derived::Deficit,
    model::logged::{LoggedCycle, LoggedCycles},
    model::mirror::Words,
    model::prices::{Prices, on_day},
    model::shape::{Shape, ShapeRow},
    model::station::{ByVolume, Stage, Station},
    read::draft::Draft,
};
