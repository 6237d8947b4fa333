//! Writing a set as a short union of polyhedra.
//!
//! Elimination leaves seams: boundaries between parts of the answer that are not boundaries of the
//! answer. First find the *hull*, the formula's own constraints that hold on the whole set; a convex
//! set is its hull, with no seam. Then describe what the hull has too much of by polyhedra that are
//! as large as possible, and the set itself by polyhedra that avoid those.

use crate::solver::Solver;
use crate::{Budget, Constraint, Formula, Polyhedron, Stopped, eliminate};

/// Non-empty polyhedra whose union is the set where the formula holds. None is covered by the
/// others, none has a redundant constraint, and a convex set comes back as one.
pub fn polyhedra(formula: &Formula, budget: &Budget) -> Result<Vec<Polyhedron>, Stopped> {
    let set = eliminate(formula, budget)?;
    let Some(hull) = hull(&set, budget)? else {
        return Ok(vec![]);
    };
    let notches = primes(&!set, &hull, budget)?;
    let parts = primes(&!Formula::union(&notches), &hull, budget)?;
    let within_hull = |part: &Polyhedron| {
        hull.constraints()
            .iter()
            .chain(part.constraints())
            .cloned()
            .collect::<Polyhedron>()
            .irredundant(&[])
    };
    let mut parts: Vec<Polyhedron> = parts.iter().filter_map(within_hull).collect();
    parts.sort();
    Ok(parts)
}

/// Like [`polyhedra`], but quicker in many dimensions, because seams are left in.
pub fn disjuncts(formula: &Formula, budget: &Budget) -> Result<Vec<Polyhedron>, Stopped> {
    primes(&eliminate(formula, budget)?, &Polyhedron::default(), budget)
}

fn hull(set: &Formula, budget: &Budget) -> Result<Option<Polyhedron>, Stopped> {
    let mut inside = Solver::new(set, budget);
    if !inside.check(&[])? {
        return Ok(None);
    }
    let variants = |atom: Constraint| {
        let opposite = atom.negated();
        [false, true].map(|strict| {
            [
                atom.with_strictness(strict),
                opposite.with_strictness(strict),
            ]
        })
    };
    let mut candidates: Vec<Constraint> = set
        .atoms()
        .into_iter()
        .flat_map(variants)
        .flatten()
        .collect();
    candidates.retain(|candidate| inside.point_satisfies(candidate));
    let mut hull = Vec::new();
    while let Some(candidate) = candidates.pop() {
        if inside.check(&[candidate.negated().into()])? {
            candidates.retain(|candidate| inside.point_satisfies(candidate));
        } else {
            hull.push(candidate);
        }
    }
    Ok(hull.into_iter().collect::<Polyhedron>().irredundant(&[]))
}

/// Polyhedra whose union agrees with `set` inside `context`, where none can lose a constraint and
/// none is covered by the others.
fn primes(
    set: &Formula,
    context: &Polyhedron,
    budget: &Budget,
) -> Result<Vec<Polyhedron>, Stopped> {
    let mut uncovered = Solver::new(&Formula::all([context.into(), set.clone()]), budget);
    uncovered.assert(set);
    let mut outside = Solver::new(&Formula::all([context.into(), !set.clone()]), budget);
    let mut primes = Vec::new();
    while uncovered.check(&[])? {
        let prime = enlarged(&uncovered.implicant(set), &mut outside)?;
        uncovered.assert(&!Formula::from(&prime));
        primes.push(prime);
    }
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

/// Drops constraints from a polyhedron for as long as it meets nothing that `outside` accepts.
pub(crate) fn enlarged(
    polyhedron: &Polyhedron,
    outside: &mut Solver,
) -> Result<Polyhedron, Stopped> {
    let mut untried: Vec<(&Constraint, Formula)> = polyhedron
        .constraints()
        .iter()
        .map(|c| (c, c.clone().into()))
        .collect();
    let mut needed: Vec<(&Constraint, Formula)> = Vec::new();
    while let Some(candidate) = untried.pop() {
        let rest: Vec<Formula> = needed
            .iter()
            .chain(&untried)
            .map(|(_, formula)| formula.clone())
            .collect();
        if outside.check(&rest)? {
            needed.push(candidate);
        } else {
            untried.retain(|(_, formula)| outside.blames(formula));
        }
    }
    Ok(needed
        .into_iter()
        .map(|(constraint, _)| constraint.clone())
        .collect())
}
