//! The commands that read or write SMT-LIB.

use pumpsynth::{Error, Input, OptimizeOptions, Response};
use serde_json::json;

use super::setup::{end_far_past_limit, load_model};
use crate::cli::{ModelArgs, Optimize, Qe};
use crate::exit::{Exit, Failure};
use crate::output::{self, Delivery, notices};

pub(super) fn qe(args: &Qe, json: bool) -> Result<Exit, Failure> {
    end_far_past_limit(&args.memory);
    let input = Input::read(&args.file, notices())?;
    let resources = args.memory.resources();
    if args.eliminate {
        let terms = pumpsynth::eliminate(&input, &resources, notices())?;
        return print_eliminated(&terms, json);
    }
    let responses = pumpsynth::qe(&input, &resources, notices())?;
    if json {
        return print_responses_as_json(responses);
    }
    for response in responses {
        output::print(&response?.text)?;
    }
    Ok(Exit::Answered)
}

fn print_eliminated(terms: &[String], json: bool) -> Result<Exit, Failure> {
    let mut document = json!({ "formula": terms.last() });
    if terms.len() > 1 {
        document["formulas"] = json!(terms);
    }
    output::answer(json, &document, &terms.join("\n"))
}

/// Prints one document at the end. At the memory limit, it has the responses so far.
fn print_responses_as_json(
    mut coming: impl Iterator<Item = Result<Response, Error>>,
) -> Result<Exit, Failure> {
    let mut answers = Vec::new();
    let mut responses = Vec::new();
    let ended = coming.try_for_each(|response| {
        let response = response?;
        if !response.is_about_check {
            answers.push(response.text.clone());
        }
        responses.push(response.text);
        Ok(())
    });
    let mut document = json!({ "answers": answers });
    if responses != answers {
        document["responses"] = json!(responses);
    }
    let printed = output::answer(true, &document, "");
    ended.and(printed)
}

pub(super) fn optimize(args: &Optimize, json: bool) -> Result<Exit, Failure> {
    end_far_past_limit(&args.local.resources.memory);
    let input = Input::read(&args.file, notices())?;
    let delivery = Delivery::new(json, &args.out, std::slice::from_ref(&args.file))?;
    let mut options = OptimizeOptions::default();
    options.step.clone_from(&args.step);
    options.at.clone_from(&args.at.at);
    options.search = args.search.options();
    options.resources = args.local.resources();
    delivery.deliver(&pumpsynth::optimize(&input, &options, notices())?)
}

pub(super) fn encode(args: &ModelArgs, json: bool) -> Result<Exit, Failure> {
    let script = pumpsynth::encode(&load_model(args)?, notices())?;
    output::answer(json, &json!({ "script": script }), &script)
}
