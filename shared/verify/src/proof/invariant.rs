//! The states in which a cycle can begin, and whether every cycle from them is safe.
//!
//! Without an overrun, the volume may be anywhere in the interval. It may be nowhere else, or a
//! reading could be a fault. An overrun follows only the readings whose last switch is near the
//! period's end, so it comes only with the volumes that those cycles can end at. These are found as
//! a fixed point, for each of some classes of the overrun's length. An overrun only adds volume, so
//! the lowest trajectory has none.

use num_traits::Signed;
use pumpsynth_exact::{Int, Range, Rational};

use super::extreme::ExtremePlant;
use super::sweep::{LastSwitch, Part, State, sweep};
use crate::input::controller::{Controller, Piece};
use crate::input::plant::Plant;
use crate::input::timeline::Timeline;
use crate::side::Side;

/// Volumes that still grow after so many rounds are taken to reach the top of the interval.
const EXACT_ROUNDS: usize = 4;

/// A reading for which the proof fails, on one side. It may be just outside its piece.
pub(crate) struct Unproved<'a> {
    pub(crate) side: Side,
    pub(crate) piece: &'a Piece,
    pub(crate) reading: Rational,
}

/// The overruns whose length is in one range.
struct OverrunClass<'a> {
    /// The readings whose last switch can overrun by such a length, piece by piece.
    sources: Vec<(&'a Piece, Range)>,
    /// What those cycles are so far known to lead to.
    state: State,
}

/// Sweeps a controller's pieces from the states in which a cycle can begin.
pub(crate) struct Prover<'a> {
    plant: &'a Plant,
    controller: &'a Controller,
    lowest: ExtremePlant,
    highest: ExtremePlant,
    /// The whole interval, with the pump off.
    at_rest: State,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(
        plant: &'a Plant,
        timeline: &Timeline,
        controller: &'a Controller,
    ) -> Prover<'a> {
        let interval = &controller.interval;
        Prover {
            plant,
            controller,
            lowest: ExtremePlant::new(plant, timeline, Side::Lowest, interval),
            highest: ExtremePlant::new(plant, timeline, Side::Highest, interval),
            at_rest: State::at_rest(interval.clone()),
        }
    }

    /// Where a cycle fails that begins in the interval with the pump off.
    pub(crate) fn unproved_without_overrun(&self) -> Vec<Unproved<'a>> {
        let mut unproved = self.unproved_from(&self.lowest, &self.at_rest);
        unproved.extend(self.unproved_from(&self.highest, &self.at_rest));
        unproved
    }

    /// Where a cycle fails that begins in a state with an overrun.
    pub(crate) fn unproved_after(&self, overruns: &[State]) -> Vec<Unproved<'a>> {
        overruns
            .iter()
            .flat_map(|state| self.unproved_from(&self.highest, state))
            .collect()
    }

    /// If there are recovery pieces: where a cycle fails that begins anywhere in the tank with the
    /// pump off, and takes its reading unclamped; or that begins in a state with an overrun, and
    /// takes a recovery piece.
    pub(crate) fn unproved_in_recovery(&self, overruns: &[State]) -> Vec<Unproved<'a>> {
        let recovery = &self.controller.recovery;
        let mut unproved = Vec::new();
        if recovery.is_empty() {
            return unproved;
        }
        let anywhere = State::at_rest(self.plant.volumes());
        let readings = self.readings(&anywhere);
        for extreme in [&self.lowest, &self.highest] {
            for pieces in [recovery, &self.controller.pieces] {
                unproved.extend(unproved_among(pieces, extreme, &anywhere, &readings));
            }
        }
        for state in overruns {
            let readings = self.readings(state);
            unproved.extend(unproved_among(recovery, &self.highest, state, &readings));
        }
        unproved
    }

    /// Where a cycle fails that begins in a state, and takes one of the interval's own pieces.
    fn unproved_from(&self, extreme: &ExtremePlant, state: &State) -> Vec<Unproved<'a>> {
        let readings = self.clamped_readings(state);
        unproved_among(&self.controller.pieces, extreme, state, &readings)
    }

    /// What a state's volumes can be read as.
    fn readings(&self, state: &State) -> Range {
        let [least, most] = &state.volumes;
        let error = &self.plant.volume_error;
        Range::new(least - error, most + error)
    }

    fn clamped_readings(&self, state: &State) -> Range {
        let Range { least, most } = self.readings(state);
        let interval = &self.controller.interval;
        Range::new(interval.nearest(&least), interval.nearest(&most))
    }

    /// States that hold every start with an overrun, as long as all cycles end in the interval.
    /// There is at most one for each class. `None` if an overrun can outlast a whole cycle.
    pub(crate) fn overruns(&self, class_count: u32) -> Option<Vec<State>> {
        let mut classes = self.overrun_classes(class_count);
        let period = self.plant.period();
        if classes.iter().any(|class| class.state.overrun > *period) {
            return None;
        }
        let mut round = 0;
        while self.raise_volumes(&mut classes, round < EXACT_ROUNDS) {
            round += 1;
        }
        Some(classes.into_iter().map(|class| class.state).collect())
    }

    /// One round towards the fixed point: a cycle that overruns may itself have begun with an
    /// overrun, and then ends higher. Returns whether any class's greatest volume rose.
    fn raise_volumes(&self, classes: &mut [OverrunClass<'_>], is_exact: bool) -> bool {
        let top = &self.controller.interval.most;
        let states: Vec<State> = classes.iter().map(|class| class.state.clone()).collect();
        let mut has_risen = false;
        for OverrunClass { sources, state } in classes {
            let [_, greatest] = &mut state.volumes;
            if *greatest >= *top {
                continue;
            }
            let ends = states
                .iter()
                .flat_map(|from| self.end_volumes(&self.highest, sources, from));
            if let Some(end) = ends.max()
                && end > *greatest
            {
                *greatest = if is_exact && end < *top {
                    end
                } else {
                    top.clone()
                };
                has_risen = true;
            }
        }
        has_risen
    }

    /// Cuts the lengths of overruns into equal ranges, and returns the classes that are not empty.
    fn overrun_classes(&self, count: u32) -> Vec<OverrunClass<'a>> {
        let pieces = &self.controller.pieces;
        let Some(latest) = pieces.iter().filter_map(Piece::latest_switch).max() else {
            return Vec::new();
        };
        let longest = latest - self.plant.last_without_overrun();
        if !longest.is_positive() {
            return Vec::new();
        }
        let border = |index: u32| &longest * Int::from(index) / Int::from(count);
        (0..count)
            .filter_map(|index| self.overrun_class(Range::new(border(index), border(index + 1))))
            .collect()
    }

    /// The class of some lengths, with the volumes that it reaches from a cycle with no overrun.
    fn overrun_class(&self, lengths: Range) -> Option<OverrunClass<'a>> {
        let last_without_overrun = self.plant.last_without_overrun();
        let times = Range {
            least: &last_without_overrun + &lengths.least,
            most: &last_without_overrun + &lengths.most,
        };
        let mut sources = Vec::new();
        for piece in &self.controller.pieces {
            if let Some(readings) = piece.ending_between(&times) {
                sources.push((piece, readings));
            }
        }
        let ends = |extreme| {
            self.end_volumes(extreme, &sources, &self.at_rest)
                .into_iter()
        };
        let least = ends(&self.lowest).min()?;
        let most = ends(&self.highest).max()?;
        let state = State {
            volumes: [least, most],
            overrun: lengths.most,
        };
        Some(OverrunClass { sources, state })
    }

    /// The extremes of the volume at the end of a cycle that begins in a state and overruns.
    fn end_volumes(
        &self,
        extreme: &ExtremePlant,
        sources: &[(&Piece, Range)],
        state: &State,
    ) -> Vec<Rational> {
        let possible = self.clamped_readings(state);
        let mut volumes = Vec::new();
        for (piece, readings) in sources {
            if let Some(readings) = readings.intersection(&possible) {
                let parts = sweep(extreme, piece, readings, state, LastSwitch::Overruns);
                volumes.extend(parts.iter().flat_map(Part::end_volumes));
            }
        }
        volumes
    }
}

/// Where a cycle fails that begins in a state, with one of some readings and one of some pieces.
fn unproved_among<'a>(
    pieces: &'a [Piece],
    extreme: &ExtremePlant,
    state: &State,
    readings: &Range,
) -> Vec<Unproved<'a>> {
    let mut unproved = Vec::new();
    for piece in pieces {
        let Some(readings) = piece.range().intersection(readings) else {
            continue;
        };
        let parts = sweep(extreme, piece, readings, state, LastSwitch::Worst);
        let mut failing = Vec::from_iter(parts.iter().flat_map(Part::unsafe_readings));
        // Neighbouring parts share an end.
        failing.dedup();
        unproved.extend(failing.into_iter().map(|reading| Unproved {
            side: extreme.side,
            piece,
            reading,
        }));
    }
    unproved
}
