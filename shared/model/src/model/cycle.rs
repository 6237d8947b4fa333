//! When on the clock a cycle begins, and which starts `"best"` tries.

use num_traits::Zero;
use pumpsynth_qe::Rational;

/// Without a step, `"best"` tries at most this many starts.
const MAX_CHANGES_TRIED: usize = 24;

/// When on the clock the cycle begins.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Start {
    /// At this time, which is before the period's end.
    At(Rational),
    /// At the best multiple of the step, or else at the best change of demand or price.
    Best { step: Option<Rational> },
}

/// The multiples of a step from zero, up to but without the period.
pub(crate) fn starts_at_steps(step: &Rational, period: &Rational) -> Vec<Rational> {
    std::iter::successors(Some(Rational::zero()), |time| Some(time + step))
        .take_while(|time| time < period)
        .collect()
}

/// Those of some changes of demand or price that `"best"` tries, in order. If there are too many,
/// they are thinned evenly.
pub(crate) fn starts_at_changes(mut changes: Vec<Rational>) -> Vec<Rational> {
    changes.sort();
    changes.dedup();
    let count = changes.len().min(MAX_CHANGES_TRIED);
    (0..count)
        .map(|index| changes[index * changes.len() / count].clone())
        .collect()
}

/// A time less whole periods: from 0 up to but without the period.
pub fn wrapped(time: &Rational, period: &Rational) -> Rational {
    time - (time / period).floor() * period
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Int;

    use super::*;

    fn whole(number: i32) -> Rational {
        Int::from(number).into()
    }

    #[test]
    fn of_twice_too_many_changes_every_other_is_tried() {
        let changes = (0..48).rev().map(whole).collect();
        let even: Vec<Rational> = (0..48).step_by(2).map(whole).collect();
        assert_eq!(starts_at_changes(changes), even);
    }

    #[test]
    fn a_time_wraps_from_either_side() {
        for (time, on_clock) in [(-1, 23), (0, 0), (24, 0), (50, 2)] {
            assert_eq!(wrapped(&whole(time), &whole(24)), whole(on_clock));
        }
    }
}
