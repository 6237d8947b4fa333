//! The controller in words, and the table of its pieces.

use maud::{Markup, html};
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Controller, ControllerPiece, Model, Switch};
use pumpsynth_qe::readable;

use crate::text::{self, Clock, capitalised, with_unit};
use crate::verified::SafetyVerdict;

/// What the controller does and what is proved of it, for a reader who looks at nothing else.
pub(super) fn in_words(controller: &Controller<'_>, safety: &SafetyVerdict) -> Markup {
    let model = controller.model;
    let tank = model.tank();
    let low = readable(controller.low);
    let high = with_unit(&readable(controller.high), model.units().volume());
    let runs = controller.laws.iter().map(|piece| piece.switches.len() / 2);
    let most_runs = runs.max().unwrap_or(0);
    html! {
        p.lead {
            "Start a cycle with between " strong { (low) " and " (high) }
            " in the tank. The controller reads that volume, v0, "
            @if let Some(clock) = Clock::of(model) {
                "at " (clock.at(0.0)) " on the clock, "
            }
            "and plans at most " (most_runs)
            @if most_runs == 1 { " run" } @else { " runs" } " of the pump. "
            @if safety.is_ok() {
                "The volume then"
            } @else {
                "As long as the margin is enough for the errors, the volume"
            }
            " stays between " (readable(&tank.min)) " and " (readable(&tank.max))
            @if !tank.limits.is_empty() { ", keeps its limits by time of day," }
            " and ends where the next cycle may start. Without errors, the "
            (model.cost().name()) " over a cycle is at most "
            strong { (controller.value.rounded()) } "."
        }
        @if let Some(demand) = model.guard() {
            p {
                "Whatever the plan expected, a guard watches the volume all the time, and keeps \
                 the tank under any demand "
                (demand) ". It is silent while demand is as planned."
            }
        }
        p.kind {
            "Verified exactly, by a check that shares no code with the search. "
            (text::scope(safety))
        }
    }
}

/// The controller's own pieces, and those for recovery folded away.
pub(super) fn all_pieces(controller: &Controller<'_>) -> Markup {
    let model = controller.model;
    html! {
        @if Clock::of(model).is_some() {
            p.kind { "Times are on the clock. Formulas in brackets count from the reading." }
        }
        (piece_table(model, controller.laws))
        @if !controller.recovery.is_empty() {
            h2 { "Recovery" }
            p {
                "From a reading outside the interval, a recovery law leads back into it in one \
                 cycle. With those, there are laws for readings of "
                (text::readings_with_laws(controller)) "."
            }
            details {
                summary { (controller.recovery.len()) " recovery piece(s)" }
                (piece_table(model, controller.recovery))
            }
        }
    }
}

fn piece_table(model: &Model, pieces: &[ControllerPiece]) -> Markup {
    let clock = Clock::of(model);
    html! {
        table {
            tr {
                th { "Reading" }
                th { "The pump runs" }
                th { (capitalised(model.cost().name())) }
            }
            @for piece in pieces {
                tr {
                    td.range { (text::inequalities(&piece.span, "v0", Surd::rounded)) }
                    td { (runs(piece, clock)) }
                    td.range { (text::values_at_ends(&piece.span, &piece.cost)) }
                }
            }
        }
    }
}

/// A piece's law, one run a line.
fn runs(piece: &ControllerPiece, clock: Option<Clock>) -> Markup {
    let time = |switch: &Switch| {
        let formula = text::polynomial_in_v0(&switch.polynomial());
        let Some(clock) = clock else { return formula };
        let on_clock = clock.between(text::times_at_ends(&piece.span, switch));
        match text::is_short(&formula) {
            true => format!("{on_clock} ({formula})"),
            false => on_clock,
        }
    };
    html! {
        @if piece.switches.is_empty() { "never" }
        @for run in piece.switches.chunks_exact(2) {
            div { "from " (time(&run[0])) " until " (time(&run[1])) }
        }
    }
}
