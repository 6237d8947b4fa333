//! Projection by Fourier-Motzkin elimination.
//!
//! A variable that an equation fixes is substituted. Any other goes by setting each of its lower
//! bounds against each of its upper bounds. That can square the number of constraints, so the
//! simplex drops the redundant ones at every step.

use num_traits::{Signed, Zero};
use pumpsynth_exact::{Budget, Stopped};

use super::chernikov;
use super::polyhedron::Polyhedron;
use super::simplex::Simplex;
use crate::linear::{Constraint, Var};

/// If a step that is not the last would test this many pairs of bounds, the later ones would test
/// far more.
const MANY_PAIRS: usize = 1_500;

impl Polyhedron {
    /// The irredundant shadow that is left when the `hidden` variables may take any value. `None`
    /// if the polyhedron is empty.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn project(
        &self,
        hidden: impl Fn(Var) -> bool,
        budget: &Budget,
    ) -> Result<Option<Polyhedron>, Stopped> {
        let mut shadow = self.clone();
        let mut before_pairing = None;
        let mut has_tried_chernikov = false;
        loop {
            budget.spend()?;
            if let Some((var, equation)) = find_equation(&shadow, &hidden) {
                let substituted = |constraint: &Constraint| constraint.without(var, equation.row());
                shadow = shadow.constraints().iter().map(substituted).collect();
                continue;
            }
            let Some(pruned) = shadow.irredundant(&[]) else {
                return Ok(None);
            };
            let Some(var) = cheapest_to_eliminate(&pruned, &hidden) else {
                return Ok(Some(pruned));
            };

            // Chernikov's rule does not hold after pruning, so it starts again from the first step.
            let start = before_pairing.get_or_insert_with(|| pruned.clone());
            let pairs = lower_bounds(&pruned, var).count() * upper_bounds(&pruned, var).count();
            if pairs > MANY_PAIRS && !has_tried_chernikov && hidden_vars(&pruned, &hidden).len() > 1
            {
                has_tried_chernikov = true;
                let vars = hidden_vars(start, &hidden);
                if let Some(derived) = chernikov::project(start.constraints(), &vars, budget)? {
                    shadow = add_unless_implied(vec![], derived.into_iter(), budget)?;
                    continue;
                }
            }
            shadow = pair_bounds(&pruned, var, budget)?;
        }
    }
}

/// A hidden variable, and a constraint on it whose opposite is present too.
fn find_equation(
    polyhedron: &Polyhedron,
    hidden: impl Fn(Var) -> bool,
) -> Option<(Var, &Constraint)> {
    let constraints = polyhedron.constraints();
    for constraint in constraints.iter().filter(|c| !c.is_strict()) {
        let Some((var, _)) = constraint.row().terms().find(|(var, _)| hidden(*var)) else {
            continue;
        };
        let opposite = constraint.negated().with_strictness(false);
        if constraints.binary_search(&opposite).is_ok() {
            return Some((var, constraint));
        }
    }
    None
}

/// The hidden variables that occur, in order.
fn hidden_vars(polyhedron: &Polyhedron, hidden: impl Fn(Var) -> bool) -> Vec<Var> {
    let rows = || polyhedron.constraints().iter().map(Constraint::row);
    let last = rows().filter_map(|row| row.last_var()).max();
    let width = last.map_or(0, |last| last.0 + 1);
    let occurs = |var: Var| rows().any(|row| !row.coefficient(var).is_zero());
    (0..width)
        .map(Var)
        .filter(|var| hidden(*var) && occurs(*var))
        .collect()
}

/// The hidden variable whose elimination adds the fewest constraints.
fn cheapest_to_eliminate(polyhedron: &Polyhedron, hidden: impl Fn(Var) -> bool) -> Option<Var> {
    let growth = |var: &Var| {
        let lower = lower_bounds(polyhedron, *var).count() as i64;
        let upper = upper_bounds(polyhedron, *var).count() as i64;
        lower * upper - lower - upper
    };
    hidden_vars(polyhedron, hidden)
        .into_iter()
        .min_by_key(growth)
}

fn lower_bounds(polyhedron: &Polyhedron, var: Var) -> impl Iterator<Item = &Constraint> {
    let constraints = polyhedron.constraints().iter();
    constraints.filter(move |c| c.row().coefficient(var).is_positive())
}

fn upper_bounds(polyhedron: &Polyhedron, var: Var) -> impl Iterator<Item = &Constraint> {
    let constraints = polyhedron.constraints().iter();
    constraints.filter(move |c| c.row().coefficient(var).is_negative())
}

/// Eliminates `var` by setting each lower bound against each upper bound.
fn pair_bounds(polyhedron: &Polyhedron, var: Var, budget: &Budget) -> Result<Polyhedron, Stopped> {
    let constraints = polyhedron.constraints().iter();
    let untouched = constraints.filter(|c| c.row().coefficient(var).is_zero());
    let derived = lower_bounds(polyhedron, var)
        .flat_map(|lower| upper_bounds(polyhedron, var).map(|upper| lower.paired(var, upper)));
    add_unless_implied(untouched.cloned().collect(), derived, budget)
}

/// Most derived constraints are redundant, so one that follows from those before it is dropped at
/// once.
fn add_unless_implied(
    mut kept: Vec<Constraint>,
    derived: impl Iterator<Item = Constraint>,
    budget: &Budget,
) -> Result<Polyhedron, Stopped> {
    let mut simplex: Simplex = kept.iter().cloned().collect();
    for constraint in derived {
        budget.spend()?;
        if simplex.admits(&constraint.negated()) {
            simplex.push(constraint.clone());
            kept.push(constraint);
        }
    }
    Ok(kept.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn without_y<const N: usize>(constraints: [Constraint; N]) -> Option<Polyhedron> {
        let polyhedron = Polyhedron::from_iter(constraints);
        polyhedron
            .project(|var| var == Var(1), &Budget::unlimited())
            .unwrap()
    }

    #[test]
    fn a_pair_with_a_strict_bound_is_strict() {
        // x < y <= 3 - x leaves 2x < 3.
        let above_x = Constraint::of(&[0, -1, 1]).with_strictness(true);
        let shadow = without_y([above_x, Constraint::of(&[3, -1, -1])]).unwrap();
        assert_eq!(
            shadow.constraints(),
            [Constraint::of(&[3, -2]).with_strictness(true)]
        );
    }

    #[test]
    fn an_equation_is_substituted() {
        // y = 2x and y <= 6 leave x <= 3.
        let shadow = without_y([
            Constraint::of(&[0, 2, -1]),
            Constraint::of(&[0, -2, 1]),
            Constraint::of(&[6, 0, -1]),
        ]);
        assert_eq!(shadow.unwrap().constraints(), [Constraint::of(&[3, -1])]);
    }
}
