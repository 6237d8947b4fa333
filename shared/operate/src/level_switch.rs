//! The level switch of the baselines, which goes from one switch to the next with no calls between.
//!
//! It stands apart from the table of `pumpsynth-control` for speed: that is called at every tick,
//! and a replay tries thousands of levels on its whole log before it runs the best through the true
//! controller. Beside a plan's exact cycles it is the baseline itself, and there it can be late.

use pumpsynth_control::simulation::{Plant, Stretch, Tank};
use pumpsynth_feedback::Levels;

/// It switches at most so often in a cycle, or a pump without timers would chatter for ever along a
/// level.
const MAX_SWITCHES: f64 = 10_000.0;

/// The levels of each of so many stages, from the first. They are evenly staggered: the last starts
/// at the start level, and the first stops at the stop level.
pub(super) fn staggered(levels: Levels, duty: usize) -> impl Iterator<Item = Levels> + Clone {
    let stagger = (levels.stop - levels.start) / (duty + 1) as f64;
    (1..=duty).map(move |stage| Levels {
        start: levels.start + stagger * (duty - stage) as f64,
        stop: levels.stop - stagger * (stage - 1) as f64,
    })
}

/// A level switch, part of the way through its cycles.
pub(super) struct LevelSwitch<'a> {
    plant: &'a Plant,
    /// For each row of the tariff, and each stage in it.
    levels: Vec<Levels>,
    is_guarded: bool,
    /// When the last stop's rest has ended.
    rested_at: f64,
    /// When the last start's least run has.
    run_at: f64,
    /// When a late switch is due, once its level has been crossed.
    pending: Option<f64>,
    /// How many steps have been computed.
    pub(super) work: u64,
}

/// The times from `from` on at which a line is not negative. It has the `value` at `from`.
fn while_not_negative(from: f64, value: f64, slope: f64) -> [f64; 2] {
    match (value >= 0.0, slope > 0.0) {
        (true, _) if slope >= 0.0 => [from, f64::INFINITY],
        (true, _) => [from, from - value / slope],
        (false, true) => [from - value / slope, f64::INFINITY],
        (false, false) => [f64::INFINITY, f64::INFINITY],
    }
}

impl<'a> LevelSwitch<'a> {
    /// `levels` has a pair for each row of the tariff. The last also serves all later rows.
    pub(super) fn new(plant: &'a Plant, levels: &[Levels], is_guarded: bool) -> LevelSwitch<'a> {
        let duty = plant.duty();
        let last_step = plant.slots.iter().map(|slot| slot.tariff_step).max();
        let steps = (0..=last_step.unwrap_or(0)).map(|step| levels[step.min(levels.len() - 1)]);
        let staged = steps.flat_map(|pair| staggered(pair, duty));
        LevelSwitch {
            plant,
            levels: staged.collect(),
            is_guarded,
            rested_at: 0.0,
            run_at: 0.0,
            pending: None,
            work: 0,
        }
    }

    /// Runs one cycle, up to but without [`Tank::end_cycle`].
    pub(super) fn run(&mut self, cycle: &[Stretch<'_>], tank: &mut Tank<'_>) {
        self.work += cycle.len() as u64;
        for stretch in cycle {
            while self.may_switch(stretch, tank) {
                self.work += 1;
                let start = self.next_start(stretch, tank, tank.time.max(self.rested_at));
                let stop = self.next_stop(stretch, tank, tank.time.max(self.run_at));
                let due = start.min(stop);
                if due >= stretch.until {
                    break;
                }
                tank.advance(stretch, due);
                self.switch(tank, start < stop);
            }
            tank.advance(stretch, stretch.until);
        }
        self.end_cycle(tank);
    }

    /// For one pump that obeys late. Takes the tank to the next switch, or else to the stretch's end,
    /// and returns whether it switched. A level that was crossed is obeyed even if the volume returns.
    pub(super) fn step_late(
        &mut self,
        stretch: &Stretch<'_>,
        tank: &mut Tank<'_>,
        delay: f64,
    ) -> bool {
        let is_start = tank.running == 0;
        if self.pending.is_none() {
            let (crossing, free_at) = match is_start {
                true => (self.next_start(stretch, tank, tank.time), self.rested_at),
                false => (self.next_stop(stretch, tank, tank.time), self.run_at),
            };
            self.pending = (crossing <= stretch.until).then(|| (crossing + delay).max(free_at));
        }
        let due = self.pending.take_if(|due| *due < stretch.until);
        tank.advance(stretch, due.unwrap_or(stretch.until));
        if due.is_some() {
            self.switch(tank, is_start);
        }
        due.is_some()
    }

    /// Gives one pump other levels, for the whole cycle.
    pub(super) fn move_to(&mut self, levels: Levels) {
        self.levels.fill(levels);
    }

    /// Counts times from the next reading. It comes before [`Tank::end_cycle`].
    pub(super) fn end_cycle(&mut self, tank: &Tank<'_>) {
        self.rested_at -= tank.time;
        self.run_at -= tank.time;
        self.pending = self.pending.map(|due| due - tank.time);
    }

    /// Starts a pump or stops one, and sets its timer.
    #[inline]
    fn switch(&mut self, tank: &mut Tank<'_>, is_start: bool) {
        let Plant { pumps, period, .. } = self.plant;
        let now = tank.time;
        let after = |wait: f64| now + wait.max(period / MAX_SWITCHES);
        if is_start {
            tank.switch_to(tank.running + 1);
            self.run_at = after(pumps.min_on);
        } else {
            tank.switch_to(tank.running - 1);
            self.rested_at = after(pumps.min_off);
            self.run_at = self.run_at.min(now);
        }
    }

    /// Whether the volume comes near enough to any level in the rest of the stretch. Mostly it does not.
    fn may_switch(&self, stretch: &Stretch<'_>, tank: &Tank<'_>) -> bool {
        let last = tank.volume_at(stretch, stretch.until);
        let guard_at = |time: f64| stretch.level_at(stretch.slot.must_start, time);
        let may_start = || {
            let on = self.levels_in(stretch, tank.running + 1).start;
            tank.volume <= on.max(guard_at(tank.time)) || last <= on.max(guard_at(stretch.until))
        };
        let may_stop = || {
            let off = self
                .levels_in(stretch, tank.running)
                .stop
                .min(self.plant.high_level);
            tank.volume >= off || last >= off
        };
        (tank.running < self.plant.duty() && may_start()) || (tank.running > 0 && may_stop())
    }

    fn levels_in(&self, stretch: &Stretch<'_>, stage: usize) -> Levels {
        self.levels[stretch.slot.tariff_step * self.plant.duty() + stage - 1]
    }

    /// When one more pump would start, from a time on, if the stretch went on for ever.
    #[inline(always)]
    fn next_start(&self, stretch: &Stretch<'_>, tank: &Tank<'_>, from: f64) -> f64 {
        if tank.running == self.plant.duty() {
            return f64::INFINITY;
        }
        let volume = tank.volume_at(stretch, from);
        let net_flow = tank.net_flow(stretch);
        let below_on = self.levels_in(stretch, tank.running + 1).start - volume;
        let [at_level, _] = while_not_negative(from, below_on, -net_flow);
        if !self.is_guarded {
            return at_level;
        }
        let level @ [_, slope] = stretch.slot.must_start;
        let below_low = stretch.level_at(level, from) - volume;
        let [at_guard, _] = while_not_negative(from, below_low, slope - net_flow);
        at_level.min(at_guard)
    }

    /// When one would stop, likewise.
    #[inline(always)]
    fn next_stop(&self, stretch: &Stretch<'_>, tank: &Tank<'_>, from: f64) -> f64 {
        if tank.running == 0 {
            return f64::INFINITY;
        }
        let volume = tank.volume_at(stretch, from);
        let net_flow = tank.net_flow(stretch);
        let above_off = volume - self.levels_in(stretch, tank.running).stop;
        let [full_from, full_until] = while_not_negative(from, above_off, net_flow);
        if !self.is_guarded {
            return full_from;
        }

        // The guard stops the pump at the high level, whatever the timer.
        let above_high = tank.volume - self.plant.high_level;
        let [at_guard, _] = while_not_negative(tank.time, above_high, net_flow);

        // It lets the switch stop the pump only at or above the low level.
        let level @ [_, slope] = stretch.slot.must_run;
        let above_low = volume - stretch.level_at(level, from);
        let [allowed_from, allowed_until] = while_not_negative(from, above_low, net_flow - slope);
        let at_level = full_from.max(allowed_from);
        if at_level <= full_until.min(allowed_until) {
            at_level.min(at_guard)
        } else {
            at_guard
        }
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_control::simulation::Draw;

    use super::super::fixture::plant;
    use super::*;

    /// When the pump switches in one cycle under a demand of 1.
    fn switches(levels: &[Levels], is_guarded: bool, start: f64) -> Vec<f64> {
        let plant = plant();
        let mut tank = Tank::new(&plant, start, true);
        let cycle = [Draw::new(10.0, Some(1.0))];
        let stretches = Vec::from_iter(plant.stretches(&cycle));
        LevelSwitch::new(&plant, levels, is_guarded).run(&stretches, &mut tank);
        tank.end_cycle()
            .iter()
            .map(|point| point.time)
            .filter(|time| *time > 0.0)
            .collect()
    }

    #[test]
    fn the_levels_change_with_the_price() {
        let levels = [
            Levels {
                start: 50.0,
                stop: 90.0,
            },
            Levels {
                start: 5.0,
                stop: 10.0,
            },
        ];
        assert_eq!(switches(&levels, true, 30.0), [4.0, 8.0]);
    }

    #[test]
    fn the_guard_starts_the_pump_and_the_least_run_is_kept() {
        let levels = [Levels {
            start: -9.0,
            stop: 3.0,
        }];
        assert_eq!(switches(&levels, true, 4.0), [2.0, 3.0, 7.0, 8.0]);
        assert_eq!(switches(&levels, false, 4.0), [0.0; 0]);
    }

    #[test]
    fn the_guard_cuts_a_run_short() {
        assert_eq!(
            switches(
                &[Levels {
                    start: 98.0,
                    stop: 99.0
                }],
                true,
                99.0
            )[..3],
            [1.0, 1.5, 3.5]
        );
    }
}
