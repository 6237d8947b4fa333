//! One piece's lowest or highest run, for a whole range of readings at once.
//!
//! The lowest run starts as low as the reading allows, with every on late and every off early. The
//! highest is its mirror image, and pumps through any overrun. In both, a switch that would overtake the
//! one before it comes together with it. Every run of the plant lies between the two at all times.
//!
//! The range is cut into *cells*, in which the start volume and each true switch time are linear in the
//! reading. In the plane of reading and time, switches and marks then cut a cell into polygons on which
//! the volume is linear. So it is enough to look at their corners: the switches and marks at both ends
//! of the cell, and wherever a switch crosses a mark.

use num_traits::Signed;
use pumpsynth_qe::{Int, Rational};

use crate::State;
use crate::controller::Piece;
use crate::extreme::Extreme;
use crate::line::{Crossing, Line, Range, common_denominator, scaled};

/// What the run's last switch does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LastSwitch {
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

/// An extreme run from some readings. Its lines count the units of `extreme` times `denominator`.
pub(crate) struct Cell<'a> {
    extreme: &'a Extreme,
    denominator: Int,
    readings: Range,
    /// Runs and rests in turn. The first is the overrun, which may be empty, and the last is a rest.
    phases: Vec<Phase>,
}

/// The cells of a piece for some of its readings, in a cycle that begins in a state.
pub(crate) fn cells<'a>(
    extreme: &'a Extreme,
    piece: &Piece,
    readings: Range,
    state: &State,
    last: LastSwitch,
) -> Vec<Cell<'a>> {
    let mut cells = Vec::new();
    let mut open = vec![readings];
    while let Some(readings) = open.pop() {
        match Cell::new(extreme, piece, &readings, state, last) {
            Ok(cell) => cells.push(cell),
            Err(Crossing(cut)) => {
                let [from, to] = readings;
                open.extend([[cut.clone(), to], [from, cut]]);
            }
        }
    }
    cells
}

impl<'a> Cell<'a> {
    fn new(
        extreme: &'a Extreme,
        piece: &Piece,
        readings: &Range,
        state: &State,
        last: LastSwitch,
    ) -> Result<Cell<'a>, Crossing> {
        let worst_volume = &state.volumes[extreme.side.index()];
        let widening = common_denominator([worst_volume, &state.overrun]);
        let denominator = &piece.denominator * &widening;
        let time_unit = &extreme.ticks * &denominator;
        let volume_unit = &time_unit * &extreme.scale * extreme.side.sign();

        let misread = Line {
            constant: -(&extreme.misreading * &denominator),
            slope: volume_unit.clone(),
        };
        let [_, start] =
            misread.ordered(Line::level(scaled(worst_volume, &volume_unit)), readings)?;

        let period = Line::level(&extreme.marks[extreme.marks.len() - 1] * &denominator);
        let slip = Line::level(&extreme.slip * &denominator);
        let command_unit = &extreme.ticks * &widening;
        let mut times = vec![
            Line::level(Int::ZERO),
            Line::level(scaled(&state.overrun, &time_unit)),
        ];
        for (index, command) in piece.commands.iter().enumerate() {
            let command = command * &command_unit;
            let slipped = match index % 2 {
                0 => &command + &slip,
                _ if last == LastSwitch::Overruns && index + 1 == piece.commands.len() => {
                    period.clone()
                }
                _ => &command - &slip,
            };
            let [_, in_order] = slipped.ordered(times[times.len() - 1].clone(), readings)?;
            let [in_cycle, _] = in_order.ordered(period.clone(), readings)?;
            times.push(in_cycle);
        }

        let mut supply = start;
        let mut phases = Vec::new();
        for run in times.chunks_exact(2) {
            phases.push(Phase {
                begins: run[0].clone(),
                supply: supply.clone(),
            });
            supply = &supply + &(&(&run[1] - &run[0]) * &extreme.flow);
            phases.push(Phase {
                begins: run[1].clone(),
                supply: supply.clone(),
            });
        }
        Ok(Cell {
            extreme,
            denominator,
            readings: readings.clone(),
            phases,
        })
    }

    /// The volume at the period's end, from each end of the cell.
    pub(crate) fn end_volumes(&self) -> [Rational; 2] {
        let extreme = self.extreme;
        let supply = &self.phases[self.phases.len() - 1].supply;
        self.readings.each_ref().map(|reading| {
            let unit = &self.denominator * reading.denom();
            let volume = (supply.at(reading) - &extreme.drawn * &unit) * extreme.side.sign();
            Rational::new(volume, unit * &extreme.ticks * &extreme.scale)
        })
    }

    /// Readings from which the run breaks a limit or misses the interval. It has some if any exist.
    pub(crate) fn unsafe_readings(&self) -> Vec<Rational> {
        match self.readings.each_ref().map(|reading| self.follow(reading)) {
            [Some(first), Some(last)] => self.unsafe_crossing(&first, &last).into_iter().collect(),
            ends => {
                let failed = self
                    .readings
                    .iter()
                    .zip(ends)
                    .filter(|(_, stretches)| stretches.is_none());
                failed.map(|(reading, _)| reading.clone()).collect()
            }
        }
    }

    /// A reading at which a switch crosses a mark unsafely, given its stretch at both ends of the cell.
    fn unsafe_crossing(&self, first: &[usize], last: &[usize]) -> Option<Rational> {
        for (phase, (one, other)) in self.phases.iter().zip(first.iter().zip(last)) {
            for mark in one.min(other) + 1..=*one.max(other) {
                let reading = phase
                    .begins
                    .reaches(&(&self.extreme.marks[mark] * &self.denominator));
                let need = Line::level(&self.extreme.need_at[0][mark] * &self.denominator);
                if (&phase.supply - &need).at(&reading).is_negative() {
                    return Some(reading.reduced());
                }
            }
        }
        None
    }

    /// Follows the cycle from one reading. If it is safe, returns the stretch in which each phase begins.
    fn follow(&self, reading: &Rational) -> Option<Vec<usize>> {
        let Extreme {
            marks,
            outflow,
            need_after,
            need_at,
            flow,
            drawn,
            target,
            ..
        } = self.extreme;
        let unit = &self.denominator * reading.denom();
        let times: Vec<Int> = self
            .phases
            .iter()
            .map(|phase| phase.begins.at(reading))
            .collect();
        let supplies: Vec<Int> = self
            .phases
            .iter()
            .map(|phase| phase.supply.at(reading))
            .collect();
        let stretches: Vec<usize> = times
            .iter()
            .map(|time| self.extreme.stretch_of(&(time / &unit)))
            .collect();

        for (index, (time, supply)) in times.iter().zip(&supplies).enumerate() {
            // At the switch.
            let stretch = stretches[index];
            let since_mark = time - &(&marks[stretch] * &unit);
            if *supply < &need_after[stretch] * &unit + since_mark * &outflow[stretch] {
                return None;
            }

            // At the marks after it, up to and with the next switch.
            let is_running = index % 2 == 0;
            let first = if index == 0 { 0 } else { stretch + 1 };
            let end = stretches
                .get(index + 1)
                .map_or(marks.len(), |next| next + 1);
            let level = if is_running {
                supply - &(flow * time)
            } else {
                supply.clone()
            };
            if need_at[usize::from(is_running)][first..end]
                .iter()
                .max()
                .is_some_and(|need| level < need * &unit)
            {
                return None;
            }
        }
        let returns = supplies[supplies.len() - 1] >= (drawn + target) * unit;
        returns.then_some(stretches)
    }
}
