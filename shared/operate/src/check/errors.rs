//! Whether a controller is safe under the errors that its model states, whatever its margin.
//! `pumpsynth-verify` proves it, and this file gives the answer as a paragraph and as JSON.

use std::fmt;

use pumpsynth_model::{Document, stated};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::Rational;
use pumpsynth_verify::{Cycle, FailingRun, Failure, State, check_cover, prove, prove_silence};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::claims;
use crate::controller::Controller;

impl Controller<'_> {
    /// Proves that the volume keeps every limit and returns to the interval, cycle after cycle,
    /// under all the errors that the model states. The margin plays no part. Costs, and the least
    /// run and rest times, are left to [`Controller::verify`]. Recovery pieces are proved too, and
    /// so is a guard's silence.
    ///
    /// # Errors
    /// What is not proved, with a run that fails if one was found.
    pub fn covers_errors(&self) -> Result<(), Box<Uncovered>> {
        prove_with_overruns(self).map(drop)
    }
}

/// The proof of [`Controller::covers_errors`]. Returns the states in which a cycle can begin with
/// the last switch still to come.
pub(super) fn prove_with_overruns(
    controller: &Controller<'_>,
) -> Result<Vec<State>, Box<Uncovered>> {
    let plan = claims::plan(controller);
    check_cover(&plan).map_err(|_| Uncovered(Failure::Malformed))?;
    let plant = stated::plant(controller.model);
    let pieces = plan.controller();
    let overruns = prove(&plant, &pieces).map_err(Uncovered)?;
    let guard = controller
        .guard
        .and_then(|levels| stated::guard(controller.model, levels));
    if let Some(guard) = guard {
        prove_silence(&plant, &pieces, &guard, &overruns).map_err(Uncovered)?;
    }
    Ok(overruns)
}

/// Why a controller is not proved safe under the errors that its model states.
///
/// It displays as one paragraph, with a failing run if one was found, and holds no text of the
/// user's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Uncovered(Failure);

impl fmt::Display for Uncovered {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Uncovered {}

/// The paragraph as `message`, and the failing run, if there is one, as `run`.
impl Serialize for Uncovered {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut fields = json!({ "message": self.to_string() });
        if let Failure::Refuted(run) = &self.0 {
            fields["run"] = run_as_json(run);
        }
        fields.serialize(out)
    }
}

fn number(value: &Rational) -> Surd {
    value.clone().into()
}

fn cycle_as_json(cycle: &Cycle) -> Value {
    json!({
        "start": number(&cycle.start),
        "reading": number(&cycle.reading),
        "commanded": Vec::from_iter(cycle.commanded.iter().map(number)),
        "switches": Vec::from_iter(cycle.switches.iter().map(number)),
        "flow": number(&cycle.flow),
        "demand": number(&cycle.demand),
    })
}

fn run_as_json(run: &FailingRun) -> Value {
    let breach = &run.breach;
    json!({
        "cycles": Vec::from_iter(run.cycles.iter().map(cycle_as_json)),
        "requirement": breach.requirement,
        "time": number(&breach.time),
        "volume": number(&breach.volume),
        "limit": number(&breach.limit),
    })
}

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

/// [`Document::to_json`], followed by what [`Controller::covers_errors`] gave for its controller, as
/// `covers_errors` and `uncovered`. Those are for other programs: [`Document::from_json`] never reads
/// them.
pub fn json_with_coverage(document: &Document, coverage: &Result<(), Box<Uncovered>>) -> String {
    let keys = WithCoverage {
        document,
        verified: document.policy.map(|_| coverage.is_ok()),
        covers_errors: coverage.is_ok(),
        uncovered: coverage.as_ref().err().map(Box::as_ref),
    };
    serde_json::to_string_pretty(&keys).expect("a document has only string keys")
}
