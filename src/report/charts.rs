//! The charts of one controller against the reading.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Controller, ControllerPiece, Switch};
use pumpsynth_qe::{Rational, approximate};

use super::frame::{Chart, Drawn, INK, PUMP, WATER, around, axes, font, svg};
use crate::text::replay::in_unit;
use crate::text::{capitalised, times_at_ends};

const START: &str = "Reading at the start of the cycle, v0";
const TIME: &str = "Time since the reading";
/// Points land on whole pixels, so a curve with more of them than this looks wobbly.
const POINTS_ACROSS: f64 = 12.0;

/// The controller's own laws and its recovery laws, in order of their readings.
fn all_laws<'a>(controller: &Controller<'a>) -> Vec<&'a ControllerPiece> {
    let mut laws: Vec<&ControllerPiece> =
        controller.laws.iter().chain(controller.recovery).collect();
    laws.sort_by_key(|law| (&law.span.from, &law.span.to));
    laws
}

fn starts(controller: &Controller<'_>) -> std::ops::Range<f64> {
    let ends = all_laws(controller)
        .into_iter()
        .flat_map(|law| [&law.span.from, &law.span.to]);
    around(ends.map(Surd::approximate), 0.03)
}

fn start_name(controller: &Controller<'_>) -> String {
    in_unit(START, controller.model.units().volume())
}

/// Sets the interval apart from the readings that are recovered from, if there are any.
fn mark_interval(chart: &mut Chart<'_, '_>, controller: &Controller<'_>) -> Drawn {
    if controller.recovery.is_empty() {
        return Ok(());
    }
    let heights = chart.y_range();
    let [low, high] = [controller.low, controller.high].map(approximate);
    let corners = [(low, heights.start), (high, heights.end)];
    chart
        .draw_series(
            [WATER.mix(0.12).filled(), WATER.mix(0.5).into()]
                .map(|style| Rectangle::new(corners, style)),
        )
        .map(drop)
}

/// The worst start, or a fraction next to it.
pub(super) fn costly_reading(controller: &Controller<'_>) -> Rational {
    controller
        .worst_start
        .lower_approximation(4)
        .max(controller.low.clone())
}

pub(super) fn switches(controller: &Controller<'_>) -> Result<String, String> {
    let edge = |law: &ControllerPiece, switch: &Switch| {
        let [first, last] = times_at_ends(&law.span, switch);
        [
            (law.span.from.approximate(), first),
            (law.span.to.approximate(), last),
        ]
    };
    svg(|area| {
        let time = in_unit(TIME, controller.model.units().time());
        let times = 0.0..approximate(controller.model.period());
        let mut chart = axes(
            area,
            (&start_name(controller), starts(controller)),
            (&time, times),
        )?;
        mark_interval(&mut chart, controller)?;
        for (law, run) in all_laws(controller)
            .into_iter()
            .flat_map(|law| law.switches.chunks_exact(2).map(move |run| (law, run)))
        {
            let (on, off) = (edge(law, &run[0]), edge(law, &run[1]));
            chart.draw_series([Polygon::new([on[0], on[1], off[1], off[0]], PUMP.mix(0.3))])?;
            // A piece may be a single reading, which has no area to shade.
            let lines = if law.span.from == law.span.to {
                vec![[on[0], off[0]]]
            } else {
                vec![on, off]
            };
            chart.draw_series(
                lines
                    .into_iter()
                    .map(|line| PathElement::new(line, PUMP.stroke_width(2))),
            )?;
        }
        Ok(())
    })
}

pub(super) fn cost(controller: &Controller<'_>) -> Result<String, String> {
    let laws = all_laws(controller);
    let range = starts(controller);
    let width = laws[laws.len() - 1].span.to.approximate() - laws[0].span.from.approximate();
    let curve = |law: &&ControllerPiece| -> Vec<(f64, f64)> {
        let ([c0, c1, c2], from, to) = (
            law.cost.each_ref().map(approximate),
            law.span.from.approximate(),
            law.span.to.approximate(),
        );
        let count = ((to - from) / width * POINTS_ACROSS).max(1.0).ceil();
        (0..=count as u32)
            .map(|k| from + (to - from) * f64::from(k) / count)
            .map(|v| (v, (c2 * v + c1) * v + c0))
            .collect()
    };
    let curves: Vec<_> = laws.iter().map(curve).collect();
    let value = controller.value.approximate();
    let title = format!(
        "{} over the cycle",
        capitalised(controller.model.cost().name())
    );
    svg(|area| {
        let costs = around(curves.iter().flatten().map(|(_, cost)| *cost), 0.12);
        let mut chart = axes(
            area,
            (&start_name(controller), range.clone()),
            (&title, costs),
        )?;
        mark_interval(&mut chart, controller)?;
        chart.draw_series(DashedLineSeries::new(
            [(range.start, value), (range.end, value)],
            6,
            4,
            INK.stroke_width(1),
        ))?;
        let name = Text::new(
            format!("Value {}", controller.value.rounded()),
            (6, -4),
            font(&INK).pos(Pos::new(HPos::Left, VPos::Bottom)),
        );
        chart.draw_series([EmptyElement::at((range.start, value)) + name])?;
        chart.draw_series(
            curves
                .iter()
                .map(|curve| PathElement::new(curve.clone(), WATER.stroke_width(2))),
        )?;
        let end = |law: &ControllerPiece, at: &Surd| {
            (
                (at.approximate(), at.apply(&law.cost).approximate()),
                law.span.contains(at),
            )
        };
        let jumps = laws.windows(2).filter(|pair| {
            pair[0].span.to.apply(&pair[0].cost) != pair[1].span.from.apply(&pair[1].cost)
        });
        let outer = laws
            .first()
            .map(|law| end(law, &law.span.from))
            .into_iter()
            .chain(laws.last().map(|law| end(law, &law.span.to)));
        for (place, is_owned) in jumps
            .flat_map(|pair| pair.iter().map(|law| end(law, &pair[0].span.to)))
            .chain(outer)
        {
            chart.draw_series([
                Circle::new(place, 4, if is_owned { WATER } else { WHITE }.filled()),
                Circle::new(place, 4, WATER.stroke_width(2)),
            ])?;
        }
        Ok(())
    })
}
