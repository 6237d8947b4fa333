//! A formula laid out flat, for evaluating it at many points.

use pumpsynth_qe::{Constraint, Formula, Int, Node, Rational};

use crate::algebra::homogeneous;

/// Each subformula after those that it contains. The last is the whole.
pub(super) struct Circuit(Vec<Node<usize>>);

/// Whether each subformula holds.
pub(super) struct Truths(Vec<bool>);

impl Truths {
    /// Whether the whole formula does.
    pub(super) fn holds(&self) -> bool {
        self.0.last() == Some(&true)
    }
}

impl Circuit {
    /// The formula must have no quantifiers.
    pub(super) fn new(formula: &Formula) -> Circuit {
        let mut nodes = Vec::new();
        formula.fold(|node| {
            nodes.push(node);
            nodes.len() - 1
        });
        Circuit(nodes)
    }

    /// The truths just after setting out from one point towards another. Those may be the same.
    pub(super) fn truths(&self, from: &[Rational], towards: &[Rational]) -> Truths {
        let [from, towards] = [from, towards].map(homogeneous);
        let mut truths: Vec<bool> = Vec::with_capacity(self.0.len());
        for node in &self.0 {
            truths.push(match node {
                Node::Atom(constraint) => holds_on_leaving(constraint, &from, &towards),
                Node::All(parts) => parts.iter().all(|part| truths[*part]),
                Node::Any(parts) => parts.iter().any(|part| truths[*part]),
                Node::Exists(..) | Node::Forall(..) => {
                    unreachable!("quantifiers are eliminated first")
                }
            });
        }
        Truths(truths)
    }

    /// The constraints that are under no disjunction.
    pub(super) fn certain(&self) -> Vec<Constraint> {
        self.gather(|_| None)
    }

    /// Constraints that hold at a point of the formula, and together imply it.
    pub(super) fn implicant(&self, inside: &Truths) -> Vec<Constraint> {
        self.gather(|parts| parts.iter().copied().find(|part| inside.0[*part]))
    }

    /// The constraints reached from the whole, through every operand of a conjunction and the
    /// chosen one of a disjunction.
    fn gather(&self, choose: impl Fn(&[usize]) -> Option<usize>) -> Vec<Constraint> {
        let mut is_seen = vec![false; self.0.len()];
        let mut pending = vec![self.0.len() - 1];
        let mut constraints = Vec::new();
        while let Some(index) = pending.pop() {
            if is_seen[index] {
                continue;
            }
            is_seen[index] = true;
            match &self.0[index] {
                Node::Atom(constraint) => constraints.push(constraint.clone()),
                Node::All(parts) => pending.extend(parts),
                Node::Any(parts) => pending.extend(choose(parts)),
                Node::Exists(..) | Node::Forall(..) => {
                    unreachable!("quantifiers are eliminated first")
                }
            }
        }
        constraints
    }

    /// A constraint that holds at a point of the formula, and is a reason why another point is
    /// outside it.
    pub(super) fn separator(&self, inside: &Truths, outside: &Truths) -> Constraint {
        let mut index = self.0.len() - 1;
        loop {
            let parts = match &self.0[index] {
                Node::Atom(constraint) => return constraint.clone(),
                Node::All(parts) | Node::Any(parts) => parts,
                Node::Exists(..) | Node::Forall(..) => {
                    unreachable!("quantifiers are eliminated first")
                }
            };
            let differs = parts
                .iter()
                .find(|part| inside.0[**part] && !outside.0[**part]);
            index = *differs.expect(
                "what holds at one point and not at the other has an operand that does the same",
            );
        }
    }
}

/// Whether a constraint holds just after setting out from one homogeneous point towards another.
fn holds_on_leaving(constraint: &Constraint, from: &[Int], towards: &[Int]) -> bool {
    let sign_at = |point: &[Int]| Int::dot(constraint.row().entries(), point).sign();
    let sign = sign_at(from).then_with(|| sign_at(towards));
    sign.is_gt() || (sign.is_eq() && !constraint.is_strict())
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::{Affine, Var};

    use super::*;

    #[test]
    fn a_border_counts_as_the_side_that_one_sets_out_for() {
        let x = Affine::from(Var(0));
        let above_two = Affine::from(2).below(&x);
        let circuit = Circuit::new(&Formula::any([x.at_most(&0.into()), above_two.clone()]));
        let truths = |from: i32, towards: i32| {
            circuit.truths(&[Int::from(from).into()], &[Int::from(towards).into()])
        };
        assert_eq!(
            [
                truths(2, 3).holds(),
                truths(2, 2).holds(),
                truths(2, 0).holds()
            ],
            [true, false, false]
        );
        assert_eq!(
            [circuit.separator(&truths(3, 3), &truths(1, 1))],
            above_two.atoms()[..]
        );
    }
}
