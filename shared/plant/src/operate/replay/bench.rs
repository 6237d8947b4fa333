//! One plant, on which the controller and its baselines are run by the same code.

use pumpsynth_control::simulation::{Caller, Corner, Draw, Plant, Tank};
use pumpsynth_control::{Policy, Settings, Table, WordFormat};
use pumpsynth_feedback::Levels;
use pumpsynth_qe::{Rational, approximate};

use super::calendar::Calendar;
use crate::guard::GuardLevels;
use crate::model::Model;
use crate::model::cycle::wrapped;
use crate::operate::level_switch::staggered;
use crate::operate::plant;
use crate::operate::simulate::Point;
use crate::result::levels::LevelController;

/// A controller is called about this often at most, which is a second or two's worth.
pub(super) const MAX_CALLS: f64 = 40e6;

/// A plant and its controller.
pub(crate) struct Bench<'a> {
    pub(crate) model: &'a Model,
    pub(crate) settings: Settings,
    pub(crate) plant: Plant,
    /// The same, for trying many levels quickly.
    pub(super) rough_plant: Plant,
}

impl<'a> LevelController<'a> {
    /// For pumps that fill a tank.
    pub(crate) fn bench(&self) -> Bench<'a> {
        Bench::new(self.model, self.guard, self.settings_to_fill())
    }
}

impl<'a> Bench<'a> {
    /// `levels` are those behind the settings' guard.
    pub(crate) fn new(model: &'a Model, levels: &GuardLevels, settings: Settings) -> Bench<'a> {
        Bench {
            model,
            plant: plant::guarded(model, levels, &settings.guard),
            rough_plant: plant::roughly_guarded(model, levels, &settings.guard),
            settings,
        }
    }

    /// The tank, with a true volume in it.
    pub(super) fn tank(&self, volume: &Rational, is_traced: bool) -> Tank<'_> {
        let volume = approximate(&self.model.true_volume(volume));
        Tank::new(&self.plant, volume, is_traced)
    }

    /// A PLC that calls a controller about so often in all, or less.
    pub(crate) fn caller<'b>(
        &'b self,
        settings: &'b Settings,
        calls: f64,
        cycles: u64,
    ) -> Caller<'b> {
        let allowed_delay = approximate(&self.model.uncertainty.time);
        Caller::new(&self.plant, settings, calls / cycles as f64, allowed_delay)
    }

    /// The widest two levels that protect the tank as the guard does. The limits by time of day are
    /// left to the guard, or they would narrow the two all day.
    pub(super) fn widest_levels(&self) -> Levels {
        let guard = &self.settings.guard;
        let mut on = guard.low.highest();
        if self.model.policy() == crate::Policy::Levels && !self.model.tank.limits.is_empty() {
            let mut unlimited = self.model.clone();
            unlimited.tank.limits.clear();
            if let Some(Ok(levels)) = unlimited.guard_levels() {
                on = approximate(&levels.low_range()[1]);
            }
        }
        Levels {
            start: on,
            stop: guard.high,
        }
    }

    /// The same controller with a baseline's table: a pair of levels for each tariff step, or one
    /// pair.
    pub(super) fn with_table(&self, levels: &[Levels], is_guarded: bool) -> Settings {
        let model = self.model;
        let steps = &model.cost.tariff[..levels.len() - 1];
        // A table's times count from the cycle's start.
        let since_start = |time| wrapped(&(time - model.cycle_start()), model.period());
        let mut times = Vec::from_iter(steps.iter().map(|step| since_start(&step.until)));
        times.extend([model.period(), model.cycle_start()].map(since_start));
        times.sort();
        times.dedup();
        let in_force = times.iter().map(|time| {
            let clock = model.clock_at(time);
            levels[steps.partition_point(|step| step.until <= clock)]
        });

        let duty = self.plant.duty();
        let of_stages = in_force.flat_map(|levels| staggered(levels, duty));

        let mut settings = self.settings.clone();
        settings.policy = Policy::Levels(Table {
            times: times
                .iter()
                .chain([model.period()])
                .map(approximate)
                .collect(),
            start: of_stages.clone().map(|levels| levels.start).collect(),
            stop: of_stages.map(|levels| levels.stop).collect(),
            format: WordFormat::default(),
        });
        if !is_guarded {
            let guard = &mut settings.guard;
            guard.low.values.fill(-settings.no_limit);
            guard.rested_low.values.fill(-settings.no_limit);
            [guard.resume, guard.high] = [settings.no_limit; 2];
        }
        settings
    }

    /// Runs the controller through some cycles with no errors, after the last few of them have let
    /// the volume settle.
    pub(crate) fn settled_run(&self, cycles: &[&[Draw]], start: f64, calls: f64) -> Tank<'_> {
        const CYCLES_TO_SETTLE: usize = 8;
        let unsettled = cycles.len().saturating_sub(CYCLES_TO_SETTLE);
        let mut caller = self.caller(&self.settings, calls, cycles.len() as u64);
        let mut tank = Tank::new(&self.plant, start, false);
        for first in [unsettled, 0] {
            let running = tank.running;
            tank = Tank::new(&self.plant, tank.volume, false);
            tank.running = running;
            let mut calendar = Calendar::of(self.model);
            for (number, cycle) in (0..).zip(cycles).skip(first) {
                calendar.begin_cycle(self.model.day_of_cycle(number), &mut caller, &mut tank);
                caller.run(cycle, &mut tank, || 0.0);
                tank.end_cycle();
            }
        }
        tank
    }
}

/// Closes a cycle, and hands over its points if the tank is traced.
pub(super) fn end_cycle(tank: &mut Tank<'_>) -> Vec<Point> {
    let point = |corner: Corner| Point {
        time: corner.time,
        volume: corner.volume,
        is_on: corner.running > 0,
        running: corner.running,
        demand: corner.demand,
    };
    tank.end_cycle().into_iter().map(point).collect()
}
