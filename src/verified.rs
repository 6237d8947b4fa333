//! A result document that has been read and verified, so that it may be shown.

use pumpsynth_optimize::Solution;
use pumpsynth_plant::{Controller, Document, DocumentError, LevelController, Uncovered, Violation};
use serde::de::IgnoredAny;

use crate::sweep::Sweep;

/// Whether a controller is proved safe under the errors that its model states.
pub(crate) type SafetyVerdict = Result<(), Box<Uncovered>>;

/// Any kind of result document.
pub(crate) enum Verified {
    /// The answer to a pump model, with the verdict on its controller if it has one.
    Pump(Box<Document>, Option<SafetyVerdict>),
    /// The answer to an SMT-LIB script.
    General(Box<Solution>),
    /// The values of a sweep, which holds no controller.
    Sweep(Sweep),
}

/// Why a result document cannot be shown.
#[derive(Debug, thiserror::Error)]
pub(crate) enum VerifyError {
    /// It is neither kind of document.
    #[error("not a result document: {0}")]
    NotADocument(serde_json::Error),
    /// It has a model, but cannot be read as that model's result.
    #[error("{0}")]
    Unreadable(DocumentError),
    /// Its controller breaks a requirement.
    #[error("the controller fails verification, so it is withheld. {0}")]
    Unverified(Box<Violation>),
}

/// Runs the independent check on a document's controller, if it has one. No controller reaches a
/// user without passing it, nor without its verdict.
pub(crate) fn verify(document: &Document) -> Result<Option<SafetyVerdict>, VerifyError> {
    if let Some(controller) = LevelController::of(document) {
        controller.verify().map_err(VerifyError::Unverified)?;
        return Ok(Some(Ok(())));
    }
    let Some(controller) = Controller::of(document) else {
        return Ok(None);
    };
    controller.verify().map_err(VerifyError::Unverified)?;
    Ok(Some(controller.covers_errors()))
}

impl Verified {
    /// Reads any kind of document, and verifies its controller.
    pub(crate) fn read(json: &str) -> Result<Verified, VerifyError> {
        /// Only a pump's document has a model, and only a sweep's has points.
        #[derive(serde::Deserialize)]
        struct Header {
            model: Option<IgnoredAny>,
            points: Option<IgnoredAny>,
        }
        let header: Header = serde_json::from_str(json).map_err(VerifyError::NotADocument)?;
        if header.points.is_some() {
            let sweep = serde_json::from_str(json).map_err(VerifyError::NotADocument)?;
            return Ok(Verified::Sweep(sweep));
        }
        if header.model.is_none() {
            let solution = serde_json::from_str(json).map_err(VerifyError::NotADocument)?;
            return Ok(Verified::General(solution));
        }
        let document = Document::from_json(json).map_err(VerifyError::Unreadable)?;
        let safety = verify(&document)?;
        Ok(Verified::Pump(Box::new(document), safety))
    }
}
