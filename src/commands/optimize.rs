//! `optimize`, and `encode`, which writes its input.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pumpsynth_optimize::Solution;
use pumpsynth_proto::v1::SubmitRequest;
use pumpsynth_qe::Budget;
use serde_json::json;

use crate::answer::{Answer, Delivery};
use crate::cli::{ModelArgs, Optimize};
use crate::deadline::Deadline;
use crate::exit::{Exit, Failure};
use crate::input::{line_of, read_request, read_text};
use crate::memory::Memory;
use crate::output::{self, answer};
use crate::scripts::{Asked, QuietScripts, timeout, timeout_in_words};
use crate::{frontend, local};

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
    let asked = read(&request, memory)?;
    let delivery = Delivery::new(json, &args.out, std::slice::from_ref(&args.file))?;
    asked
        .warnings()
        .iter()
        .for_each(|warning| output::tell("warning", warning));

    let mut solver = Solver {
        asked: &asked,
        request: &request,
        args,
        memory,
        started,
        service: None,
    };
    let mut answers = Vec::new();
    for index in 0..asked.questions.count() {
        answers.push(solver.answer(index).await?);
    }
    let solution = together(answers, &asked, &request.text);
    let document = serde_json::to_string_pretty(&solution).map_err(Failure::stopped)?;
    delivery.deliver_answer(&Answer::General(Box::new(solution)), &document, None)
}

fn read(request: &SubmitRequest, memory: Memory) -> Result<Asked<'_>, Failure> {
    let allowed = timeout(request).map(|allowed| allowed.max(LEAST_TO_READ));
    memory.read_within_limit(|budget| {
        let deadline = Deadline::after(allowed, budget);
        Asked::read(request, deadline.budget()).map_err(|message| match deadline.budget().check() {
            Ok(()) => Failure::bad_input(message),
            Err(_) => {
                Failure::stopped("the timeout came while the problem was still being prepared")
            }
        })
    })?
}

/// The last answer. If there are others, it holds them all.
fn together(mut answers: Vec<Solution>, asked: &Asked<'_>, text: &str) -> Solution {
    if answers.len() == 1 {
        return answers.remove(0);
    }
    for (index, answer) in answers.iter_mut().enumerate() {
        answer.line = Some(line_of(text, asked.questions.span(index).start));
    }
    let mut last = answers[answers.len() - 1].clone();
    last.answers = answers;
    last
}

/// Answers the questions of one script, under one timeout.
struct Solver<'a> {
    asked: &'a Asked<'a>,
    request: &'a SubmitRequest,
    args: &'a Optimize,
    memory: Memory,
    started: Instant,
    /// Started for the first question that needs it.
    service: Option<local::Service>,
}

impl Solver<'_> {
    async fn answer(&mut self, index: usize) -> Result<Solution, Failure> {
        let time_left =
            timeout(self.request).map(|allowed| allowed.saturating_sub(self.started.elapsed()));
        // Only a job is kept in a store, and it is the coordinator that judges a gap.
        let wants_job = self.args.local.state.is_some()
            || self
                .request
                .search
                .iter()
                .any(|search| search.gap.is_some());
        if (wants_job && self.asked.questions.has_objective(index))
            || self.asked.needs_workers(index)
        {
            return self.answer_as_job(index, time_left).await;
        }
        let watch = self.memory.limit().watch(&Budget::unlimited());
        let deadline = Deadline::after(time_left, watch.budget());
        let limit = || {
            watch
                .exceeded()
                .map_or_else(|| timeout_in_words(self.request), |limit| limit.to_string())
        };
        Ok(self.asked.solve(index, deadline.budget(), limit))
    }

    async fn answer_as_job(
        &mut self,
        index: usize,
        time_left: Option<Duration>,
    ) -> Result<Solution, Failure> {
        let mut request = self.request.clone();
        if index + 1 < self.asked.questions.count() {
            request.text.truncate(self.asked.questions.span(index).end);
        }
        if let Some(search) = request.search.as_mut().filter(|_| index > 0) {
            search.timeout_millis = time_left.map(|left| left.as_millis() as u64);
        }
        let service = match self.service.take() {
            Some(service) => service,
            None => local::start(
                &request,
                Arc::new(QuietScripts),
                &self.args.local,
                self.memory,
                None,
            )?,
        };
        let (document, _) = self.service.insert(service).run(request).await?;
        serde_json::from_str(&document).map_err(Failure::stopped)
    }
}

pub(super) fn encode(args: &ModelArgs, json: bool) -> Result<Exit, Failure> {
    let model = frontend::model(&read_request(args)?.0).map_err(Failure::bad_input)?;
    model
        .warnings()
        .iter()
        .for_each(|warning| output::tell("warning", warning));
    let script = model.encode().map_err(Failure::bad_input)?;
    answer(json, &json!({ "script": script }), &script)
}
