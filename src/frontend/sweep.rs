//! Sweeps as jobs.

use pumpsynth_coordinator::{Translated, TranslationError};
use pumpsynth_plant::Model;
use pumpsynth_proto::latest::{self, SubmitRequest};

use super::model::source_of;
use crate::sweep::Sweep;

/// A coordinator only counts the points. Each is read by the worker that gets it.
pub(super) fn compile(sweep: &latest::Sweep) -> Result<Translated, TranslationError> {
    let keys = Vec::from_iter(sweep.axes.iter().map(|axis| axis.key.as_str()));
    Ok(Translated::Sweep {
        points: sweep.checked_points().map_err(|cause| cause.0)?,
        label: format!("{}, by {}", sweep.name, keys.join(" and ")),
    })
}

pub(super) fn present(
    sweep: &latest::Sweep,
    points: Vec<latest::Point>,
    reused: u32,
) -> serde_json::Result<String> {
    serde_json::to_string_pretty(&Sweep::of(sweep, points, reused))
}

/// The model at one point of a request's sweep, or why its values make none.
pub(crate) fn model_at(
    request: &SubmitRequest,
    sweep: &latest::Sweep,
    point: u32,
) -> Result<Model, String> {
    let model = &sweep.models[sweep.model_at(point)];
    if !model.fault.is_empty() {
        return Err(model.fault.clone());
    }
    let to_set = sweep
        .values_at(point)
        .filter(|(axis, _)| !axis.chooses_model);
    let settings = Vec::from_iter(to_set.map(|(axis, value)| (axis.key.as_str(), value)));
    let mut source = source_of(request).map_err(|error| error.to_string())?;
    source.text = &model.text;
    source.settings = &settings;
    Model::read(&source).map_err(|error| error.message)
}
