//! A plain two-threshold controller, to compare with. It is our own, not any vendor's.
//!
//! It watches the volume all the time. It starts the pump at the lowest volume that still bridges the
//! worst peak of demand, and stops it near the top of the tank. It keeps the least run and rest times,
//! but not the limit on activations. Its switches come at times that are not simple fractions, and it
//! proves nothing, so it runs in floats.

use pumpsynth_qe::approximate;

use super::Point;
use super::cycle::Flows;
use super::noise::{Errors, PARTS};
use crate::Model;

/// The thresholds stay at least this share of the tank apart, and this much of it inside its limits.
const LEAST_BAND: f64 = 0.1;
const LEAST_GUARD: f64 = 1e-6;

/// How the two-threshold controller did under the same errors. Its figures are approximate.
#[derive(Debug, Clone, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Baseline {
    /// What it is, and whose.
    pub label: &'static str,
    /// The reading at which it starts the pump.
    pub on_at: f64,
    /// The reading at which it stops it.
    pub off_at: f64,
    /// The mean volume.
    pub mean: f64,
    /// The least volume.
    pub min: f64,
    /// The greatest volume.
    pub max: f64,
    /// How often it started the pump.
    pub starts: u64,
    /// The cycles in which the volume left the tank.
    pub violations: u64,
}

pub(super) struct Thresholds {
    tank: [f64; 2],
    rate: f64,
    /// The least rest, and the least run.
    waits: [f64; 2],
    /// One part of the error of a reading, and of a switch.
    parts: [f64; 2],
    ends: Vec<f64>,
    volume: f64,
    is_on: bool,
    /// The earliest time for the next switch, and its time once a threshold has been crossed.
    free_at: f64,
    due: Option<f64>,
    cycles: f64,
    pub(super) result: Baseline,
}

impl Thresholds {
    pub(super) fn new(model: &Model, start: f64) -> Thresholds {
        let (tank, rate) = ([&model.tank.min, &model.tank.max].map(approximate), approximate(&model.pump.rate));
        let [misread, slip] = [&model.uncertainty.volume, &model.uncertainty.time].map(approximate);
        let fastest =
            model.demand.iter().map(|segment| approximate(&model.demand_range(segment)[1])).fold(rate, f64::max);
        let (height, guard) = (tank[1] - tank[0], misread + fastest * slip + (tank[1] - tank[0]) * LEAST_GUARD);
        let off_at = (tank[1] - guard).max(tank[0] + height / 2.0);
        let on_at = (tank[0] + guard + approximate(&model.worst_peak(2).0)).min(off_at - height * LEAST_BAND);
        Thresholds {
            tank,
            rate,
            waits: [&model.pump.min_off, &model.pump.min_on].map(approximate),
            parts: [misread, slip].map(|limit| limit / f64::from(PARTS)),
            ends: model.demand.iter().map(|segment| approximate(&segment.until)).collect(),
            volume: start,
            is_on: false,
            free_at: 0.0,
            due: None,
            cycles: 0.0,
            result: Baseline {
                label: "pumpsynth's own plain two-threshold controller, not any vendor's",
                on_at,
                off_at,
                min: start,
                max: start,
                ..Baseline::default()
            },
        }
    }

    pub(super) fn run(&mut self, flows: &Flows<'_>, errors: &Errors, mut trace: Option<&mut dyn FnMut(Point)>) {
        let (mut now, mut area, mut is_safe) = (0.0, 0.0, true);
        for (index, end) in self.ends.iter().copied().enumerate() {
            let demand = flows.demand(index, errors);
            // Thresholds closer than a float can tell would switch for ever.
            for _ in 0..PARTS {
                trace
                    .iter_mut()
                    .for_each(|trace| trace(Point { time: now, volume: self.volume, is_on: self.is_on, demand }));
                let inflow = if self.is_on { self.rate - demand } else { -demand };
                self.due = self.due.or_else(|| self.next_switch(now, end, inflow, errors));
                let next = self.due.map_or(end, |due| due.min(end));
                area += (next - now) * (self.volume + inflow * (next - now) / 2.0);
                (self.volume, now) = (self.volume + inflow * (next - now), next);
                (self.result.min, self.result.max) =
                    (self.result.min.min(self.volume), self.result.max.max(self.volume));
                is_safe &= (self.tank[0]..=self.tank[1]).contains(&self.volume);
                if self.due.take_if(|due| *due < end).is_none() {
                    break;
                }
                self.is_on = !self.is_on;
                self.free_at = now + self.waits[usize::from(self.is_on)];
                self.result.starts += u64::from(self.is_on);
            }
        }
        (self.free_at, self.due, self.cycles) = (self.free_at - now, self.due.map(|due| due - now), self.cycles + 1.0);
        self.result.mean += (area / now - self.result.mean) / self.cycles;
        self.result.violations += u64::from(!is_safe);
    }

    /// When the pump switches, if a threshold is crossed before `end`. It can be late, but not early.
    fn next_switch(&self, now: f64, end: f64, inflow: f64, errors: &Errors) -> Option<f64> {
        let (threshold, towards) = if self.is_on { (self.result.off_at, 1.0) } else { (self.result.on_at, -1.0) };
        let distance = (threshold + f64::from(errors.reading) * self.parts[0] - self.volume) * towards;
        let crossing = if distance <= 0.0 { now } else { now + distance / (inflow * towards).max(f64::MIN_POSITIVE) };
        let delay = (f64::from(errors.switches[usize::from(self.is_on)]) * towards * self.parts[1]).max(0.0);
        (crossing <= end).then(|| (crossing + delay).max(self.free_at))
    }
}
