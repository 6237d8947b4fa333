//! The flags that say how a file of demand is read.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use pumpsynth_plant::LogOptions;

#[derive(Args)]
#[command(mut_group("LogArgs", |flags: ArgGroup| flags.requires("from")))]
pub(crate) struct Init {
    /// The file to make [default: standard output]
    pub(crate) file: Option<PathBuf>,
    /// Fit the model to this log, or to this file of one cycle
    #[arg(long, value_name = "LOG")]
    pub(crate) from: Option<PathBuf>,
    /// The length of a cycle [default: 24 hours, if the rows have dates]
    #[arg(long, value_name = "T", requires = "from")]
    pub(crate) period: Option<String>,
    #[command(flatten)]
    pub(crate) log: LogArgs,
}

/// Each flag means what the key of the same name in `[demand]` does.
#[derive(Args)]
#[command(about = None, long_about = None, next_help_heading = "Reading the log")]
pub(crate) struct LogArgs {
    /// The heading of the demand, or its column's number
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// The same for the times
    #[arg(long, value_name = "NAME")]
    time_column: Option<String>,
    /// In place of --column, the heading of the tank's level
    #[arg(long, value_name = "NAME")]
    level: Option<String>,
    /// The heading of a pump's status or flow; give it once for each pump
    #[arg(long, value_name = "NAME")]
    pumps: Vec<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Read only the rows that have this text in one of their columns
    #[arg(long, value_name = "TEXT")]
    tag: Option<String>,
    /// The unit, such as L/s, where the file names none
    #[arg(long)]
    unit: Option<String>,
    /// What the values are
    #[arg(long, value_name = "rate|volume|total")]
    holds: Option<String>,
    /// A factor for the values
    #[arg(long, value_name = "F")]
    scale: Option<String>,
    /// The spacing of rows, for a file with no times
    #[arg(long, value_name = "T")]
    interval: Option<String>,
    /// The mark before decimals
    #[arg(long, value_name = ".|,")]
    decimal: Option<String>,
    /// The order of day, month and year
    #[arg(long, value_name = "dmy|mdy|ymd")]
    date_order: Option<String>,
    /// The clock to which times with an offset from UTC are moved, such as Europe/Rome
    #[arg(long)]
    zone: Option<String>,
    /// Which end of a row its time marks
    #[arg(long, value_name = "start|end")]
    stamps: Option<String>,
    /// The longest time between two rows that is not a gap
    #[arg(long, value_name = "T")]
    max_gap: Option<String>,
    /// What a negative value counts as
    #[arg(long, value_name = "gap|zero")]
    negative: Option<String>,
}

impl LogArgs {
    pub(crate) fn options(&self) -> LogOptions {
        let pumps = (!self.pumps.is_empty()).then(|| self.pumps.join("\n"));
        let flags = [
            ("column", &self.column),
            ("time_column", &self.time_column),
            ("level", &self.level),
            ("pumps", &pumps),
            ("sheet", &self.sheet),
            ("tag", &self.tag),
            ("unit", &self.unit),
            ("holds", &self.holds),
            ("scale", &self.scale),
            ("interval", &self.interval),
            ("decimal", &self.decimal),
            ("date_order", &self.date_order),
            ("zone", &self.zone),
            ("stamps", &self.stamps),
            ("max_gap", &self.max_gap),
            ("negative", &self.negative),
        ];
        let mut options = LogOptions::default();
        for (key, value) in flags {
            if let Some(value) = value {
                options.set(key, value);
            }
        }
        options
    }
}
