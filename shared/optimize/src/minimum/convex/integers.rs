//! Gaussian elimination in integers, after Bareiss. Every entry is a minor of the matrix, so each
//! division is exact and no greatest common divisor is ever needed.

use num_traits::{One, Signed, Zero};
use pumpsynth_qe::{Budget, Int, Stopped};

/// A row that is brought up to date only when a pivot concerns it, so that a sparse matrix is
/// quick.
struct LazyRow {
    entries: Vec<Int>,
    /// The pivot that was the latest when it last changed.
    divisor: Int,
}

impl LazyRow {
    fn all(rows: Vec<Vec<Int>>) -> Vec<LazyRow> {
        rows.into_iter()
            .map(|entries| LazyRow {
                entries,
                divisor: Int::one(),
            })
            .collect()
    }

    /// The entries as they would be if every pivot had been applied to it.
    fn up_to_date(self, latest_pivot: &Int) -> Vec<Int> {
        if self.divisor == *latest_pivot {
            return self.entries;
        }
        self.entries
            .iter()
            .map(|entry| entry * latest_pivot / &self.divisor)
            .collect()
    }

    /// Makes its entry in the pivot's column zero.
    fn clear(&mut self, column: usize, pivot_row: &[Int]) {
        let factor = self.entries[column].clone();
        if factor.is_zero() {
            return;
        }
        for (entry, above) in self.entries.iter_mut().zip(pivot_row) {
            if !entry.is_zero() || !above.is_zero() {
                *entry = Int::cross(&pivot_row[column], entry, &factor, above) / &self.divisor;
            }
        }
        self.divisor = pivot_row[column].clone();
    }
}

/// Whether a symmetric matrix has no negative eigenvalue.
pub(super) fn is_positive_semidefinite(
    matrix: Vec<Vec<Int>>,
    budget: &Budget,
) -> Result<bool, Stopped> {
    let mut rows = LazyRow::all(matrix);
    let mut latest_pivot = Int::one();
    while let Some(row) = rows.pop() {
        budget.spend()?;
        let diagonal = rows.len();
        let row = row.up_to_date(&latest_pivot);
        // A row must be all zeros, or have a positive pivot on the diagonal.
        if row.iter().all(Int::is_zero) {
            continue;
        }
        if !row[diagonal].is_positive() {
            return Ok(false);
        }
        for other in &mut rows {
            other.clear(diagonal, &row);
        }
        latest_pivot = row[diagonal].clone();
    }
    Ok(true)
}

/// The point where some rows are all zero, each with its constant last. The answer is a positive
/// denominator after the numerators, or `None` if there is not exactly one such point.
pub(super) fn solve(
    equations: Vec<Vec<Int>>,
    budget: &Budget,
) -> Result<Option<Vec<Int>>, Stopped> {
    let size = equations.len();
    let mut rows = LazyRow::all(equations);
    let mut pivots: Vec<(usize, Vec<Int>)> = Vec::new();
    let mut latest_pivot = Int::one();
    let terms = |row: &LazyRow| count_non_zero(&row.entries[..size]);
    // Pivoting on the sparsest row, at its least used column, keeps the matrix sparse.
    while let Some(sparsest) = (0..rows.len()).min_by_key(|index| terms(&rows[*index])) {
        let row = rows.swap_remove(sparsest).up_to_date(&latest_pivot);
        let uses = |column: &usize| count_non_zero(rows.iter().map(|row| &row.entries[*column]));
        let columns = (0..size).filter(|column| !row[*column].is_zero());
        let Some(column) = columns.min_by_key(uses) else {
            return Ok(None);
        };
        for other in &mut rows {
            budget.check()?;
            other.clear(column, &row);
        }
        latest_pivot = row[column].clone();
        pivots.push((column, row));
    }

    // The last pivot is the determinant, so by Cramer's rule it is a denominator for every unknown.
    let mut solution = vec![Int::ZERO; size];
    solution.push(latest_pivot.abs());
    for (column, row) in pivots.iter().rev() {
        solution[*column] = -Int::dot(row, &solution) / &row[*column];
    }
    Ok(Some(solution))
}

fn count_non_zero<'a>(entries: impl IntoIterator<Item = &'a Int>) -> usize {
    entries.into_iter().filter(|entry| !entry.is_zero()).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matrix<const WIDTH: usize>(rows: &[[i32; WIDTH]]) -> Vec<Vec<Int>> {
        rows.iter().map(|row| row.map(Int::from).to_vec()).collect()
    }

    #[test]
    fn a_zero_on_the_diagonal_needs_a_zero_row() {
        let is_convex = |rows: &[[i32; 3]]| {
            is_positive_semidefinite(matrix(rows), &Budget::unlimited()).unwrap()
        };
        assert!(is_convex(&[[1, -1, 0], [-1, 1, 0], [0, 0, 0]]));
        assert!(!is_convex(&[[1, 0, 1], [0, 1, 0], [1, 0, 0]]));
        assert!(!is_convex(&[[2, 3, 0], [3, 4, 0], [0, 0, 5]]));
    }

    #[test]
    fn rows_that_wait_for_a_later_pivot_still_divide_exactly() {
        let solved = |rows: &[[i32; 4]]| solve(matrix(rows), &Budget::unlimited()).unwrap();
        // 2x = 1, 3y + 5z = 1 and x + 7y + 2z = 0.
        assert_eq!(
            solved(&[[2, 0, 0, -1], [0, 3, 5, -1], [1, 7, 2, 0]]),
            matrix(&[[29, -9, 17, 58]]).pop()
        );
        assert_eq!(solved(&[[1, 1, 0, 0], [2, 2, 0, 1], [0, 0, 1, 0]]), None);
    }
}
