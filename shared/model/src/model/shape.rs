//! The level of the water at each volume.

use num_traits::{One, Zero};
use pumpsynth_qe::{Rational, approximate};

/// At least two rows in which both numbers rise, joined by straight lines. Beyond its ends it goes
/// straight on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shape(pub(crate) Vec<ShapeRow>);

/// A level, and the volume that the tank then holds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ShapeRow {
    /// In the model's unit of level.
    pub level: Rational,
    /// In its unit of volume.
    pub volume: Rational,
}

impl Shape {
    /// Straight walls, with this volume for a unit of level.
    pub(crate) fn with_area(area: Rational) -> Shape {
        let rows = [
            [Rational::zero(), Rational::zero()],
            [Rational::one(), area],
        ];
        Shape(
            rows.map(|[level, volume]| ShapeRow { level, volume })
                .into(),
        )
    }

    /// The area, if that alone gives the shape.
    pub fn area(&self) -> Option<&Rational> {
        let area = &self.0[1].volume;
        (*self == Shape::with_area(area.clone())).then_some(area)
    }

    /// From the bottom up.
    pub fn rows(&self) -> &[ShapeRow] {
        &self.0
    }

    /// The level at a volume.
    pub fn level_at(&self, volume: &Rational) -> Rational {
        self.follow(volume, |row| [&row.volume, &row.level])
    }

    /// The same in floats, for a chart or a table.
    pub fn level_near(&self, volume: f64) -> f64 {
        let next = self
            .0
            .partition_point(|row| approximate(&row.volume) < volume);
        let next = next.clamp(1, self.0.len() - 1);
        let in_floats = |row: &ShapeRow| [&row.volume, &row.level].map(approximate);
        let [[from, first], [until, last]] = [&self.0[next - 1], &self.0[next]].map(in_floats);
        first + (last - first) * (volume - from) / (until - from)
    }

    /// The volume at a level.
    pub fn volume_at(&self, level: &Rational) -> Rational {
        self.follow(level, |row| [&row.level, &row.volume])
    }

    /// From the first of a row's two numbers to the second.
    fn follow(&self, given: &Rational, pair: fn(&ShapeRow) -> [&Rational; 2]) -> Rational {
        let next = self.0.partition_point(|row| pair(row)[0] < given);
        let next = next.clamp(1, self.0.len() - 1);
        let [[from, first], [until, last]] = [pair(&self.0[next - 1]), pair(&self.0[next])];
        first + (last - first) * (given - from) / (until - from)
    }
}
