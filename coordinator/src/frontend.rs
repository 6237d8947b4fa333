//! How the first release told a coordinator its users' languages. It is adapted to a [`Translator`].
#![allow(deprecated)]

use std::sync::Arc;

use prost::Message;
use pumpsynth_optimize::Outcome;
use pumpsynth_proto::latest::SubmitRequest;
use pumpsynth_proto::v1;
use pumpsynth_qe::Budget;

use crate::translator::{Compiled, Translated, TranslationError, Translator};

/// Translates at both ends of a job. Errors are messages for the user.
#[allow(clippy::missing_errors_doc)]
#[deprecated(
    note = "it cannot express levels, sweeps or prices; call `pumpsynth::solve`, or run `pumpsynth coordinator`"
)]
pub trait Frontend: Send + Sync + 'static {
    /// Reads submitted text.
    fn compile(&self, request: &v1::SubmitRequest, budget: &Budget) -> Result<Compiled, String>;

    /// Writes the result document of a request that compiled.
    fn present(&self, request: &v1::SubmitRequest, outcome: Outcome) -> Result<String, String>;

    /// Makes one self-contained HTML page of a result document, for the dashboard.
    fn report(&self, document: &str, budget: &Budget) -> Result<String, String>;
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
