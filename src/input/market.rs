//! A file of dated prices that the model does not name.

use std::path::Path;

use pumpsynth_plant::{LogOptions, Market, Model};

use crate::error::Error;
use crate::notice::{Notice, Notify, warn_all};
use crate::text::Diagnostic;

/// Its prices, read as the model's own were.
pub(crate) fn read_market(model: &Model, path: &Path, notify: Notify<'_>) -> Result<Market, Error> {
    let file = path.display().to_string();
    if model.pump().power.is_none() {
        return Err(Error::bad_input(
            "--prices needs a model with a `pump.power` and a tariff or prices",
        ));
    }
    let series = model
        .read_prices(path, &LogOptions::default())
        .map_err(|error| Error::bad_input(Diagnostic::in_data_file(&error, &file)))?;
    warn_all(&series.interpretation.warnings, notify);
    if !model.follows_market() {
        notify(Notice::Warning(format!(
            "the prices in {file} stand in place of the model's tariff; to add that to them as a fee, \
             give the model `cost.prices` too"
        )));
    }
    Ok(Market::new(model, &series))
}
