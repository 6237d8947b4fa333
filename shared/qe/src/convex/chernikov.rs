//! Projection by Fourier-Motzkin elimination with Chernikov's rule, for polyhedra whose shadows
//! have many facets.
//!
//! Each derived constraint is a positive combination of the given ones, its *sources*. It follows
//! from the others if its sources include all of another's. After k eliminations that is certain if
//! it has more than k + 1. These tests take no arithmetic, but they hold only if nothing else is
//! dropped on the way. So the simplex prunes just the end.

use num_traits::{Signed, Zero};
use pumpsynth_exact::{Budget, Stopped};

use crate::linear::{Constraint, Var};

/// With more than this on the way, pruning by the simplex at every step is the better hope.
const MOST_COMBINATIONS: usize = 60_000;

/// A derived constraint, and the given ones that it was derived from.
#[derive(Clone)]
struct Combination {
    constraint: Constraint,
    /// One bit for each given constraint.
    sources: u128,
}

/// Constraints, most of them redundant, on what is left when some variables may take any value.
/// `None` if there would be too many.
pub(super) fn project(
    given: &[Constraint],
    hidden: &[Var],
    budget: &Budget,
) -> Result<Option<Vec<Constraint>>, Stopped> {
    if given.len() > u128::BITS as usize {
        return Ok(None);
    }
    let alone = |(index, constraint): (usize, &Constraint)| Combination {
        constraint: constraint.clone(),
        sources: 1 << index,
    };
    let mut combinations: Vec<Combination> = given.iter().enumerate().map(alone).collect();
    let mut remaining = hidden.to_vec();
    while let Some(cheapest) = position_of_cheapest(&remaining, &combinations) {
        let var = remaining.swap_remove(cheapest);
        let eliminated = hidden.len() - remaining.len();
        let most_sources = eliminated as u32 + 1;
        let Some(next) = pair_bounds(var, &combinations, most_sources, budget)? else {
            return Ok(None);
        };
        combinations = next;
    }
    let constraints = combinations.into_iter().map(|each| each.constraint);
    Ok(Some(constraints.collect()))
}

/// Which of some variables has the fewest pairs of bounds.
fn position_of_cheapest(vars: &[Var], combinations: &[Combination]) -> Option<usize> {
    (0..vars.len()).min_by_key(|position| {
        let (lower, upper) = bounds(combinations, vars[*position]);
        lower.len() * upper.len()
    })
}

/// The lower bounds on a variable, and the upper.
fn bounds(combinations: &[Combination], var: Var) -> (Vec<&Combination>, Vec<&Combination>) {
    let with_var = combinations
        .iter()
        .filter(|each| !each.constraint.row().coefficient(var).is_zero());
    with_var.partition(|each| each.constraint.row().coefficient(var).is_positive())
}

/// Eliminates one variable, and keeps the pairs that pass both tests. `None` if too many do.
fn pair_bounds(
    var: Var,
    combinations: &[Combination],
    most_sources: u32,
    budget: &Budget,
) -> Result<Option<Vec<Combination>>, Stopped> {
    let all_sources: Vec<u128> = combinations.iter().map(|each| each.sources).collect();
    // A pair's sources include those of its own two bounds, and must include no others'.
    let is_minimal = |sources: u128| {
        let included = all_sources.iter().filter(|other| **other & !sources == 0);
        included.count() == 2
    };
    let untouched = combinations
        .iter()
        .filter(|each| each.constraint.row().coefficient(var).is_zero());
    let mut next: Vec<Combination> = untouched.cloned().collect();
    let (lower_bounds, upper_bounds) = bounds(combinations, var);
    for lower in lower_bounds {
        for upper in &upper_bounds {
            let sources = lower.sources | upper.sources;
            if sources.count_ones() <= most_sources && is_minimal(sources) {
                budget.spend()?;
                next.push(Combination {
                    constraint: lower.constraint.paired(var, &upper.constraint),
                    sources,
                });
            }
        }
        budget.check()?;
        if next.len() > MOST_COMBINATIONS {
            return Ok(None);
        }
    }
    Ok(Some(next))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::convex::Polyhedron;
    use crate::elimination::quantifiers::is_satisfiable;
    use crate::linear::Row;
    use crate::logic::Formula;
    use pumpsynth_exact::Int;

    /// Small coefficients make many faces that lie in more constraints than they need.
    #[test]
    fn it_gives_the_same_shadow_as_pruning_at_every_step() {
        let mut random = fastrand::Rng::with_seed(3);
        let budget = Budget::unlimited();
        let hidden = [2, 3, 4].map(Var);
        for _ in 0..300 {
            let mut constraint = |_| {
                let entries = [random.i32(0..3)]
                    .into_iter()
                    .chain((0..5).map(|_| random.i32(-1..2)));
                let row = Row::new(entries.map(Int::from).collect());
                Constraint::new(&row, random.u8(..4) == 0)
            };
            let given: Polyhedron = (0..10).map(&mut constraint).collect();
            let pruned = given.project(|var| hidden.contains(&var), &budget).unwrap();
            let combined: Polyhedron = project(given.constraints(), &hidden, &budget)
                .unwrap()
                .unwrap()
                .into_iter()
                .collect();
            let same = pruned
                .as_ref()
                .map_or(false.into(), Formula::from)
                .iff((&combined).into());
            assert!(!is_satisfiable(&!same, &budget).unwrap(), "{given:?}");
        }
    }
}
