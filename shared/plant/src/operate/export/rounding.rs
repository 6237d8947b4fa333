//! Whether a model's errors leave room for the rounding of exported code.

use pumpsynth_qe::{Rational, approximate, readable};

use crate::result::controller::Controller;

/// Bounds the rounding of a reading or a time, as a share of the largest. No more than four
/// operations and constants round either, each by half of `f64::EPSILON`, so this has room to
/// spare.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

impl Controller<'_> {
    /// A sentence for each error in the model that is too small to cover the rounding of exported
    /// code.
    pub fn rounding_warnings(&self) -> Vec<String> {
        let errors = &self.model.uncertainty;
        let [least, most] = self.readings().each_ref().map(approximate);
        let largest_reading = least.abs().max(most.abs());
        let period = approximate(self.model.period());
        let mut warnings = Vec::new();
        warnings.extend(warning(
            "a reading",
            largest_reading,
            "volume",
            &errors.volume,
        ));
        warnings.extend(warning("a switch", period, "time", &errors.time));
        warnings
    }
}

/// The warning for numbers up to `largest`, unless the error of that key allows for their rounding.
fn warning(what: &str, largest: f64, key: &str, allowed: &Rational) -> Option<String> {
    let rounding = ROUNDING * largest;
    (rounding > approximate(allowed)).then(|| {
        format!(
            "rounding in this code can move {what} by {rounding:.1e}, \
             which is more than `uncertainty.{key}`, {}, allows.",
            readable(allowed)
        )
    })
}
