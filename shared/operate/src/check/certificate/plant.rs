//! The definitions that open a certificate: the plant at any time `t`, and where a cycle may begin.

use num_traits::Zero;
use pumpsynth_model::{Limit, Model};
use pumpsynth_qe::readable;
use pumpsynth_qe::smtlib::number;
use pumpsynth_verify::State;

use super::terms::{all, any, on_curve, sum};
use crate::controller::Controller;

const VARIABLES_AND_HELPERS: &str = "\
; The reading once clamped, how far the margin moves it, and any time in the cycle.
(declare-const v0 Real)
(declare-const misread Real)
(declare-const t Real)
(define-fun earlier ((a Real) (b Real)) Real (ite (<= a b) a b))
; How much of the time from a to b has passed at time t.
(define-fun passed ((a Real) (b Real)) Real (- (earlier t b) (earlier t a)))
(define-fun within ((x Real) (limit Real)) Bool (and (<= (- limit) x) (<= x limit)))
; A flow from a to b adds its rate times this to the integral of the volume over the cycle.
(define-fun stay ((a Real) (b Real)) Real (* (- b a) (- period (* (/ 1 2) (+ a b)))))
; All that has been pumped by time t. A switch commanded at t1 truly comes at s1, and so on.
(declare-const pumped Real)
";

/// Defines the model's numbers and the interval, and what may be drawn and stored by the time `t`.
pub(super) fn definitions(controller: &Controller<'_>) -> String {
    let model = controller.model;
    let mut text = String::new();
    if !model.cycle_start().is_zero() {
        let start = readable(model.cycle_start());
        text += &format!("; Times count from the reading, at {start} on the model's clock.\n");
    }
    for (name, value) in [
        ("tank_min", &model.tank().min),
        ("tank_max", &model.tank().max),
        ("period", model.period()),
        ("L", controller.low),
        ("U", controller.high),
    ] {
        text += &format!("(define-fun {name} () Real {})\n", number(value));
    }
    text += VARIABLES_AND_HELPERS;
    if model.is_banded() {
        text += &drawn_in_band(model);
    } else {
        text += &drawn_by_segments(model);
    }
    text += &drawn_area(model);
    text += &in_tank(model);
    text += &paid(model);
    text
}

/// Defines `may_begin`, the states in which a cycle may begin. With no proof to go by, any volume
/// may have any overrun.
pub(super) fn invariant(model: &Model, overruns: Option<&[State]>) -> String {
    let is_in_state = |state: &State| {
        let [least, most] = state.volumes.each_ref().map(number);
        let overrun = number(&state.overrun);
        format!("\n  (and (<= {least} x {most}) (<= late {overrun}))")
    };
    let with_overrun = match overruns {
        Some(states) => any(states.iter().map(is_in_state)),
        None => format!("(<= late {})", number(&model.uncertainty().time)),
    };
    format!(
        "; Whether a cycle may begin with the true volume x, \
           and with the last switch of the cycle before\n\
         ; still `late` away. Every volume in the interval may, with the pump off.\n\
         (define-fun may_begin ((x Real) (late Real)) Bool \
           (and (<= L x U) (or (<= late 0) {with_overrun})))\n\
         ; The true start volume, and when the last switch of the cycle before comes.\n\
         (declare-const start Real)\n\
         (declare-const s0 Real)\n\
         ; For how long that overrun has pumped by time t.\n\
         (declare-const overran Real)\n"
    )
}

/// Defines `drawn`, and `allowed` for its bounds, if the demand is a band.
fn drawn_in_band(model: &Model) -> String {
    let [least, most] = model.drawn_bounds();
    let above_least = on_curve(">=", &least);
    let below_most = on_curve("<=", &most);
    format!(
        "; What has been drawn by time t. It may be anywhere in the band.\n\
         (declare-const drawn Real)\n\
         (define-fun above_least ((x Real) (y Real)) Bool {above_least})\n\
         (define-fun below_most ((x Real) (y Real)) Bool {below_most})\n\
         (define-fun allowed () Bool \
           (and (<= 0 t period) (above_least t drawn) (below_most t drawn)))\n"
    )
}

/// The same if each segment has a range of rates.
fn drawn_by_segments(model: &Model) -> String {
    let mut declarations = String::new();
    let mut bounds = Vec::new();
    let mut names = Vec::new();
    let mut from = "0".to_owned();
    for (index, segment) in model.demand_from_reading().iter().enumerate() {
        let name = format!("drawn{index}");
        let until = number(&segment.until);
        let passed = format!("(passed {from} {until})");
        let [least, most] = model.demand_range(segment).ends().map(number);
        declarations += &format!("(declare-const {name} Real)\n");
        bounds.push(format!(
            "\n  (<= (* {least} {passed}) {name} (* {most} {passed}))"
        ));
        names.push(name);
        from = until;
    }
    let bounds = all(bounds);
    let drawn = sum(names);
    format!(
        "; What each segment has drawn by time t. Its rate may vary freely between its limits.\n\
         {declarations}\
         (define-fun allowed () Bool (and (<= 0 t period) {bounds}))\n\
         (define-fun drawn () Real {drawn})\n"
    )
}

/// Defines `drawn_area`.
fn drawn_area(model: &Model) -> String {
    let mut areas = Vec::new();
    let mut from = "0".to_owned();
    for segment in model.demand_from_reading() {
        let until = number(&segment.until);
        let rate = number(&segment.rate);
        areas.push(format!("\n  (* {rate} (stay {from} {until}))"));
        from = until;
    }
    let area = sum(areas);
    format!(
        "; What the nominal demand takes from the integral of the volume.\n\
         (define-fun drawn_area () Real {area})\n"
    )
}

/// Defines `in_tank`.
fn in_tank(model: &Model) -> String {
    let mut conditions = vec!["(<= tank_min volume tank_max)".to_owned()];
    conditions.extend(model.limits_from_reading().iter().map(keeps_limit));
    let conditions = all(conditions);
    format!(
        "; Whether a volume is allowed at time t.\n\
         (define-fun in_tank ((volume Real)) Bool {conditions})\n"
    )
}

fn keeps_limit(limit: &Limit) -> String {
    let mut bounds = Vec::new();
    if let Some(min) = &limit.min {
        bounds.push(format!("(<= {} volume)", number(min)));
    }
    if let Some(max) = &limit.max {
        bounds.push(format!("(<= volume {})", number(max)));
    }
    let from = number(&limit.from);
    let until = number(&limit.until);
    format!("\n  (=> (<= {from} t {until}) {})", all(bounds))
}

/// Defines `paid`, if there is a tariff.
fn paid(model: &Model) -> String {
    let steps = model.tariff_from_reading();
    let power = match &model.pump().power {
        Some(power) if !steps.is_empty() => number(power),
        _ => return String::new(),
    };
    let mut terms = Vec::new();
    let mut from = "0".to_owned();
    for step in &steps {
        let until = number(&step.until);
        let price = number(&step.price);
        terms.push(format!(
            "\n  (* {price} (- (earlier x {until}) (earlier x {from})))"
        ));
        from = until;
    }
    let priced_time = sum(terms);
    format!(
        "; What it would cost in energy to run the pump from the reading until time x.\n\
         (define-fun paid ((x Real)) Real (* {power} {priced_time}))\n"
    )
}
