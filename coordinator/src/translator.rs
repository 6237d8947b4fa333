//! The form in which the coordinator calls its users' languages: with every field of a request,
//! typed errors, and a budget for each step. A [`Frontend`] is adapted to it.

use std::sync::Arc;

use prost::Message;
use pumpsynth_feedback::Tuned;
use pumpsynth_optimize::Outcome;
use pumpsynth_proto::latest::{Point, SubmitRequest, Sweep};
use pumpsynth_proto::v1;
use pumpsynth_qe::Budget;

use crate::frontend::{Compiled, Frontend};

/// A translator's own error. It prints as the whole message for the user.
pub type TranslationError = Box<dyn std::error::Error + Send + Sync>;

/// What a request asks for.
#[derive(Debug)]
pub enum Translated {
    /// The search of a grid.
    Search(Compiled),
    /// A table of levels.
    Tuning {
        /// With none, the answer needs no table.
        problem: Option<pumpsynth_feedback::Problem>,
        /// What to call the job.
        label: String,
        /// What to tell the submitter.
        warnings: Vec<String>,
    },
    /// The points of the request's own sweep, which workers read for themselves.
    Sweep {
        /// What to call the job.
        label: String,
        /// How many there are.
        points: u32,
    },
}

impl Translated {
    pub(crate) fn warnings(&self) -> &[String] {
        match self {
            Translated::Search(Compiled { warnings, .. }) | Translated::Tuning { warnings, .. } => {
                warnings
            }
            Translated::Sweep { .. } => &[],
        }
    }
}

/// Translates at both ends of a job.
pub trait Translator: Send + Sync + 'static {
    /// Reads submitted text.
    fn compile(
        &self,
        request: &SubmitRequest,
        budget: &Budget,
    ) -> Result<Translated, TranslationError>;

    /// Writes the result document of a request that compiled.
    fn present(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<String, TranslationError>;

    /// The same for a tuning. It has a table unless it had no problem. `stopped_by` is words like
    /// "the timeout of 1.5 s".
    fn present_tuned(
        &self,
        _request: &SubmitRequest,
        _tuned: Option<&Tuned>,
        _stopped_by: Option<&str>,
    ) -> Result<String, TranslationError> {
        Err("this coordinator does not tune levels".into())
    }

    /// The same for a sweep, with what came of each point, and how many were reused.
    fn present_sweep(
        &self,
        _sweep: &Sweep,
        _points: Vec<Point>,
        _reused: u32,
    ) -> Result<String, TranslationError> {
        Err(UnseenField("a sweep").into())
    }

    /// Makes one self-contained HTML page of a result document, for the dashboard.
    fn report(&self, document: &str, budget: &Budget) -> Result<String, TranslationError>;

    /// About how many bytes of memory reading a request takes before its budget can stop it.
    fn memory_to_read(&self, _request: &SubmitRequest) -> u64 {
        0
    }
}

/// A [`Frontend`] as a [`Translator`].
pub(crate) struct Adapted(pub(crate) Arc<dyn Frontend>);

impl Translator for Adapted {
    fn compile(
        &self,
        request: &SubmitRequest,
        budget: &Budget,
    ) -> Result<Translated, TranslationError> {
        let compiled = self.0.compile(&for_frontend(request)?, budget)?;
        Ok(Translated::Search(compiled))
    }

    fn present(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        _budget: &Budget,
    ) -> Result<String, TranslationError> {
        Ok(self.0.present(&for_frontend(request)?, outcome)?)
    }

    fn report(&self, document: &str, budget: &Budget) -> Result<String, TranslationError> {
        Ok(self.0.report(document, budget)?)
    }
}

/// A request has a field that changes the question, and that a [`Frontend`] would not see.
#[derive(Debug, thiserror::Error)]
#[error("this coordinator does not take {0}")]
struct UnseenField(&'static str);

/// The fields of a request that a [`Frontend`] knows.
fn for_frontend(request: &SubmitRequest) -> Result<v1::SubmitRequest, TranslationError> {
    if request.cycle_start.is_some() {
        return Err(UnseenField("--cycle-start").into());
    }
    if request.sweep.is_some() {
        return Err(UnseenField("a sweep").into());
    }
    if request.prices.is_some() {
        return Err(UnseenField("a file of prices").into());
    }
    Ok(v1::SubmitRequest::decode(&request.encode_to_vec()[..])?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frontend_is_never_asked_another_question() {
        let mut request = SubmitRequest {
            text: "a model".into(),
            ..SubmitRequest::default()
        };
        assert_eq!(for_frontend(&request).unwrap().text, "a model");

        request.cycle_start = Some("best".into());
        let refusal = for_frontend(&request).unwrap_err().to_string();
        assert_eq!(refusal, "this coordinator does not take --cycle-start");
    }
}
