//! Reading off the constraints' signs which way each outer variable loosens the problem.

use num_traits::Signed;
use pumpsynth_qe::{Constraint, Var};

use super::definition::{AdversaryRange, Problem};

impl Problem {
    /// Whether each outer variable only loosens or only tightens the problem, and is not in the
    /// cost. Pruning and lower bounds need that.
    pub fn is_monotone(&self) -> bool {
        Monotonicity::of(self).is_some()
    }
}

/// Which way each outer variable loosens a problem.
#[derive(Debug, Clone)]
pub(crate) struct Monotonicity {
    /// For each, whether every constraint that it is in gets easier as it grows. If not, every one
    /// gets easier as it falls.
    loosens_upwards: Vec<bool>,
}

impl Monotonicity {
    /// `None` if some variable cuts both ways, or is in the cost. So too if the adversary is held
    /// to what is feasible, because a looser problem would then give it more moves.
    pub(crate) fn of(problem: &Problem) -> Option<Monotonicity> {
        if problem.coverage() != AdversaryRange::Domain || problem.outer() == 0 {
            return None;
        }
        let cases = problem.cases();
        let mut constraints: Vec<Constraint> = cases
            .iter()
            .flat_map(|case| case.feasible.atoms())
            .collect();
        let on_adversary = |c: &&Constraint| c.row().last_var() == Some(problem.adversary());
        let domain = problem.domain().constraints();
        constraints.extend(domain.iter().filter(on_adversary).cloned());

        let mut loosens_upwards = Vec::new();
        for var in (0..problem.outer()).map(Var) {
            let slopes = || constraints.iter().map(|c| c.row().coefficient(var));
            let loosens = slopes().any(Signed::is_positive);
            let tightens = slopes().any(Signed::is_negative);
            let is_in_cost = cases
                .iter()
                .any(|case| !case.cost.gradient(var).entries().is_empty());
            if is_in_cost || (loosens && tightens) {
                return None;
            }
            loosens_upwards.push(loosens);
        }
        Some(Monotonicity { loosens_upwards })
    }

    /// The corner of a box where most is feasible.
    pub(crate) fn loosest<T: Clone>(&self, low: &[T], high: &[T]) -> Vec<T> {
        let end = |(axis, upwards): (usize, &bool)| {
            let corner = if *upwards { high } else { low };
            corner[axis].clone()
        };
        self.loosens_upwards.iter().enumerate().map(end).collect()
    }

    /// The corner of a box where least is feasible.
    pub(crate) fn tightest<T: Clone>(&self, low: &[T], high: &[T]) -> Vec<T> {
        self.loosest(high, low)
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::Formula;

    use super::*;
    use crate::problem::Case;
    use crate::testing::{polyhedron, square, variables};

    #[test]
    fn a_wider_interval_is_looser_unless_it_is_in_the_cost() {
        let [low, high, start, end] = variables();
        let monotonicity = |cost| {
            let domain = polyhedron([low.at_most(&start), start.at_most(&high)]);
            let feasible = Formula::all([low.at_most(&end), end.at_most(&high)]);
            let cases = vec![Case { feasible, cost }];
            Monotonicity::of(&Problem::new(2, 1, domain, AdversaryRange::Domain, cases).unwrap())
        };
        let found = monotonicity(square(&end)).unwrap();
        assert_eq!(found.loosest(&[1, 5], &[2, 6]), [1, 6]);
        assert_eq!(found.tightest(&[1, 5], &[2, 6]), [2, 5]);
        assert!(monotonicity(square(&high)).is_none());
    }
}
