//! One piece's extreme trajectory stays within its limit at all times, and returns to the interval.
//!
//! In the plane of start volume and time, the lines of the switches and of the marks cut the piece
//! into polygons, and on each the volume is linear. So it is enough to look at their corners: the
//! switches and marks at both ends of the piece, and wherever a switch crosses a mark.

use std::ops::Range;

use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::Int;

use super::clock::{Clock, Commands};
use super::extreme::{ExtremePlant, Side};
use super::line::{Line, StartVolume};
use super::violation::{Check, Requirement, broken, witness};

/// The time from one switch to the next. The first begins at the reading.
struct Phase {
    begins: Line,
    /// The supply then.
    supply: Line,
    is_running: bool,
}

/// A corner of a trajectory, and the limit that its volume must not be below.
struct Corner<'a> {
    requirement: Requirement,
    time: Line,
    volume: Line,
    limit: &'a Int,
}

/// The lowest or the highest trajectory under one piece, from all its starts at once. Its lines
/// count the units of `plant` times `denominator`.
pub(super) struct Trajectory<'a> {
    plant: &'a ExtremePlant,
    clock: &'a Clock,
    denominator: &'a Int,
    /// Rests and runs in turn, beginning and ending with a rest.
    phases: Vec<Phase>,
}

impl<'a> Trajectory<'a> {
    /// The commands must have passed the check of their timing.
    pub(super) fn new(
        plant: &'a ExtremePlant,
        clock: &'a Clock,
        commands: &'a Commands,
    ) -> Trajectory<'a> {
        let denominator = &commands.denominator;
        let slip = Line::fixed(&plant.slip * denominator);
        let mut supply = Line {
            constant: -(&plant.offset * denominator),
            slope: plant.side.sign() * &plant.flow_scale * &clock.time_scale * denominator,
        };
        let mut phases = vec![Phase {
            begins: Line::fixed(Int::ZERO),
            supply: supply.clone(),
            is_running: false,
        }];
        for run in commands.times.chunks_exact(2) {
            let on = &run[0] + &slip;
            let off = &run[1] - &slip;
            let pumped = &(&off - &on) * &plant.flow;
            let supply_after = &supply + &pumped;
            phases.push(Phase {
                begins: on,
                supply,
                is_running: true,
            });
            phases.push(Phase {
                begins: off,
                supply: supply_after.clone(),
                is_running: false,
            });
            supply = supply_after;
        }
        Trajectory {
            plant,
            clock,
            denominator,
            phases,
        }
    }

    /// Checks every start in a span.
    pub(super) fn check(&self, span: &Span) -> Check {
        let Some(unsafe_start) = self.unsafe_start(span) else {
            return Ok(());
        };
        // That start may be an open end, which is not the piece's own.
        let breach_from = |start: &Surd| self.follow(&StartVolume::new(start)).err();
        let start = witness(span, &unsafe_start, |start| breach_from(start).is_some());
        let breach = breach_from(&start).expect("following a start looks at all its corners");
        self.report(&start, &breach)
    }

    /// Words a corner that is beyond its limit.
    fn report(&self, start: &Surd, breach: &Corner<'_>) -> Check {
        let time_unit = &self.clock.time_scale * self.denominator;
        let volume_unit = &time_unit * &self.plant.flow_scale * self.plant.side.sign();
        let time = breach.time.at(start, &time_unit);
        let volume = breach.volume.at(start, &volume_unit).rounded();
        let limit = self
            .as_line(breach.limit)
            .at(start, &volume_unit)
            .readable();
        let beyond = match self.plant.side {
            Side::Lowest => "below",
            Side::Highest => "above",
        };
        let whose = match breach.requirement {
            Requirement::Tank => "the tank's limit",
            _ => "the interval's end",
        };
        let detail =
            format!("allowing for errors the volume reaches {volume}, {beyond} {whose} of {limit}");
        broken(breach.requirement, start, time, detail)
    }

    /// A start in the span, or at one of its ends, from which a limit is broken.
    fn unsafe_start(&self, span: &Span) -> Option<Surd> {
        let Ok(stretches_from) = self.follow(&StartVolume::new(&span.from)) else {
            return Some(span.from.clone());
        };
        let Ok(stretches_to) = self.follow(&StartVolume::new(&span.to)) else {
            return Some(span.to.clone());
        };

        // A switch that is in different stretches at the two ends crosses the marks between them.
        for (index, phase) in self.phases.iter().enumerate() {
            let earliest = stretches_from[index].min(stretches_to[index]);
            let latest = stretches_from[index].max(stretches_to[index]);
            for mark in earliest + 1..=latest {
                let time = &self.plant.marks[mark] * self.denominator;
                let start = phase.begins.reaches(&time);
                let surplus = &phase.supply - &self.as_line(&self.plant.need(mark));
                if StartVolume::rational(&start).is_negative(&surplus) {
                    return Some(start.reduced().into());
                }
            }
        }
        None
    }

    /// Follows the whole cycle from one start. Returns the stretch in which each phase begins, or
    /// else the first corner that is found beyond its limit.
    fn follow(&self, start: &StartVolume) -> Result<Vec<usize>, Box<Corner<'a>>> {
        let marks = &self.plant.marks;
        let require = |corner: Corner<'a>| {
            let surplus = &corner.volume - &self.as_line(corner.limit);
            if start.is_negative(&surplus) {
                return Err(Box::new(corner));
            }
            Ok(())
        };
        let stretch_of = |phase: &Phase| start.stretch_of(&phase.begins, marks, self.denominator);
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
            limit: &plant.limit_after[stretch],
        }
    }

    /// At a mark in a phase.
    fn corner_at_mark(&self, phase: &Phase, mark: usize) -> Corner<'a> {
        let plant = self.plant;
        let time = self.as_line(&plant.marks[mark]);
        let mut volume = &phase.supply - &self.as_line(&plant.drawn[mark]);
        if phase.is_running {
            let pumped = &(&time - &phase.begins) * &plant.flow;
            volume = &volume + &pumped;
        }
        Corner {
            requirement: Requirement::Tank,
            time,
            volume,
            limit: &plant.limit_at[mark],
        }
    }

    /// At the period's end, where the limit is the interval's.
    fn corner_at_end(&self) -> Corner<'a> {
        let plant = self.plant;
        let supply = &self.phases[self.phases.len() - 1].supply;
        let drawn = self.as_line(&plant.drawn[plant.marks.len() - 1]);
        Corner {
            requirement: Requirement::Return,
            time: self.as_line(&self.clock.period),
            volume: supply - &drawn,
            limit: &plant.interval_end,
        }
    }

    /// A number in the units of the plant, as a line.
    fn as_line(&self, number: &Int) -> Line {
        Line::fixed(number * self.denominator)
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
