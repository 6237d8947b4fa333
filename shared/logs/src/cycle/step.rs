//! A cycle's steps, and putting them on the clock.

use pumpsynth_exact::Rational;

/// A rate or a price, from the end of the step before.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// When it ends.
    pub until: Rational,
    /// The rate or the price.
    pub value: Rational,
}

/// Steps that cover one period from `start`, turned so that they cover it from 0.
pub(super) fn on_clock(start: &Rational, steps: Vec<Step>) -> Vec<Step> {
    let period = &steps[steps.len() - 1].until - start;
    let midnight = (start / &period).ceil() * &period;
    let mut from = start.clone();
    let mut before_midnight = Vec::new();
    let mut after_midnight = Vec::new();
    // A step that spans midnight goes into both lists.
    for Step { until, value } in steps {
        if from < midnight {
            before_midnight.push(Step {
                until: (&until).min(&midnight) - &midnight + &period,
                value: value.clone(),
            });
        }
        if until > midnight {
            after_midnight.push(Step {
                until: &until - &midnight,
                value,
            });
        }
        from = until;
    }
    after_midnight.extend(before_midnight);
    after_midnight
}

#[cfg(test)]
mod tests {
    use pumpsynth_exact::Int;

    use super::*;

    #[test]
    fn a_cycle_that_begins_late_is_cut_at_midnight() {
        let number = |value: i32| Rational::from(Int::from(value));
        let steps = [(15, 5), (23, 9), (31, 7)].map(|(until, value)| Step {
            until: number(until),
            value: number(value),
        });
        let turned: Vec<String> = on_clock(&number(7), steps.to_vec())
            .iter()
            .map(|step| format!("{}@{}", step.until, step.value))
            .collect();
        assert_eq!(turned, ["7@7", "15@5", "23@9", "24@7"]);
    }
}
