//! A plain two-threshold controller, to compare with. It is our own, not any vendor's.
//!
//! It watches the volume all the time. It starts the pump at the lowest volume that still bridges
//! the worst peak of demand, and stops it near the top of the tank. It keeps the least run and rest
//! times, but not the limit on activations, and it knows nothing of the clock. Its switches come at
//! times that are not simple fractions, and it proves nothing, so it runs in floats.

use pumpsynth_qe::{Rational, approximate};

use super::noise::{Errors, PARTS};
use super::plant::ScaledPlant;
use super::stretch::Stretch;
use super::trial::Point;
use crate::model::Model;

/// The [`Baseline::label`] of two thresholds, here and in a replay.
pub(crate) const TWO_THRESHOLDS_LABEL: &str =
    "pumpsynth's own plain two-threshold controller, not any vendor's";

/// The thresholds stay at least this share of the tank apart.
const LEAST_SEPARATION: f64 = 0.1;
/// They stay at least this share of the tank inside its limits.
const LEAST_CLEARANCE: f64 = 1e-6;
/// Thresholds closer than a float can tell would switch for ever.
const MAX_SWITCHES_A_STRETCH: usize = 1000;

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

/// The controller and its tank, part of the way through a simulation.
pub(super) struct TwoThresholds {
    stretches: Vec<Stretch<f64>>,
    min_on: f64,
    min_off: f64,
    /// One of the [`PARTS`] of a reading's error.
    misreading_part: f64,
    /// One of those of a switch's error.
    slip_part: f64,

    volume: f64,
    is_on: bool,
    /// The earliest time for the next switch. Times count from the current cycle's reading.
    free_at: f64,
    /// The time of the next switch, once a threshold has been crossed.
    due: Option<f64>,

    cycles: f64,
    /// For the energy of all cycles so far.
    paid: f64,
    /// The thresholds, and the figures so far but for the costs.
    result: Baseline,
}

/// How far the current cycle has come.
struct Progress {
    now: f64,
    /// The integral of the volume until now.
    area: f64,
    is_safe: bool,
}

/// The readings at which the pump starts and stops.
fn thresholds(model: &Model) -> [f64; 2] {
    let min = approximate(&model.tank.min);
    let max = approximate(&model.tank.max);
    let height = max - min;

    // A threshold may be misread, and the volume moves on until a late switch comes.
    let [_, greatest_flow] = model.flow_range();
    let mut fastest = approximate(&greatest_flow);
    for segment in &model.demand {
        let [_, greatest_demand] = model.demand_range(segment);
        fastest = fastest.max(approximate(&greatest_demand));
    }
    let misreading = approximate(&model.uncertainty.volume);
    let slip = approximate(&model.uncertainty.time);
    let clearance = misreading + fastest * slip + height * LEAST_CLEARANCE;

    // A peak may pass the period's end, so it is looked for in two cycles.
    let peak_shortfall = approximate(&model.worst_deficit(2).loss);
    let off_at = (max - clearance).max(min + height / 2.0);
    let on_at = (min + clearance + peak_shortfall).min(off_at - height * LEAST_SEPARATION);
    [on_at, off_at]
}

impl TwoThresholds {
    /// With the pump off, and free to start.
    pub(super) fn new(model: &Model, stretches: &[Stretch<Rational>], start: f64) -> TwoThresholds {
        let [on_at, off_at] = thresholds(model);
        let in_floats =
            |stretch: &Stretch<Rational>| stretch.converted(approximate, approximate, approximate);
        TwoThresholds {
            stretches: stretches.iter().map(in_floats).collect(),
            min_on: approximate(&model.pump.min_on),
            min_off: approximate(&model.pump.min_off),
            misreading_part: approximate(&model.uncertainty.volume) / f64::from(PARTS),
            slip_part: approximate(&model.uncertainty.time) / f64::from(PARTS),
            volume: start,
            is_on: false,
            free_at: 0.0,
            due: None,
            cycles: 0.0,
            paid: 0.0,
            result: Baseline {
                label: TWO_THRESHOLDS_LABEL,
                on_at,
                off_at,
                min: start,
                max: start,
                ..Baseline::default()
            },
        }
    }

    /// Runs one more cycle. `trace` gets each corner of the volume.
    pub(super) fn run_cycle(
        &mut self,
        plant: &ScaledPlant,
        errors: &Errors,
        mut trace: Option<&mut Vec<Point>>,
    ) {
        let flow = plant.approximate_inflow(errors);
        let mut cycle = Progress {
            now: 0.0,
            area: 0.0,
            is_safe: true,
        };
        for index in 0..self.stretches.len() {
            let stretch = self.stretches[index];
            let demand = plant.approximate_outflow(stretch.segment, errors);
            for _ in 0..MAX_SWITCHES_A_STRETCH {
                if let Some(points) = &mut trace {
                    points.push(Point {
                        time: cycle.now,
                        volume: self.volume,
                        is_on: self.is_on,
                        running: usize::from(self.is_on),
                        demand,
                    });
                }
                let net_flow = if self.is_on { flow - demand } else { -demand };
                if self.due.is_none() {
                    self.due = self.next_switch(cycle.now, stretch.until, net_flow, errors);
                }
                let Some(due) = self.due.take_if(|due| *due < stretch.until) else {
                    self.advance(&mut cycle, &stretch, stretch.until, net_flow);
                    break;
                };
                self.advance(&mut cycle, &stretch, due, net_flow);
                self.switch(due);
            }
        }
        self.end_cycle(&cycle);
    }

    /// When the pump switches, if a threshold is crossed by `end`. It can be late, but not early.
    fn next_switch(&self, now: f64, end: f64, net_flow: f64, errors: &Errors) -> Option<f64> {
        let threshold = if self.is_on {
            self.result.off_at
        } else {
            self.result.on_at
        };
        // The volume rises to the one threshold, and falls to the other.
        let direction = if self.is_on { 1.0 } else { -1.0 };
        let true_threshold = threshold + f64::from(errors.reading) * self.misreading_part;
        let distance = (true_threshold - self.volume) * direction;
        let speed = (net_flow * direction).max(f64::MIN_POSITIVE);
        let crossing = if distance <= 0.0 {
            now
        } else {
            now + distance / speed
        };

        // Every start has the error of the cycle's first switch, and every stop that of its second.
        let error = errors.switches[usize::from(self.is_on)];
        let delay = (f64::from(error) * direction * self.slip_part).max(0.0);
        (crossing <= end).then(|| (crossing + delay).max(self.free_at))
    }

    /// Goes on to a time in a stretch, with the pump as it is.
    fn advance(&mut self, cycle: &mut Progress, stretch: &Stretch<f64>, until: f64, net_flow: f64) {
        let length = until - cycle.now;
        cycle.now = until;
        cycle.area += length * (self.volume + net_flow * length / 2.0);
        if self.is_on {
            self.paid += length * stretch.price;
        }
        self.volume += net_flow * length;
        self.result.min = self.result.min.min(self.volume);
        self.result.max = self.result.max.max(self.volume);

        let [min, max] = if until < stretch.until {
            stretch.limits
        } else {
            stretch.end_limits
        };
        cycle.is_safe &= (min..=max).contains(&self.volume);
    }

    fn switch(&mut self, now: f64) {
        self.is_on = !self.is_on;
        if self.is_on {
            self.free_at = now + self.min_on;
            self.result.starts += 1;
        } else {
            self.free_at = now + self.min_off;
        }
    }

    /// Counts the cycle, and counts times from the next reading.
    fn end_cycle(&mut self, cycle: &Progress) {
        let length = cycle.now;
        self.free_at -= length;
        self.due = self.due.map(|due| due - length);
        self.cycles += 1.0;
        self.result.mean += (cycle.area / length - self.result.mean) / self.cycles;
        self.result.violations += u64::from(!cycle.is_safe);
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
}

#[cfg(test)]
mod tests {
    use super::super::{fixture, stretch};
    use super::*;

    #[test]
    fn the_thresholds_leave_room_for_errors_and_for_the_peak() {
        // Errors take 0.5 + 4 * 0.25. The peak outruns the pump by 1 for 2 units of time.
        let model = fixture::model(
            "uncertainty = { volume = 0.5, time = 0.25, margin = 'bound' }
            demand.segments = [{ until = 8, rate = 1 }, { until = 10, rate = 4 }]",
        );
        let [on_at, off_at] = thresholds(&model);
        assert!((on_at - 3.5).abs() < 1e-3 && (off_at - 18.5).abs() < 1e-3);
    }

    #[test]
    fn a_run_lasts_its_least_time_even_past_the_threshold() {
        let model = fixture::model("demand.segments = [{ until = 10, rate = 1 }]");
        let stretches = stretch::stretches(&model);
        let plant = ScaledPlant::new(&model, &stretches);
        let mut baseline = TwoThresholds::new(&model, &stretches, 9.0);
        baseline.result.on_at = 5.0;
        baseline.result.off_at = 6.0;

        let mut points = Vec::new();
        baseline.run_cycle(&plant, &Errors::from_fn(&model, || 0), Some(&mut points));
        let corners = Vec::from_iter(points.iter().map(|point| [point.time, point.volume]));
        let expected = [[0.0, 9.0], [4.0, 5.0], [5.0, 7.0], [7.0, 5.0], [8.0, 7.0]];
        assert_eq!(corners, expected);
        assert_eq!(baseline.finish(&model).starts, 2);
    }
}
