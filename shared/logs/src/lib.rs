//! Series of flows and prices from text files and workbooks, as people and meters save them.
//!
//! A [`File`] is read as one [`Cycle`], exactly, or as a [`Log`] of many, which gives a [`Band`].
//! Whatever could be read in two ways is an [`Error`] that names the one of the [`Options`] that settles it.
//!
//! | Module | Stage |
//! |---|---|
//! | `file` | Bytes to rows of cells |
//! | `cells` | What one cell says: a number, a date, a unit, a heading |
//! | `table` | Where the table is, and which columns hold the times and the values |
//! | `cycle` | A table to one cycle |
//! | `log` | A table to stretches of time, in order, with its gaps |
//! | `band` | A log to bounds on what its cycles draw |
//!
//! ```
//! use pumpsynth_logs::{Cycle, File, Options};
//!
//! let file = File::from_text("Time;Consumption (m3)\n00:00;6\n12:00;1,5\n");
//! let cycle = Cycle::read(&file, &Options::default())?;
//! assert_eq!(cycle.steps[1].value.to_string(), "1/8");
//! # Ok::<(), pumpsynth_logs::Error>(())
//! ```

mod band;
mod cells;
mod cycle;
mod error;
mod file;
mod log;
mod options;
mod table;

pub use band::{Band, BandRow, Peak, SampleCycle};
pub use cells::date::{DateOrder, Moment, Zone};
pub use cells::unit::Unit;
pub use cycle::{Cycle, Step};
pub use error::{Error, Line};
pub use file::{File, decode};
pub use log::{Log, Stretch};
pub use options::{Holds, Options, Reading, Stamps, Subject};
