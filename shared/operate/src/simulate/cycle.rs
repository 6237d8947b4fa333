//! Following the volume through one cycle, exactly.
//!
//! The true switches cut the cycle into *phases*, in which the pump stays on or off. The volume is
//! the *supply*, which is the start volume plus all that was pumped, less all that was drawn. It is
//! straight between switches and *marks*, the ends of slots, so only those are looked at.
//!
//! The model's numbers are short and the controller's may be long. So the marks are walked in the
//! plant's *coarse* units, and only each switch is worked out in the cycle's own *fine* ones.
//!
//! This stands apart from the `Tank` of `pumpsynth-control` because a best plan touches its limits,
//! and floats cannot tell a touch from a violation.

use num_traits::{One, Signed};
use pumpsynth_exact::{common_denominator, scaled};
use pumpsynth_qe::{Int, Rational};

use super::noise::Errors;
use super::scaled_plant::{ScaledPlant, quotient};
use super::switches::Commands;
use super::trial::Point;

/// The true state of the plant at a reading.
pub(super) struct CycleStart {
    pub(super) volume: Rational,
    /// The runs that last from the cycle before, as times on and off counted from this reading.
    overrun: Vec<Rational>,
}

impl CycleStart {
    pub(super) fn at_rest(volume: Rational) -> CycleStart {
        CycleStart {
            volume,
            overrun: Vec::new(),
        }
    }
}

/// What happened in a cycle.
pub(super) struct Cycle {
    /// Where it leaves the plant.
    pub(super) next: CycleStart,
    /// Whether the volume kept to the tank and to its limits by time of day.
    pub(super) is_safe: bool,
    pub(super) figures: Figures,
}

/// What a cycle adds to the totals.
pub(super) struct Figures {
    /// The least volume.
    pub(super) least: Rational,
    /// The greatest volume.
    pub(super) most: Rational,
    /// The integral of the volume.
    pub(super) area: Rational,
    /// The cost of the energy, for the times that the pump truly ran.
    pub(super) bill: Rational,
}

/// Runs one cycle. `trace` gets each corner of the volume but the cycle's end.
pub(super) fn run(
    plant: &ScaledPlant,
    start: &CycleStart,
    commands: &Commands,
    errors: &Errors,
    mut trace: Option<&mut Vec<Point>>,
) -> Cycle {
    // The fine units make the start and every switch whole.
    let command_step = Rational::new_raw(Int::one(), commands.denominator.clone());
    let fractions = [&start.volume, &command_step];
    let fine = common_denominator(fractions.into_iter().chain(&start.overrun));
    let switches = commands.true_times(plant, &start.overrun, errors, &fine);
    let period = plant.period() * &fine;

    // Each switch ends a phase, and so does the period's end. A phase after that is empty.
    let mut walk = Walk::new(plant, errors, &start.volume, fine);
    let mut begins = &Int::ZERO;
    for (index, ends) in switches.iter().chain([&period]).enumerate() {
        let ends = ends.min(&period);
        let phase = walk.phase(begins, ends, index % 2 == 1);
        walk.pass(&phase, trace.as_deref_mut());
        begins = ends;
    }

    let overrun = overrun(&switches, &period, &walk.time_unit);
    walk.finish(overrun)
}

/// The runs that end after the period, as true times counted from the next reading.
fn overrun(switches: &[Int], period: &Int, time_unit: &Int) -> Vec<Rational> {
    let in_next_cycle = |time: &Int| {
        let since_reading = (time - period).max(Int::ZERO);
        Rational::new(since_reading, time_unit.clone())
    };
    let unfinished = switches.chunks_exact(2).filter(|run| run[1] > *period);
    unfinished.flatten().map(in_next_cycle).collect()
}

/// The time from one true switch to the next, in fine units.
struct Phase<'a> {
    begins: &'a Int,
    ends: &'a Int,
    is_on: bool,
    /// The pump's true flow, or zero in a rest.
    inflow: Int,
    /// The slot in which it begins, as [`ScaledPlant::slot_at`] counts.
    first_slot: usize,
    /// The slot in which it ends, likewise.
    last_slot: usize,
}

impl Phase<'_> {
    /// The indices of the marks after its beginning, up to and with its end.
    fn marks(&self) -> std::ops::RangeInclusive<usize> {
        self.first_slot + 1..=self.last_slot
    }
}

/// A cycle that has been followed as far as some switch. Its sums are in fine units.
struct Walk<'a> {
    plant: &'a ScaledPlant,
    errors: &'a Errors,
    /// Fine units in a coarse one, of time and of volume alike.
    fine: Int,
    /// Fine units in the model's unit of time.
    time_unit: Int,
    /// Fine units in its unit of volume.
    volume_unit: Int,
    /// The pump's true flow.
    inflow: Int,
    /// The coarse volume drawn by each mark.
    drawn: Vec<Int>,

    /// The slot that it has come to.
    slot: usize,
    supply: Int,
    /// Twice the integral of the supply so far, less that of the whole cycle's draw.
    doubled_area: Int,
    bill: Int,
    extremes: Extremes,
}

impl<'a> Walk<'a> {
    /// At the reading.
    fn new(plant: &'a ScaledPlant, errors: &'a Errors, start: &Rational, fine: Int) -> Walk<'a> {
        let time_unit = &plant.time_scale * &fine;
        let volume_unit = &time_unit * &plant.flow_scale;
        let drawn = plant.drawn(errors);
        let supply = scaled(start, &volume_unit);
        let last_slot = &plant.slots[plant.slots.len() - 1];
        let limits = last_slot.end_limits.each_ref().map(|limit| limit * &fine);
        Walk {
            plant,
            errors,
            extremes: Extremes::of(supply.clone(), &limits),
            slot: 0,
            supply,
            doubled_area: -(drawn.doubled_area * &fine * &fine),
            bill: Int::ZERO,
            inflow: plant.inflow(errors),
            drawn: drawn.by_mark,
            fine,
            time_unit,
            volume_unit,
        }
    }

    fn phase<'t>(&self, begins: &'t Int, ends: &'t Int, is_on: bool) -> Phase<'t> {
        let inflow = if is_on {
            self.inflow.clone()
        } else {
            Int::ZERO
        };
        Phase {
            begins,
            ends,
            is_on,
            inflow,
            first_slot: self.slot,
            last_slot: self.plant.slot_at(&(ends / &self.fine)),
        }
    }

    /// Goes through the next phase.
    fn pass(&mut self, phase: &Phase<'_>, mut trace: Option<&mut Vec<Point>>) {
        self.visit_switch(phase, trace.as_deref_mut());
        self.visit_marks(phase, trace);

        if phase.is_on {
            let paid_before = self.paid_until(phase.begins, phase.first_slot);
            let paid_after = self.paid_until(phase.ends, phase.last_slot);
            self.bill = paid_after - paid_before + &self.bill;
        }
        let length = phase.ends - phase.begins;
        let supply_after = &phase.inflow * &length + &self.supply;
        self.doubled_area = (&self.supply + &supply_after) * length + &self.doubled_area;
        self.supply = supply_after;
        self.slot = phase.last_slot;
    }

    /// Notes the volume as a phase begins. The period's end is left to [`Walk::visit_marks`].
    fn visit_switch(&mut self, phase: &Phase<'_>, trace: Option<&mut Vec<Point>>) {
        let index = phase.first_slot;
        let Some(slot) = self.plant.slots.get(index) else {
            return;
        };
        let outflow = self.plant.outflow(slot.segment, self.errors);
        let drawn_in_slot = outflow * self.since_mark(phase.begins, index);
        let volume = &self.supply - &(&self.drawn[index] * &self.fine + drawn_in_slot);
        if let Some(points) = trace {
            points.extend(self.point(phase, phase.begins, &volume, index));
        }
        let limits = slot.limits.each_ref().map(|limit| limit * &self.fine);
        self.extremes.include(Extremes::of(volume, &limits));
    }

    /// Notes the volume at a phase's marks.
    ///
    /// At each it is one fine number, the same for all, plus a coarse one. So the marks are
    /// compared by their coarse numbers, and only the extremes of those are made fine.
    fn visit_marks(&mut self, phase: &Phase<'_>, trace: Option<&mut Vec<Point>>) {
        let plant = self.plant;
        let fine_part = &self.supply - &(&phase.inflow * phase.begins);
        let coarse_part = |mark: usize| &phase.inflow * &plant.marks[mark] - &self.drawn[mark];
        let made_fine = |coarse: Int| coarse * &self.fine + &fine_part;

        if let Some(points) = trace {
            for mark in phase.marks() {
                let time = &plant.marks[mark] * &self.fine;
                let volume = made_fine(coarse_part(mark));
                points.extend(self.point(phase, &time, &volume, mark));
            }
        }

        let mut at_marks = phase.marks().map(|mark| {
            let limits = &plant.slots[mark - 1].end_limits;
            Extremes::of(coarse_part(mark), limits)
        });
        let Some(mut coarse) = at_marks.next() else {
            return;
        };
        for at_mark in at_marks {
            coarse.include(at_mark);
        }
        self.extremes.include(coarse.map(made_fine));
    }

    /// A corner of the volume in a slot. One at the phase's very end belongs to the next phase.
    fn point(&self, phase: &Phase<'_>, time: &Int, volume: &Int, slot: usize) -> Option<Point> {
        if time >= phase.ends {
            return None;
        }
        let segment = self.plant.slots[slot].segment;
        Some(Point {
            time: quotient(time, &self.time_unit),
            volume: quotient(volume, &self.volume_unit),
            is_on: phase.is_on,
            running: usize::from(phase.is_on),
            demand: self.plant.approximate_outflow(segment, self.errors),
        })
    }

    fn since_mark(&self, time: &Int, mark: usize) -> Int {
        time - &(&self.plant.marks[mark] * &self.fine)
    }

    /// What running the pump from the reading until a time in a slot would cost.
    fn paid_until(&self, time: &Int, slot: usize) -> Int {
        // The period's end is priced as the end of the last slot.
        let slot = slot.min(self.plant.slots.len() - 1);
        let in_slot = self.since_mark(time, slot) * &self.plant.slots[slot].price;
        &self.plant.paid[slot] * &self.fine + in_slot
    }

    /// Turns the sums back into fractions, after the last phase.
    fn finish(self, overrun: Vec<Rational>) -> Cycle {
        let as_volume = |volume: Int| Rational::new(volume, self.volume_unit.clone());
        let drawn = &self.drawn[self.drawn.len() - 1] * &self.fine;
        let doubled_area_unit = &self.volume_unit * &self.time_unit * Int::from(2);
        let bill_unit = &self.time_unit * &self.plant.price_scale;
        Cycle {
            next: CycleStart {
                volume: as_volume(self.supply - drawn),
                overrun,
            },
            is_safe: self.extremes.keeps_limits(),
            figures: Figures {
                least: as_volume(self.extremes.least),
                most: as_volume(self.extremes.most),
                area: Rational::new(self.doubled_area, doubled_area_unit),
                bill: Rational::new(self.bill, bill_unit),
            },
        }
    }
}

/// The extremes of some volumes, by themselves and against the limits of their own times.
struct Extremes {
    least: Int,
    most: Int,
    /// The least of a volume less its lower limit.
    least_over_min: Int,
    /// The greatest of a volume less its upper limit.
    most_over_max: Int,
}

impl Extremes {
    /// Those of a single volume.
    fn of(volume: Int, [min, max]: &[Int; 2]) -> Extremes {
        Extremes {
            least_over_min: &volume - min,
            most_over_max: &volume - max,
            least: volume.clone(),
            most: volume,
        }
    }

    fn include(&mut self, other: Extremes) {
        if other.least < self.least {
            self.least = other.least;
        }
        if other.most > self.most {
            self.most = other.most;
        }
        if other.least_over_min < self.least_over_min {
            self.least_over_min = other.least_over_min;
        }
        if other.most_over_max > self.most_over_max {
            self.most_over_max = other.most_over_max;
        }
    }

    /// Each under a function, which must be increasing.
    fn map(self, convert: impl Fn(Int) -> Int) -> Extremes {
        Extremes {
            least: convert(self.least),
            most: convert(self.most),
            least_over_min: convert(self.least_over_min),
            most_over_max: convert(self.most_over_max),
        }
    }

    fn keeps_limits(&self) -> bool {
        !self.least_over_min.is_negative() && !self.most_over_max.is_positive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{self, number};
    use crate::slots::slots;

    /// One cycle without errors, with switches at some halves, and its corners. The pump gives 3.
    fn run_from(start: &CycleStart, halves: &[i32]) -> (Cycle, Vec<[f64; 2]>) {
        let model = fixture::model(
            "tank.limits = [{ from = 6, until = 6, min = 5 }]
            demand.segments = [{ until = 6, rate = 1 }, { until = 10, rate = 2 }]
            cost.tariff = [{ until = 4, price = 1 }, { until = 10, price = 3 }]",
        );
        let plant = ScaledPlant::new(&model, &slots(&model, &[]));
        let commands = Commands {
            times: halves.iter().map(|time| Int::from(*time)).collect(),
            denominator: Int::from(2),
        };
        let errors = Errors::from_fn(&model, || 0);
        let mut points = Vec::new();
        let cycle = run(&plant, start, &commands, &errors, Some(&mut points));
        let corners = points.iter().map(|point| [point.time, point.volume]);
        (cycle, corners.collect())
    }

    #[test]
    fn a_run_from_2_until_7_by_hand() {
        let (cycle, corners) = run_from(&CycleStart::at_rest(number("5")), &[4, 14]);
        let expected = [[0.0, 5.0], [2.0, 3.0], [4.0, 7.0], [6.0, 11.0], [7.0, 12.0]];
        assert_eq!(corners, expected);
        assert_eq!(cycle.next.volume, number("6"));
        assert_eq!(cycle.figures.least, number("3"));
        assert_eq!(cycle.figures.most, number("12"));
        // The trapezoids are 8, 10, 18, 11.5 and 27. The pump runs for 2 at 1, and for 3 at 3.
        assert_eq!(cycle.figures.area, number("74.5"));
        assert_eq!(cycle.figures.bill, number("11"));
        assert!(cycle.is_safe && cycle.next.overrun.is_empty());
    }

    #[test]
    fn a_volume_may_touch_a_limit_but_not_pass_it() {
        // With the pump off until 6, the volume falls by 6 to a limit of 5.
        let is_safe = |start| {
            run_from(&CycleStart::at_rest(number(start)), &[12, 20])
                .0
                .is_safe
        };
        assert!(is_safe("11"));
        assert!(!is_safe("10.999999999999999999999"));
    }

    #[test]
    fn a_run_past_the_period_is_pumped_and_paid_in_the_next_cycle() {
        let (first, _) = run_from(&CycleStart::at_rest(number("15")), &[16, 21]);
        assert_eq!(first.next.volume, number("7"));
        assert_eq!(first.next.overrun, [number("0"), number("0.5")]);
        assert_eq!(first.figures.bill, number("6"));

        let (second, corners) = run_from(&first.next, &[]);
        assert_eq!(corners[..2], [[0.0, 7.0], [0.5, 8.0]]);
        assert_eq!(second.figures.bill, number("0.5"));
    }
}
