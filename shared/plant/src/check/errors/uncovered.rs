//! Why the errors are not covered, as a paragraph and as JSON.

use std::fmt;

use pumpsynth_optimize::Surd;
use pumpsynth_qe::Rational;
use pumpsynth_verify::{Cycle, FailingRun, Failure};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::check::claims::Requirement;

/// Why a controller is not proved safe under the errors that its model states.
///
/// It displays as one paragraph, with a failing run if one was found, and holds no text of the
/// user's.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Uncovered(pub(super) Failure);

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
    let requirement = match breach.requirement {
        pumpsynth_verify::Requirement::Tank => Requirement::Tank,
        _ => Requirement::Return,
    };
    json!({
        "cycles": Vec::from_iter(run.cycles.iter().map(cycle_as_json)),
        "requirement": requirement,
        "time": number(&breach.time),
        "volume": number(&breach.volume),
        "limit": number(&breach.limit),
    })
}
