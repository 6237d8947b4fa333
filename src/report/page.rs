//! The whole page, section by section.

use maud::html;
use pumpsynth_optimize::Status;
use pumpsynth_plant::{Controller, Document, LevelController};
use pumpsynth_qe::Budget;

use super::charts::frame::ChartError;
use super::controller::{all_pieces, in_words};
use super::markup::{framed, name_value_table};
use super::replay::{self, ReplayRecord};
use super::{figures, levels, plant, sweep};
use crate::text::{self, capitalised, escaped};
use crate::verified::{SafetyVerdict, Verified};

/// The page for any kind of answer. A script's has no pictures.
pub(crate) fn answer_page(answer: &Verified, budget: &Budget) -> Result<String, ChartError> {
    match answer {
        Verified::Pump(document, safety) => pump_page(document, safety.as_ref(), None, budget),
        Verified::General(solution) => {
            let body = html! { pre { (text::solution(solution)) } };
            Ok(framed("Result", &body))
        }
        Verified::Sweep(points) => sweep::page(points),
    }
}

/// The page for a pump model's result. Its controller, if it has one, must have been verified. It
/// comes with its verdict, and may come with a replay.
pub(crate) fn pump_page(
    document: &Document,
    safety: Option<&SafetyVerdict>,
    record: Option<&ReplayRecord>,
    budget: &Budget,
) -> Result<String, ChartError> {
    let model = &document.model;
    let controller = Controller::of(document);
    let table = LevelController::of(document);
    let body = html! {
        p.kind { (kind_of_result(document)) }
        @if let Some(Err(uncovered)) = safety {
            p.note { strong { "Warning. " } (uncovered) }
        }
        @for note in document.reason.iter().chain(&model.warnings()) {
            p.note { (escaped(note)) }
        }
        @if let Some(controller) = &controller {
            @if let Some(safety) = safety {
                (in_words(controller, safety))
            }
            @if let Some(record) = record {
                (replay::section(document, record)?)
                h2 { "The plan" }
            }
            div.charts { (figures::of_plan(controller, budget)?) }
        }
        @if let Some(table) = &table {
            (levels::opening(document, table, record.map(|record| &record.replay))?)
            @if let Some(record) = record {
                (replay::section(document, record)?)
            }
        }
        @if model.is_banded() {
            h2 { "The " (model.words().demand) }
            div.charts { (figures::of_demand(model)?) }
        }
        h2 { "The result" }
        (name_value_table(&text::facts(document)))
        @if let Some(controller) = &controller {
            h2 { "The controller" }
            (all_pieces(controller))
        }
        @if let Some(table) = &table {
            (levels::all_rows(table))
        }
        h2 { "The plant" }
        (name_value_table(&plant::rows(model)))
    };
    let title = escaped(model.name().unwrap_or("Unnamed model"));
    Ok(framed(&title, &body))
}

fn kind_of_result(document: &Document) -> String {
    let kind = match document.status {
        Status::Optimal if document.search.is_some() => "The optimal pump controller",
        Status::Optimal => "The best pump controller for one interval",
        Status::WithinTolerance => "A pump controller within the tolerance of the best",
        Status::Tuned => "Tuned levels inside a proved guard",
        Status::Infeasible => text::nothing_stable(document),
        _ => "A partial result",
    };
    capitalised(kind)
}
