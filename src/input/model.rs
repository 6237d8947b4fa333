//! A model with its overrides and the files that it names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pumpsynth_plant::{Model, Source};
use pumpsynth_proto::latest::SubmitRequest;

use super::files::{Input, MAX_FILE_BYTES};
use crate::error::Error;
use crate::frontend::{self, FrontendError};
use crate::notice::{Notice, Notify};
use crate::options::Overrides;
use crate::text;

/// The most text that a model may have once its files are written into it.
pub(super) const MAX_INLINED_BYTES: u64 = 2 * MAX_FILE_BYTES;

/// A model that is ready to be solved. It holds all that it needs of the files that it names.
#[derive(Debug, Clone)]
pub struct LoadedModel {
    pub(crate) request: SubmitRequest,
    pub(crate) model: Arc<Model>,
    files: Vec<PathBuf>,
}

impl LoadedModel {
    /// The model, with its overrides.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model's own file, and those that it names.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

/// Reads a model, and the files of demand and prices that it names.
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) for a fault in the model, in one of its files or in an
/// override.
pub fn load(
    input: &Input,
    overrides: &Overrides,
    mut notify: impl FnMut(Notice),
) -> Result<LoadedModel, Error> {
    let (request, files) = read_request(input, overrides, &mut notify)?;
    let model = Arc::new(model_of(&request)?);
    Ok(LoadedModel {
        request,
        model,
        files,
    })
}

/// A model with its files read, for a call that makes no request of it.
pub(crate) fn read_model(input: &Input, overrides: &Overrides) -> Result<Model, Error> {
    let request = request_as_written(input, overrides);
    let policy = overrides.policy.as_deref();
    frontend::read_model(&request, Some(input.folder()), policy).map_err(Error::bad_input)
}

/// All that a coordinator needs to know of a model or a script, and the files that were read.
///
/// Files that a model names are read here and written into its text, so a log never leaves this
/// machine. So is `--policy`, which a coordinator that knows no levels thus cannot overlook.
#[doc(hidden)]
pub fn read_request(
    input: &Input,
    overrides: &Overrides,
    mut notify: impl FnMut(Notice),
) -> Result<(SubmitRequest, Vec<PathBuf>), Error> {
    let mut request = request_as_written(input, overrides);
    let named = named_files(&input.text, input.folder());
    let policy = overrides.policy.as_deref();
    if policy.is_some() && frontend::is_smtlib(&request) {
        return Err(Error::bad_input(FrontendError::FlagForScript("--policy")));
    }
    if !named.is_empty() || policy.is_some() {
        write_out(&mut request, input.folder(), policy, &mut notify)?;
    }
    let mut files = vec![input.path.clone()];
    files.extend(named);
    Ok((request, files))
}

/// The model of a request, as a coordinator would read it: no file is opened.
fn model_of(request: &SubmitRequest) -> Result<Model, Error> {
    frontend::read_model(request, None, None).map_err(Error::bad_input)
}

/// Says what was taken from the demand's file, if there is one.
pub(crate) fn tell_demand(model: &Model, notify: Notify<'_>) {
    if let Some(summary) = text::demand_summary(model) {
        notify(Notice::Demand(summary));
    }
}

/// A model's text with its overrides. The files that it names are not read.
pub(super) fn request_as_written(input: &Input, overrides: &Overrides) -> SubmitRequest {
    SubmitRequest {
        text: input.text.clone(),
        file_name: input.name(),
        step: overrides.step.clone(),
        activations: overrides.activations.clone(),
        margin: overrides.margin.clone(),
        cycle_start: overrides.cycle_start.clone(),
        recover: overrides.recover,
        ..SubmitRequest::default()
    }
}

/// The files of demand and prices that a model's text names.
pub(super) fn named_files(text: &str, folder: &Path) -> Vec<PathBuf> {
    let mut source = Source::new(text);
    source.folder = Some(folder);
    let files = [source.demand_file(), source.log_file(), source.price_file()];
    files
        .iter()
        .flatten()
        .filter_map(|file| source.path_of(file))
        .collect()
}

/// Replaces the text of a model in `folder` by one that holds its policy and what its files say.
fn write_out(
    request: &mut SubmitRequest,
    folder: &Path,
    policy: Option<&str>,
    notify: Notify<'_>,
) -> Result<(), Error> {
    let model = frontend::read_model(request, Some(folder), policy).map_err(Error::bad_input)?;
    request.text = model.to_toml();
    if request.text.len() as u64 > MAX_INLINED_BYTES {
        return Err(Error::bad_input(format!(
            "{} is larger than the limit of {} MiB once its files are read; try fewer starts, or \
             a coarser `demand.resolution`",
            request.file_name,
            MAX_INLINED_BYTES >> 20
        )));
    }
    tell_demand(&model, notify);

    // Whoever reads the request gives the warnings that do not come from the files.
    let given_later = model_of(request)?.warnings();
    for warning in model.warnings() {
        if !given_later.contains(&warning) {
            notify(Notice::Warning(warning));
        }
    }
    Ok(())
}
