//! Branch and bound for a quadratic cost, with the SAT search choosing the branches.
//!
//! The search finds a point of the formula. Start from the constraints that are certain, and minimise over them. While
//! that minimum is outside the formula, add a constraint that holds at the point and cuts the minimum off. It ends
//! with a minimum that is inside, or that cannot beat the best so far. Either way nothing better lies within the
//! constraints that were added, so the search is told to avoid them.

use std::collections::{BTreeSet, HashMap};

use num_traits::Zero;
use pumpsynth_qe::smtlib::Polynomial;
use pumpsynth_qe::{
    Budget, Constraint, Formula, Infimum, PointSearch, Polyhedron, Rational, Stopped, Var,
};

use super::circuit::Circuit;
use super::convex::Convex;
use super::{general, offer};

/// How many polyhedra's minima are remembered. Most points start with the same few.
const REMEMBERED: usize = 4096;

/// The least cost on a polyhedron that is not empty.
#[derive(Debug, Clone)]
pub(super) enum Least {
    Unbounded,
    /// At a point of its closure, which is in the polyhedron if any with that cost is.
    At {
        point: Vec<Rational>,
        is_inside: bool,
    },
}

pub(super) fn minimize(
    set: &Formula,
    cost: &Polynomial,
    is_boolean: &[bool],
    budget: &Budget,
    best: &mut Option<Infimum>,
) -> Result<(), Stopped> {
    let circuit = Circuit::new(set);
    let mut brancher = Brancher {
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
        offer(Infimum::attained(cost.at(&point), point.clone()), best);
        let settled = brancher.settle_around(&point, best)?;
        search.assert(&!Formula::from(&settled))?;
    }
    Ok(())
}

struct Brancher<'a> {
    circuit: Circuit,
    certain: Vec<Constraint>,
    cost: &'a Polynomial,
    convex: Option<Convex>,
    is_boolean: &'a [bool],
    /// By the constraints that were added to the certain ones.
    minima: HashMap<Polyhedron, Least>,
    budget: &'a Budget,
}

impl Brancher<'_> {
    /// Constraints that hold at a point of the formula, and within which nothing beats the best any more.
    fn settle_around(
        &mut self,
        point: &[Rational],
        best: &mut Option<Infimum>,
    ) -> Result<Polyhedron, Stopped> {
        let inside = self.circuit.truths(point, point);
        let mut added = Polyhedron::default();
        let mut is_within_formula = false;
        loop {
            let Least::At {
                point: least,
                is_inside,
            } = self.least(&added)?
            else {
                if is_within_formula {
                    offer(Infimum::unbounded(point.to_vec()), best);
                    return Ok(Polyhedron::default());
                }
                added = self.circuit.implicant(&inside).into_iter().collect();
                is_within_formula = true;
                continue;
            };
            let least = self.completed(least, &added, point);
            let value = self.cost.at(&least);
            let found = match is_inside {
                true => Infimum::attained(value, least),
                false => Infimum::approached(value, point.to_vec(), least),
            };
            if best.as_ref().is_some_and(|best| !found.beats(best)) {
                return Ok(added);
            }
            let there = self.circuit.truths(&found.limit, &found.point);
            if there.holds() {
                offer(found, best);
                return Ok(added);
            }
            let separator = self.circuit.separator(&inside, &there);
            added = added
                .constraints()
                .iter()
                .cloned()
                .chain([separator])
                .collect();
        }
    }

    /// The constraints on real variables. Those on Booleans hold at the point, whose Booleans are kept.
    fn walls<'c>(&'c self, added: &'c Polyhedron) -> impl Iterator<Item = &'c Constraint> {
        let is_real = |constraint: &&Constraint| {
            constraint
                .row()
                .last_var()
                .is_some_and(|var| !self.is_boolean[var.0])
        };
        self.certain
            .iter()
            .chain(added.constraints())
            .filter(is_real)
    }

    fn least(&mut self, added: &Polyhedron) -> Result<Least, Stopped> {
        if let Some(least) = self.minima.get(added) {
            return Ok(least.clone());
        }
        let polyhedron: Polyhedron = self.walls(added).cloned().collect();
        let least = match &self.convex {
            Some(convex) => convex.least(&polyhedron, self.budget)?,
            None => general::least(&polyhedron, self.cost, self.budget)?,
        };
        if self.minima.len() == REMEMBERED {
            self.minima.clear();
        }
        self.minima.insert(added.clone(), least.clone());
        Ok(least)
    }

    /// A minimum, with the point's own values for the variables that neither its cost nor its walls have.
    fn completed(
        &self,
        least: Vec<Rational>,
        added: &Polyhedron,
        point: &[Rational],
    ) -> Vec<Rational> {
        let mut completed = point.to_vec();
        for var in variables(self.walls(added), self.cost) {
            completed[var.0] = least.get(var.0).cloned().unwrap_or_default();
        }
        completed
    }
}

/// Those that occur, in order.
pub(super) fn variables<'a>(
    constraints: impl Iterator<Item = &'a Constraint>,
    cost: &'a Polynomial,
) -> Vec<Var> {
    let rows = constraints
        .map(Constraint::row)
        .chain([cost.linear.numerator()]);
    let mut vars: BTreeSet<Var> = rows
        .flat_map(|row| row.terms().map(|(var, _)| var))
        .collect();
    vars.extend(cost.products.keys().flat_map(|(x, y)| [*x, *y]));
    vars.into_iter().collect()
}
