//! A *witness* is a rational point, Booleans included, that has a solution's value. Requests such
//! as `get-model` are answered from it.

use pumpsynth_qe::smtlib::{Context, Request};
use pumpsynth_qe::{Budget, Infimum, Stopped, Var};

use super::solution::Solution;
use crate::algebra::Surd;
use crate::minimum::minimize_at;
use crate::program::compile::may_be_open;
use crate::program::definition::Program;

/// Adds the Booleans and the responses to the solution of a program.
pub(super) fn add_witness(
    solution: &mut Solution,
    program: &Program,
    budget: &Budget,
) -> Result<(), Stopped> {
    let Program {
        context, requests, ..
    } = program;
    let is_needed = requests.iter().any(needs_response)
        || program.booleans().next().is_some()
        || may_be_open(program);
    if !is_needed {
        return Ok(());
    }
    let has_the_value = |found: &Infimum| match &found.value {
        Some(cost) => Some(program.objective_for(&Surd::from(cost.clone()))) == solution.value,
        None => false,
    };
    if let Some(witness) = find_witness(solution, context, budget)?.filter(has_the_value) {
        solution.set_booleans(context, &witness.point);
        return respond(solution, requests, context, &witness, budget);
    }

    // With parameters the point is rational, so it must be on a border that the script leaves out.
    if program.is_explicit() && solution.attained.is_some() {
        solution.attained = Some(false);
    }
    for request in requests.iter().filter(|request| needs_response(request)) {
        let command = request.command();
        solution
            .responses
            .push(format!("; {command} has no one rational point to tell of"));
    }
    Ok(())
}

/// A solution's point, with the Booleans that give it its value. `None` if the point is irrational
/// or only a limit.
pub(super) fn find_witness(
    solution: &Solution,
    context: &Context,
    budget: &Budget,
) -> Result<Option<Infimum>, Stopped> {
    if solution.attained != Some(true) {
        return Ok(None);
    }
    let mut held = Vec::new();
    for (index, constant) in context.constants.iter().enumerate() {
        let Some(value) = solution.point.get(&constant.value.name) else {
            continue;
        };
        let Some(value) = value.as_rational() else {
            return Ok(None);
        };
        held.push((Var(index), value.clone()));
    }
    let mut best = None;
    minimize_at(context, &held, budget, &mut best)?;
    Ok(best)
}

/// Adds the response to each request at what was `found`. If it is stopped, those so far stay.
pub(super) fn respond(
    solution: &mut Solution,
    requests: &[Request],
    context: &Context,
    found: &Infimum,
    budget: &Budget,
) -> Result<(), Stopped> {
    for request in requests.iter().filter(|request| needs_response(request)) {
        let response = request.respond(context, found, budget)?;
        solution.responses.push(response);
    }
    Ok(())
}

/// A solution's value answers `get-objectives` already.
fn needs_response(request: &Request) -> bool {
    request.command() != "get-objectives"
}
