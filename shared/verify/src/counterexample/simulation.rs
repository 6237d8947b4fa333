//! Running the plant under chosen errors, in plain fractions and with none of the proof's
//! reasoning.

use num_traits::{One, Signed, Zero};
use pumpsynth_exact::{Int, Rational};

use crate::failure::{Breach, Cycle, FailingRun, Requirement};
use crate::input::controller::Controller;
use crate::input::plant::Plant;
use crate::input::timeline::{Timeline, at_mark, in_stretch};

/// The errors of flow and timing in one cycle.
pub(super) struct Errors {
    /// From -1, where each lowers the volume all it can, to 1, where each raises it all it can.
    pub(super) bias: Rational,
    /// Whether the last switch is as late as it can be, whatever the bias.
    pub(super) is_last_late: bool,
}

/// The plant after some cycles.
#[derive(Clone)]
pub(super) struct Simulation<'a> {
    plant: &'a Plant,
    timeline: &'a Timeline,
    controller: &'a Controller,
    /// The true volume at the next reading.
    pub(super) volume: Rational,
    /// The runs that last beyond that reading, as times on and off counted from it.
    pending: Vec<Rational>,
    cycles: Vec<Cycle>,
}

impl<'a> Simulation<'a> {
    /// Begins with the pump off, and with the volume in the interval that is nearest to this one.
    pub(super) fn new(
        plant: &'a Plant,
        timeline: &'a Timeline,
        controller: &'a Controller,
        volume: Rational,
    ) -> Simulation<'a> {
        let volume = controller.interval.nearest(&volume);
        Simulation {
            plant,
            timeline,
            controller,
            volume,
            pending: Vec::new(),
            cycles: Vec::new(),
        }
    }

    /// What happens in the next cycle. `None` if the plant cannot give this reading, or if it is
    /// too near an irrational border to tell its piece.
    pub(super) fn plan(&self, reading: &Rational, errors: &Errors) -> Option<Cycle> {
        if (reading - &self.volume).abs() > self.plant.volume_error {
            return None;
        }
        let commanded = self.controller.piece_at(reading)?.law.times(reading);
        let mut earliest = self.pending.last().cloned().unwrap_or_default();
        let mut switches = Vec::new();
        for (index, time) in commanded.iter().enumerate() {
            let is_on = index % 2 == 0;
            let lateness = if is_on {
                -&errors.bias
            } else if errors.is_last_late && index + 1 == commanded.len() {
                Rational::one()
            } else {
                errors.bias.clone()
            };
            earliest = earliest.max(time + lateness * &self.plant.time_error);
            switches.push(earliest.clone());
        }
        let share = (&errors.bias + Rational::one()) / Int::from(2);
        Some(Cycle {
            start: self.volume.clone(),
            reading: reading.clone(),
            commanded,
            switches,
            flow: self.plant.flows().at(&share),
            demand: Rational::one() - share,
        })
    }

    /// Runs a planned cycle. Stops with the whole run if that cycle breaks a requirement.
    pub(super) fn run(mut self, cycle: Cycle) -> Result<Simulation<'a>, Box<FailingRun>> {
        let period = self.plant.period();
        let switches = [&self.pending[..], &cycle.switches].concat();
        let breach = self.walk(&cycle, &switches).or_else(|| {
            let interval = &self.controller.interval;
            Breach::of(Requirement::Return, period, &self.volume, interval)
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

    /// Moves the volume through every corner of a cycle. Returns the widest breach of the tank's
    /// limits.
    fn walk(&mut self, cycle: &Cycle, switches: &[Rational]) -> Option<Breach> {
        let timeline = self.timeline;
        let mut widest: Option<Breach> = None;
        let mut check = |time: &Rational, volume: &Rational, place: usize| {
            let limits = &timeline.limits[place];
            if let Some(breach) = Breach::of(Requirement::Tank, time, volume, limits)
                && widest
                    .as_ref()
                    .is_none_or(|old| breach.excess() > old.excess())
            {
                widest = Some(breach);
            }
        };
        check(&timeline.marks[0], &self.volume, at_mark(0));

        let mut passed = 0;
        for (stretch, ends) in timeline.marks.windows(2).enumerate() {
            let demand = timeline.rates[stretch].at(&cycle.demand);
            let end = &ends[1];
            let mut now = &ends[0];
            while now < end {
                while switches.get(passed).is_some_and(|switch| switch <= now) {
                    passed += 1;
                }
                let is_running = passed % 2 == 1;
                let net_flow = if is_running {
                    &cycle.flow - &demand
                } else {
                    -&demand
                };
                let (next, place) = match switches.get(passed) {
                    Some(switch) if switch < end => (switch, in_stretch(stretch)),
                    _ => (end, at_mark(stretch + 1)),
                };
                self.volume = &self.volume + net_flow * (next - now);
                now = next;
                check(now, &self.volume, place);
            }
        }
        widest
    }
}
