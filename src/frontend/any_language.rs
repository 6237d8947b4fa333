//! The translator of a coordinator that serves whatever is submitted.

use pumpsynth_coordinator::{Translated, TranslationError, Translator};
use pumpsynth_feedback::Tuned;
use pumpsynth_memory::Limit;
use pumpsynth_optimize::Outcome;
use pumpsynth_proto::latest::{Point, SubmitRequest, Sweep};
use pumpsynth_qe::Budget;

use super::error::FrontendError;
use super::page::draw_report;
use super::request::is_smtlib;
use super::{model, script, sweep};

/// Reading a result document takes about this many times its length in memory.
const GROWTH_OF_DOCUMENT: u64 = 8;

/// Translates pump models, sweeps and scripts. It keeps nothing between calls, so each reads its request.
pub struct AnyLanguage {
    /// For drawing reports. The coordinator keeps the rest within its own limit.
    pub memory: Limit,
}

impl Translator for AnyLanguage {
    fn compile(
        &self,
        request: &SubmitRequest,
        budget: &Budget,
    ) -> Result<Translated, TranslationError> {
        if let Some(request) = &request.sweep {
            return sweep::compile(request);
        }
        if is_smtlib(request) {
            return Ok(Translated::Search(script::compile(request, budget)?));
        }
        let model = model::read_model(request, None, None)?;
        Ok(model::compile(&model, request, budget)?)
    }

    fn present(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<String, TranslationError> {
        if is_smtlib(request) {
            return Ok(script::present(request, outcome, budget)?);
        }
        let model = model::read_model(request, None, None)?;
        let (_, json) = model::present(&model, request, outcome, budget)?;
        Ok(json)
    }

    fn present_tuned(
        &self,
        request: &SubmitRequest,
        tuned: Option<&Tuned>,
        stopped_by: Option<&str>,
    ) -> Result<String, TranslationError> {
        let model = model::read_model(request, None, None)?;
        let (_, json) = model::present_tuned(&model, tuned, stopped_by)?;
        Ok(json)
    }

    fn present_sweep(
        &self,
        request: &Sweep,
        points: Vec<Point>,
        reused: u32,
    ) -> Result<String, TranslationError> {
        Ok(sweep::present(request, points, reused)?)
    }

    fn memory_to_read(&self, request: &SubmitRequest) -> u64 {
        if is_smtlib(request) {
            0
        } else {
            model::memory_to_read(request)
        }
    }

    fn report(&self, document: &str, budget: &Budget) -> Result<String, TranslationError> {
        let page = self.memory.run(budget, |watch| {
            watch.reserve(document.len() as u64 * GROWTH_OF_DOCUMENT)?;
            draw_report(document, watch.budget())
        });
        let drawn = page.map_err(FrontendError::ReportTooLarge)?;
        Ok(drawn?)
    }
}
