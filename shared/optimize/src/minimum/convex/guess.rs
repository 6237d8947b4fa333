//! A guess at the basis of the [conditions](super::conditions), in floats. A wrong guess only costs
//! time.
//!
//! First the free indices enter. Then a multiple of a positive vector, the *cover*, is added to the
//! other values, large enough to make them all right. That multiple is brought down to zero, with a
//! pivot wherever a value would turn negative (Cottle's parametric principal pivoting).

use num_traits::ToPrimitive;
use pumpsynth_qe::{Budget, Int, Stopped};

use super::conditions::{Conditions, Start};

/// Rows are scaled to about one, and an entry below this is taken for rounding.
const NOISE: f64 = 1e-10;
/// The method needs a few pivots for each index, unless rounding makes it cycle.
const PIVOTS_PER_INDEX: usize = 20;

/// Where the exact pivots should begin.
pub(super) fn basis(conditions: &Conditions, budget: &Budget) -> Result<Start, Stopped> {
    let mut tableau = Tableau::new(conditions);
    for index in (0..tableau.size).filter(|index| conditions.is_free[*index]) {
        budget.check()?;
        tableau.enter_free(index);
    }
    tableau.add_cover();
    for _ in 0..PIVOTS_PER_INDEX * tableau.size {
        budget.check()?;
        let Some((index, multiple)) = tableau.first_to_turn_negative() else {
            break;
        };
        if !tableau.mend(index, multiple) {
            return Ok(Start {
                basis: tableau.basis,
                suspect: Some(index),
            });
        }
    }
    // A free index that could not enter, though its value is not zero.
    let is_stuck = |index: &usize| {
        conditions.is_free[*index] && !tableau.basis[*index] && tableau.value(*index).abs() > NOISE
    };
    let suspect = (0..tableau.size).find(is_stuck);
    Ok(Start {
        basis: tableau.basis,
        suspect,
    })
}

/// Each row is an index's value: a multiple of each quantity that is held at zero, a constant, and
/// its cover.
struct Tableau<'a> {
    size: usize,
    rows: Vec<Vec<f64>>,
    basis: Vec<bool>,
    is_free: &'a [bool],
}

impl<'a> Tableau<'a> {
    fn new(conditions: &'a Conditions) -> Tableau<'a> {
        let scales = scales(conditions);
        let scaled_row = |index: usize| {
            let entries = conditions.matrix[index].iter().zip(&scales);
            let coefficients = entries.map(|(entry, column_scale)| float(entry) * column_scale);
            let constant = float(&conditions.constants[index]);
            let row = coefficients.chain([constant, 0.0]);
            row.map(|entry| entry * scales[index]).collect()
        };
        let size = conditions.matrix.len();
        Tableau {
            size,
            rows: (0..size).map(scaled_row).collect(),
            basis: vec![false; size],
            is_free: &conditions.is_free,
        }
    }

    fn value(&self, index: usize) -> f64 {
        self.rows[index][self.size]
    }

    fn cover_of(&self, index: usize) -> f64 {
        self.rows[index][self.size + 1]
    }

    /// The indices that are not free.
    fn signed(&self) -> impl Iterator<Item = usize> {
        (0..self.size).filter(|index| !self.is_free[*index])
    }

    /// Brings a free index into the basis: alone if its diagonal allows, or else with the partner
    /// that gives the largest pivot.
    fn enter_free(&mut self, index: usize) {
        if self.basis[index] {
            return;
        }
        if self.rows[index][index] > NOISE {
            self.flip(index);
            return;
        }
        let must_stay = |other: usize| self.is_free[other] && self.basis[other];
        let effect = |other: usize| self.rows[other][index].abs();
        let partner = (0..self.size)
            .filter(|&other| other != index && !must_stay(other) && effect(other) > NOISE)
            .max_by(|&a, &b| effect(a).total_cmp(&effect(b)));
        if let Some(partner) = partner {
            self.flip_pair(index, partner);
        }
    }

    /// Covers that differ by irrational shares leave no ties.
    fn add_cover(&mut self) {
        for (index, row) in self.rows.iter_mut().enumerate() {
            if !self.is_free[index] {
                row[self.size + 1] = 1.0 + (index as f64 * std::f64::consts::SQRT_2).fract();
            }
        }
    }

    /// The index whose value turns negative first as the cover is taken away, and the multiple of
    /// the cover at which it does.
    fn first_to_turn_negative(&self) -> Option<(usize, f64)> {
        self.signed()
            .filter(|&index| self.value(index) < -NOISE && self.cover_of(index) > 0.0)
            .map(|index| (index, -self.value(index) / self.cover_of(index)))
            .max_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    /// Keeps an index's value from turning negative at this multiple of the cover. Returns whether
    /// there was a pivot to make.
    fn mend(&mut self, index: usize, multiple: f64) -> bool {
        if self.rows[index][index] > NOISE {
            self.flip(index);
            return true;
        }
        // The ratio test: which other value reaches zero first as this index's unknown grows.
        let ratio = |other: usize| {
            (self.value(other) + multiple * self.cover_of(other)) / -self.rows[other][index]
        };
        let blocking = self
            .signed()
            .filter(|&other| other != index && self.rows[other][index] < -NOISE)
            .min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)));
        let Some(blocking) = blocking else {
            return false;
        };
        self.flip_pair(index, blocking);
        true
    }

    /// An index enters the basis, or leaves it.
    fn flip(&mut self, index: usize) {
        self.pivot(index, index);
        self.basis[index] = !self.basis[index];
    }

    /// Two do so at once, by pivots off the diagonal.
    fn flip_pair(&mut self, first: usize, second: usize) {
        self.pivot(first, second);
        self.pivot(second, first);
        // That has left each in the other's row and column.
        self.rows.swap(first, second);
        for row in &mut self.rows {
            row.swap(first, second);
        }
        self.basis[first] = !self.basis[first];
        self.basis[second] = !self.basis[second];
    }

    /// A row's quantity and a column's change places.
    fn pivot(&mut self, row: usize, column: usize) {
        // Solve the row for the column's quantity.
        let mut solved = std::mem::take(&mut self.rows[row]);
        let pivot = std::mem::replace(&mut solved[column], -1.0);
        for entry in &mut solved {
            *entry /= -pivot;
        }
        // Put that into the other rows.
        for (index, other) in self.rows.iter_mut().enumerate() {
            if index == row || other[column] == 0.0 {
                continue;
            }
            let weight = std::mem::take(&mut other[column]);
            for (entry, added) in other.iter_mut().zip(&solved) {
                *entry += weight * added;
            }
        }
        self.rows[row] = solved;
    }
}

fn float(entry: &Int) -> f64 {
    entry.to_f64().unwrap_or(0.0)
}

/// For each index, a factor for both its row and its column. They bring the largest second
/// derivative, and the largest coefficient of each constraint, to about one.
fn scales(conditions: &Conditions) -> Vec<f64> {
    let variables = conditions.variables;
    let largest = |row: &Vec<Int>| {
        let sizes = row[..variables].iter().map(|entry| float(entry).abs());
        sizes.fold(1.0, f64::max)
    };
    let (derivatives, constraints) = conditions.matrix.split_at(variables);
    let curvature = derivatives.iter().map(largest).fold(1.0, f64::max).sqrt();
    let mut scales = vec![1.0 / curvature; variables];
    scales.extend(constraints.iter().map(|row| curvature / largest(row)));
    scales
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_constraint_that_binds_enters_the_basis() {
        // Minimise x² with x - 1 ≥ 0 and 5 - x ≥ 0. The indices are x and the two multipliers.
        let matrix = [[2, -1, 1], [1, 0, 0], [-1, 0, 0]];
        let conditions = Conditions {
            matrix: matrix.map(|row| row.map(Int::from).to_vec()).to_vec(),
            constants: [0, -1, 5].map(Int::from).to_vec(),
            is_free: vec![true, false, false],
            variables: 1,
        };
        let start = basis(&conditions, &Budget::unlimited()).unwrap();
        assert_eq!(start.basis, [true, true, false]);
        assert_eq!(start.suspect, None);
    }
}
