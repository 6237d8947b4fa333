//! The form in which the coordinator calls its users' languages: with every field of a request,
//! typed errors, and a budget for each step.

use pumpsynth_feedback::Tuned;
use pumpsynth_optimize::{Outcome, Problem};
use pumpsynth_proto::latest::{Point, SubmitRequest, Sweep};
use pumpsynth_qe::{Budget, Rational};

/// A translator's own error. It prints as the whole message for the user.
pub type TranslationError = Box<dyn std::error::Error + Send + Sync>;

/// A job, in the coordinator's terms.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Compiled {
    /// What to solve.
    pub problem: Problem,
    /// The step of the grid.
    pub step: Rational,
    /// Whether the pieces themselves are the answer, so that no grid is searched.
    pub explicit: bool,
    /// What to call the job.
    pub label: String,
    /// What to tell the submitter.
    pub warnings: Vec<String>,
    /// For a problem along several chains: what to call each.
    #[doc(hidden)]
    pub chain_labels: Vec<String>,
}

impl Compiled {
    /// A job with no label and no warnings.
    pub fn new(problem: Problem, step: Rational) -> Compiled {
        Compiled {
            problem,
            step,
            explicit: false,
            label: String::new(),
            warnings: vec![],
            chain_labels: vec![],
        }
    }
}

/// What a request asks for.
#[derive(Debug)]
pub enum Translated {
    /// The search of a grid.
    Search(Compiled),
    /// A table of levels.
    Tuning {
        /// With none, the answer needs no table.
        problem: Option<pumpsynth_feedback::Problem>,
        /// What to call the job.
        label: String,
        /// What to tell the submitter.
        warnings: Vec<String>,
    },
    /// The points of the request's own sweep, which workers read for themselves.
    Sweep {
        /// What to call the job.
        label: String,
        /// How many there are.
        points: u32,
    },
}

impl Translated {
    pub(crate) fn warnings(&self) -> &[String] {
        match self {
            Translated::Search(Compiled { warnings, .. }) | Translated::Tuning { warnings, .. } => {
                warnings
            }
            Translated::Sweep { .. } => &[],
        }
    }
}

/// Translates at both ends of a job.
#[doc(hidden)]
pub trait Translator: Send + Sync + 'static {
    /// Reads submitted text.
    fn compile(
        &self,
        request: &SubmitRequest,
        budget: &Budget,
    ) -> Result<Translated, TranslationError>;

    /// Writes the result document of a request that compiled.
    fn present(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<String, TranslationError>;

    /// The same for a tuning. It has a table unless it had no problem. `stopped_by` is words like
    /// "the timeout of 1.5 s".
    fn present_tuned(
        &self,
        _request: &SubmitRequest,
        _tuned: Option<&Tuned>,
        _stopped_by: Option<&str>,
    ) -> Result<String, TranslationError> {
        Err("this coordinator does not tune levels".into())
    }

    /// The same for a sweep, with what came of each point, and how many were reused.
    fn present_sweep(
        &self,
        _sweep: &Sweep,
        _points: Vec<Point>,
        _reused: u32,
    ) -> Result<String, TranslationError> {
        Err("this coordinator does not take a sweep".into())
    }

    /// Makes one self-contained HTML page of a result document, for the dashboard.
    fn report(&self, document: &str, budget: &Budget) -> Result<String, TranslationError>;

    /// About how many bytes of memory reading a request takes before its budget can stop it.
    fn memory_to_read(&self, _request: &SubmitRequest) -> u64 {
        0
    }
}
