//! Series of flows and prices from text files and workbooks, as people and meters save them.
//!
//! A [`File`] is read as one [`Cycle`], exactly, or as a [`Log`] of many, which gives a [`Band`].
//! Whatever could be read in two ways is an [`Error`] that names the one of the [`Options`] that
//! settles it.
//!
//! Each stage uses only those above it. In this crate a *cell* is a spreadsheet's, and a *gap* is
//! a time for which a log has no value.
//!
//! | Module | Stage |
//! |---|---|
//! | `cells` | What one cell says: a number, a date, a unit, a heading |
//! | `text` | Bytes to rows of cells |
//! | `layout` | Where the table is: its separator, its headings and its first row |
//! | `file` | A path or some bytes to text, from the right sheet if it is a workbook, and with a row for each time |
//! | `order` | Which way the rows run, and on which day a clock time falls |
//! | `table` | Which columns hold the times and the values, and how they are written |
//! | `log` | A table to stretches of time, in order, with its gaps: of demand, of a level and its pumps, or of prices |
//! | `cycle` | A table to one cycle |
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
mod interpretation;
mod layout;
mod log;
mod options;
mod order;
mod table;
mod text;
mod wording;

#[doc(hidden)]
pub use band::days::Days;
pub use band::peaks::Peak;
pub use band::{Band, BandRow, SampleCycle};
pub use cells::calendar::DateOrder;
#[doc(hidden)]
pub use cells::day_set::DaySet;
pub use cells::moment::Moment;
pub use cells::unit::Unit;
pub use cells::zone::Zone;
#[doc(hidden)]
pub use cycle::calendar::Calendar;
pub use cycle::{Cycle, Step};
pub use error::{Error, FileLine};
pub use file::File;
pub use interpretation::Interpretation;
#[doc(hidden)]
pub use log::level::survey::Survey;
#[doc(hidden)]
pub use log::prices::{DatedPrice, PriceSeries};
pub use log::{Log, LoggedStretch};
#[doc(hidden)]
pub use options::Vessel;
pub use options::{Holds, Options, Stamps, Subject};
pub use text::encoding::decode;

// Earlier names, which keep working.
pub use {FileLine as Line, LoggedStretch as Stretch};
