//! `verify`: the independent check of a result.

use pumpsynth_plant::{Uncovered, Violation};
use serde_json::json;

use super::saved::{AnyController, SavedResult};
use crate::answer::Answer;
use crate::error::Error;
use crate::input::PumpResult;
use crate::notice::Notice;
use crate::text;

/// What [`verify`] has proved of a controller.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Verification {
    /// Its cost, and its safety under the errors that its model states. Under levels, only the
    /// safety, which is the guard's.
    Safe,
    /// Its cost and its margin, but not its safety under those errors.
    OnlyForMargin(Box<Uncovered>),
    /// Nothing: it breaks a requirement.
    Failed(Box<Violation>),
}

/// Checks a result's safety and cost exactly, with none of the search's code.
///
/// # Errors
/// [`No`](crate::ErrorKind::No) if the result has no controller, and
/// [`BadInput`](crate::ErrorKind::BadInput) if a part of it is missing. A controller that fails is an
/// answer, [`Verification::Failed`].
pub fn verify(
    result: &PumpResult,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<Verification>, Error> {
    let controller = SavedResult::open(result, &mut notify).unverified_controller()?;
    if let Err(violation) = controller.verify() {
        let fields = json!({ "verified": false, "covers_errors": false, "failure": violation });
        let text = format!("NOT verified. {violation}");
        return Ok(Answer::new(Verification::Failed(violation), &fields, text).yes_if(false));
    }
    let controller = match controller {
        AnyController::Plan(plan) => plan,
        AnyController::Levels(levels) => {
            let fields = json!({
                "verified": true,
                "covers_errors": true,
                "policy": result.document.policy,
                "guard": true,
                "scope": text::levels::SCOPE,
            });
            let text = format!(
                "Verified. {}",
                text::levels::what_is_proved(&levels).join("\n")
            );
            return Ok(Answer::new(Verification::Safe, &fields, text));
        }
    };
    let safety = controller.covers_errors();
    let mut fields = json!({
        "verified": true,
        "covers_errors": safety.is_ok(),
        "pieces": controller.laws.len(),
        "recovery_pieces": controller.recovery.len(),
        "guard": controller.guard.is_some(),
        "scope": text::scope(&safety),
    });
    if let Err(uncovered) = &safety {
        fields["uncovered"] = json!(uncovered);
    }
    let text = text::verification(&controller, &safety);
    let verification = match safety {
        Ok(()) => Verification::Safe,
        Err(uncovered) => Verification::OnlyForMargin(uncovered),
    };
    Ok(Answer::new(verification, &fields, text))
}
