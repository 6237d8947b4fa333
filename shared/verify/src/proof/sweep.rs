//! One piece's lowest or highest trajectory, for a whole range of readings at once.
//!
//! The lowest starts as low as the reading allows, with every on late and every off early. The
//! highest is its mirror image, and pumps through any overrun. In both, a switch that would
//! overtake the one before it comes together with it. Every trajectory of the plant lies between
//! the two at all times.
//!
//! The range is cut into *parts*, in which the start volume and each true switch time are linear in
//! the reading.

use num_traits::Zero;
use pumpsynth_exact::{Int, Range, Rational, Surd, common_denominator, scaled};

use super::extreme::ExtremePlant;
use super::trajectory::Trajectory;
use crate::input::controller::Piece;
use crate::line::{Crossing, Line};

/// Some states in which a cycle may begin.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The least and the greatest true volume.
    pub volumes: [Rational; 2],
    /// The last switch of the cycle before comes at most this long after the reading.
    pub overrun: Rational,
}

impl State {
    /// Any of some volumes, with the pump off.
    pub(super) fn at_rest(Range { least, most }: Range) -> State {
        State {
            volumes: [least, most],
            overrun: Rational::zero(),
        }
    }
}

/// What the cycle's last switch does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LastSwitch {
    /// The worst for its side, as the others do.
    Worst,
    /// It comes after the period's end.
    Overruns,
}

/// Some readings over which all is linear.
pub(super) struct Part<'a> {
    readings: Range,
    trajectory: Trajectory<'a>,
}

/// The parts of some readings of a piece, in order, for a cycle that begins in a state.
pub(super) fn sweep<'a>(
    plant: &'a ExtremePlant,
    piece: &Piece,
    readings: Range,
    state: &State,
    last: LastSwitch,
) -> Vec<Part<'a>> {
    let mut parts = Vec::new();
    let mut open = vec![readings];
    while let Some(readings) = open.pop() {
        match trajectory(plant, piece, &readings, state, last) {
            Ok(trajectory) => parts.push(Part {
                readings,
                trajectory,
            }),
            Err(Crossing(cut)) => {
                open.push(Range::new(cut.clone(), readings.most));
                open.push(Range::new(readings.least, cut));
            }
        }
    }
    parts
}

/// Fails with a reading at which to cut the range, unless all is linear over it.
fn trajectory<'a>(
    plant: &'a ExtremePlant,
    piece: &Piece,
    readings: &Range,
    state: &State,
    last: LastSwitch,
) -> Result<Trajectory<'a>, Crossing> {
    let volumes = Range::from(&state.volumes);
    let worst_volume = plant.side.of(&volumes);
    let denominator = &piece.law.denominator * &common_denominator([worst_volume, &state.overrun]);

    // The start is as far from the reading as the error allows, but within the state.
    let state_end = Line::fixed(scaled(worst_volume, &plant.volume_unit(&denominator)));
    let [_, start] = plant.misread(&denominator).ordered(state_end, readings)?;

    // Each switch slips, but stays between the one before it and the period's end.
    let period = Line::fixed(plant.period() * &denominator);
    let mut slipped = plant.slipped(&piece.law, &denominator);
    if let (Some(switch), LastSwitch::Overruns) = (slipped.last_mut(), last) {
        *switch = period.clone();
    }
    // The first run is the overrun, which may be empty.
    let overrun_ends = scaled(&state.overrun, &(&plant.time_scale * &denominator));
    let mut switches = vec![Line::fixed(Int::ZERO), Line::fixed(overrun_ends)];
    for switch in slipped {
        let previous = switches[switches.len() - 1].clone();
        let [_, in_order] = switch.ordered(previous, readings)?;
        let [in_cycle, _] = in_order.ordered(period.clone(), readings)?;
        switches.push(in_cycle);
    }
    Ok(Trajectory::new(plant, denominator, start, switches))
}

impl Part<'_> {
    /// The volume at the period's end, from each end of the part.
    pub(super) fn end_volumes(&self) -> impl Iterator<Item = Rational> {
        let ends = self.readings.ends().into_iter();
        ends.map(|reading| self.trajectory.end_volume(reading))
    }

    /// Readings from which a limit is broken or the interval is missed. It has some if any exist.
    pub(super) fn unsafe_readings(&self) -> Vec<Rational> {
        let ends = self.readings.ends().map(|end| Surd::from(end.clone()));
        let readings = self.trajectory.unsafe_readings(ends.each_ref());
        // Both ends are fractions, and so is every crossing.
        Vec::from_iter(readings.iter().map(|reading| reading.parts().0.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::controller::{Border, Controller};
    use crate::input::plant::Plant;
    use crate::input::timeline::Timeline;
    use crate::side::Side;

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
        let readings = Range::new(whole(0), whole(4));
        let mut controller = Controller::new(whole(0), whole(4));
        let switches = vec![[1, 0].map(whole), [6, 0].map(whole)];
        controller.add_piece([0, 4].map(whole).map(Border::Closed), switches);
        let state = State::at_rest(readings.clone());
        let lowest = ExtremePlant::new(&plant, &Timeline::new(&plant), Side::Lowest, &readings);

        // The lowest start is 0 up to a reading of 1, and 1 less than the reading from there.
        let piece = &controller.pieces[0];
        let parts = sweep(&lowest, piece, readings, &state, LastSwitch::Worst);
        assert_eq!(parts.len(), 2);
        assert_eq!(parts[0].readings, Range::new(whole(0), whole(1)));
        assert_eq!(Vec::from_iter(parts[0].end_volumes()), [0, 0].map(whole));
        assert_eq!(Vec::from_iter(parts[1].end_volumes()), [0, 3].map(whole));
        assert!(parts.iter().all(|part| part.unsafe_readings().is_empty()));
    }
}
