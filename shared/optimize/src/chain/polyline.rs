//! Continuous piecewise linear functions of time, and simpler ones close to them.

use std::cmp::Ordering;

use num_traits::Zero;
use pumpsynth_qe::{Rational, approximate};

use crate::algebra::{Knot, Law};

/// Knots in order of time, joined by straight lines.
pub(super) type Polyline = [Knot];

/// Which side of the original a simpler curve keeps to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    Above,
    Below,
}

/// The chords between some of a curve's points.
#[derive(Debug)]
pub(super) struct Chords {
    pub(super) points: Vec<Knot>,
    /// One for each chord.
    deviations: Vec<Deviation>,
}

/// How far a curve gets from a chord, on each side. Neither is negative.
#[derive(Debug)]
struct Deviation {
    above: Rational,
    below: Rational,
}

impl Deviation {
    /// That of a curve from the chord between its ends.
    fn of(curve: &Polyline) -> Deviation {
        let start @ [start_time, start_value] = &curve[0];
        let slope = slope_between(start, &curve[curve.len() - 1]);
        let mut above = Rational::zero();
        let mut below = Rational::zero();
        for [time, value] in &curve[1..curve.len() - 1] {
            let excess = value - start_value - (time - start_time) * &slope;
            above = above.max(excess.clone());
            below = below.max(-excess);
        }
        Deviation { above, below }
    }

    /// How far some chords must move to be all on one side of their curve.
    fn greatest(deviations: &[Deviation], keep: Keep) -> Rational {
        let distances = deviations.iter().map(|deviation| match keep {
            Keep::Above => &deviation.above,
            Keep::Below => &deviation.below,
        });
        distances.max().cloned().unwrap_or_default()
    }
}

impl Chords {
    /// At most `count` points, chosen one by one where the curve is furthest from its chord.
    pub(super) fn new(curve: &Polyline, count: usize) -> Chords {
        let kept = choose(curve, count);
        let deviation = |&[start, end]: &[usize; 2]| Deviation::of(&curve[start..=end]);
        Chords {
            points: kept.iter().map(|index| curve[*index].clone()).collect(),
            deviations: kept.array_windows().map(deviation).collect(),
        }
    }

    /// The curve's furthest above the chords, plus its furthest below.
    pub(super) fn spread(&self) -> Rational {
        let above = Deviation::greatest(&self.deviations, Keep::Above);
        let below = Deviation::greatest(&self.deviations, Keep::Below);
        above + below
    }

    /// The chords moved to one side of a curve whose slopes lie from 0 to 1. So do the result's.
    pub(super) fn moved(&self, keep: Keep) -> Vec<Knot> {
        let mut points = self.points.clone();
        for (index, [_, value]) in points.iter_mut().enumerate() {
            // A point moves far enough for the chord on either side of it.
            let beside = index.saturating_sub(1)..self.deviations.len().min(index + 1);
            let shift = Deviation::greatest(&self.deviations[beside], keep);
            *value = match keep {
                Keep::Above => &*value + shift,
                Keep::Below => &*value - shift,
            };
        }
        limit_slopes(&mut points, keep);
        points
    }
}

/// Uneven shifts can tilt a chord beyond the slopes from 0 to 1. This mends that by moving its
/// other end the same way.
fn limit_slopes(points: &mut Polyline, keep: Keep) {
    // Forwards: raise the end of a chord that falls, or lower that of one that is too steep.
    for end in 1..points.len() {
        let [start_time, start_value] = &points[end - 1];
        let [end_time, end_value] = &points[end];
        points[end][1] = match keep {
            Keep::Above => start_value.max(end_value).clone(),
            Keep::Below => (start_value + end_time - start_time).min(end_value.clone()),
        };
    }
    // Backwards: raise the start of a chord that is too steep, or lower that of one that falls.
    for end in (1..points.len()).rev() {
        let [start_time, start_value] = &points[end - 1];
        let [end_time, end_value] = &points[end];
        points[end - 1][1] = match keep {
            Keep::Above => (end_value + start_time - end_time).max(start_value.clone()),
            Keep::Below => end_value.min(start_value).clone(),
        };
    }
}

/// A chord, and the point between its ends that is furthest from it. All three are positions.
struct Split {
    start: usize,
    furthest: usize,
    end: usize,
    distance: f64,
}

impl Split {
    /// `None` if there is no point between the two.
    fn find(curve: &[[f64; 2]], start: usize, end: usize) -> Option<Split> {
        let [start_time, start_value] = curve[start];
        let [end_time, end_value] = curve[end];
        let slope = (end_value - start_value) / (end_time - start_time);
        let split_at = |furthest: usize| {
            let [time, value] = curve[furthest];
            let distance = (value - start_value - (time - start_time) * slope).abs();
            Split {
                start,
                furthest,
                end,
                distance,
            }
        };
        (start + 1..end).map(split_at).max_by(Split::by_distance)
    }

    fn by_distance(&self, other: &Split) -> Ordering {
        self.distance.total_cmp(&other.distance)
    }
}

/// The positions of the points to keep, in order. Floats only choose here; any choice is correct.
fn choose(curve: &Polyline, count: usize) -> Vec<usize> {
    if count >= curve.len() {
        return (0..curve.len()).collect();
    }
    let floats: Vec<[f64; 2]> = curve
        .iter()
        .map(|point| point.each_ref().map(approximate))
        .collect();
    let last = curve.len() - 1;
    let mut kept = vec![0, last];
    let mut splits = Vec::from_iter(Split::find(&floats, 0, last));
    while kept.len() < count {
        let worst = (0..splits.len()).max_by(|a, b| splits[*a].by_distance(&splits[*b]));
        let Some(worst) = worst else { break };
        let split = splits.swap_remove(worst);
        kept.push(split.furthest);
        splits.extend(Split::find(&floats, split.start, split.furthest));
        splits.extend(Split::find(&floats, split.furthest, split.end));
    }
    kept.sort_unstable();
    kept
}

/// The constant and the slope of the curve's line at a time. The end lines go on for ever.
pub(super) fn line_at(curve: &Polyline, time: &Rational) -> Law {
    let after = curve
        .partition_point(|[knot, _]| knot <= time)
        .clamp(1, curve.len() - 1);
    let start @ [start_time, start_value] = &curve[after - 1];
    let slope = slope_between(start, &curve[after]);
    [start_value - &slope * start_time, slope]
}

fn slope_between([from, before]: &Knot, [to, after]: &Knot) -> Rational {
    (after - before) / (to - from)
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Int;

    use super::*;
    use crate::chain::numbers::testing::{polyline, rational};

    #[test]
    fn one_chord_moves_by_the_curve_s_distance_on_that_side() {
        // The chord is t / 2. The curve is 2 above it at time 4, and 1 below it at time 10.
        let chords = Chords::new(&polyline(&[[0, 0], [4, 4], [10, 4], [12, 6]]), 2);
        assert_eq!(chords.spread(), rational(3));
        assert_eq!(chords.moved(Keep::Above), polyline(&[[0, 2], [12, 8]]));
        assert_eq!(chords.moved(Keep::Below), polyline(&[[0, -1], [12, 5]]));
    }

    #[test]
    fn the_point_furthest_from_its_chord_is_kept_first() {
        let curve = polyline(&[[0, 0], [4, 4], [10, 4], [12, 6]]);
        assert_eq!(choose(&curve, 3), [0, 1, 3]);
    }

    #[test]
    fn moved_chords_keep_their_side_and_their_slopes() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..50 {
            let mut height = Rational::zero();
            let mut point = |time: i32| {
                height = &height + Rational::new(random.i32(0..=4).into(), 4.into());
                [Int::from(time).into(), height.clone()]
            };
            let curve: Vec<Knot> = (0..30).map(&mut point).collect();
            for keep in [Keep::Above, Keep::Below] {
                let moved = Chords::new(&curve, 7).moved(keep);
                assert_eq!(moved.len(), 7);
                for [time, value] in &curve {
                    let [constant, slope] = line_at(&moved, time);
                    let simpler = constant + &slope * time;
                    assert!(if keep == Keep::Above {
                        simpler >= *value
                    } else {
                        simpler <= *value
                    });
                    assert!(slope >= Rational::zero() && slope <= Int::from(1).into());
                }
            }
        }
    }
}
