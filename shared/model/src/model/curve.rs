//! Piecewise linear functions of time, such as the volume drawn since the reading.

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Int, Rational};

/// A corner of a curve.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Knot {
    /// When it is.
    pub time: Rational,
    /// A volume, or on the curve of prices a cost.
    pub value: Rational,
}

impl Knot {
    /// From its fields.
    pub fn new(time: Rational, value: Rational) -> Knot {
        Knot { time, value }
    }

    /// The slope of the line to a knot at another time.
    pub fn slope_to(&self, other: &Knot) -> Rational {
        (&other.value - &self.value) / (&other.time - &self.time)
    }
}

/// At least two knots in order of time, joined by straight lines. A *jump* is several knots at one
/// time; a method that allows them says so.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Curve(pub Vec<Knot>);

impl Curve {
    /// The integral from time zero of rates, each given with the time at which it ends.
    pub fn integral<'a>(rates: impl IntoIterator<Item = (&'a Rational, Rational)>) -> Curve {
        let mut knots = vec![Knot::new(Rational::zero(), Rational::zero())];
        for (until, rate) in rates {
            let last = &knots[knots.len() - 1];
            let volume = &last.value + (until - &last.time) * rate;
            knots.push(Knot::new(until.clone(), volume));
        }
        Curve(knots)
    }

    /// The value at a time. Beyond its ends the curve goes straight on.
    pub fn at(&self, time: &Rational) -> Rational {
        let knots = &self.0;
        let next = knots.partition_point(|knot| knot.time < *time);
        let next = next.clamp(1, knots.len() - 1);
        let before = &knots[next - 1];
        let after = &knots[next];
        if after.time == *time {
            return after.value.clone();
        }
        &before.value + before.slope_to(after) * (time - &before.time)
    }

    /// The greatest value between two times.
    pub fn highest(&self, [from, until]: [&Rational; 2]) -> Rational {
        let first = self.0.partition_point(|knot| knot.time <= *from);
        let inside = self.0[first..].iter().take_while(|knot| knot.time < *until);
        let at_ends = self.at(from).max(self.at(until));
        inside.fold(at_ends, |most, knot| most.max(knot.value.clone()))
    }

    /// The value at the beginning.
    pub(crate) fn initial(&self) -> &Rational {
        &self.0[0].value
    }

    /// The value at the end.
    pub fn total(&self) -> &Rational {
        &self.last_knot().value
    }

    fn last_knot(&self) -> &Knot {
        &self.0[self.0.len() - 1]
    }

    /// The straight lines between neighbouring knots, in order.
    pub(crate) fn lines(&self) -> impl DoubleEndedIterator<Item = [&Knot; 2]> {
        self.0.windows(2).map(|pair| [&pair[0], &pair[1]])
    }

    /// The integral.
    pub(crate) fn area(&self) -> Rational {
        self.lines()
            .map(|[from, to]| (&to.time - &from.time) * (&from.value + &to.value) / Int::from(2))
            .sum()
    }

    /// The curve turned half a circle about the origin. Convex and concave swap, and so do past and
    /// future; slopes stay. It may have jumps.
    pub fn turned(&self) -> Curve {
        let opposite = |knot: &Knot| Knot::new(-&knot.time, -&knot.value);
        Curve(self.0.iter().rev().map(opposite).collect())
    }

    /// The highest curve under this one that never falls: at each time, the least value still to
    /// come. This one may jump up or down.
    pub(crate) fn never_falling(&self) -> Curve {
        // Going backwards in time, the newest knot holds the least value so far.
        let mut knots = vec![self.last_knot().clone()];
        for [from, to] in self.lines().rev() {
            let least = knots[knots.len() - 1].value.clone();
            if from.value < least && least < to.value {
                // The line crosses that value, and is the result before the crossing.
                let share = (&least - &from.value) / (&to.value - &from.value);
                let crossing = &from.time + (&to.time - &from.time) * share;
                knots.push(Knot::new(crossing, least.clone()));
            }
            knots.push(Knot::new(from.time.clone(), least.min(from.value.clone())));
        }
        knots.reverse();
        Curve(knots)
    }

    /// The highest curve under this one that never rises faster than `rate`: at time `t`, the least
    /// of `self(s) + rate * (t - s)` over all `s` up to `t`. This one may jump upwards; the result
    /// never does.
    pub(crate) fn rate_limited(&self, rate: &Rational) -> Curve {
        let mut knots = vec![self.0[0].clone()];
        for [from, to] in self.lines().filter(|[from, to]| from.time < to.time) {
            let last = knots[knots.len() - 1].clone();
            let risen_for = |duration: Rational| Knot {
                value: &last.value + rate * &duration,
                time: &last.time + duration,
            };
            let at_full_rate = risen_for(&to.time - &last.time);
            if at_full_rate.value <= to.value {
                knots.push(at_full_rate);
                continue;
            }

            // The result catches up with this line, if it lags, and then follows it.
            let lag = &from.value - &last.value;
            if lag.is_positive() {
                let gain = rate - from.slope_to(to);
                knots.push(risen_for(lag / gain));
            }
            knots.push(to.clone());
        }
        Curve(knots).without_needless_knots()
    }

    /// The slopes before and after a knot that is neither the first nor the last.
    fn slopes_around(&self, index: usize) -> [Rational; 2] {
        let knot = &self.0[index];
        [
            self.0[index - 1].slope_to(knot),
            knot.slope_to(&self.0[index + 1]),
        ]
    }

    /// The same curve without the knots at which it goes straight on.
    pub(crate) fn without_needless_knots(&self) -> Curve {
        let mut knots = vec![self.0[0].clone()];
        for index in 1..self.0.len() - 1 {
            let [before, after] = self.slopes_around(index);
            if before != after {
                knots.push(self.0[index].clone());
            }
        }
        knots.push(self.last_knot().clone());
        Curve(knots)
    }

    /// So many periods of a periodic curve.
    pub fn repeated(&self, laps: usize) -> Curve {
        let mut knots = self.0.clone();
        for lap in 1..laps as u64 {
            let begins = &self.last_knot().time * Int::from(lap);
            let later = |knot: &Knot| Knot::new(&begins + &knot.time, knot.value.clone());
            knots.extend(self.0[1..].iter().map(later));
        }
        Curve(knots)
    }

    /// One period of a periodic curve, in time counted from `start`.
    pub fn rotated(&self, start: &Rational) -> Curve {
        let period = &self.last_knot().time;
        let at_start = self.at(start);
        let mut knots = vec![Knot::new(Rational::zero(), at_start.clone())];
        for knot in self.0.iter().filter(|knot| knot.time > *start) {
            knots.push(Knot::new(&knot.time - start, knot.value.clone()));
        }
        if start.is_positive() {
            // The next lap's first knot is this lap's last, which is there already.
            let next_lap = period - start;
            for knot in self.0[1..].iter().filter(|knot| knot.time < *start) {
                knots.push(Knot::new(&knot.time + &next_lap, knot.value.clone()));
            }
            knots.push(Knot::new(period.clone(), at_start));
        }
        Curve(knots)
    }

    /// The times of the knots of two curves, in order.
    fn times_with<'a>(&'a self, other: &'a Curve) -> Vec<&'a Rational> {
        let knots = self.0.iter().chain(&other.0);
        let mut times: Vec<&Rational> = knots.map(|knot| &knot.time).collect();
        times.sort();
        times.dedup();
        times
    }

    /// The sum of two curves.
    pub(crate) fn plus(&self, other: &Curve) -> Curve {
        let sum = |time: &Rational| Knot::new(time.clone(), self.at(time) + other.at(time));
        Curve(self.times_with(other).into_iter().map(sum).collect())
    }

    /// The sum of this curve, which has no jumps, and one that is constant between its jumps.
    pub(crate) fn plus_staircase(&self, staircase: &Curve) -> Curve {
        let mut knots = Vec::new();
        let mut own = self.0.iter().peekable();
        for stair in &staircase.0 {
            while let Some(knot) = own.next_if(|knot| knot.time < stair.time) {
                knots.push(Knot::new(knot.time.clone(), &stair.value + &knot.value));
            }
            // The stair's knot stands for one at the same time.
            own.next_if(|knot| knot.time == stair.time);
            let volume = &stair.value + self.at(&stair.time);
            knots.push(Knot::new(stair.time.clone(), volume));
        }
        Curve(knots)
    }

    /// The higher of two curves, at each time.
    pub(crate) fn pointwise_max(&self, other: &Curve) -> Curve {
        let lead = |time: &Rational| self.at(time) - other.at(time);
        let higher = |time: &Rational| Knot::new(time.clone(), self.at(time).max(other.at(time)));
        let times = self.times_with(other);
        let mut knots = vec![higher(times[0])];
        for &[from, until] in times.array_windows() {
            let lead_before = lead(from);
            let lead_after = lead(until);
            if (&lead_before * &lead_after).is_negative() {
                let crossing = from + (until - from) * &lead_before / (&lead_before - lead_after);
                knots.push(higher(&crossing));
            }
            knots.push(higher(until));
        }
        Curve(knots).without_needless_knots()
    }

    /// The longest stretches on which the curve is concave. Neighbours share a knot.
    pub(crate) fn concave_stretches(&self) -> Vec<&[Knot]> {
        let mut stretches = Vec::new();
        let mut first = 0;
        for index in 1..self.0.len() - 1 {
            let [before, after] = self.slopes_around(index);
            if before < after {
                stretches.push(&self.0[first..=index]);
                first = index;
            }
        }
        stretches.push(&self.0[first..]);
        stretches
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::parse_number;

    use super::*;

    impl Curve {
        /// For tests: reads knots written as `time:value`, with spaces between.
        pub(crate) fn from_text(text: &str) -> Curve {
            let knot = |word: &str| {
                let (time, volume) = word.split_once(':').unwrap();
                Knot::new(number(time), number(volume))
            };
            Curve(text.split(' ').map(knot).collect())
        }

        /// For tests: the text that [`Curve::from_text`] reads.
        pub(crate) fn to_text(&self) -> String {
            let word = |knot: &Knot| format!("{}:{}", knot.time, knot.value);
            self.0.iter().map(word).collect::<Vec<_>>().join(" ")
        }
    }

    fn number(text: &str) -> Rational {
        parse_number(text).unwrap()
    }

    #[test]
    fn a_hill_is_cut_off_at_the_valley_after_it() {
        let hilly = Curve::from_text("0:0 4:4 6:2 8:6");
        assert_eq!(hilly.never_falling().to_text(), "0:0 2:2 4:2 6:2 8:6");
    }

    #[test]
    fn a_jump_becomes_a_ramp_that_catches_up() {
        // After the jump the curve is 4 ahead, and a rate of 3 gains 2 on its slope of 1.
        let jumping = Curve::from_text("0:0 2:0 2:4 8:10");
        let limited = jumping.rate_limited(&number("3"));
        assert_eq!(limited.to_text(), "0:0 2:0 4:6 8:10");
    }

    #[test]
    fn a_rotated_curve_begins_and_ends_at_the_new_start() {
        let tent = Curve::from_text("0:0 2:4 6:0");
        assert_eq!(tent.rotated(&number("3")).to_text(), "0:3 3:0 5:4 6:3");
        assert_eq!(tent.rotated(&number("0")), tent);
    }

    #[test]
    fn a_staircase_keeps_its_jumps_in_a_sum() {
        let sum = Curve::from_text("0:0 1:2 4:5")
            .plus_staircase(&Curve::from_text("0:10 2:10 2:20 4:20"));
        assert_eq!(sum.to_text(), "0:10 1:12 2:13 2:23 4:25");
    }

    #[test]
    fn the_higher_of_two_curves_bends_where_they_cross() {
        let higher = Curve::from_text("0:0 4:4").pointwise_max(&Curve::from_text("0:1 4:1"));
        assert_eq!(higher.to_text(), "0:1 1:1 4:4");
    }

    #[test]
    fn concave_stretches_end_where_the_curve_steepens() {
        let slopes_2_1_3_0 = Curve::from_text("0:0 1:2 2:3 3:6 4:6");
        let knots = &slopes_2_1_3_0.0;
        assert_eq!(
            slopes_2_1_3_0.concave_stretches(),
            [&knots[..=2], &knots[2..]]
        );
    }
}
