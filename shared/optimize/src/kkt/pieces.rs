//! From a problem to its pieces: each branch of each case is a polyhedron, and has its own.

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
        if self.solver().is_some() {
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
    pub fn pieces(&self, share: Share, budget: &Budget) -> Result<Vec<Piece>, Stopped> {
        if self.solver().is_some() {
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

/// One share of the pieces of one case, in order. Those that cost more than `cutoff` may be left
/// out.
pub(crate) fn pieces_of_case(
    problem: &Problem,
    case: usize,
    share: Share,
    cutoff: Option<&Surd>,
    budget: &Budget,
) -> Result<Vec<Piece>, Stopped> {
    let Case { feasible, cost } = &problem.cases()[case];
    let formula = Formula::all([problem.domain().into(), feasible.clone()]);
    let cutoff = cutoff.and_then(|value| Cutoff::new(problem, value));
    let is_wanted = |chosen: &[Constraint]| match &cutoff {
        Some(cutoff) => cutoff.admits(chosen, cost, budget),
        None => Ok(true),
    };
    let mut pieces = Vec::new();
    for_each_branch_where(&formula, share, budget, is_wanted, |polyhedron| {
        add_pieces(problem, case, &polyhedron, budget, &mut pieces)
    })?;
    pieces.sort_unstable();
    pieces.dedup();
    Ok(pieces)
}

/// Adds the pieces of the closure of a non-empty polyhedron.
fn add_pieces(
    problem: &Problem,
    case: usize,
    polyhedron: &Polyhedron,
    budget: &Budget,
    pieces: &mut Vec<Piece>,
) -> Result<(), Stopped> {
    let inner: Vec<Var> = problem.inner_vars().collect();
    let polyhedron = RelativeInterior::new(polyhedron, &problem.cases()[case].cost);
    let free = polyhedron.free_among(problem.inner_vars());
    // An equation among the parameters belongs to every region, as two opposite inequalities.
    let on_parameters: Vec<Row> = polyhedron
        .equations
        .iter()
        .filter(|equation| !inner.contains(&equation.var))
        .flat_map(|equation| [equation.pivot.clone(), equation.pivot.negated()])
        .collect();

    polyhedron.walk(&free, budget, |mut leaf| {
        if !multipliers::impose(&polyhedron, &mut leaf, &free) {
            return ControlFlow::Continue(());
        }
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
