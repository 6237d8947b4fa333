//! The checker: exact proofs that a pump controller is safe under its plant's own errors, cycle after
//! cycle, and that a result's other claims are true.
//!
//! The crate is given the numbers that a model states and the controller's switch times. It cannot
//! reach the encoder, the optimiser or the elimination, and shares only the numbers of
//! `pumpsynth-exact` with them. [`prove`] knows no margin.
//!
//! # The plant
//! Each cycle begins with a true volume, which is misread and then clamped into the interval.
//! Demand and the pump's flow vary freely within their ranges. Each switch comes early or late, but
//! not before the reading, nor before the switch commanded ahead of it: a run or a rest may shrink
//! to nothing. A last switch that comes after the period's end is an *overrun*, and pumps into the
//! next cycle.
//!
//! # The claim
//! From any volume in the interval with the pump off, the volume keeps every limit for ever, and is
//! in the interval at every reading. With recovery pieces, so it does from any volume in the tank
//! whose reading has a piece. A guard has two claims of its own: [`prove_guard`] and
//! [`prove_silence`].
//!
//! ```
//! use pumpsynth_exact::parse_number;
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
//!
//! # The files
//! | File | Job |
//! |---|---|
//! | `input` | The plant, the controller and the guard, as they are given |
//! | `proof` | The induction over cycles |
//! | `claims` | A plan's cover, timing, cost and value, and its safety as the margin allows for errors |
//! | `counterexample` | Where the induction fails, the search for errors that truly break a limit |
//! | `guard` | The proof that a guard's levels keep the tank |
//! | `failure` | Why a claim is false or has no proof, as data and in words |
//! | `line`, `side`, `curve` | Linear terms in the reading; the lowest or the highest trajectory; volumes and rates by time |

mod claims;
mod counterexample;
mod curve;
mod failure;
mod guard;
mod input;
mod line;
mod proof;
mod side;

pub use failure::{Breach, Claim, Cycle, FailingRun, Failure, Requirement, Violation};
pub use guard::{GuardFailure, GuardFailureKind, prove_guard};
pub use input::controller::{Border, Controller};
pub use input::guard::Guard;
pub use input::plant::Plant;
pub use proof::sweep::State;

// For the workspace's other crates only.
#[doc(hidden)]
pub use {
    claims::{check_plan, cover::check_cover},
    curve::Step,
    input::controller::Law,
    input::guard::{LoggedDays, Station},
    input::plan::{Cut, Margin, Plan, PlanPiece, Rules, Span},
};

use counterexample::Search;
use input::timeline::Timeline;
use proof::invariant::Prover;

/// Into how many classes overruns are sorted by their length, in each attempt at a proof. More
/// classes give a tighter invariant, and take longer.
const OVERRUN_CLASSES: [u32; 2] = [1, 8];

/// Proves the claim. Returns the states with an overrun in which a cycle can begin; together with
/// the interval and no overrun, they are an invariant.
///
/// The caller must have checked that every reading in the interval has exactly one piece.
///
/// # Errors
/// [`Failure::Refuted`] with a run that fails, or [`Failure::NotProved`] if none was found;
/// [`Failure::Recovery`] if only recovery is at fault; [`Failure::Malformed`] for senseless input.
pub fn prove(plant: &Plant, controller: &Controller) -> Result<Vec<State>, Failure> {
    if !plant.is_valid() || !controller.is_orderly(plant.period()) {
        return Err(Failure::Malformed);
    }
    let timeline = Timeline::new(plant);
    if !timeline.is_band_in_order() {
        return Err(Failure::Malformed);
    }
    let prover = Prover::new(plant, &timeline, controller);
    let search = Search::new(plant, &timeline, controller);
    let overruns = prove_interval(&prover, &search)?;

    // The invariant has no overrun from a recovery piece, so there must be none.
    let last_without_overrun = plant.last_without_overrun();
    for piece in &controller.recovery {
        if piece
            .latest_switch()
            .is_some_and(|latest| latest > last_without_overrun)
        {
            return Err(Failure::Recovery(piece.range().least));
        }
    }
    match prover.unproved_in_recovery(&overruns).pop() {
        Some(unproved) => Err(Failure::Recovery(unproved.reading)),
        None => Ok(overruns),
    }
}

/// Proves that no reading is ever below a guard's low level or above its high one, in any cycle
/// that [`prove`] covers. `overruns` is what that returned.
///
/// # Errors
/// [`Failure::GuardActs`] with a reading after which it may, or [`Failure::Malformed`].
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
    let mut unproved = prover.unproved_without_overrun();
    unproved.extend(prover.unproved_after(overruns));
    unproved.extend(prover.unproved_in_recovery(overruns));
    match unproved.into_iter().next() {
        Some(first) => Err(Failure::GuardActs(first.reading)),
        None => Ok(()),
    }
}

/// The claim for cycles that begin in the interval, and clamp their readings.
fn prove_interval(prover: &Prover<'_>, search: &Search<'_>) -> Result<Vec<State>, Failure> {
    let refuted = |run: FailingRun| Failure::Refuted(Box::new(run));

    let unproved = prover.unproved_without_overrun();
    if !unproved.is_empty() {
        let run = search.in_one_cycle(&unproved);
        return Err(run.map_or(Failure::NotProved, refuted));
    }
    for classes in OVERRUN_CLASSES {
        let Some(overruns) = prover.overruns(classes) else {
            break;
        };
        let unproved = prover.unproved_after(&overruns);
        if unproved.is_empty() {
            return Ok(overruns);
        }
        if let Some(run) = search.after_overrun(&unproved) {
            return Err(refuted(run));
        }
    }
    Err(Failure::NotProved)
}
