//! The states in which a cycle can begin, and whether every cycle from them is safe.
//!
//! Without an overrun, the volume may be anywhere in the interval. It may be nowhere else, or a reading
//! could be a fault. An overrun follows only the readings whose last switch is near the period's end, so
//! it comes only with the volumes that those cycles can end at. These are found as a fixed point, for
//! each of some bands of the overrun's length. An overrun only adds volume, so the lowest run has none.

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Int, Rational};

use crate::controller::Piece;
use crate::extreme::{Extreme, Side};
use crate::line::{Range, intersection};
use crate::sweep::{Cell, LastSwitch, cells};
use crate::timeline::Timeline;
use crate::{Controller, Plant};

/// Volumes that still grow after so many rounds are taken to reach the top of the interval.
const EXACT_ROUNDS: usize = 4;

/// Some states in which a cycle may begin.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The least and the greatest true volume.
    pub volumes: [Rational; 2],
    /// The last switch of the cycle before comes at most this long after the reading.
    pub overrun: Rational,
}

/// A reading for which the proof fails.
pub(crate) struct Suspect<'a> {
    pub(crate) side: Side,
    pub(crate) piece: &'a Piece,
    pub(crate) reading: Rational,
}

/// The readings whose last switch can overrun by a length within one band, and what they lead to.
struct Band<'a> {
    sources: Vec<(&'a Piece, Range)>,
    state: State,
}

pub(crate) struct Prover<'a> {
    plant: &'a Plant,
    controller: &'a Controller,
    lowest: Extreme,
    highest: Extreme,
    /// The whole interval, with the pump off.
    at_rest: State,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(
        plant: &'a Plant,
        timeline: &Timeline,
        controller: &'a Controller,
    ) -> Prover<'a> {
        let [low, high] = &controller.interval;
        Prover {
            plant,
            controller,
            lowest: Extreme::new(plant, timeline, Side::Lowest, low),
            highest: Extreme::new(plant, timeline, Side::Highest, high),
            at_rest: State {
                volumes: controller.interval.clone(),
                overrun: Rational::zero(),
            },
        }
    }

    pub(crate) fn suspects_without_overrun(&self) -> Vec<Suspect<'a>> {
        [&self.lowest, &self.highest]
            .into_iter()
            .flat_map(|extreme| self.suspects(extreme, &self.at_rest))
            .collect()
    }

    pub(crate) fn suspects_after(&self, overruns: &[State]) -> Vec<Suspect<'a>> {
        overruns
            .iter()
            .flat_map(|state| self.suspects(&self.highest, state))
            .collect()
    }

    /// If there are recovery pieces: where a cycle fails that begins anywhere in the tank with the pump off, and
    /// takes its reading unclamped; or that begins in a state with an overrun, and takes a recovery piece.
    pub(crate) fn suspects_in_recovery(&self, overruns: &[State]) -> Vec<Suspect<'a>> {
        let Controller {
            pieces, recovery, ..
        } = self.controller;
        let mut suspects = Vec::new();
        if recovery.is_empty() {
            return suspects;
        }
        let anywhere = State {
            volumes: self.plant.tank.clone(),
            overrun: Rational::zero(),
        };
        for extreme in [&self.lowest, &self.highest] {
            for pieces in [recovery, pieces] {
                suspects.extend(self.suspects_among(
                    pieces,
                    extreme,
                    &anywhere,
                    &self.misread(&anywhere),
                ));
            }
        }
        for state in overruns {
            suspects.extend(self.suspects_among(
                recovery,
                &self.highest,
                state,
                &self.misread(state),
            ));
        }
        suspects
    }

    fn suspects(&self, extreme: &Extreme, state: &State) -> Vec<Suspect<'a>> {
        self.suspects_among(
            &self.controller.pieces,
            extreme,
            state,
            &self.readings(state),
        )
    }

    fn suspects_among(
        &self,
        pieces: &'a [Piece],
        extreme: &Extreme,
        state: &State,
        readings: &Range,
    ) -> Vec<Suspect<'a>> {
        let mut suspects = Vec::new();
        for piece in pieces {
            let Some(readings) = intersection(&piece.range(), readings) else {
                continue;
            };
            let cells = cells(extreme, piece, readings, state, LastSwitch::Worst);
            let mut readings: Vec<Rational> =
                cells.iter().flat_map(Cell::unsafe_readings).collect();
            readings.dedup();
            suspects.extend(readings.into_iter().map(|reading| Suspect {
                side: extreme.side,
                piece,
                reading,
            }));
        }
        suspects
    }

    /// What a state's volumes can be read as.
    fn misread(&self, state: &State) -> Range {
        let [least, most] = &state.volumes;
        let error = &self.plant.volume_error;
        [least - error, most + error]
    }

    /// The same, once clamped.
    fn readings(&self, state: &State) -> Range {
        self.misread(state)
            .map(|reading| self.controller.clamped(reading))
    }

    /// States that hold every start with an overrun, as long as all cycles end in the interval. `None`
    /// if an overrun can outlast a whole cycle.
    pub(crate) fn overruns(&self, count: u32) -> Option<Vec<State>> {
        let mut bands = self.bands(count);
        if bands
            .iter()
            .any(|band| band.state.overrun > *self.plant.period())
        {
            return None;
        }
        let top = &self.controller.interval[1];
        for round in 0.. {
            let states: Vec<State> = bands.iter().map(|band| band.state.clone()).collect();
            let mut has_grown = false;
            for band in bands.iter_mut().filter(|band| band.state.volumes[1] < *top) {
                let ends = states
                    .iter()
                    .flat_map(|state| self.end_volumes(&self.highest, &band.sources, state));
                if let Some(most) = ends.max().filter(|most| *most > band.state.volumes[1]) {
                    band.state.volumes[1] = if round < EXACT_ROUNDS {
                        most.min(top.clone())
                    } else {
                        top.clone()
                    };
                    has_grown = true;
                }
            }
            if !has_grown {
                break;
            }
        }
        Some(bands.into_iter().map(|band| band.state).collect())
    }

    /// The bands that are not empty, each with the volumes that it reaches from a cycle with no overrun.
    fn bands(&self, count: u32) -> Vec<Band<'a>> {
        let pieces = &self.controller.pieces;
        let last_in_time = self.plant.period() - &self.plant.time_error;
        let longest = pieces
            .iter()
            .filter_map(Piece::latest_switch)
            .max()
            .map(|latest| latest - &last_in_time);
        let Some(longest) = longest.filter(Signed::is_positive) else {
            return Vec::new();
        };
        let band = |index: u32| {
            let overruns =
                [index, index + 1].map(|step| &longest * Int::from(step) / Int::from(count));
            let times = overruns.each_ref().map(|overrun| &last_in_time + overrun);
            let sources: Vec<_> = pieces
                .iter()
                .filter_map(|piece| Some((piece, piece.ending_between(&times)?)))
                .collect();
            let least = self
                .end_volumes(&self.lowest, &sources, &self.at_rest)
                .into_iter()
                .min()?;
            let most = self
                .end_volumes(&self.highest, &sources, &self.at_rest)
                .into_iter()
                .max()?;
            let [_, overrun] = overruns;
            Some(Band {
                sources,
                state: State {
                    volumes: [least, most],
                    overrun,
                },
            })
        };
        (0..count).filter_map(band).collect()
    }

    /// The extremes of the volume at the end of a cycle that begins in a state and overruns.
    fn end_volumes(
        &self,
        extreme: &Extreme,
        sources: &[(&Piece, Range)],
        state: &State,
    ) -> Vec<Rational> {
        let possible = self.readings(state);
        let of_source = |(piece, readings): &(&Piece, Range)| {
            Some(cells(
                extreme,
                piece,
                intersection(readings, &possible)?,
                state,
                LastSwitch::Overruns,
            ))
        };
        sources
            .iter()
            .filter_map(of_source)
            .flatten()
            .flat_map(|cell| cell.end_volumes())
            .collect()
    }
}
