//! Branch and bound for a quadratic cost, with the SAT search choosing the branches.
//!
//! The search finds a point of the formula. Start from the constraints that are certain, and
//! minimise over them. While that minimum is outside the formula, add a constraint that holds at
//! the point and cuts the minimum off. It ends with a minimum that is inside, or that cannot beat
//! the best so far. Either way nothing better lies within the constraints that were added, so the
//! search is told to avoid them.

use std::collections::HashMap;

use num_traits::Zero;
use pumpsynth_qe::smtlib::Polynomial;
use pumpsynth_qe::{
    Budget, Constraint, Formula, Infimum, PointSearch, Polyhedron, Rational, Stopped,
};

use super::circuit::Circuit;
use super::convex::Convex;
use super::general;
use super::polyhedron::{Minimum, variables};

/// How many polyhedra's minima are remembered. Most points start with the same few.
const REMEMBERED: usize = 4096;

/// Replaces `best` each time that a point of `set` beats it. `is_boolean` has an item for each
/// variable.
pub(super) fn minimize(
    set: &Formula,
    cost: &Polynomial,
    is_boolean: &[bool],
    budget: &Budget,
    best: &mut Option<Infimum>,
) -> Result<(), Stopped> {
    let circuit = Circuit::new(set);
    let mut relaxations = Relaxations {
        certain: circuit.certain(),
        circuit,
        cost,
        convex: Convex::new(cost, budget)?,
        is_boolean,
        minima: HashMap::new(),
        budget,
    };
    let mut search = PointSearch::new(set, budget)?;
    while let Some(mut point) = search.find()? {
        point.resize(is_boolean.len(), Rational::zero());
        keep_better(Infimum::attained(cost.at(&point), point.clone()), best);
        let exhausted = relaxations.exhaust_around(&point, best)?;
        search.assert(&!Formula::from(&exhausted))?;
    }
    Ok(())
}

fn keep_better(found: Infimum, best: &mut Option<Infimum>) {
    if best.as_ref().is_none_or(|best| found.beats(best)) {
        *best = Some(found);
    }
}

/// The polyhedra that stand in for parts of the formula. Each is the certain constraints, and some
/// that were added.
struct Relaxations<'a> {
    circuit: Circuit,
    /// The constraints that are under no disjunction.
    certain: Vec<Constraint>,
    cost: &'a Polynomial,
    /// `None` if the cost is not convex.
    convex: Option<Convex>,
    is_boolean: &'a [bool],
    /// By the constraints that were added to the certain ones.
    minima: HashMap<Polyhedron, Minimum>,
    budget: &'a Budget,
}

impl Relaxations<'_> {
    /// Constraints that hold at a point of the formula, and within which nothing beats the best any
    /// more.
    fn exhaust_around(
        &mut self,
        point: &[Rational],
        best: &mut Option<Infimum>,
    ) -> Result<Polyhedron, Stopped> {
        let at_point = self.circuit.truths(point, point);
        let mut added = Polyhedron::default();
        let mut is_within_formula = false;
        loop {
            let Some(found) = self.infimum(&added, point)? else {
                if is_within_formula {
                    // Nothing beats this anywhere, so no constraint is needed.
                    keep_better(Infimum::unbounded(point.to_vec()), best);
                    return Ok(Polyhedron::default());
                }
                // There is no minimum to cut off, so go straight to a polyhedron within the
                // formula.
                added = self.circuit.implicant(&at_point).into_iter().collect();
                is_within_formula = true;
                continue;
            };
            if best.as_ref().is_some_and(|best| !found.beats(best)) {
                return Ok(added);
            }
            let at_minimum = self.circuit.truths(&found.limit_point, &found.point);
            if at_minimum.holds() {
                keep_better(found, best);
                return Ok(added);
            }
            let separator = self.circuit.separator(&at_point, &at_minimum);
            let so_far = added.constraints().iter().cloned();
            added = so_far.chain([separator]).collect();
        }
    }

    /// The infimum on a relaxation that holds `point`. `None` if the cost is unbounded there.
    fn infimum(
        &mut self,
        added: &Polyhedron,
        point: &[Rational],
    ) -> Result<Option<Infimum>, Stopped> {
        Ok(match self.minimum(added)? {
            Minimum::Unbounded => None,
            Minimum::Attained(least) => {
                let least = self.completed(&least, added, point);
                Some(Infimum::attained(self.cost.at(&least), least))
            }
            Minimum::Approached(limit_point) => {
                let limit_point = self.completed(&limit_point, added, point);
                Some(Infimum::approached(
                    self.cost.at(&limit_point),
                    point.to_vec(),
                    limit_point,
                ))
            }
        })
    }

    /// The minimum over the real variables, from memory if possible.
    fn minimum(&mut self, added: &Polyhedron) -> Result<Minimum, Stopped> {
        if let Some(minimum) = self.minima.get(added) {
            return Ok(minimum.clone());
        }
        let polyhedron: Polyhedron = self.real_constraints(added).cloned().collect();
        let minimum = match &self.convex {
            Some(convex) => convex.minimum(&polyhedron, self.budget)?,
            None => general::minimum(&polyhedron, self.cost, self.budget)?,
        };
        if self.minima.len() == REMEMBERED {
            self.minima.clear();
        }
        self.minima.insert(added.clone(), minimum.clone());
        Ok(minimum)
    }

    /// The constraints on real variables. Those on Booleans hold at the point, whose Booleans are
    /// kept.
    fn real_constraints<'c>(
        &'c self,
        added: &'c Polyhedron,
    ) -> impl Iterator<Item = &'c Constraint> {
        let is_real = |constraint: &&Constraint| {
            let var = constraint.row().last_var();
            var.is_some_and(|var| !self.is_boolean[var.0])
        };
        self.certain
            .iter()
            .chain(added.constraints())
            .filter(is_real)
    }

    /// A minimum, with the point's own values for the variables that neither its cost nor its
    /// constraints have.
    fn completed(
        &self,
        least: &[Rational],
        added: &Polyhedron,
        point: &[Rational],
    ) -> Vec<Rational> {
        let mut completed = point.to_vec();
        for var in variables(self.real_constraints(added), self.cost) {
            completed[var.0] = least.get(var.0).cloned().unwrap_or_default();
        }
        completed
    }
}
