//! What the tank must hold for a running pump to outlast the demand.
//!
//! Let `G(t)` be the most that the guard's demand draws by time `t`, and `p` the pump's least flow.
//! A pump that runs for ever from `t` on keeps the tank exactly if it holds the *reserve*
//! `max over s >= t of G(s) - G(t) - p (s - t)` above its lower limit.

use num_traits::Zero;
use pumpsynth_qe::Rational;

use crate::model::curve::{Curve, Knot};

/// The reserves for a demand that repeats for ever, and a pump that can deliver it in each period.
pub(super) struct Reserves<'a> {
    /// `G`, over one period.
    drawn: &'a Curve,
    period: &'a Rational,
    /// `p`.
    flow: &'a Rational,
    /// The reserve at each knot of `drawn`.
    at_knots: Vec<Rational>,
}

impl<'a> Reserves<'a> {
    pub(super) fn new(drawn: &'a Curve, flow: &'a Rational) -> Reserves<'a> {
        let knots = &drawn.0;
        let last = knots.len() - 1;
        let mut at_knots = vec![Rational::zero(); knots.len()];
        // The first lap finds the reserve at time zero, which is also that at the period's end.
        for _lap in 0..2 {
            at_knots[last] = at_knots[0].clone();
            for index in (0..last).rev() {
                let loss = loss(&knots[index], &knots[index + 1], flow);
                at_knots[index] = (loss + &at_knots[index + 1]).max(Rational::zero());
            }
        }
        Reserves {
            drawn,
            period: &knots[last].time,
            flow,
            at_knots,
        }
    }

    /// All that is drawn from time zero until a time, in whichever period, plus the reserve then.
    pub(super) fn drawn_plus_reserve(&self, time: &Rational) -> Rational {
        let laps = (time / self.period).floor();
        let time = time - &laps * self.period;
        let here = Knot {
            value: self.drawn.at(&time),
            time,
        };
        let next = self.drawn.0.partition_point(|knot| knot.time <= here.time);
        let reserve = loss(&here, &self.drawn.0[next], self.flow) + &self.at_knots[next];
        laps * self.drawn.total() + here.value + reserve.max(Rational::zero())
    }
}

/// How far the volume falls between two knots of the draw, while the pump runs.
fn loss(from: &Knot, to: &Knot, flow: &Rational) -> Rational {
    &to.value - &from.value - flow * (&to.time - &from.time)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Rational {
        pumpsynth_qe::parse_number(text).unwrap()
    }

    #[test]
    fn the_reserve_builds_up_before_the_next_period_s_peak() {
        // Against a flow of 4, the tank loses 4 until time 2, and then gains 2 in a unit of time.
        let drawn = Curve::from_text("0:0 2:12 10:28");
        let flow = number("4");
        let reserves = Reserves::new(&drawn, &flow);
        assert_eq!(reserves.at_knots, ["4", "0", "4"].map(number));
        assert_eq!(reserves.drawn_plus_reserve(&number("9")), number("28"));
        assert_eq!(reserves.drawn_plus_reserve(&number("11")), number("36"));
    }
}
