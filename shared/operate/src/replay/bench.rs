//! One plant, on which the controller and its baselines are run by the same code.

use pumpsynth_control::simulation::{
    Caller, Corner, Draw, Flags, LEAST_CALLS_A_CYCLE, Plant, Tank,
};
use pumpsynth_control::{Policy, Settings, Table, WordFormat};
use pumpsynth_feedback::Levels;
use pumpsynth_model::{GuardLevels, Model, wrapped};
use pumpsynth_qe::{Rational, approximate};

use super::beyond::drawn_in_cells;
use crate::day::Day;
use crate::level_switch::staggered;
use crate::levels::LevelController;
use crate::plant;
use crate::simulate::Point;

/// A controller is called about this often at most, which is a second or two's worth.
const MAX_CALLS: f64 = 40e6;
/// The most cycles for which there are calls enough.
pub(super) const MAX_CYCLES: u64 = (MAX_CALLS / LEAST_CALLS_A_CYCLE) as u64;
/// A run that ends further from its start than this share of all that it drew is made again.
const NEGLIGIBLE_GAIN: f64 = 0.002;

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

    /// The plant's own volume for a true one.
    pub(super) fn volume(&self, true_volume: &Rational) -> f64 {
        approximate(&self.model.true_volume(true_volume))
    }

    /// A controller in charge of a tank, with a PLC that calls it so often in a cycle, or less.
    fn run<'b: 's, 's>(
        &'b self,
        settings: &'s Settings,
        tank: Tank<'b>,
        calls: f64,
    ) -> Run<'b, 's> {
        let model = self.model;
        let allowed_delay = approximate(&model.uncertainty().time);
        Run {
            caller: Caller::new(&self.plant, settings, calls, allowed_delay),
            tank,
            table_laps: model.table_laps(),
            cycles_a_month: (model.cycles_a_month().as_ref()).map_or(f64::INFINITY, approximate),
            cycles: 0.0,
            month: 0,
        }
    }

    /// The same for so many cycles from a true volume, with all the calls that there is time for.
    pub(super) fn full_run<'b: 's, 's>(
        &'b self,
        settings: &'s Settings,
        start: &Rational,
        cycles: u64,
        is_traced: bool,
    ) -> Run<'b, 's> {
        let tank = Tank::new(&self.plant, self.volume(start), is_traced);
        self.run(settings, tank, MAX_CALLS / cycles as f64)
    }

    /// The widest two levels that protect the tank as the guard does. The limits by time of day are
    /// left to the guard, or they would narrow the two all day.
    pub(super) fn widest_levels(&self) -> Levels {
        let guard = &self.settings.guard;
        let mut on = guard.low.highest();
        if self.model.policy() == pumpsynth_model::Policy::Levels
            && !self.model.tank().limits.is_empty()
        {
            let unlimited = self.model.with_limits(Vec::new());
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
        let steps = &model.cost().tariff[..levels.len() - 1];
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

    /// Runs the controller through some cycles with no errors, once the volume has settled.
    pub(crate) fn settled_run(&self, cycles: &[&[Draw]], start: f64, calls: f64) -> Tank<'_> {
        let tank = self.run_after_warm_up(cycles, start, calls);
        let drawn_in = |cycle: &&[Draw]| drawn_in_cells(cycle, self.plant.period, 1)[0];
        let drawn: f64 = cycles.iter().map(drawn_in).sum();
        // A tank that is far too large needs more than a few cycles.
        if (tank.volume - start).abs() > NEGLIGIBLE_GAIN * drawn {
            return self.run_after_warm_up(cycles, tank.volume, calls);
        }
        tank
    }

    /// Runs the last few of some cycles without counting them, and then all.
    fn run_after_warm_up(&self, cycles: &[&[Draw]], start: f64, calls: f64) -> Tank<'_> {
        const CYCLES_TO_SETTLE: usize = 8;
        let unsettled = cycles.len().saturating_sub(CYCLES_TO_SETTLE);
        let tank = Tank::new(&self.plant, start, false);
        let mut run = self.run(&self.settings, tank, calls / cycles.len() as f64);
        for first in [unsettled, 0] {
            run.count_afresh();
            for (number, cycle) in (0..).zip(cycles).skip(first) {
                run.cycle(Day::of_cycle(self.model, number), cycle, || 0.0);
                run.tank.end_cycle();
            }
        }
        run.tank
    }
}

/// One controller and its tank, part of the way through their cycles.
pub(super) struct Run<'a, 's> {
    pub(super) caller: Caller<'s>,
    pub(super) tank: Tank<'a>,
    table_laps: usize,
    cycles_a_month: f64,
    cycles: f64,
    /// What tells the month in hand from the next, for the charge on its highest power.
    month: i64,
}

impl Run<'_, '_> {
    /// Runs the cycle that begins on a day, up to but without its end. With no dates, a month's cycles
    /// are counted off.
    pub(super) fn cycle(
        &mut self,
        day: Day,
        draws: &[Draw],
        misreading: impl FnMut() -> f64,
    ) -> Flags {
        let month = match day.date {
            Some(date) => i64::from(date.month()),
            None => (self.cycles / self.cycles_a_month) as i64,
        };
        self.cycles += 1.0;
        if month != self.month {
            self.tank.end_month();
            self.month = month;
        }
        self.caller.laps = day.weekday % self.table_laps;
        self.caller.run(draws, &mut self.tank, misreading)
    }

    /// Closes a cycle, and hands over its points if the tank is traced.
    pub(super) fn end_cycle(&mut self) -> Vec<Point> {
        let point = |corner: Corner| Point {
            time: corner.time,
            volume: corner.volume,
            is_on: corner.running > 0,
            running: corner.running,
            demand: corner.demand,
        };
        self.tank.end_cycle().into_iter().map(point).collect()
    }

    /// Forgets the figures so far. The volume and the pumps go on as they are.
    fn count_afresh(&mut self) {
        let running = self.tank.running;
        self.tank = Tank::new(self.tank.plant, self.tank.volume, false);
        self.tank.running = running;
        self.cycles = 0.0;
        self.month = 0;
    }
}
