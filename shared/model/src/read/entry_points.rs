//! The methods of [`Model`] that read and write it, and one of [`Source`].

use std::path::Path;

use pumpsynth_logs::{Log, PriceSeries};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::model::Model;
use crate::read::error::{ModelError, Place};
use crate::read::other_log::{self, LogOptions};
use crate::read::source::Source;
use crate::read::{model_file, stored, varied};

impl Model {
    /// Reads a model, or says what is wrong with it and where.
    ///
    /// # Errors
    /// At the first fault in the model or in a file that it names.
    pub fn read(source: &Source<'_>) -> Result<Model, ModelError> {
        model_file::read(source).map_err(|mut error| {
            if error.place == Place::Model(varied::NOWHERE) {
                error.place = Place::Elsewhere;
            }
            error
        })
    }

    /// The `source` that it was read from, as a text that names no file. Any key that does not
    /// [bear on them](Source::bears_on_files) can be set in that, with the same effect.
    #[doc(hidden)]
    pub fn to_vary(&self, source: &Source<'_>) -> Result<String, ModelError> {
        let keys = varied::without_files(source, &model_file::store(self))?;
        Ok(toml::to_string(&keys).expect("a model has only tables, text, counts and booleans"))
    }

    /// The model as a file that names no other: segments, bands and prices are written out.
    #[doc(hidden)]
    pub fn to_toml(&self) -> String {
        let keys = stored::without_nulls(model_file::store(self));
        toml::to_string(&keys).expect("a model has only tables, text, counts and booleans")
    }

    /// Reads a log in the model's units and period. What `given` leaves out is as for the model's
    /// own log, but for the dates.
    ///
    /// # Errors
    /// If the file cannot be read, or needs a key.
    pub fn read_log(&self, path: &Path, given: &LogOptions) -> Result<Log, ModelError> {
        other_log::read(self, path, given)
    }

    /// Reads dated prices as the model's own file was read, but without its dates and its fee. What
    /// is `given` overrides its keys.
    ///
    /// # Errors
    /// If the file cannot be read, has no dates or no prices, or needs a key.
    #[doc(hidden)]
    pub fn read_prices(&self, path: &Path, given: &LogOptions) -> Result<PriceSeries, ModelError> {
        other_log::read_prices(self, path, given)
    }
}

impl Source<'_> {
    /// Whether the text has a key such as `tank.max`.
    ///
    /// # Errors
    /// If the text is not TOML, or the key is none that can be set in it.
    #[doc(hidden)]
    pub fn has_key(&self, key: &str) -> Result<bool, ModelError> {
        varied::has_key(self.text, key)
    }
}

/// The keys of the model file, with every number as a string.
impl Serialize for Model {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        model_file::store(self).serialize(out)
    }
}

/// Goes through the model file's reader, so that it passes the same checks.
impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Model, D::Error> {
        let mut keys = serde_json::Map::deserialize(input)?;
        keys.retain(|_, value| !value.is_null());
        let text = toml::to_string(&keys)
            .map_err(|error| D::Error::custom(format!("in `model`: {error}")))?;
        Model::read(&Source::new(&text))
            .map_err(|error| D::Error::custom(format!("in `model`: {error}")))
    }
}
