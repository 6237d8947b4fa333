//! One cycle from the reading on, cut into *stretches* at *marks*: the ends of segments and of
//! limits.

use num_traits::{Signed, Zero};
use pumpsynth_exact::{Range, Rational};

use super::guard::Guard;
use super::plant::{Limit, Plant};
use crate::curve::Curve;
use crate::side::Side;

/// The demand and the limits of one cycle, in time counted from the reading.
pub(crate) struct Timeline {
    /// In order, from 0 to the period.
    pub(crate) marks: Vec<Rational>,
    /// The demand in each stretch.
    pub(crate) rates: Vec<Range>,
    /// The safe volumes at each *place*: see [`at_mark`] and [`in_stretch`]. A mark is
    /// at least as tight as the stretches on both sides.
    pub(crate) limits: Vec<Range>,
}

/// The place of a mark in [`Timeline::limits`].
pub(crate) fn at_mark(mark: usize) -> usize {
    2 * mark
}

/// The place of the stretch after that mark.
pub(crate) fn in_stretch(stretch: usize) -> usize {
    2 * stretch + 1
}

/// The closed parts of the cycle in which a limit holds. One that holds at the reading holds at
/// both ends.
fn parts(plant: &Plant, limit: &Limit) -> impl Iterator<Item = Range> {
    let period = plant.period();
    let until = if limit.until < limit.from {
        &limit.until + period
    } else {
        limit.until.clone()
    };
    let laps = [-period, Rational::zero(), period.clone(), period + period];
    laps.into_iter().filter_map(move |lap| {
        let shift = lap - &plant.cycle_start;
        let from = (&limit.from + &shift).max(Rational::zero());
        let until = (&until + &shift).min(period.clone());
        (from <= until).then_some(Range::new(from, until))
    })
}

/// The tightest limit of a side at each place.
fn tightest_limits(plant: &Plant, marks: &[Rational], side: Side) -> Vec<Rational> {
    let tank = plant.volumes();
    let tank_limit = side.of(&tank);
    let by_tightness =
        |one: &Rational, other: &Rational| side.choose(one.cmp(other), other.cmp(one));
    let mut tighter = Vec::new();
    for limit in &plant.limits {
        if let Some(volume) = limit.on(side)
            && by_tightness(volume, tank_limit).is_gt()
        {
            tighter.push((volume, limit));
        }
    }

    // Each is written over those that are looser.
    tighter.sort_by(|(one, _), (other, _)| by_tightness(one, other));
    let place = |time: &Rational| at_mark(marks.partition_point(|mark| mark < time));
    let mut tightest = vec![tank_limit; 2 * marks.len() - 1];
    for (volume, limit) in tighter {
        for part in parts(plant, limit) {
            tightest[place(&part.least)..=place(&part.most)].fill(volume);
        }
    }
    tightest.into_iter().cloned().collect()
}

impl Timeline {
    pub(crate) fn new(plant: &Plant) -> Timeline {
        Timeline::with_marks(plant, std::iter::empty())
    }

    /// The plant with the guard's levels, less the error of a reading, in place of its limits.
    ///
    /// A volume stays above a level that rises at some rate exactly if, with that rate added to the
    /// demand, it stays above the level's first value. So the low level's slopes go into the
    /// greatest demand, where they cancel over a cycle.
    pub(crate) fn inside_guard(plant: &Plant, guard: &Guard) -> Timeline {
        let low = Curve::through(&guard.low);
        let mut timeline = Timeline::with_marks(plant, low.times());
        let level_at = |mark: &Rational| low.at(&plant.on_clock(mark + &plant.cycle_start));
        let levels: Vec<Rational> = timeline.marks.iter().map(level_at).collect();
        for (stretch, rates) in timeline.rates.iter_mut().enumerate() {
            let length = &timeline.marks[stretch + 1] - &timeline.marks[stretch];
            rates.most = &rates.most + (&levels[stretch + 1] - &levels[stretch]) / length;
        }
        timeline.limits.fill(Range {
            least: &levels[0] + &plant.volume_error,
            most: &guard.high - &plant.volume_error,
        });
        timeline
    }

    /// Whether the least that can have been drawn is never above the most.
    pub(crate) fn is_band_in_order(&self) -> bool {
        let mut width = Rational::zero();
        for (ends, rates) in self.marks.windows(2).zip(&self.rates) {
            width = width + (&ends[1] - &ends[0]) * rates.width();
            if width.is_negative() {
                return false;
            }
        }
        true
    }

    /// What a whole cycle can draw.
    pub(crate) fn drawn(&self) -> Range {
        let total = |side: Side| {
            let stretches = self.marks.windows(2).zip(&self.rates);
            stretches
                .map(|(ends, rates)| (&ends[1] - &ends[0]) * side.of(rates))
                .sum()
        };
        Range::new(total(Side::Lowest), total(Side::Highest))
    }

    /// With further marks at some times of the clock.
    fn with_marks<'a>(plant: &'a Plant, times: impl Iterator<Item = &'a Rational>) -> Timeline {
        let segment_ends = plant.segments.iter().map(|segment| &segment.until);
        let limit_ends = (plant.limits.iter()).flat_map(|limit| [&limit.from, &limit.until]);
        let marks = plant.marks(segment_ends.chain(limit_ends).chain(times));

        let rates_after = |mark: &Rational| {
            plant.rates(plant.row_after(mark, &plant.segments, |segment| &segment.until))
        };
        let lower = tightest_limits(plant, &marks, Side::Lowest);
        let upper = tightest_limits(plant, &marks, Side::Highest);
        let limits = lower.into_iter().zip(upper);
        Timeline {
            rates: marks[..marks.len() - 1].iter().map(rates_after).collect(),
            limits: limits.map(|(least, most)| Range { least, most }).collect(),
            marks,
        }
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_exact::Int;

    use super::*;

    fn whole(number: i32) -> Rational {
        Int::from(number).into()
    }

    fn limits(timeline: &Timeline, side: Side) -> Vec<Rational> {
        Vec::from_iter(timeline.limits.iter().map(|limits| side.of(limits).clone()))
    }

    #[test]
    fn a_limit_may_pass_or_reach_the_end_of_the_period() {
        // A place is half a unit of time.
        let places_until = |until: i32| {
            let mut plant = Plant::default();
            (1..=4).for_each(|end| plant.add_segment(whole(end), whole(1), [None, None]));
            plant.add_limit(whole(3), whole(until), [Some(whole(1)), None]);
            let lower = limits(&Timeline::new(&plant), Side::Lowest);
            Vec::from_iter((0..8).filter(|place| lower[*place].is_positive()))
        };
        assert_eq!(places_until(1), [0, 1, 2, 6, 7]);
        assert_eq!(places_until(4), [0, 6, 7]);
    }

    #[test]
    fn a_limit_over_the_reading_holds_at_both_ends_of_the_cycle() {
        let mut plant = Plant {
            tank: [whole(0), whole(9)],
            cycle_start: whole(23),
            ..Plant::default()
        };
        plant.add_segment(whole(6), whole(1), [None, None]);
        plant.add_segment(whole(24), whole(2), [None, Some(whole(3))]);
        plant.add_limit(whole(22), whole(1), [Some(whole(4)), None]);
        plant.add_limit(whole(6), whole(6), [None, Some(whole(5))]);

        let timeline = Timeline::new(&plant);
        assert_eq!(timeline.marks, [0, 1, 2, 7, 23, 24].map(whole));
        assert_eq!(
            timeline.rates,
            [[2, 3], [1, 1], [1, 1], [2, 3], [2, 3]].map(|rates| Range::from(&rates.map(whole)))
        );
        assert_eq!(
            limits(&timeline, Side::Lowest),
            [4, 4, 4, 4, 4, 0, 0, 0, 4, 4, 4].map(whole)
        );
        assert_eq!(
            limits(&timeline, Side::Highest),
            [9, 9, 9, 9, 9, 9, 5, 9, 9, 9, 9].map(whole)
        );
    }
}
