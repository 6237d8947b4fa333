//! One unit of a search: some passes on a box and on what they leave of it.

use std::time::{Duration, Instant};

use pumpsynth_qe::{Budget, Stopped};

use super::corner::examine_corner;
use super::divide::divide;
use super::goal::Goal;
use super::incumbent::Rank;
use super::open_box::{L, OpenBox, U};
use super::unit::{Findings, Unit};
use crate::chain::chains::Chains;

/// A box to explore.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Exploration<'a> {
    open_box: OpenBox,
    goal: Goal<'a>,
    /// The best controller known from elsewhere.
    pub best: Option<Rank>,
    /// No pass is begun after this long, but one always is.
    pub patience: Duration,
}

impl<'a> Exploration<'a> {
    /// Explore a box to its end.
    pub fn new(open_box: OpenBox, goal: Goal<'a>) -> Exploration<'a> {
        Exploration {
            open_box,
            goal,
            best: None,
            patience: Duration::MAX,
        }
    }
}

impl Chains {
    /// Explores a box. Whatever the order and the patience, a search ends with the same best cell.
    ///
    /// # Panics
    /// If the box is of a chain that there is not.
    pub fn explore(
        &self,
        exploration: &Exploration<'_>,
        budget: &Budget,
    ) -> Result<Findings, Stopped> {
        let started = Instant::now();
        let resolutions = &self.resolutions[exploration.open_box.chain];
        let mut unit = Unit::new(resolutions, &exploration.goal, exploration.best.clone());
        unit.keep(exploration.open_box.clone());
        while let Some(open_box) = unit.next_box() {
            budget.spend()?;
            if unit.goal.is_exhaustive() {
                halve_or_evaluate(&mut unit, open_box, budget)?;
            } else {
                bound_and_divide(&mut unit, open_box, budget)?;
            }
            if started.elapsed() >= exploration.patience {
                break;
            }
        }
        Ok(unit.finish())
    }
}

/// One step of the branch and bound.
fn bound_and_divide(
    unit: &mut Unit<'_>,
    mut open_box: OpenBox,
    budget: &Budget,
) -> Result<(), Stopped> {
    open_box.resolution = open_box.resolution.min(unit.resolutions.finest());
    let report = examine_corner(unit, &open_box, budget)?;
    divide(unit, open_box, &report);
    Ok(())
}

/// One step of an exhaustive search, which has passes only for single cells.
fn halve_or_evaluate(
    unit: &mut Unit<'_>,
    mut open_box: OpenBox,
    budget: &Budget,
) -> Result<(), Stopped> {
    if let Some(axis) = [L, U].into_iter().find(|axis| open_box.width(*axis) > 0) {
        for half in open_box.halves(axis) {
            unit.keep(half);
        }
        return Ok(());
    }
    open_box.resolution = unit.resolutions.finest();
    let report = examine_corner(unit, &open_box, budget)?;
    match unit.bounded(open_box, &report.profile) {
        Some(cell) if !report.is_closed => unit.keep_as_spent(cell),
        _ => unit.findings.evaluated += 1,
    }
    Ok(())
}
