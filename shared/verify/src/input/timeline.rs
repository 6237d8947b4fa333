//! One cycle from the reading on, cut into *stretches* at *marks*: the ends of segments and of
//! limits.

use num_traits::{Signed, Zero};
use pumpsynth_exact::Rational;

use super::guard::{Guard, interpolated};
use super::plant::{Limit, Plant};

/// The demand and the limits of one cycle, in time counted from the reading.
pub(crate) struct Timeline {
    /// In order, from 0 to the period.
    pub(crate) marks: Vec<Rational>,
    /// The least and the greatest demand in each stretch.
    pub(crate) rates: Vec<[Rational; 2]>,
    /// The lower and the upper limit at each *place*: see [`at_mark`] and [`in_stretch`]. A mark is
    /// at least as tight as the stretches on both sides.
    pub(crate) limits: [Vec<Rational>; 2],
}

/// The place of a mark in [`Timeline::limits`].
pub(crate) fn at_mark(mark: usize) -> usize {
    2 * mark
}

/// The place of the stretch after that mark.
pub(crate) fn in_stretch(stretch: usize) -> usize {
    2 * stretch + 1
}

/// The time on the clock, brought to at least 0 and less than the period.
fn wrapped(time: Rational, period: &Rational) -> Rational {
    match time {
        time if time.is_negative() => time + period,
        time if time >= *period => time - period,
        time => time,
    }
}

/// The closed parts of the cycle in which a limit holds. One that holds at the reading holds at
/// both ends.
fn parts(plant: &Plant, limit: &Limit) -> impl Iterator<Item = [Rational; 2]> {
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
        (from <= until).then_some([from, until])
    })
}

/// The tightest limit at each place: the lower one for side 0, and the upper one for side 1.
fn tightest_limits(plant: &Plant, marks: &[Rational], side: usize) -> Vec<Rational> {
    let tank_limit = &plant.tank[side];
    let by_tightness = |one: &Rational, other: &Rational| match side {
        0 => one.cmp(other),
        _ => other.cmp(one),
    };
    let mut tighter = Vec::new();
    for limit in &plant.limits {
        if let Some(volume) = &limit.volumes[side]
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
        for [from, until] in parts(plant, limit) {
            tightest[place(&from)..=place(&until)].fill(volume);
        }
    }
    tightest.into_iter().cloned().collect()
}

impl Timeline {
    pub(crate) fn new(plant: &Plant) -> Timeline {
        Timeline::with_marks(plant, &[])
    }

    /// The plant with the guard's levels, less the error of a reading, in place of its limits.
    ///
    /// A volume stays above a level that rises at some rate exactly if, with that rate added to the
    /// demand, it stays above the level's first value. So the low level's slopes go into the
    /// greatest demand, where they cancel over a cycle.
    pub(crate) fn inside_guard(plant: &Plant, guard: &Guard) -> Timeline {
        let mut timeline = Timeline::with_marks(plant, &guard.low);
        let level_at = |mark: &Rational| {
            let on_clock = wrapped(mark + &plant.cycle_start, plant.period());
            interpolated(&guard.low, &on_clock)
        };
        let levels: Vec<Rational> = timeline.marks.iter().map(level_at).collect();
        for (stretch, [_, greatest]) in timeline.rates.iter_mut().enumerate() {
            let length = &timeline.marks[stretch + 1] - &timeline.marks[stretch];
            *greatest = &*greatest + (&levels[stretch + 1] - &levels[stretch]) / length;
        }
        timeline.limits[0].fill(&levels[0] + &plant.volume_error);
        timeline.limits[1].fill(&guard.high - &plant.volume_error);
        timeline
    }

    /// Whether the least that can have been drawn is never above the most.
    pub(crate) fn is_band_in_order(&self) -> bool {
        let mut width = Rational::zero();
        for (ends, [least, greatest]) in self.marks.windows(2).zip(&self.rates) {
            width = width + (&ends[1] - &ends[0]) * (greatest - least);
            if width.is_negative() {
                return false;
            }
        }
        true
    }

    /// The least and the most that a whole cycle can draw.
    pub(crate) fn drawn(&self) -> [Rational; 2] {
        [0, 1].map(|side| {
            let stretches = self.marks.windows(2).zip(&self.rates);
            stretches
                .map(|(ends, rates)| (&ends[1] - &ends[0]) * &rates[side])
                .sum()
        })
    }

    /// With further marks at the times, on the clock, of some points.
    fn with_marks(plant: &Plant, points: &[[Rational; 2]]) -> Timeline {
        let period = plant.period();
        let segments = &plant.segments;
        let since_reading = |time: &Rational| wrapped(time - &plant.cycle_start, period);
        let mut marks = vec![Rational::zero(), period.clone()];
        marks.extend(segments.iter().map(|segment| since_reading(&segment.until)));
        marks.extend(points.iter().map(|[time, _]| since_reading(time)));
        for limit in &plant.limits {
            marks.extend(parts(plant, limit).flatten());
        }
        marks.sort();
        marks.dedup();

        let rates_after = |mark: &Rational| {
            let on_clock = wrapped(mark + &plant.cycle_start, period);
            let index = segments.partition_point(|segment| segment.until <= on_clock);
            plant.rates(&segments[index])
        };
        Timeline {
            rates: marks[..marks.len() - 1].iter().map(rates_after).collect(),
            limits: [0, 1].map(|side| tightest_limits(plant, &marks, side)),
            marks,
        }
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_exact::Int;

    use super::*;

    #[test]
    fn a_limit_over_the_reading_holds_at_both_ends_of_the_cycle() {
        let whole = |number: i32| Rational::from(Int::from(number));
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
            [[2, 3], [1, 1], [1, 1], [2, 3], [2, 3]].map(|rates| rates.map(whole))
        );
        assert_eq!(
            timeline.limits[0],
            [4, 4, 4, 4, 4, 0, 0, 0, 4, 4, 4].map(whole)
        );
        assert_eq!(
            timeline.limits[1],
            [9, 9, 9, 9, 9, 9, 5, 9, 9, 9, 9].map(whole)
        );
    }
}
