//! Running the plant under chosen errors, in plain fractions and with none of the proof's reasoning.

use num_traits::{One, Signed, Zero};
use pumpsynth_qe::{Int, Rational};

use crate::timeline::Timeline;
use crate::{Breach, Controller, Cycle, FailingRun, Plant, Rule};

/// The errors of flow and timing in one cycle.
pub(crate) struct Errors {
    /// From -1, where each lowers the volume all it can, to 1, where each raises it all it can.
    pub(crate) push: Rational,
    /// Whether the last switch is as late as it can be, whatever the push.
    pub(crate) is_last_late: bool,
}

/// A run of the plant so far.
#[derive(Clone)]
pub(crate) struct Replay<'a> {
    plant: &'a Plant,
    timeline: &'a Timeline,
    controller: &'a Controller,
    /// The true volume at the next reading.
    pub(crate) volume: Rational,
    /// The runs that last beyond that reading, as times on and off counted from it.
    pending: Vec<Rational>,
    cycles: Vec<Cycle>,
}

/// The number that is a share of the way from the first to the second.
fn between([from, to]: &[Rational; 2], share: &Rational) -> Rational {
    from + (to - from) * share
}

impl<'a> Replay<'a> {
    /// Begins with the pump off, and with the volume in the interval that is nearest to this one.
    pub(crate) fn new(
        plant: &'a Plant,
        timeline: &'a Timeline,
        controller: &'a Controller,
        volume: Rational,
    ) -> Replay<'a> {
        let volume = controller.clamped(volume);
        Replay {
            plant,
            timeline,
            controller,
            volume,
            pending: Vec::new(),
            cycles: Vec::new(),
        }
    }

    /// What happens in the next cycle. `None` if the plant cannot give this reading, or if it is too near
    /// an irrational border to tell its piece.
    pub(crate) fn plan(&self, reading: &Rational, errors: &Errors) -> Option<Cycle> {
        if (reading - &self.volume).abs() > self.plant.volume_error {
            return None;
        }
        let commanded = self.controller.piece_at(reading)?.times(reading);
        let mut earliest = self.pending.last().cloned().unwrap_or_default();
        let mut switches = Vec::new();
        for (index, time) in commanded.iter().enumerate() {
            let lateness = match index % 2 {
                0 => -&errors.push,
                _ if errors.is_last_late && index + 1 == commanded.len() => Rational::one(),
                _ => errors.push.clone(),
            };
            earliest = earliest.max(time + lateness * &self.plant.time_error);
            switches.push(earliest.clone());
        }
        let share = (&errors.push + Rational::one()) / Int::from(2);
        Some(Cycle {
            start: self.volume.clone(),
            reading: reading.clone(),
            commanded,
            switches,
            flow: between(&self.plant.flows(), &share),
            demand: Rational::one() - share,
        })
    }

    /// Runs a planned cycle. Stops with the whole run if that cycle breaks a rule.
    pub(crate) fn run(mut self, cycle: Cycle) -> Result<Replay<'a>, Box<FailingRun>> {
        let period = self.plant.period();
        let switches = [&self.pending[..], &cycle.switches].concat();
        let breach = self.walk(&cycle, &switches).or_else(|| {
            let interval = self.controller.interval.each_ref();
            Breach::of(Rule::Return, period, &self.volume, interval)
        });
        self.cycles.push(cycle);
        if let Some(breach) = breach {
            return Err(Box::new(FailingRun {
                cycles: self.cycles,
                breach,
            }));
        }
        let unfinished = switches
            .chunks_exact(2)
            .filter(|run| run[1] > *period)
            .flatten();
        self.pending = unfinished
            .map(|time| (time - period).max(Rational::zero()))
            .collect();
        Ok(self)
    }

    /// Moves the volume through every corner of a cycle. Returns the widest breach of the tank's limits.
    fn walk(&mut self, cycle: &Cycle, switches: &[Rational]) -> Option<Breach> {
        let Timeline {
            marks,
            rates,
            bounds,
        } = self.timeline;
        let mut widest: Option<Breach> = None;
        let mut note = |time: &Rational, volume: &Rational, place: usize| {
            let breach = Breach::of(
                Rule::Tank,
                time,
                volume,
                [&bounds[0][place], &bounds[1][place]],
            );
            if let Some(breach) = breach.filter(|new| {
                widest
                    .as_ref()
                    .is_none_or(|old| new.excess() > old.excess())
            }) {
                widest = Some(breach);
            }
        };
        note(&marks[0], &self.volume, 0);

        let mut passed = 0;
        for (stretch, ends) in marks.windows(2).enumerate() {
            let demand = between(&rates[stretch], &cycle.demand);
            let mut now = &ends[0];
            while now < &ends[1] {
                passed += switches[passed..]
                    .iter()
                    .take_while(|switch| *switch <= now)
                    .count();
                let next = switches
                    .get(passed)
                    .map_or(&ends[1], |switch| switch.min(&ends[1]));
                let inflow = if passed % 2 == 1 {
                    &cycle.flow - &demand
                } else {
                    -&demand
                };
                self.volume = &self.volume + inflow * (next - now);
                now = next;
                note(
                    now,
                    &self.volume,
                    2 * stretch + if now < &ends[1] { 1 } else { 2 },
                );
            }
        }
        widest
    }
}
