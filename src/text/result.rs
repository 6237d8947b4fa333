//! A pump model's result document, for an engineer.

use pumpsynth_optimize::{Status, Surd};
use pumpsynth_plant::{ControllerPiece, Document, Model};
use pumpsynth_qe::rounded;

use super::clock::Clock;
use super::facts::facts;
use super::layout::{escaped, from_to, table};
use super::numbers::polynomial_in_v0;
use super::spans::{inequalities, times_at_ends, values_at_ends};
use super::verdict::nothing_stable;
use crate::verified::SafetyVerdict;

pub(super) fn result(document: &Document, safety: Option<&SafetyVerdict>) -> String {
    let name = escaped(document.model.name().unwrap_or("model"));
    let kind = match document.status {
        Status::Optimal if document.search.is_none() => "the best controller for this interval",
        Status::Optimal => "optimal controller",
        Status::WithinTolerance => "controller within the tolerance",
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
    text
}

/// Every piece, and what has been verified of them.
fn controller(document: &Document, safety: Option<&SafetyVerdict>) -> String {
    let mut text = String::from(
        "\nController: read the volume v0 at the start of each cycle, then switch at these \
         times.\n",
    );
    if Clock::of(&document.model).is_some() {
        text += "They count from the reading. The last column has them on the clock.\n";
    }
    for piece in &document.controller {
        let mut rows = switch_rows(&document.model, piece);
        rows.push(cost_row(&document.model, piece));
        text += &format!("\n  {}\n{}", readings(piece), table("    ", &rows));
    }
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

/// A piece's readings in decimals, and also exactly if that differs.
fn readings(piece: &ControllerPiece) -> String {
    let exact = inequalities(&piece.span, "v0", Surd::readable);
    let short = inequalities(&piece.span, "v0", Surd::rounded);
    if exact == short {
        exact
    } else {
        format!("{short}, or exactly {exact}")
    }
}

/// For each switch: on or off, its formula, its times at the piece's ends, and those on the clock.
fn switch_rows(model: &Model, piece: &ControllerPiece) -> Vec<[String; 4]> {
    if piece.switches.is_empty() {
        return vec![["off", "for the whole cycle", "", ""].map(String::from)];
    }
    let clock = Clock::of(model);
    let mut rows = Vec::new();
    for (index, switch) in piece.switches.iter().enumerate() {
        let formula = polynomial_in_v0(&switch.polynomial());
        let times = times_at_ends(&piece.span, switch);
        rows.push([
            ["on", "off"][index % 2].to_owned(),
            format!("t{} = {formula}", index + 1),
            unless_repeating(from_to(times.map(rounded)), &formula),
            clock.map(|clock| clock.between(times)).unwrap_or_default(),
        ]);
    }
    rows
}

fn cost_row(model: &Model, piece: &ControllerPiece) -> [String; 4] {
    let formula = polynomial_in_v0(&piece.cost);
    let ends = unless_repeating(values_at_ends(&piece.span, &piece.cost), &formula);
    let mut equation = format!("= {formula}  {ends}");
    let mut name = model.cost().name();
    // This name is spread over two columns, which keeps the first one narrow.
    if model.cost().is_mean_volume() {
        name = "mean";
        equation.insert_str(0, "volume ");
    }
    [name.to_owned(), equation, String::new(), String::new()]
}

/// A formula's values at the ends, unless it is a constant that shows the same.
fn unless_repeating(ends: String, formula: &str) -> String {
    if ends == formula { String::new() } else { ends }
}
