//! The guard in a certificate: its levels, and the claims that they keep the tank.

use num_traits::Zero;
use pumpsynth_qe::Rational;
use pumpsynth_qe::smtlib::number;

use super::{claim, on_curve};
use crate::model::curve::{Curve, Knot};
use crate::{Controller, GuardDemand, GuardLevels};

/// A stop in one period, a rest of less than another, and then a whole period of running.
const PERIODS_FOLLOWED: usize = 3;

impl Controller<'_> {
    /// Defines `is_silent`, which the claims of each piece use.
    pub(super) fn guard_levels(&self, levels: &GuardLevels) -> String {
        let model = self.model;
        let knots = levels.low.iter().map(|corner| Knot {
            time: corner.time.clone(),
            volume: corner.level.clone(),
        });
        let error = number(&model.uncertainty.volume);
        let start = number(model.cycle_start());
        format!(
            "; The guard's high level, and whether a reading y is at or above its low level at x on the clock.\n\
             (define-fun high_level () Real {})\n\
             (define-fun above_low_level ((x Real) (y Real)) Bool {})\n\
             (define-fun clock () Real (ite (<= (+ t {start}) period) (+ t {start}) (- (+ t {start}) period)))\n\
             ; Whether no reading of a volume makes the guard act at time t.\n\
             (define-fun is_silent ((volume Real)) Bool\n  \
             (and (above_low_level clock (- volume {error})) (<= (+ volume {error}) high_level)))\n",
            number(&levels.high),
            on_curve(">=", &Curve(knots.collect()))
        )
    }

    /// That the levels keep the tank under the guard's demand, whatever the plan does.
    pub(super) fn guard_claims(&self, demand: &GuardDemand) -> String {
        let model = self.model;
        let period = model.period();
        let rates = model.guard_rates(demand);
        let mut rows = Vec::new();
        let mut lap = Rational::zero();
        for _ in 0..PERIODS_FOLLOWED {
            rows.extend(rates.iter().map(|peak| (&lap + &peak.until, &peak.rate)));
            lap = lap + period;
        }
        let drawn = Curve::integral(rows.iter().map(|(until, rate)| (until, (*rate).clone())));

        let wait = &model.pump.min_off + &model.uncertainty.time;
        let periods_waited = (&wait / period).floor();
        let rest_of_wait = number(&(wait - &periods_waited * period));
        let periods_waited = number(&periods_waited);
        let [least_flow, greatest_flow] = model.flow_range().each_ref().map(number);
        let error = number(&model.uncertainty.volume);
        let delay = number(&model.uncertainty.time);
        let definitions = format!(
            "\n; The guard, for demand {demand}.\n\
             ; Above the high level it stops the pump. Below the low level it runs the pump, once that has rested.\n\
             ; It looks again within {delay}. So only a reading at or above the low level can begin a rest.\n\
             (push 1)\n\
             ; Whether y is the most that can be drawn from time 0 on the clock until x.\n\
             (define-fun is_most_drawn ((x Real) (y Real)) Bool {})\n\
             (declare-const drawn_a_period Real)\n(assert (is_most_drawn period drawn_a_period))\n\
             (declare-const reading Real)\n(declare-const stop Real)\n(assert (<= 0 stop period))\n\
             (declare-const drawn_by_stop Real)\n(assert (is_most_drawn stop drawn_by_stop))\n\
             ; After a stop, the pump runs again by `again` at the latest, leaving out {periods_waited} whole period(s) of rest.\n\
             (define-fun again () Real (+ stop {rest_of_wait}))\n\
             (declare-const later Real)\n(assert (<= stop later (+ again period)))\n\
             (declare-const drawn_by_later Real)\n(assert (is_most_drawn later drawn_by_later))\n\
             (define-fun drawn_since () Real (+ (- drawn_by_later drawn_by_stop) (* {periods_waited} drawn_a_period)))\n\
             (define-fun pumped_since () Real (* {least_flow} (- later (earlier later again))))\n",
            on_curve("=", &drawn)
        );
        let claims = [
            claim(
                "after a stop at or above the low level, the tank lasts through the rest and a period of running",
                "(above_low_level stop reading)",
                &format!("(<= tank_min (- (+ reading pumped_since) {error} drawn_since))"),
            ),
            claim(
                "each further period of running makes up for what it draws",
                "true",
                &format!("(<= drawn_a_period (* {least_flow} period))"),
            ),
            claim(
                "a run from the high level is stopped before the tank is full",
                "(<= reading high_level)",
                &format!("(<= (+ reading {error} (* {greatest_flow} {delay})) tank_max)"),
            ),
            claim(
                "the low level is never above the high one",
                "true",
                "(above_low_level stop high_level)",
            ),
        ];
        definitions + &claims.concat() + "(pop 1)\n"
    }
}
