//! The KKT elimination, which [`pieces_of_case`] tells from top to bottom. The outer variables and
//! the adversary are its *parameters*.
//!
//! **Invariant: for any parameters, each piece that holds them is feasible, and the cheapest is the
//! minimum.** A piece is feasible because its region lies where its face is in the polyhedron. The
//! minimum is among them because a minimiser lies on a face that the walk visits, and satisfies the
//! Karush-Kuhn-Tucker conditions there. The cost is indefinite, so those conditions are not
//! sufficient: pieces overlap, and later stages compare them.
//!
//! On one polyhedron the minimum is continuous in the parameters. Regions are closed, so those of
//! full dimension already cover every point, and the many degenerate ones are dropped.

use std::ops::ControlFlow;

use num_integer::Roots;
use pumpsynth_qe::{
    Affine, Budget, Constraint, Formula, Node, Polyhedron, Row, Share, Stopped, Var,
    for_each_branch_where, is_satisfiable,
};

use super::cutoff::Cutoff;
use super::interior::RelativeInterior;
use super::multipliers;
use crate::algebra::{Quadratic, Surd};
use crate::problem::{Case, Problem};

/// The most shares that an elimination is split into.
const MAX_SHARES: u64 = 64;

/// A feasible choice of the inner variables, as a function of the outer ones and the adversary.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    /// The case that it satisfies.
    pub case: usize,
    /// Where it applies, within the problem's domain. It is closed.
    pub region: Polyhedron,
    /// What it costs.
    pub cost: Quadratic,
    /// The value of each inner variable.
    pub optimiser: Vec<Affine>,
}

impl Problem {
    /// Into how many shares [`Problem::pieces`] is worth splitting. It depends on the problem
    /// alone.
    pub fn shares(&self) -> u32 {
        if self.chains().is_some() {
            return 0;
        }
        let most_branches = self.cases().iter().map(count_branches).max().unwrap_or(1);
        let shares = (most_branches.cbrt() / 2).clamp(1, MAX_SHARES) as u32;
        // Each share lists the top of the tree again, and under a cutoff cannot drop any of that.
        match self.ceiling() {
            Some(_) => shares.div_ceil(8).max(2),
            None => shares,
        }
    }

    /// One share of the pieces (the paper's C10 to D to D'). Over all shares, the least cost of the
    /// pieces that contain a point is the inner minimum there.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn pieces(&self, share: Share, budget: &Budget) -> Result<Vec<Piece>, Stopped> {
        if self.chains().is_some() {
            return Ok(vec![]);
        }
        let mut pieces = Vec::new();
        for case in 0..self.cases().len() {
            pieces.extend(pieces_of_case(self, case, share, self.ceiling(), budget)?);
        }
        Ok(pieces)
    }

    /// The piece with its cost worked out afresh, if its optimiser is feasible all over its region.
    /// This makes a piece from an untrusted source safe to use.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn confirm(&self, piece: Piece, budget: &Budget) -> Result<Option<Piece>, Stopped> {
        let Some(case) = self.cases().get(piece.case) else {
            return Ok(None);
        };
        let uses_inner = |law: &Affine| law.numerator().last_var() > Some(self.adversary());
        if piece.optimiser.len() != self.inner() || piece.optimiser.iter().any(uses_inner) {
            return Ok(None);
        }
        // A point of the region at which the optimiser is not feasible.
        let mut counterexample = vec![
            self.domain().into(),
            (&piece.region).into(),
            !case.feasible.clone(),
        ];
        let mut cost = case.cost.clone();
        for (var, law) in self.inner_vars().zip(&piece.optimiser) {
            counterexample.push(Affine::from(var).equals(law));
            cost = cost.without(var, (Affine::from(var) - law).numerator());
        }
        if is_satisfiable(&Formula::all(counterexample), budget)? {
            return Ok(None);
        }
        Ok(Some(Piece { cost, ..piece }))
    }
}

/// How many branches a case has at most.
fn count_branches(case: &Case) -> u64 {
    case.feasible.fold(|node: Node<u64>| match node {
        Node::All(parts) => parts.into_iter().fold(1, u64::saturating_mul),
        Node::Any(parts) => parts.into_iter().fold(0, u64::saturating_add),
        _ => 1,
    })
}

/// The elimination, for one share of one case. The pieces come in order, and those that cost more
/// than `cutoff` may be left out.
pub(crate) fn pieces_of_case(
    problem: &Problem,
    case: usize,
    share: Share,
    cutoff: Option<&Surd>,
    budget: &Budget,
) -> Result<Vec<Piece>, Stopped> {
    let Case { feasible, cost } = &problem.cases()[case];
    let inner: Vec<Var> = problem.inner_vars().collect();
    let formula = Formula::all([problem.domain().into(), feasible.clone()]);
    let cutoff = cutoff.and_then(|value| Cutoff::new(problem, value));
    let is_wanted = |chosen: &[Constraint]| match &cutoff {
        Some(cutoff) => cutoff.admits(chosen, cost, budget),
        None => Ok(true),
    };
    let mut pieces = Vec::new();

    // 1. Split the feasible set into polyhedra.
    for_each_branch_where(&formula, share, budget, is_wanted, |polyhedron| {
        // 2. Substitute each one's equations, so that it has an interior.
        let polyhedron = RelativeInterior::new(&polyhedron, cost);
        let free = polyhedron.free_among(problem.inner_vars());
        let on_parameters = equations_on_parameters(&polyhedron, &inner);

        // 3. Visit each face that can hold a minimum. On it, the optimiser is affine.
        polyhedron.walk(&free, budget, |mut leaf| {
            // 4. Keep the parameters for which no multiplier is negative.
            if !multipliers::impose(&polyhedron, &mut leaf, &free) {
                return ControlFlow::Continue(());
            }

            // 5. Close that region, and make it a piece.
            let rows = leaf
                .region
                .iter()
                .map(Constraint::row)
                .chain(&on_parameters);
            let closure: Polyhedron = rows.map(Constraint::non_negative).collect();
            if let Some(region) = closure.irredundant(problem.domain().constraints()) {
                pieces.push(Piece {
                    case,
                    region,
                    optimiser: polyhedron.optimiser(&leaf, &inner),
                    cost: leaf.cost,
                });
            }
            ControlFlow::Continue(())
        })?;
        Ok(())
    })?;

    pieces.sort_unstable();
    pieces.dedup();
    Ok(pieces)
}

/// An equation among the parameters belongs to every region, as two opposite inequalities.
fn equations_on_parameters(polyhedron: &RelativeInterior, inner: &[Var]) -> Vec<Row> {
    let equations = polyhedron.equations.iter();
    equations
        .filter(|equation| !inner.contains(&equation.var))
        .flat_map(|equation| [equation.pivot.clone(), equation.pivot.negated()])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::AdversaryRange;
    use crate::testing::{between, fraction, polyhedron, square, variables};

    #[test]
    fn following_the_adversary_within_limits_takes_three_pieces() {
        // Minimise (x - v)² over x in [1, 2], for v in [0, 3].
        let [v, x] = variables();
        let case = Case {
            feasible: between(1, &x, 2),
            cost: square(&(&x - &v)),
        };
        let domain = polyhedron([between(0, &v, 3)]);
        let problem = Problem::new(0, 1, domain, AdversaryRange::Domain, vec![case]).unwrap();
        let pieces = problem.pieces(Share::WHOLE, &Budget::unlimited()).unwrap();

        let laws_at = |halves: i32| -> Vec<Affine> {
            let applies = |piece: &&Piece| piece.region.contains(&[fraction(halves, 2)]);
            let law = |piece: &Piece| piece.optimiser[0].clone();
            pieces.iter().filter(applies).map(law).collect()
        };
        assert_eq!(pieces.len(), 3);
        assert_eq!(laws_at(1), [Affine::from(1)]);
        assert_eq!(laws_at(3), [v]);
        assert_eq!(laws_at(5), [Affine::from(2)]);
    }
}
