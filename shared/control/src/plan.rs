//! The policy that reads the tank once a cycle, and looks up that cycle's switch times.
//!
//! A cycle is *on course* while it goes as the plan's proof assumes. That proof has shown that each
//! run has room and each rest has a reserve, by counting on the demand. So the guard then waives
//! its own cruder margins, though never its levels.

use crate::clock::Clock;
use crate::pumps::Pumps;
use crate::reading::Reading;
use crate::settings::{Plan, Settings, row_at};
use crate::signals::Request;

/// A plan, and the cycle in hand.
#[derive(Debug, Clone)]
pub(crate) struct Planner<'a> {
    plan: &'a Plan,
    /// Whether the last cycle's reading had no law, in a result without a guard.
    has_no_schedule: bool,
    /// The cycle's reading.
    start: f64,
    piece: usize,
    /// How far across that piece the reading lay, from 0 to 1.
    share: f64,
    /// Whether the cycle began as the plan's proof assumes.
    is_proved: bool,
    is_on_course: bool,
    /// For how long the pump has run in it.
    run_time: f64,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(plan: &'a Plan) -> Planner<'a> {
        Planner {
            plan,
            has_no_schedule: false,
            start: 0.0,
            piece: 0,
            share: 0.0,
            is_proved: false,
            is_on_course: false,
            run_time: 0.0,
        }
    }

    /// `was_at_level` says whether the call before found the reading beyond a level of the guard.
    pub(crate) fn step(
        &mut self,
        settings: &Settings,
        clock: &Clock,
        elapsed: f64,
        reading: &Reading,
        pumps: &Pumps,
        was_at_level: bool,
    ) -> Request {
        if pumps.running > 0 {
            self.run_time += elapsed;
        }
        self.is_on_course &= !was_at_level && !clock.is_in_doubt;
        if clock.begins_cycle {
            self.begin_cycle(settings, clock, elapsed, reading, pumps);
        }

        let (stage, age) = if !clock.is_good {
            // With no clock, only the levels switch the pump.
            (pumps.running, settings.no_limit)
        } else if clock.is_early {
            (0, settings.no_limit)
        } else {
            self.scheduled(settings, clock.now)
        };
        if self.is_on_course && stage != pumps.running {
            self.is_on_course = self.expects(settings, clock.now, reading);
        }

        let is_watched = settings.guard.is_proved || clock.is_in_doubt || !self.is_proved;
        let needs_margins = is_watched && !self.is_on_course;
        let timing = &settings.timing;
        let is_prompt = age <= elapsed.max(timing.tick) + timing.slack();
        Request {
            stage,
            is_watched,
            needs_margins,
            has_no_schedule: self.has_no_schedule,
            late: if is_prompt && !needs_margins {
                age
            } else {
                0.0
            },
        }
    }

    /// Takes the cycle's reading. A cycle whose start was missed gets the interval's middle.
    fn begin_cycle(
        &mut self,
        settings: &Settings,
        clock: &Clock,
        elapsed: f64,
        reading: &Reading,
        pumps: &Pumps,
    ) {
        let plan = self.plan;
        self.start = plan.middle;
        self.run_time = 0.0;
        if clock.is_steady {
            // Undo what has flowed since the cycle's start.
            if pumps.running > 0 {
                self.run_time = clock.now;
            }
            let nearest = plan.middle.max(reading.least).min(reading.most);
            self.start = nearest + plan.first_demand * clock.now - plan.flow * self.run_time;
        }
        (self.piece, self.share) = plan.place_of(self.start);
        let piece = &plan.pieces[self.piece];

        let may_stop = pumps.run_left <= elapsed + settings.timing.slack();
        let begins_well = clock.is_steady && piece.has_law && may_stop;
        self.is_proved = begins_well && reading.is_believed;
        self.is_on_course = begins_well && reading.age <= settings.sensor.bridge;
        if clock.is_steady && reading.is_believed {
            self.has_no_schedule = !settings.guard.is_proved && !piece.has_law;
        }
    }

    /// The stage that the piece has at a time since the cycle's start, and for how long it has.
    fn scheduled(&self, settings: &Settings, now: f64) -> (usize, f64) {
        let piece = &self.plan.pieces[self.piece];
        let mut stage = 0;
        let mut age = now;
        for due in piece.times(self.share) {
            if due <= now + settings.timing.slack() {
                stage = 1 - stage;
                age = now - due;
            }
        }
        (stage, age)
    }

    /// Whether the planned demand and the stated errors can explain the reading.
    fn expects(&self, settings: &Settings, now: f64, reading: &Reading) -> bool {
        let (plan, pumps) = (self.plan, &settings.pumps);
        let corner = row_at(&plan.least_drawn.times, now, 0);
        let least_gain = pumps.least_flows[1] * self.run_time - plan.most_drawn.along(corner, now);
        let most_gain = pumps.most_flows[1] * self.run_time - plan.least_drawn.along(corner, now);
        reading.most >= self.start + least_gain - plan.leeway
            && reading.least <= self.start + most_gain + plan.leeway
    }
}
