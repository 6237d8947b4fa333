//! A model to start from.

use std::path::{Path, PathBuf};

use pumpsynth_plant::{Draft, LogOptions};

use crate::error::Error;
use crate::input::tell_demand;
use crate::notice::{Notice, warn_all};
use crate::text::Diagnostic;

const STARTER: &str = include_str!("../../examples/oil-pump.toml");

/// What [`init`] fits a model to.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InitOptions {
    /// A log, or a file of one cycle. With none, the model is the paper's oil pump.
    pub from: Option<PathBuf>,
    /// How that file is read. Its `period` is set here too.
    pub log: LogOptions,
    /// Where the model will be kept, so that it can name that file. The default is the current
    /// folder.
    pub folder: PathBuf,
}

/// The text of a commented model to start from.
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) if the file cannot be read as demand, or the folder does not
/// exist.
pub fn init(options: &InitOptions, mut notify: impl FnMut(Notice)) -> Result<String, Error> {
    let Some(log) = &options.from else {
        return Ok(STARTER.to_owned());
    };
    let file = log.display().to_string();
    let draft = Draft::fit(log, &path_in_model(&options.folder, log)?, &options.log)
        .map_err(|error| Error::bad_input(Diagnostic::in_data_file(&error, &file)))?;
    tell_demand(&draft.model, &mut notify);
    warn_all(&draft.model.warnings(), &mut notify);
    Ok(draft.text)
}

/// The path by which a model in `folder` names a file.
fn path_in_model(folder: &Path, file: &Path) -> Result<String, Error> {
    let resolved_file = resolved(file)?;
    let path = if file.is_absolute() || folder.as_os_str().is_empty() {
        file.to_owned()
    } else {
        relative_path(&resolved(folder)?, &resolved_file)
    };
    match path.to_str() {
        Some(text) => Ok(text.to_owned()),
        None => Err(Error::bad_input(format!(
            "a model cannot name {}, which is not UTF-8",
            path.display()
        ))),
    }
}

/// The absolute path, with links followed, of something that must exist.
fn resolved(path: &Path) -> Result<PathBuf, Error> {
    let found = Path::new(".").join(path).canonicalize();
    found.map_err(|cause| Error::bad_input(format!("cannot read {}: {cause}", path.display())))
}

/// The way from a folder to a file: up to the last folder that they share, then down.
fn relative_path(folder: &Path, file: &Path) -> PathBuf {
    let steps = folder.iter().zip(file);
    let shared = steps.take_while(|(one, other)| one == other).count();
    let mut path = PathBuf::new();
    path.extend(folder.iter().skip(shared).map(|_| ".."));
    path.extend(file.iter().skip(shared));
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_goes_up_only_to_the_shared_folder() {
        let log = Path::new("/site/logs/meter.csv");
        let from = |folder: &str| relative_path(Path::new(folder), log);
        assert_eq!(from("/site/logs"), Path::new("meter.csv"));
        assert_eq!(from("/site/models/new"), Path::new("../../logs/meter.csv"));
    }
}
