//! The levels that override any policy.
//!
//! The proof needs three things. Above the high level the pumps are off. Below the low level none
//! is stopped. And below the *rested* low level each on duty starts at the first call at which it has
//! rested.
//! [`decide`] gives the first two and asks for the third, which `pumps` carries out.
//!
//! The low level allows for a whole rest, since it is where one may begin. The rested one need only
//! allow for a call's delay.
//!
//! The margins are no part of the proof: to it they are just another request. They keep noise
//! from switching a pump back, and a run from being cut short.

use crate::clock::Clock;
use crate::reading::Reading;
use crate::settings::{Settings, row_at};
use crate::signals::{Request, Verdict};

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
        self.corner = row_at(&guard.low.times, clock.time, self.corner);
        let [low, rested_low] = match clock.is_in_doubt {
            true => [guard.low.highest(); 2],
            false => [&guard.low, &guard.rested_low].map(|low| low.along(self.corner, clock.time)),
        };
        // After a restart, nothing is known of the rest.
        let start_level = if reading.is_first { low } else { rested_low };
        let is_below_low = request.is_watched && reading.assured < low;
        let is_near_start = request.needs_margins && reading.assured < rested_low + guard.deadband;
        self.verdict = Verdict {
            lacks_room: request.needs_margins && reading.most > guard.resume,
            lacks_reserve: is_below_low || is_near_start,
            is_too_low: request.is_watched && reading.assured < start_level,
            is_too_high: request.is_watched && reading.most > guard.high,
        };
        self.verdict
    }
}
