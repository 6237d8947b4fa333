//! The flow that a guard's claims count on, where pumps are several or their flow follows the volume.

use pumpsynth_model::{Curve, GuardLevels, Knot, Model, Supply, trip_loss};
use pumpsynth_qe::smtlib::number;
use pumpsynth_qe::{Int, Rational};

use super::terms::{claim, is_rate, on_curve};

/// How far the volume can be below what a reading and the flow alone would give.
pub(super) fn slack(model: &Model) -> String {
    number(&(&model.uncertainty().volume + trip_loss(model)))
}

/// That the pumps on duty deliver the supply. It is empty for one steady pump.
pub(super) fn claims(model: &Model, levels: &GuardLevels, supply: &Supply) -> String {
    let station = model.station();
    let duty = station.duty();
    let rate = station.stage(duty).rate;
    if station.count == 1 && rate.values().len() == 1 {
        return String::new();
    }
    let tank = model.tank();
    let mut shares = Vec::from_iter(rate.shares());
    shares.push(Rational::from(Int::from(1)));
    shares.dedup();
    let knot = |share: Rational| Knot::new(&tank.min + tank.height() * &share, rate.at(&share));
    let is_duty_flow = on_curve("=", &Curve(shares.into_iter().map(knot).collect()));
    let is_shortfall = is_rate(&supply.shortfalls(model));
    let [steady, error, loss, delay] = [
        &supply.steady_flow(model),
        &(&model.uncertainty().pump_rate * Int::from(duty as u64)),
        &trip_loss(model),
        &model.guard_delay(),
    ]
    .map(number);
    let standby = station.standby;
    let is_above_level = match levels.rested_low.is_empty() {
        true => "above_low_level",
        false => "above_rested_level",
    };
    format!(
        "; Below the rested level the guard runs all {duty} pump(s) on duty. They count as one steady pump,\n\
         ; and what they fall short of its flow counts as drawn. A moment at or above that level is as\n\
         ; good as a stop, so only lower volumes matter.\n\
         ; Whether y is their nominal flow at the volume x, and their shortfall at x on the clock.\n\
         (define-fun is_duty_flow ((x Real) (y Real)) Bool {is_duty_flow})\n\
         (define-fun is_shortfall ((x Real) (y Real)) Bool {is_shortfall})\n\
         (declare-const held Real)\n\
         (declare-const duty_flow Real)\n\
         (declare-const shortfall Real)\n"
    ) + &claim(
        "below the rested level, the pumps on duty deliver what is counted on",
        &format!(
            "(and (< stop period) (<= tank_min held tank_max) (not ({is_above_level} stop held))\n  \
               (is_duty_flow held duty_flow) (is_shortfall stop shortfall))"
        ),
        &format!("(<= (- {steady} shortfall) (- duty_flow {error}))"),
    ) + &claim(
        "what is allowed for trips covers the delay before each spare pump takes over",
        "true",
        &format!("(<= (* {standby} {delay} {steady}) {loss})"),
    )
}
