//! The join between the service, which knows problems, and the languages that users write.

use pumpsynth_coordinator::{Compiled, Frontend};
use pumpsynth_optimize::Outcome;
use pumpsynth_plant::{Model, Place, Source};
use pumpsynth_proto::v1::SubmitRequest;
use pumpsynth_qe::Budget;

use crate::input::locate;

pub(crate) struct Languages;

fn file_name(request: &SubmitRequest) -> &str {
    if request.file_name.is_empty() { "model" } else { &request.file_name }
}

pub(crate) fn model(request: &SubmitRequest) -> Result<Model, String> {
    let mut source = Source::new(&request.text);
    source.step = request.step.as_deref();
    source.activations = request.activations.as_deref();
    source.margin = request.margin.as_deref();
    Model::read(&source).map_err(|error| match error.place {
        Place::Model(span) => locate(&error.message, file_name(request), &request.text, span),
        _ => format!("{}: {}", file_name(request), error.message),
    })
}

impl Frontend for Languages {
    fn compile(&self, request: &SubmitRequest, _: &Budget) -> Result<Compiled, String> {
        let model = model(request)?;
        let mut compiled = Compiled::new(model.problem(), model.step().clone());
        compiled.label = model.name().unwrap_or(file_name(request)).to_owned();
        compiled.warnings = model.warnings();
        Ok(compiled)
    }

    fn present(&self, request: &SubmitRequest, outcome: Outcome) -> Result<String, String> {
        Ok(model(request)?.present(outcome).to_json())
    }
}
