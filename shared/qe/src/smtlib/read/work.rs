//! The limit on how far a script may expand, which bounds the time and the memory of reading it.

use pumpsynth_exact::Budget;

use super::sexpr::Sexpr;
use crate::smtlib::source::ScriptError;

/// How many numbers and connectives reading a script may make. Sharing keeps honest scripts far
/// below it, and it stops those that expand without end.
const MAX_WORK: usize = 12_000_000;
/// What a connective counts for against [`MAX_WORK`].
pub(super) const CONNECTIVE: usize = 2;

/// Counts the work of reading one script.
pub(super) struct WorkMeter {
    done: usize,
    budget: Budget,
}

impl WorkMeter {
    pub(super) fn new(budget: &Budget) -> WorkMeter {
        WorkMeter {
            done: 0,
            budget: budget.clone(),
        }
    }

    /// Adds some work. Past the limit, or once the budget is cancelled, it fails at `source`.
    pub(super) fn charge(&mut self, work: usize, source: Sexpr<'_>) -> Result<(), ScriptError> {
        if let Err(stopped) = self.budget.check() {
            return Err(ScriptError::new(stopped.to_string(), &source.span()));
        }
        self.done = self.done.saturating_add(work);
        if self.done > MAX_WORK {
            return Err(source.error(format!(
                "takes the script past the limit of {MAX_WORK} numbers and connectives \
                 once expanded"
            )));
        }
        Ok(())
    }
}
