//! What becomes of a box once its corner has been surveyed. Floats only choose here; any choice is
//! correct.

use super::Region;
use super::corner::Survey;
use super::explore::{Explorer, Goal};
use super::profile::Profile;
use crate::Surd;

/// A box that shaving shrinks to this share of its area gets its next pass whole.
const ENOUGH_SHAVED: f64 = 0.7;

impl Explorer<'_> {
    /// Keeps the parts of a box that still matter, each needing another pass than this one.
    pub(super) fn divide(&mut self, region: Region, survey: &Survey) {
        let corner = region.corner();
        if matches!(self.goal, Goal::Every(_) | Goal::Listed(_)) {
            return match self.bounded(region, &survey.profile).filter(|_| !survey.is_corner_closed) {
                Some(cell) => self.keep(Region { is_spent: true, ..cell }),
                None => self.findings.evaluated += 1,
            };
        }
        if survey.is_disproof {
            return self.keep(Region { is_spent: true, ..region });
        }
        let is_cell = self.grid().is_some_and(|grid| region.only_corner().fitted_to(grid).is_some());
        self.findings.evaluated += u64::from(is_cell && survey.is_corner_closed);

        let area = region.area();
        let Some(rest) = self.shaved(region, &survey.profile) else { return };
        // Passes that each shave a sliver would creep, one after another, on one thread. Halves share
        // that work out, but only along the axis that is shaved; along the other they would repeat it.
        let creeping = (0..2).find(|axis| rest.corner()[*axis] != corner[*axis] && rest.width(*axis) > 0);
        let is_sharp = self.level_for(&rest, &survey.profile) == rest.level;
        // In a single row one more pass usually shows that narrower targets cost more, unless on a plateau.
        let is_row_done = rest.width(0) == 0 && !survey.is_tie && self.best_axis(&rest, &survey.profile).is_none();
        match creeping.filter(|_| is_sharp && !is_row_done && rest.area() > ENOUGH_SHAVED * area) {
            Some(axis) => rest.halves(axis).into_iter().for_each(|half| self.divide_around(half, corner, survey)),
            None => self.divide_around(rest, corner, survey),
        }
    }

    /// The level at which the cells of a box can be told apart. Halving it at a coarser one is in vain.
    fn level_for(&self, region: &Region, profile: &Profile) -> usize {
        let corner = self.bounded(region.only_corner(), profile).and_then(|corner| corner.bound);
        let range = corner.zip(region.bound.as_ref()).map(|(most, least)| most.approximate() - least.approximate());
        self.ladder.level_for(region.level, range.unwrap_or(f64::INFINITY))
    }

    /// Halves a box until the surveyed corner is closed, or is worth a finer level.
    fn divide_around(&mut self, region: Region, corner: [i64; 2], survey: &Survey) {
        let Some(region) = self.shaved(region, &survey.profile) else { return };
        let level = self.level_for(&region, &survey.profile);
        if region.corner() != corner || level > region.level {
            return self.keep(Region { level, ..region });
        }
        if let Some(axis) = self.best_axis(&region, &survey.profile) {
            return region.halves(axis).into_iter().for_each(|half| self.divide_around(half, corner, survey));
        }
        if region.level < self.ladder.last_level() {
            return self.keep(Region { level: region.level + 1, ..region });
        }
        let only_corner = self.bounded(region.only_corner(), &survey.profile);
        let is_stuck = self.grid().is_none() || !survey.is_corner_closed;
        if is_stuck && only_corner.is_some_and(|corner| self.is_open(&corner)) {
            return self.keep(Region { is_spent: true, ..region });
        }
        if region.width(1) > 0 {
            self.keep(region.until(1, corner[1] - 1));
        }
    }

    /// The axis along which halving raises a bound most. A single row is halved only if that does some good.
    fn best_axis(&self, region: &Region, profile: &Profile) -> Option<usize> {
        let before = region.bound.as_ref().map_or(0.0, Surd::approximate);
        // The half with the corner is the one whose shared starts grow.
        let gain = |axis: usize| {
            let half = region.halves(axis)[axis].clone();
            let bound = self.bounded(half, profile).and_then(|half| half.bound);
            bound.map_or(f64::INFINITY, |bound| bound.approximate() - before)
        };
        match [0, 1].map(|axis| (region.width(axis) > 0).then(|| gain(axis))) {
            [along_low, Some(along_high)] if along_high > along_low.unwrap_or(0.0) => Some(1),
            [Some(_), _] => Some(0),
            _ => None,
        }
    }

    /// The box with its bound, and without the lowest rows and highest columns that cannot matter.
    pub(super) fn shaved(&self, region: Region, profile: &Profile) -> Option<Region> {
        let open_part = |part: Region| self.bounded(part, profile).filter(|part| self.is_open(part));
        let mut region = open_part(self.fitted(region)?)?;
        let rows = count_while(region.width(0), |rows| open_part(region.until(0, region.low[0] + rows - 1)).is_none());
        region.low[0] += rows;
        let columns =
            count_while(region.width(1), |columns| open_part(region.since(1, region.high[1] - columns + 1)).is_none());
        region.high[1] -= columns;
        if rows + columns == 0 { Some(region) } else { self.shaved(region, profile) }
    }
}

/// A large count, up to `most`, of which a test holds, or zero. The test holds of fewer if it holds of more.
fn count_while(most: i64, holds: impl Fn(i64) -> bool) -> i64 {
    if most == 0 || !holds(1) {
        return 0;
    }
    let mut range = 1..most + 1;
    while range.end - range.start > 1 {
        let middle = range.start.midpoint(range.end);
        range = if holds(middle) { middle..range.end } else { range.start..middle };
    }
    range.start
}
