//! How far the volume can fall if demand bounds the rate at each moment.
//!
//! The most that can be drawn is then one curve. The volume is least where that bends, at an end of a
//! limit, or as the pump starts. It is concave in the time of the stop, between the stops that meet
//! one of those or whose next start does. So only those stops and the level's own corners count.

use std::collections::BTreeSet;

use num_traits::{Signed, Zero};
use pumpsynth_exact::{Int, Range, Rational};

use crate::curve::{Curve, Point, Step};
use crate::input::guard::Guard;
use crate::input::plant::Plant;

/// The greatest demand on a true clock.
pub(super) fn stated_rates(plant: &Plant, guard: &Guard) -> Vec<Step> {
    let mut steps = guard.steps();
    if steps.is_empty() {
        steps.extend(plant.segments.iter().map(|segment| Step {
            until: segment.until.clone(),
            rate: plant.rates(segment).most,
        }));
    }
    for step in &mut steps {
        step.rate = &step.rate * &guard.factor;
    }
    steps
}

/// The same on a clock that may be wrong or jump: at each time, the greatest rate that is near.
fn possible_rates(plant: &Plant, guard: &Guard) -> Vec<Step> {
    let stated = stated_rates(plant, guard);
    let period = plant.period();
    let error = &guard.clock_error;
    let mut three_periods = Vec::new();
    for lap in [-period, Rational::zero(), period.clone()] {
        three_periods.extend(stated.iter().map(|step| (&lap + &step.until, &step.rate)));
    }

    // The rows that are near change only where the end of one comes into reach, or leaves it.
    let ends = three_periods.iter().map(|(until, _)| until);
    let mut cuts: Vec<Rational> = ends.flat_map(|end| [end - error, end + error]).collect();
    cuts.retain(|cut| cut.is_positive() && cut < period);
    cuts.extend([Rational::zero(), period.clone()]);
    cuts.sort();
    cuts.dedup();

    let steps = cuts.array_windows().map(|[from, until]| {
        let [earliest, latest] = [from - error, until + error];
        let first = three_periods.partition_point(|(end, _)| *end <= earliest);
        let last = three_periods.partition_point(|(end, _)| *end < latest);
        let near = three_periods[first..=last].iter().map(|(_, rate)| *rate);
        Step {
            until: until.clone(),
            rate: near.max().cloned().unwrap_or_default(),
        }
    });
    steps.collect()
}

/// The guard's demand at its greatest.
pub(super) struct Rates<'a> {
    plant: &'a Plant,
    /// The pump's least flow.
    flow: Rational,
    /// The most that can be drawn from time zero, over two periods.
    drawn: Curve,
    /// The same over one.
    pub(super) drawn_a_period: Rational,
}

impl<'a> Rates<'a> {
    /// What the pumps fall short counts as drawn too.
    pub(super) fn new(plant: &'a Plant, guard: &Guard, shortfalls: &[Step]) -> Rates<'a> {
        let rates = possible_rates(plant, guard);
        let ends = BTreeSet::from_iter(rates.iter().chain(shortfalls).map(|step| &step.until));
        let rate_until = |steps: &[Step], until: &Rational| {
            let step = steps.get(steps.partition_point(|step| step.until < *until));
            step.map(|step| step.rate.clone()).unwrap_or_default()
        };
        let mut points = vec![Point {
            time: Rational::zero(),
            volume: Rational::zero(),
        }];
        for lap in [&Rational::zero(), plant.period()] {
            for &until in &ends {
                let rate = rate_until(&rates, until) + rate_until(shortfalls, until);
                let last = &points[points.len() - 1];
                let time = lap + until;
                let volume = &last.volume + (&time - &last.time) * rate;
                points.push(Point { time, volume });
            }
        }
        let drawn = Curve(points);
        Rates {
            plant,
            flow: plant.flows().least,
            drawn_a_period: drawn.at(plant.period()),
            drawn,
        }
    }

    /// The greatest fall after a stop, at enough times that a level which covers these covers all.
    /// The pump makes up for a period's draw, so later periods are no worse than the two of `drawn`.
    pub(super) fn falls(&self, level: &Curve, wait: &Rational) -> Vec<Point> {
        let bends = &self.drawn.0;
        let worst_leads = self.worst_leads(bends);
        let fall_after = |stop: Rational| {
            let start = &stop + wait;
            let on_clock = self.plant.on_clock(start.clone());
            let next = bends.partition_point(|bend| bend.time < on_clock);
            let at_bend = &worst_leads[next] + &self.flow * &on_clock;
            let net_drawn = self.in_whole_periods(&start) + self.drawn.at(&on_clock).max(at_bend);
            Point {
                volume: net_drawn - self.drawn.at(&stop),
                time: stop,
            }
        };
        let at_bends = self.drawn.times().take(bends.len() / 2 + 1);
        let before_bends = (self.drawn.times()).map(|time| self.plant.on_clock(time - wait));
        let stops = level.times().chain(at_bends).cloned().chain(before_bends);
        stops.map(fall_after).collect()
    }

    /// The same by a time in a window that comes again in every period. The wait must be shorter than
    /// a period, so only the window's turns in the first three count.
    pub(super) fn falls_in(&self, window: &Range, level: &Curve, wait: &Rational) -> Vec<Point> {
        let on_clock = |time: Rational| self.plant.on_clock(time);
        let holds_at = |time: &Rational| on_clock(time - &window.least) <= window.width();
        let drawn_by =
            |time: &Rational| self.in_whole_periods(time) + self.drawn.at(&on_clock(time.clone()));

        let changes = self.drawn.times().chain(window.ends()).cloned();
        let changes = BTreeSet::from_iter(changes.map(on_clock));
        let laps = (0..4).map(|lap| self.plant.period() * Int::from(lap));
        let every_change = laps.flat_map(|lap| changes.iter().map(move |time| time + &lap));
        let due = Vec::from_iter(every_change.filter(holds_at).map(|time| Point {
            volume: drawn_by(&time),
            time,
        }));
        let worst_leads = self.worst_leads(&due);

        let fall_after = |stop: Rational| {
            let start = &stop + wait;
            let next = due.partition_point(|point| point.time < start);
            let while_running = &worst_leads[next] + &self.flow * &start;
            let last_due = due[..next].last().map(|point| &point.time);
            let while_waiting = (last_due.into_iter().chain([&start]))
                .filter(|time| **time >= stop && holds_at(time))
                .map(drawn_by);
            Point {
                volume: while_waiting.fold(while_running, Rational::max) - drawn_by(&stop),
                time: stop,
            }
        };
        let before_changes = changes.iter().map(|time| on_clock(time - wait));
        let stops = level.times().cloned().chain(before_changes);
        stops
            .chain(changes.iter().cloned())
            .map(fall_after)
            .collect()
    }

    /// What is drawn in the periods that have ended by a time.
    fn in_whole_periods(&self, time: &Rational) -> Rational {
        (time / self.plant.period()).floor() * &self.drawn_a_period
    }

    /// How far demand is ahead of a pump that has always run: the most at or after each point.
    fn worst_leads(&self, drawn: &[Point]) -> Vec<Rational> {
        let lead = |point: &Point| &point.volume - &self.flow * &point.time;
        let mut leads = Vec::from_iter(drawn.iter().map(lead));
        for index in (1..leads.len()).rev() {
            if leads[index] > leads[index - 1] {
                leads[index - 1] = leads[index].clone();
            }
        }
        leads
    }
}
