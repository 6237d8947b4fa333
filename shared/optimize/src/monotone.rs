//! Reading off the constraints' signs which way each outer variable loosens the problem.

use num_traits::Signed;
use pumpsynth_qe::{Constraint, Var};

use crate::{AdversaryRange, Problem};

/// For each outer variable, whether every constraint that it is in gets easier as it grows. If not,
/// every one gets easier as it falls.
#[derive(Debug, Clone)]
pub(crate) struct Loosening(Vec<bool>);

impl Loosening {
    /// `None` if some variable cuts both ways, or is in the cost. So too if the adversary is held to
    /// what is feasible, because a looser problem would then give it more moves.
    pub(crate) fn of(problem: &Problem) -> Option<Loosening> {
        let adversary = Var(problem.outer());
        let on_adversary = |c: &&Constraint| c.row().last_var() == Some(adversary);
        let mut constraints: Vec<Constraint> = problem
            .cases()
            .iter()
            .flat_map(|case| case.feasible.atoms())
            .collect();
        constraints.extend(
            problem
                .domain()
                .constraints()
                .iter()
                .filter(on_adversary)
                .cloned(),
        );
        let direction = |var: Var| {
            let slopes = || {
                constraints
                    .iter()
                    .map(|constraint| constraint.row().coefficient(var))
            };
            let (helps, hurts) = (
                slopes().any(Signed::is_positive),
                slopes().any(Signed::is_negative),
            );
            let is_in_cost = problem
                .cases()
                .iter()
                .any(|case| !case.cost.gradient(var).entries().is_empty());
            (!(is_in_cost || helps && hurts)).then_some(helps)
        };
        let directions = (0..adversary.0)
            .map(Var)
            .map(direction)
            .collect::<Option<_>>()?;
        (problem.coverage() == AdversaryRange::Domain && problem.outer() > 0)
            .then_some(Loosening(directions))
    }

    /// The corner of a box where most is feasible. With the ends swapped, it is where least is.
    pub(crate) fn loosest<T: Clone>(&self, low: &[T], high: &[T]) -> Vec<T> {
        self.0
            .iter()
            .enumerate()
            .map(|(axis, grows)| if *grows { &high[axis] } else { &low[axis] }.clone())
            .collect()
    }
}
