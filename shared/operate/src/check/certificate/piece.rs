//! The claims of one piece. Its switches are commanded at `t1`, `t2` and so on, and truly come at
//! `s1`, `s2` and so on.

use pumpsynth_model::{ControllerPiece, Model};
use pumpsynth_qe::smtlib::number;

use super::terms::{Roots, all, claim, in_v0, sum};
use crate::controller::Controller;

/// Which of a controller's lists a piece is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Interval,
    Recovery,
}

/// What a script claims of every piece, beyond its timing, its margin and its cost.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// Safety under the plant's own errors.
    pub(super) has_errors: bool,
    /// Under those errors, the guard's silence too.
    pub(super) has_guard: bool,
}

/// All the claims of a piece, with the definitions that they need.
pub(super) fn claims(
    controller: &Controller<'_>,
    piece: &ControllerPiece,
    role: Role,
    scope: Scope,
    roots: &mut Roots,
) -> String {
    let model = controller.model;
    let switches = piece.switches.len();
    let mut text = definitions(piece, roots);
    text += &timing(model, switches);
    text += &safety_by_margin(model, switches);
    text += &cost(model, piece);
    if role == Role::Interval {
        text += &within_value(controller, piece, roots);
    }
    if scope.has_errors {
        text += &safety_by_errors(model, switches, role);
        if scope.has_guard {
            let words = "under the stated errors, the guard is silent";
            text += &claim(words, "possible", "(is_silent volume)");
        }
    }
    text
}

/// The numbers of the switch on and the switch off of each run.
fn runs(switches: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..=switches / 2).map(|run| (2 * run - 1, 2 * run))
}

/// Puts `v0` in the piece, and defines its switches and for how long the pump has been `running`.
fn definitions(piece: &ControllerPiece, roots: &mut Roots) -> String {
    let mut text = format!("(assert {})\n", roots.v0_in(&piece.span));
    text += "(define-fun t0 () Real 0)\n";
    for (k, switch) in (1..).zip(&piece.switches) {
        let time = in_v0(&switch.polynomial());
        text += &format!("(define-fun t{k} () Real {time})\n");
        text += &format!("(declare-const s{k} Real)\n");
    }
    let lengths = runs(piece.switches.len()).map(|(on, off)| format!("(passed s{on} s{off})"));
    text + &format!("(define-fun running () Real {})\n", sum(lengths))
}

/// That the switches are whole runs, far enough apart, not too many and not too late.
fn timing(model: &Model, switches: usize) -> String {
    let pump = model.pump();
    let mut conditions = Vec::new();
    for k in 1..=switches {
        let is_on = k % 2 == 1;
        let least = if is_on { &pump.min_off } else { &pump.min_on };
        conditions.push(format!("(>= (- t{k} t{}) {})", k - 1, number(least)));
    }
    if switches > 0 {
        let slip = model.slip();
        conditions.push(format!("(<= (+ t{switches} {}) period)", number(&slip)));
    }
    let is_even = format!("(= {switches} (* 2 {}))", switches / 2);
    let are_few = format!("(<= {switches} (* 2 {}))", pump.activations);
    conditions.push(all([is_even, are_few]));
    let words = "the activations and the run and rest times are kept";
    claim(words, "true", &all(conditions))
}

/// That `pumped` is what some flow in the pump's range delivers in a running time.
fn delivers(model: &Model, running: &str) -> String {
    let [least, most] = model.flow_range().ends().map(number);
    format!("(<= (* {least} {running}) pumped (* {most} {running}))")
}

/// Safety as the margin allows for errors.
fn safety_by_margin(model: &Model, switches: usize) -> String {
    let offset = model.volume_margin();
    let slip = model.slip();
    let offset = number(&offset);
    let slip = number(&slip);
    let slips = all((1..=switches).map(|k| format!("(within (- s{k} t{k}) {slip})")));
    let delivers = delivers(model, "running");
    let given = format!("(and allowed (within misread {offset}) {slips} {delivers})");

    let volume = "(- (+ v0 misread pumped) drawn)";
    let stays = claim(
        "allowing for the margin, the volume is always in the tank",
        &given,
        &format!("(in_tank {volume})"),
    );
    let returns = claim(
        "allowing for the margin, it ends in the interval",
        &given,
        &format!("(=> (= t period) (<= L {volume} U))"),
    );
    stays + &returns
}

/// One step of the induction over cycles. It also defines `possible` and `volume`.
fn safety_by_errors(model: &Model, switches: usize, role: Role) -> String {
    let begins = match role {
        Role::Interval => "(may_begin start s0)",
        Role::Recovery => "(or (may_begin start s0) (<= s0 0))",
    };
    let misreading = number(&model.uncertainty().volume);
    let slip = number(&model.uncertainty().time);
    let slips = all((1..=switches).map(|k| {
        let previous = k - 1;
        format!("\n  (and (within (- s{k} t{k}) {slip}) (<= s{previous} s{k}))")
    }));
    let delivers = delivers(model, "(+ overran running)");
    let definitions = format!(
        "; Each switch is early or late, \
           but comes after the reading and after the one before it.\n\
         (define-fun possible () Bool (and allowed {begins} (within (- start v0) {misreading})\n  \
           (<= 0 s0) (<= 0 overran (passed 0 s0)) {slips} {delivers}))\n\
         (define-fun volume () Real (- (+ start pumped) drawn))\n"
    );
    let stays = claim(
        "under the stated errors, the volume is always in the tank",
        "possible",
        "(in_tank volume)",
    );
    let returns = claim(
        "under the stated errors, it ends as the next cycle may begin",
        "possible",
        &format!("(=> (= t period) (may_begin volume (- s{switches} period)))"),
    );
    definitions + &stays + &returns
}

/// That the piece's polynomial is the cost of a cycle. Both sides are times the period.
fn cost(model: &Model, piece: &ControllerPiece) -> String {
    let switches = piece.switches.len();
    let weights = model.cost();

    let rate = number(&model.pump().rate);
    let stays = sum(runs(switches).map(|(on, off)| format!("(stay t{on} t{off})")));
    let area = format!("(- (+ (* v0 period) (* {rate} {stays})) drawn_area)");

    let mut payments = Vec::new();
    if !weights.tariff.is_empty() {
        payments.extend(runs(switches).map(|(on, off)| format!("(- (paid t{off}) (paid t{on}))")));
    }
    payments.push(format!("(* {} {})", switches / 2, number(&weights.start)));

    let volume_weight = number(&weights.volume);
    let true_cost = format!(
        "(+ (* {volume_weight} {area}) (* period {}))",
        sum(payments)
    );
    let stated_cost = format!("(* period {})", in_v0(&piece.cost));
    let words = format!("without errors, the {} is the piece's cost", weights.name());
    claim(&words, "true", &format!("(= {true_cost} {stated_cost})"))
}

/// That the piece's cost is at most the value, or less if the value is not attained.
fn within_value(controller: &Controller<'_>, piece: &ControllerPiece, roots: &mut Roots) -> String {
    let relation = if controller.attained { "<=" } else { "<" };
    let cost = in_v0(&piece.cost);
    let value = roots.term(controller.value);
    let holds = format!("({relation} {cost} {value})");
    claim("that cost stays within the value", "true", &holds)
}
