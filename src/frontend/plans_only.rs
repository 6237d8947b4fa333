//! The flags and commands that make no sense for a table of levels.

use pumpsynth_plant::{Model, Policy};
use pumpsynth_proto::latest::{SearchMode, SubmitRequest};

/// Something that only a plan can use. It prints as its refusal under levels.
#[derive(Debug, Clone, Copy, thiserror::Error)]
pub enum PlansOnly {
    /// A flag or a command about the grid or its search.
    #[error(
        "{0} is for plans: the policy `levels` tunes a table, and searches no grid of intervals"
    )]
    Grid(&'static str),
    /// `encode`.
    #[error("`encode` is for plans: the policy `levels` tunes a table, which no script can state")]
    Encode,
}

#[doc(hidden)]
impl PlansOnly {
    /// Refuses it unless the model is for a plan.
    pub fn check(self, model: &Model) -> Result<(), PlansOnly> {
        match model.policy() {
            Policy::Plan => Ok(()),
            _ => Err(self),
        }
    }

    /// The same for a request. Of its flags, only a shard would change what the answer means.
    pub(crate) fn check_request(request: &SubmitRequest, model: &Model) -> Result<(), PlansOnly> {
        match request.search.as_ref().and_then(|search| search.shard) {
            Some(_) => PlansOnly::Grid("--shard").check(model),
            None => Ok(()),
        }
    }
}

/// A warning for each of a request's flags that a tuning does not use. They are not refused, so that
/// a script which passes them to `solve` still runs on the levels that `init --from` chooses.
pub(crate) fn unused_flags(request: &SubmitRequest) -> impl Iterator<Item = String> {
    let search = request.search.clone().unwrap_or_default();
    let flags = [
        (search.gap.is_some(), "--gap"),
        (search.tolerance.is_some(), "--tolerance"),
        (search.mode() != SearchMode::Auto, "--search"),
        (request.recover, "--recover"),
        (request.step.is_some(), "--step"),
        (request.margin.is_some(), "--margin"),
        (request.cycle_start.is_some(), "--cycle-start"),
    ];
    let given = flags.into_iter().filter(|(is_given, _)| *is_given);
    given.map(|(_, flag)| format!("{flag} is for plans, and the policy `levels` does not use it"))
}
