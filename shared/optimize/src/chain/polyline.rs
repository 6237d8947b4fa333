//! Continuous piecewise linear functions of time, and simpler ones close to them.

use num_traits::Zero;
use pumpsynth_qe::{Rational, approximate};

/// Points `[time, value]` in order of time, joined by straight lines.
pub(super) type Polyline = [[Rational; 2]];

/// Which side of the original a simpler curve keeps to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    Above,
    Below,
}

/// The chords between some of a curve's points.
#[derive(Debug)]
pub(super) struct Chords {
    pub(super) points: Vec<[Rational; 2]>,
    /// For each chord, how far the curve gets above it and below it.
    deviations: Vec<[Rational; 2]>,
}

impl Chords {
    /// At most `count` points, chosen one by one where the curve is furthest from its chord.
    pub(super) fn new(curve: &Polyline, count: usize) -> Chords {
        let kept = choose(curve, count);
        let deviation = |pair: &[usize]| {
            let [start, end] = [&curve[pair[0]], &curve[pair[1]]];
            let slope = (&end[1] - &start[1]) / (&end[0] - &start[0]);
            let mut extremes = [Rational::zero(), Rational::zero()];
            for [time, value] in &curve[pair[0] + 1..pair[1]] {
                let excess = value - &start[1] - (time - &start[0]) * &slope;
                let [above, below] = extremes;
                extremes = [above.max(excess.clone()), below.max(-excess)];
            }
            extremes
        };
        Chords {
            points: kept.iter().map(|index| curve[*index].clone()).collect(),
            deviations: kept.windows(2).map(deviation).collect(),
        }
    }

    /// The curve's furthest above the chords, plus its furthest below.
    pub(super) fn spread(&self) -> Rational {
        let furthest = |side: usize| {
            self.deviations
                .iter()
                .map(|pair| &pair[side])
                .max()
                .cloned()
        };
        furthest(0).unwrap_or_default() + furthest(1).unwrap_or_default()
    }

    /// The chords moved to one side of a curve whose slopes lie from 0 to 1. So do the result's.
    pub(super) fn moved(&self, keep: Keep) -> Vec<[Rational; 2]> {
        let mut points = self.points.clone();
        for (index, [_, value]) in points.iter_mut().enumerate() {
            let beside = self
                .deviations
                .iter()
                .take(index + 1)
                .skip(index.saturating_sub(1));
            let side = usize::from(keep == Keep::Below);
            let shift = beside
                .map(|pair| &pair[side])
                .max()
                .cloned()
                .unwrap_or_default();
            *value = if keep == Keep::Above {
                &*value + shift
            } else {
                &*value - shift
            };
        }
        // Uneven shifts can tilt a chord too far. Moving its other end the same way mends that.
        let count = points.len();
        for index in 1..count {
            let ([before, start], [time, value]) = (&points[index - 1], &points[index]);
            points[index][1] = match keep {
                Keep::Above => start.max(value).clone(),
                Keep::Below => (start + time - before).min(value.clone()),
            };
        }
        for index in (1..count).rev() {
            let ([time, value], [after, end]) = (&points[index - 1], &points[index]);
            points[index - 1][1] = match keep {
                Keep::Above => (end + time - after).max(value.clone()),
                Keep::Below => end.min(value).clone(),
            };
        }
        points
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
    let furthest = |start: usize, end: usize| {
        let slope = (floats[end][1] - floats[start][1]) / (floats[end][0] - floats[start][0]);
        let distance = |index: usize| {
            let [time, value] = floats[index];
            (value - floats[start][1] - (time - floats[start][0]) * slope).abs()
        };
        let inside = (start + 1..end).map(|index| (distance(index), [start, index, end]));
        inside.max_by(|a, b| a.0.total_cmp(&b.0))
    };
    let mut kept = vec![0, curve.len() - 1];
    let mut splits: Vec<(f64, [usize; 3])> = furthest(0, curve.len() - 1).into_iter().collect();
    while kept.len() < count {
        let Some(widest) = (0..splits.len()).max_by(|a, b| splits[*a].0.total_cmp(&splits[*b].0))
        else {
            break;
        };
        let (_, [start, middle, end]) = splits.swap_remove(widest);
        kept.push(middle);
        splits.extend(furthest(start, middle));
        splits.extend(furthest(middle, end));
    }
    kept.sort_unstable();
    kept
}

/// The constant and the slope of the curve's line at a time. The end lines go on for ever.
pub(super) fn line_at(curve: &Polyline, time: &Rational) -> [Rational; 2] {
    let after = curve
        .partition_point(|[knot, _]| knot <= time)
        .clamp(1, curve.len() - 1);
    let [start, end] = [&curve[after - 1], &curve[after]];
    let slope = (&end[1] - &start[1]) / (&end[0] - &start[0]);
    [&start[1] - &slope * &start[0], slope]
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Int;

    use super::*;

    #[test]
    fn moved_chords_keep_their_side_and_their_slopes() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..50 {
            let mut height = Rational::zero();
            let mut point = |time: i32| {
                height = &height + Rational::new(random.i32(0..=4).into(), 4.into());
                [Int::from(time).into(), height.clone()]
            };
            let curve: Vec<[Rational; 2]> = (0..30).map(&mut point).collect();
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
