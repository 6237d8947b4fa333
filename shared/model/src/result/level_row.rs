//! One row of a table of levels, and its form for a well and for a tank with a shape.

use num_traits::{One, Zero};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::Rational;
use serde::{Deserialize, Serialize};

use crate::guard::levels::{read_number, write_number};
use crate::model::Model;
use crate::model::shape::Shape;

/// The levels for a stretch of the clock, from the end of the one before.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LevelRow {
    /// The time at which it ends.
    #[serde(serialize_with = "write_number", deserialize_with = "read_number")]
    pub until: Rational,
    /// For each stage, which is a number of pumps running: the reading below which it starts. A
    /// well's starts above it.
    pub start: Vec<Surd>,
    /// The reading above which it stops, or a well's below which.
    pub stop: Vec<Surd>,
    /// If the tank has a shape: the level of the water at each of `start`. It is for other programs,
    /// and never read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub start_level: Vec<Surd>,
    /// The same for `stop`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stop_level: Vec<Surd>,
}

impl Model {
    /// The rows that were made for [`Model::as_filling`], as this model's user knows them.
    #[doc(hidden)]
    pub fn true_rows(&self, mut rows: Vec<LevelRow>) -> Vec<LevelRow> {
        for row in &mut rows {
            if self.pump.station.empties {
                *row = row.mirrored(&self.reflection());
            }
            if let Some(shape) = self.shape() {
                row.add_levels(shape);
            }
        }
        rows
    }
}

impl LevelRow {
    #[doc(hidden)]
    pub fn new(until: Rational, start: Vec<Surd>, stop: Vec<Surd>) -> LevelRow {
        LevelRow {
            until,
            start,
            stop,
            start_level: Vec::new(),
            stop_level: Vec::new(),
        }
    }

    /// A well's row from that of its image, or the other way round.
    #[doc(hidden)]
    pub fn mirrored(&self, pivot: &Rational) -> LevelRow {
        let line = [pivot.clone(), -Rational::one(), Rational::zero()];
        let mirrored = |levels: &[Surd]| levels.iter().map(|level| level.apply(&line)).collect();
        LevelRow::new(
            self.until.clone(),
            mirrored(&self.start),
            mirrored(&self.stop),
        )
    }

    /// Adds the levels of the water.
    fn add_levels(&mut self, shape: &Shape) {
        let levels = |volumes: &[Surd]| {
            let volumes = volumes.iter().filter_map(Surd::as_rational);
            volumes
                .map(|volume| shape.level_at(volume).into())
                .collect()
        };
        self.start_level = levels(&self.start);
        self.stop_level = levels(&self.stop);
    }
}
