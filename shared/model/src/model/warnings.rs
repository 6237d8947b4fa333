//! What is legal in a model but probably not meant.

use num_traits::One;
use pumpsynth_logs::Interpretation;
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Rational, readable};

use crate::model::demand::Peak;
use crate::model::guard::GuardDemand;

/// The warning for `uncertainty.clock` in a model with no guard.
pub(super) const CLOCK_WITHOUT_GUARD: &str =
    "`uncertainty.clock` bears only on a guard's levels, and this model has no [guard]";

/// How a model was read. That is no part of what it is, so all are equal.
#[derive(Debug, Clone, Default, Eq)]
pub(crate) struct Notes {
    /// How the file of demand was read, if there was one.
    pub(crate) demand: Option<Interpretation>,
    /// How the file of prices was read, likewise.
    pub(crate) prices: Option<Interpretation>,
    /// A warning if that file's draw does not go with the plant.
    pub(crate) misfit: Option<String>,
    /// Those about the model's own text.
    pub(crate) warnings: Vec<String>,
}

impl PartialEq for Notes {
    fn eq(&self, _: &Notes) -> bool {
        true
    }
}

impl Notes {
    /// The warnings about the files, and then those about the model's text.
    pub(super) fn all_warnings(&self) -> Vec<String> {
        let mut all = Vec::new();
        for file in self.demand.iter().chain(&self.prices) {
            all.extend_from_slice(&file.warnings);
        }
        all.extend(self.misfit.clone());
        all.extend_from_slice(&self.warnings);
        all
    }
}

/// The warning for a margin that is below the bound on the errors.
pub(super) fn thin_margin(margin: &Rational, error_bound: &Rational) -> String {
    format!(
        "the margin {} is below {}, which is how far errors of reading and timing can move the \
         volume, so the controller may be unsafe under them; margin = \"bound\" is safe",
        readable(margin),
        readable(error_bound)
    )
}

/// A warning if the plan expects more demand than the guard does.
pub(super) fn weak_guard(demand: &GuardDemand, highest_rates: &[Peak]) -> Option<String> {
    let highest = highest_rates.iter().map(|peak| &peak.rate).max()?;
    let is_weak = match demand {
        GuardDemand::Rate(rate) => rate < highest,
        GuardDemand::Factor(factor) | GuardDemand::Surge(factor) => *factor < Rational::one(),
    };
    is_weak.then(|| {
        format!(
            "the guard's demand is below the highest rate known, which reaches {}; the guard \
             promises nothing while demand is above its own",
            Surd::from(highest.clone()).rounded()
        )
    })
}

/// A warning if a guard's levels follow the time of day, and so count on the clock.
pub(super) fn summer_time(
    hour: Option<Rational>,
    follows_clock: bool,
    is_well: bool,
) -> Option<String> {
    let side = if is_well { "high" } else { "low" };
    hour.filter(|_| follows_clock).map(|hour| {
        format!(
            "the guard's {side} level follows the clock, and is not proved across a change to or from \
             summer time; set `uncertainty.clock` to {}, or to 0 if the clock is never changed",
            readable(&hour)
        )
    })
}
