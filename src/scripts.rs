//! SMT-LIB scripts as jobs. A job answers a script's last question.
//!
//! A question with roles is a problem for the workers. Any other is one search that cannot be split, so its job has
//! an empty problem, and the search is made when the job's answer is written.

use std::time::Duration;

use num_traits::Signed;
use pumpsynth_coordinator::{Compiled, Frontend};
use pumpsynth_optimize::{
    AdversaryRange, Outcome, Problem, ProgramError, Questions, Solution, Status,
};
use pumpsynth_proto::v1::SubmitRequest;
use pumpsynth_qe::smtlib::{Located, ScriptError};
use pumpsynth_qe::{Affine, Budget, Int, Rational, Var, parse_number};

use crate::answer::Answer;
use crate::deadline::Deadline;
use crate::frontend::file_name;
use crate::input::{locate, place};

/// A script, with what its request adds.
pub(crate) struct Asked<'a> {
    pub(crate) questions: Questions<'a>,
    /// For each question: the values of `--at`.
    points: Vec<Option<Vec<Rational>>>,
    step: Option<Rational>,
    request: &'a SubmitRequest,
}

impl<'a> Asked<'a> {
    pub(crate) fn read(request: &'a SubmitRequest, budget: &Budget) -> Result<Asked<'a>, String> {
        if request.activations.is_some() || request.margin.is_some() {
            return Err(
                "--activations and --margin are for pump models, not for SMT-LIB problems".into(),
            );
        }
        if request.cycle_start.is_some() {
            return Err("--cycle-start is for pump models, not for SMT-LIB problems".into());
        }
        if request.recover {
            return Err("--recover is for pump models, not for SMT-LIB problems".into());
        }
        let questions =
            Questions::read(&request.text, budget).map_err(|error| located(request, error))?;
        let point = |index: usize| {
            request
                .at
                .as_deref()
                .map(|at| questions.read_point(index, at))
                .transpose()
        };
        let points = (0..questions.count()).map(point).collect::<Result<_, _>>();
        let points = points.map_err(|cause| format!("--at: {cause}"))?;
        let positive = |step: &str| parse_number(step).ok().filter(Signed::is_positive);
        let step = request
            .step
            .as_deref()
            .map(|step| positive(step).ok_or("`--step` must be a number greater than zero"));
        Ok(Asked {
            step: step.transpose()?,
            questions,
            points,
            request,
        })
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let placed = |warning: &Located<String>| {
            format!("{}: {}", self.place_of(warning.span.start), warning.value)
        };
        self.questions.warnings().iter().map(placed).collect()
    }

    fn place_of(&self, offset: usize) -> String {
        place(file_name(self.request), &self.request.text, offset)
    }

    pub(crate) fn needs_workers(&self, index: usize) -> bool {
        self.questions.has_roles(index) && self.points[index].is_none()
    }

    /// Answers a question that needs no workers. `limit` names what has stopped the budget, if that happens.
    pub(crate) fn solve(
        &self,
        index: usize,
        budget: &Budget,
        limit: impl FnOnce() -> String,
    ) -> Solution {
        let mut solution = self
            .questions
            .solve(index, self.points[index].as_deref(), budget);
        if solution.status == Status::Partial {
            solution.reason = Some(format!("The search stopped at {}.", limit()));
        }
        solution
    }

    fn last(&self) -> usize {
        self.questions.count() - 1
    }

    fn compile(&self, budget: &Budget) -> Result<Compiled, String> {
        if !self.needs_workers(self.last()) {
            return Ok(nothing_to_search());
        }
        let program = self
            .questions
            .program(self.last(), budget)
            .map_err(|error| located(self.request, error))?;
        let problem = match program.problem(budget) {
            Ok(problem) => problem,
            Err(ProgramError::Unbounded) => return Ok(nothing_to_search()),
            Err(ProgramError::Script(error)) => return Err(located(self.request, error)),
            Err(other) => return Err(other.to_string()),
        };
        let step = self
            .step
            .clone()
            .map_or_else(|| program.step(&problem, budget), Ok);
        let mut compiled = Compiled::new(problem, step.map_err(|stopped| stopped.to_string())?);
        compiled.explicit = program.is_explicit();
        Ok(compiled)
    }

    fn present(&self, outcome: Outcome, budget: &Budget) -> Result<Solution, String> {
        if self.needs_workers(self.last()) {
            let program = self
                .questions
                .program(self.last(), budget)
                .map_err(|error| located(self.request, error))?;
            return program
                .present_within(outcome, None, budget)
                .map_err(|stopped| stopped.to_string());
        }
        let deadline = Deadline::after(timeout(self.request), budget);
        if outcome.stopped.is_some() {
            deadline.budget().cancel();
        }
        let mut solution = self.solve(self.last(), deadline.budget(), || {
            timeout_in_words(self.request)
        });
        // A job that is cancelled, or short of memory, is the coordinator's to explain.
        budget.check().map_err(|stopped| stopped.to_string())?;
        solution.reason = outcome.stopped.or(solution.reason);
        Ok(solution)
    }
}

pub(crate) fn timeout(request: &SubmitRequest) -> Option<Duration> {
    request
        .search
        .as_ref()?
        .timeout_millis
        .map(Duration::from_millis)
}

pub(crate) fn timeout_in_words(request: &SubmitRequest) -> String {
    format!(
        "the timeout of {} s",
        timeout(request).unwrap_or_default().as_secs_f64()
    )
}

fn located(request: &SubmitRequest, error: ScriptError) -> String {
    locate(
        &error.message,
        file_name(request),
        &request.text,
        error.span,
    )
}

fn nothing_to_search() -> Compiled {
    let domain = Affine::from(Var(0))
        .equals(&0.into())
        .atoms()
        .into_iter()
        .collect();
    let problem = Problem::new(0, 0, domain, AdversaryRange::Feasible, vec![])
        .expect("a point is a valid domain");
    Compiled::new(problem, Int::from(1).into())
}

pub(crate) fn compile(request: &SubmitRequest, budget: &Budget) -> Result<Compiled, String> {
    let asked = Asked::read(request, budget)?;
    let mut compiled = asked.compile(budget)?;
    compiled.label = file_name(request).to_owned();
    compiled.warnings = asked.warnings();
    if asked.last() > 0 {
        let place = asked.place_of(asked.questions.span(asked.last()).start);
        let count = asked.questions.count();
        let warning = format!(
            "{place}: a job answers only this, the last of {count} questions; `optimize` answers each"
        );
        compiled.warnings.push(warning);
    }
    Ok(compiled)
}

pub(crate) fn present(
    request: &SubmitRequest,
    outcome: Outcome,
    budget: &Budget,
) -> Result<String, String> {
    let solution = Asked::read(request, budget)?.present(outcome, budget)?;
    serde_json::to_string_pretty(&solution).map_err(|cause| cause.to_string())
}

/// For a command that gives the script's warnings itself.
pub(crate) struct QuietScripts;

impl Frontend for QuietScripts {
    fn compile(&self, request: &SubmitRequest, budget: &Budget) -> Result<Compiled, String> {
        let mut compiled = compile(request, budget)?;
        compiled.warnings.clear();
        Ok(compiled)
    }

    fn present(&self, request: &SubmitRequest, outcome: Outcome) -> Result<String, String> {
        present(request, outcome, &Budget::unlimited())
    }

    fn present_within(
        &self,
        request: &SubmitRequest,
        outcome: Outcome,
        budget: &Budget,
    ) -> Result<String, String> {
        present(request, outcome, budget)
    }

    fn report(&self, document: &str, budget: &Budget) -> Result<String, String> {
        Answer::read(document)?.page(budget)
    }
}
