//! The minimum of any quadratic cost on a polyhedron, by visiting every face that can hold it.

use num_traits::Zero;
use pumpsynth_qe::smtlib::Polynomial;
use pumpsynth_qe::{
    Affine, Budget, Constraint, Formula, Int, PointSearch, Polyhedron, Rational, Row, Stopped, Var,
};

use super::branch::{Least, variables};
use crate::Quadratic;
use crate::kkt::for_each_candidate;

/// The variable that comes before the polyhedron's own: how far inside each strict constraint a point must be.
const CLEARANCE: Var = Var(0);

pub(super) fn least(
    polyhedron: &Polyhedron,
    cost: &Polynomial,
    budget: &Budget,
) -> Result<Least, Stopped> {
    let vars = variables(polyhedron.constraints().iter(), cost);
    let cost = Quadratic::of(cost, |term| {
        Affine::new(packed(term.numerator(), &vars), term.denominator().clone())
    });
    let inner: Vec<Var> = (1..=vars.len()).map(Var).collect();

    let closure = polyhedron
        .constraints()
        .iter()
        .map(|wall| Constraint::non_negative(&Row::new(packed(wall.row(), &vars))));
    let mut least: Option<(Rational, Vec<Affine>)> = None;
    let is_bounded = for_each_candidate(&closure.collect(), &cost, &inner, budget, |candidate| {
        let value = candidate.cost().at(&[]);
        if least.as_ref().is_none_or(|(so_far, _)| value < *so_far) {
            least = Some((value, candidate.optimiser()));
        }
    })?;
    let Some((value, optimiser)) = least.filter(|_| is_bounded) else {
        return Ok(Least::Unbounded);
    };
    let point = unpacked(&optimiser, &[], &vars);
    if polyhedron.contains(&point) {
        return Ok(Least::At {
            point,
            is_inside: true,
        });
    }

    // Another minimum may be inside. Then it is the minimum at every small clearance too.
    let value = Quadratic::from(&Affine::from(&value));
    let mut inside = None;
    for_each_candidate(
        &with_clearance(polyhedron, &vars),
        &cost,
        &inner,
        budget,
        |candidate| {
            if *candidate.cost() == value {
                inside = Some((candidate.interior(), candidate.optimiser()));
            }
        },
    )?;
    let Some((clearances, optimiser)) = inside else {
        return Ok(Least::At {
            point,
            is_inside: false,
        });
    };
    let clearance = PointSearch::new(&Formula::from(&clearances), budget)?.find()?;
    let clearance = clearance.expect("a candidate's region has an interior");
    Ok(Least::At {
        point: unpacked(&optimiser, &clearance, &vars),
        is_inside: true,
    })
}

/// A row's entries for the constant, the clearance, and then only some variables.
fn packed(row: &Row, vars: &[Var]) -> Vec<Int> {
    [row.entry(0).clone(), Int::ZERO]
        .into_iter()
        .chain(vars.iter().map(|var| row.coefficient(*var).clone()))
        .collect()
}

fn unpacked(optimiser: &[Affine], clearance: &[Rational], vars: &[Var]) -> Vec<Rational> {
    let mut point = vec![Rational::zero(); vars.last().map_or(0, |last| last.0 + 1)];
    for (var, law) in vars.iter().zip(optimiser) {
        point[var.0] = law.at(clearance);
    }
    point
}

fn with_clearance(polyhedron: &Polyhedron, vars: &[Var]) -> Polyhedron {
    let moved_in = |wall: &Constraint| {
        let mut entries = packed(wall.row(), vars);
        entries[CLEARANCE.0 + 1] = Int::from(-i32::from(wall.is_strict()));
        Constraint::non_negative(&Row::new(entries))
    };
    let is_not_negative = Constraint::non_negative(Affine::from(CLEARANCE).numerator());
    polyhedron
        .constraints()
        .iter()
        .map(moved_in)
        .chain([is_not_negative])
        .collect()
}
