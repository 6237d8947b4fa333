//! `optimize`, and `encode`, which writes its input.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pumpsynth_optimize::Solution;
use pumpsynth_proto::latest::SubmitRequest;
use pumpsynth_qe::Budget;

use crate::answer::{Answer, script_answer};
use crate::error::Error;
use crate::frontend::{PlansOnly, QuietScripts, ScriptRequest, timeout, timeout_in_words};
use crate::input::{Input, LoadedModel};
use crate::limits::{Deadline, Memory};
use crate::notice::{Notice, Notify, warn_all};
use crate::options::{Resources, Search, search_request};
use crate::service::LocalService;
use crate::text::line_of;

/// A script that is quick to read gets a partial result, however short its timeout.
const LEAST_TO_READ: Duration = Duration::from_secs(2);

/// How [`optimize`] works.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OptimizeOptions {
    /// The step of the outer variables' grid.
    pub step: Option<String>,
    /// Values for a problem's parameters, such as `p=1,q=2`.
    pub at: Option<String>,
    /// How to search, and when to stop.
    pub search: Search,
    /// What the work may use.
    pub resources: Resources,
}

/// Finds an optimum at each check of an SMT-LIB script: min, max-min, min-max-min or parametric.
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) if the script, an option or the store cannot be used.
/// [`Stopped`](crate::ErrorKind::Stopped) if the work ends with no result at all.
///
/// # Panics
/// Where [`solve`](crate::solve) does.
pub fn optimize(
    input: &Input,
    options: &OptimizeOptions,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<Solution>, Error> {
    let started = Instant::now();
    let memory = Memory::new(options.resources.memory_limit);
    let request = SubmitRequest {
        text: input.text.clone(),
        file_name: input.name(),
        step: options.step.clone(),
        at: options.at.clone(),
        search: Some(search_request(&options.search)),
        ..SubmitRequest::default()
    };
    let script = read(&request, memory)?;
    warn_all(&script.warnings(), &mut notify);

    let mut solver = Solver {
        script: &script,
        request: &request,
        resources: &options.resources,
        notify: &mut notify,
        memory,
        started,
        service: None,
    };
    let mut answers = Vec::new();
    for index in 0..script.questions.count() {
        answers.push(solver.answer(index)?);
    }
    let solution = combine(answers, &script, &request.text);
    let document = serde_json::to_string_pretty(&solution).map_err(Error::stopped)?;
    Ok(script_answer(solution, document))
}

/// Reads the script within the timeout and the memory limit.
fn read(request: &SubmitRequest, memory: Memory) -> Result<ScriptRequest<'_>, Error> {
    let allowed = timeout(request).map(|allowed| allowed.max(LEAST_TO_READ));
    memory.read_within_limit(|budget| {
        let deadline = Deadline::after(allowed, budget);
        ScriptRequest::read(request, deadline.budget()).map_err(|error| {
            if deadline.has_passed() {
                Error::stopped("the timeout came while the problem was still being prepared")
            } else {
                Error::bad_input(error)
            }
        })
    })?
}

/// One document for a script: its last answer, which holds them all if there are others.
fn combine(mut answers: Vec<Solution>, script: &ScriptRequest<'_>, text: &str) -> Solution {
    if answers.len() == 1 {
        return answers.remove(0);
    }
    for (index, answer) in answers.iter_mut().enumerate() {
        answer.line = Some(line_of(text, script.questions.span(index).start));
    }
    let mut last = answers[answers.len() - 1].clone();
    last.answers = answers;
    last
}

/// Answers the questions of one script, under one timeout.
struct Solver<'a> {
    script: &'a ScriptRequest<'a>,
    request: &'a SubmitRequest,
    resources: &'a Resources,
    notify: Notify<'a>,
    memory: Memory,
    started: Instant,
    /// Started for the first question that needs it.
    service: Option<LocalService>,
}

impl Solver<'_> {
    fn answer(&mut self, index: usize) -> Result<Solution, Error> {
        let time_left =
            timeout(self.request).map(|allowed| allowed.saturating_sub(self.started.elapsed()));
        if self.needs_job(index) {
            self.answer_as_job(index, time_left)
        } else {
            Ok(self.answer_directly(index, time_left))
        }
    }

    fn needs_job(&self, index: usize) -> bool {
        // Only a job is kept in a store, and it is the coordinator that judges a gap.
        let has_store = self.resources.state.is_some();
        let search = self.request.search.as_ref();
        let has_gap = search.is_some_and(|search| search.gap.is_some());
        let wants_job = (has_store || has_gap) && self.script.questions.has_objective(index);
        wants_job || self.script.needs_workers(index)
    }

    fn answer_directly(&self, index: usize, time_left: Option<Duration>) -> Solution {
        let watch = self.memory.limit().watch(&Budget::unlimited());
        let deadline = Deadline::after(time_left, watch.budget());
        let limit_in_words = || match watch.exceeded() {
            Some(memory_limit) => memory_limit.to_string(),
            None => timeout_in_words(self.request),
        };
        self.script.solve(index, deadline.budget(), limit_in_words)
    }

    fn answer_as_job(
        &mut self,
        index: usize,
        time_left: Option<Duration>,
    ) -> Result<Solution, Error> {
        let request = self.request_for(index, time_left);
        let service = match self.service.take() {
            Some(service) => service,
            None => {
                let translator = Arc::new(QuietScripts);
                LocalService::start(
                    &request,
                    translator,
                    self.resources,
                    self.memory,
                    None,
                    None,
                )?
            }
        };
        let finished =
            self.service
                .insert(service)
                .run(request, &Budget::unlimited(), self.notify)?;
        serde_json::from_str(&finished.document).map_err(Error::stopped)
    }

    /// A job answers a script's last question, so its script ends with the one that is wanted.
    fn request_for(&self, index: usize, time_left: Option<Duration>) -> SubmitRequest {
        let mut request = self.request.clone();
        if index + 1 < self.script.questions.count() {
            request.text.truncate(self.script.questions.span(index).end);
        }
        // Later questions have only the time that the earlier ones have left.
        if index > 0
            && let Some(search) = &mut request.search
        {
            search.timeout_millis = time_left.map(|left| left.as_millis() as u64);
        }
        request
    }
}

/// Writes a model as a script for [`optimize`].
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) if the model uses something that no script can state.
pub fn encode(model: &LoadedModel, mut notify: impl FnMut(Notice)) -> Result<String, Error> {
    PlansOnly::Encode
        .check(&model.model)
        .map_err(Error::bad_input)?;
    warn_all(&model.model.warnings(), &mut notify);
    model.model.encode().map_err(Error::bad_input)
}
