//! The limit on how far a script may expand, which bounds the time and the memory of reading it.

use pumpsynth_exact::Budget;

use super::sexpr::Sexpr;
use crate::smtlib::source::ScriptError;

/// How many numbers and connectives reading a script may make. Sharing keeps honest scripts far
/// below it, and it stops those that expand without end.
const MAX_WORK: usize = 12_000_000;
/// What a connective counts for against [`MAX_WORK`].
pub(super) const CONNECTIVE: usize = 2;

/// How many different calls one call of a function may lead to, beyond one for each byte of the
/// script. Only functions that multiply their calls pass it, and do so long before [`MAX_WORK`].
const SPARE_CALLS: usize = 30_000;

/// Counts the work of reading one script.
pub(super) struct WorkMeter {
    done: usize,
    /// The calls since the latest one that was made outside any function.
    calls: usize,
    most_calls: usize,
    budget: Budget,
}

impl WorkMeter {
    pub(super) fn new(script: &str, budget: &Budget) -> WorkMeter {
        WorkMeter {
            done: 0,
            calls: 0,
            most_calls: SPARE_CALLS + script.len(),
            budget: budget.clone(),
        }
    }

    /// Adds the work of a call whose result is not yet known. It `is_nested` if a function makes it.
    pub(super) fn charge_call(
        &mut self,
        is_nested: bool,
        source: Sexpr<'_>,
    ) -> Result<(), ScriptError> {
        self.calls = if is_nested { self.calls + 1 } else { 0 };
        if self.calls > self.most_calls {
            return Err(source.error(format!(
                "takes one use of a function past the limit of {} calls once expanded",
                self.most_calls
            )));
        }
        self.charge(8 * CONNECTIVE, source)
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
