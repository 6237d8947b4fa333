//! The answer to a general problem.

use num_traits::Zero;
use pumpsynth_optimize::{AffineLaw, Solution, Status, Surd};
use pumpsynth_qe::{Rational, parse_fraction};

use super::layout::{both, formula, inert, table};
use super::result::{cells, range};

pub(crate) fn solution(solution: &Solution) -> String {
    let mut rows = Vec::new();
    if let Some(value) = &solution.value {
        rows.push(["Value".to_owned(), both(value)]);
        let heading = if solution.attained == Some(true) { "Attained at" } else { "Not attained; near" };
        let headings = [heading].into_iter().chain(std::iter::repeat(""));
        rows.extend(
            headings
                .zip(&solution.point)
                .map(|(heading, (name, value))| [heading.to_owned(), format!("{} = {}", inert(name), both(value))]),
        );
    }
    rows.extend(solution.search.iter().map(|search| ["Cells".to_owned(), cells(search)]));
    let mut text = if solution.status == Status::Partial { "PARTIAL result. ".to_owned() } else { String::new() };
    text.extend(solution.reason.iter().map(|reason| format!("{}\n", inert(reason))));
    text += &table("", &rows);
    for branch in solution.policy.iter().filter(|branch| !branch.optimiser.is_empty()) {
        text += &format!(
            "\nFor {}\n",
            range(&branch.span, &inert(solution.adversary.as_deref().unwrap_or_default()), Surd::readable)
        );
        text.extend(branch.optimiser.iter().map(law));
    }
    if !solution.regions.is_empty() {
        text += &format!("{} region(s). Where they meet or overlap, the cheapest wins.\n", solution.regions.len());
    }
    for region in &solution.regions {
        text += &format!("\nFor {}\n", inert(&region.region_text.join(", ")));
        text.extend(region.optimiser.iter().map(law));
        text += &format!("  cost {}\n", inert(&region.cost));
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
    inert(&format!("  {name} = {}", formula(&terms.iter().map(|(a, name)| (a, *name)).collect::<Vec<_>>()))) + "\n"
}
