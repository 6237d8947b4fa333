//! The levels that override any policy.
//!
//! The proof needs three things. Above the high level the pumps are off. Below the low level none
//! is stopped. And below the low level each starts at the first call at which it has rested.
//! [`decide`] gives the first two and asks for the third, which `pumps` carries out.
//!
//! The two margins are no part of the proof: to it they are just another request. They keep noise
//! from switching a pump back, and a run from being cut short.

use crate::clock::Clock;
use crate::plan::Request;
use crate::reading::Reading;
use crate::settings::Settings;

/// Where the volume may be, beside the guard's levels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Verdict {
    /// It may be too near the high level for a run to begin.
    pub lacks_room: bool,
    /// It may be too near the low level for a rest to begin.
    pub lacks_reserve: bool,
    /// It may be below the low level.
    pub is_too_low: bool,
    /// It may be above the high level.
    pub is_too_high: bool,
}

/// How many pumps are to run, of which the policy has `wanted` so many, `running` do so now, and
/// `duty` may. Each rule overrides those before it.
pub fn decide(wanted: usize, running: usize, duty: usize, verdict: Verdict) -> usize {
    let mut stage = wanted;
    if verdict.lacks_room && stage > running {
        stage = running;
    }
    if verdict.lacks_reserve && stage < running {
        stage = running;
    }
    if verdict.is_too_low {
        stage = duty;
    }
    if verdict.is_too_high {
        stage = 0;
    }
    stage
}

/// Holds the reading against the levels.
#[derive(Debug, Clone, Default)]
pub(crate) struct Watch {
    /// That of the last call.
    pub(crate) verdict: Verdict,
    /// The low level's last corner.
    corner: usize,
}

impl Watch {
    pub(crate) fn step(
        &mut self,
        settings: &Settings,
        clock: &Clock,
        reading: &Reading,
        request: Request,
    ) -> Verdict {
        let guard = &settings.guard;
        self.corner = guard.low.corner_before(clock.time, self.corner);
        let low = match clock.is_in_doubt {
            true => guard.low.highest(),
            false => guard.low.along(self.corner, clock.time),
        };
        self.verdict = Verdict {
            lacks_room: request.needs_margins && reading.most > guard.resume,
            lacks_reserve: request.needs_margins && reading.least < low + guard.deadband,
            is_too_low: request.is_watched && reading.least < low,
            is_too_high: request.is_watched && reading.most > guard.high,
        };
        self.verdict
    }
}
