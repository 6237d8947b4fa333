//! Every call that the coordinator makes to its [`Frontend`].

use std::sync::Arc;

use pumpsynth_optimize::Outcome;
use pumpsynth_proto::v1::SubmitRequest;
use pumpsynth_qe::Budget;

use crate::frontend::{Compiled, Frontend};

/// The frontend's message for the user.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct FrontendError(String);

/// A [`Frontend`], with a type for its errors. Clones share it.
#[derive(Clone)]
pub(crate) struct FrontendCalls(Arc<dyn Frontend>);

impl FrontendCalls {
    pub(crate) fn new(frontend: Arc<dyn Frontend>) -> FrontendCalls {
        FrontendCalls(frontend)
    }

    /// About how many bytes [`FrontendCalls::compile`] takes before its budget can stop it.
    pub(crate) fn memory_to_read(&self, request: &SubmitRequest) -> u64 {
        self.0.memory_to_read(request)
    }

    /// Reads submitted text.
    pub(crate) fn compile(
        &self,
        request: &SubmitRequest,
        budget: &Budget,
    ) -> Result<Compiled, FrontendError> {
        self.0.compile(request, budget).map_err(FrontendError)
    }

    /// Writes a job's result document.
    pub(crate) fn present(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<String, FrontendError> {
        self.0
            .present_within(request, outcome, budget)
            .map_err(FrontendError)
    }

    /// Draws a result document as an HTML page.
    pub(crate) fn report(&self, document: &str, budget: &Budget) -> Result<String, FrontendError> {
        self.0.report(document, budget).map_err(FrontendError)
    }
}
