//! Reading a log or prices that the model does not name, in the way that its own were read.

use std::path::Path;

use pumpsynth_logs::{File, Log, Options, PriceSeries, Subject};
use pumpsynth_qe::approximate;

use crate::model::Model;
use crate::model::logged::FileKeys;
use crate::read::data_file::{self, MEASURE_KEYS, NAMING_KEYS, STATION_KEYS, in_demand, in_prices};
use crate::read::error::ModelError;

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
    /// Sets one of the keys that `[demand]` has for files, such as `column` or `date_order`. The
    /// value of `pumps` has a line for each pump.
    pub fn set(&mut self, key: &str, value: &str) {
        self.keys.insert(key.to_owned(), value.to_owned());
    }

    /// All that is set, dates included.
    pub(super) fn keys(&self) -> FileKeys {
        let mut keys = self.keys.clone();
        for (key, date) in [("from", &self.from), ("until", &self.until)] {
            if let Some(date) = date {
                keys.insert(key.to_owned(), date.clone());
            }
        }
        keys
    }
}

pub(super) fn read(model: &Model, path: &Path, given: &LogOptions) -> Result<Log, ModelError> {
    let mut log = read_as_own(model, path, given)?;
    let [mut drawn, mut time] = [0.0; 2];
    for stretch in log.stretches() {
        drawn += stretch.rate.map_or(0.0, |rate| rate * stretch.duration);
        time += stretch.rate.map_or(0.0, |_| stretch.duration);
    }
    if let Some(warning) = model.misfit(drawn / time * approximate(model.period())) {
        log.warn(warning);
    }
    Ok(log)
}

fn read_as_own(model: &Model, path: &Path, given: &LogOptions) -> Result<Log, ModelError> {
    let read_with = |options: Options| Log::read(&File::open(path, &options)?, &options);
    let given = given.keys();
    let mut own = model.log_keys.clone();
    let other_kind = if own.contains_key("level") {
        "column"
    } else {
        "level"
    };
    if given.contains_key(other_kind) {
        forget_values(&mut own);
    }
    let name_error = match read_with(options(model, own.clone(), &given)?) {
        Err(error) if error.lacks_name => error,
        other => return other.map_err(in_demand),
    };

    // Another export of the same meter may have other headings. It serves if it leaves no choice.
    // So does a log of the demand itself, for a model that was made from levels.
    if own.contains_key("level") && STATION_KEYS.iter().any(|key| given.contains_key(*key)) {
        return Err(in_demand(name_error));
    } else if own.contains_key("level") {
        forget_values(&mut own);
    }
    own.retain(|key, _| !NAMING_KEYS.contains(&key.as_str()));
    let mut log = read_with(options(model, own, &given)?).map_err(|_| in_demand(name_error))?;
    if let Some(own) = model.log_column()
        && own != log.column()
        && !given.contains_key("column")
        && !given.contains_key("level")
    {
        log.warn(format!(
            "the log has no column {own:?}, which the model was made from; {:?} was read",
            log.column()
        ));
    }
    Ok(log)
}

/// What is said of a demand's column is not true of a level and its pumps, nor the other way.
fn forget_values(keys: &mut FileKeys) {
    let of_values = [["column", "scale"], STATION_KEYS, MEASURE_KEYS].concat();
    keys.retain(|key, _| !of_values.contains(&key.as_str()));
}

/// The reader's options for the model's plant, units and period. What is `given` overrides `keys`.
fn options(model: &Model, mut keys: FileKeys, given: &FileKeys) -> Result<Options, ModelError> {
    keys.extend(given.clone());
    let mut options = data_file::options_from_flags(&keys, &model.units)?;
    options.period = Some(model.period().clone());
    options.vessel = data_file::vessel(&model.tank, model.station(), &model.units);
    Ok(options)
}

pub(super) fn read_prices(
    model: &Model,
    path: &Path,
    given: &LogOptions,
) -> Result<PriceSeries, ModelError> {
    let mut keys = model.price_keys().cloned().unwrap_or_default();
    keys.extend(given.keys());
    let options = data_file::options_from_keys(Subject::Prices, &keys, &model.units)?;
    let file = File::open(path, &options).map_err(in_prices)?;
    let mut series = PriceSeries::read(&file, &options).map_err(in_prices)?;
    let factor = model.units.price_factor();
    for price in series
        .steps
        .iter_mut()
        .filter_map(|step| step.price.as_mut())
    {
        *price = &*price / &factor;
    }
    Ok(series)
}
