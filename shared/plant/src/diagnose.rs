//! Saying why there is no controller, in terms of the pump, the tank and the demand.
//!
//! The solver decides; these are necessary conditions, tried in turn to find one that explains it.

use num_traits::Zero;
use pumpsynth_qe::{Int, Polyhedron, Rational, readable as show};

use crate::Model;
use crate::curve::Knot;

impl Model {
    /// Why a search found no stable cell.
    pub(crate) fn why_no_cell(&self, stable_set: Option<&[Polyhedron]>) -> String {
        let step = show(&self.step);
        match (stable_set, self.obstacle()) {
            (Some([_, ..]), _) => {
                format!("Stable intervals exist, but none has both ends on multiples of {step}. Try a finer --step.")
            }
            (_, Some(obstacle)) => format!("No interval is stable: {obstacle}."),
            (Some([]), None) => format!("No interval is stable: {}.", self.tight_spots()),
            (None, None) => format!("No interval with ends on multiples of {step} is stable: {}.", self.tight_spots()),
        }
    }

    /// Why one interval is not stable, given a start volume that has no safe schedule.
    pub(crate) fn why_unstable(&self, low: &Rational, high: &Rational, start: Option<&Rational>) -> String {
        let (margin, _) = self.allowance();
        let cause = match (self.obstacle(), start) {
            (Some(obstacle), _) => obstacle,
            (None, None) => format!(
                "allowing for errors, it must lie within [{}, {}]",
                show(&(&self.tank.min + &margin)),
                show(&(&self.tank.max - &margin))
            ),
            _ if high - low < self.spread() => {
                format!(
                    "it must be at least {} wide, because errors spread the volume at the end of a cycle that far",
                    show(&self.spread())
                )
            }
            (None, Some(start)) => {
                format!("from a start volume of {}, no schedule stays in the tank and returns to it", show(start))
            }
        };
        format!("[{}, {}] is not stable: {cause}.", show(low), show(high))
    }

    /// The least distance between the lowest and the highest end of a cycle that runs the pump.
    fn spread(&self) -> Rational {
        let ((margin, slip), [least, most]) = (self.allowance(), self.drawn_bounds());
        let each_side = if most.total().is_zero() { margin } else { margin + &self.pump.rate * (&slip + &slip) };
        most.total() - least.total() + &each_side + &each_side
    }

    fn room(&self) -> Rational {
        let (margin, _) = self.allowance();
        &self.tank.max - &self.tank.min - &margin - &margin
    }

    /// A reason that rules out every interval.
    fn obstacle(&self) -> Option<String> {
        let ((margin, slip), [least, most], pump) = (self.allowance(), self.drawn_bounds(), &self.pump);
        let (needed, window) = (most.total() + &margin, self.period() - &pump.min_off - &slip);
        let running = &window - &slip - &slip;
        let (shortfall, from, to) = self.worst_peak(1);
        Some(if self.room() < Rational::zero() {
            format!(
                "the tank holds {} between its limits, less than the margin of {} on each side",
                show(&(&self.tank.max - &self.tank.min)),
                show(&margin)
            )
        } else if !needed.is_zero() && window < pump.min_on {
            format!(
                "the pump can never run, because a rest of {} and a run of {} do not fit in the period of {}",
                show(&pump.min_off),
                show(&pump.min_on),
                show(self.period())
            )
        } else if !needed.is_zero() && &pump.rate * &running < needed {
            format!(
                "the pump can deliver at most {} a cycle (a rate of {} for {} of the period of {}), but demand can draw {} \
                 ({} nominally) and the margin takes {} more; it would need a rate of at least {}",
                show(&(&pump.rate * &running)),
                show(&pump.rate),
                show(&running),
                show(self.period()),
                show(most.total()),
                show(self.drawn_nominally().total()),
                show(&margin),
                if running.is_zero() { "infinity".to_owned() } else { rounded_up(&(needed / &running)) }
            )
        } else if *least.total() < margin {
            format!(
                "demand may draw as little as {} a cycle, so a start at the top of an interval cannot end the margin of {} below it",
                show(least.total()),
                show(&margin)
            )
        } else if self.spread() > self.room() {
            format!(
                "errors spread the volume at the end of a cycle over {}, but the tank leaves only {} inside its margins",
                show(&self.spread()),
                show(&self.room())
            )
        } else if shortfall > self.room() {
            format!(
                "from time {} to {} demand can draw {} more than the pump can deliver, but the tank leaves only {} inside its margins",
                show(&from),
                show(&to),
                show(&shortfall),
                show(&self.room())
            )
        } else {
            return None;
        })
    }

    /// The most by which demand outruns a pump that is always on, and between which times, over
    /// so many cycles.
    pub(crate) fn worst_peak(&self, cycles: u32) -> (Rational, Rational, Rational) {
        let [_, most] = self.drawn_bounds();
        let mut worst = (Rational::zero(), Rational::zero(), Rational::zero());
        let mut fullest = (Rational::zero(), Rational::zero());
        let in_cycle = |cycle: u32| {
            let (time, volume) = (self.period() * Int::from(cycle), most.total() * Int::from(cycle));
            most.0.iter().map(move |knot| Knot { time: &knot.time + &time, volume: &knot.volume + &volume })
        };
        for knot in (0..cycles).flat_map(in_cycle) {
            let deficit = &knot.volume - &self.pump.rate * &knot.time;
            worst = worst.max((&deficit - &fullest.0, fullest.1.clone(), knot.time.clone()));
            fullest = fullest.min((deficit, knot.time.clone()));
        }
        worst
    }

    /// The figures to look at when no single one is to blame.
    fn tight_spots(&self) -> String {
        let ([_, most], pump) = (self.drawn_bounds(), &self.pump);
        format!(
            "the pump could deliver the {} that demand can draw a cycle, but not in at most {} run(s), each of {} or more, \
             within the {} that the tank leaves inside its margins, of which errors take {} by the end of a cycle. Try more \
             activations, shorter run and rest times, or a larger tank",
            show(most.total()),
            pump.activations,
            show(&(&pump.rate * &pump.min_on)),
            show(&self.room()),
            show(&self.spread())
        )
    }
}

/// A positive number, rounded up to four significant digits.
fn rounded_up(value: &Rational) -> String {
    let (ten, mut scale) = (Int::from(10), Rational::from(Int::from(1)));
    while (value * &scale).to_integer() < 1000.into() {
        scale = scale * &ten;
    }
    show(&((value * &scale).ceil() / scale))
}
