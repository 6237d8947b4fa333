//! The result document.

use pumpsynth_optimize::{Outcome, Policy, Shard, Status, Summary, Surd, Verdict};
use pumpsynth_qe::{Budget, Comparison, Formula, Polyhedron, Rational, Stopped, smtlib};
use serde::{Deserialize, Serialize};

use crate::{Law, Model};

/// The answer for a model, with everything needed to use it without the model file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Document {
    /// The version of this layout; see [`Document::FORMAT`].
    pub format: u32,
    /// Whether there is a controller.
    pub status: Status,
    /// Why the status is not `optimal`, in the user's terms.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The model, with its flags applied.
    pub model: Model,
    /// When on the clock the reading is taken. The switches count from it.
    #[serde(default = "start_of_clock")]
    pub cycle_start: Surd,
    /// The stable pairs of L and U, as an SMT-LIB term.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stable_set: Option<String>,
    /// The same in ordinary notation: alternatives, each a list of inequalities.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stable_set_text: Option<Vec<Vec<String>>>,
    /// The start volumes that the controller serves and returns to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interval: Option<Interval>,
    /// The supremum over start volumes of the cost of a cycle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<Surd>,
    /// Whether some start volume costs exactly `value`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub attained: Option<bool>,
    /// The start volume at which `value` is reached or approached.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worst_start: Option<Surd>,
    /// No stable interval, on the grid or off it, has a lower value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Surd>,
    /// `value` less `lower_bound`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<Surd>,
    /// In order, covering the interval exactly once.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub controller: Vec<Law>,
    /// What became of the grid's cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub search: Option<Summary>,
    /// Present if only one part of the grid was searched; see [`crate::merge`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
}

fn start_of_clock() -> Surd {
    Rational::default().into()
}

/// Why a text is not a [`Document`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DocumentError {
    /// It is not JSON, or not the right JSON. The message gives the line.
    #[error("not the result of a pump model: {0}")]
    Unreadable(String),
    /// It has a layout that this release does not know.
    #[error("it has format {0}, but this pumpsynth reads format {known}; upgrade to open it", known = Document::FORMAT)]
    Format(u32),
}

/// The interval [L, U].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interval {
    /// L.
    pub low: Surd,
    /// U.
    pub high: Surd,
}

impl Document {
    /// The layout that this release writes.
    pub const FORMAT: u32 = 1;

    /// Reads a document of this or an earlier release.
    pub fn from_json(text: &str) -> Result<Document, DocumentError> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
        }
        let unreadable = |cause: serde_json::Error| DocumentError::Unreadable(cause.to_string());
        let document: Document = match serde_json::from_str::<Header>(text).map_err(unreadable)?.format {
            Document::FORMAT => serde_json::from_str(text).map_err(unreadable)?,
            other => return Err(DocumentError::Format(other)),
        };
        let model = &document.model;
        if model.seeks_best_start() || document.cycle_start.as_rational() != Some(model.cycle_start()) {
            let cause = "`cycle_start` is not the `cycle.start` of its `model`";
            return Err(DocumentError::Unreadable(cause.into()));
        }
        Ok(document)
    }

    /// The document as indented JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a document has only string keys")
    }

    fn infeasible(model: &Model, reason: Option<String>) -> Document {
        Document {
            format: Document::FORMAT,
            status: Status::Infeasible,
            reason,
            model: model.starting_at(model.cycle_start()),
            cycle_start: model.cycle_start().clone().into(),
            stable_set: None,
            stable_set_text: None,
            interval: None,
            value: None,
            attained: None,
            worst_start: None,
            lower_bound: None,
            gap: None,
            controller: vec![],
            search: None,
            shard: None,
        }
    }

    fn optimal(model: &Model, policy: Policy) -> Document {
        Document {
            status: Status::Optimal,
            interval: Some(Interval { low: policy.point[0].clone().into(), high: policy.point[1].clone().into() }),
            value: Some(policy.value),
            attained: Some(policy.attained),
            worst_start: Some(policy.worst),
            controller: policy.rules.into_iter().map(|rule| Law::from_rule(rule, model.period())).collect(),
            ..Document::infeasible(model, None)
        }
    }
}

impl Model {
    /// The best controller for one interval, on or off the grid.
    pub fn solve_interval(&self, low: &Rational, high: &Rational, budget: &Budget) -> Result<Document, Stopped> {
        Ok(match self.problem().solve_cell(&[low.clone(), high.clone()], budget)? {
            Verdict::Stable(policy) => Document::optimal(self, policy),
            Verdict::Unstable(start) => Document::infeasible(self, Some(self.why_unstable(low, high, start.as_ref()))),
        })
    }

    /// The document for the outcome of a search of [`Model::problem`].
    pub fn present(&self, outcome: Outcome) -> Document {
        let (names, stable_set) = (self.symbols(), outcome.stable_set.as_deref());
        let inequalities =
            |part: &Polyhedron| Comparison::list(part.constraints()).iter().map(|c| c.infix(&names)).collect();
        let mut answer = match outcome.policy {
            Some(policy) => Document::optimal(self, policy),
            None => Document::infeasible(self, Some(self.why_no_cell(stable_set))),
        };
        if let Some(Shard { index, count, .. }) = outcome.shard {
            let reason =
                format!("This is part {index} of {count}, counted from 0. Merge all the parts for the answer.");
            (answer.status, answer.reason) = (Status::Partial, Some(reason));
        }
        if let Some(reason) = outcome.stopped {
            let found = match answer.value {
                Some(_) => "This controller is safe and its value is true, but a better one may exist.",
                None => "No controller had been found yet.",
            };
            (answer.status, answer.reason) = (Status::Partial, Some(format!("{reason} {found}")));
        }
        Document {
            gap: answer.value.as_ref().zip(outcome.lower_bound.as_ref()).map(|(value, bound)| value.plus(&-bound)),
            lower_bound: outcome.lower_bound.map(Surd::from),
            shard: outcome.shard,
            stable_set: stable_set.map(|set| smtlib::term(&Formula::union(set), &names)),
            stable_set_text: stable_set.map(|set| set.iter().map(inequalities).collect()),
            search: Some(outcome.search),
            ..answer
        }
    }
}
