//! All that is done with a result's controller: checking it, running it, trying it on a log, tuning
//! its table, and writing it out as code.
//!
//! Programs should use these items through `pumpsynth-plant`. Only the names that it shows are kept from
//! one release to the next.
//!
//! ```
//! use pumpsynth_model::Document;
//! use pumpsynth_operate::{Controller, Language, Trial};
//! # use pumpsynth_qe::{Budget, parse_number};
//! # let text = "
//! #     tank = { min = 0, max = 10 }
//! #     pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
//! #     demand.segments = [{ until = 4, rate = 1 }]";
//! # let model = pumpsynth_model::Model::read(&pumpsynth_model::Source::new(text))?;
//! # let volume = parse_number("2")?;
//! # let json = model.solve_interval(&volume, &volume, &Budget::unlimited())?.to_json();
//!
//! let document = Document::from_json(&json)?;
//! let controller = Controller::of(&document).ok_or("no plan")?;
//! controller.verify()?;
//! assert_eq!(controller.simulate(&Trial::new(volume), None).violations, 0);
//! assert!(controller.export(Language::C).contains("int pump_schedule("));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Part | Job | Numbers |
//! |---|---|---|
//! | `controller`, `levels` | A document's plan, or its table and guard. The parts below add their methods | Exact |
//! | `check` | Proving what it claims | Exact |
//! | `simulate` | The schedule alone, for many cycles, under errors that the model allows | Exact |
//! | `settings` | The whole controller's numbers, as `pumpsynth-control` takes them | Floats |
//! | `replay` | That controller through a log, beside two level switches | Floats |
//! | `tune` | The model as a tuning, and the tuned table as a document | Floats |
//! | `export` | The schedule and the whole controller as source code | Floats |
//! | `slots`, `plant` | The model's cycle cut at every change, and the plant that is simulated in it | Exact; floats |
//! | `level_switch` | The baselines' controller | Floats |
//! | `day`, `pricing`, `market` | A cycle's date, and what energy costs on it | Floats |

mod check;
mod controller;
mod day;
mod export;
#[cfg(test)]
mod fixture;
mod level_switch;
mod levels;
mod market;
mod plant;
mod pricing;
mod replay;
mod settings;
mod simulate;
mod slots;
mod tune;

pub use check::claims::merge;
pub use check::errors::Uncovered;
pub use controller::{Controller, Fault, Schedule};
pub use export::Language;
pub use export::rules::{Engine, Network};
pub use replay::{
    FixedTable, Replay, ReplayError, ReplayTrace, ReplayedBaseline, ReplayedController,
    ReplayedCycle, TriggerLevels,
};
pub use simulate::{Baseline, Noise, Point, PumpUse, Simulation, Trace, Trial};
pub use tune::next::NextTable;

// For the workspace's other crates only.
#[doc(hidden)]
pub use {
    check::errors::json_with_coverage, day::local_now, export::rules::RulesError,
    levels::LevelController, market::Market, tune::next::NextTableError,
    tune::present::present_tuned, tune::problem::tuning,
};
