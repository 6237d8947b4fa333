//! A replay's first cycles in full, over the tariff. Time is counted in periods.

use plotters::prelude::*;
use pumpsynth_plant::{Controller, Model, Point, Replay, ReplayedController};
use pumpsynth_qe::approximate;

use super::frame::{
    Chart, ChartError, Drawn, GREY, GUARD, KEY_HEIGHT, LIMIT, Line, MAX_BARS, PUMP, WATER,
    WIDE_SIZE, around, axes, draw_key, sized_svg,
};
use super::plant::{draw_guard, draw_tank, runs, tank_limits, volume_axis};

/// So many cycles are drawn in full.
const MAX_CYCLES: u64 = 7;
/// A line is thinned to about this many corners.
const MAX_POINTS: usize = 4000;
/// The opacity of the shade behind the dearest price.
const DEAREST_SHADE: f64 = 0.2;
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
        controller: &Controller<'_>,
        replay: &Replay,
    ) -> Result<String, ChartError> {
        let model = controller.model;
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
            line
        };
        let ours = line(&self.ours, replay.end.approximate());
        let baseline = line(&self.baseline, replay.baseline.end);

        let reached = ours.iter().chain(&baseline).map(|(_, volume)| *volume);
        let volumes = around(reached.chain(tank_limits(model)), 0.12);
        let strip_top = volumes.start + (volumes.end - volumes.start) * PUMP_STRIP;
        let mut entries = vec![
            ("This controller", WATER.into()),
            ("Its pump on", PUMP.into()),
            ("Two thresholds", GREY.into()),
        ];
        if controller.guard.is_some() {
            entries.push(("Guard", GUARD.into()));
        }

        sized_svg(WIDE_SIZE, |area| {
            let (key, plot) = area.split_vertically(KEY_HEIGHT);
            draw_key(&key, &entries)?;
            let mut chart = axes(
                &plot,
                ("Cycles since the first reading", 0.0..end),
                (&volume_axis(model), volumes.clone()),
            )?;
            shade_prices(&mut chart, model, cycles)?;
            for [on, off] in runs(&self.ours, end * period) {
                let corners = [(on / period, volumes.start), (off / period, strip_top)];
                chart.draw_series([Rectangle::new(corners, PUMP.filled())])?;
            }
            for cycle in 0..cycles {
                draw_guard(&mut chart, controller, &|time| cycle as f64 + time / period)?;
            }
            draw_tank(&mut chart, model, end)?;
            chart.draw_series(LineSeries::new(baseline, GREY.stroke_width(1)))?;
            chart.draw_series(LineSeries::new(ours, WATER.stroke_width(2)))?;
            Ok(())
        })
    }
}

/// About [`MAX_POINTS`] of the corners at most, and every switch.
fn thinned(points: &[Point], period: f64) -> Line {
    let every = points.len().div_ceil(MAX_POINTS).max(1);
    let mut line = Line::new();
    for (index, point) in points.iter().enumerate() {
        if index.is_multiple_of(every) || points[index - 1].is_on != point.is_on {
            line.push((point.time / period, point.volume));
        }
    }
    line
}

/// Shades the tank behind each tariff step of each cycle, the darker the higher its price.
fn shade_prices(chart: &mut Chart<'_, '_>, model: &Model, cycles: u64) -> Drawn {
    let [lower_limit, upper_limit] = tank_limits(model);
    let tariff = model.tariff_from_reading();
    let prices = around(tariff.iter().map(|step| approximate(&step.price)), 0.0);
    let steps_in_bar = tariff.len().div_ceil(MAX_BARS).max(1);
    for cycle in 0..cycles {
        let mut from = cycle as f64;
        for steps in tariff.chunks(steps_in_bar) {
            // A bar for several steps has the price of its first.
            let price = approximate(&steps[0].price);
            let share = (price - prices.start) / (prices.end - prices.start);
            let shade = LIMIT.mix(DEAREST_SHADE * share).filled();
            let in_cycle = &steps[steps.len() - 1].until / model.period();
            let until = cycle as f64 + approximate(&in_cycle);
            let corners = [(from, lower_limit), (until, upper_limit)];
            chart.draw_series([Rectangle::new(corners, shade)])?;
            from = until;
        }
    }
    Ok(())
}
