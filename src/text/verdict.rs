//! What has been proved of a controller, and what has not.

use pumpsynth_optimize::Status;
use pumpsynth_plant::{Controller, Document};
use pumpsynth_qe::readable;

use super::numbers::exact_and_decimal;
use crate::verified::SafetyVerdict;

/// What a verification does and does not show.
pub(crate) fn scope(safety: &SafetyVerdict) -> &'static str {
    match safety {
        Ok(()) => {
            "This proves safety and cost for every real start volume. It does not prove that no \
             better controller exists."
        }
        Err(_) => {
            "This proves the cost, and that the margin is kept, for every real start volume. It \
             does not prove safety under the errors that the model states. It does not prove that \
             no better controller exists."
        }
    }
}

/// The answer of `verify` for a controller that has passed.
pub(crate) fn verification(controller: &Controller<'_>, safety: &SafetyVerdict) -> String {
    let [low, high] = [controller.low, controller.high].map(readable);
    let pieces = controller.laws.len();
    let value = exact_and_decimal(controller.value);
    let tank = if controller.model.tank().limits.is_empty() {
        "the tank"
    } else {
        "the tank's limits"
    };
    let verdict = if safety.is_ok() {
        "Verified"
    } else {
        "Verified, but only for its margin"
    };
    let errors = if safety.is_ok() {
        "under every allowed error"
    } else {
        "as far as the margin allows for errors"
    };
    let mut text = format!(
        "{verdict}. The {pieces} piece(s) cover [{low}, {high}], keep the run and rest times, stay \
         in {tank} and return to\n\
         the interval {errors}, and cost what they claim: at worst {value}.\n"
    );
    text += &recovery(controller, errors);
    text += &guard(controller, safety);
    text += scope(safety);
    if let Err(uncovered) = safety {
        text += &format!("\n\n{uncovered}");
    }
    text
}

fn recovery(controller: &Controller<'_>, errors: &str) -> String {
    match controller.recovery.len() {
        0 => String::new(),
        count => format!(
            "The {count} recovery piece(s) lead into the interval in one cycle, {errors}.\n"
        ),
    }
}

fn guard(controller: &Controller<'_>, safety: &SafetyVerdict) -> String {
    let Some(demand) = controller.model.guard() else {
        return String::new();
    };
    let silence = match safety {
        Ok(()) => "It never acts while demand is as planned.",
        Err(_) => "That it never acts while demand is as planned is not proved.",
    };
    format!(
        "The guard keeps the tank, whatever the plan does, under any demand {demand}.\n{silence}\n"
    )
}

/// All that a result with the status `infeasible` has shown. A controller of another kind may be
/// safe.
pub(crate) fn nothing_stable(document: &Document) -> &'static str {
    debug_assert_eq!(document.status, Status::Infeasible);
    if document.policy.is_some() {
        "no levels"
    } else if document.search.is_some() {
        "no stable interval on the grid"
    } else {
        "this interval is not stable"
    }
}
