//! Turning the places where the proof fails into a run that fails.
//!
//! This only guesses. A run counts once [`Replay`] has seen it break a rule.

use num_traits::{One, Zero, pow};
use pumpsynth_qe::{Int, Rational};

use crate::controller::Piece;
use crate::extreme::Side;
use crate::invariant::Suspect;
use crate::replay::{Errors, Replay};
use crate::timeline::Timeline;
use crate::{Controller, FailingRun, Plant, Rule};

/// A reading next to an end that is not its piece's own is tried to each of these decimals.
const PLACES: [usize; 9] = [1, 2, 3, 4, 6, 9, 14, 22, 36];
/// The push of a cycle that aims at a volume is a whole number of these parts.
const PARTS: i32 = 1000;
/// How many cycles of the highest run follow an overrun.
const FOLLOWING_CYCLES: usize = 4;
/// One search replays about so many stretches at most, but never fewer than so many attempts.
const STRETCHES_REPLAYED: usize = 20_000;
const LEAST_ATTEMPTS: usize = 6;

pub(crate) struct Search<'a> {
    plant: &'a Plant,
    timeline: &'a Timeline,
    controller: &'a Controller,
}

/// The reading itself if the piece holds it, and otherwise ever nearer ones that it does.
fn readings_near<'a>(
    piece: &'a Piece,
    reading: &'a Rational,
) -> impl Iterator<Item = Rational> + 'a {
    let is_own = piece.holds(reading);
    let places = if is_own { &[][..] } else { &PLACES[..] };
    let near = places.iter().flat_map(move |places| {
        let unit = pow(Int::from(10), *places);
        let scaled = reading * &unit;
        [
            scaled.ceil() - Rational::one(),
            scaled.floor() + Rational::one(),
        ]
        .map(|near| near / &unit)
    });
    is_own
        .then(|| reading.clone())
        .into_iter()
        .chain(near.filter(|near| piece.holds(near)))
}

/// Of the runs that some attempts find, the first that leaves the tank, or else the first.
fn gravest(attempts: impl Iterator<Item = Option<FailingRun>>) -> Option<FailingRun> {
    let mut first = None;
    for run in attempts.flatten() {
        if run.breach.rule == Rule::Tank {
            return Some(run);
        }
        first.get_or_insert(run);
    }
    first
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        plant: &'a Plant,
        timeline: &'a Timeline,
        controller: &'a Controller,
    ) -> Search<'a> {
        Search {
            plant,
            timeline,
            controller,
        }
    }

    fn attempts(&self, cycles: usize) -> usize {
        (STRETCHES_REPLAYED / (cycles * self.timeline.marks.len())).max(LEAST_ATTEMPTS)
    }

    /// A run whose first reading is this one, misread in the direction of the push.
    fn starting(&self, reading: &Rational, push: &Rational) -> Replay<'a> {
        Replay::new(
            self.plant,
            self.timeline,
            self.controller,
            reading + push * &self.plant.volume_error,
        )
    }

    /// A cycle that fails with no overrun before it.
    pub(crate) fn in_one_cycle(&self, suspects: &[Suspect<'_>]) -> Option<FailingRun> {
        let attempt = |suspect: &Suspect<'_>| {
            let push = if suspect.side == Side::Lowest {
                -Rational::one()
            } else {
                Rational::one()
            };
            let errors = Errors {
                push,
                is_last_late: false,
            };
            readings_near(suspect.piece, &suspect.reading).find_map(|reading| {
                let replay = self.starting(&reading, &errors.push);
                let cycle = replay.plan(&reading, &errors)?;
                replay.run(cycle).err().map(|run| *run)
            })
        };
        gravest(
            suspects
                .iter()
                .take(self.attempts(PLACES.len()))
                .map(attempt),
        )
    }

    /// A cycle that overruns and ends near a suspect, and then cycles that push the volume up.
    pub(crate) fn after_overrun(&self, suspects: &[Suspect<'_>]) -> Option<FailingRun> {
        let sources = self.overrunning_readings();
        let aims: Vec<Rational> = suspects
            .iter()
            .flat_map(|suspect| readings_near(suspect.piece, &suspect.reading).take(3))
            .collect();
        let drawn = self.drawn();
        let pairs = sources
            .iter()
            .flat_map(|source| aims.iter().map(move |aim| (source, aim)));
        let attempt = |(source, aim): (&Rational, &Rational)| {
            let push = self.push_to_reach(source, &(aim + &self.plant.volume_error), &drawn)?;
            let replay = self.starting(source, &push);
            let cycle = replay.plan(
                source,
                &Errors {
                    push,
                    is_last_late: true,
                },
            )?;
            replay
                .run(cycle)
                .and_then(|replay| self.push_up(replay, aim))
                .err()
                .map(|run| *run)
        };
        gravest(pairs.take(self.attempts(FOLLOWING_CYCLES)).map(attempt))
    }

    /// Readings at the ends of pieces whose last switch can overrun, with the longest overrun first.
    fn overrunning_readings(&self) -> Vec<Rational> {
        let period = self.plant.period();
        let late = [period - &self.plant.time_error, period.clone()];
        let mut readings = Vec::new();
        for piece in &self.controller.pieces {
            for end in piece.ending_between(&late).into_iter().flatten() {
                let near = readings_near(piece, &end).take(3).last();
                readings.extend(near.map(|reading| (piece.times(&reading).pop(), reading)));
            }
        }
        readings.sort_by(|one, other| other.cmp(one));
        readings.dedup();
        readings.into_iter().map(|(_, reading)| reading).collect()
    }

    /// The least and the most that a cycle can draw.
    fn drawn(&self) -> [Rational; 2] {
        let stretches = || self.timeline.marks.windows(2).zip(&self.timeline.rates);
        [0, 1].map(|side| {
            stretches()
                .map(|(ends, rates)| (&ends[1] - &ends[0]) * &rates[side])
                .sum()
        })
    }

    /// The greatest push with which an overrunning cycle ends at or below a volume, or else the least.
    fn push_to_reach(
        &self,
        reading: &Rational,
        volume: &Rational,
        drawn: &[Rational; 2],
    ) -> Option<Rational> {
        let period = self.plant.period();
        let push = |parts: i32| Rational::new(parts.into(), PARTS.into());
        let mut least = -PARTS;
        let mut most = PARTS;
        while least < most {
            let middle = (least + most + 1).div_euclid(2);
            let errors = Errors {
                push: push(middle),
                is_last_late: true,
            };
            let cycle = self
                .starting(reading, &errors.push)
                .plan(reading, &errors)?;
            let runs = cycle.switches.chunks_exact(2);
            let running = runs.fold(Rational::zero(), |sum, run| {
                sum + period.min(&run[1]) - period.min(&run[0])
            });
            let gone = &drawn[0] + (&drawn[1] - &drawn[0]) * &cycle.demand;
            match cycle.start + running * cycle.flow - gone <= *volume {
                true => least = middle,
                false => most = middle - 1,
            }
        }
        Some(push(least))
    }

    /// Follows the highest run. Its first reading is as near to `aim` as can be, and the others are low.
    fn push_up(&self, mut replay: Replay<'a>, aim: &Rational) -> Result<(), Box<FailingRun>> {
        let error = &self.plant.volume_error;
        let errors = Errors {
            push: Rational::one(),
            is_last_late: true,
        };
        let mut reading = aim
            .clone()
            .clamp(&replay.volume - error, &replay.volume + error);
        for _ in 0..FOLLOWING_CYCLES {
            let Some(cycle) = replay.plan(&self.controller.clamped(reading), &errors) else {
                break;
            };
            replay = replay.run(cycle)?;
            reading = &replay.volume - error;
        }
        Ok(())
    }
}
