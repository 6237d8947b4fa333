//! The charts of a demand that is a band: the logged cycles, and the band over them.

use plotters::prelude::*;
use pumpsynth_plant::Model;
use pumpsynth_qe::approximate;

use super::frame::{
    Chart, ChartError, Drawn, GREY, INK, KEY_HEIGHT, KeyEntry, PUMP, Polyline, WATER, around,
    draw_key, svg,
};
use super::plant::over_cycle;
use crate::text::in_unit;

/// The logged cycles' rates, under the nominal one and the pump's flow.
pub(crate) fn rate(model: &Model) -> Result<String, ChartError> {
    let band = Band::of(model);
    let nominal = rates(&band.times, &band.nominal);
    let logged = LoggedLines::of(model, rates);
    let flow = approximate(&model.pump().rate);
    let period = band.times[band.times.len() - 1];

    let mut shown = logged.heights();
    shown.extend(nominal.iter().map(|(_, rate)| *rate));
    shown.extend([0.0, flow]);
    let name = in_unit("Rate", model.units().rate().as_deref());

    svg(|area| {
        let (key, plot) = area.split_vertically(KEY_HEIGHT);
        draw_key(&key, &logged.key(("Pump", PUMP.into())))?;
        let mut chart = over_cycle(&plot, model, (&name, around(shown, 0.05)))?;
        logged.draw(&mut chart)?;
        let pump = [(0.0, flow), (period, flow)];
        chart.draw_series(LineSeries::new(pump, PUMP.stroke_width(2)))?;
        chart.draw_series(LineSeries::new(nominal, INK.stroke_width(2)))?;
        Ok(())
    })
}

/// The band over the logged cycles' draws. It is thin beside all that is drawn, so the nominal
/// draw is taken off everything.
pub(crate) fn band(model: &Model) -> Result<String, ChartError> {
    let band = Band::of(model);
    let logged = LoggedLines::of(model, |times, drawn| band.beyond_nominal(times, drawn));
    let nominal = band.beyond_nominal(&band.times, &band.nominal);
    // Along the least, and back along the most.
    let mut outline = band.beyond_nominal(&band.times, &band.least);
    let most = band.beyond_nominal(&band.times, &band.most);
    outline.extend(most.into_iter().rev());

    let mut shown = logged.heights();
    shown.extend(outline.iter().map(|(_, volume)| *volume));
    let name = in_unit("Drawn beyond nominal", model.units().volume());

    svg(|area| {
        let (key, plot) = area.split_vertically(KEY_HEIGHT);
        draw_key(&key, &logged.key(("Band", WATER.mix(0.2))))?;
        let mut chart = over_cycle(&plot, model, (&name, around(shown, 0.05)))?;
        chart.draw_series([Polygon::new(outline.clone(), WATER.mix(0.2))])?;
        logged.draw(&mut chart)?;
        chart.draw_series([PathElement::new(outline, WATER.stroke_width(2))])?;
        chart.draw_series(LineSeries::new(nominal, INK.stroke_width(2)))?;
        Ok(())
    })
}

/// The band in floats: the times of its corners, and the volumes drawn by each.
#[derive(Default)]
struct Band {
    times: Vec<f64>,
    least: Vec<f64>,
    nominal: Vec<f64>,
    most: Vec<f64>,
}

impl Band {
    fn of(model: &Model) -> Band {
        let mut band = Band::default();
        for (time, [least, nominal, most]) in &model.draw() {
            band.times.push(approximate(time));
            band.least.push(approximate(least));
            band.nominal.push(approximate(nominal));
            band.most.push(approximate(most));
        }
        band
    }

    /// The nominal draw by any time, on the line between two corners.
    fn nominal_at(&self, time: f64) -> f64 {
        let Band { times, nominal, .. } = self;
        let next = times.partition_point(|corner| *corner < time);
        let next = next.clamp(1, times.len() - 1);
        let share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        nominal[next - 1] + share * (nominal[next] - nominal[next - 1])
    }

    /// A draw, less the nominal one.
    fn beyond_nominal(&self, times: &[f64], drawn: &[f64]) -> Polyline {
        let corners = times.iter().zip(drawn);
        corners
            .map(|(time, drawn)| (*time, drawn - self.nominal_at(*time)))
            .collect()
    }
}

/// The slopes between the corners of a draw, as steps.
fn rates(times: &[f64], drawn: &[f64]) -> Polyline {
    let mut steps = Polyline::new();
    for ([from, until], [before, after]) in times.array_windows().zip(drawn.array_windows()) {
        let rate = (after - before) / (until - from);
        steps.extend([(*from, rate), (*until, rate)]);
    }
    steps
}

/// A line for each cycle in the model's sample of its log, by whether the band holds the cycle.
#[derive(Default)]
struct LoggedLines {
    kept: Vec<Polyline>,
    not_kept: Vec<Polyline>,
}

impl LoggedLines {
    /// `line_of` makes a cycle's line from its times and the volumes drawn by then.
    fn of(model: &Model, line_of: impl Fn(&[f64], &[f64]) -> Polyline) -> LoggedLines {
        let mut lines = LoggedLines::default();
        let Some(logged) = model.logged() else {
            return lines;
        };
        let from_zero = |values: &[f64]| [&[0.0], values].concat();
        let times = from_zero(&logged.times);
        for cycle in &logged.samples {
            let line = line_of(&times, &from_zero(&cycle.drawn));
            if cycle.kept {
                lines.kept.push(line);
            } else {
                lines.not_kept.push(line);
            }
        }
        lines
    }

    /// All that the vertical axis must have room for.
    fn heights(&self) -> Vec<f64> {
        let points = self.kept.iter().chain(&self.not_kept).flatten();
        points.map(|(_, height)| *height).collect()
    }

    /// The key of a chart with these lines, the nominal one and one thing more.
    fn key(&self, other: KeyEntry) -> Vec<KeyEntry> {
        let mut entries = vec![("Nominal", INK.into()), other];
        if !self.kept.is_empty() {
            entries.push(("Kept", WATER.mix(0.8)));
        }
        if !self.not_kept.is_empty() {
            entries.push(("Not kept", GREY.into()));
        }
        entries
    }

    /// The kept cycles go on top.
    fn draw(&self, chart: &mut Chart<'_, '_>) -> Drawn {
        for line in &self.not_kept {
            chart.draw_series([PathElement::new(line.clone(), GREY.mix(0.45))])?;
        }
        for line in &self.kept {
            chart.draw_series([PathElement::new(line.clone(), WATER.mix(0.45))])?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draws_slopes_are_steps() {
        assert_eq!(
            rates(&[0.0, 2.0, 6.0], &[0.0, 6.0, 8.0]),
            [(0.0, 3.0), (2.0, 3.0), (2.0, 0.5), (6.0, 0.5)]
        );
    }

    #[test]
    fn the_nominal_draw_is_taken_off_between_its_corners_too() {
        let band = Band {
            times: vec![0.0, 2.0, 6.0],
            nominal: vec![0.0, 6.0, 8.0],
            ..Band::default()
        };
        assert_eq!(
            band.beyond_nominal(&[0.0, 1.0, 4.0], &[0.0, 4.0, 6.5]),
            [(0.0, 0.0), (1.0, 1.0), (4.0, -0.5)]
        );
    }
}
