//! The search for points of a formula, and for the one that costs least.

use batsat::{SolverInterface, SolverOpts, lbool};
use num_traits::Zero;
use pumpsynth_exact::{Budget, Rational, Stopped};

use super::atoms::Atoms;
use super::clauses::{Definitions, Encoder, Subformulas};
use super::infimum::Infimum;
use super::numbers::Fraction;
use super::theory::Arithmetic;
use crate::elimination::quantifiers::eliminate;
use crate::linear::Affine;
use crate::logic::Formula;
use crate::sat::{Sat, StopOnBudget};

/// A search for points of a formula, to which more can be added.
///
/// A point has a value for each variable up to the last that has occurred.
///
/// ```
/// use pumpsynth_qe::{Affine, Budget, Formula, PointSearch, Var};
///
/// let x = Affine::from(Var(0));
/// let apart = Formula::any([x.below(&(-2).into()), Affine::from(3).below(&x)]);
/// let mut search = PointSearch::new(&apart, &Budget::unlimited())?;
/// search.assert(&Affine::from(0).at_most(&x))?;
/// let mut least = None;
/// search.minimize(&x, &mut least)?;
/// let least = least.unwrap();
/// assert_eq!(least.value.unwrap().to_string(), "3");
/// assert!(!least.is_attained);
/// # Ok::<(), pumpsynth_qe::Stopped>(())
/// ```
pub struct PointSearch {
    sat: Sat,
    arithmetic: Arithmetic,
    atoms: Atoms,
    definitions: Definitions,
    budget: Budget,
}

impl PointSearch {
    /// A search in the set where a formula holds. Any quantifiers are eliminated first.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn new(formula: &Formula, budget: &Budget) -> Result<PointSearch, Stopped> {
        let formula = eliminate(formula, budget)?;
        let subformulas = Subformulas::of(&formula);
        // batsat ages its variables' activities only at conflicts of its own, not at the tableau's.
        // So it must do that faster than usual.
        let options = SolverOpts {
            min_learnts_lim: 5_000,
            var_decay: 0.85,
            ..SolverOpts::default()
        };
        let mut search = PointSearch {
            sat: Sat::new(options, StopOnBudget(budget.clone())),
            arithmetic: Arithmetic::new(budget),
            atoms: Atoms::fitting(subformulas.constraints()),
            definitions: Definitions::default(),
            budget: budget.clone(),
        };
        search.encoder(&subformulas).assert(&formula);
        Ok(search)
    }

    /// Narrows the set.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn assert(&mut self, formula: &Formula) -> Result<(), Stopped> {
        let formula = eliminate(formula, &self.budget)?;
        self.encoder(&Subformulas::of(&formula)).assert(&formula);
        Ok(())
    }

    /// A point of the set, if it has any.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn find(&mut self) -> Result<Option<Vec<Rational>>, Stopped> {
        self.in_polyhedron(|search| Ok(search.point()))
    }

    /// Replaces `best` each time that it finds a value that [beats](Infimum::beats) it, so `best`
    /// is of use even if the search is stopped. Afterwards the set is narrowed to the points that
    /// beat it, of which there are none.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn minimize(&mut self, cost: &Affine, best: &mut Option<Infimum>) -> Result<(), Stopped> {
        let sum = self
            .atoms
            .new_sum(cost.numerator().terms(), &mut self.arithmetic);
        loop {
            if let Some(best) = best {
                let Some(value) = &best.value else {
                    return Ok(());
                };
                // A value that is only approached can still be beaten by a point that attains it.
                let cutoff = Affine::from(value);
                let is_better = if best.is_attained {
                    cost.below(&cutoff)
                } else {
                    cost.at_most(&cutoff)
                };
                self.assert(&is_better)?;
            }
            let found =
                self.in_polyhedron(|search| search.minimize_within_bounds(cost, sum, best))?;
            if found.is_none() {
                return Ok(());
            }
        }
    }

    /// Finds the least cost under the bounds that are set, and makes it the best. `sum` is the
    /// tableau's variable for the cost.
    fn minimize_within_bounds(
        &mut self,
        cost: &Affine,
        sum: usize,
        best: &mut Option<Infimum>,
    ) -> Result<(), Stopped> {
        // Even if this is stopped, the values keep every bound, so their point is worth recording.
        let is_bounded = self.arithmetic.tableau.minimize(sum, &self.budget);
        let point = self.point();
        let is_attained = self.arithmetic.tableau.value(sum).drift == Fraction::ZERO;
        let found = match is_bounded {
            Ok(false) => Infimum::unbounded(point),
            _ if is_attained => Infimum::attained(cost.at(&point), point),
            _ => {
                let limit_point = self.point_at(&Rational::zero());
                Infimum::approached(cost.at(&limit_point), point, limit_point)
            }
        };
        if best.as_ref().is_none_or(|best| found.beats(best)) {
            *best = Some(found);
        }
        is_bounded.map(drop)
    }

    /// Looks for bounds that imply the formula and can hold together, and does some work while they
    /// are set.
    fn in_polyhedron<T>(
        &mut self,
        work: impl FnOnce(&mut PointSearch) -> Result<T, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        let answer = self
            .sat
            .solve_limited_preserving_trail_th(&mut self.arithmetic, &[]);
        let done = match self.budget.check() {
            Ok(()) if answer == lbool::TRUE => work(self).map(Some),
            Ok(()) if answer == lbool::FALSE => Ok(None),
            _ => Err(Stopped),
        };
        self.sat.pop_model(&mut self.arithmetic);
        done
    }

    /// The tableau's point, with the infinitesimal made a number that keeps every bound.
    fn point(&self) -> Vec<Rational> {
        let unit = &self.atoms.unit;
        let infinitesimal = self.arithmetic.tableau.small_enough_delta(unit) * unit;
        self.point_at(&infinitesimal)
    }

    /// The values of the formula's variables, for one value of the infinitesimal.
    fn point_at(&self, infinitesimal: &Rational) -> Vec<Rational> {
        let value = |unknown: usize| {
            self.arithmetic.tableau.value(unknown).at(infinitesimal) / &self.atoms.unit
        };
        self.atoms
            .unknowns
            .iter()
            .map(|unknown| unknown.map_or_else(Rational::zero, value))
            .collect()
    }

    fn encoder<'a>(&'a mut self, subformulas: &'a Subformulas) -> Encoder<'a> {
        Encoder {
            subformulas,
            definitions: &mut self.definitions,
            atoms: &mut self.atoms,
            sat: &mut self.sat,
            arithmetic: &mut self.arithmetic,
            budget: &self.budget,
        }
    }
}
