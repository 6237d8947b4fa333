//! Choosing the levels of the two baselines. Every attempt runs the very log on which they are then
//! judged.
//!
//! Two thresholds ignore the tariff, but their runs often lock to the demand's rhythm, in cheap
//! hours or in dear ones. That luck can move the bill by a third, so the setting with the median
//! bill is taken.
//!
//! Trigger levels are a start and a stop level for each tariff step. The search for the best begins
//! with a sweep over settings that fill the tank at the cheap prices, hold some level at the
//! middling ones and leave the dear ones to the guard. From the best few of those it moves the
//! levels of each group of tariff steps in turn, by ever smaller strides.

use pumpsynth_control::simulation::{Draw, Plant, Stretch, Tank};
use pumpsynth_feedback::Levels;
use pumpsynth_model::TariffStep;
use pumpsynth_qe::Rational;

use crate::level_switch::LevelSwitch;

/// Two thresholds are tried with the start raised, and the stop lowered, by up to so many twelfths
/// of their distance.
const MAX_RAISE: u32 = 6;
const MAX_LOWERING: u32 = 2;
/// A tariff with more steps than this has them grouped by the rank of their price.
const MAX_GROUPS: usize = 24;
/// The sweep splits the groups by price in about so many places, and tries so many levels.
const SWEEP_SPLITS: usize = 8;
const SWEEP_LEVELS: u32 = 6;
/// So many of the sweep's best settings are improved.
const SEEDS: usize = 3;
/// The strides of the descent, as shares of the room between the guard's levels.
const STRIDES: [f64; 8] = [0.5, 0.25, 0.125, 0.0625, 0.03, 0.015, 0.007, 0.003];
/// The least distance between a start and a stop level, likewise.
const LEAST_SEPARATION: f64 = 0.002;
/// The search ends after so many computed steps, which is a few seconds' worth.
const MAX_WORK: u64 = 250_000_000;
/// A log with more cycles is sampled evenly, and a cycle with more rows is averaged.
const MAX_CYCLES: usize = 750;
const MAX_DRAWS: usize = 400;

/// Less is better.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
struct Score {
    /// Beyond those that are excused.
    violations: u64,
    cost: f64,
}

impl Score {
    fn total_cmp(&self, other: &Score) -> std::cmp::Ordering {
        let by_violations = self.violations.cmp(&other.violations);
        by_violations.then(self.cost.total_cmp(&other.cost))
    }
}

/// The log that levels are tried on, and the work done so far. A *setting* has levels for each
/// group.
struct Search<'a> {
    plant: &'a Plant,
    cycles: Vec<Vec<Stretch<'a>>>,
    start: f64,
    excused: u64,
    /// From [`groups`].
    groups: Vec<usize>,
    /// The least and the greatest level that is of any use.
    range: [f64; 2],
    highest_start: f64,
    deadband: f64,
    work: u64,
}

/// What the search starts from.
pub(super) struct Conditions {
    /// How many the log has.
    pub(super) cycles: usize,
    /// The volume at the first reading.
    pub(super) start: f64,
    /// The cycles in which the controller itself left the tank. The levels may do so as often.
    pub(super) excused: u64,
    /// The two thresholds that use the most of the tank.
    pub(super) widest: Levels,
    /// Whether two thresholds have a guard beneath them.
    pub(super) has_guard: bool,
    /// Above this the controller begins no run.
    pub(super) highest_start: f64,
    /// It keeps a stop level at least this far above its start level.
    pub(super) deadband: f64,
}

/// The levels of both baselines.
pub(super) struct Tuned {
    pub(super) plain: Levels,
    /// The best found for each tariff step, or one pair if there is none.
    pub(super) triggers: Vec<Levels>,
}

/// Finds the levels of both baselines for the cycles of a log.
pub(super) fn tune(
    plant: &Plant,
    tariff: &[TariffStep],
    cycles: impl Iterator<Item = Vec<Draw>>,
    conditions: Conditions,
) -> Tuned {
    let every = conditions.cycles.div_ceil(MAX_CYCLES);
    let cycles = Vec::from_iter(cycles.step_by(every).map(|cycle| averaged(plant, cycle)));
    let mut search = Search {
        plant,
        cycles: cycles
            .iter()
            .map(|cycle| plant.stretches(cycle).collect())
            .collect(),
        start: conditions.start,
        excused: conditions.excused,
        groups: groups(tariff),
        range: [plant.lowest_level(), plant.high_level],
        highest_start: conditions.highest_start,
        deadband: conditions.deadband,
        work: 0,
    };
    let plain = if tariff.len() > 1 {
        search.with_median_bill(conditions.widest, conditions.has_guard)
    } else {
        conditions.widest
    };
    let best = search.best_setting(plain);
    Tuned {
        plain,
        triggers: search.by_tariff_step(&best),
    }
}

/// For each tariff step, its group. Groups are numbered from the cheapest.
///
/// A step that passes the period's end is one group.
fn groups(tariff: &[TariffStep]) -> Vec<usize> {
    let wraps = tariff.len() > 1 && tariff[0].price == tariff[tariff.len() - 1].price;
    let count = tariff.len() - usize::from(wraps);
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|step| &tariff[*step].price);
    let mut prices: Vec<&Rational> = order.iter().map(|step| &tariff[*step].price).collect();
    prices.dedup();

    let mut groups = vec![0; tariff.len().max(1)];
    for (place, step) in order.into_iter().enumerate() {
        let rank = prices.partition_point(|price| **price < tariff[step].price);
        groups[step] = if count <= MAX_GROUPS {
            place
        } else {
            rank * prices.len().min(MAX_GROUPS) / prices.len()
        };
    }
    if wraps {
        groups[count] = groups[0];
    }
    groups
}

/// The cycle in no more than [`MAX_DRAWS`] rows or so, which draw the same. One with a clock change,
/// or with prices of its own, is left alone.
fn averaged(plant: &Plant, cycle: Vec<Draw>) -> Vec<Draw> {
    if cycle.len() <= MAX_DRAWS
        || cycle
            .iter()
            .any(|draw| draw.shift != 0.0 || draw.price.is_some())
    {
        return cycle;
    }
    let mut draws: Vec<Draw> = Vec::new();
    let mut time = 0.0;
    let mut drawn = 0.0;
    for stretch in plant.stretches(&cycle) {
        drawn += stretch.demand * (stretch.until - time);
        time = stretch.until;
        let length = time - draws.last().map_or(0.0, |draw| draw.until);
        if length >= plant.period / MAX_DRAWS as f64 || (time == plant.period && length > 0.0) {
            draws.push(Draw::new(time, Some(std::mem::take(&mut drawn) / length)));
        }
    }
    draws
}

impl<'a> Search<'a> {
    fn room(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    fn group_count(&self) -> usize {
        self.groups.iter().max().map_or(1, |last| last + 1)
    }

    fn by_tariff_step(&self, setting: &[Levels]) -> Vec<Levels> {
        self.groups.iter().map(|group| setting[*group]).collect()
    }

    /// The nearest levels that are in range, and apart.
    fn levels(&self, on: f64, off: f64) -> Levels {
        let [bottom, top] = self.range;
        let separation = self.deadband.max(self.room() * LEAST_SEPARATION);
        let on = on.min(top - separation).min(self.highest_start).max(bottom);
        Levels {
            start: on,
            stop: off.max(on + separation).min(top),
        }
    }

    fn run(&mut self, levels: &[Levels], is_guarded: bool) -> Tank<'a> {
        let mut switch = LevelSwitch::new(self.plant, levels, is_guarded);
        let mut tank = Tank::new(self.plant, self.start, false);
        for cycle in &self.cycles {
            switch.run(cycle, &mut tank);
            tank.end_cycle();
        }
        self.work += switch.work;
        tank
    }

    fn score(&mut self, setting: &[Levels]) -> Score {
        let tank = self.run(&self.by_tariff_step(setting), true);
        Score {
            violations: tank.violations.saturating_sub(self.excused),
            cost: tank.cost(),
        }
    }

    /// Of some thresholds within the widest, and no less safe on this log, those with the median
    /// bill.
    fn with_median_bill(&mut self, widest: Levels, is_guarded: bool) -> Levels {
        let step = (widest.stop - widest.start) / 12.0;
        let excused = self.run(&[widest], is_guarded).violations;
        let mut bills = Vec::new();
        for raise in 0..=MAX_RAISE {
            for lowering in 0..=MAX_LOWERING {
                let start = widest.start + step * f64::from(raise);
                let stop = widest.stop - step * f64::from(lowering);
                let tank = self.run(&[Levels { start, stop }], is_guarded);
                if tank.violations <= excused {
                    bills.push((tank.bill(), Levels { start, stop }));
                }
            }
        }
        bills.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        bills[bills.len() / 2].1
    }

    /// Sweeps, and then descends from the best few. `plain` is among those tried.
    fn best_setting(&mut self, plain: Levels) -> Vec<Levels> {
        let mut tried = Vec::new();
        for setting in self.sweep(plain) {
            if self.work < MAX_WORK / 4 || tried.is_empty() {
                tried.push((self.score(&setting), setting));
            }
        }
        tried.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        tried.dedup_by_key(|(score, _)| *score);
        tried.truncate(SEEDS);

        let improved = tried
            .into_iter()
            .map(|(score, setting)| self.descend(setting, score));
        let best = improved.min_by(|(one, _), (other, _)| one.total_cmp(other));
        let (_, setting) = best.expect("one setting is always tried");
        setting
    }

    /// Settings that fill the tank in the cheap groups, hold one range of levels in the middling
    /// ones and leave the dear ones to the guard, for several splits into those three.
    fn sweep(&self, plain: Levels) -> Vec<Vec<Levels>> {
        let count = self.group_count();
        let width = self.room() / f64::from(SWEEP_LEVELS);
        let slice = |index: u32| {
            let on = self.range[0] + width * f64::from(index);
            self.levels(on, on + width)
        };
        let splits: Vec<usize> = (0..count)
            .step_by(count.div_ceil(SWEEP_SPLITS))
            .chain([count])
            .collect();
        let mut settings = vec![vec![plain; count]];
        for (index, &cheap) in splits.iter().enumerate() {
            for &dear in &splits[index..] {
                let choices = if cheap < dear { SWEEP_LEVELS } else { 1 };
                for held in 0..choices {
                    let mut setting = vec![self.levels(self.range[0], self.range[0]); count];
                    setting[..cheap].fill(slice(SWEEP_LEVELS - 1));
                    setting[cheap..dear].fill(slice(held));
                    settings.push(setting);
                }
            }
        }
        settings
    }

    /// Improves a setting by each stride in turn, for as long as that helps.
    fn descend(&mut self, mut setting: Vec<Levels>, mut score: Score) -> (Score, Vec<Levels>) {
        for share in STRIDES {
            let stride = share * self.room();
            while self.improve(&mut setting, &mut score, stride) {}
        }
        (score, setting)
    }

    /// Tries each move of each group's levels once, and keeps those that help. Returns whether any
    /// did.
    fn improve(&mut self, setting: &mut [Levels], score: &mut Score, stride: f64) -> bool {
        let moves = [
            [stride, stride],
            [-stride, -stride],
            [0.0, stride],
            [-stride, 0.0],
            [stride, 0.0],
            [0.0, -stride],
        ];
        let mut has_improved = false;
        for group in 0..setting.len() {
            for [on_by, off_by] in moves {
                let before = setting[group];
                let moved = self.levels(before.start + on_by, before.stop + off_by);
                if moved == before || self.work >= MAX_WORK {
                    continue;
                }
                setting[group] = moved;
                let new_score = self.score(setting);
                if new_score < *score {
                    *score = new_score;
                    has_improved = true;
                } else {
                    setting[group] = before;
                }
            }
        }
        has_improved
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{model, plant};

    fn tariff(prices: impl IntoIterator<Item = i32>) -> Vec<TariffStep> {
        let step = |(until, price)| format!("{{ until = {until}, price = {price} }}");
        let steps = Vec::from_iter((1..).zip(prices).map(step));
        let keys = format!(
            "demand.segments = [{{ until = {}, rate = 1 }}]\ncost.tariff = [{}]",
            steps.len(),
            steps.join(", ")
        );
        model(&keys).cost().tariff.clone()
    }

    /// For a hundred cycles under a guard that lets a pump start at any volume.
    fn conditions(start: f64, widest: Levels) -> Conditions {
        Conditions {
            cycles: 100,
            start,
            excused: 0,
            widest,
            has_guard: true,
            highest_start: 100.0,
            deadband: 0.0,
        }
    }

    #[test]
    fn each_step_is_a_group_until_there_are_too_many() {
        assert_eq!(groups(&[]), [0]);
        assert_eq!(groups(&tariff([9, 21, 38, 21, 9])), [0, 1, 3, 2, 0]);
        assert_eq!(
            groups(&tariff((0..30).map(|step| step % 2)))[..4],
            [0, 1, 0, 1]
        );
        assert_eq!(
            groups(&tariff(0..96)),
            Vec::from_iter((0..96).map(|step| step / 4))
        );
    }

    #[test]
    fn an_averaged_cycle_draws_the_same() {
        let plant = plant();
        let row = |k: u32| Draw::new(f64::from(k) / 1000.0, Some(f64::from(k % 2)));
        let draws = averaged(&plant, Vec::from_iter((1..=10_000).map(row)));
        let starts = [0.0].into_iter().chain(draws.iter().map(|draw| draw.until));
        let total: f64 = starts
            .zip(&draws)
            .map(|(from, draw)| (draw.until - from) * draw.rate.unwrap())
            .sum();
        assert!(
            draws.len() <= MAX_DRAWS + 1 && (total - 5.0).abs() < 1e-9,
            "{} rows draw {total}",
            draws.len()
        );
    }

    #[test]
    fn the_search_moves_all_pumping_to_the_cheap_step() {
        let plant = plant();
        let cycles = vec![vec![Draw::new(10.0, Some(1.5))]; 100];
        let widest = Levels {
            start: 2.0,
            stop: 100.0,
        };
        let conditions = conditions(10.0, widest);
        let tuned = tune(&plant, &tariff([1, 3]), cycles.iter().cloned(), conditions);
        // A cycle draws 15, which takes the pump 3 units of time at a price of 1.
        let bill = bill(&plant, &cycles, &tuned.triggers, 10.0);
        assert!((bill - 3.0).abs() < 0.03, "{bill}");
    }

    #[test]
    fn two_thresholds_owe_nothing_to_a_lucky_rhythm() {
        let plant = plant();
        let cycles = vec![vec![Draw::new(10.0, Some(1.5))]; 100];
        // These fill and empty in exactly one cycle. By the first volume, every run is cheap or
        // every run is dear.
        let widest = Levels {
            start: 10.0,
            stop: 20.5,
        };
        for (start, lucky) in [(16.0, 3.0), (10.0, 9.0)] {
            assert!((bill(&plant, &cycles, &[widest], start) - lucky).abs() < 0.01);
            let conditions = conditions(start, widest);
            let tuned = tune(&plant, &tariff([1, 3]), cycles.iter().cloned(), conditions);
            // The mean price is 2.2.
            let bill = bill(&plant, &cycles, &[tuned.plain], start);
            assert!((bill - 6.6).abs() < 0.1, "{bill}");
        }
    }

    /// That of a switch, which must keep the tank.
    fn bill(plant: &Plant, cycles: &[Vec<Draw>], levels: &[Levels], start: f64) -> f64 {
        let mut tank = Tank::new(plant, start, false);
        let mut switch = LevelSwitch::new(plant, levels, true);
        for cycle in cycles {
            switch.run(&Vec::from_iter(plant.stretches(cycle)), &mut tank);
            tank.end_cycle();
        }
        assert_eq!(tank.violations, 0);
        tank.bill()
    }
}
