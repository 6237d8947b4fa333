//! What a model remembers of the file that its demand came from, and reading another log in the same way.

use std::collections::BTreeMap;
use std::path::Path;

use pumpsynth_logs::{File, Options, Reading, Subject};

use crate::read::field::Field;
use crate::read::file::{self, NAMING_KEYS};
use crate::{DemandLog, Model, ModelError, Units};

/// The keys that say how a file is read, each with its value as text.
pub(crate) type FileKeys = BTreeMap<String, String>;

/// The cycles of the log that a band was made from.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LoggedCycles {
    /// How many are complete.
    pub cycles: usize,
    /// How many have a gap or a change of the clock, or lie partly outside the log.
    pub skipped: usize,
    /// How many of the complete ones the band holds.
    pub kept: usize,
    /// The times since the reading at which the samples are given. Zero is left out.
    pub times: Vec<f64>,
    /// Some complete cycles in order of time, for a picture. The most extreme are among them.
    pub samples: Vec<LoggedCycle>,
}

/// One complete cycle of a log, to a few digits.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LoggedCycle {
    /// When it began. This is a user's text.
    pub date: String,
    /// Whether the band holds it.
    pub kept: bool,
    /// The volume drawn by each of [`LoggedCycles::times`].
    pub drawn: Vec<f64>,
}

/// Every float in it is finite.
impl Eq for LoggedCycles {}

/// How to read a log, as flags give it. Messages name the flags.
#[derive(Debug, Clone, Default)]
pub struct LogOptions {
    /// Use the log from this date.
    pub from: Option<String>,
    /// Use it up to but without this date.
    pub until: Option<String>,
    keys: FileKeys,
}

impl LogOptions {
    /// Sets one of the keys that `[demand]` has for files, such as `column` or `date_order`.
    pub fn set(&mut self, key: &str, value: &str) {
        self.keys.insert(key.to_owned(), value.to_owned());
    }

    /// All that is set, dates included.
    pub(crate) fn keys(&self) -> FileKeys {
        let dates = [("from", &self.from), ("until", &self.until)];
        let dates = dates
            .into_iter()
            .filter_map(|(key, date)| Some((key.to_owned(), date.clone()?)));
        self.keys.clone().into_iter().chain(dates).collect()
    }
}

/// The reader's options for keys that are named as flags.
pub(crate) fn flag_options(keys: &FileKeys, units: &Units) -> Result<Options, ModelError> {
    let flag = |key: &str| {
        let field = Field::flag(&format!("--{}", key.replace('_', "-")), keys.get(key)?);
        Some(field.in_units(units))
    };
    let mut options = file::options(Subject::Demand, units, &flag)?;
    options.are_flags = true;
    Ok(options)
}

impl Model {
    /// The cycles of the log, as cut at [`Model::cycle_start`], if the demand came from one.
    pub fn logged(&self) -> Option<&LoggedCycles> {
        self.bands
            .iter()
            .find(|band| band.start == *self.cycle_start())?
            .logged
            .as_ref()
    }

    /// The heading of the log's column, if the demand came from a log. This is a user's text.
    pub fn log_column(&self) -> Option<&str> {
        self.log_keys.get("column").map(String::as_str)
    }

    /// How the demand's file was read. A model that comes out of a result has read none.
    pub fn demand_reading(&self) -> Option<&Reading> {
        self.notes.demand.as_ref()
    }

    /// How the price file was read, likewise.
    pub fn price_reading(&self) -> Option<&Reading> {
        self.notes.prices.as_ref()
    }

    /// Reads a log in the model's units and period. What `given` leaves out is as for the model's own log, but
    /// for the dates.
    pub fn read_log(&self, path: &Path, given: &LogOptions) -> Result<DemandLog, ModelError> {
        self.read_log_with(given, |options| {
            DemandLog::read(&File::open(path, options)?, options)
        })
    }

    /// The same from text.
    pub fn read_log_text(&self, text: &str, given: &LogOptions) -> Result<DemandLog, ModelError> {
        self.read_log_with(given, |options| {
            DemandLog::read(&File::from_text(text), options)
        })
    }

    fn read_log_with(
        &self,
        given: &LogOptions,
        read: impl Fn(&Options) -> Result<DemandLog, pumpsynth_logs::Error>,
    ) -> Result<DemandLog, ModelError> {
        let options_over = |mut keys: FileKeys| {
            keys.extend(given.keys());
            let mut options = flag_options(&keys, &self.units)?;
            options.period = Some(self.period().clone());
            Ok::<_, ModelError>(options)
        };
        let lack = match read(&options_over(self.log_keys.clone())?) {
            Err(error) if error.lacks_name => error,
            other => return other.map_err(|error| file::fault(Subject::Demand, error)),
        };

        // Another export of the same meter may have other headings. It serves if it leaves no choice.
        let mut unnamed = self.log_keys.clone();
        unnamed.retain(|key, _| !NAMING_KEYS.contains(&key.as_str()));
        let mut log =
            read(&options_over(unnamed)?).map_err(|_| file::fault(Subject::Demand, lack))?;
        if let Some(own) = self
            .log_column()
            .filter(|own| *own != log.column() && !given.keys.contains_key("column"))
        {
            log.warn(format!(
                "the log has no column {own:?}, which the model was made from; {:?} was read",
                log.column()
            ));
        }
        Ok(log)
    }
}
