//! The join between the service, which knows problems, and the languages that users write.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use pumpsynth_coordinator::{Compiled, Frontend};
use pumpsynth_memory::Limit;
use pumpsynth_optimize::Outcome;
use pumpsynth_plant::{Model, Place, Source};
use pumpsynth_proto::v1::{SearchMode, SubmitRequest};
use pumpsynth_qe::{Budget, readable};

use crate::answer::{Answer, verified};
use crate::input::{in_file, locate};
use crate::scripts;

/// Reading a result document takes about this many times its length in memory.
const GROWTH_OF_DOCUMENT: u64 = 8;

pub(crate) struct Languages {
    /// For drawing reports. The coordinator keeps the rest within its own limit.
    pub(crate) memory: Limit,
}

pub(crate) fn file_name(request: &SubmitRequest) -> &str {
    if request.file_name.is_empty() {
        "model"
    } else {
        &request.file_name
    }
}

/// No TOML file starts with a bracket or a semicolon, and every SMT-LIB file does.
fn is_smtlib(request: &SubmitRequest) -> bool {
    request.text.trim_start().starts_with(['(', ';'])
}

/// The files that a model names.
pub(crate) fn named_files(request: &SubmitRequest, folder: &Path) -> Vec<PathBuf> {
    let mut source = Source::new(&request.text);
    source.folder = Some(folder);
    let files = [source.demand_file(), source.log_file(), source.price_file()];
    files
        .iter()
        .flatten()
        .filter_map(|file| source.path_of(file))
        .collect()
}

/// The model of a request, which never opens a file.
pub(crate) fn model(request: &SubmitRequest) -> Result<Model, String> {
    model_in(request, None)
}

/// The same, with the files that it names opened in a folder.
pub(crate) fn model_in(request: &SubmitRequest, folder: Option<&Path>) -> Result<Model, String> {
    if is_smtlib(request) {
        return Err(format!(
            "{} is SMT-LIB, not a pump model; use `optimize` or `qe`",
            file_name(request)
        ));
    }
    if request.at.is_some() {
        return Err("--at is for SMT-LIB problems with parameters, not for pump models".into());
    }
    let mut source = Source::new(&request.text);
    source.demand = request.demand.as_deref();
    source.step = request.step.as_deref();
    source.activations = request.activations.as_deref();
    source.margin = request.margin.as_deref();
    source.prices = request.prices.as_deref();
    source.cycle_start = request.cycle_start.as_deref();
    source.folder = folder;
    Model::read(&source).map_err(|error| match error.place {
        Place::Model(span) => locate(&error.message, file_name(request), &request.text, span),
        Place::Demand(_) => in_file(
            &error,
            &source
                .demand_file()
                .or_else(|| source.log_file())
                .unwrap_or_default(),
        ),
        Place::Prices(_) => in_file(&error, &source.price_file().unwrap_or_default()),
        _ => format!("{}: {}", file_name(request), error.message),
    })
}

/// Roughly what parsing a model's TOML and its CSV files takes. Neither parser can be stopped.
fn memory_to_read(request: &SubmitRequest) -> u64 {
    const TABLE: u64 = 1200;
    const TOKEN: u64 = 120;
    const COPIES_OF_TEXT: u64 = 4;
    let cost = |pair: &[u8]| match *pair {
        [b'{', _] | [b'[', b'['] => TABLE,
        [b'.', next] if !next.is_ascii_digit() => TABLE,
        [b'=' | b',' | b'[' | b'.', _] => TOKEN,
        _ => 0,
    };
    let length = request.text.len() + request.demand().len() + request.prices().len();
    let lines = request
        .text
        .lines()
        .filter(|line| !line.trim_start().starts_with('#'));
    let parsed: u64 = lines
        .map(|line| TOKEN + line.as_bytes().windows(2).map(cost).sum::<u64>())
        .sum();
    parsed + COPIES_OF_TEXT * length as u64
}

fn compile_model(
    model: &Model,
    request: &SubmitRequest,
    budget: &Budget,
) -> Result<Compiled, String> {
    let every_cell = request
        .search
        .as_ref()
        .is_some_and(|search| search.mode() == SearchMode::Exhaustive);
    let problem = model
        .problem_to_search_within(every_cell, budget)
        .map_err(|cause| cause.to_string())?;
    let mut compiled = Compiled::new(problem, model.step().clone());
    if model.seeks_best_start() {
        compiled.chain_labels = model
            .cycle_starts()
            .iter()
            .map(|start| format!("from {}", readable(start)))
            .collect();
    }
    compiled.label = model.name().unwrap_or(file_name(request)).to_owned();
    compiled.warnings = model.warnings();
    Ok(compiled)
}

/// A verified answer, and its JSON.
fn present_model(
    model: &Model,
    request: &SubmitRequest,
    outcome: Outcome,
    budget: &Budget,
) -> Result<(Answer, String), String> {
    let mut document = model
        .present_within(outcome, budget)
        .map_err(|cause| cause.to_string())?;
    if request.recover && document.recovery.is_empty() {
        document
            .recover(budget)
            .map_err(|cause| cause.to_string())?;
    }
    let coverage = verified(&document)?;
    let json = coverage.as_ref().map_or_else(
        || document.to_json(),
        |coverage| document.to_json_with(coverage),
    );
    Ok((Answer::Pump(Box::new(document), coverage), json))
}

/// For a command that has read its model already. Reading it again, and verifying its answer twice, would take
/// time and memory after a limit has been reached.
pub(crate) struct OneModel {
    model: Model,
    /// The last answer, and a hash of its JSON.
    presented: Mutex<Option<(Answer, u64)>>,
}

impl OneModel {
    pub(crate) fn new(model: Model) -> OneModel {
        OneModel {
            model,
            presented: Mutex::default(),
        }
    }

    /// The verified answer in a document, if that is the one that was written here.
    pub(crate) fn answer_in(&self, document: &str) -> Option<Answer> {
        let (answer, hash) = self
            .presented
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()?;
        (hash == hash_of(document)).then_some(answer)
    }
}

fn hash_of(text: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(text)
}

impl Frontend for OneModel {
    fn compile(&self, request: &SubmitRequest, budget: &Budget) -> Result<Compiled, String> {
        compile_model(&self.model, request, budget)
    }

    fn present(&self, request: &SubmitRequest, outcome: Outcome) -> Result<String, String> {
        self.present_within(request, outcome, &Budget::unlimited())
    }

    fn present_within(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<String, String> {
        let (answer, json) = present_model(&self.model, request, outcome, budget)?;
        *self
            .presented
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = Some((answer, hash_of(&json)));
        Ok(json)
    }

    fn report(&self, document: &str, budget: &Budget) -> Result<String, String> {
        Answer::read(document)?.page(budget)
    }
}

impl Frontend for Languages {
    fn compile(&self, request: &SubmitRequest, budget: &Budget) -> Result<Compiled, String> {
        if is_smtlib(request) {
            return scripts::compile(request, budget);
        }
        compile_model(&model(request)?, request, budget)
    }

    fn present(&self, request: &SubmitRequest, outcome: Outcome) -> Result<String, String> {
        self.present_within(request, outcome, &Budget::unlimited())
    }

    fn present_within(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<String, String> {
        if is_smtlib(request) {
            return scripts::present(request, outcome, budget);
        }
        present_model(&model(request)?, request, outcome, budget).map(|(_, json)| json)
    }

    fn memory_to_read(&self, request: &SubmitRequest) -> u64 {
        if is_smtlib(request) {
            0
        } else {
            memory_to_read(request)
        }
    }

    fn report(&self, document: &str, budget: &Budget) -> Result<String, String> {
        let page = self.memory.run(budget, |watch| {
            watch
                .reserve(document.len() as u64 * GROWTH_OF_DOCUMENT)
                .map_err(|cause| cause.to_string())?;
            Answer::read(document)?.page(watch.budget())
        });
        page.map_err(|limit| {
            format!(
                "drawing the report stopped at {limit}; draw it with `pumpsynth report` instead"
            )
        })?
    }
}
