//! The controller of a result under levels: a table inside a guard.

use num_traits::Signed;
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational};

use crate::guard::levels::GuardLevels;
use crate::model::control::Policy;
use crate::model::{Limit, Model};
use crate::result::document::{Document, LevelRow};

/// A result's table and guard. Until [`LevelController::verify`] has passed, the guard is only a
/// claim.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct LevelController<'a> {
    /// The plant.
    pub model: &'a Model,
    /// The levels that override the table.
    pub guard: &'a GuardLevels,
    /// In order of time.
    pub table: &'a [LevelRow],
}

impl<'a> LevelController<'a> {
    /// `None` if the document has no table, or no guard.
    pub fn of(document: &'a Document) -> Option<LevelController<'a>> {
        let has_table = document.model.policy() == Policy::Levels && !document.levels.is_empty();
        Some(LevelController {
            model: &document.model,
            guard: document.guard.as_ref().filter(|_| has_table)?,
            table: &document.levels,
        })
    }

    /// A volume from which the guard's claim holds at any time, and that favours no table.
    pub fn middle(&self) -> Rational {
        let [_, highest_low] = self.guard.low_range();
        (highest_low + &self.guard.high) / Int::from(2)
    }

    /// The limits by time of day that the guard keeps, and those that the table only aims for. One
    /// with both a `min` and a `max` may be in both lists, with one side each.
    pub fn limits(&self) -> [Vec<Limit>; 2] {
        let mut kept = Vec::new();
        let mut aims = self.model.tank.limits.clone();
        for (index, aim) in aims.iter_mut().enumerate() {
            if self.guard.limits.contains(&index) {
                kept.push(Limit {
                    min: aim.min.take(),
                    max: None,
                    ..aim.clone()
                });
            }
        }
        aims.retain(|aim| aim.min.is_some() || aim.max.is_some());
        [kept, aims]
    }

    /// Whether the table and the guard's levels are well formed, so that they can be run.
    pub fn is_in_order(&self) -> bool {
        self.covers_the_clock() && self.guard.spans(self.model.period())
    }

    /// Whether the rows go in order to the period's end, each with sound levels for one pump.
    pub(crate) fn covers_the_clock(&self) -> bool {
        let ends = self.table.iter().map(|row| &row.until);
        let tank = &self.model.tank;
        let range = Surd::from(tank.min.clone())..=Surd::from(tank.max.clone());
        let is_sound = |levels: &[Surd]| matches!(levels, [level] if range.contains(level));
        ends.clone().all(Signed::is_positive)
            && ends.clone().is_sorted_by(|one, next| one < next)
            && self
                .table
                .last()
                .is_some_and(|row| row.until == *self.model.period())
            && self
                .table
                .iter()
                .all(|row| is_sound(&row.start) && is_sound(&row.stop))
    }
}
