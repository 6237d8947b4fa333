//! The simplex method on a [`Tableau`]: which pivots to make, to meet the bounds or to minimise a
//! sum.

use batsat::Lit;
use num_traits::Signed;
use pumpsynth_exact::{Budget, Int, Stopped};

use super::matrix::Place;
use super::numbers::DeltaRational;
use super::tableau::{Failure, Side, Tableau};

/// A repair starts with this many pivots that may break other bounds. They are cheap and usually
/// enough, but can wander for long. After them it breaks no bound that is kept.
const GREEDY_PIVOTS: usize = 40;
/// After this many steps of no length, Bland's rule takes over. It cannot cycle.
const DEGENERATE_STEPS: usize = 20;

/// How moving a row's variable ended.
#[derive(Debug, PartialEq, Eq)]
enum Outcome {
    /// No column can move it any further.
    Stuck,
    /// It has come back to the bound that it broke.
    Repaired,
    /// Nothing stops it.
    Unbounded,
}

/// The longest move that a column's variable may make.
struct Move {
    step: DeltaRational,
    /// The row whose bound ends the move, or `None` if the column's own bound does.
    row: Option<usize>,
}

impl Tableau {
    /// Moves the values until they keep every bound.
    pub(super) fn repair(&mut self, budget: &Budget) -> Result<(), Failure> {
        let mut pivots = 0;
        while let Some((row, broken)) = self.first_broken_row() {
            let outcome = if pivots < GREEDY_PIVOTS {
                self.repair_greedily(row, broken)
            } else {
                self.primal_simplex(row, broken.opposite(), budget)?
            };
            if outcome == Outcome::Stuck {
                return Err(Failure::Conflict(self.explain_conflict(row, broken)));
            }
            budget.check()?;
            pivots += 1;
        }
        Ok(())
    }

    /// From values that keep every bound, lowers a sum as far as it goes. Returns whether it has a
    /// least value. The sum itself must never have had a bound.
    pub(super) fn minimize(&mut self, sum: usize, budget: &Budget) -> Result<bool, Stopped> {
        let Place::Row(goal) = self.place(sum) else {
            unreachable!("only a bound takes a sum out of its row")
        };
        Ok(self.primal_simplex(goal, Side::Lower, budget)? == Outcome::Stuck)
    }

    /// Mends a row's broken bound by one pivot, if any column can move its way. One in few rows is
    /// the cheapest.
    fn repair_greedily(&mut self, row: usize, broken: Side) -> Outcome {
        let sparsest = self
            .columns_that_move(row, broken.opposite())
            .map(|(column, _)| column)
            .min_by_key(|column| self.matrix().count_rows_with(*column));
        let Some(column) = sparsest else {
            return Outcome::Stuck;
        };
        let step = self
            .step_to_bound(row, column, broken)
            .expect("a broken side has a bound");
        self.shift(column, &step);
        self.pivot(row, column);
        // The variable that has come into the row may have passed its own bound.
        self.check_later(self.index_in_row(row));
        Outcome::Repaired
    }

    /// Moves the variable of the row `goal` towards a side, and breaks no bound that is kept.
    fn primal_simplex(
        &mut self,
        goal: usize,
        towards: Side,
        budget: &Budget,
    ) -> Result<Outcome, Stopped> {
        let mut degenerate_steps = 0;
        loop {
            budget.check()?;

            // The steepest column, or under Bland's rule the earliest.
            let columns = self.columns_that_move(goal, towards);
            let entering = if degenerate_steps < DEGENERATE_STEPS {
                columns.max_by_key(|(_, coefficient)| coefficient.abs())
            } else {
                columns.min_by_key(|(column, _)| self.index_in_column(*column))
            };
            let Some((column, coefficient)) = entering else {
                return Ok(Outcome::Stuck);
            };

            let direction = towards.through(coefficient);
            let Some(Move { step, row }) = self.ratio_test(goal, column, direction) else {
                return Ok(Outcome::Unbounded);
            };
            if step == DeltaRational::ZERO {
                degenerate_steps += 1;
            } else {
                degenerate_steps = 0;
            }

            self.shift(column, &step);
            if let Some(row) = row {
                self.pivot(row, column);
            }
            if row == Some(goal) {
                return Ok(Outcome::Repaired);
            }
        }
    }

    /// The first bound that is met as a column's variable moves towards a side. The goal stops at
    /// the bound that it breaks, and the others at a bound that they keep.
    fn ratio_test(&self, goal: usize, column: usize, towards: Side) -> Option<Move> {
        let moved = self.variable_in_column(column);
        let mut shortest = moved.bound(towards).map(|bound| Move {
            step: &bound.threshold - &moved.value,
            row: None,
        });
        // A tie goes to the goal, then to the column's own bound, then to the earliest variable.
        let tie_order =
            |row: Option<usize>| (row != Some(goal), row.map(|row| self.index_in_row(row)));
        for row in self.matrix().rows_with(column) {
            let ahead = towards.through(self.matrix().row(row).coefficient(column));
            if self.variable_in_row(row).broken_side() == Some(ahead) {
                continue;
            }
            let side = if row == goal { ahead.opposite() } else { ahead };
            let Some(step) = self.step_to_bound(row, column, side) else {
                continue;
            };
            let comes_first = shortest.as_ref().is_none_or(|shortest| {
                towards.passes(&shortest.step, &step)
                    || (shortest.step == step && tie_order(Some(row)) < tie_order(shortest.row))
            });
            if comes_first {
                shortest = Some(Move {
                    step,
                    row: Some(row),
                });
            }
        }
        shortest
    }

    /// The columns whose variable has room to move a row's variable towards a side, with their
    /// coefficients.
    fn columns_that_move(&self, row: usize, towards: Side) -> impl Iterator<Item = (usize, &Int)> {
        let has_room = move |(column, coefficient): &(usize, &Int)| {
            self.variable_in_column(*column)
                .can_move(towards.through(coefficient))
        };
        self.matrix().row(row).terms().filter(has_room)
    }

    /// How far a column's variable must move to bring a row's variable to its bound on a side.
    fn step_to_bound(&self, row: usize, column: usize, side: Side) -> Option<DeltaRational> {
        let variable = self.variable_in_row(row);
        let distance = &variable.bound(side)?.threshold - &variable.value;
        Some(&distance * &self.matrix().row(row).inverse_rate(column))
    }

    /// The reasons for a row's broken bound, and for the bounds that keep its columns from mending
    /// it.
    fn explain_conflict(&self, row: usize, broken: Side) -> Vec<Lit> {
        let mut reasons = Vec::new();
        for (column, coefficient) in self.matrix().row(row).terms() {
            let wanted = broken.opposite().through(coefficient);
            if let Some(bound) = self.variable_in_column(column).bound(wanted) {
                reasons.push(bound.reason);
            }
        }
        if let Some(bound) = self.variable_in_row(row).bound(broken) {
            reasons.push(bound.reason);
        }
        reasons
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use pumpsynth_exact::Rational;

    const X: usize = 0;
    const Y: usize = 1;
    const SUM: usize = 2;

    fn number(value: i32) -> DeltaRational {
        Rational::from(Int::from(value)).into()
    }

    fn literal(index: usize) -> Lit {
        Lit::new(batsat::Var::unsafe_from_idx(index as u32), true)
    }

    /// x, y and x + y, under some bounds. The reason for each is the literal of its position.
    fn bounded(bounds: &[(usize, Side, i32)]) -> Tableau {
        let mut tableau = Tableau::default();
        tableau.add_unknown();
        tableau.add_unknown();
        tableau.add_sum(&[(X, 1.into()), (Y, 1.into())]);
        for (index, (var, side, value)) in bounds.iter().enumerate() {
            tableau
                .restrict(*var, *side, &number(*value), literal(index))
                .unwrap();
        }
        tableau
    }

    #[test]
    fn a_conflict_names_only_the_bounds_that_take_part() {
        let mut tableau = bounded(&[
            (X, Side::Upper, 1),
            (X, Side::Lower, -7),
            (Y, Side::Upper, 2),
            (SUM, Side::Lower, 4),
        ]);
        let Err(Failure::Conflict(mut reasons)) = tableau.repair(&Budget::unlimited()) else {
            panic!("x + y is at most 3");
        };
        reasons.sort_unstable();
        assert_eq!(reasons, [0, 2, 3].map(literal));
    }

    #[test]
    fn a_minimum_is_at_the_vertex_that_the_bounds_allow() {
        // With x <= 3 and x + y >= 4, the least of x + 2y is at (3, 1).
        let budget = Budget::unlimited();
        let mut tableau = bounded(&[(X, Side::Upper, 3), (SUM, Side::Lower, 4)]);
        let cost = tableau.add_sum(&[(X, 1.into()), (Y, 2.into())]);
        tableau.repair(&budget).unwrap();
        assert_eq!(tableau.minimize(cost, &budget), Ok(true));
        assert_eq!(tableau.value(cost), &number(5));

        tableau.truncate(1);
        assert_eq!(tableau.minimize(cost, &budget), Ok(false));
    }
}
