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
//! in the interval at every reading.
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
mod invariant;
mod line;
mod plant;
mod replay;
mod sweep;
mod timeline;

pub use controller::{Border, Controller};
pub use failure::{Breach, Cycle, FailingRun, Failure, Rule};
pub use invariant::State;
pub use plant::Plant;

use invariant::Prover;
use timeline::Timeline;

/// Into how many bands overruns are sorted by their length, in each attempt at a proof.
const BANDS: [u32; 2] = [1, 8];

/// Proves the claim. Returns the states with an overrun in which a cycle can begin; together with the
/// interval and no overrun, they are an invariant.
///
/// The caller must have checked that every reading in the interval has exactly one piece.
pub fn prove(plant: &Plant, controller: &Controller) -> Result<Vec<State>, Box<Failure>> {
    if !plant.is_valid() || !controller.is_orderly(plant.period()) {
        return Err(Box::new(Failure::Malformed));
    }
    let timeline = Timeline::new(plant);
    let prover = Prover::new(plant, &timeline, controller);
    let search = counterexample::Search::new(plant, &timeline, controller);
    let refuted = |run: FailingRun| Box::new(Failure::Refuted(run));

    let suspects = prover.suspects_without_overrun();
    if !suspects.is_empty() {
        return Err(search.in_one_cycle(&suspects).map_or(Box::new(Failure::NotProved), refuted));
    }
    for bands in BANDS {
        let Some(overruns) = prover.overruns(bands) else { break };
        let suspects = prover.suspects_after(&overruns);
        if suspects.is_empty() {
            return Ok(overruns);
        }
        if let Some(run) = search.after_overrun(&suspects) {
            return Err(refuted(run));
        }
    }
    Err(Box::new(Failure::NotProved))
}
