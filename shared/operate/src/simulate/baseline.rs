//! A plain two-threshold controller, to compare with. It is our own, not any vendor's.
//!
//! It watches the volume all the time. It starts the pump at the lowest volume that still bridges
//! the worst peak of demand, and stops it near the top of the tank. It keeps the least run and rest
//! times, but not the limit on activations, and it knows nothing of the clock. Its switches come at
//! times that are not simple fractions, and it proves nothing. So it is the level switch of a replay,
//! on the same tank in floats, and only its levels and its errors are given here.

use pumpsynth_control::simulation::{Plant, Stretch, Tank};
use pumpsynth_feedback::Levels;
use pumpsynth_model::Model;
use pumpsynth_qe::approximate;

use super::noise::{Errors, PARTS};
use super::scaled_plant::ScaledPlant;
use super::trial::Point;
use crate::level_switch::LevelSwitch;

/// The [`Baseline::label`] of two thresholds, here and in a replay.
pub(crate) const TWO_THRESHOLDS_LABEL: &str =
    "pumpsynth's own plain two-threshold controller, not any vendor's";

/// The thresholds stay at least this share of the tank apart.
const LEAST_SEPARATION: f64 = 0.1;
/// They stay at least this share of the tank inside its limits.
const LEAST_CLEARANCE: f64 = 1e-6;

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

impl Baseline {
    /// The figures of a tank after a run under some levels.
    pub(crate) fn new(
        model: &Model,
        label: &'static str,
        levels: &[Levels],
        tank: &Tank<'_>,
    ) -> Baseline {
        let starts = levels.iter().map(|levels| levels.start);
        let stops = levels.iter().map(|levels| levels.stop);
        let [min, max] = tank.extremes();
        Baseline {
            label,
            on_at: tank.plant.true_volume(starts.fold(f64::INFINITY, f64::min)),
            off_at: tank
                .plant
                .true_volume(stops.fold(f64::NEG_INFINITY, f64::max)),
            mean: tank.mean(),
            min,
            max,
            starts: tank.starts,
            violations: tank.violations,
            bill: (!model.cost().tariff.is_empty()).then(|| tank.bill()),
            cost: (!model.cost().is_mean_volume()).then(|| tank.cost()),
        }
    }
}

/// The readings at which the pump starts and stops.
pub(crate) fn thresholds(model: &Model) -> Levels {
    let min = approximate(&model.tank().min);
    let max = approximate(&model.tank().max);
    let height = max - min;

    // A threshold may be misread, and the volume moves on until a late switch comes.
    let greatest_flow = model.flow_range().most;
    let mut fastest = approximate(&greatest_flow);
    for segment in model.demand() {
        let greatest_demand = model.demand_range(segment).most;
        fastest = fastest.max(approximate(&greatest_demand));
    }
    let misreading = approximate(&model.uncertainty().volume);
    let slip = approximate(&model.uncertainty().time);
    let clearance = misreading + fastest * slip + height * LEAST_CLEARANCE;

    // A peak may pass the period's end, so it is looked for in two cycles.
    let peak_shortfall = approximate(&model.worst_deficit(2).loss);
    let stop = (max - clearance).max(min + height / 2.0);
    let start = (min + clearance + peak_shortfall).min(stop - height * LEAST_SEPARATION);
    Levels { start, stop }
}

/// The controller and its tank, part of the way through a simulation.
pub(super) struct TwoThresholds<'a> {
    levels: Levels,
    /// One of the [`PARTS`] of a reading's error.
    misreading_part: f64,
    /// One of those of a switch's error.
    slip_part: f64,
    switch: LevelSwitch<'a>,
    tank: Tank<'a>,
    /// The cycles with a corner, after their reading, beyond the tank or a limit by however little.
    violations: u64,
}

impl<'a> TwoThresholds<'a> {
    /// With the pump off, and free to start.
    pub(super) fn new(model: &Model, plant: &'a Plant, start: f64) -> TwoThresholds<'a> {
        let levels = thresholds(model);
        TwoThresholds {
            levels,
            misreading_part: approximate(&model.uncertainty().volume) / f64::from(PARTS),
            slip_part: approximate(&model.uncertainty().time) / f64::from(PARTS),
            switch: LevelSwitch::new(plant, &[levels], false),
            tank: Tank::new(plant, start, false),
            violations: 0,
        }
    }

    /// Runs one more cycle. `exact` has the same slots. `trace` gets each corner of the volume.
    pub(super) fn run_cycle(
        &mut self,
        exact: &ScaledPlant,
        errors: &Errors,
        mut trace: Option<&mut Vec<Point>>,
    ) {
        let TwoThresholds { switch, tank, .. } = self;
        let plant = tank.plant;
        tank.flow_error = exact.approximate_inflow(errors) - plant.stages[1].flows[0];
        let misreading = f64::from(errors.reading) * self.misreading_part;
        switch.move_to(Levels {
            start: self.levels.start + misreading,
            stop: self.levels.stop + misreading,
        });
        // Every start has the error of the cycle's first switch, and every stop that of its second.
        // Either can be late, but not early.
        let parts_late = [-errors.switches[0], errors.switches[1]];
        let delays = parts_late.map(|parts| f64::from(parts.max(0)) * self.slip_part);

        let mut is_safe = true;
        for (slot, scaled) in plant.slots.iter().zip(&exact.slots) {
            let stretch = Stretch {
                until: slot.until,
                shift: 0.0,
                demand: exact.approximate_outflow(scaled.segment, errors),
                price: slot.price,
                slot,
            };
            let mut goes_on = true;
            while goes_on {
                let is_on = tank.running > 0;
                if let Some(points) = &mut trace {
                    points.push(Point {
                        time: tank.time,
                        volume: tank.volume,
                        is_on,
                        running: tank.running,
                        demand: stretch.demand,
                    });
                }
                goes_on = switch.step_late(&stretch, tank, delays[usize::from(is_on)]);
                let limits = if goes_on {
                    slot.limits
                } else {
                    slot.end_limits
                };
                let holds = |[min, max]: [f64; 2]| (min..=max).contains(&tank.volume);
                is_safe &= holds(plant.tank) && holds(limits);
            }
        }
        switch.end_cycle(tank);
        tank.end_cycle();
        self.violations += u64::from(!is_safe);
    }

    /// The figures of all the cycles that were run.
    pub(super) fn finish(self, model: &Model) -> Baseline {
        Baseline {
            violations: self.violations,
            ..Baseline::new(model, TWO_THRESHOLDS_LABEL, &[self.levels], &self.tank)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::slots::slots;
    use crate::{fixture, plant};

    #[test]
    fn the_thresholds_leave_room_for_errors_and_for_the_peak() {
        // Errors take 0.5 + 4 * 0.25. The peak outruns the pump by 1 for 2 units of time.
        let model = fixture::model(
            "uncertainty = { volume = 0.5, time = 0.25, margin = 'bound' }
            demand.segments = [{ until = 8, rate = 1 }, { until = 10, rate = 4 }]",
        );
        let Levels { start, stop } = thresholds(&model);
        assert!((start - 3.5).abs() < 1e-3 && (stop - 18.5).abs() < 1e-3);
    }

    #[test]
    fn a_run_lasts_its_least_time_even_past_the_threshold() {
        let model = fixture::model("demand.segments = [{ until = 10, rate = 1 }]");
        let slots = slots(&model, &[]);
        let in_floats = plant::unguarded(&model, &slots);
        let plant = ScaledPlant::new(&model, &slots);
        let mut baseline = TwoThresholds::new(&model, &in_floats, 9.0);
        baseline.levels.start = 5.0;
        baseline.levels.stop = 6.0;

        let mut points = Vec::new();
        baseline.run_cycle(&plant, &Errors::from_fn(&model, || 0), Some(&mut points));
        let corners = Vec::from_iter(points.iter().map(|point| [point.time, point.volume]));
        let expected = [[0.0, 9.0], [4.0, 5.0], [5.0, 7.0], [7.0, 5.0], [8.0, 7.0]];
        assert_eq!(corners, expected);
        assert_eq!(baseline.finish(&model).starts, 2);
    }
}
