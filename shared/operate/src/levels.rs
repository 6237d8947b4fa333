//! The controller of a result under levels: a table inside a guard.

use num_traits::Signed;
use pumpsynth_model::{Document, GuardLevels, LevelRow, Limit, Model, Policy};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational};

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

    /// Does some work on this controller, or for a well on that of [`Model::as_filling`].
    pub(crate) fn as_filling<T>(&self, work: impl FnOnce(&LevelController<'_>) -> T) -> T {
        match self.model.station().empties {
            true => self.on_image(self.model.reflection(), work),
            false => work(self),
        }
    }

    /// Does some work on the controller of [`Model::image`].
    pub(crate) fn on_image<T>(
        &self,
        pivot: Rational,
        work: impl FnOnce(&LevelController<'_>) -> T,
    ) -> T {
        let table = Vec::from_iter(self.table.iter().map(|row| row.mirrored(&pivot)));
        work(&LevelController {
            guard: &self.guard.mirrored(&pivot),
            table: &table,
            model: &self.model.image(pivot),
        })
    }

    /// A volume from which the guard's claim holds at any time, and that favours no table.
    pub fn middle(&self) -> Rational {
        let [lowest, highest] = self.guard.low_range();
        let nearest = if self.guard.is_for_well() {
            lowest
        } else {
            highest
        };
        (nearest + &self.guard.high) / Int::from(2)
    }

    /// The limits by time of day that the guard keeps, and those that the table only aims for. One
    /// with both a `min` and a `max` may be in both lists, with one side each.
    pub fn limits(&self) -> [Vec<Limit>; 2] {
        let mut kept = Vec::new();
        let mut aims = self.model.tank().limits.clone();
        for (index, aim) in aims.iter_mut().enumerate() {
            if self.guard.limits.contains(&index) {
                let mut limit = aim.clone();
                (limit.min, limit.max) = match self.guard.is_for_well() {
                    true => (None, aim.max.take()),
                    false => (aim.min.take(), None),
                };
                kept.push(limit);
            }
        }
        aims.retain(|aim| aim.min.is_some() || aim.max.is_some());
        [kept, aims]
    }

    /// Whether the table and the guard's levels are well formed, so that they can be run.
    pub fn is_in_order(&self) -> bool {
        self.covers_the_clock() && self.has_guard_in_order()
    }

    /// Whether the guard's levels span a period, and are for the direction in which the pumps work.
    pub(crate) fn has_guard_in_order(&self) -> bool {
        let suits_pumps = self.guard.is_for_well() == self.model.station().empties;
        suits_pumps && self.guard.spans(self.model.period())
    }

    /// Whether the rows go in order to the table's end, each with sound levels for every stage.
    pub(crate) fn covers_the_clock(&self) -> bool {
        let ends = self.table.iter().map(|row| &row.until);
        let tank = self.model.tank();
        let range = Surd::from(tank.min.clone())..=Surd::from(tank.max.clone());
        let is_level = |level: &Surd| level.as_rational().is_some() && range.contains(level);
        let duty = self.model.station().duty();
        let is_sound = |levels: &[Surd]| levels.len() == duty && levels.iter().all(is_level);
        ends.clone().all(Signed::is_positive)
            && ends.clone().is_sorted_by(|one, next| one < next)
            && self
                .table
                .last()
                .is_some_and(|row| row.until == self.model.table_span())
            && self
                .table
                .iter()
                .all(|row| is_sound(&row.start) && is_sound(&row.stop))
    }
}
