//! The one thing that the coordinator needs to know about its users' languages.

use pumpsynth_optimize::{Outcome, Problem};
use pumpsynth_proto::v1::SubmitRequest;
use pumpsynth_qe::{Budget, Rational};

/// Translates at both ends of a job. Errors are messages for the user.
pub trait Frontend: Send + Sync + 'static {
    /// Reads submitted text.
    fn compile(&self, request: &SubmitRequest, budget: &Budget) -> Result<Compiled, String>;

    /// Writes the result document of a request that compiled.
    fn present(&self, request: &SubmitRequest, outcome: Outcome) -> Result<String, String>;

    /// Makes one self-contained HTML page of a result document, for the dashboard.
    fn report(&self, document: &str, budget: &Budget) -> Result<String, String>;
}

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
