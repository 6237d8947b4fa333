//! Why a claim is false or has no proof, as data and in words.

use std::fmt;

use num_traits::{One, Signed, Zero};
use pumpsynth_exact::{Range, Rational, Surd, approximate, readable, rounded};
use serde::Serialize;

/// In words, a number that takes more characters than this is rounded.
const LONGEST_EXACT: usize = 12;

/// What a controller must do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Claim {
    /// Its pieces cover the interval exactly once, and its recovery pieces serve no reading twice.
    Cover,
    /// It keeps to the activations, and to the least run and rest times.
    Timing,
    /// The volume stays in the tank, and within its limits by time of day.
    Tank,
    /// The volume ends each cycle in the interval.
    Return,
    /// Each piece costs what it says.
    Cost,
    /// The value is the supremum of those costs.
    Value,
    /// The guard's levels keep the tank under the guard's demand, whatever the plan does. Its time
    /// is on the clock.
    Guard,
    /// The guard never acts while demand is as planned.
    Silence,
}

/// The two claims that a run of the plant can break.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Requirement {
    /// Stay in the tank, and within its limits by time of day.
    Tank,
    /// End each cycle in the interval.
    Return,
}

/// A start volume and a time at which a requirement is broken.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, thiserror::Error)]
#[error(
    "{requirement:?} requirement broken from the start volume {}, at time {}: {detail}",
    .start.readable(),
    .time.readable()
)]
#[non_exhaustive]
pub struct Violation {
    /// Which one.
    pub requirement: Claim,
    /// The reading at the start of the cycle.
    pub start: Surd,
    /// The time in the cycle, counted from the reading.
    pub time: Surd,
    /// What happens there.
    pub detail: String,
}

impl Violation {
    /// A check that has failed.
    #[doc(hidden)]
    pub fn new(requirement: Claim, start: &Surd, time: Surd, detail: String) -> Box<Self> {
        Box::new(Violation {
            requirement,
            start: start.clone(),
            time,
            detail,
        })
    }
}

/// The outcome of checking one claim.
pub(crate) type Check = Result<(), Box<Violation>>;

impl Requirement {
    /// The limit that a volume breaks, in words.
    pub(crate) fn limit(self) -> &'static str {
        match self {
            Requirement::Return => "the interval's end",
            Requirement::Tank => "the tank's limit",
        }
    }

    pub(crate) fn claim(self) -> Claim {
        match self {
            Requirement::Tank => Claim::Tank,
            Requirement::Return => Claim::Return,
        }
    }
}

/// Why a controller was not proved safe.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// It is unsafe.
    #[error("The errors that the model states are NOT covered: this run fails. {0}")]
    Refuted(Box<FailingRun>),
    /// It may be safe or unsafe.
    #[error(
        "Safety under the errors that the model states is not proved. No failing run was found."
    )]
    NotProved,
    /// The interval's own pieces are safe, but a cycle that begins with this reading may not lead
    /// back into it.
    #[error(
        "Recovery is not proved under the errors that the model states: \
         from a reading of {}, a cycle may break a limit or end outside the interval.",
        shown(.0)
    )]
    Recovery(Rational),
    /// The plan is safe, but the guard may act in a cycle that begins with this reading.
    #[error(
        "The guard is not proved silent under the errors that the model states: \
         from a reading of {}, it may act though demand is as planned.",
        shown(.0)
    )]
    GuardActs(Rational),
    /// The plant's numbers make no sense, or the switches are not whole runs in order within the
    /// cycle.
    #[error(
        "Safety under the errors that the model states is not proved: \
         the controller or its plant is malformed."
    )]
    Malformed,
}

/// Cycles that begin in the interval with the pump off, keep to the stated errors, and break a
/// requirement. They have been simulated exactly.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FailingRun {
    /// In order.
    pub cycles: Vec<Cycle>,
    /// What happens in the last.
    pub breach: Breach,
}

/// One cycle of a run. Its times count from its reading.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycle {
    /// The true volume at the reading.
    pub start: Rational,
    /// What it is read as.
    pub reading: Rational,
    /// The times that the controller gives: on, off, on, off and so on.
    pub commanded: Vec<Rational>,
    /// When they truly come. One after the period's end comes in the next cycle.
    pub switches: Vec<Rational>,
    /// The pump's true flow.
    pub flow: Rational,
    /// Where each segment's rate is in its range, from 0 for the least to 1 for the greatest.
    pub demand: Rational,
}

/// A volume on the wrong side of a limit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// Whose limit.
    pub requirement: Requirement,
    /// When, counted from the cycle's reading.
    pub time: Rational,
    /// The true volume.
    pub volume: Rational,
    /// The limit.
    pub limit: Rational,
}

impl Breach {
    /// The breach, if a volume is not between a least and a greatest.
    pub(crate) fn of(
        requirement: Requirement,
        time: &Rational,
        volume: &Rational,
        Range { least, most }: &Range,
    ) -> Option<Breach> {
        let limit = if volume < least {
            least
        } else if volume > most {
            most
        } else {
            return None;
        };
        Some(Breach {
            requirement,
            time: time.clone(),
            volume: volume.clone(),
            limit: limit.clone(),
        })
    }

    /// How far the volume is beyond the limit.
    pub(crate) fn excess(&self) -> Rational {
        (&self.volume - &self.limit).abs()
    }
}

/// A number for a message: exact if it is short, and otherwise rounded.
pub(crate) fn shown(number: &Rational) -> String {
    let exact = readable(number);
    if exact.len() <= LONGEST_EXACT {
        exact
    } else {
        format!("about {}", rounded(approximate(number)))
    }
}

fn listed(times: &[Rational]) -> String {
    times.iter().map(shown).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Cycle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "starts with a true volume of {}, read as {}; ",
            shown(&self.start),
            shown(&self.reading)
        )?;
        match &self.demand {
            share if share.is_zero() => write!(out, "demand is at its least")?,
            share if share.is_one() => write!(out, "demand is at its greatest")?,
            share => write!(
                out,
                "demand is {} of the way from its least to its greatest",
                shown(share)
            )?,
        }
        if self.commanded.is_empty() {
            return write!(out, "; no run is commanded");
        }
        write!(out, "; the pump's flow is {}", shown(&self.flow))?;
        write!(
            out,
            "; the switches commanded at {} come at {}",
            listed(&self.commanded),
            listed(&self.switches)
        )
    }
}

impl fmt::Display for FailingRun {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, cycle) in (1..).zip(&self.cycles) {
            write!(out, "Cycle {number} {cycle}. ")?;
        }
        let breach = &self.breach;
        let cycle = self.cycles.len();
        let time = shown(&breach.time);
        let volume = shown(&breach.volume);
        let excess = shown(&breach.excess());
        let limit = shown(&breach.limit);
        let beyond = if breach.volume < breach.limit {
            "below"
        } else {
            "above"
        };
        let whose = breach.requirement.limit();
        write!(
            out,
            "At time {time} of cycle {cycle} the volume is {volume}, \
             which is {excess} {beyond} {whose} of {limit}."
        )
    }
}
