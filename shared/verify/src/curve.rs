//! A volume that changes with time, and a rate that does.

use pumpsynth_exact::Rational;

/// A volume at a time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Point {
    pub(crate) time: Rational,
    pub(crate) volume: Rational,
}

/// Straight lines through at least two points, in order of time.
#[derive(Debug, Clone)]
pub(crate) struct Curve(pub(crate) Vec<Point>);

impl Curve {
    /// From a public field, which holds each point as a pair.
    pub(crate) fn through(pairs: &[[Rational; 2]]) -> Curve {
        let points = pairs.iter().cloned();
        Curve(
            points
                .map(|[time, volume]| Point { time, volume })
                .collect(),
        )
    }

    pub(crate) fn times(&self) -> impl Iterator<Item = &Rational> {
        self.0.iter().map(|point| &point.time)
    }

    /// The volume at a time within it.
    pub(crate) fn at(&self, time: &Rational) -> Rational {
        let next = self.0.partition_point(|point| point.time < *time);
        let next = next.clamp(1, self.0.len() - 1);
        let (first, last) = (&self.0[next - 1], &self.0[next]);
        let rise = &last.volume - &first.volume;
        &first.volume + rise * (time - &first.time) / (&last.time - &first.time)
    }

    /// The greatest volume between two times within it.
    pub(crate) fn highest(&self, from: &Rational, until: &Rational) -> Rational {
        let later = &self.0[self.0.partition_point(|point| point.time <= *from)..];
        let inside = later.iter().take_while(|point| point.time < *until);
        let at_ends = self.at(from).max(self.at(until));
        inside.fold(at_ends, |most, point| most.max(point.volume.clone()))
    }
}

/// One of some rows that cover the clock: a rate that holds from the end of the row before.
#[derive(Debug, Clone)]
pub struct Step {
    /// When it ends.
    pub until: Rational,
    /// Volume or money for each unit of time.
    pub rate: Rational,
}
