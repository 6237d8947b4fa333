//! The volumes at which the whole controller switches, with its table and its guard taken together.
//!
//! This follows `levels.rs` and `guard.rs` of `pumpsynth-control`, for a reading with no error.

use pumpsynth_model::{Corner, LevelRow, curve};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::Rational;

use super::calendar::Times;
use super::steps::Steps;
use crate::levels::LevelController;
use crate::settings::{Margins, margins};

/// Those of pumps that fill a tank. `None` leaves a switch to the guard.
pub(super) struct Folded {
    /// Above this all pumps stop at once.
    pub(super) guard_stop: Rational,
    /// Below this each pump starts.
    pub(super) guard_start: Steps<Rational>,
    /// For each stage, below this it follows the stage before.
    pub(super) starts: Vec<Steps<Option<Rational>>>,
    /// For each stage, above this it gives way to the stage before.
    pub(super) stops: Vec<Steps<Option<Rational>>>,
}

/// The controller must have been verified, and must fill a tank.
pub(super) fn fold(controller: &LevelController<'_>, times: &Times) -> Folded {
    let LevelController { model, guard, .. } = controller;
    let Margins { deadband, resume } = margins(model, guard);
    let height = model.tank().height();
    let above =
        |level: &[Corner]| Steps::above(&curve(level), times.period, &times.second, &height);
    let guard_start = above(guard.rested_corners());
    let least_stop = above(&guard.low).at_least(&guard_start.map(|level| level + &deadband));
    let [lowest_guard_start, _] = guard.rested_range();

    let column = |level: &dyn Fn(&LevelRow) -> Rational| {
        let rows = controller.table.iter();
        Steps::new(rows.map(|row| (times.seconds(&row.until), level(row))))
    };
    let starts = |stage: usize| {
        let levels = column(&|row| exact(&row.start[stage]).min(resume.clone()));
        levels.map(|level| (*level > lowest_guard_start).then(|| level.clone()))
    };
    let stops = |stage: usize| {
        let levels = column(&|row| {
            let own = exact(&row.stop[stage]).max(exact(&row.start[stage]) + &deadband);
            // Nor does a stage end while the next one is asked for.
            let next_start = row.start.get(stage + 1).map(exact);
            next_start.into_iter().fold(own, Rational::max)
        });
        let levels = levels.at_least(&least_stop);
        levels.map(|level| (*level < guard.high).then(|| level.clone()))
    };
    let stages = 0..model.station().duty();
    Folded {
        guard_stop: guard.high.clone(),
        starts: stages.clone().map(starts).collect(),
        stops: stages.map(stops).collect(),
        guard_start,
    }
}

/// Every level of a verified table is a fraction.
fn exact(level: &Surd) -> Rational {
    level.as_rational().cloned().unwrap_or_default()
}
