//! A pump model's result document, for an engineer.

use pumpsynth_optimize::{Status, Surd};
use pumpsynth_plant::{ControllerPiece, Document, LevelController, Model};
use pumpsynth_qe::{Rational, rounded};

use super::clock::Clock;
use super::facts::facts;
use super::layout::{escaped, from_to, table};
use super::levels;
use super::numbers::{is_short, polynomial_in_v0};
use super::spans::{inequalities, times_at_ends, values_at_ends};
use super::verdict::nothing_stable;
use crate::verified::SafetyVerdict;

pub(super) fn result(document: &Document, safety: Option<&SafetyVerdict>) -> String {
    let name = escaped(document.model.name().unwrap_or("model"));
    let kind = match document.status {
        Status::Optimal if document.search.is_none() => "the best controller for this interval",
        Status::Optimal => "optimal controller",
        Status::WithinTolerance => "controller within the tolerance",
        Status::Tuned => "tuned levels inside a proved guard",
        Status::Infeasible => nothing_stable(document),
        _ => "PARTIAL result",
    };
    let mut text = format!("{name}: {kind}\n\n");
    if let Some(Err(uncovered)) = safety {
        text += &format!("WARNING. {uncovered}\n\n");
    }
    if let Some(reason) = &document.reason {
        text += &format!("{}\n\n", escaped(reason));
    }
    text += &table("", &facts(document));
    if !document.controller.is_empty() {
        text += &controller(document, safety);
    }
    if let Some(controller) = LevelController::of(document) {
        let proved = levels::what_is_proved(&controller).join("\n");
        text += &format!(
            "\n{}\n{proved}\n",
            levels::summary(controller.model, controller.table, "`export --to csv`")
        );
    }
    text
}

/// Every piece, and what has been verified of them.
fn controller(document: &Document, safety: Option<&SafetyVerdict>) -> String {
    let mut text = String::from(
        "\nController: read the volume v0 at the start of each cycle, then switch at these \
         times.\n",
    );
    if Clock::of(&document.model).is_some() {
        text += "They are on the clock, for the least and the greatest v0. Formulas count from the \
                 reading.\n";
    }
    for piece in &document.controller {
        let mut rows = switch_rows(&document.model, piece);
        rows.push(cost_row(&document.model, piece));
        text += &format!(
            "\n  {}\n{}",
            inequalities(&piece.span, "v0", Surd::rounded),
            table("    ", &rows)
        );
    }
    text += "\nLong formulas are left out. --json has them all, exactly.";
    text += match safety {
        Some(Ok(())) => {
            "\nIts safety and its cost have been verified, by a check that shares no code with the \
             search.\n"
        }
        _ => {
            "\nIts cost and its margin have been verified, but NOT its safety under the model's \
             errors: see above.\n"
        }
    };
    text
}

/// For each switch: on or off, its times at the piece's ends, and its formula if that is short.
fn switch_rows(model: &Model, piece: &ControllerPiece) -> Vec<[String; 3]> {
    if piece.switches.is_empty() {
        return vec![["off", "for the whole cycle", ""].map(String::from)];
    }
    let clock = Clock::of(model);
    let mut rows = Vec::new();
    for (index, switch) in piece.switches.iter().enumerate() {
        let times = times_at_ends(&piece.span, switch);
        rows.push([
            ["on", "off"][index % 2].to_owned(),
            clock.map_or_else(|| from_to(times.map(rounded)), |clock| clock.between(times)),
            equation(&format!("t{} ", index + 1), &switch.polynomial()),
        ]);
    }
    rows
}

fn cost_row(model: &Model, piece: &ControllerPiece) -> [String; 3] {
    let cost = model.cost();
    let name = if cost.is_mean_volume() {
        "mean"
    } else {
        cost.name()
    };
    let ends = values_at_ends(&piece.span, &piece.cost);
    [
        name.to_owned(),
        ends,
        equation(&format!("{} ", cost.name()), &piece.cost),
    ]
}

/// As in "t1 = 2 v0 + 1", or nothing if its numbers are long.
fn equation(name: &str, polynomial: &[Rational; 3]) -> String {
    let formula = polynomial_in_v0(polynomial);
    match is_short(&formula) {
        true => format!("{name}= {formula}"),
        false => String::new(),
    }
}
