//! An exact proof that a pump controller is safe under its plant's own errors, cycle after cycle.
//!
//! The crate is given the numbers that a model states and the controller's switch times. It knows no
//! margin, and cannot reach the encoder or the optimiser. From `pumpsynth-qe` it takes only numbers.
//!
//! # The plant
//! Each cycle begins with a true volume, which is misread and then clamped into the interval. Demand
//! and the pump's flow vary freely within their ranges. Each switch comes early or late, but not before
//! the reading, nor before the switch commanded ahead of it: a run or a rest may shrink to nothing.
//! A last switch that comes after the period's end is an *overrun*, and pumps into the next cycle.
//!
//! # The claim
//! From any volume in the interval with the pump off, the volume keeps every limit for ever, and is
//! in the interval at every reading. With recovery pieces, so it does from any volume in the tank
//! whose reading has a piece. A guard has two claims of its own: [`prove_guard`] and [`prove_silence`].
//!
//! ```
//! use pumpsynth_qe::parse_number;
//! use pumpsynth_verify::{Border, Controller, Plant, prove};
//!
//! let number = |text| parse_number(text).unwrap();
//! let mut plant = Plant::default();
//! plant.tank = [number("0"), number("10")];
//! plant.pump_rate = number("2");
//! plant.add_segment(number("4"), number("1"), [None, None]);
//!
//! let mut controller = Controller::new(number("2"), number("2"));
//! let ends = [Border::Closed(number("2")), Border::Closed(number("2"))];
//! controller.add_piece(ends, vec![[number("1"), number("0")], [number("3"), number("0")]]);
//! assert!(prove(&plant, &controller).is_ok());
//!
//! plant.time_error = number("0.1");
//! assert!(prove(&plant, &controller).unwrap_err().to_string().contains("the volume is 1.6"));
//! ```

mod controller;
mod counterexample;
mod extreme;
mod failure;
mod guard;
mod invariant;
mod line;
mod plant;
mod replay;
mod sweep;
mod timeline;

pub use controller::{Border, Controller};
pub use failure::{Breach, Cycle, FailingRun, Failure, Rule};
pub use guard::{Guard, GuardFailure, prove_guard};
pub use invariant::State;
pub use plant::Plant;

use controller::Piece;
use invariant::Prover;
use timeline::Timeline;

/// Into how many bands overruns are sorted by their length, in each attempt at a proof.
const BANDS: [u32; 2] = [1, 8];

/// Proves the claim. Returns the states with an overrun in which a cycle can begin; together with the
/// interval and no overrun, they are an invariant.
///
/// The caller must have checked that every reading in the interval has exactly one piece.
pub fn prove(plant: &Plant, controller: &Controller) -> Result<Vec<State>, Failure> {
    if !plant.is_valid() || !controller.is_orderly(plant.period()) {
        return Err(Failure::Malformed);
    }
    let timeline = Timeline::new(plant);
    if !timeline.is_band_in_order() {
        return Err(Failure::Malformed);
    }
    let prover = Prover::new(plant, &timeline, controller);
    let overruns = prove_interval(
        &prover,
        &counterexample::Search::new(plant, &timeline, controller),
    )?;

    // The invariant has no overrun from a recovery piece, so there must be none.
    let last_in_time = plant.period() - &plant.time_error;
    let overruns_too = |piece: &&Piece| {
        piece
            .latest_switch()
            .is_some_and(|latest| latest > last_in_time)
    };
    let late = controller
        .recovery
        .iter()
        .find(overruns_too)
        .map(|piece| piece.range()[0].clone());
    let failing = late.or_else(|| {
        prover
            .suspects_in_recovery(&overruns)
            .pop()
            .map(|suspect| suspect.reading)
    });
    failing.map_or(Ok(overruns), |reading| Err(Failure::Recovery(reading)))
}

/// Proves that no reading is ever below a guard's low level or above its high one, in any cycle that [`prove`]
/// covers. `overruns` is what that returned.
pub fn prove_silence(
    plant: &Plant,
    controller: &Controller,
    guard: &Guard,
    overruns: &[State],
) -> Result<(), Failure> {
    if !plant.is_valid()
        || !controller.is_orderly(plant.period())
        || !guard.is_valid(plant.period())
    {
        return Err(Failure::Malformed);
    }
    let prover = Prover::new(plant, &Timeline::inside_guard(plant, guard), controller);
    let mut suspects = prover.suspects_without_overrun();
    suspects.extend(prover.suspects_after(overruns));
    suspects.extend(prover.suspects_in_recovery(overruns));
    suspects
        .into_iter()
        .next()
        .map_or(Ok(()), |suspect| Err(Failure::GuardActs(suspect.reading)))
}

/// The claim for cycles that begin in the interval, and clamp their readings.
fn prove_interval(
    prover: &Prover<'_>,
    search: &counterexample::Search<'_>,
) -> Result<Vec<State>, Failure> {
    let refuted = |run: FailingRun| Failure::Refuted(Box::new(run));

    let suspects = prover.suspects_without_overrun();
    if !suspects.is_empty() {
        return Err(search
            .in_one_cycle(&suspects)
            .map_or(Failure::NotProved, refuted));
    }
    for bands in BANDS {
        let Some(overruns) = prover.overruns(bands) else {
            break;
        };
        let suspects = prover.suspects_after(&overruns);
        if suspects.is_empty() {
            return Ok(overruns);
        }
        if let Some(run) = search.after_overrun(&suspects) {
            return Err(refuted(run));
        }
    }
    Err(Failure::NotProved)
}
