//! `optimize`, and `encode`, which writes its input.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pumpsynth_optimize::Solution;
use pumpsynth_proto::latest::SubmitRequest;
use pumpsynth_qe::Budget;
use serde_json::json;

use crate::answer::Answer;
use crate::cli::{ModelArgs, Optimize};
use crate::exit::{Exit, Failure};
use crate::frontend::{QuietScripts, ScriptRequest, timeout, timeout_in_words};
use crate::input::{model_of, read_request, read_text};
use crate::limits::{Deadline, Memory};
use crate::output::{self, Delivery};
use crate::service::LocalService;
use crate::text::line_of;

/// A script that is quick to read gets a partial result, however short its timeout.
const LEAST_TO_READ: Duration = Duration::from_secs(2);

pub(super) async fn optimize(args: &Optimize, json: bool) -> Result<Exit, Failure> {
    let started = Instant::now();
    let memory = Memory::for_command(args.local.resources.memory.memory_limit);
    let request = SubmitRequest {
        text: read_text(&args.file)?,
        file_name: args.file.display().to_string(),
        step: args.step.clone(),
        at: args.at.at.clone(),
        search: Some(args.search.options()),
        ..SubmitRequest::default()
    };
    let script = read(&request, memory)?;
    let delivery = Delivery::new(json, &args.out, std::slice::from_ref(&args.file))?;
    output::warn_all(&script.warnings());

    let mut solver = Solver {
        script: &script,
        request: &request,
        args,
        memory,
        started,
        service: None,
    };
    let mut answers = Vec::new();
    for index in 0..script.questions.count() {
        answers.push(solver.answer(index).await?);
    }
    let solution = combine(answers, &script, &request.text);
    let document = serde_json::to_string_pretty(&solution).map_err(Failure::stopped)?;
    delivery.deliver_answer(&Answer::General(Box::new(solution)), &document, None)
}

/// Reads the script within the timeout and the memory limit.
fn read(request: &SubmitRequest, memory: Memory) -> Result<ScriptRequest<'_>, Failure> {
    let allowed = timeout(request).map(|allowed| allowed.max(LEAST_TO_READ));
    memory.read_within_limit(|budget| {
        let deadline = Deadline::after(allowed, budget);
        ScriptRequest::read(request, deadline.budget()).map_err(|error| {
            if deadline.has_passed() {
                Failure::stopped("the timeout came while the problem was still being prepared")
            } else {
                Failure::bad_input(error)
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
    args: &'a Optimize,
    memory: Memory,
    started: Instant,
    /// Started for the first question that needs it.
    service: Option<LocalService>,
}

impl Solver<'_> {
    async fn answer(&mut self, index: usize) -> Result<Solution, Failure> {
        let time_left =
            timeout(self.request).map(|allowed| allowed.saturating_sub(self.started.elapsed()));
        if self.needs_job(index) {
            self.answer_as_job(index, time_left).await
        } else {
            Ok(self.answer_directly(index, time_left))
        }
    }

    fn needs_job(&self, index: usize) -> bool {
        // Only a job is kept in a store, and it is the coordinator that judges a gap.
        let has_store = self.args.local.state.is_some();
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

    async fn answer_as_job(
        &mut self,
        index: usize,
        time_left: Option<Duration>,
    ) -> Result<Solution, Failure> {
        let request = self.request_for(index, time_left);
        let service = match self.service.take() {
            Some(service) => service,
            None => {
                let translator = Arc::new(QuietScripts);
                LocalService::start(&request, translator, &self.args.local, self.memory, None)?
            }
        };
        let finished = self.service.insert(service).run(request).await?;
        serde_json::from_str(&finished.document).map_err(Failure::stopped)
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

pub(super) fn encode(args: &ModelArgs, json: bool) -> Result<Exit, Failure> {
    let (request, _) = read_request(args)?;
    let model = model_of(&request)?;
    output::warn_all(&model.warnings());
    let script = model.encode().map_err(Failure::bad_input)?;
    output::answer(json, &json!({ "script": script }), &script)
}
