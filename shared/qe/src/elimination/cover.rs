//! Writing a set as a short union of polyhedra.
//!
//! Elimination leaves seams: boundaries between parts of the answer that are not boundaries of the
//! answer. First find the *hull*, the formula's own constraints that hold on the whole set; a
//! convex set is its hull, with no seam. Then describe what the hull has too much of by polyhedra
//! that are as large as possible, and the set itself by polyhedra that avoid those.

use pumpsynth_exact::{Budget, Stopped};

use super::quantifiers::eliminate;
use super::solver::Solver;
use crate::convex::Polyhedron;
use crate::linear::Constraint;
use crate::logic::Formula;

/// Non-empty polyhedra whose union is the set where the formula holds. None is covered by the
/// others, none has a redundant constraint, and a convex set comes back as one.
///
/// # Errors
/// If the budget ends first.
pub fn polyhedra(formula: &Formula, budget: &Budget) -> Result<Vec<Polyhedron>, Stopped> {
    let set = eliminate(formula, budget)?;
    let Some(hull) = hull(&set, budget)? else {
        return Ok(vec![]);
    };
    let excess = prime_implicants(&!set, &hull, budget)?;
    let parts = prime_implicants(&!Formula::union(&excess), &hull, budget)?;
    let within_hull = |part: &Polyhedron| {
        let constraints = hull.constraints().iter().chain(part.constraints());
        Polyhedron::from_iter(constraints.cloned()).irredundant(&[])
    };
    let mut parts: Vec<Polyhedron> = parts.iter().filter_map(within_hull).collect();
    parts.sort();
    Ok(parts)
}

/// Like [`polyhedra`], but quicker in many dimensions, because seams are left in.
///
/// # Errors
/// If the budget ends first.
pub fn disjuncts(formula: &Formula, budget: &Budget) -> Result<Vec<Polyhedron>, Stopped> {
    let set = eliminate(formula, budget)?;
    prime_implicants(&set, &Polyhedron::default(), budget)
}

/// The tightest polyhedron around a set whose faces lie on its atoms' boundaries. `None` if the set
/// is empty.
fn hull(set: &Formula, budget: &Budget) -> Result<Option<Polyhedron>, Stopped> {
    let mut inside = Solver::new(set, budget);
    if !inside.check(&[])? {
        return Ok(None);
    }
    let mut candidates: Vec<Constraint> = set.atoms().into_iter().flat_map(half_spaces).collect();
    // Each point of the set that the solver finds rules out all the candidates that it breaks.
    candidates.retain(|candidate| inside.point_satisfies(candidate));
    let mut hull = Vec::new();
    while let Some(candidate) = candidates.pop() {
        if inside.check(&[candidate.negated().into()])? {
            candidates.retain(|candidate| inside.point_satisfies(candidate));
        } else {
            hull.push(candidate);
        }
    }
    Ok(Polyhedron::from_iter(hull).irredundant(&[]))
}

/// Both sides of an atom's boundary, closed and then open.
fn half_spaces(atom: Constraint) -> [Constraint; 4] {
    let opposite = atom.negated();
    [
        atom.with_strictness(false),
        opposite.with_strictness(false),
        atom.with_strictness(true),
        opposite.with_strictness(true),
    ]
}

/// Polyhedra whose union agrees with `set` inside `context`, where none can lose a constraint and
/// none is covered by the others.
fn prime_implicants(
    set: &Formula,
    context: &Polyhedron,
    budget: &Budget,
) -> Result<Vec<Polyhedron>, Stopped> {
    let mut uncovered = Solver::new(&Formula::all([context.into(), set.clone()]), budget);
    // `implicant` takes a formula that was itself asserted.
    uncovered.assert(set);
    let mut outside = Solver::new(&Formula::all([context.into(), !set.clone()]), budget);
    let mut primes = Vec::new();
    while uncovered.check(&[])? {
        let prime = outside.enlarge_outside(&uncovered.implicant(set))?;
        uncovered.assert(&!Formula::from(&prime));
        primes.push(prime);
    }
    without_redundant(primes, context, budget)
}

/// Drops, from the last to the first, each polyhedron that the others cover within the context.
fn without_redundant(
    mut primes: Vec<Polyhedron>,
    context: &Polyhedron,
    budget: &Budget,
) -> Result<Vec<Polyhedron>, Stopped> {
    let mut solver = Solver::new(&context.into(), budget);
    let mut excluded: Vec<Formula> = primes.iter().map(|prime| !Formula::from(prime)).collect();
    for index in (0..primes.len()).rev() {
        let mut only_here = excluded.clone();
        only_here[index] = !excluded[index].clone();
        if !solver.check(&only_here)? {
            excluded.remove(index);
            primes.remove(index);
        }
    }
    Ok(primes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hull_of_two_intervals_spans_the_space_between_them() {
        let from_zero = Constraint::of(&[0, 1]);
        let to_three = Constraint::of(&[3, -1]);
        let set = Formula::union(&[
            Polyhedron::from_iter([from_zero.clone(), Constraint::of(&[1, -1])]),
            Polyhedron::from_iter([Constraint::of(&[-2, 1]), to_three.clone()]),
        ]);
        let expected = Polyhedron::from_iter([from_zero, to_three]);
        assert_eq!(hull(&set, &Budget::unlimited()), Ok(Some(expected)));
    }
}
