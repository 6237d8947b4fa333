//! The runs of one replay: the controller, its baselines and the floor, on the same log.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use num_traits::Zero;
use pumpsynth_control::Settings;
use pumpsynth_control::simulation::Tank;
use pumpsynth_feedback::Levels;
use pumpsynth_logs::Log;
use pumpsynth_qe::{Rational, approximate, readable};

use super::bench::{Bench, MAX_CYCLES};
use super::beyond::Allowance;
use super::cycles::{self, Cycle, Row};
use super::daily::DailyTables;
use super::floor;
use super::outcome::{
    FixedTable, Replay, ReplayError, ReplayTrace, ReplayedBaseline, ReplayedController,
    ReplayedCycle, to_nine_digits,
};
use super::tune::{self, Conditions, Tuned};
use crate::day::Day;
use crate::pricing::Pricing;
use crate::simulate::{PumpUse, TWO_THRESHOLDS_LABEL, Trial};

/// So many cycles get a date, for a chart.
const MAX_DATES: usize = 4000;
const TRIGGERS_LABEL: &str =
    "a start and a stop level for each step of the tariff, tuned with hindsight on this log";

/// A log and a plant, ready to be run as often as needed.
pub(super) struct Experiment<'a> {
    pub(super) bench: Bench<'a>,
    pub(super) log: &'a Log,
    /// A true volume.
    pub(super) start: &'a Rational,
    /// The two thresholds that use the most of the tank.
    pub(super) widest: Levels,
    /// The volumes at which a plan's cycles should begin.
    pub(super) interval: RangeInclusive<f64>,
    /// On a market's prices: the tables to load.
    pub(super) daily: Option<&'a DailyTables<'a>>,
}

/// What is counted while the controller runs.
#[derive(Default)]
struct Counts {
    guarded: u64,
    faults: u64,
    outside_interval: u64,
    first_violation: Option<String>,
    first_limit_broken: Option<String>,
    history: Vec<ReplayedCycle>,
    dates: Vec<String>,
    call_interval: f64,
    switch_precision: Option<f64>,
    pumps: Vec<PumpUse>,
}

/// What the log holds, whatever the controller.
#[derive(Default)]
struct LogSummary {
    cycles: u64,
    begins: f64,
    ends: f64,
    gaps: u64,
    gap_time: f64,
    beyond_guard: u64,
    tuned_on: u64,
}

impl Experiment<'_> {
    pub(super) fn run(&self, mut trace: Option<ReplayTrace<'_>>) -> Result<Replay, ReplayError> {
        let Experiment { log, start, .. } = *self;
        let model = self.bench.model;
        let summary = self.summarise_log()?;
        let (tank, counts) = self.run_controller(summary.cycles, &mut trace);

        let tuned = self.tune(summary.cycles, tank.violations);
        let [plain_tank, tuned_tank] = [
            (ReplayedController::TwoThresholds, &[tuned.plain][..]),
            (ReplayedController::TriggerLevels, &tuned.triggers),
        ]
        .map(|(replayed, levels)| {
            let is_guarded = replayed == ReplayedController::TriggerLevels
                || self.bench.settings.guard.is_proved;
            let settings = self.bench.with_table(levels, is_guarded);
            self.run_baseline(&settings, summary.cycles, replayed, &mut trace)
        });
        let fixed = self.daily.map(|_| {
            let replayed = ReplayedController::Synthesised;
            self.run_baseline(&self.bench.settings, summary.cycles, replayed, &mut None)
        });

        let has_tariff = !model.cost().tariff.is_empty() || self.daily.is_some();
        let floor = has_tariff.then(|| {
            let draws = self.priced_cycles().map(|(_, cycle)| cycle.draws);
            floor::least_bill(&self.bench.plant, draws, self.bench.volume(start))
        });
        let [min, max] = tank.extremes().map(to_nine_digits);
        Ok(Replay {
            trial: Trial {
                cycles: summary.cycles,
                ..Trial::new(start.clone())
            },
            from: log.date(summary.begins),
            until: log.date(summary.ends),
            mean: to_nine_digits(tank.mean()),
            min,
            max,
            end: to_nine_digits(tank.last_volume()),
            starts: tank.starts,
            pumps: counts.pumps,
            peak_charge: (!model.cost().peak.is_zero()).then(|| to_nine_digits(tank.peak_charge())),
            violations: tank.violations,
            first_violation: counts.first_violation,
            limits_broken: tank.limits_broken,
            first_limit_broken: counts.first_limit_broken,
            guarded: counts.guarded,
            faults: counts.faults,
            outside_interval: counts.outside_interval,
            beyond_guard: model.guard().map(|_| summary.beyond_guard),
            tuned_on: model.days().as_ref().map(|_| summary.tuned_on),
            gaps: summary.gaps,
            gap_time: summary.gap_time,
            call_interval: counts.call_interval,
            switch_precision: counts.switch_precision,
            bill: has_tariff.then(|| to_nine_digits(tank.bill())),
            floor: floor.map(to_nine_digits),
            cost: (!model.cost().is_mean_volume()).then(|| to_nine_digits(tank.cost())),
            baseline: ReplayedBaseline::new(
                model,
                TWO_THRESHOLDS_LABEL,
                &[tuned.plain],
                &plain_tank,
            ),
            triggers: ReplayedBaseline::new(model, TRIGGERS_LABEL, &tuned.triggers, &tuned_tank),
            fixed: fixed.as_ref().map(FixedTable::new),
            history: counts.history,
            dates: counts.dates,
        })
    }

    fn cycles(&self) -> impl Iterator<Item = Cycle> {
        let rows = self.log.stretches().map(Row::from);
        cycles::cycles(
            rows,
            approximate(self.bench.model.cycle_start()),
            self.bench.plant.period,
        )
    }

    /// The same with the day on which each begins, and with that day's prices.
    fn priced_cycles(&self) -> impl Iterator<Item = (Day, Cycle)> {
        let Bench { model, plant, .. } = &self.bench;
        let pricing = Pricing {
            model,
            market: self.daily.map(|daily| daily.market),
        };
        self.cycles().map(move |mut cycle| {
            let counted = || Day::of_cycle(model, (cycle.begins / plant.period).round() as i64);
            let day = Day::labelled(&self.log.date(cycle.begins)).unwrap_or_else(counted);
            cycle.draws = pricing.priced(cycle.draws, day);
            (day, cycle)
        })
    }

    /// Goes through the log once, and refuses one that cannot be replayed.
    fn summarise_log(&self) -> Result<LogSummary, ReplayError> {
        let mut summary = LogSummary::default();
        let mut has_rate = false;
        let days = self.bench.model.days().into_iter();
        let tuned_on: HashSet<&String> = days.flat_map(|days| &days.dates).collect();
        let mut allowance = Allowance::new(self.bench.model, &self.bench.plant);
        for cycle in self.cycles() {
            if summary.cycles == MAX_CYCLES {
                return Err(ReplayError::TooLong(MAX_CYCLES));
            }
            if summary.cycles == 0 {
                summary.begins = cycle.begins;
            }
            let gap_time = cycle.gap_time();
            summary.cycles += 1;
            summary.ends = cycle.ends;
            summary.gaps += u64::from(gap_time > 0.0);
            summary.gap_time += gap_time;
            summary.beyond_guard += u64::from(allowance.is_exceeded_by(&cycle.draws));
            let is_tuned_on =
                !tuned_on.is_empty() && tuned_on.contains(&self.log.date(cycle.begins));
            summary.tuned_on += u64::from(is_tuned_on);
            has_rate |= cycle.draws.iter().any(|draw| draw.rate.is_some());
        }
        if !has_rate {
            let model = self.bench.model;
            return Err(ReplayError::NoCycle {
                start: readable(model.cycle_start()),
                period: readable(model.period()),
            });
        }
        Ok(summary)
    }

    fn run_controller(
        &self,
        cycles: u64,
        trace: &mut Option<ReplayTrace<'_>>,
    ) -> (Tank<'_>, Counts) {
        let bench = &self.bench;
        let mut run = bench.full_run(&bench.settings, self.start, cycles, trace.is_some());
        let mut counts = Counts {
            call_interval: run.caller.pace,
            switch_precision: run.caller.precision,
            ..Counts::default()
        };
        for (index, (day, cycle)) in (0..).zip(self.priced_cycles()) {
            if let Some(daily) = self.daily {
                run.caller.to_load = daily.in_cycle(bench.model, index as usize);
            }
            counts.outside_interval += u64::from(!self.interval.contains(&run.tank.volume));
            let flags = run.cycle(day, &cycle.draws, || 0.0);
            let [min, max] = bench.plant.true_range(run.tank.range);
            let points = run.end_cycle();
            counts.history.push(ReplayedCycle {
                min,
                max,
                is_guarded: flags.has_guarded,
            });
            counts.guarded += u64::from(flags.has_guarded);
            counts.faults += u64::from(flags.has_faulted);
            let date = || self.log.date(cycle.begins);
            if run.tank.violations > 0 {
                counts.first_violation.get_or_insert_with(date);
            }
            if run.tank.limits_broken > 0 {
                counts.first_limit_broken.get_or_insert_with(date);
            }
            if counts.dates.len() < MAX_DATES {
                counts.dates.push(date());
            }
            if let Some(trace) = trace {
                trace(ReplayedController::Synthesised, index, &points);
            }
        }
        counts.pumps = PumpUse::all(bench.model, &run.caller);
        (run.tank, counts)
    }

    /// The baselines' levels for a log of so many cycles. They may leave the tank in `excused` of
    /// them.
    fn tune(&self, cycles: u64, excused: u64) -> Tuned {
        let Bench {
            model,
            settings,
            rough_plant: plant,
            ..
        } = &self.bench;
        let conditions = Conditions {
            cycles: cycles as usize,
            start: self.bench.volume(self.start),
            excused,
            widest: self.widest,
            has_guard: settings.guard.is_proved,
            highest_start: settings.guard.resume,
            deadband: settings.guard.deadband,
        };
        let draws = self.priced_cycles().map(|(_, cycle)| cycle.draws);
        tune::tune(plant, &model.cost().tariff, draws, conditions)
    }

    fn run_baseline(
        &self,
        settings: &Settings,
        cycles: u64,
        replayed: ReplayedController,
        trace: &mut Option<ReplayTrace<'_>>,
    ) -> Tank<'_> {
        let mut run = (self.bench).full_run(settings, self.start, cycles, trace.is_some());
        for (index, (day, cycle)) in (0..).zip(self.priced_cycles()) {
            run.cycle(day, &cycle.draws, || 0.0);
            let points = run.end_cycle();
            if let Some(trace) = trace {
                trace(replayed, index, &points);
            }
        }
        run.tank
    }
}
