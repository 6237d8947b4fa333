//! The coordinator's `Frontend` with typed errors, and the one place where they become messages.

use std::sync::Arc;

use pumpsynth_coordinator::{Compiled, Frontend};
use pumpsynth_optimize::Outcome;
use pumpsynth_proto::v1::SubmitRequest;
use pumpsynth_qe::Budget;

use super::error::FrontendError;
use crate::answer::Answer;
use crate::report;

/// Translates at both ends of a job.
pub(crate) trait Translator: Send + Sync {
    /// Turns a request into a problem.
    fn compile(&self, request: &SubmitRequest, budget: &Budget) -> Result<Compiled, FrontendError>;

    /// Writes the result document of a request that compiled, as JSON.
    fn present(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<String, FrontendError>;

    /// About how many bytes of memory reading a request takes before a budget can stop it.
    fn memory_to_read(&self, _request: &SubmitRequest) -> u64 {
        0
    }

    /// Draws a result document as an HTML page.
    fn report(&self, document: &str, budget: &Budget) -> Result<String, FrontendError> {
        draw_report(document, budget)
    }
}

/// Verifies a result document, and draws it as an HTML page.
pub(super) fn draw_report(document: &str, budget: &Budget) -> Result<String, FrontendError> {
    let answer = Answer::read(document)?;
    Ok(report::answer_page(&answer, budget)?)
}

/// A translator in the form that a coordinator takes.
pub(crate) fn for_coordinator(translator: Arc<dyn Translator>) -> Arc<dyn Frontend> {
    Arc::new(Adapter(translator))
}

struct Adapter(Arc<dyn Translator>);

impl Frontend for Adapter {
    fn compile(&self, request: &SubmitRequest, budget: &Budget) -> Result<Compiled, String> {
        self.0.compile(request, budget).map_err(message)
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
        self.0.present(request, outcome, budget).map_err(message)
    }

    fn memory_to_read(&self, request: &SubmitRequest) -> u64 {
        self.0.memory_to_read(request)
    }

    fn report(&self, document: &str, budget: &Budget) -> Result<String, String> {
        self.0.report(document, budget).map_err(message)
    }
}

fn message(error: FrontendError) -> String {
    error.to_string()
}
