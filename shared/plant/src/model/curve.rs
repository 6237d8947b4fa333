//! Piecewise linear functions of the time since the reading, such as the volume drawn so far.

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Int, Rational};

use crate::{Model, Segment};

/// A corner of a curve.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Knot {
    pub(crate) time: Rational,
    pub(crate) volume: Rational,
}

impl Knot {
    pub(crate) fn slope_to(&self, other: &Knot) -> Rational {
        (&other.volume - &self.volume) / (&other.time - &self.time)
    }
}

/// At least two knots in order of time, joined by straight lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Curve(pub(crate) Vec<Knot>);

impl Model {
    fn drawn(&self, true_rate: impl Fn(&Segment) -> Rational) -> Curve {
        let segments = self.demand_from_reading();
        Curve::integral(
            segments
                .iter()
                .map(|segment| (&segment.until, true_rate(segment))),
        )
    }

    /// The volume drawn since the reading, without errors.
    pub(crate) fn drawn_nominally(&self) -> Curve {
        self.drawn(|segment| segment.rate.clone())
    }

    /// The least and the most that can have been drawn (the paper's C1).
    pub(crate) fn drawn_bounds(&self) -> [Curve; 2] {
        [0, 1].map(|side| self.drawn(|segment| self.demand_range(segment)[side].clone()))
    }
}

impl Curve {
    /// The integral from time zero of rates, each given with the time at which it ends.
    pub(crate) fn integral<'a>(rates: impl IntoIterator<Item = (&'a Rational, Rational)>) -> Curve {
        let mut knots = vec![Knot {
            time: Rational::zero(),
            volume: Rational::zero(),
        }];
        for (until, rate) in rates {
            let last = &knots[knots.len() - 1];
            let volume = &last.volume + (until - &last.time) * rate;
            knots.push(Knot {
                time: until.clone(),
                volume,
            });
        }
        Curve(knots)
    }

    /// The value at a time. Beyond its ends the curve goes straight on.
    pub(crate) fn at(&self, time: &Rational) -> Rational {
        let next = self
            .0
            .partition_point(|knot| knot.time < *time)
            .clamp(1, self.0.len() - 1);
        let (before, after) = (&self.0[next - 1], &self.0[next]);
        if after.time == *time {
            return after.volume.clone();
        }
        &before.volume + before.slope_to(after) * (time - &before.time)
    }

    /// The value at the end.
    pub(crate) fn total(&self) -> &Rational {
        &self.0[self.0.len() - 1].volume
    }

    /// The integral.
    pub(crate) fn area(&self) -> Rational {
        self.0
            .windows(2)
            .map(|pair| {
                (&pair[1].time - &pair[0].time) * (&pair[0].volume + &pair[1].volume) / Int::from(2)
            })
            .sum()
    }

    /// The curve turned half a circle about the origin. Convex and concave swap, and so do past and
    /// future; slopes stay.
    pub(crate) fn turned(&self) -> Curve {
        Curve(
            self.0
                .iter()
                .rev()
                .map(|knot| Knot {
                    time: -&knot.time,
                    volume: -&knot.volume,
                })
                .collect(),
        )
    }

    /// The highest curve under this one that never falls: at each time, the least value still to
    /// come. This one may step up or down, with several knots at one time.
    pub(crate) fn never_falling(&self) -> Curve {
        let mut knots = vec![self.0[self.0.len() - 1].clone()];
        for pair in self.0.windows(2).rev() {
            let least = knots[knots.len() - 1].volume.clone();
            if pair[0].volume < least && least < pair[1].volume {
                let share = (&least - &pair[0].volume) / (&pair[1].volume - &pair[0].volume);
                let time = &pair[0].time + (&pair[1].time - &pair[0].time) * share;
                knots.push(Knot {
                    time,
                    volume: least.clone(),
                });
            }
            knots.push(Knot {
                time: pair[0].time.clone(),
                volume: least.min(pair[0].volume.clone()),
            });
        }
        knots.reverse();
        Curve(knots)
    }

    /// The highest curve under this one that never rises faster than `rate`: at time `t`, the least
    /// of `self(s) + rate * (t - s)` over all `s` up to `t`. This one may step upwards, with two
    /// knots at one time; the result never does.
    pub(crate) fn trailed_at(&self, rate: &Rational) -> Curve {
        let mut knots = vec![self.0[0].clone()];
        for pair in self.0.windows(2).filter(|pair| pair[0].time < pair[1].time) {
            let last = knots[knots.len() - 1].clone();
            let (lag, gain) = (
                &pair[0].volume - &last.volume,
                rate - pair[0].slope_to(&pair[1]),
            );
            let after = |wait: Rational| Knot {
                volume: &last.volume + rate * &wait,
                time: &last.time + wait,
            };
            let at_full_rate = after(&pair[1].time - &last.time);
            if at_full_rate.volume <= pair[1].volume {
                knots.push(at_full_rate);
            } else {
                knots.extend(lag.is_positive().then(|| after(lag / gain)));
                knots.push(pair[1].clone());
            }
        }
        Curve(knots).without_needless_knots()
    }

    /// The same curve without the knots at which it goes straight on. It must have no steps.
    pub(crate) fn without_needless_knots(&self) -> Curve {
        let knots = &self.0;
        let is_corner = |k: &usize| {
            *k == 0
                || k + 1 == knots.len()
                || knots[k - 1].slope_to(&knots[*k]) != knots[*k].slope_to(&knots[k + 1])
        };
        Curve(
            (0..knots.len())
                .filter(is_corner)
                .map(|k| knots[k].clone())
                .collect(),
        )
    }

    /// One period of a periodic curve with no steps, in time counted from `start`.
    pub(crate) fn rotated(&self, start: &Rational) -> Curve {
        let period = &self.0[self.0.len() - 1].time;
        let moved = |knot: &Knot, by: &Rational| Knot {
            time: &knot.time + by,
            volume: knot.volume.clone(),
        };
        let first = Knot {
            time: start.clone(),
            volume: self.at(start),
        };
        let mut knots = vec![moved(&first, &-start)];
        knots.extend(
            self.0
                .iter()
                .filter(|knot| knot.time > *start)
                .map(|knot| moved(knot, &-start)),
        );
        if start.is_positive() {
            let next_lap = self.0[1..]
                .iter()
                .filter(|knot| knot.time < *start)
                .chain([&first]);
            knots.extend(next_lap.map(|knot| moved(knot, &(period - start))));
        }
        Curve(knots)
    }

    /// The times of the knots of two curves, in order.
    fn times_with<'a>(&'a self, other: &'a Curve) -> Vec<&'a Rational> {
        let mut times: Vec<&Rational> = self
            .0
            .iter()
            .chain(&other.0)
            .map(|knot| &knot.time)
            .collect();
        times.sort();
        times.dedup();
        times
    }

    /// The sum of two curves with no steps.
    pub(crate) fn plus(&self, other: &Curve) -> Curve {
        let sum = |time: &Rational| Knot {
            time: time.clone(),
            volume: self.at(time) + other.at(time),
        };
        Curve(self.times_with(other).into_iter().map(sum).collect())
    }

    /// The higher of two curves with no steps, at each time.
    pub(crate) fn or_higher(&self, other: &Curve) -> Curve {
        let lead = |time: &Rational| self.at(time) - other.at(time);
        let higher = |time: &Rational| Knot {
            time: time.clone(),
            volume: self.at(time).max(other.at(time)),
        };
        let times = self.times_with(other);
        let mut knots = vec![higher(times[0])];
        for pair in times.windows(2) {
            let [before, after] = [pair[0], pair[1]].map(lead);
            if (&before * &after).is_negative() {
                knots.push(higher(
                    &(pair[0] + (pair[1] - pair[0]) * &before / (&before - after)),
                ));
            }
            knots.push(higher(pair[1]));
        }
        Curve(knots).without_needless_knots()
    }

    /// The longest stretches on which the curve is concave. Neighbours share a knot.
    pub(crate) fn concave_stretches(&self) -> Vec<&[Knot]> {
        let knots = &self.0;
        let steepens =
            |k: &usize| knots[k - 1].slope_to(&knots[*k]) < knots[*k].slope_to(&knots[k + 1]);
        let cuts: Vec<usize> = [0]
            .into_iter()
            .chain((1..knots.len() - 1).filter(steepens))
            .chain([knots.len() - 1])
            .collect();
        cuts.windows(2).map(|cut| &knots[cut[0]..=cut[1]]).collect()
    }
}
