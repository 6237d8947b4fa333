//! A problem's cases are closed, and a script's need not be. Closing them changes no minimum if
//! each point that it adds is feasible anyway, and gets no lower cost than it has.

use num_traits::Signed;
use pumpsynth_qe::smtlib::{Polynomial, ScriptError};
use pumpsynth_qe::{Budget, Constraint, Formula, Int, Node, Polyhedron, Simplex, is_satisfiable};

use super::cases::ScriptCase;
use crate::kkt::for_each_candidate;
use crate::program::definition::{Program, ProgramError};

/// A quick test. If it is `false`, the feasible set is closed and the cost has no jump.
pub(crate) fn may_be_open(program: &Program) -> bool {
    let has_strict = |node: Node<bool>| match node {
        Node::Atom(constraint) => constraint.is_strict(),
        Node::All(parts) | Node::Any(parts) => parts.contains(&true),
        Node::Exists(..) | Node::Forall(..) => true,
    };
    program.objective().cost.len() > 1 || program.context.asserted().fold(has_strict)
}

/// Fails if closing each part would change the minimum.
pub(super) fn check(
    program: &Program,
    cases: &[ScriptCase],
    budget: &Budget,
) -> Result<(), ProgramError> {
    let feasible = Formula::any(cases.iter().map(|case| case.set.clone()));
    for case in cases {
        for part in &case.parts {
            let closure = part.closed();
            if *part == closure {
                continue;
            }
            let added = Formula::all([Formula::from(&closure), !case.set.clone()]);
            if is_satisfiable(&added, budget)? {
                check_closed(program, part, &feasible, budget)?;
                check_no_jump(program, &closure, &case.cost, cases, budget)?;
            }
        }
    }
    Ok(())
}

/// Fails if a border that a part leaves out has a point that is not `feasible`.
fn check_closed(
    program: &Program,
    part: &Polyhedron,
    feasible: &Formula,
    budget: &Budget,
) -> Result<(), ProgramError> {
    let constraints = part.constraints().iter();
    for strict in constraints.filter(|constraint| constraint.is_strict()) {
        let missing = Formula::all([
            Formula::from(&part.closed()),
            Formula::from(strict.negated()),
            !feasible.clone(),
        ]);
        if is_satisfiable(&missing, budget)? {
            return Err(not_closed(program, strict));
        }
    }
    Ok(())
}

/// The error for a strict constraint, at the assertion that has it if there is one.
fn not_closed(program: &Program, strict: &Constraint) -> ProgramError {
    let bound = strict.comparison().infix(&program.context.symbols());
    let message = format!(
        "the feasible set is not closed: `{bound}` leaves out its border. \
         With an outer variable or an adversary it must be"
    );
    let mut assertions = program.context.assertions.iter();
    match assertions.find(|assertion| assertion.value.atoms().contains(strict)) {
        Some(assertion) => ScriptError::new(message, &assertion.span).into(),
        None => program.error_at_objective(message),
    }
}

/// A case's `cost` is taken on the `closure` of its part. That is wrong if it undercuts the case
/// that really applies on the border.
fn check_no_jump(
    program: &Program,
    closure: &Polyhedron,
    cost: &Polynomial,
    cases: &[ScriptCase],
    budget: &Budget,
) -> Result<(), ProgramError> {
    let layout = &program.layout;
    let vars = layout.all();
    for other in cases.iter().filter(|other| other.cost != *cost) {
        let negated = layout.cost(&other.cost) * &Int::from(-1).into();
        let excess = layout.cost(cost) + &negated;
        for other_part in &other.parts {
            let Some(border) = intersection(closure, other_part) else {
                continue;
            };
            let border = layout.polyhedron(&border);
            let mut undercuts = false;
            let is_bounded = for_each_candidate(&border, &excess, &vars, budget, |candidate| {
                undercuts |= candidate.cost().at(&[]).is_negative();
            })?;
            if undercuts || !is_bounded {
                return Err(program.error_at_objective(
                    "the cost jumps up at the border of one of its conditions, \
                     so a minimum need not exist",
                ));
            }
        }
    }
    Ok(())
}

/// `None` if it is empty.
fn intersection(one: &Polyhedron, other: &Polyhedron) -> Option<Polyhedron> {
    let constraints = one.constraints().iter().chain(other.constraints());
    let both: Polyhedron = constraints.cloned().collect();
    let mut simplex: Simplex = both.constraints().iter().cloned().collect();
    simplex.check().then_some(both)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The message with which a script in `x`, from 0 to 2, is refused.
    fn refusal(commands: &str) -> Option<String> {
        let budget = Budget::unlimited();
        let text = format!("(declare-const x Real) (assert (<= 0 x 2)) {commands}");
        let program = Program::read(&text).unwrap();
        let cases = ScriptCase::all_of(&program, &budget).unwrap();
        check(&program, &cases, &budget)
            .err()
            .map(|error| error.to_string())
    }

    #[test]
    fn a_border_may_be_left_out_only_if_another_part_has_it() {
        assert_eq!(refusal("(minimize (ite (< x 1) x (* x x)))"), None);
        let message = refusal("(assert (< x 1)) (minimize x)").unwrap();
        assert!(message.contains("is not closed"), "{message}");
    }

    #[test]
    fn the_border_of_a_jump_must_belong_to_its_cheaper_side() {
        assert_eq!(refusal("(minimize (ite (<= x 1) 0 5))"), None);
        let message = refusal("(minimize (ite (< x 1) 0 5))").unwrap();
        assert!(message.contains("jumps up"), "{message}");
    }
}
