//! The answer to an SMT-LIB script.

use num_traits::Zero;
use pumpsynth_optimize::{AffineLaw, Solution, Status, Surd};
use pumpsynth_qe::{Rational, parse_fraction};

use super::facts::cells;
use super::layout::{escaped, row, table};
use super::numbers::{exact_and_decimal, formula};
use super::spans::inequalities;

/// The one answer of a script, or each of several under the number of its question's line.
pub(crate) fn solution(solution: &Solution) -> String {
    if solution.answers.is_empty() {
        return one_answer(solution);
    }
    let under_heading = |answer: &Solution| {
        let line = answer.line.unwrap_or_default();
        format!("Line {line}:\n{}", one_answer(answer))
    };
    let answers: Vec<String> = solution.answers.iter().map(under_heading).collect();
    answers.join("\n")
}

fn one_answer(solution: &Solution) -> String {
    let mut text = String::new();
    if solution.status == Status::Partial {
        text += "PARTIAL result. ";
    }
    if let Some(reason) = &solution.reason {
        text += &format!("{}\n", escaped(reason));
    }
    text += &table("", &facts(solution));
    text += &policy(solution);
    text += &regions(solution);
    for response in &solution.responses {
        text += "\n";
        text.extend(response.lines().map(|line| escaped(line) + "\n"));
    }
    text
}

fn facts(solution: &Solution) -> Vec<[String; 2]> {
    let mut rows = Vec::new();
    if let Some(value) = &solution.value {
        rows.push(row("Value", exact_and_decimal(value)));
    }
    let heading = match solution.attained {
        Some(true) => "Attained at",
        Some(false) => "Not attained; near",
        None => "For example",
    };
    for (index, assignment) in point(solution).into_iter().enumerate() {
        rows.push(row(if index == 0 { heading } else { "" }, assignment));
    }
    if let Some(search) = &solution.search {
        rows.push(row("Cells", cells(search)));
    }
    rows
}

/// `name = value` for each real, then for each Boolean.
fn point(solution: &Solution) -> Vec<String> {
    let mut assignments = Vec::new();
    for (name, value) in &solution.point {
        assignments.push(format!("{} = {}", escaped(name), exact_and_decimal(value)));
    }
    for (name, truth) in &solution.booleans {
        assignments.push(format!("{} = {truth}", escaped(name)));
    }
    assignments
}

/// The inner variables' laws, on each span of the adversary.
fn policy(solution: &Solution) -> String {
    let adversary = escaped(solution.adversary.as_deref().unwrap_or_default());
    let mut text = String::new();
    for piece in &solution.policy {
        if !piece.optimiser.is_empty() {
            let span = inequalities(&piece.span, &adversary, Surd::readable);
            text += &format!("\nFor {span}\n");
            text.extend(
                piece
                    .optimiser
                    .iter()
                    .map(|(name, law)| equation(name, law)),
            );
        }
    }
    text
}

/// The laws and the cost on each region of the parameters.
fn regions(solution: &Solution) -> String {
    let count = solution.regions.len();
    if count == 0 {
        return String::new();
    }
    let best = if solution.maximize {
        "greatest"
    } else {
        "cheapest"
    };
    let objective = if solution.maximize { "value" } else { "cost" };
    let mut text = format!("{count} region(s). Where they meet or overlap, the {best} wins.\n");
    for piece in &solution.regions {
        let region = if piece.region_text.is_empty() {
            "all values".into()
        } else {
            piece.region_text.join(", ")
        };
        text += &format!("\nFor {}\n", escaped(&region));
        text.extend(
            piece
                .optimiser
                .iter()
                .map(|(name, law)| equation(name, law)),
        );
        text += &format!("  {objective} {}\n", escaped(&piece.cost));
        if !piece.attained {
            text += "  For some of these values that point is on a border that is left out, and is \
                     only approached.\n";
        }
    }
    text
}

/// One variable's law, as a line.
fn equation(variable: &str, law: &AffineLaw) -> String {
    let number = |text: &str| parse_fraction(text).unwrap_or_else(|_| Rational::zero());
    let mut terms: Vec<(Rational, &str)> = Vec::new();
    for (name, coefficient) in &law.coefficients {
        terms.push((number(coefficient), name));
    }
    terms.push((number(&law.constant), ""));
    let terms: Vec<_> = terms.iter().map(|(value, name)| (value, *name)).collect();
    escaped(&format!("  {variable} = {}", formula(&terms))) + "\n"
}
