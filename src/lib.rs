//! Exact synthesis of safe, optimal on/off controllers for a pump that fills a tank.
//!
//! There is one call for each command of the `pumpsynth` binary that works on a model, a script or
//! a result. The binary reads its arguments, makes that call, and prints.
//!
//! ```
//! use pumpsynth::{Ending, Input, Language, Overrides, SolveOptions};
//!
//! let text = r#"
//!     tank = { min = 0, max = 10 }
//!     pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
//!     uncertainty = { volume = 0.1, margin = "worst-case" }
//!     demand.segments = [{ until = 4, rate = 0.5 }, { until = 8, rate = 1 }]
//!     grid.step = 1
//! "#;
//! let mut overrides = Overrides::default();
//! overrides.step = Some("0.5".into());
//! let model = pumpsynth::load(&Input::new("tank.toml", text), &overrides, drop)?;
//!
//! let answer = pumpsynth::solve(&model, &SolveOptions::default(), drop)?;
//! assert_eq!(answer.ending(), Ending::Answered);
//! println!("{answer}");
//!
//! let show = |notice| eprintln!("{notice:?}");
//! let code = pumpsynth::export(&answer.value, Language::StructuredText, show)?;
//! assert!(code.contains("FUNCTION_BLOCK PumpController"));
//! # Ok::<(), pumpsynth::Error>(())
//! ```
//!
//! | From | Calls |
//! |---|---|
//! | Nothing, or a log | [`init`] |
//! | The [`Input`] of a model | [`load`], [`demand`], [`sweep()`] |
//! | A [`LoadedModel`] | [`solve`], [`cell`], [`encode`] |
//! | A [`PumpResult`] | [`verify`], [`certificate`], [`schedule`], [`simulate`], [`replay`], [`tune`], [`export`], [`export_csv`], [`report()`], [`merge`] |
//! | The [`Input`] of a script | [`qe`], [`eliminate`], [`optimize`] |
//!
//! A call blocks until it is done, and prints nothing. It hands its warnings and its progress to
//! its last argument as [`Notice`]s, on the caller's thread; `drop` ignores them. It returns a
//! text, an [`Answer`] or an [`Error`]. Messages name an option by its flag, such as `--start`.
//! Options may gain fields, so start from their `default()`.
//!
//! Items that this documentation hides are public only for pumpsynth's own crates. They may change or
//! go in any release.
//!
//! # The source
//! A module uses only those below it in this table. The binary is in `bin/pumpsynth`.
//!
//! | Module | Job |
//! |---|---|
//! | `calls` | What each call does. Start here |
//! | `answer` | What a call has found: as a value, as JSON and as text |
//! | `service` | Reaching a coordinator, in this process or over the network |
//! | `input` | Reading users' files |
//! | `frontend` | Models and scripts to problems, and outcomes to result documents |
//! | `limits` | Stopping work at a timeout or at the memory limit |
//! | `destination` | Files that are never left half written |
//! | `notice` | Warnings and progress |
//! | `report` | A result as an HTML page |
//! | `text` | Answers and errors as text for people |
//! | `verified` | A result document that has been read and verified |
//! | `sweep` | The keys that a sweep varies, and its document |
//! | `options` | The options that several calls share |
//! | `error` | Why a call has no answer |

mod answer;
mod calls;
mod destination;
mod error;
mod frontend;
mod input;
mod limits;
mod notice;
mod options;
mod report;
mod service;
mod sweep;
mod text;
mod verified;

pub use answer::{Answer, Ending};
pub use calls::controller::{Engine, ExportTarget, Network};
pub use calls::controller::{
    ReplayOptions, ReportOptions, ScheduleOptions, SimulateOptions, TuneOptions, Verification,
    certificate, export, export_csv, replay, report, schedule, simulate, tune, verify,
};
pub use calls::demand::demand;
pub use calls::optimize::{OptimizeOptions, encode, optimize};
pub use calls::qe::{Response, eliminate, qe};
pub use calls::solve::{SolveOptions, cell, merge, solve};
pub use calls::start::{InitOptions, init};
pub use calls::sweep::{SweepOptions, sweep};
pub use error::{Error, ErrorKind};
pub use input::{Input, LoadedModel, PumpResult, load};
pub use notice::{Notice, Progress};
pub use options::{Overrides, Resources, Search, SearchMode};
pub use sweep::{Axis, Point, Sweep};

// What the calls take and give, so that a program needs no other crate of the workspace.
pub use pumpsynth_optimize::{Solution, Status, Surd};
pub use pumpsynth_plant::{
    Document, Language, LogOptions, Model, NextTable, Noise, Policy, Replay, Schedule, Simulation,
};
pub use pumpsynth_qe::{Rational, parse_number};

/// For the binary only, whose other commands serve and reach a coordinator.
#[doc(hidden)]
pub mod internal {
    pub use crate::answer::EitherAnswer;
    pub use crate::calls::solve::solve_and_list;
    pub use crate::calls::sweep::{solve_point, sweep_here};
    pub use crate::destination::{CsvFile, Destination};
    pub use crate::error::with_causes;
    pub use crate::frontend::{AnyLanguage, PlansOnly};
    pub use crate::input::{read_request, read_sweep};
    pub use crate::limits::Memory;
    pub use crate::options::search_request;
    pub use crate::service::{Client, FinishedJob, worker_config};
    pub use crate::text::{escaped, job, moment, overview};
}
