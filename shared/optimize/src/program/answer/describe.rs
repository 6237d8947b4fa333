//! A problem's outcome in the terms of its script: by the variables' names, and with the
//! objective's sign.

use indexmap::IndexMap;
use num_traits::Zero;
use pumpsynth_qe::smtlib::{self, Symbol};
use pumpsynth_qe::{Affine, Comparison, Formula, Rational};

use super::solution::{AffineLaw, Region, Solution, SolutionPiece, empty_set_reason};
use crate::algebra::{Law, Surd};
use crate::kkt::Piece;
use crate::problem::{Policy, PolicyPiece};
use crate::program::definition::Program;
use crate::search::{Outcome, Status};

/// The solution, as far as the outcome itself tells.
pub(super) fn describe(program: &Program, outcome: Outcome, at: Option<&[Rational]>) -> Solution {
    let Program { context, roles, .. } = program;
    let mut solution = Solution::new(context);
    if let Some(var) = roles.adversary {
        solution.adversary = Some(context.constants[var.0].value.name.clone());
    }
    if !roles.outer.is_empty() {
        solution.search = Some(outcome.search);
    }

    if let Some(policy) = outcome.policy {
        set_policy(&mut solution, program, policy);
    } else if let Some(point) = at {
        set_value_at(&mut solution, program, &outcome.pieces, point);
    } else {
        let regions = outcome.pieces.iter().map(|piece| region(program, piece));
        solution.regions = regions.collect();
    }

    if solution.value.is_none() && solution.regions.is_empty() {
        let reason = match outcome.stable_set.as_deref() {
            Some([]) => empty_set_reason(false),
            _ if at.is_some() => empty_set_reason(true),
            _ => "The feasible set has no point on the grid. Try a finer --step.",
        };
        solution.set_status(Status::Infeasible, reason);
    }
    if let Some(reason) = outcome.stopped {
        solution.set_status(Status::Partial, &reason);
    }
    solution
}

/// Sets the value and the point of the best cell, and the inner choice for each value of the
/// adversary.
fn set_policy(solution: &mut Solution, program: &Program, policy: Policy) {
    let Program {
        context, layout, ..
    } = program;
    solution.point = layout.named(worst_point(&policy), context);
    solution.value = Some(program.objective_for(&policy.value));
    solution.attained = Some(policy.attained);
    if program.roles.adversary.is_none() {
        return;
    }
    let symbols = layout.symbols(context);
    let adversary = &symbols[layout.adversary().0];
    let law = |[constant, slope]: Law| AffineLaw::new(&constant, [(adversary, slope)]);
    for piece in policy.rules {
        let laws = piece.optimiser.into_iter().map(law);
        solution.policy.push(SolutionPiece {
            span: piece.span,
            optimiser: by_name(program, &symbols, laws),
        });
    }
}

/// The outer variables, the adversary's worst value, and the cheapest inner choice for that.
fn worst_point(policy: &Policy) -> Vec<Surd> {
    let worst = &policy.worst;
    let reaches_value = |piece: &&PolicyPiece| {
        let is_in_closure = piece.span.from <= *worst && *worst <= piece.span.to;
        is_in_closure && worst.apply(&piece.cost) == policy.value
    };
    // Where two pieces meet, the one that owns the point is preferred.
    let pieces = policy.rules.iter().filter(reaches_value);
    let piece = pieces.max_by_key(|piece| piece.span.contains(worst));

    let mut point: Vec<Surd> = policy.point.iter().cloned().map(Surd::from).collect();
    point.push(worst.clone());
    if let Some(piece) = piece {
        for [constant, slope] in &piece.optimiser {
            point.push(worst.apply(&[constant.clone(), slope.clone(), Rational::zero()]));
        }
    }
    point
}

/// Sets the value and the point of the cheapest piece at some values of the parameters, if any has
/// them.
fn set_value_at(solution: &mut Solution, program: &Program, pieces: &[Piece], at: &[Rational]) {
    let holding = pieces.iter().filter(|piece| piece.region.contains(at));
    let Some(piece) = holding.min_by_key(|piece| piece.cost.at(at)) else {
        return;
    };
    let absent_adversary = Rational::zero();
    let mut point = at.to_vec();
    point.push(absent_adversary);
    point.extend(piece.optimiser.iter().map(|law| law.at(at)));
    let point = point.into_iter().map(Surd::from).collect();

    solution.point = program.layout.named(point, &program.context);
    solution.value = Some(program.objective_for(&piece.cost.at(at).into()));
    solution.attained = Some(true);
}

/// One piece of an explicit solution, as text.
fn region(program: &Program, piece: &Piece) -> Region {
    let symbols = program.layout.symbols(&program.context);
    let law = |law: &Affine| {
        let vars = law.numerator().terms().map(|(var, _)| var);
        let terms = vars.map(|var| (&symbols[var.0], law.coefficient(var)));
        AffineLaw::new(&law.constant(), terms)
    };
    let comparisons = Comparison::list(piece.region.constraints());
    let objective = piece.cost.clone() * &program.sign();
    Region {
        region: smtlib::term(&Formula::from(&piece.region), &symbols),
        region_text: comparisons
            .iter()
            .map(|comparison| comparison.infix(&symbols))
            .collect(),
        optimiser: by_name(program, &symbols, piece.optimiser.iter().map(law)),
        cost: smtlib::polynomial(&objective.polynomial(), &symbols),
        attained: true,
    }
}

/// The laws of the inner variables under their names. The `symbols` are those of the whole problem.
fn by_name(
    program: &Program,
    symbols: &[Symbol],
    laws: impl Iterator<Item = AffineLaw>,
) -> IndexMap<String, AffineLaw> {
    let inner = &symbols[program.layout.adversary().0 + 1..];
    inner
        .iter()
        .map(|symbol| symbol.name.clone())
        .zip(laws)
        .collect()
}
