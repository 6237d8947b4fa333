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
    /// `--recover`.
    #[error("--recover is for plans: under the policy `levels`, the table covers every reading")]
    Recover,
    /// `encode`.
    #[error("`encode` is for plans: the policy `levels` tunes a table, which no script can state")]
    Encode,
}

impl PlansOnly {
    /// Refuses it unless the model is for a plan.
    pub fn check(self, model: &Model) -> Result<(), PlansOnly> {
        match model.policy() {
            Policy::Plan => Ok(()),
            _ => Err(self),
        }
    }

    /// The same for all that a request asks.
    pub(crate) fn check_request(request: &SubmitRequest, model: &Model) -> Result<(), PlansOnly> {
        let search = request.search.clone().unwrap_or_default();
        let flags = [
            (search.shard.is_some(), PlansOnly::Grid("--shard")),
            (search.gap.is_some(), PlansOnly::Grid("--gap")),
            (search.tolerance.is_some(), PlansOnly::Grid("--tolerance")),
            (
                search.mode() != SearchMode::Auto,
                PlansOnly::Grid("--search"),
            ),
            (request.recover, PlansOnly::Recover),
        ];
        let mut given = flags.into_iter().filter(|(is_given, _)| *is_given);
        given.try_for_each(|(_, flag)| flag.check(model))
    }
}
