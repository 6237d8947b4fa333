//! The Karush-Kuhn-Tucker conditions of a convex problem, as a linear complementarity problem.
//!
//! There is one *index* for each variable and one for each constraint. Each has an unknown z (the
//! variable, or the constraint's multiplier) and a residual w = M z + q (the Lagrangian's
//! derivative, or the constraint's slack). An index is *free* if its w must be zero: a variable or
//! an equation. For the others z and w must not be negative, and one of them must be zero.
//!
//! A *basis* is the set of indices whose w is held at zero; the others have their z at zero. Each
//! index is left with one value to check. While one is wrong, the criss-cross rule of Klafszky and
//! Terlaky changes the basis. M is positive semidefinite, so that ends from any start.

use num_traits::{One, Signed, Zero};
use pumpsynth_qe::{Budget, Int, Polyhedron, Rational, Row, Stopped, Var};

use super::integers;

/// The conditions for one cost on one polyhedron.
pub(super) struct Conditions {
    /// M by rows. The variables come first.
    pub(super) matrix: Vec<Vec<Int>>,
    /// q.
    pub(super) constants: Vec<Int>,
    /// For each index.
    pub(super) is_free: Vec<bool>,
    /// How many of the indices are variables.
    pub(super) variables: usize,
}

/// Where to begin.
pub(super) struct Start {
    pub(super) basis: Vec<bool>,
    /// An index whose value seems wrong beyond repair. It is tried first.
    pub(super) suspect: Option<usize>,
}

/// One value for each index, over a positive denominator.
struct Values {
    numerators: Vec<Int>,
    denominator: Int,
}

impl Values {
    /// The first `count`, as fractions.
    fn first(&self, count: usize) -> Vec<Rational> {
        let fraction = |numerator: &Int| Rational::new(numerator.clone(), self.denominator.clone());
        self.numerators[..count].iter().map(fraction).collect()
    }
}

impl Conditions {
    /// `gradient` has the derivatives that are not zero, and the polyhedron must be closed.
    pub(super) fn new(
        gradient: &[(Var, Vec<Int>)],
        polyhedron: &Polyhedron,
        vars: &[Var],
    ) -> Conditions {
        let mut constraints: Vec<&Row> = Vec::new();
        let mut is_free = vec![true; vars.len()];
        for constraint in polyhedron.constraints() {
            // An equation comes as two opposite constraints, and gets one index.
            let opposite = constraint.negated().with_strictness(false);
            let is_equation = polyhedron.constraints().binary_search(&opposite).is_ok();
            if !is_equation || *constraint < opposite {
                constraints.push(constraint.row());
                is_free.push(is_equation);
            }
        }

        let mut conditions = Conditions {
            matrix: vec![],
            constants: vec![],
            is_free,
            variables: vars.len(),
        };
        // A variable's residual is the cost's derivative, less each constraint's times its
        // multiplier.
        for var in vars {
            let derivative = match gradient.binary_search_by_key(var, |(var, _)| *var) {
                Ok(position) => gradient[position].1.clone(),
                Err(_) => vec![],
            };
            let for_multipliers = constraints.iter().map(|row| -row.coefficient(*var));
            conditions.push(&Row::new(derivative), vars, for_multipliers);
        }
        // A constraint's residual is its own row.
        for row in &constraints {
            conditions.push(row, vars, constraints.iter().map(|_| Int::ZERO));
        }
        conditions
    }

    /// Adds the residual of the next index.
    fn push(&mut self, row: &Row, vars: &[Var], for_multipliers: impl Iterator<Item = Int>) {
        let for_variables = vars.iter().map(|var| row.coefficient(*var).clone());
        self.matrix
            .push(for_variables.chain(for_multipliers).collect());
        self.constants.push(row.entry(0).clone());
    }

    /// The variables at a minimum, or `None` if the conditions cannot hold. The polyhedron is not
    /// empty, so that means that the cost is unbounded.
    pub(super) fn solve(
        &self,
        start: Start,
        budget: &Budget,
    ) -> Result<Option<Vec<Rational>>, Stopped> {
        let mut basis = start.basis;
        let mut suspect = start.suspect;
        loop {
            budget.spend()?;
            let Some(values) = self.values(&basis, &self.constants, budget)? else {
                // The floats took a singular basis for a regular one. No pivot does.
                basis.fill(false);
                continue;
            };
            let Some(wrong) = self.first_wrong(&values, &basis, suspect.take()) else {
                return Ok(Some(values.first(self.variables)));
            };
            let Some(changed) = self.pivot_for(wrong, &basis, budget)? else {
                return Ok(None);
            };
            for index in changed {
                basis[index] = !basis[index];
            }
        }
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.is_free.len()).filter(|index| self.is_free[*index])
    }

    /// The indices that are not free.
    fn signed(&self) -> impl Iterator<Item = usize> {
        (0..self.is_free.len()).filter(|index| !self.is_free[*index])
    }

    /// An index whose value breaks the conditions: the suspect, or else a free one, or else the
    /// least.
    fn first_wrong(
        &self,
        values: &Values,
        basis: &[bool],
        suspect: Option<usize>,
    ) -> Option<usize> {
        let is_wrong = |index: &usize| {
            let value = &values.numerators[*index];
            if self.is_free[*index] {
                !basis[*index] && !value.is_zero()
            } else {
                value.is_negative()
            }
        };
        suspect
            .filter(is_wrong)
            .or_else(|| self.free().find(is_wrong))
            .or_else(|| self.signed().find(is_wrong))
    }

    /// The indices that enter or leave the basis to mend a wrong value. `None` if nothing can mend
    /// it.
    fn pivot_for(
        &self,
        wrong: usize,
        basis: &[bool],
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>, Stopped> {
        let effects = self.effects_of(wrong, basis, budget)?;
        if !effects[wrong].is_zero() {
            return Ok(Some(vec![wrong]));
        }

        // With a zero on the diagonal, each other index has the opposite effect on this one that
        // this has on it.
        let free_helps = |index: &usize| !basis[*index] && !effects[*index].is_zero();
        let signed_helps = |index: &usize| {
            if self.is_free[wrong] {
                !effects[*index].is_zero()
            } else {
                effects[*index].is_negative()
            }
        };
        let partner = self.free().find(free_helps);
        let Some(partner) = partner.or_else(|| self.signed().find(signed_helps)) else {
            return Ok(None);
        };

        // Of two signed indices, the rule pivots on the later one alone if its diagonal allows.
        let are_signed = !self.is_free[wrong] && !self.is_free[partner];
        if are_signed && partner > wrong {
            let effects = self.effects_of(partner, basis, budget)?;
            if !effects[partner].is_zero() {
                return Ok(Some(vec![partner]));
            }
        }
        Ok(Some(vec![wrong, partner]))
    }

    /// Positive multiples of how each value moves, if the one of z and w that an index holds at
    /// zero is let grow.
    fn effects_of(
        &self,
        index: usize,
        basis: &[bool],
        budget: &Budget,
    ) -> Result<Vec<Int>, Stopped> {
        // The values are linear in q, and letting either grow is the same as this change of q.
        let change: Vec<Int> = if basis[index] {
            let mut unit = vec![Int::ZERO; basis.len()];
            unit[index] = -Int::one();
            unit
        } else {
            self.matrix.iter().map(|row| row[index].clone()).collect()
        };
        let values = self.values(basis, &change, budget)?;
        Ok(values.expect("the basis has been solved before").numerators)
    }

    /// For some q: the z of each index in the basis, and the w of each other. `None` if the basis
    /// is singular.
    fn values(
        &self,
        basis: &[bool],
        constants: &[Int],
        budget: &Budget,
    ) -> Result<Option<Values>, Stopped> {
        let basic: Vec<usize> = (0..basis.len()).filter(|index| basis[*index]).collect();
        // An index's w, in terms of the z of the basis and then the constant.
        let residual = |index: usize| -> Vec<Int> {
            let coefficients = basic
                .iter()
                .map(|column| self.matrix[index][*column].clone());
            coefficients.chain([constants[index].clone()]).collect()
        };
        let equations = basic.iter().map(|index| residual(*index)).collect();
        let Some(solution) = integers::solve(equations, budget)? else {
            return Ok(None);
        };
        let value = |index: usize| match basic.binary_search(&index) {
            Ok(position) => solution[position].clone(),
            Err(_) => Int::dot(&residual(index), &solution),
        };
        Ok(Some(Values {
            numerators: (0..basis.len()).map(value).collect(),
            denominator: solution[basic.len()].clone(),
        }))
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Constraint;

    use super::super::guess;
    use super::*;

    /// Small numbers make many ties, and few squares leave directions in which the cost is flat.
    fn degenerate(random: &mut fastrand::Rng) -> Conditions {
        let size = random.usize(1..6);
        let mut numbers = |count: usize| (0..count).map(|_| random.i32(-2..3)).collect::<Vec<_>>();
        let squared = [numbers(size), numbers(size)];
        let linear = numbers(size);
        let derivative = |i: usize| {
            let curvature =
                (0..size).map(|j| squared.iter().map(|term| term[i] * term[j]).sum::<i32>());
            (
                Var(i),
                [linear[i]]
                    .into_iter()
                    .chain(curvature)
                    .map(Int::from)
                    .collect(),
            )
        };
        let gradient: Vec<_> = (0..size).map(derivative).collect();
        let around_origin = |_| {
            let mut entries = numbers(size + 1);
            entries[0] = entries[0].max(0);
            Constraint::non_negative(&Row::new(entries.into_iter().map(Int::from).collect()))
        };
        Conditions::new(
            &gradient,
            &(0..2 * size).map(around_origin).collect(),
            &(0..size).map(Var).collect::<Vec<_>>(),
        )
    }

    #[test]
    fn every_start_ends_at_the_same_cost() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut unbounded = 0;
        for _ in 0..600 {
            let conditions = degenerate(&mut random);
            let budget = Budget::unlimited().limited_to(5_000);
            let twice_the_cost = |point: Vec<Rational>| -> Rational {
                let term = |(i, x): (usize, &Rational)| {
                    let curved: Rational = point
                        .iter()
                        .zip(&conditions.matrix[i])
                        .map(|(y, entry)| y * entry)
                        .sum();
                    x * (curved + &conditions.constants[i] + &conditions.constants[i])
                };
                point.iter().enumerate().map(term).sum()
            };
            let from = |start: Start| {
                conditions
                    .solve(start, &budget)
                    .unwrap()
                    .map(twice_the_cost)
            };
            let guessed = from(guess::basis(&conditions, &budget).unwrap());
            let any_basis = conditions.is_free.iter().map(|_| random.bool()).collect();
            assert_eq!(
                from(Start {
                    basis: any_basis,
                    suspect: None
                }),
                guessed
            );
            unbounded += usize::from(guessed.is_none());
        }
        assert!((10..300).contains(&unbounded), "{unbounded}");
    }
}
