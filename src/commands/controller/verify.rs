//! `verify`: the independent check of a result.

use serde_json::json;

use super::saved::SavedResult;
use crate::cli::Verify;
use crate::exit::{Exit, Failure};
use crate::{output, text};

pub(crate) fn verify(args: &Verify, json: bool) -> Result<Exit, Failure> {
    let saved = SavedResult::read(&args.result)?;
    let controller = saved.unverified_controller()?;
    if let Err(violation) = controller.verify() {
        let fields = json!({ "verified": false, "covers_errors": false, "failure": violation });
        output::answer(json, &fields, &format!("NOT verified. {violation}"))?;
        return Ok(Exit::No);
    }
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
    output::answer(json, &fields, &text::verification(&controller, &safety))?;
    Ok(Exit::yes_if(safety.is_ok() || !args.strict))
}
