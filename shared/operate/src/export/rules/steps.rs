//! A level that changes in steps, at whole seconds. That is all that a rule can compare with.

use num_traits::Zero;
use pumpsynth_model::Curve;
use pumpsynth_qe::{Int, Rational};

/// A curve is looked at in cells of a minute, or shorter ones if its period would have too few.
const LONGEST_CELL: u64 = 60;
const LEAST_CELLS: u64 = 1440;
/// A step may stand above its cells by as much as this share of the tank would, for one cell.
const EXCESS: [i32; 2] = [1, 20];

/// Each value with the second at which it ends. The first begins at zero, and neighbours differ.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Steps<T>(Vec<(u64, T)>);

impl<T: Clone + PartialEq> Steps<T> {
    /// Leaves out the steps that have no length.
    pub(super) fn new(given: impl IntoIterator<Item = (u64, T)>) -> Steps<T> {
        let mut steps: Vec<(u64, T)> = Vec::new();
        for (until, value) in given {
            match steps.last_mut() {
                Some((end, last)) if *last == value => *end = until,
                Some((end, _)) if *end == until => {}
                _ if until == 0 => {}
                _ => steps.push((until, value)),
            }
        }
        Steps(steps)
    }

    pub(super) fn length(&self) -> u64 {
        self.0.last().map_or(0, |(until, _)| *until)
    }

    pub(super) fn values(&self) -> impl ExactSizeIterator<Item = &T> {
        self.0.iter().map(|(_, value)| value)
    }

    /// Each value, with when it begins and ends.
    pub(super) fn bands(&self) -> impl Iterator<Item = ([u64; 2], &T)> {
        let beginnings = [0].into_iter().chain(self.0.iter().map(|(end, _)| *end));
        let steps = beginnings.zip(&self.0);
        steps.map(|(from, (until, value))| ([from, *until], value))
    }

    pub(super) fn map<U: Clone + PartialEq>(&self, change: impl Fn(&T) -> U) -> Steps<U> {
        Steps::new(self.0.iter().map(|(until, value)| (*until, change(value))))
    }

    /// Repeated or cut short, to end at `end`.
    pub(super) fn lasting(&self, end: u64) -> Steps<T> {
        let offsets = (0..end.div_ceil(self.length())).map(|lap| lap * self.length());
        Steps::new(offsets.flat_map(|offset| {
            let steps = self.0.iter();
            steps.map(move |(until, value)| (end.min(offset + until), value.clone()))
        }))
    }

    /// The value from a second on.
    fn at(&self, second: u64) -> &T {
        &self.0[self.0.partition_point(|(until, _)| *until <= second)].1
    }
}

impl Steps<Rational> {
    /// Steps that are nowhere below a curve, even if one begins a second early, as it may in EPANET.
    /// `second` is in the curve's unit of time, and `height` is that of the tank.
    pub(super) fn above(curve: &Curve, length: u64, second: &Rational, height: &Rational) -> Self {
        let cell = (length / LEAST_CELLS).clamp(1, LONGEST_CELL);
        let allowed = height * Rational::new(EXCESS[0].into(), EXCESS[1].into());
        let mut steps: Vec<(u64, Rational)> = Vec::new();
        // Of the cells under the last step.
        let (mut count, mut sum) = (0_u64, Rational::zero());
        for from in (0..length.div_ceil(cell)).map(|index| index * cell) {
            let until = length.min(from + cell);
            let times = [from.saturating_sub(1), until].map(|time| second * Int::from(time));
            let value = curve.highest(times.each_ref());
            count += 1;
            sum = sum + &value;
            if let Some(last) = steps.last_mut() {
                let raised = (&last.1).max(&value).clone();
                if &raised * Int::from(count) - &sum <= allowed {
                    *last = (until, raised);
                    continue;
                }
            }
            (count, sum) = (1, value.clone());
            steps.push((until, value));
        }
        Steps::new(steps)
    }

    /// The higher of these and some others, which are repeated to last as long.
    pub(super) fn at_least(&self, others: &Self) -> Self {
        let others = others.lasting(self.length());
        let mut ends = Vec::from_iter(self.0.iter().chain(&others.0).map(|(until, _)| *until));
        ends.sort_unstable();
        let higher = |end: u64| self.at(end - 1).max(others.at(end - 1)).clone();
        Steps::new(ends.into_iter().map(|end| (end, higher(end))))
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_model::Knot;

    use super::*;

    fn whole(number: u64) -> Rational {
        Int::from(number).into()
    }

    #[test]
    fn repeated_steps_join_where_they_are_equal() {
        let steps = Steps::new([(0, 'x'), (2, 'a'), (3, 'b'), (3, 'x'), (5, 'a')]);
        assert_eq!(steps.lasting(8).0, [(2, 'a'), (3, 'b'), (7, 'a'), (8, 'b')]);
    }

    #[test]
    fn steps_follow_a_ramp_closely_from_above() {
        let corners = [
            (0, 10),
            (30_000, 10),
            (40_001, 60),
            (45_000, 10),
            (86_400, 10),
        ];
        let knots = corners.map(|(time, value)| Knot::new(whole(time), whole(value)));
        let curve = Curve(knots.into());
        let steps = Steps::above(&curve, 86_400, &whole(1), &whole(100));
        assert!(steps.values().len() < 60, "{steps:?}");
        for second in 0..86_399 {
            let level = curve.at(&whole(second));
            assert!(steps.at(second) >= &level && steps.at(second + 1) >= &level);
            assert!(steps.at(second) - level < whole(4));
        }
    }
}
