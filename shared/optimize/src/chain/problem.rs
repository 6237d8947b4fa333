//! Chains as a [`Problem`], so that a job can hold either kind.

use std::any::Any;

use pumpsynth_qe::{Affine, Budget, Polyhedron, Rational, Stopped, Var};

use super::chains::Chains;
use crate::problem::{AdversaryRange, Case, CellSolver, Problem, ProblemError, Verdict};

impl Problem {
    /// A problem that is searched along some chains, and has no pieces. Its `cases` serve only to
    /// [find the stable set](Problem::stable_set_or_enclosure), and may be left out.
    #[doc(hidden)]
    pub fn along(chains: Chains, cases: Vec<Case>) -> Result<Problem, ProblemError> {
        let switches = chains.iter().map(|chain| 2 * chain.runs).max().unwrap_or(0);
        let domain = domain(chains.range());
        let problem = Problem::new(2, switches, domain, AdversaryRange::Domain, cases)?;
        Ok(problem.with_solver(chains))
    }

    /// What [`Problem::along`] was given.
    #[doc(hidden)]
    pub fn chains(&self) -> Option<&Chains> {
        let solver: &dyn Any = self.solver()?;
        solver.downcast_ref()
    }
}

impl CellSolver for Chains {
    fn enclosure(&self) -> Vec<Polyhedron> {
        Chains::enclosure(self)
    }

    /// The verdict of the first chain.
    fn verdict_at(&self, point: &[Rational], budget: &Budget) -> Result<Verdict, Stopped> {
        let interval = [point[0].clone(), point[1].clone()];
        let (verdict, _) = self.solve_cell(0, &interval, budget)?;
        Ok(verdict)
    }
}

/// L, the start and U lie in that order within a range.
fn domain([least, most]: &[Rational; 2]) -> Polyhedron {
    let [low, high, start] = [0, 1, 2].map(|index| Affine::from(Var(index)));
    let in_order = [least.into(), low, start, high, most.into()];
    in_order
        .windows(2)
        .flat_map(|pair| pair[0].at_most(&pair[1]).atoms())
        .collect()
}
