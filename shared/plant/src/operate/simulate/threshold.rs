//! A plain two-threshold controller, to compare with. It is our own, not any vendor's.
//!
//! It watches the volume all the time. It starts the pump at the lowest volume that still bridges the
//! worst peak of demand, and stops it near the top of the tank. It keeps the least run and rest times,
//! but not the limit on activations, and it knows nothing of the clock. Its switches come at times
//! that are not simple fractions, and it proves nothing, so it runs in floats.

use pumpsynth_qe::{Rational, approximate};

use super::Point;
use super::cycle::Flows;
use super::noise::{Errors, PARTS};
use super::stretch::Stretch;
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
    /// The cycles in which the volume left the tank, or its limits by time of day.
    pub violations: u64,
    /// The mean cost of a cycle's energy, if there is a tariff.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bill: Option<f64>,
    /// The mean cost of a cycle, unless that is just the mean volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
}

pub(super) struct Thresholds {
    /// The least rest, and the least run.
    waits: [f64; 2],
    /// One part of the error of a reading, and of a switch.
    parts: [f64; 2],
    stretches: Vec<Stretch<f64>>,
    volume: f64,
    is_on: bool,
    /// The earliest time for the next switch, and its time once a threshold has been crossed.
    free_at: f64,
    due: Option<f64>,
    cycles: f64,
    /// For the energy of all cycles so far.
    paid: f64,
    result: Baseline,
}

impl Thresholds {
    pub(super) fn new(model: &Model, stretches: &[Stretch<Rational>], start: f64) -> Thresholds {
        let tank = [&model.tank.min, &model.tank.max].map(approximate);
        let rate = approximate(&model.flow_range()[1]);
        let [misread, slip] = [&model.uncertainty.volume, &model.uncertainty.time].map(approximate);
        let fastest = model
            .demand
            .iter()
            .map(|segment| approximate(&model.demand_range(segment)[1]))
            .fold(rate, f64::max);
        let (height, guard) = (
            tank[1] - tank[0],
            misread + fastest * slip + (tank[1] - tank[0]) * LEAST_GUARD,
        );
        let off_at = (tank[1] - guard).max(tank[0] + height / 2.0);
        let on_at = (tank[0] + guard + approximate(&model.worst_peak(2).0))
            .min(off_at - height * LEAST_BAND);
        Thresholds {
            waits: [&model.pump.min_off, &model.pump.min_on].map(approximate),
            parts: [misread, slip].map(|limit| limit / f64::from(PARTS)),
            stretches: stretches
                .iter()
                .map(|stretch| stretch.converted([&approximate; 3]))
                .collect(),
            volume: start,
            is_on: false,
            free_at: 0.0,
            due: None,
            cycles: 0.0,
            paid: 0.0,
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

    pub(super) fn run(
        &mut self,
        flows: &Flows,
        errors: &Errors,
        mut trace: Option<&mut dyn FnMut(Point)>,
    ) {
        let (mut now, mut area, mut is_safe) = (0.0, 0.0, true);
        let rate = flows.pump(errors);
        for stretch in &self.stretches {
            let end = stretch.until;
            let demand = flows.demand(stretch.segment, errors);
            // Thresholds closer than a float can tell would switch for ever.
            for _ in 0..PARTS {
                trace.iter_mut().for_each(|trace| {
                    trace(Point {
                        time: now,
                        volume: self.volume,
                        is_on: self.is_on,
                        demand,
                    })
                });
                let inflow = if self.is_on { rate - demand } else { -demand };
                self.due = self
                    .due
                    .or_else(|| self.next_switch(now, end, inflow, errors));
                let next = self.due.map_or(end, |due| due.min(end));
                area += (next - now) * (self.volume + inflow * (next - now) / 2.0);
                self.paid += if self.is_on {
                    (next - now) * stretch.price
                } else {
                    0.0
                };
                (self.volume, now) = (self.volume + inflow * (next - now), next);
                (self.result.min, self.result.max) = (
                    self.result.min.min(self.volume),
                    self.result.max.max(self.volume),
                );
                let [min, max] = if now < end {
                    stretch.limits
                } else {
                    stretch.end_limits
                };
                is_safe &= (min..=max).contains(&self.volume);
                if self.due.take_if(|due| *due < end).is_none() {
                    break;
                }
                self.is_on = !self.is_on;
                self.free_at = now + self.waits[usize::from(self.is_on)];
                self.result.starts += u64::from(self.is_on);
            }
        }
        (self.free_at, self.due, self.cycles) = (
            self.free_at - now,
            self.due.map(|due| due - now),
            self.cycles + 1.0,
        );
        self.result.mean += (area / now - self.result.mean) / self.cycles;
        self.result.violations += u64::from(!is_safe);
    }

    /// The figures of all the cycles that were run.
    pub(super) fn finish(self, model: &Model) -> Baseline {
        let bill = self.paid / self.cycles;
        let charges = approximate(&model.cost.start) * self.result.starts as f64 / self.cycles;
        let cost = bill + charges + approximate(&model.cost.volume) * self.result.mean;
        Baseline {
            bill: (!model.cost.tariff.is_empty()).then_some(bill),
            cost: (!model.cost.is_mean_volume()).then_some(cost),
            ..self.result
        }
    }

    /// When the pump switches, if a threshold is crossed before `end`. It can be late, but not early.
    fn next_switch(&self, now: f64, end: f64, inflow: f64, errors: &Errors) -> Option<f64> {
        let (threshold, towards) = if self.is_on {
            (self.result.off_at, 1.0)
        } else {
            (self.result.on_at, -1.0)
        };
        let distance =
            (threshold + f64::from(errors.reading) * self.parts[0] - self.volume) * towards;
        let crossing = if distance <= 0.0 {
            now
        } else {
            now + distance / (inflow * towards).max(f64::MIN_POSITIVE)
        };
        let delay = (f64::from(errors.switches[usize::from(self.is_on)]) * towards * self.parts[1])
            .max(0.0);
        (crossing <= end).then(|| (crossing + delay).max(self.free_at))
    }
}
