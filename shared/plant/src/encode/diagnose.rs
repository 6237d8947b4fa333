//! Saying why no interval is stable, in terms of the pump, the tank and the demand.
//!
//! The solver decides; these are necessary conditions, tried in turn to find one that explains it. They
//! rule out stable intervals, and not every safe controller, and the words must say no more than that.

use num_traits::{Signed, Zero};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Polyhedron, Rational, readable as show};

use crate::Model;
use crate::encode::corridor::Corridor;
use crate::model::curve::Knot;

impl Model {
    /// Why a search found no stable cell.
    pub(crate) fn why_no_cell(&self, stable_set: Option<&[Polyhedron]>) -> String {
        if let Some(cause) = self.why_unguarded() {
            return cause;
        }
        let step = show(&self.step);
        let on_grid = format!("No interval with ends on multiples of {step} is stable");
        let finding = match (stable_set, self.obstacle()) {
            (Some([_, ..]), _) => {
                return format!(
                    "Stable intervals exist, but none has both ends on multiples of {step}. Try a finer --step."
                );
            }
            (_, Some(obstacle)) if self.seeks_best_start() => {
                format!("{on_grid}: {}{obstacle}", self.first_start())
            }
            (_, Some(obstacle)) => format!("No interval is stable: {obstacle}"),
            (Some([]), None) => format!("No interval is stable: {}", self.tight_spots()),
            (None, None) => format!("{on_grid}: {}", self.tight_spots()),
        };
        format!("{finding}.{} {}", self.advice_on_demand(), self.scope())
    }

    /// What it does and does not mean that an interval is not stable.
    fn scope(&self) -> String {
        format!(
            "An interval is stable if every reading in it has a schedule that keeps the limits and ends the same \
             cycle in it, allowing for errors by the margin ({}). A controller of another kind may still be safe.",
            self.uncertainty.margin
        )
    }

    /// If several starts were tried, words to say that a cause was worked out only for the first.
    fn first_start(&self) -> String {
        match self.seeks_best_start() {
            true => format!("with the cycle starting at {}, ", show(self.cycle_start())),
            false => String::new(),
        }
    }

    /// Why one interval is not stable, given a start volume that has no safe schedule.
    pub(crate) fn why_unstable(
        &self,
        low: &Rational,
        high: &Rational,
        start: Option<&Rational>,
    ) -> String {
        if let Some(cause) = self.why_unguarded() {
            return cause;
        }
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
                    "it must be at least {} wide, because errors and the margin spread the volume at the end of a cycle that far",
                    show(&self.spread())
                )
            }
            (None, Some(start)) => {
                format!(
                    "from a start volume of {}, no schedule stays in the tank and returns to it",
                    show(start)
                )
            }
        };
        format!(
            "[{}, {}] is not stable: {}{cause}. {}",
            show(low),
            show(high),
            self.first_start(),
            self.scope()
        )
    }

    /// The least distance between the lowest and the highest end of a cycle that runs the pump.
    fn spread(&self) -> Rational {
        let (margin, slip) = self.allowance();
        let [least, most] = self.drawn_bounds();
        let [least_flow, greatest_flow] = self.flow_range();
        let of_reading_and_demand = &margin + &margin + most.total() - least.total();
        if most.total().is_zero() {
            return of_reading_and_demand;
        }
        let of_flow = (&greatest_flow - &least_flow) * most.total() / &least_flow;
        of_reading_and_demand + of_flow + greatest_flow * slip * Int::from(4)
    }

    fn room(&self) -> Rational {
        let (margin, _) = self.allowance();
        &self.tank.max - &self.tank.min - &margin - &margin
    }

    /// A reason that rules out every interval.
    fn obstacle(&self) -> Option<String> {
        let (margin, slip) = self.allowance();
        let [least, most] = self.drawn_bounds();
        let [least_flow, _] = self.flow_range();
        let pump = &self.pump;
        let needed = most.total() + &margin;
        let window = self.latest_switch() - &pump.min_off;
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
                "the pump can never run, because a rest of {} and a run of {} do not fit in the {} from the \
                 reading to the latest time for a switch",
                show(&pump.min_off),
                show(&pump.min_on),
                show(&self.latest_switch())
            )
        } else if !needed.is_zero() && &least_flow * &running < needed {
            format!(
                "the pump can deliver at most {} a cycle (a rate of {} for {} of the period of {}), but demand can draw {} \
                 ({} nominally) and the margin takes {} more; it would need a rate of at least {}",
                show(&(&least_flow * &running)),
                show(&least_flow),
                show(&running),
                show(self.period()),
                show(most.total()),
                show(self.drawn_nominally().total()),
                show(&margin),
                if running.is_zero() {
                    "infinity".to_owned()
                } else {
                    rounded_up(&(needed / &running))
                }
            )
        } else if *least.total() < margin {
            format!(
                "demand may draw as little as {} a cycle, so from a reading at the top of an interval one cycle cannot end the margin of {} below it",
                show(least.total()),
                show(&margin)
            )
        } else if self.spread() > self.room() {
            format!(
                "errors and the margin spread the volume at the end of a cycle over {}, but the tank leaves only {} inside its margins",
                show(&self.spread()),
                show(&self.room())
            )
        } else if shortfall > self.room() {
            format!(
                "from time {} to {} demand can draw {} more than the pump can deliver, but the tank leaves only {} inside its margins",
                show(&self.clock_at(&from)),
                show(&self.clock_until(&to)),
                show(&shortfall),
                show(&self.room())
            )
        } else {
            let corridor = self.corridor();
            return self
                .no_room_inside_guard()
                .or_else(|| self.clashing_limits(&corridor))
                .or_else(|| self.opening_rest(&corridor));
        })
    }

    /// The time on the clock at which something ends: the period rather than 0.
    fn clock_until(&self, since_reading: &Rational) -> Rational {
        Some(self.clock_at(since_reading))
            .filter(|time| !time.is_zero())
            .unwrap_or_else(|| self.period().clone())
    }

    /// A time at which the guard's levels are closer together than the plan can hold the volume.
    fn no_room_inside_guard(&self) -> Option<String> {
        let (lowest, highest) = self.volumes_left_by_guard()?;
        let (margin, _) = self.allowance();
        let [least, most] = self.drawn_bounds();
        let spread_at = |time: &Rational| most.at(time) - least.at(time) + &margin + &margin;
        let room_at = |time: &Rational| &highest - lowest.at(time);
        let times = lowest.0.iter().chain(&most.0).map(|knot| &knot.time);
        let time = times.max_by_key(|time| spread_at(time) - room_at(time))?;
        (spread_at(time) > room_at(time)).then(|| {
            format!(
                "by time {}, demand and the margin spread the volume over {}, but the guard's levels leave the plan \
                 only {} then",
                show(&self.clock_until(time)),
                Surd::from(spread_at(time)).rounded(),
                Surd::from(room_at(time).max(Rational::zero())).rounded()
            )
        })
    }

    /// What else a user can change, if the model has a band or a guard.
    fn advice_on_demand(&self) -> &'static str {
        match (self.is_banded(), self.guard.is_some()) {
            (true, true) => {
                " A lower `demand.keep` narrows the band, and a lower demand in `[guard]` leaves more room."
            }
            (true, false) => {
                " A lower `demand.keep` narrows the band, and a `[guard]` then carries the other cycles."
            }
            (false, true) => " A lower demand in `[guard]` leaves the plan more room.",
            (false, false) => "",
        }
    }

    /// Limits by time of day that leave no room at some time, however the pump is run.
    fn clashing_limits(&self, corridor: &Corridor) -> Option<String> {
        if self.tank.limits.is_empty() {
            return None;
        }
        let Corridor {
            floor,
            ceiling,
            margin,
            ..
        } = corridor;
        let lack = |knot: &Knot| floor.at(&knot.time) - ceiling.at(&knot.time) + margin + margin;
        let (lack, time) = floor
            .0
            .iter()
            .chain(&ceiling.0)
            .map(|knot| (lack(knot), &knot.time))
            .max()?;
        lack.is_positive().then(|| {
            format!(
                "`tank.limits`{} cannot all be kept by one schedule. Allowing for errors, at time {} the least volume that \
                 meets every minimum is {} more than the greatest that meets every maximum",
                if self.guard.is_some() { " and the guard's levels" } else { "" },
                show(&self.clock_at(time)),
                rounded_up(&lack)
            )
        })
    }

    /// A demand, or a limit, that even the fullest tank cannot meet without pumping at once.
    fn opening_rest(&self, corridor: &Corridor) -> Option<String> {
        let Corridor {
            floor,
            ceiling,
            margin,
            slip,
            ..
        } = corridor;
        let rest = (&self.pump.min_off + slip).min(self.period().clone());
        let needed = floor.at(&rest) + margin;
        let fullest = &ceiling.0[0].volume - margin;
        (needed > fullest).then(|| {
            format!(
                "each cycle opens with a rest of {} (`pump.min_off`), here from time {}. To get through that \
                 rest and the demand after it, a cycle would have to start with a volume of {}, but it \
                 can start with at most {}. {}",
                show(&self.pump.min_off),
                show(self.cycle_start()),
                show(&needed),
                show(&fullest),
                match self.seeks_best_start() {
                    true => "The other starts that were tried fail too; a finer `cycle.step` tries more",
                    false => "Start the cycle at a quieter time: try --cycle-start best",
                }
            )
        })
    }

    /// The most by which demand outruns a pump that is always on, and between which times, over
    /// so many cycles.
    pub(crate) fn worst_peak(&self, cycles: u32) -> (Rational, Rational, Rational) {
        let [_, most] = self.drawn_bounds();
        let [least_flow, _] = self.flow_range();
        let mut worst = (Rational::zero(), Rational::zero(), Rational::zero());
        let mut fullest = (Rational::zero(), Rational::zero());
        let in_cycle = |cycle: u32| {
            let (time, volume) = (
                self.period() * Int::from(cycle),
                most.total() * Int::from(cycle),
            );
            most.0.iter().map(move |knot| Knot {
                time: &knot.time + &time,
                volume: &knot.volume + &volume,
            })
        };
        for knot in (0..cycles).flat_map(in_cycle) {
            let deficit = &knot.volume - &least_flow * &knot.time;
            worst = worst.max((&deficit - &fullest.0, fullest.1.clone(), knot.time.clone()));
            fullest = fullest.min((deficit, knot.time.clone()));
        }
        worst
    }

    /// The figures to look at when no single one is to blame.
    fn tight_spots(&self) -> String {
        let [_, most] = self.drawn_bounds();
        let pump = &self.pump;
        let looser_limits = if self.tank.limits.is_empty() {
            ""
        } else {
            "looser `tank.limits`, "
        };
        let other_start = if self.seeks_best_start() {
            ""
        } else {
            "--cycle-start best, "
        };
        format!(
            "no single cause was found. Demand can draw {} a cycle, the pump has at most {} run(s), each of {} or more, \
             and the tank leaves {} inside its margins, of which errors take {} by the end of a cycle. Try more \
             activations, shorter run and rest times, {looser_limits}{other_start}or a larger tank",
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
