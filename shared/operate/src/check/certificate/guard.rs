//! The guard in a certificate: its levels, and the claims that they keep the tank.

use num_traits::Zero;
use pumpsynth_model::{Curve, GuardDemand, GuardLevels, Model, Peak, Supply, Surge, curve};
use pumpsynth_qe::Rational;
use pumpsynth_qe::smtlib::number;

use super::terms::{claim, is_rate, on_curve};
use super::waits::{is_during, kept_limits, waits};
use super::{supply, surge};

/// A stop in one period, a rest of less than another, and then a whole period of running.
const PERIODS_FOLLOWED: usize = 3;

/// Defines the levels.
pub(super) fn levels(levels: &GuardLevels) -> String {
    let above_low = on_curve(">=", &curve(&levels.low));
    let high = number(&levels.high);
    let mut text = format!(
        "; The guard's high level, \
           and whether a reading y is at or above its low level at x on the clock.\n\
         (define-fun high_level () Real {high})\n\
         (define-fun above_low_level ((x Real) (y Real)) Bool {above_low})\n"
    );
    if !levels.rested_low.is_empty() {
        let above = on_curve(">=", &curve(&levels.rested_low));
        text += &format!(
            "; The same for the low level of a pump that has rested.\n\
             (define-fun above_rested_level ((x Real) (y Real)) Bool {above})\n"
        );
    }
    text
}

/// Defines `is_silent`, which the claims of each piece use.
pub(super) fn silence(model: &Model) -> String {
    let error = number(&model.uncertainty().volume);
    let unwrapped = format!("(+ t {})", number(model.cycle_start()));
    format!(
        "(define-fun clock () Real \
           (ite (<= {unwrapped} period) {unwrapped} (- {unwrapped} period)))\n\
         ; Whether no reading of a volume makes the guard act at time t.\n\
         (define-fun is_silent ((volume Real)) Bool\n  \
           (and (above_low_level clock (- volume {error})) (<= (+ volume {error}) high_level)))\n"
    )
}

/// That the levels keep the tank under the guard's demand, whatever the policy asks.
pub(super) fn claims(model: &Model, demand: &GuardDemand, levels: &GuardLevels) -> String {
    let greatest_flow = number(&model.flow_range().most);
    let error = number(&model.uncertainty().volume);
    let delay = number(&model.guard_delay());
    let mut text = format!(
        "\n; The guard, for demand {demand}.\n\
         ; Above the high level it stops the pump. \
           Below the low level it runs the pump, once that has rested.\n\
         ; It looks again within {delay}. \
           So only a reading at or above the low level can begin a rest.\n"
    );
    if !levels.rested_low.is_empty() {
        text += "; A pump that has rested may stay off down to the rested level, \
                 and then waits only for that next look.\n";
    }
    text += "(push 1)\n\
             (declare-const reading Real)\n\
             (declare-const stop Real)\n\
             (assert (<= 0 stop period))\n";
    let supply = Supply::below(model, levels);
    text += &supply::claims(model, levels, &supply);
    text += &match model.surge() {
        Some((factor, days)) => {
            let flow = supply.steady_flow(model);
            surge::claims(model, levels, &Surge::new(model, factor, days), &flow)
        }
        None => rate_claims(model, demand, levels, &supply),
    };
    text += &claim(
        "a run from the high level is stopped before the tank is full",
        "(<= reading high_level)",
        &format!("(<= (+ reading {error} (* {greatest_flow} {delay})) tank_max)"),
    );
    text += &claim(
        "the low level is never above the high one",
        "true",
        "(above_low_level stop high_level)",
    );
    if !levels.rested_low.is_empty() {
        let words = "nor is the rested level";
        text += &claim(words, "true", "(above_rested_level stop high_level)");
    }
    text += &bridge_claim(model, levels, &greatest_flow);
    text + "(pop 1)\n"
}

/// That the guard keeps its rules while it reckons the volume, in place of readings that are missing
/// or impossible.
fn bridge_claim(model: &Model, levels: &GuardLevels, greatest_flow: &str) -> String {
    let bridge = number(&levels.bridge(model));
    let greatest_demand = number(&model.greatest_demand());
    format!(
        "; With no believed reading, the guard holds the least that the tank can hold against the \
           low level,\n\
         ; and the most against the high one. They part no faster than the pump's flow and the \
           demand together.\n\
         (define-fun bridge () Real {bridge})\n\
         (declare-const blind_for Real)\n"
    ) + &claim(
        "while a reading is bridged, the high level stops no pump that the low level needs",
        "(and (<= 0 blind_for bridge) (> reading high_level))",
        &format!(
            "(above_low_level stop (- reading (* blind_for (+ {greatest_flow} {greatest_demand}))))"
        ),
    )
}

/// That the rates behind `is_most_drawn` allow for a clock that is wrong or jumps.
fn clock_claim(model: &Model, demand: &GuardDemand) -> String {
    let is_stated_rate = is_rate(&model.stated_guard_rates(demand));
    let is_allowed_rate = is_rate(&model.guard_rates(demand));
    let error = number(&model.clock_error());
    format!(
        "; Whether y is the guard's demand at x on a true clock, \
           and whether it is the demand in is_most_drawn there.\n\
         (define-fun is_stated_rate ((x Real) (y Real)) Bool {is_stated_rate})\n\
         (define-fun is_allowed_rate ((x Real) (y Real)) Bool {is_allowed_rate})\n\
         (declare-const shown Real)\n\
         (declare-const truly Real)\n\
         (declare-const stated_rate Real)\n\
         (declare-const allowed_rate Real)\n\
         (define-fun is_near ((x Real)) Bool (<= (- shown {error}) x (+ shown {error})))\n"
    ) + &claim(
        "the demand allowed for covers that of any time within the clock's error",
        "(and (<= 0 shown) (< shown period) (<= 0 truly) (< truly period)\n  \
           (or (is_near (- truly period)) (is_near truly) (is_near (+ truly period)))\n  \
           (is_stated_rate truly stated_rate) (is_allowed_rate shown allowed_rate))",
        "(<= stated_rate allowed_rate)",
    )
}

/// That the low levels keep the tank and the limits under a bound on the rate.
fn rate_claims(
    model: &Model,
    demand: &GuardDemand,
    levels: &GuardLevels,
    supply: &Supply,
) -> String {
    let least_flow = number(&supply.steady_flow(model));
    let rates = Peak::sum(&model.guard_rates(demand), &supply.shortfalls(model));
    let is_most_drawn = on_curve("=", &most_drawn(model, &rates));
    let mut text = format!(
        "; Whether y is the most that can be drawn from time 0 on the clock until x.\n\
         (define-fun is_most_drawn ((x Real) (y Real)) Bool {is_most_drawn})\n\
         (declare-const drawn_a_period Real)\n\
         (assert (is_most_drawn period drawn_a_period))\n"
    );
    for wait in waits(model, levels) {
        text += &after_a_stop(model, &wait.length, &least_flow);
        let given = format!("({} stop reading)", wait.is_above_level);
        text += &claim(
            &format!(
                "{}, the tank lasts through {} and a period of running",
                wait.after, wait.name
            ),
            &given,
            "(<= tank_min least_volume)",
        );
        for (limit, min) in kept_limits(model, levels) {
            text += &claim(
                &format!("{}, the volume is {limit}", wait.after),
                &format!("(and {given} {})", is_during(model, limit, "later", "0")),
                &format!("(<= {} least_volume)", number(min)),
            );
        }
        text += "(pop 1)\n";
    }
    text += &claim(
        "each further period of running makes up for what it draws",
        "true",
        &format!("(<= drawn_a_period (* {least_flow} period))"),
    );
    if !model.clock_error().is_zero() {
        text += &clock_claim(model, demand);
    }
    text
}

/// Opens a scope with the least volume at any `later` time after a `stop` and a wait.
fn after_a_stop(model: &Model, wait: &Rational, least_flow: &str) -> String {
    let period = model.period();
    let error = supply::slack(model);
    let periods_waited = (wait / period).floor();
    let rest_of_wait = number(&(wait - &periods_waited * period));
    let periods_waited = number(&periods_waited);
    format!(
        "(push 1)\n\
         (declare-const drawn_by_stop Real)\n\
         (assert (is_most_drawn stop drawn_by_stop))\n\
         ; After a stop, the pump runs again by `again` at the latest, \
           leaving out {periods_waited} whole period(s) of rest.\n\
         (define-fun again () Real (+ stop {rest_of_wait}))\n\
         (declare-const later Real)\n\
         (assert (<= stop later (+ again period)))\n\
         (declare-const drawn_by_later Real)\n\
         (assert (is_most_drawn later drawn_by_later))\n\
         (define-fun drawn_since () Real \
           (+ (- drawn_by_later drawn_by_stop) (* {periods_waited} drawn_a_period)))\n\
         (define-fun pumped_since () Real (* {least_flow} (ite (<= later again) 0 (- later again))))\n\
         (define-fun least_volume () Real (- (+ reading pumped_since) {error} drawn_since))\n"
    )
}

/// What some rates draw from time zero on the clock, over [`PERIODS_FOLLOWED`].
fn most_drawn(model: &Model, peaks: &[Peak]) -> Curve {
    let mut rows = Vec::new();
    let mut period_begins = Rational::zero();
    for _ in 0..PERIODS_FOLLOWED {
        for peak in peaks {
            rows.push((&period_begins + &peak.until, &peak.rate));
        }
        period_begins = period_begins + model.period();
    }
    Curve::integral(rows.iter().map(|(until, rate)| (until, (*rate).clone())))
}
