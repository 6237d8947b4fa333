//! A guess at the basis of the [conditions](super::conditions), in floats. A wrong guess only costs time.
//!
//! First the free indices enter. Then a multiple of a positive vector is added to the other values, large enough to
//! make them all right. That multiple is brought down to zero, with a pivot wherever a value would turn negative
//! (Cottle's parametric principal pivoting).

use num_traits::ToPrimitive;
use pumpsynth_qe::{Budget, Int, Stopped};

use super::conditions::{Conditions, Start};

/// Rows are scaled to about one, and an entry below this is taken for rounding.
const NOISE: f64 = 1e-10;
/// The method needs a few pivots for each index, unless rounding makes it cycle.
const PIVOTS_AN_INDEX: usize = 20;

pub(super) fn basis(conditions: &Conditions, budget: &Budget) -> Result<Start, Stopped> {
    let mut tableau = Tableau::new(conditions);
    for index in (0..tableau.size).filter(|index| conditions.is_free[*index]) {
        budget.check()?;
        tableau.enter_free(index);
    }
    tableau.cover();
    for _ in 0..PIVOTS_AN_INDEX * tableau.size {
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
    let is_stuck = |index: &usize| {
        conditions.is_free[*index] && !tableau.basis[*index] && tableau.value(*index).abs() > NOISE
    };
    let suspect = (0..tableau.size).find(is_stuck);
    Ok(Start {
        basis: tableau.basis,
        suspect,
    })
}

/// Each row is an index's value: a multiple of each quantity that is held at zero, a constant, and its cover.
struct Tableau<'a> {
    size: usize,
    rows: Vec<Vec<f64>>,
    basis: Vec<bool>,
    is_free: &'a [bool],
}

impl<'a> Tableau<'a> {
    fn new(conditions: &'a Conditions) -> Tableau<'a> {
        let Conditions {
            matrix,
            constants,
            is_free,
            variables,
        } = conditions;
        let float = |entry: &Int| entry.to_f64().unwrap_or(0.0);
        let largest = |row: &[Int]| {
            row[..*variables]
                .iter()
                .map(|entry| float(entry).abs())
                .fold(1.0, f64::max)
        };
        let curvature = matrix[..*variables]
            .iter()
            .map(|row| largest(row))
            .fold(1.0, f64::max)
            .sqrt();
        let scale = |index: usize| {
            if index < *variables {
                1.0 / curvature
            } else {
                curvature / largest(&matrix[index])
            }
        };
        let scales: Vec<f64> = (0..matrix.len()).map(scale).collect();
        let row = |index: usize| {
            let entries = matrix[index]
                .iter()
                .zip(&scales)
                .map(|(entry, scale)| float(entry) * scale);
            entries
                .chain([float(&constants[index]), 0.0])
                .map(|entry| entry * scales[index])
                .collect()
        };
        let size = matrix.len();
        Tableau {
            size,
            rows: (0..size).map(row).collect(),
            basis: vec![false; size],
            is_free,
        }
    }

    fn value(&self, index: usize) -> f64 {
        self.rows[index][self.size]
    }

    fn cover_of(&self, index: usize) -> f64 {
        self.rows[index][self.size + 1]
    }

    fn signed(&self) -> impl Iterator<Item = usize> {
        (0..self.size).filter(|index| !self.is_free[*index])
    }

    fn enter_free(&mut self, index: usize) {
        if self.basis[index] {
            return;
        }
        if self.rows[index][index] > NOISE {
            return self.flip(index);
        }
        let effect = |other: &usize| self.rows[*other][index].abs();
        let partners = (0..self.size)
            .filter(|other| *other != index && !(self.is_free[*other] && self.basis[*other]));
        if let Some(partner) = partners
            .filter(|other| effect(other) > NOISE)
            .max_by(|a, b| effect(a).total_cmp(&effect(b)))
        {
            self.flip_pair(index, partner);
        }
    }

    /// Covers that differ by irrational shares leave no ties.
    fn cover(&mut self) {
        for index in self.signed().collect::<Vec<_>>() {
            self.rows[index][self.size + 1] =
                1.0 + (index as f64 * std::f64::consts::SQRT_2).fract();
        }
    }

    /// The index, and the multiple of the cover at which it does.
    fn first_to_turn_negative(&self) -> Option<(usize, f64)> {
        let falling = self
            .signed()
            .filter(|index| self.value(*index) < -NOISE && self.cover_of(*index) > 0.0);
        falling
            .map(|index| (index, -self.value(index) / self.cover_of(index)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Returns whether there was a pivot to make.
    fn mend(&mut self, index: usize, multiple: f64) -> bool {
        if self.rows[index][index] > NOISE {
            self.flip(index);
            return true;
        }
        let room = |other: &usize| {
            (self.value(*other) + multiple * self.cover_of(*other)) / -self.rows[*other][index]
        };
        let falling = self
            .signed()
            .filter(|other| *other != index && self.rows[*other][index] < -NOISE);
        let blocking = falling.min_by(|a, b| room(a).total_cmp(&room(b)));
        blocking
            .inspect(|blocking| self.flip_pair(index, *blocking))
            .is_some()
    }

    fn flip(&mut self, index: usize) {
        self.pivot(index, index);
        self.basis[index] = !self.basis[index];
    }

    fn flip_pair(&mut self, first: usize, second: usize) {
        self.pivot(first, second);
        self.pivot(second, first);
        self.rows.swap(first, second);
        self.rows.iter_mut().for_each(|row| row.swap(first, second));
        self.basis[first] = !self.basis[first];
        self.basis[second] = !self.basis[second];
    }

    /// A row's quantity and a column's change places.
    fn pivot(&mut self, row: usize, column: usize) {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let pivot = std::mem::replace(&mut solved[column], -1.0);
        solved.iter_mut().for_each(|entry| *entry /= -pivot);
        for other in self
            .rows
            .iter_mut()
            .filter(|other| !other.is_empty() && other[column] != 0.0)
        {
            let weight = std::mem::take(&mut other[column]);
            other
                .iter_mut()
                .zip(&solved)
                .for_each(|(entry, added)| *entry += weight * added);
        }
        self.rows[row] = solved;
    }
}
