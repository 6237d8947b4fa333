//! A replay's first cycles in full, over the tariff. Time is counted in periods.

use plotters::prelude::*;
use pumpsynth_plant::{GuardLevels, Model, Point, Replay, ReplayedController};
use pumpsynth_qe::approximate;

use super::frame::{
    ChartError, GREY, GUARD, KEY_HEIGHT, PUMP, Polyline, WATER, WIDE_SIZE, around, draw_key,
    sized_svg,
};
use super::plant::{
    draw_guard, draw_tank, over_replay, runs, shade_prices, tank_limits, volume_axis,
};
use crate::text::level_at;

/// So many cycles are drawn in full.
const MAX_CYCLES: u64 = 7;
/// A line is thinned to about this many corners.
const MAX_POINTS: usize = 4000;
/// The share of the chart's height, at its foot, in which the pump's runs are marked.
const PUMP_STRIP: f64 = 0.03;

/// The corners of the volume in a replay's first cycles.
#[derive(Default)]
pub(crate) struct FirstCycles {
    ours: Vec<Point>,
    /// Under two thresholds.
    baseline: Vec<Point>,
}

/// How many of a replay's cycles are drawn.
pub(crate) fn count(replay: &Replay) -> u64 {
    replay.trial.cycles.min(MAX_CYCLES)
}

/// Whether every cycle of a replay paid the model's tariff, so that it can be drawn behind them.
pub(crate) fn has_one_tariff(model: &Model, replay: &Replay) -> bool {
    !model.cost().tariff.is_empty() && !model.has_calendar() && replay.fixed.is_none()
}

impl FirstCycles {
    /// Keeps a cycle's points if they are to be drawn, and then the one that ends the last of those
    /// cycles.
    pub(crate) fn offer(&mut self, replayed: ReplayedController, cycle: u64, points: &[Point]) {
        let line = match replayed {
            ReplayedController::Synthesised => &mut self.ours,
            ReplayedController::TwoThresholds => &mut self.baseline,
            _ => return,
        };
        match cycle {
            ..MAX_CYCLES => line.extend(points),
            MAX_CYCLES => line.extend(points.first()),
            _ => {}
        }
    }

    pub(crate) fn draw(
        &self,
        model: &Model,
        guard: Option<&GuardLevels>,
        replay: &Replay,
    ) -> Result<String, ChartError> {
        let period = approximate(model.period());
        let cycles = count(replay);
        let end = cycles as f64;
        let line = |points: &[Point], last_volume: f64| {
            let mut line = thinned(points, period);
            // A longer replay has offered the next cycle's first point, which ends the line.
            line.push(match points.last() {
                Some(next) if cycles < replay.trial.cycles => (next.time / period, next.volume),
                _ => (end, last_volume),
            });
            let on_axis = |(time, volume): (f64, f64)| (time, level_at(model, volume));
            Polyline::from_iter(line.into_iter().map(on_axis))
        };
        let ours = line(&self.ours, replay.end.approximate());
        let baseline = line(&self.baseline, replay.baseline.end);

        let reached = ours.iter().chain(&baseline).map(|(_, volume)| *volume);
        let volumes = around(reached.chain(tank_limits(model)), 0.12);
        let duty = model.station().duty();
        let stage_height = (volumes.end - volumes.start) * PUMP_STRIP / (duty as f64).sqrt();
        let mut entries = vec![
            ("This controller", WATER.into()),
            (
                if duty > 1 {
                    "Its pumps on"
                } else {
                    "Its pump on"
                },
                PUMP.into(),
            ),
            ("Two thresholds", GREY.into()),
        ];
        if guard.is_some() {
            entries.push(("Guard", GUARD.into()));
        }

        sized_svg(WIDE_SIZE, |area| {
            let (key, plot) = area.split_vertically(KEY_HEIGHT);
            draw_key(&key, &entries)?;
            let mut chart =
                over_replay(&plot, replay, end, (&volume_axis(model), volumes.clone()))?;
            for cycle in 0..cycles {
                let place = |time: f64| cycle as f64 + time / period;
                if has_one_tariff(model, replay) {
                    shade_prices(&mut chart, model, &place)?;
                }
                draw_guard(&mut chart, model, guard, &place)?;
            }
            for stage in 1..=duty {
                let top = volumes.start + stage_height * stage as f64;
                for [on, off] in runs(&self.ours, stage, end * period) {
                    let corners = [(on / period, volumes.start), (off / period, top)];
                    chart.draw_series([Rectangle::new(corners, PUMP.filled())])?;
                }
            }
            draw_tank(&mut chart, model, end)?;
            chart.draw_series(LineSeries::new(baseline, GREY.stroke_width(1)))?;
            chart.draw_series(LineSeries::new(ours, WATER.stroke_width(2)))?;
            Ok(())
        })
    }
}

/// About [`MAX_POINTS`] of the corners at most, and every switch.
fn thinned(points: &[Point], period: f64) -> Polyline {
    let every = points.len().div_ceil(MAX_POINTS).max(1);
    let mut line = Polyline::new();
    for (index, point) in points.iter().enumerate() {
        if index.is_multiple_of(every) || points[index - 1].running != point.running {
            line.push((point.time / period, point.volume));
        }
    }
    line
}
