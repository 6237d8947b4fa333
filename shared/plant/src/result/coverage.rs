//! A document's JSON, with whether its controller covers the plant's errors.
//!
//! This is apart from the document because that proof starts from one.

use serde::Serialize;

use crate::check::errors::Uncovered;
use crate::result::document::Document;

#[derive(Serialize)]
struct WithCoverage<'a> {
    #[serde(flatten)]
    document: &'a Document,
    /// Under levels, where both verdicts are about the guard.
    #[serde(skip_serializing_if = "Option::is_none")]
    verified: Option<bool>,
    covers_errors: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    uncovered: Option<&'a Uncovered>,
}

impl Document {
    /// [`Document::to_json`], followed by what [`crate::Controller::covers_errors`] gave for its
    /// controller, as `covers_errors` and `uncovered`. Those are for other programs:
    /// [`Document::from_json`] never reads them.
    #[doc(hidden)]
    pub fn to_json_with(&self, coverage: &Result<(), Box<Uncovered>>) -> String {
        let keys = WithCoverage {
            document: self,
            verified: self.policy.map(|_| coverage.is_ok()),
            covers_errors: coverage.is_ok(),
            uncovered: coverage.as_ref().err().map(Box::as_ref),
        };
        serde_json::to_string_pretty(&keys).expect("a document has only string keys")
    }
}
