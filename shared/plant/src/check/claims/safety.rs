//! One piece's extreme run stays within its limit at all times, and returns to the interval.
//!
//! In the plane of start volume and time, the lines of the switches and of the marks cut the piece
//! into polygons, and on each the volume is linear. So it is enough to look at their corners: the
//! switches and marks at both ends of the piece, and wherever a switch crosses a mark.

use num_traits::Zero;
use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::Int;

use super::clock::{Clock, Commands};
use super::extreme::{Extreme, Side};
use super::line::{Line, Start};
use super::{Check, Requirement, broken, witness};

/// The time from one switch to the next. The first begins at the reading.
struct Phase {
    begins: Line,
    /// The supply then.
    supply: Line,
}

/// A place where the volume is on the wrong side of a bound.
struct Breach {
    requirement: Requirement,
    time: Line,
    volume: Line,
    bound: Int,
}

/// An extreme run under one piece. Its lines count the units of `extreme` times `denominator`.
pub(super) struct Run<'a> {
    extreme: &'a Extreme,
    clock: &'a Clock,
    denominator: &'a Int,
    /// Rests and runs in turn, beginning and ending with a rest.
    phases: Vec<Phase>,
}

impl<'a> Run<'a> {
    /// The commands must have passed the check of their timing.
    pub(super) fn new(extreme: &'a Extreme, clock: &'a Clock, commands: &'a Commands) -> Run<'a> {
        let denominator = &commands.denominator;
        let slip = Line::level(&extreme.slip * denominator);
        let at_reading = Line {
            constant: -(&extreme.offset * denominator),
            slope: extreme.side.sign() * &extreme.scale * &clock.rate * denominator,
        };
        let mut phases = vec![Phase {
            begins: Line::level(Int::ZERO),
            supply: at_reading,
        }];
        for run in commands.times.chunks_exact(2) {
            let on = &run[0] + &slip;
            let off = &run[1] - &slip;
            let before = phases[phases.len() - 1].supply.clone();
            let after = &before + &(&(&off - &on) * &extreme.flow);
            phases.extend([
                Phase {
                    begins: on,
                    supply: before,
                },
                Phase {
                    begins: off,
                    supply: after,
                },
            ]);
        }
        Run {
            extreme,
            clock,
            denominator,
            phases,
        }
    }

    pub(super) fn check(&self, span: &Span) -> Check {
        let Some(suspect) = self.unsafe_start(span) else {
            return Ok(());
        };
        let breach_from = |start: &Surd| self.follow(&Start::new(start)).err();
        let start = witness(span, &suspect, |start| breach_from(start).is_some());
        let breach = breach_from(&start).expect("following a start looks at all its corners");

        let time_unit = &self.clock.rate * self.denominator;
        let volume_unit = &time_unit * &self.extreme.scale * self.extreme.side.sign();
        let detail = format!(
            "allowing for errors the volume reaches {}, {} {} of {}",
            breach.volume.at(&start, &volume_unit).rounded(),
            if self.extreme.side == Side::Lowest {
                "below"
            } else {
                "above"
            },
            if breach.requirement == Requirement::Tank {
                "the tank's limit"
            } else {
                "the interval's end"
            },
            self.level(&breach.bound)
                .at(&start, &volume_unit)
                .readable(),
        );
        broken(
            breach.requirement,
            &start,
            breach.time.at(&start, &time_unit),
            detail,
        )
    }

    /// A start in the span, or at one of its ends, from which there is a breach.
    fn unsafe_start(&self, span: &Span) -> Option<Surd> {
        let Ok(first) = self.follow(&Start::new(&span.from)) else {
            return Some(span.from.clone());
        };
        let Ok(last) = self.follow(&Start::new(&span.to)) else {
            return Some(span.to.clone());
        };
        for (phase, (one, other)) in self.phases.iter().zip(first.into_iter().zip(last)) {
            for mark in one.min(other) + 1..=one.max(other) {
                let start = phase
                    .begins
                    .reaches(&(&self.extreme.marks[mark] * self.denominator));
                let slack = &phase.supply - &self.level(&self.extreme.need(mark));
                if Start::rational(&start).is_negative(&slack) {
                    return Some(start.reduced().into());
                }
            }
        }
        None
    }

    /// Follows the whole cycle from one start. Returns the stretch in which each phase begins.
    fn follow(&self, start: &Start) -> Result<Vec<usize>, Box<Breach>> {
        let Extreme {
            marks,
            drawn,
            outflow,
            limit_at,
            limit_after,
            flow,
            target,
            ..
        } = self.extreme;
        let require = |requirement, time: &Line, volume: Line, bound: &Int| match start
            .is_negative(&(&volume - &self.level(bound)))
        {
            true => Err(Box::new(Breach {
                requirement,
                time: time.clone(),
                volume,
                bound: bound.clone(),
            })),
            false => Ok(()),
        };
        let stretches: Vec<usize> = self
            .phases
            .iter()
            .map(|phase| start.stretch_of(&phase.begins, marks, self.denominator))
            .collect();

        for (index, (phase, &stretch)) in self.phases.iter().zip(&stretches).enumerate() {
            // At the switch.
            let since_mark = &phase.begins - &self.level(&marks[stretch]);
            let gone = &self.level(&drawn[stretch]) + &(&since_mark * &outflow[stretch]);
            require(
                Requirement::Tank,
                &phase.begins,
                &phase.supply - &gone,
                &limit_after[stretch],
            )?;

            // At the marks after it, up to and with the next switch.
            let is_running = index % 2 == 1;
            let first = if index == 0 { 0 } else { stretch + 1 };
            let end = stretches
                .get(index + 1)
                .map_or(marks.len(), |next| next + 1);
            if let Some(mark) = self.extreme.hardest(first..end, is_running) {
                let time = self.level(&marks[mark]);
                let inflow = if is_running { flow } else { &Int::zero() };
                let supply = &phase.supply + &(&(&time - &phase.begins) * inflow);
                require(
                    Requirement::Tank,
                    &time,
                    &supply - &self.level(&drawn[mark]),
                    &limit_at[mark],
                )?;
            }
        }

        let at_end =
            &self.phases[self.phases.len() - 1].supply - &self.level(&drawn[marks.len() - 1]);
        require(
            Requirement::Return,
            &self.level(&self.clock.period),
            at_end,
            target,
        )?;
        Ok(stretches)
    }

    /// A number in the units of the extreme run, as a line.
    fn level(&self, number: &Int) -> Line {
        Line::level(number * self.denominator)
    }
}
