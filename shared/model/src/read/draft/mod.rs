//! A first model for a file of demand. The demand is the file's; the tank and the pump are guesses
//! that fit it.
//!
//! | File | Holds |
//! |---|---|
//! | `demand_file` | What kind of file it is |
//! | `sizes` | The guesses |
//! | `station` | The guesses for a log of level and pumps, which shows much of the plant |
//! | `text` | The model file that is written |

mod demand_file;
mod sizes;
mod station;
mod text;

use std::path::Path;

use pumpsynth_logs::{File, Survey};

use crate::model::Model;
use crate::model::units::Units;
use crate::read::data_file::{in_demand, options_from_flags};
use crate::read::draft::demand_file::DemandFile;
use crate::read::draft::sizes::Sizes;
use crate::read::draft::text::model_text;
use crate::read::error::ModelError;
use crate::read::other_log::LogOptions;
use crate::read::source::Source;

/// A model that was written to fit a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Draft {
    /// The model file, with comments.
    pub text: String,
    /// What that text reads as, but for the sizes of the tank and the pump.
    pub model: Model,
}

impl Draft {
    /// Reads the file at `path`, which the model will name as `name`.
    ///
    /// # Errors
    /// If the file cannot be read, or needs a key.
    pub fn fit(path: &Path, name: &str, given: &LogOptions) -> Result<Draft, ModelError> {
        let keys = given.keys();
        let options = options_from_flags(&keys, &Units::default())?;
        let opened = File::open(path, &options).map_err(in_demand)?;
        let here = path.to_string_lossy();
        if let Some(survey) = Survey::of(&opened, &options).map_err(in_demand)? {
            let (file, sizes) = station::guess(survey)?;
            return Ok(Draft {
                model: read(&model_text(&file, &keys, &sizes, &here))?,
                text: model_text(&file, &keys, &sizes, name),
            });
        }

        // The sizes need the demand in the model's units, so a model with any sizes is read first.
        let file = DemandFile::inspect(&opened, &options).map_err(in_demand)?;
        let mut model = read(&model_text(&file, &keys, &Sizes::placeholders(), &here))?;
        model.notes.misfit = None;
        let sizes = Sizes::fitting(&model)?;
        Ok(Draft {
            text: model_text(&file, &keys, &sizes, name),
            model,
        })
    }
}

/// A model whose paths lead from the current folder.
fn read(text: &str) -> Result<Model, ModelError> {
    let mut source = Source::new(text);
    source.folder = Some(Path::new(""));
    Model::read(&source)
}
