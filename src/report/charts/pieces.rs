//! The charts of a controller's pieces against the reading: the switch times, and the cost.

use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::VPos;
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Controller, ControllerPiece, Switch};
use pumpsynth_qe::approximate;

use super::frame::{
    Area, Chart, ChartError, Drawn, INK, PUMP, Polyline, WATER, around, axes, dashed_line,
    left_aligned, svg,
};
use crate::text::{capitalised, in_unit, times_at_ends};

const READING: &str = "Reading at the start of the cycle, v0";
const TIME: &str = "Time since the reading";
/// Points land on whole pixels, so a curve with more of them than this looks wobbly.
const POINTS_ACROSS: f64 = 12.0;

/// Each run of each piece, shaded between its two switches.
pub(crate) fn switches(controller: &Controller<'_>) -> Result<String, ChartError> {
    let time = in_unit(TIME, controller.model.units().time());
    let times = 0.0..approximate(controller.model.period());
    svg(|area| {
        let mut chart = over_readings(area, controller, (&time, times))?;
        for piece in all_pieces(controller) {
            for run in piece.switches.chunks_exact(2) {
                draw_run(&mut chart, piece, &run[0], &run[1])?;
            }
        }
        Ok(())
    })
}

/// Each piece's cost, under a line at the controller's value.
pub(crate) fn cost(controller: &Controller<'_>) -> Result<String, ChartError> {
    let pieces = all_pieces(controller);
    let first = pieces[0].span.from.approximate();
    let last = pieces[pieces.len() - 1].span.to.approximate();
    let curves: Vec<Polyline> = pieces
        .iter()
        .map(|piece| cost_curve(piece, last - first))
        .collect();
    let costs = around(curves.iter().flatten().map(|(_, cost)| *cost), 0.12);
    let name = capitalised(controller.model.cost().name());
    let title = format!("{name} over the cycle");

    svg(|area| {
        let mut chart = over_readings(area, controller, (&title, costs))?;
        draw_value(&mut chart, controller)?;
        for curve in curves {
            chart.draw_series([PathElement::new(curve, WATER.stroke_width(2))])?;
        }
        for (piece, reading) in marked_ends(&pieces) {
            draw_end(&mut chart, piece, reading)?;
        }
        Ok(())
    })
}

/// The controller's own pieces and those for recovery, in order of their readings.
fn all_pieces<'a>(controller: &Controller<'a>) -> Vec<&'a ControllerPiece> {
    let mut pieces: Vec<_> = controller.laws.iter().chain(controller.recovery).collect();
    pieces.sort_by_key(|piece| (&piece.span.from, &piece.span.to));
    pieces
}

/// The axis for the readings that have a piece.
fn readings(controller: &Controller<'_>) -> Range<f64> {
    let ends = all_pieces(controller)
        .into_iter()
        .flat_map(|piece| [&piece.span.from, &piece.span.to]);
    around(ends.map(Surd::approximate), 0.03)
}

/// An empty chart of those readings. If some are for recovery, the interval is set apart.
fn over_readings<'a, 'b>(
    area: &'b Area<'a>,
    controller: &Controller<'_>,
    y: (&str, Range<f64>),
) -> Drawn<Chart<'a, 'b>> {
    let name = in_unit(READING, controller.model.units().volume());
    let mut chart = axes(area, (&name, readings(controller)), y)?;
    if !controller.recovery.is_empty() {
        let heights = chart.y_range();
        let [low, high] = [controller.low, controller.high].map(approximate);
        let corners = [(low, heights.start), (high, heights.end)];
        chart.draw_series([
            Rectangle::new(corners, WATER.mix(0.12).filled()),
            Rectangle::new(corners, WATER.mix(0.5)),
        ])?;
    }
    Ok(chart)
}

fn draw_run(
    chart: &mut Chart<'_, '_>,
    piece: &ControllerPiece,
    on: &Switch,
    off: &Switch,
) -> Drawn {
    let span = &piece.span;
    let edge = |switch: &Switch| {
        let [first, last] = times_at_ends(span, switch);
        [
            (span.from.approximate(), first),
            (span.to.approximate(), last),
        ]
    };
    let on = edge(on);
    let off = edge(off);
    chart.draw_series([Polygon::new([on[0], on[1], off[1], off[0]], PUMP.mix(0.3))])?;
    // A piece may be a single reading, which has no area to shade.
    let lines = if span.from == span.to {
        vec![[on[0], off[0]]]
    } else {
        vec![on, off]
    };
    for line in lines {
        chart.draw_series([PathElement::new(line, PUMP.stroke_width(2))])?;
    }
    Ok(())
}

/// Points on a piece's cost, as many as its share of `whole_width` deserves.
fn cost_curve(piece: &ControllerPiece, whole_width: f64) -> Polyline {
    let [c0, c1, c2] = piece.cost.each_ref().map(approximate);
    let from = piece.span.from.approximate();
    let width = piece.span.to.approximate() - from;
    let steps = (width / whole_width * POINTS_ACROSS).max(1.0).ceil();
    (0..=steps as u32)
        .map(|step| from + width * f64::from(step) / steps)
        .map(|v0| (v0, (c2 * v0 + c1) * v0 + c0))
        .collect()
}

fn draw_value(chart: &mut Chart<'_, '_>, controller: &Controller<'_>) -> Drawn {
    let readings = readings(controller);
    let value = controller.value.approximate();
    dashed_line(chart, readings.clone(), value, INK)?;
    let name = format!("Value {}", controller.value.rounded());
    let name = Text::new(name, (6, -4), left_aligned(&INK, VPos::Bottom));
    chart.draw_series([EmptyElement::at((readings.start, value)) + name])?;
    Ok(())
}

/// The ends that get a dot: both sides of each jump in the cost, then the two outermost.
fn marked_ends<'a>(pieces: &[&'a ControllerPiece]) -> Vec<(&'a ControllerPiece, &'a Surd)> {
    let mut ends = Vec::new();
    for &[left, right] in pieces.array_windows() {
        let border = &left.span.to;
        if border.apply(&left.cost) != right.span.from.apply(&right.cost) {
            ends.extend([(left, border), (right, border)]);
        }
    }
    if let (Some(&first), Some(&last)) = (pieces.first(), pieces.last()) {
        ends.extend([(first, &first.span.from), (last, &last.span.to)]);
    }
    ends
}

/// A dot on a piece's cost: filled if the piece holds at that reading, and else open.
fn draw_end(chart: &mut Chart<'_, '_>, piece: &ControllerPiece, reading: &Surd) -> Drawn {
    let cost = reading.apply(&piece.cost);
    let place = (reading.approximate(), cost.approximate());
    let fill = if piece.span.contains(reading) {
        WATER
    } else {
        WHITE
    };
    chart.draw_series([
        Circle::new(place, 4, fill.filled()),
        Circle::new(place, 4, WATER.stroke_width(2)),
    ])?;
    Ok(())
}
