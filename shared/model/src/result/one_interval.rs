//! The result for one interval that the user names. It takes no search over the grid.

use pumpsynth_optimize::{Status, Surd, Verdict};
use pumpsynth_qe::{Budget, Stopped};

use crate::encode::{chain, enumeration};
use crate::model::Model;
use crate::result::diagnose;
use crate::result::document::{Document, Ends};
use crate::result::present::{NOT_PROVEN_BEST, set_controller};

/// What one start of the cycle gives for the interval.
struct Answer {
    verdict: Verdict,
    /// If the verdict is not proved to be the best: a lower bound on the interval's value.
    open_bound: Option<Surd>,
}

pub(super) fn solve(model: &Model, interval: &Ends, budget: &Budget) -> Result<Document, Stopped> {
    let mut answers = answer_for_each_start(model, interval, budget)?;
    let open_bound = answers
        .iter()
        .filter_map(|answer| answer.open_bound.clone())
        .min();
    let chain = cheapest(&answers).unwrap_or(0);

    let mut document = Document::blank(model, chain);
    match answers.swap_remove(chain).verdict {
        Verdict::Stable(policy) => set_controller(&mut document, policy),
        Verdict::Unstable(start) => {
            document.reason = Some(diagnose::why_unstable(model, interval, start.as_ref()));
        }
    }
    if let Some(bound) = open_bound
        && document.value.as_ref().is_none_or(|value| bound < *value)
    {
        let found = match document.value {
            Some(_) => NOT_PROVEN_BEST,
            None => "No controller was found.",
        };
        document.status = Status::Partial;
        document.reason = Some(format!(
            "With an uncertain pump rate, a model this large is solved only between bounds. \
             {found} None costs less than {}.",
            bound.rounded()
        ));
    }
    if model.guard.is_some() {
        document.recover(budget)?;
    }
    Ok(document)
}

fn answer_for_each_start(
    model: &Model,
    interval: &Ends,
    budget: &Budget,
) -> Result<Vec<Answer>, Stopped> {
    if enumeration::is_enumerated(model, false) {
        return Ok(vec![Answer {
            verdict: model.problem().solve_cell(&interval.point(), budget)?,
            open_bound: None,
        }]);
    }
    let chains = chain::for_each_start(model, budget)?;
    let mut answers = Vec::new();
    for chain in 0..chains.iter().len() {
        let (verdict, open_bound) = chains.solve_cell(chain, &interval.point(), budget)?;
        answers.push(Answer {
            verdict,
            open_bound,
        });
    }
    Ok(answers)
}

/// The place of the first stable answer with the least value.
fn cheapest(answers: &[Answer]) -> Option<usize> {
    let ranked = answers
        .iter()
        .enumerate()
        .filter_map(|(chain, answer)| match &answer.verdict {
            Verdict::Stable(policy) => Some((&policy.value, chain)),
            Verdict::Unstable(_) => None,
        });
    let (_, chain) = ranked.min()?;
    Some(chain)
}
