//! An extreme trajectory keeps its limit at all times and returns to the interval, from every
//! reading between two.
//!
//! The start volume and each switch are linear in the reading. So in the plane of reading and time,
//! switches and marks cut the range into polygons on which the volume is linear, and it is enough to
//! look at their corners: the switches and marks at both ends of the range, and wherever a switch
//! crosses a mark.

use std::ops::Range;

use num_traits::Signed;
use pumpsynth_exact::{Int, Rational, Surd};

use super::extreme::ExtremePlant;
use crate::failure::{Requirement, Violation};
use crate::input::timeline::{at_mark, in_stretch};
use crate::line::{Line, Reading};

/// The time from one switch to the next. The first begins at the reading.
struct Phase {
    begins: Line,
    /// The supply then.
    supply: Line,
    is_running: bool,
}

impl Phase {
    /// The supply at a time in it.
    fn supply_at(&self, time: &Line, flow: &Int) -> Line {
        match self.is_running {
            true => &self.supply + &(&(time - &self.begins) * flow),
            false => self.supply.clone(),
        }
    }
}

/// A corner of a trajectory, and the limit that its volume must not be below.
struct Corner<'a> {
    requirement: Requirement,
    time: Line,
    volume: Line,
    limit: &'a Int,
}

/// The lowest or the highest trajectory under one law, from all its readings at once. Its lines
/// count the units of `plant` times `denominator`.
pub(crate) struct Trajectory<'a> {
    plant: &'a ExtremePlant,
    denominator: Int,
    /// Rests and runs in turn, beginning and ending with a rest.
    phases: Vec<Phase>,
}

impl<'a> Trajectory<'a> {
    /// From a start volume and the true switches: on, off, on, off and so on. Those must be in order
    /// and within the cycle, for every reading that is asked about.
    pub(crate) fn new(
        plant: &'a ExtremePlant,
        denominator: Int,
        start: Line,
        switches: Vec<Line>,
    ) -> Trajectory<'a> {
        let mut phases = vec![Phase {
            begins: Line::fixed(Int::ZERO),
            supply: start,
            is_running: false,
        }];
        for begins in switches {
            let before = &phases[phases.len() - 1];
            phases.push(Phase {
                supply: before.supply_at(&begins, &plant.flow),
                is_running: !before.is_running,
                begins,
            });
        }
        Trajectory {
            plant,
            denominator,
            phases,
        }
    }

    /// Readings from which a limit is broken or the interval is missed, between two or at them. It
    /// has some if any exist, and those that are ends come first.
    pub(crate) fn unsafe_readings(&self, ends: [&Surd; 2]) -> Vec<Surd> {
        let [from, to] = ends;
        match ends.map(|end| self.follow(&Reading::new(end)).ok()) {
            [Some(at_from), Some(at_to)] => Vec::from_iter(self.unsafe_crossing(&at_from, &at_to)),
            [None, Some(_)] => vec![from.clone()],
            [Some(_), None] => vec![to.clone()],
            [None, None] => vec![from.clone(), to.clone()],
        }
    }

    /// What goes wrong from a reading, if anything does.
    pub(crate) fn violation(&self, reading: &Surd) -> Option<Box<Violation>> {
        let corner = self.follow(&Reading::new(reading)).err()?;
        let time = (corner.time).value(reading, &(&self.plant.time_scale * &self.denominator));
        let unit = self.plant.volume_unit(&self.denominator);
        let volume = corner.volume.value(reading, &unit).rounded();
        let limit = self.as_line(corner.limit).value(reading, &unit).readable();
        let beyond = self.plant.side.choose("below", "above");
        let whose = corner.requirement.limit();
        let detail =
            format!("allowing for errors the volume reaches {volume}, {beyond} {whose} of {limit}");
        Some(Violation::new(
            corner.requirement.claim(),
            reading,
            time,
            detail,
        ))
    }

    /// The volume at the period's end.
    pub(crate) fn end_volume(&self, reading: &Rational) -> Rational {
        let unit = self.plant.volume_unit(&self.denominator) * reading.denom();
        Rational::new(self.corner_at_end().volume.at(reading), unit)
    }

    /// A reading at which a switch crosses a mark unsafely. A switch that is in different stretches
    /// at the two ends of the range crosses the marks between them.
    fn unsafe_crossing(&self, at_from: &[usize], at_to: &[usize]) -> Option<Surd> {
        for (index, phase) in self.phases.iter().enumerate() {
            let earliest = at_from[index].min(at_to[index]);
            let latest = at_from[index].max(at_to[index]);
            for mark in earliest + 1..=latest {
                let time = &self.plant.marks[mark] * &self.denominator;
                let reading = phase.begins.reaches(&time);
                let surplus = &phase.supply - &self.as_line(&self.plant.need(mark));
                if surplus.at(&reading).is_negative() {
                    return Some(reading.reduced().into());
                }
            }
        }
        None
    }

    /// Follows the whole cycle from one reading. Returns the stretch in which each phase begins, or
    /// else the first corner that is found beyond its limit.
    fn follow(&self, reading: &Reading) -> Result<Vec<usize>, Box<Corner<'a>>> {
        let marks = &self.plant.marks;
        let require = |corner: Corner<'a>| {
            let surplus = &corner.volume - &self.as_line(corner.limit);
            if reading.is_negative(&surplus) {
                return Err(Box::new(corner));
            }
            Ok(())
        };
        let stretch_of =
            |phase: &Phase| reading.stretch_of(&phase.begins, marks, &self.denominator);
        let stretches: Vec<usize> = self.phases.iter().map(stretch_of).collect();

        for (index, phase) in self.phases.iter().enumerate() {
            require(self.corner_at_switch(phase, stretches[index]))?;
            let in_phase = marks_in_phase(index, &stretches, marks.len());
            if let Some(mark) = self.plant.nearest_to_limit(in_phase, phase.is_running) {
                require(self.corner_at_mark(phase, mark))?;
            }
        }
        require(self.corner_at_end())?;
        Ok(stretches)
    }

    /// Where a phase begins, in a stretch.
    fn corner_at_switch(&self, phase: &Phase, stretch: usize) -> Corner<'a> {
        let plant = self.plant;
        let since_mark = &phase.begins - &self.as_line(&plant.marks[stretch]);
        let drawn_since_mark = &since_mark * &plant.outflow[stretch];
        let drawn = &self.as_line(&plant.drawn[stretch]) + &drawn_since_mark;
        Corner {
            requirement: Requirement::Tank,
            time: phase.begins.clone(),
            volume: &phase.supply - &drawn,
            limit: &plant.limits[in_stretch(stretch)],
        }
    }

    /// At a mark in a phase.
    fn corner_at_mark(&self, phase: &Phase, mark: usize) -> Corner<'a> {
        let plant = self.plant;
        let time = self.as_line(&plant.marks[mark]);
        let volume = &phase.supply_at(&time, &plant.flow) - &self.as_line(&plant.drawn[mark]);
        Corner {
            requirement: Requirement::Tank,
            time,
            volume,
            limit: &plant.limits[at_mark(mark)],
        }
    }

    /// At the period's end, where the limit is the interval's.
    fn corner_at_end(&self) -> Corner<'a> {
        let plant = self.plant;
        let supply = &self.phases[self.phases.len() - 1].supply;
        let drawn = self.as_line(&plant.drawn[plant.marks.len() - 1]);
        Corner {
            requirement: Requirement::Return,
            time: self.as_line(plant.period()),
            volume: supply - &drawn,
            limit: &plant.interval_end,
        }
    }

    /// A number in the units of the plant, as a line.
    fn as_line(&self, number: &Int) -> Line {
        Line::fixed(number * &self.denominator)
    }
}

/// The marks after a phase's switch, up to and with the next switch, given the stretch in which
/// each phase begins. The first phase has the reading's mark too.
fn marks_in_phase(phase: usize, stretches: &[usize], mark_count: usize) -> Range<usize> {
    let first = if phase == 0 { 0 } else { stretches[phase] + 1 };
    let end = stretches.get(phase + 1).map_or(mark_count, |next| next + 1);
    first..end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mark_is_in_exactly_one_phase() {
        // There are five marks. One run lies within the second stretch.
        let marks = [0, 1, 2].map(|phase| marks_in_phase(phase, &[0, 1, 1], 5));
        assert_eq!(marks, [0..2, 2..2, 2..5]);
    }
}
