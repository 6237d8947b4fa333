//! A claim that is false, and the start volume that shows it.

use num_traits::{One, pow};
use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::{Int, Rational};
use serde::Serialize;

/// A start inside an open span is looked for to this many decimals.
const MAX_PLACES: usize = 200;

/// What a controller must do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Requirement {
    /// Its pieces cover the interval exactly once, and its recovery pieces serve no reading twice.
    Cover,
    /// It keeps to the activations, and to the least run and rest times.
    Timing,
    /// The volume stays in the tank, and within its limits by time of day, as the margin allows for
    /// errors.
    Tank,
    /// The volume ends each cycle in the interval, as the margin allows for errors.
    Return,
    /// Each piece costs what it says.
    Cost,
    /// The value is the supremum of those costs.
    Value,
    /// The guard's levels keep the tank under the guard's demand, whatever the plan does. Its time
    /// is on the clock.
    Guard,
    /// The guard never acts while demand is as planned.
    Silence,
}

/// A start volume and a time at which a requirement is broken.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, thiserror::Error)]
#[error(
    "{requirement:?} requirement broken from the start volume {}, at time {}: {detail}",
    .start.readable(),
    .time.readable()
)]
#[non_exhaustive]
pub struct Violation {
    /// Which one.
    pub requirement: Requirement,
    /// The reading at the start of the cycle.
    pub start: Surd,
    /// The time in the cycle, counted from the reading.
    pub time: Surd,
    /// What happens there.
    pub detail: String,
}

/// The outcome of checking one claim.
pub(super) type Check = Result<(), Box<Violation>>;

/// A check that has failed.
pub(super) fn broken(requirement: Requirement, start: &Surd, time: Surd, detail: String) -> Check {
    Err(Box::new(Violation {
        requirement,
        time,
        start: start.clone(),
        detail,
    }))
}

/// A start in the span at which a continuous test fails, given that it fails at `end` of the span.
///
/// An open end is not in the span, so ever nearer decimals on both sides of it are tried.
pub(super) fn witness(span: &Span, end: &Surd, fails: impl Fn(&Surd) -> bool) -> Surd {
    let is_witness = |start: &Surd| span.contains(start) && fails(start);
    if is_witness(end) {
        return end.clone();
    }
    for places in 1..MAX_PLACES {
        let unit = Rational::new(Int::one(), pow(Int::from(10), places));
        let nearly_end = end.lower_approximation(places);
        let below = Surd::from(&nearly_end - &unit);
        let above = Surd::from(nearly_end + &unit + unit);
        if let Some(start) = [below, above].into_iter().find(is_witness) {
            return start;
        }
    }
    end.clone()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_witness_is_a_closed_end_or_lies_near_an_open_one() {
        let number = |text: &str| text.parse::<Surd>().unwrap();
        let span = Span {
            from: number("1"),
            to: number("2"),
            from_closed: true,
            to_closed: false,
        };
        assert_eq!(witness(&span, &span.from, |_| true), number("1"));
        let fails = |start: &Surd| *start > number("39/20");
        assert_eq!(witness(&span, &span.to, fails), number("199/100"));
    }
}
