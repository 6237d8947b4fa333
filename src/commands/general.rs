//! The commands on SMT-LIB.

use std::sync::Arc;

use pumpsynth_proto::v1::SubmitRequest;
use pumpsynth_qe::smtlib::Script;
use serde_json::json;

use crate::answer::Delivery;
use crate::cli::{ModelArgs, Optimize, Qe};
use crate::exit::{Exit, Failure};
use crate::frontend::Languages;
use crate::input::{locate, read_request, read_text};
use crate::memory::Memory;
use crate::output::{self, answer};
use crate::{frontend, local};

pub(super) fn qe(args: &Qe, json: bool) -> Result<Exit, Failure> {
    let memory = Memory::for_command(args.memory.memory_limit);
    let text = read_text(&args.file)?;
    let script = memory.read_within_limit(|budget| Script::read_within(&text, budget))?.map_err(|error| {
        Failure::bad_input(locate(&error.message, &args.file.display().to_string(), &text, error.span))
    })?;
    if args.eliminate {
        let term = memory.within_limit(|budget| script.eliminated(budget))?;
        return answer(json, &json!({ "formula": term }), &term);
    }
    if let Some(command) = script.unsupported.first() {
        output::tell("warning", &format!("`{command}` is not supported, and was passed over"));
    }
    if script.queries.is_empty() {
        output::tell(
            "warning",
            "the script has no check-sat or get-qe; --eliminate prints its assertions without quantifiers",
        );
    }
    if json {
        let mut answers = Vec::new();
        let ended = memory.within_limit(|budget| {
            script.queries.iter().try_for_each(|query| query.answer(budget).map(|found| answers.push(found)))
        });
        let printed = answer(true, &json!({ "answers": answers }), "");
        return ended.and(printed);
    }
    memory.within_limit(|budget| {
        for query in &script.queries {
            if let Err(failure) = output::print(&query.answer(budget)?) {
                return Ok(Err(failure));
            }
        }
        Ok(Ok(Exit::Answered))
    })?
}

pub(super) async fn optimize(args: &Optimize, json: bool) -> Result<Exit, Failure> {
    let memory = Memory::for_command(args.local.resources.memory.memory_limit);
    let request = SubmitRequest {
        text: read_text(&args.file)?,
        file_name: args.file.display().to_string(),
        step: args.step.clone(),
        at: args.at.at.clone(),
        search: Some(args.search.options()),
        ..SubmitRequest::default()
    };
    // A bad script is reported before any store is made. Otherwise it is first read under the timeout.
    if args.local.state.is_some() {
        memory
            .read_within_limit(|budget| frontend::program(&request, budget).map(drop))?
            .map_err(Failure::bad_input)?;
    }
    let delivery = Delivery::new(json, &args.out, std::slice::from_ref(&args.file))?;
    let languages = Arc::new(Languages { memory: memory.limit_beside_worker() });
    let (document, status) = local::run(request, languages, &args.local, memory, None).await?;
    delivery.deliver(&document, Some(&status))
}

pub(super) fn encode(args: &ModelArgs, json: bool) -> Result<Exit, Failure> {
    let model = frontend::model(&read_request(args)?.0).map_err(Failure::bad_input)?;
    model.warnings().iter().for_each(|warning| output::tell("warning", warning));
    let script = model.encode().map_err(Failure::bad_input)?;
    answer(json, &json!({ "script": script }), &script)
}
