//! What becomes of a box once its corner has been surveyed. Floats only choose here; any choice is
//! correct.

use super::OpenBox;
use super::corner::Survey;
use super::explore::{Explorer, Goal};
use super::profile::Profile;
use crate::Surd;

/// A box that shaving shrinks to this share of its area gets its next pass whole.
const ENOUGH_SHAVED: f64 = 0.7;

impl Explorer<'_> {
    /// Keeps the parts of a box that still matter, each needing another pass than this one.
    pub(super) fn divide(&mut self, region: OpenBox, survey: &Survey) {
        let corner = region.corner();
        if matches!(self.goal, Goal::Every(_) | Goal::Listed(_)) {
            return match self
                .bounded(region, &survey.profile)
                .filter(|_| !survey.is_corner_closed)
            {
                Some(cell) => self.keep(OpenBox {
                    is_spent: true,
                    ..cell
                }),
                None => self.findings.evaluated += 1,
            };
        }
        if survey.is_disproof {
            return self.keep(OpenBox {
                is_spent: true,
                ..region
            });
        }
        let is_cell = self
            .grid()
            .is_some_and(|grid| region.only_corner().fitted_to(grid).is_some());
        self.findings.evaluated += u64::from(is_cell && survey.is_corner_closed);

        let area = region.area();
        let Some(rest) = self.shaved(region, &survey.profile) else {
            return;
        };
        if self.is_whole_plateau(&rest) {
            return doubling_parts(rest)
                .into_iter()
                .for_each(|part| self.divide_around(part, corner, survey));
        }
        let is_sharp = self.level_for(&rest, &survey.profile) == rest.level;
        match self
            .first_cut(&rest, corner, area, survey)
            .filter(|_| is_sharp)
        {
            Some(axis) => rest
                .halves(axis)
                .into_iter()
                .for_each(|half| self.divide_around(half, corner, survey)),
            None => self.divide_around(rest, corner, survey),
        }
    }

    /// Whether a box is one row, up to the greatest U, that can win by the tie rule alone. Its winner is then
    /// nearly always among its narrowest cells, which halving from the widest would reach last.
    fn is_whole_plateau(&self, region: &OpenBox) -> bool {
        let [_, high] = self.widest(region);
        let reaches_top = high + self.step_size() > self.ladder.chain.range[1];
        let can_only_tie = self
            .best
            .as_ref()
            .is_some_and(|best| region.bound.as_ref() == Some(&best.value));
        self.grid().is_some()
            && region.width(0) == 0
            && region.width(1) > 0
            && reaches_top
            && can_only_tie
    }

    /// The axis along which to halve what shaving has left of a box, even if its corner has moved.
    fn first_cut(
        &self,
        rest: &OpenBox,
        corner: [i64; 2],
        area: f64,
        survey: &Survey,
    ) -> Option<usize> {
        // Each half along U has to be halved along L all over again. That pays only while lower
        // values of U keep giving better controllers.
        let gains = [0, 1].map(|axis| self.gain(rest, axis, &survey.profile));
        if survey.has_improved && gains[1] > gains[0].max(0.0) {
            return Some(1);
        }
        // Passes that each shave a sliver would creep, one after another, on one thread.
        let is_creeping = rest.corner() != corner && rest.area() > ENOUGH_SHAVED * area;
        // In a row, one more pass usually shows that narrower targets cost more, unless on a plateau.
        let along_plateau = (survey.is_tie && rest.width(1) > 0).then_some(1);
        self.axis_to_halve(rest, &survey.profile)
            .or(along_plateau)
            .filter(|_| is_creeping)
    }

    /// The level at which the cells of a box can be told apart. Halving it at a coarser one is in vain.
    fn level_for(&self, region: &OpenBox, profile: &Profile) -> usize {
        let corner = self
            .bounded(region.only_corner(), profile)
            .and_then(|corner| corner.bound);
        let range = corner
            .zip(region.bound.as_ref())
            .map(|(most, least)| most.approximate() - least.approximate());
        self.ladder
            .level_for(region.level, range.unwrap_or(f64::INFINITY))
    }

    /// Halves a box until the surveyed corner is closed, or is worth a finer level.
    fn divide_around(&mut self, region: OpenBox, corner: [i64; 2], survey: &Survey) {
        let Some(region) = self.shaved(region, &survey.profile) else {
            return;
        };
        let level = self.level_for(&region, &survey.profile);
        if region.corner() != corner || level > region.level {
            return self.keep(OpenBox { level, ..region });
        }
        if let Some(axis) = self.axis_to_halve(&region, &survey.profile) {
            return region
                .halves(axis)
                .into_iter()
                .for_each(|half| self.divide_around(half, corner, survey));
        }
        if region.level < self.ladder.last_level() {
            return self.keep(OpenBox {
                level: region.level + 1,
                ..region
            });
        }
        let only_corner = self.bounded(region.only_corner(), &survey.profile);
        let is_stuck = self.grid().is_none() || !survey.is_corner_closed;
        if is_stuck && only_corner.is_some_and(|corner| self.is_open(&corner)) {
            return self.keep(OpenBox {
                is_spent: true,
                ..region
            });
        }
        if region.width(1) > 0 {
            self.keep(region.until(1, corner[1] - 1));
        }
    }

    /// L, or for a single row U if that raises a bound.
    fn axis_to_halve(&self, region: &OpenBox, profile: &Profile) -> Option<usize> {
        (0..2).find(|axis| {
            region.width(*axis) > 0 && (*axis == 0 || self.gain(region, 1, profile) > 0.0)
        })
    }

    /// How far halving raises the bound of the half with the corner, whose shared starts grow.
    fn gain(&self, region: &OpenBox, axis: usize, profile: &Profile) -> f64 {
        if region.width(axis) == 0 {
            return 0.0;
        }
        let before = region.bound.as_ref().map_or(0.0, Surd::approximate);
        let half = self.bounded(region.halves(axis)[axis].clone(), profile);
        half.and_then(|half| half.bound)
            .map_or(f64::INFINITY, |bound| bound.approximate() - before)
    }

    /// The box with its bound, and without the lowest rows and highest columns that cannot matter.
    pub(super) fn shaved(&self, region: OpenBox, profile: &Profile) -> Option<OpenBox> {
        let open_part = |part: OpenBox| {
            self.bounded(part, profile)
                .filter(|part| self.is_open(part))
        };
        let mut region = open_part(self.fitted(region)?)?;
        let rows = count_while(region.width(0), |rows| {
            open_part(region.until(0, region.low[0] + rows - 1)).is_none()
        });
        region.low[0] += rows;
        let columns = count_while(region.width(1), |columns| {
            open_part(region.since(1, region.high[1] - columns + 1)).is_none()
        });
        region.high[1] -= columns;
        if rows + columns == 0 {
            Some(region)
        } else {
            self.shaved(region, profile)
        }
    }
}

/// A row cut into parts of 1, 1, 2, 4 and so on cells, from its least U.
fn doubling_parts(row: OpenBox) -> Vec<OpenBox> {
    let mut parts = Vec::new();
    let mut first = row.low[1];
    while first <= row.high[1] {
        let length = (first - row.low[1]).max(1);
        parts.push(
            row.since(1, first)
                .until(1, row.high[1].min(first + length - 1)),
        );
        first += length;
    }
    parts
}

/// A large count, up to `most`, of which a test holds, or zero. The test holds of fewer if it holds of more.
fn count_while(most: i64, holds: impl Fn(i64) -> bool) -> i64 {
    if most == 0 || !holds(1) {
        return 0;
    }
    let mut range = 1..most + 1;
    while range.end - range.start > 1 {
        let middle = range.start.midpoint(range.end);
        range = if holds(middle) {
            middle..range.end
        } else {
            range.start..middle
        };
    }
    range.start
}
