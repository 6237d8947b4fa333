//! Pump models as jobs.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pumpsynth_coordinator::{Compiled, Translated, TranslationError, Translator};
use pumpsynth_feedback::Tuned;
use pumpsynth_optimize::Outcome;
use pumpsynth_plant::{Document, Model, ModelError, Place, Policy, Source, json_with_coverage};
use pumpsynth_proto::latest::{SearchMode, SubmitRequest};
use pumpsynth_qe::{Budget, readable};

use super::error::FrontendError;
use super::page::draw_report;
use super::plans_only::{PlansOnly, unused_flags};
use super::request::{file_name, is_smtlib};
use crate::text::Diagnostic;
use crate::verified::{self, Verified};

/// The model of a request. The files that it names are opened in `folder`; with none, no file is
/// ever opened. A request has no field for `policy`, which is written into its text instead.
pub(crate) fn read_model(
    request: &SubmitRequest,
    folder: Option<&Path>,
    policy: Option<&str>,
) -> Result<Model, FrontendError> {
    let mut source = source_of(request)?;
    source.policy = policy;
    source.folder = folder;
    Model::read(&source).map_err(|error| FrontendError::InFile(locate(&error, &source, request)))
}

/// A request's text and flags, as the model's reader takes them.
pub(crate) fn source_of(request: &SubmitRequest) -> Result<Source<'_>, FrontendError> {
    if is_smtlib(request) {
        return Err(FrontendError::NotAModel(file_name(request).to_owned()));
    }
    if request.at.is_some() {
        return Err(FrontendError::PointForModel);
    }
    let mut source = Source::new(&request.text);
    source.demand = request.demand.as_deref();
    source.step = request.step.as_deref();
    source.activations = request.activations.as_deref();
    source.margin = request.margin.as_deref();
    source.prices = request.prices.as_deref();
    source.cycle_start = request.cycle_start.as_deref();
    Ok(source)
}

/// Points an error at the file that it is in: the model's own, or one that the model names.
pub(crate) fn locate(
    error: &ModelError,
    source: &Source<'_>,
    request: &SubmitRequest,
) -> Diagnostic {
    let model_file = file_name(request);
    match &error.place {
        Place::Model(span) => {
            Diagnostic::at(&error.message, model_file, &request.text, span.clone())
        }
        Place::Demand(_) => {
            let file = source.demand_file().or_else(|| source.log_file());
            Diagnostic::in_data_file(error, &file.unwrap_or_default())
        }
        Place::Prices(_) => {
            Diagnostic::in_data_file(error, &source.price_file().unwrap_or_default())
        }
        _ => Diagnostic::in_whole_file(&error.message, model_file),
    }
}

/// Roughly the bytes that parsing a model's TOML and its CSV files takes. Neither parser can be
/// stopped.
pub(super) fn memory_to_read(request: &SubmitRequest) -> u64 {
    const COPIES_OF_TEXT: u64 = 4;
    let length = request.text.len() + request.demand().len() + request.prices().len();
    let is_comment = |line: &str| line.trim_start().starts_with('#');
    let lines = request.text.lines().filter(|line| !is_comment(line));
    let parsed: u64 = lines.map(memory_to_parse_line).sum();
    parsed + COPIES_OF_TEXT * length as u64
}

/// Guesses from its punctuation how many tables and tokens a line of TOML becomes.
fn memory_to_parse_line(line: &str) -> u64 {
    const TABLE: u64 = 1200;
    const TOKEN: u64 = 120;
    let cost = |pair: &[u8]| match *pair {
        [b'{', _] | [b'[', b'['] => TABLE,
        // A dotted key, and not a decimal point.
        [b'.', next] if !next.is_ascii_digit() => TABLE,
        [b'=' | b',' | b'[' | b'.', _] => TOKEN,
        _ => 0,
    };
    TOKEN + line.as_bytes().windows(2).map(cost).sum::<u64>()
}

/// The problem of a model, in the form that suits its policy and the request's search.
pub(super) fn compile(
    model: &Model,
    request: &SubmitRequest,
    budget: &Budget,
) -> Result<Translated, FrontendError> {
    PlansOnly::check_request(request, model)?;
    let label = model.name().unwrap_or(file_name(request)).to_owned();
    let mut warnings = model.warnings();
    if model.policy() == Policy::Levels {
        warnings.extend(unused_flags(request));
        return Ok(Translated::Tuning {
            problem: pumpsynth_plant::tuning(model),
            label,
            warnings,
        });
    }

    let every_cell = request
        .search
        .as_ref()
        .is_some_and(|search| search.mode() == SearchMode::Exhaustive);
    let problem = model.problem_to_search_within(every_cell, budget)?;
    let mut compiled = Compiled::new(problem, model.step().clone());
    if model.seeks_best_start() {
        compiled.chain_labels = model
            .cycle_starts()
            .iter()
            .map(|start| format!("from {}", readable(start)))
            .collect();
    }
    compiled.label = label;
    compiled.warnings = warnings;
    Ok(Translated::Search(compiled))
}

/// A verified answer, and its JSON.
pub(super) fn present(
    model: &Model,
    request: &SubmitRequest,
    outcome: Outcome,
    budget: &Budget,
) -> Result<(Verified, String), FrontendError> {
    let mut document = model.present_within(outcome, budget)?;
    if request.recover && document.recovery.is_empty() {
        document.recover(budget)?;
    }
    verify_and_write(document)
}

/// The same for a table of levels.
pub(super) fn present_tuned(
    model: &Model,
    tuned: Option<&Tuned>,
    stopped_by: Option<&str>,
) -> Result<(Verified, String), FrontendError> {
    verify_and_write(pumpsynth_plant::present_tuned(model, tuned, stopped_by))
}

fn verify_and_write(document: Document) -> Result<(Verified, String), FrontendError> {
    let safety = verified::verify(&document)?;
    let json = match &safety {
        Some(safety) => json_with_coverage(&document, safety),
        None => document.to_json(),
    };
    Ok((Verified::Pump(Box::new(document), safety), json))
}

/// The translator for a command that has read its model already. Reading it again, and verifying
/// its answer twice, would take time and memory after a limit has been reached.
pub(crate) struct OneModel {
    model: Arc<Model>,
    last_presented: Mutex<Option<Presented>>,
}

/// A verified answer, kept until its JSON comes back from the coordinator.
struct Presented {
    answer: Verified,
    json_hash: u64,
}

impl OneModel {
    pub(crate) fn new(model: Arc<Model>) -> OneModel {
        OneModel {
            model,
            last_presented: Mutex::default(),
        }
    }

    /// The verified answer in a document, if that is the one that was written here.
    pub(crate) fn take_answer_in(&self, document: &str) -> Option<Verified> {
        let presented = self.last_presented().take()?;
        (presented.json_hash == hash_of(document)).then_some(presented.answer)
    }

    /// Keeps an answer, and passes its JSON on.
    fn keep(&self, (answer, json): (Verified, String)) -> String {
        let json_hash = hash_of(&json);
        *self.last_presented() = Some(Presented { answer, json_hash });
        json
    }

    fn last_presented(&self) -> MutexGuard<'_, Option<Presented>> {
        self.last_presented
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl Translator for OneModel {
    fn compile(
        &self,
        request: &SubmitRequest,
        budget: &Budget,
    ) -> Result<Translated, TranslationError> {
        Ok(compile(&self.model, request, budget)?)
    }

    fn present(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<String, TranslationError> {
        Ok(self.keep(present(&self.model, request, outcome, budget)?))
    }

    fn present_tuned(
        &self,
        _request: &SubmitRequest,
        tuned: Option<&Tuned>,
        stopped_by: Option<&str>,
    ) -> Result<String, TranslationError> {
        Ok(self.keep(present_tuned(&self.model, tuned, stopped_by)?))
    }

    fn report(&self, document: &str, budget: &Budget) -> Result<String, TranslationError> {
        Ok(draw_report(document, budget)?)
    }
}

fn hash_of(text: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dotted_key_costs_a_table_and_a_decimal_point_only_a_token() {
        assert_eq!(memory_to_parse_line("step = 0.5"), 3 * 120);
        assert_eq!(memory_to_parse_line("grid.step = 1"), 1200 + 2 * 120);
    }
}
