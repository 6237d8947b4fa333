//! The dashboard's report on a job.

use pumpsynth_qe::Budget;

use super::error::FrontendError;
use crate::report;
use crate::verified::Verified;

/// Verifies a result document, and draws it as an HTML page.
pub(super) fn draw_report(document: &str, budget: &Budget) -> Result<String, FrontendError> {
    let answer = Verified::read(document)?;
    Ok(report::answer_page(&answer, budget)?)
}
