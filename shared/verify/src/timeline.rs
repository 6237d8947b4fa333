//! One cycle from the reading on, cut into *stretches* at *marks*: the ends of segments and of limits.

use num_traits::{Signed, Zero};
use pumpsynth_qe::Rational;

use crate::guard::interpolated;
use crate::plant::Limit;
use crate::{Guard, Plant};

pub(crate) struct Timeline {
    /// In order, from 0 to the period.
    pub(crate) marks: Vec<Rational>,
    /// The least and the greatest demand in each stretch.
    pub(crate) rates: Vec<[Rational; 2]>,
    /// The least and the greatest volume allowed. Place `2 * i` is mark `i`, and the next place is the
    /// stretch after it. A mark is at least as tight as the stretches on both sides.
    pub(crate) bounds: [Vec<Rational>; 2],
}

/// The time on the clock, brought to at least 0 and less than the period.
fn wrapped(time: Rational, period: &Rational) -> Rational {
    match time {
        time if time.is_negative() => time + period,
        time if time >= *period => time - period,
        time => time,
    }
}

/// The closed parts of the cycle in which a limit holds. One that holds at the reading holds at both ends.
fn parts(plant: &Plant, limit: &Limit) -> impl Iterator<Item = [Rational; 2]> {
    let period = plant.period();
    let until = if limit.until < limit.from {
        &limit.until + period
    } else {
        limit.until.clone()
    };
    [-period, Rational::zero(), period.clone(), period + period]
        .into_iter()
        .filter_map(move |lap| {
            let shift = lap - &plant.cycle_start;
            let from = (&limit.from + &shift).max(Rational::zero());
            let until = (&until + &shift).min(period.clone());
            (from <= until).then_some([from, until])
        })
}

/// The tightest limit at each place: on the least volume for side 0, and on the greatest for side 1.
fn bounds(plant: &Plant, marks: &[Rational], side: usize) -> Vec<Rational> {
    let always = &plant.tank[side];
    let by_tightness = |one: &Rational, other: &Rational| {
        if side == 0 {
            one.cmp(other)
        } else {
            other.cmp(one)
        }
    };
    let mut limits: Vec<_> = (plant.limits.iter())
        .filter_map(|limit| Some((limit.volumes[side].as_ref()?, limit)))
        .filter(|(volume, _)| by_tightness(volume, always).is_gt())
        .collect();
    limits.sort_by(|one, other| by_tightness(one.0, other.0));

    let place = |time: &Rational| 2 * marks.partition_point(|mark| mark < time);
    let mut bounds = vec![always; 2 * marks.len() - 1];
    for (volume, limit) in limits {
        for [from, until] in parts(plant, limit) {
            bounds[place(&from)..=place(&until)].fill(volume);
        }
    }
    bounds.into_iter().cloned().collect()
}

impl Timeline {
    pub(crate) fn new(plant: &Plant) -> Timeline {
        Timeline::with_marks(plant, &[])
    }

    /// The plant with the guard's levels, less the error of a reading, in place of its limits.
    ///
    /// A volume stays above a level that rises at some rate exactly if, with that rate added to the demand, it stays
    /// above the level's first value. So the low level's slopes go into the greatest demand, where they cancel
    /// over a cycle.
    pub(crate) fn inside_guard(plant: &Plant, guard: &Guard) -> Timeline {
        let mut timeline = Timeline::with_marks(plant, &guard.low);
        let level_at = |mark: &Rational| {
            interpolated(
                &guard.low,
                &wrapped(mark + &plant.cycle_start, plant.period()),
            )
        };
        let levels: Vec<Rational> = timeline.marks.iter().map(level_at).collect();
        for (stretch, [_, greatest]) in timeline.rates.iter_mut().enumerate() {
            let length = &timeline.marks[stretch + 1] - &timeline.marks[stretch];
            *greatest = &*greatest + (&levels[stretch + 1] - &levels[stretch]) / length;
        }
        timeline.bounds[0].fill(&levels[0] + &plant.volume_error);
        timeline.bounds[1].fill(&guard.high - &plant.volume_error);
        timeline
    }

    /// Whether the least that can have been drawn is never above the most.
    pub(crate) fn is_band_in_order(&self) -> bool {
        let mut width = Rational::zero();
        self.marks
            .windows(2)
            .zip(&self.rates)
            .all(|(ends, [least, greatest])| {
                width = &width + (&ends[1] - &ends[0]) * (greatest - least);
                !width.is_negative()
            })
    }

    /// With further marks at the times, on the clock, of some points.
    fn with_marks(plant: &Plant, points: &[[Rational; 2]]) -> Timeline {
        let period = plant.period();
        let on_clock = plant
            .segments
            .iter()
            .map(|segment| &segment.until)
            .chain(points.iter().map(|[time, _]| time));
        let of_demand = on_clock.map(|time| wrapped(time - &plant.cycle_start, period));
        let of_limits = plant
            .limits
            .iter()
            .flat_map(|limit| parts(plant, limit))
            .flatten();
        let mut marks: Vec<Rational> = of_demand
            .chain(of_limits)
            .chain([Rational::zero(), period.clone()])
            .collect();
        marks.sort();
        marks.dedup();

        let rates_after = |mark: &Rational| {
            let on_clock = wrapped(mark + &plant.cycle_start, period);
            plant.rates(
                &plant.segments[plant
                    .segments
                    .partition_point(|segment| segment.until <= on_clock)],
            )
        };
        let rates = marks[..marks.len() - 1].iter().map(rates_after).collect();
        let bounds = [0, 1].map(|side| bounds(plant, &marks, side));
        Timeline {
            marks,
            rates,
            bounds,
        }
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Int;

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
            timeline.bounds[0],
            [4, 4, 4, 4, 4, 0, 0, 0, 4, 4, 4].map(whole)
        );
        assert_eq!(
            timeline.bounds[1],
            [9, 9, 9, 9, 9, 9, 5, 9, 9, 9, 9].map(whole)
        );
    }
}
