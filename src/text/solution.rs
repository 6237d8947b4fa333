//! The answer to a general problem.

use num_traits::Zero;
use pumpsynth_optimize::{AffineLaw, Solution, Status, Surd};
use pumpsynth_qe::{Rational, parse_fraction};

use super::layout::{both, formula, inert, table};
use super::result::{cells, range};

pub(crate) fn solution(solution: &Solution) -> String {
    if solution.answers.is_empty() {
        return one_answer(solution);
    }
    let under_heading = |answer: &Solution| {
        format!(
            "Line {}:\n{}",
            answer.line.unwrap_or_default(),
            one_answer(answer)
        )
    };
    solution
        .answers
        .iter()
        .map(under_heading)
        .collect::<Vec<_>>()
        .join("\n")
}

fn point(solution: &Solution) -> impl Iterator<Item = [String; 2]> {
    let heading = match solution.attained {
        Some(true) => "Attained at",
        Some(false) => "Not attained; near",
        None => "For example",
    };
    let headings = [heading].into_iter().chain(std::iter::repeat(""));
    let reals = solution
        .point
        .iter()
        .map(|(name, value)| format!("{} = {}", inert(name), both(value)));
    let booleans = solution
        .booleans
        .iter()
        .map(|(name, truth)| format!("{} = {truth}", inert(name)));
    headings
        .zip(reals.chain(booleans))
        .map(|(heading, value)| [heading.to_owned(), value])
}

fn one_answer(solution: &Solution) -> String {
    let mut rows: Vec<[String; 2]> = solution
        .value
        .iter()
        .map(|value| ["Value".to_owned(), both(value)])
        .collect();
    rows.extend(point(solution));
    rows.extend(
        solution
            .search
            .iter()
            .map(|search| ["Cells".to_owned(), cells(search)]),
    );
    let mut text = if solution.status == Status::Partial {
        "PARTIAL result. ".to_owned()
    } else {
        String::new()
    };
    text.extend(
        solution
            .reason
            .iter()
            .map(|reason| format!("{}\n", inert(reason))),
    );
    text += &table("", &rows);
    for branch in solution
        .policy
        .iter()
        .filter(|branch| !branch.optimiser.is_empty())
    {
        text += &format!(
            "\nFor {}\n",
            range(
                &branch.span,
                &inert(solution.adversary.as_deref().unwrap_or_default()),
                Surd::readable
            )
        );
        text.extend(branch.optimiser.iter().map(law));
    }
    if !solution.regions.is_empty() {
        let best = if solution.maximize {
            "greatest"
        } else {
            "cheapest"
        };
        text += &format!(
            "{} region(s). Where they meet or overlap, the {best} wins.\n",
            solution.regions.len()
        );
    }
    for region in &solution.regions {
        let values = if region.region_text.is_empty() {
            "all values".into()
        } else {
            region.region_text.join(", ")
        };
        text += &format!("\nFor {}\n", inert(&values));
        text.extend(region.optimiser.iter().map(law));
        text += &format!(
            "  {} {}\n",
            if solution.maximize { "value" } else { "cost" },
            inert(&region.cost)
        );
        if !region.attained {
            text += "  For some of these values that point is on a border that is left out, and is only approached.\n";
        }
    }
    for response in &solution.responses {
        text += "\n";
        text.extend(response.lines().map(|line| inert(line) + "\n"));
    }
    text
}

fn law((name, law): (&String, &AffineLaw)) -> String {
    let number = |text: &str| parse_fraction(text).unwrap_or_else(|_| Rational::zero());
    let terms: Vec<(Rational, &str)> = law
        .coefficients
        .iter()
        .map(|(name, a)| (number(a), name.as_str()))
        .chain([(number(&law.constant), "")])
        .collect();
    inert(&format!(
        "  {name} = {}",
        formula(&terms.iter().map(|(a, name)| (a, *name)).collect::<Vec<_>>())
    )) + "\n"
}
