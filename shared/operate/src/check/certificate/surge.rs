//! The claims of a guard whose demand bounds the draw over each stretch.

use pumpsynth_model::{Curve, GuardLevels, Knot, Model, Surge, Window};
use pumpsynth_qe::smtlib::number;
use pumpsynth_qe::{Int, Rational};

use super::terms::{all, claim, on_curve};
use super::waits::{is_during, kept_limits, waits};

const ARGUMENT: &str = "\
; The log is kept in equal cells. The most that any of its days drew from one time until another is
; convex while each time stays in one cell, so it is at most the plane through the nearest borders.
; A stretch that ends in the wait's last cell is charged a negative amount of pumping, which keeps
; what is pumped above such a plane too. So it is enough that a need covers every stretch from each
; border, and that the level is above the straight lines through those needs.
; `covers` takes a border, its need, a stretch's length, the most that the log's days allow to be
; drawn in it, and the time of pumping.
";

/// That the low levels keep the tank and the limits.
pub(super) fn claims(
    model: &Model,
    levels: &GuardLevels,
    surge: &Surge<'_>,
    flow: &Rational,
) -> String {
    let least_flow = number(flow);
    let (_, drawn_a_period) = surge.worst_period();
    let error = super::supply::slack(model);
    let mut text = ARGUMENT.to_owned();
    text += &format!("(define-fun cell () Real {})\n", number(&surge.cell));
    for wait in waits(model, levels) {
        let limits = kept_limits(model, levels).map(|(limit, min)| (Some(limit), min));
        for (limit, min) in [(None, &model.tank().min)].into_iter().chain(limits) {
            let window =
                limit.map(|limit| Window::around(limit, &model.clock_error(), model.period()));
            let need = surge.need(flow, &wait.length, window.as_ref());
            let is_need = on_curve("=", &need);
            let (outcome, is_due) = match limit {
                Some(limit) => (
                    format!("the volume is {limit}"),
                    is_during(model, limit, "(+ border length)", "cell"),
                ),
                None => ("the tank lasts".to_owned(), "true".to_owned()),
            };
            text += &format!(
                "(push 1)\n\
                 (define-fun covers \
                   ((border Real) (need Real) (length Real) (drawn Real) (pumping Real)) Bool\n  \
                   (=> {is_due} (<= (- drawn (* {least_flow} pumping)) need)))\n\
                 (define-fun is_need ((x Real) (y Real)) Bool {is_need})\n\
                 (declare-const needed Real)\n"
            );
            text += &claim(
                "each border's need covers every stretch from there",
                "true",
                &every_stretch(surge, &need, &wait.length),
            );
            text += &claim(
                &format!("{}, {outcome}", wait.after),
                &format!(
                    "(and ({} stop reading) (is_need stop needed))",
                    wait.is_above_level
                ),
                &format!("(<= {} (- reading {error} needed))", number(min)),
            );
            text += "(pop 1)\n";
        }
    }
    text + &claim(
        "each further period of running makes up for what it draws",
        "true",
        &format!("(<= {} (* {least_flow} period))", number(&drawn_a_period)),
    )
}

/// That the need at each border covers every stretch from there.
fn every_stretch(surge: &Surge<'_>, need: &Curve, wait: &Rational) -> String {
    let stretches = surge.stretches(wait);
    let from_border = |(border, Knot { time, value }): (usize, &Knot)| {
        let covers = |(length, pumping): &(usize, Rational)| {
            let drawn = surge.drawn(border, *length);
            let length = &surge.cell * Int::from(*length as u64);
            let terms = [time, value, &length, &drawn, pumping].map(number);
            format!("(covers {})", terms.join(" "))
        };
        format!("\n  {}", all(stretches.iter().map(covers)))
    };
    all(need.0.iter().enumerate().map(from_border))
}
