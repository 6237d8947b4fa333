//! Demand as rates: the segments of a cycle, and the highest rates known for each time.

use std::collections::VecDeque;

use num_traits::Zero;
use pumpsynth_qe::Rational;

use crate::model::cycle::wrapped;

/// A stretch of constant demand, from the end of the one before.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// The time at which it ends.
    pub until: Rational,
    /// The nominal outflow.
    pub rate: Rational,
    /// The least outflow, in place of the one that follows from the [`crate::Uncertainty`].
    pub low: Option<Rational>,
    /// The greatest outflow, likewise.
    pub high: Option<Rational>,
}

impl Segment {
    /// The segments, with neighbours that have the same rates made one.
    pub(crate) fn joined(mut segments: Vec<Segment>) -> Vec<Segment> {
        segments.dedup_by(|next, kept| {
            let is_same = next.rate == kept.rate && next.low == kept.low && next.high == kept.high;
            if is_same {
                kept.until = next.until.clone();
            }
            is_same
        });
        segments
    }

    /// Every number that it states.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Rational> {
        let optional = self.low.iter().chain(&self.high);
        [&self.until, &self.rate].into_iter().chain(optional)
    }
}

/// The highest rate known for a stretch of the clock, from the end of the one before.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Peak {
    /// The time at which it ends.
    pub until: Rational,
    /// The rate.
    pub rate: Rational,
    /// When the log showed it. This is a user's text.
    pub(crate) logged_at: Option<String>,
}

impl Peak {
    /// One that comes from no log.
    pub(crate) fn new(until: &Rational, rate: Rational) -> Peak {
        Peak {
            until: until.clone(),
            rate,
            logged_at: None,
        }
    }

    /// For each time, the highest of some periodic rates within `reach` of it either way. The reach
    /// is at most the period.
    pub fn widened(rows: &[Peak], reach: &Rational) -> Vec<Peak> {
        if reach.is_zero() {
            return rows.to_vec();
        }
        let period = &rows[rows.len() - 1].until;
        let mut ends = vec![period.clone()];
        for row in rows {
            let moved = [&row.until - reach, &row.until + reach];
            ends.extend(moved.iter().map(|end| wrapped(end, period)));
        }
        ends.retain(|end| !end.is_zero());
        ends.sort();
        ends.dedup();

        // A window slides over three laps of the rows. It keeps those that no later one is above.
        let laps = [-period, Rational::zero(), period.clone()];
        let mut coming = (laps.iter())
            .flat_map(|lap| rows.iter().map(move |row| (lap + &row.until, row)))
            .peekable();
        let mut next_begins = -period;
        let mut window: VecDeque<(Rational, &Peak)> = VecDeque::new();
        let mut widened: Vec<Peak> = Vec::new();
        let mut from = Rational::zero();
        for until in ends {
            while let Some((end, row)) = coming.next_if(|_| next_begins < &until + reach) {
                while window
                    .pop_back_if(|(_, kept)| kept.rate <= row.rate)
                    .is_some()
                {}
                next_begins = end.clone();
                window.push_back((end, row));
            }
            let earliest = &from - reach;
            while window.pop_front_if(|(end, _)| *end <= earliest).is_some() {}
            let (_, highest) = window[0];
            widened.pop_if(|last| last.rate == highest.rate);
            from = until.clone();
            widened.push(Peak {
                until,
                ..highest.clone()
            });
        }
        widened
    }

    /// For each time, the higher of two sets of rates for the same period.
    pub(crate) fn higher(one: &[Peak], other: &[Peak]) -> Vec<Peak> {
        Peak::combined(one, other, |one, other| {
            std::cmp::max_by_key(one, other, |row| &row.rate).clone()
        })
    }

    /// Their sum, likewise.
    pub fn sum(one: &[Peak], other: &[Peak]) -> Vec<Peak> {
        Peak::combined(one, other, |one, other| Peak {
            rate: &one.rate + &other.rate,
            ..one.clone()
        })
    }

    fn combined(one: &[Peak], other: &[Peak], both: fn(&Peak, &Peak) -> Peak) -> Vec<Peak> {
        let mut ends: Vec<&Rational> = one.iter().chain(other).map(|row| &row.until).collect();
        ends.sort();
        ends.dedup();
        let row = |until: &Rational| {
            let [one, other] =
                [one, other].map(|rows| &rows[rows.partition_point(|row| row.until < *until)]);
            Peak {
                until: until.clone(),
                ..both(one, other)
            }
        };
        ends.into_iter().map(row).collect()
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Int;

    use super::*;

    fn widened(rows: &[[i32; 2]], reach: i32) -> String {
        let whole = |number: i32| Rational::from(Int::from(number));
        let peak = |&[until, rate]: &[i32; 2]| Peak {
            until: whole(until),
            rate: whole(rate),
            logged_at: None,
        };
        let rows = Peak::widened(&Vec::from_iter(rows.iter().map(peak)), &whole(reach));
        let words = rows.iter().map(|row| format!("{}:{}", row.until, row.rate));
        Vec::from_iter(words).join(" ")
    }

    #[test]
    fn a_peak_spreads_both_ways_and_past_the_period_s_end() {
        let rows = [[2, 9], [6, 1], [7, 5], [12, 2]];
        assert_eq!(widened(&rows, 1), "3:9 5:1 8:5 11:2 12:9");
        assert_eq!(widened(&rows, 12), "12:9");
    }
}
