//! The result document.

use num_traits::Zero;
use pumpsynth_optimize::{Shard, Status, Summary, Surd};
use pumpsynth_qe::Rational;
use serde::{Deserialize, Serialize};

use crate::guard::levels::GuardLevels;
use crate::model::Model;
use crate::model::control::Policy;
use crate::result::level_row::LevelRow;
use crate::result::piece::ControllerPiece;

/// The answer for a model, with everything needed to use it without the model file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Document {
    /// The version of this layout; see [`Document::FORMAT`].
    pub format: u32,
    /// What asks for the pump, unless that is a plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub policy: Option<Policy>,
    /// Whether there is a controller.
    pub status: Status,
    /// Why the status is not `optimal`, in the user's terms.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The model, with its flags applied.
    pub model: Model,
    /// When on the clock the reading is taken. The switches count from it. A result without
    /// it starts at 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cycle_start: Option<Surd>,
    /// If the best of several starts was sought: all that were tried.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cycle_starts: Vec<Surd>,
    /// The stable pairs of L and U, as an SMT-LIB term.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stable_set: Option<String>,
    /// The same in ordinary notation: alternatives, each a list of inequalities.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stable_set_text: Option<Vec<Vec<String>>>,
    /// The start volumes that the controller serves and returns to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interval: Option<Interval>,
    /// The supremum over start volumes of the cost of a cycle. Under levels, the mean cost of one on
    /// the days tuned on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<Surd>,
    /// Whether some start volume costs exactly `value`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub attained: Option<bool>,
    /// The start volume at which `value` is reached or approached.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worst_start: Option<Surd>,
    /// No cell of the grid has a lower value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grid_bound: Option<Surd>,
    /// For a shard that was searched to a tolerance: none of its own cells has a lower value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part_bound: Option<Surd>,
    /// No stable interval, on the grid or off it, has a lower value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Surd>,
    /// `value` less `lower_bound`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<Surd>,
    /// In order, covering the interval exactly once.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub controller: Vec<ControllerPiece>,
    /// In order, for readings outside the interval from which one cycle leads back into it. They
    /// may leave gaps.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub recovery: Vec<ControllerPiece>,
    /// Under levels: the table, with equal rows merged.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<LevelRow>,
    /// Under levels: what else the table did on the days tuned on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tuning: Option<Tuning>,
    /// The guard's levels, if the model has a guard and there is a controller.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub guard: Option<GuardLevels>,
    /// What became of the grid's cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub search: Option<Summary>,
    /// Present if only one part of the grid was searched; see `merge`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
}

/// How a table did on the days that it was tuned on. These are measurements, and prove nothing.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tuning {
    /// How many cycles there were: those of the log, or else samples of the segments' errors.
    pub cycles: usize,
    /// The mean starts in one.
    pub starts: Surd,
    /// The share of them that broke a limit by time of day.
    pub limits_broken: Surd,
}

impl Tuning {
    /// From its fields, in order.
    #[doc(hidden)]
    pub fn new(cycles: usize, starts: Surd, limits_broken: Surd) -> Tuning {
        Tuning {
            cycles,
            starts,
            limits_broken,
        }
    }
}

/// Why a text is not a [`Document`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DocumentError {
    /// It is not JSON, or not the right JSON. The message gives the line.
    #[error("not the result of a pump model: {0}")]
    Unreadable(String),
    /// It has a layout that this release does not know.
    #[error(
        "it has format {0}, but this pumpsynth reads format {known}; upgrade to open it",
        known = Document::FORMAT
    )]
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

/// An [`Interval`] whose ends are fractions, as those of every cell are.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ends {
    pub(crate) low: Rational,
    pub(crate) high: Rational,
}

impl Ends {
    /// As the optimiser's outer variables.
    pub(crate) fn point(&self) -> [Rational; 2] {
        [self.low.clone(), self.high.clone()]
    }
}

impl Document {
    /// The layout that this release writes.
    pub const FORMAT: u32 = 1;

    /// A document with no controller, for the start with this place in [`Model::cycle_starts`].
    #[doc(hidden)]
    pub fn blank(model: &Model, chain: usize) -> Document {
        let starts = model.cycle_starts();
        let start = starts.get(chain).unwrap_or(model.cycle_start());
        let tried: &[Rational] = if model.seeks_best_start() {
            &starts
        } else {
            &[]
        };
        Document {
            format: Document::FORMAT,
            policy: Some(model.policy()).filter(|policy| *policy != Policy::Plan),
            status: Status::Infeasible,
            reason: None,
            model: model.starting_at(start),
            cycle_start: Some(start.clone().into()),
            cycle_starts: tried.iter().cloned().map(Surd::from).collect(),
            stable_set: None,
            stable_set_text: None,
            interval: None,
            value: None,
            attained: None,
            worst_start: None,
            grid_bound: None,
            part_bound: None,
            lower_bound: None,
            gap: None,
            controller: vec![],
            recovery: vec![],
            levels: vec![],
            tuning: None,
            guard: None,
            search: None,
            shard: None,
        }
    }

    /// L and U, if there is an interval and both are fractions.
    pub(crate) fn ends(&self) -> Option<Ends> {
        let interval = self.interval.as_ref()?;
        Some(Ends {
            low: interval.low.as_rational()?.clone(),
            high: interval.high.as_rational()?.clone(),
        })
    }

    /// Reads a document of this or an earlier release.
    ///
    /// # Errors
    /// The text is no result, is of another format, or disagrees with its own model.
    pub fn from_json(text: &str) -> Result<Document, DocumentError> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
        }
        let unreadable = |cause: serde_json::Error| DocumentError::Unreadable(cause.to_string());
        let header: Header = serde_json::from_str(text).map_err(unreadable)?;
        if header.format != Document::FORMAT {
            return Err(DocumentError::Format(header.format));
        }
        let document: Document = serde_json::from_str(text).map_err(unreadable)?;

        let model = &document.model;
        let agrees_with_model = match &document.cycle_start {
            Some(start) => start.as_rational() == Some(model.cycle_start()),
            None => model.cycle_start().is_zero(),
        };
        if model.seeks_best_start() || !agrees_with_model {
            let cause = "`cycle_start` is not the `cycle.start` of its `model`";
            return Err(DocumentError::Unreadable(cause.into()));
        }
        if document.policy.unwrap_or(Policy::Plan) != model.policy() {
            let cause = "`policy` is not the `control.policy` of its `model`";
            return Err(DocumentError::Unreadable(cause.into()));
        }
        Ok(document)
    }

    /// The document as indented JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a document has only string keys")
    }
}
