//! A model with its flags and the files that it names.

use std::path::{Path, PathBuf};

use pumpsynth_plant::{Model, Source};
use pumpsynth_proto::latest::SubmitRequest;

use super::files::{MAX_FILE_BYTES, read_text};
use crate::cli::ModelArgs;
use crate::exit::Failure;
use crate::{frontend, output, text};

/// The most text that a model may have once its files are written into it.
const MAX_INLINED_BYTES: u64 = 2 * MAX_FILE_BYTES;

/// A model with its files read, for a command that makes no request of it.
pub(crate) fn read_model(args: &ModelArgs) -> Result<Model, Failure> {
    let request = request_as_written(args)?;
    frontend::read_model(&request, Some(folder_of(&args.model))).map_err(Failure::bad_input)
}

/// All that a coordinator needs to know of a model and its flags, and the files that were read.
///
/// Files that the model names are read here and written into its text, so a log never leaves this
/// machine.
pub(crate) fn read_request(args: &ModelArgs) -> Result<(SubmitRequest, Vec<PathBuf>), Failure> {
    let mut request = request_as_written(args)?;
    let named = named_files(&request.text, folder_of(&args.model));
    if !named.is_empty() {
        inline_files(&mut request, &args.model)?;
    }
    let mut files = vec![args.model.clone()];
    files.extend(named);
    Ok((request, files))
}

/// The model of a request, as a coordinator would read it: no file is opened.
pub(crate) fn model_of(request: &SubmitRequest) -> Result<Model, Failure> {
    frontend::read_model(request, None).map_err(Failure::bad_input)
}

/// The folder from which a model's paths lead.
pub(crate) fn folder_of(model: &Path) -> &Path {
    model.parent().unwrap_or(Path::new(""))
}

/// Says what was taken from the demand's file, if there is one.
pub(crate) fn tell_demand(model: &Model) {
    if let Some(summary) = text::demand_summary(model) {
        output::tell("demand", &summary);
    }
}

/// A model's text with its flags. The files that it names are not read.
fn request_as_written(args: &ModelArgs) -> Result<SubmitRequest, Failure> {
    Ok(SubmitRequest {
        text: read_text(&args.model)?,
        file_name: args.model.display().to_string(),
        step: args.step.clone(),
        activations: args.activations.clone(),
        margin: args.margin.clone(),
        cycle_start: args.cycle_start.clone(),
        recover: args.recover,
        ..SubmitRequest::default()
    })
}

/// The files of demand and prices that a model's text names.
fn named_files(text: &str, folder: &Path) -> Vec<PathBuf> {
    let mut source = Source::new(text);
    source.folder = Some(folder);
    let files = [source.demand_file(), source.log_file(), source.price_file()];
    files
        .iter()
        .flatten()
        .filter_map(|file| source.path_of(file))
        .collect()
}

/// Replaces the text of the model at `path` by one that holds what its files say.
fn inline_files(request: &mut SubmitRequest, path: &Path) -> Result<(), Failure> {
    let model = frontend::read_model(request, Some(folder_of(path))).map_err(Failure::bad_input)?;
    request.text = model.to_toml();
    if request.text.len() as u64 > MAX_INLINED_BYTES {
        return Err(Failure::bad_input(format!(
            "{} is larger than the limit of {} MiB once its files are read; try fewer starts, or \
             a coarser `demand.resolution`",
            path.display(),
            MAX_INLINED_BYTES >> 20
        )));
    }
    tell_demand(&model);

    // Whoever reads the request gives the warnings that do not come from the files.
    let given_later = model_of(request)?.warnings();
    for warning in model.warnings() {
        if !given_later.contains(&warning) {
            output::warn(&warning);
        }
    }
    Ok(())
}
