//! One piece's lowest or highest trajectory, for a whole range of readings at once.
//!
//! The lowest starts as low as the reading allows, with every on late and every off early. The
//! highest is its mirror image, and pumps through any overrun. In both, a switch that would
//! overtake the one before it comes together with it. Every trajectory of the plant lies between
//! the two at all times.
//!
//! The range is cut into *parts*, in which the start volume and each true switch time are linear in
//! the reading. In the plane of reading and time, switches and marks then cut a part into polygons
//! on which the volume is linear. So it is enough to look at their corners: the switches and marks
//! at both ends of the part, and wherever a switch crosses a mark.

use num_traits::Signed;
use pumpsynth_exact::{Int, Rational};

use super::extreme::ExtremePlant;
use super::state::State;
use crate::input::controller::Piece;
use crate::line::{Crossing, Line, Range, common_denominator, scaled};

/// What the cycle's last switch does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LastSwitch {
    /// The worst for its side, as the others do.
    Worst,
    /// It comes after the period's end.
    Overruns,
}

/// The time from one true switch to the next.
struct Phase {
    begins: Line,
    /// The supply then.
    supply: Line,
}

/// A [`Phase`] for one reading. Its numbers are also times the reading's denominator.
struct PhaseAt {
    begins: Int,
    supply: Int,
    /// The stretch in which it begins.
    stretch: usize,
}

/// The extreme trajectories from one part of the readings. Its lines count the units of `plant`
/// times `denominator`.
pub(super) struct Trajectories<'a> {
    plant: &'a ExtremePlant,
    denominator: Int,
    readings: Range,
    /// Runs and rests in turn. The first is the overrun, which may be empty, and the last is a
    /// rest.
    phases: Vec<Phase>,
}

/// The parts of some readings of a piece, in order, for a cycle that begins in a state.
pub(super) fn sweep<'a>(
    plant: &'a ExtremePlant,
    piece: &Piece,
    readings: Range,
    state: &State,
    last: LastSwitch,
) -> Vec<Trajectories<'a>> {
    let mut parts = Vec::new();
    let mut open = vec![readings];
    while let Some(readings) = open.pop() {
        match Trajectories::new(plant, piece, &readings, state, last) {
            Ok(part) => parts.push(part),
            Err(Crossing(cut)) => {
                let [from, to] = readings;
                open.push([cut.clone(), to]);
                open.push([from, cut]);
            }
        }
    }
    parts
}

impl<'a> Trajectories<'a> {
    /// Fails with a reading at which to cut the range, unless all is linear over it.
    fn new(
        plant: &'a ExtremePlant,
        piece: &Piece,
        readings: &Range,
        state: &State,
        last: LastSwitch,
    ) -> Result<Trajectories<'a>, Crossing> {
        let worst_volume = &state.volumes[plant.side.index()];
        let state_denominator = common_denominator([worst_volume, &state.overrun]);
        let denominator = &piece.denominator * &state_denominator;
        let time_unit = &plant.time_scale * &denominator;
        let volume_unit = &time_unit * &plant.flow_scale * plant.side.sign();

        // The start is as far from the reading as the error allows, but within the state.
        let state_end = Line::fixed(scaled(worst_volume, &volume_unit));
        let misread = Line {
            constant: -(&plant.misreading * &denominator),
            slope: volume_unit,
        };
        let [_, start] = misread.ordered(state_end, readings)?;

        // Each switch slips, but stays between the one before it and the period's end.
        let period = Line::fixed(&plant.marks[plant.marks.len() - 1] * &denominator);
        let slip = Line::fixed(&plant.slip * &denominator);
        let command_unit = &plant.time_scale * &state_denominator;
        let overrun_ends = Line::fixed(scaled(&state.overrun, &time_unit));
        let mut times = vec![Line::fixed(Int::ZERO), overrun_ends];
        for (index, command) in piece.commands.iter().enumerate() {
            let command = command * &command_unit;
            let is_on = index % 2 == 0;
            let is_last = index + 1 == piece.commands.len();
            let slipped = if is_on {
                &command + &slip
            } else if is_last && last == LastSwitch::Overruns {
                period.clone()
            } else {
                &command - &slip
            };
            let previous = times[times.len() - 1].clone();
            let [_, in_order] = slipped.ordered(previous, readings)?;
            let [in_cycle, _] = in_order.ordered(period.clone(), readings)?;
            times.push(in_cycle);
        }

        Ok(Trajectories {
            plant,
            denominator,
            readings: readings.clone(),
            phases: phases(start, &times, &plant.flow),
        })
    }

    /// The volume at the period's end, from each end of the part.
    pub(super) fn end_volumes(&self) -> [Rational; 2] {
        let plant = self.plant;
        let supply = &self.phases[self.phases.len() - 1].supply;
        self.readings.each_ref().map(|reading| {
            let unit = &self.denominator * reading.denom();
            let volume = (supply.at(reading) - &plant.drawn * &unit) * plant.side.sign();
            Rational::new(volume, unit * &plant.time_scale * &plant.flow_scale)
        })
    }

    /// Readings from which a limit is broken or the interval is missed. It has some if any exist.
    pub(super) fn unsafe_readings(&self) -> Vec<Rational> {
        let [from, to] = &self.readings;
        match (self.follow(from), self.follow(to)) {
            (Some(at_from), Some(at_to)) => Vec::from_iter(self.unsafe_crossing(&at_from, &at_to)),
            (None, Some(_)) => vec![from.clone()],
            (Some(_), None) => vec![to.clone()],
            (None, None) => vec![from.clone(), to.clone()],
        }
    }

    /// A reading at which a switch crosses a mark unsafely, given the phases at both ends of the
    /// part.
    fn unsafe_crossing(&self, at_from: &[PhaseAt], at_to: &[PhaseAt]) -> Option<Rational> {
        for (index, phase) in self.phases.iter().enumerate() {
            let earliest = at_from[index].stretch.min(at_to[index].stretch);
            let latest = at_from[index].stretch.max(at_to[index].stretch);
            for mark in earliest + 1..=latest {
                let time = &self.plant.marks[mark] * &self.denominator;
                let reading = phase.begins.reaches(&time);
                let need = Line::fixed(&self.plant.need_at[mark] * &self.denominator);
                if (&phase.supply - &need).at(&reading).is_negative() {
                    return Some(reading.reduced());
                }
            }
        }
        None
    }

    /// Follows the cycle from one reading, and returns its phases if it is safe.
    fn follow(&self, reading: &Rational) -> Option<Vec<PhaseAt>> {
        let plant = self.plant;
        let unit = &self.denominator * reading.denom();
        let at_reading = |phase: &Phase| {
            let begins = phase.begins.at(reading);
            PhaseAt {
                supply: phase.supply.at(reading),
                stretch: plant.stretch_of(&(&begins / &unit)),
                begins,
            }
        };
        let phases: Vec<PhaseAt> = self.phases.iter().map(at_reading).collect();

        for (index, phase) in phases.iter().enumerate() {
            // The marks after its switch, up to and with the next. The first has the reading's too.
            let first = if index == 0 { 0 } else { phase.stretch + 1 };
            let end = match phases.get(index + 1) {
                Some(next) => next.stretch + 1,
                None => plant.marks.len(),
            };
            let is_running = index % 2 == 0;
            if !self.is_safe_at_switch(phase, &unit)
                || !self.is_safe_at_marks(phase, first..end, is_running, &unit)
            {
                return None;
            }
        }
        let need_at_end = (&plant.drawn + &plant.interval_end) * unit;
        let returns = phases[phases.len() - 1].supply >= need_at_end;
        returns.then_some(phases)
    }

    fn is_safe_at_switch(&self, phase: &PhaseAt, unit: &Int) -> bool {
        let plant = self.plant;
        let since_mark = &phase.begins - &(&plant.marks[phase.stretch] * unit);
        let drawn_since_mark = since_mark * &plant.outflow[phase.stretch];
        phase.supply >= &plant.need_after[phase.stretch] * unit + drawn_since_mark
    }

    fn is_safe_at_marks(
        &self,
        phase: &PhaseAt,
        marks: std::ops::Range<usize>,
        is_running: bool,
        unit: &Int,
    ) -> bool {
        let plant = self.plant;
        let meets = |supply: &Int, needs: &[Int]| {
            let greatest = needs.iter().max();
            greatest.is_none_or(|need| *supply >= need * unit)
        };
        if is_running {
            // Less what pumping since the reading would deliver, a run's supply is constant too.
            let supply_less_pumping = &phase.supply - &(&plant.flow * &phase.begins);
            meets(&supply_less_pumping, &plant.need_less_pumping[marks])
        } else {
            meets(&phase.supply, &plant.need_at[marks])
        }
    }
}

/// The phases that begin at some true times, which are on, off, on, off and so on.
fn phases(start: Line, times: &[Line], flow: &Int) -> Vec<Phase> {
    let mut supply = start;
    let mut phases = Vec::new();
    for run in times.chunks_exact(2) {
        let pumped = &(&run[1] - &run[0]) * flow;
        let supply_after = &supply + &pumped;
        phases.push(Phase {
            begins: run[0].clone(),
            supply,
        });
        phases.push(Phase {
            begins: run[1].clone(),
            supply: supply_after.clone(),
        });
        supply = supply_after;
    }
    phases
}

#[cfg(test)]
mod tests {
    use super::super::extreme::Side;
    use super::*;
    use crate::input::controller::{Border, Controller};
    use crate::input::plant::Plant;
    use crate::input::timeline::Timeline;

    #[test]
    fn readings_are_cut_where_the_misread_start_leaves_the_state() {
        let whole = |number: i32| Rational::from(Int::from(number));
        let mut plant = Plant {
            tank: [-9, 9].map(whole),
            pump_rate: whole(2),
            volume_error: whole(1),
            ..Plant::default()
        };
        plant.add_segment(whole(10), whole(1), [None, None]);

        // For readings from 0 to 4, a run from 1 until 6 makes up for the draw.
        let readings = [0, 4].map(whole);
        let mut controller = Controller::new(whole(0), whole(4));
        let switches = vec![[1, 0].map(whole), [6, 0].map(whole)];
        controller.add_piece(readings.clone().map(Border::Closed), switches);
        let state = State::at_rest(readings.clone());
        let lowest = ExtremePlant::new(&plant, &Timeline::new(&plant), Side::Lowest, &whole(0));

        // The lowest start is 0 up to a reading of 1, and 1 less than the reading from there.
        let piece = &controller.pieces[0];
        let parts = sweep(&lowest, piece, readings, &state, LastSwitch::Worst);
        assert_eq!(parts.len(), 2);
        assert_eq!(parts[0].readings, [0, 1].map(whole));
        assert_eq!(parts[0].end_volumes(), [0, 0].map(whole));
        assert_eq!(parts[1].end_volumes(), [0, 3].map(whole));
        assert!(parts.iter().all(|part| part.unsafe_readings().is_empty()));
    }
}
