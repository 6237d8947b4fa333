//! What the tank must hold for a running pump to outlast the demand.
//!
//! Let `G(t)` be the most that the guard's demand draws by time `t`, and `p` the pump's least flow.
//! A pump that runs for ever from `t` on keeps the tank exactly if it holds the *reserve*
//! `max over s >= t of G(s) - G(t) - p (s - t)` above its lower limit.

use num_traits::Zero;
use pumpsynth_qe::{Int, Rational};

use crate::guard::window::Window;
use crate::model::curve::{Curve, Knot};
use crate::model::cycle::wrapped;

/// Once a limit has ended, its level falls away in this share of the period.
const PARTS_TO_FALL: u32 = 1440;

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

    /// The most that the volume can fall from each time of the clock, if the pump waits and then runs
    /// for ever: by any time, or by one in a window. With a window, the wait is under a period.
    pub(super) fn need(&self, wait: &Rational, window: Option<&Window>) -> Curve {
        let mut changes = Vec::from_iter(self.drawn.0.iter().map(|knot| knot.time.clone()));
        changes.extend(window.into_iter().flat_map(Window::ends));
        changes.sort();
        changes.dedup();

        let mut times = Vec::from_iter(
            changes
                .iter()
                .map(|time| wrapped(&(time - wait), self.period)),
        );
        if let Some([_, until]) = window.map(Window::ends) {
            let fallen = until + self.period / Int::from(PARTS_TO_FALL);
            times.push(wrapped(&fallen, self.period));
        }
        times.extend(changes.iter().cloned());
        times.sort();
        times.dedup();

        let due = window.map(|window| Due::new(self, &changes, window));
        let corner = |time: Rational| {
            let start = &time + wait;
            let drawn = match &due {
                Some(due) => due.most_lost(&time, &start),
                None => self.drawn_plus_reserve(&start),
            };
            let fall = drawn - self.drawn.at(&time);
            Knot::new(time, fall)
        };
        Curve(times.into_iter().map(corner).collect())
    }

    /// All that is drawn from time zero until a time, in whichever period.
    fn drawn_by(&self, time: &Rational) -> Rational {
        let laps = (time / self.period).floor();
        self.drawn.at(&(time - &laps * self.period)) + laps * self.drawn.total()
    }

    /// That, plus the reserve then.
    fn drawn_plus_reserve(&self, time: &Rational) -> Rational {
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

/// The times at which a window can be hardest to keep: its ends, and the changes of rate in it.
struct Due<'a> {
    reserves: &'a Reserves<'a>,
    window: &'a Window,
    /// Over four periods, so that one follows any start.
    times: Vec<Rational>,
    /// The most of `G(s) - p s` at each of those times or a later one.
    worst_lead: Vec<Rational>,
}

impl<'a> Due<'a> {
    /// `changes` cover one period in order, from 0 to its end.
    fn new(reserves: &'a Reserves<'a>, changes: &[Rational], window: &'a Window) -> Due<'a> {
        let mut times = Vec::new();
        for lap in 0..4 {
            let due = changes.iter().filter(|time| window.contains(time));
            times.extend(due.map(|time| time + reserves.period * Int::from(lap)));
        }
        let lead = |time: &Rational| reserves.drawn_by(time) - reserves.flow * time;
        let mut worst_lead = Vec::from_iter(times.iter().map(lead));
        for index in (1..times.len()).rev() {
            worst_lead[index - 1] = (&worst_lead[index - 1]).max(&worst_lead[index]).clone();
        }
        Due {
            reserves,
            window,
            times,
            worst_lead,
        }
    }

    /// The most that is drawn since time zero, less what is pumped from `start` on, by a time in the
    /// window that is not before `stop`.
    fn most_lost(&self, stop: &Rational, start: &Rational) -> Rational {
        let next = self.times.partition_point(|time| time < start);
        let running = &self.worst_lead[next] + self.reserves.flow * start;
        // While the pump waits, the last moment in the window is the worst.
        let last_waiting = match self.window.contains(start) {
            true => Some(start),
            false => self.times[..next].last().filter(|time| *time >= stop),
        };
        let waiting = last_waiting.map(|time| self.reserves.drawn_by(time));
        waiting.into_iter().fold(running, Rational::max)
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
