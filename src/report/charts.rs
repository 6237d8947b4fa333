//! The charts of one controller against the reading.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Controller, Law, Switch};
use pumpsynth_qe::{Rational, approximate};

use super::frame::{INK, PUMP, WATER, around, axes, font, svg};
use crate::text::{capitalised, times_at_ends};

const START: &str = "Reading at the start of the cycle, v0";
const TIME: &str = "Time since the reading";
/// Points land on whole pixels, so a curve with more of them than this looks wobbly.
const POINTS_ACROSS: f64 = 12.0;

fn starts(controller: &Controller<'_>) -> std::ops::Range<f64> {
    around([controller.low, controller.high].map(approximate), 0.03)
}

/// The worst start, or a fraction next to it.
pub(super) fn costly_reading(controller: &Controller<'_>) -> Rational {
    controller.worst_start.lower_approximation(4).max(controller.low.clone())
}

pub(super) fn switches(controller: &Controller<'_>) -> Result<String, String> {
    let edge = |law: &Law, switch: &Switch| {
        let [first, last] = times_at_ends(&law.span, switch);
        [(law.span.from.approximate(), first), (law.span.to.approximate(), last)]
    };
    svg(|area| {
        let mut chart = axes(area, (START, starts(controller)), (TIME, 0.0..approximate(controller.model.period())))?;
        for (law, run) in controller.laws.iter().flat_map(|law| law.switches.chunks_exact(2).map(move |run| (law, run)))
        {
            let (on, off) = (edge(law, &run[0]), edge(law, &run[1]));
            chart.draw_series([Polygon::new([on[0], on[1], off[1], off[0]], PUMP.mix(0.3))])?;
            // A piece may be a single reading, which has no area to shade.
            let lines = if law.span.from == law.span.to { vec![[on[0], off[0]]] } else { vec![on, off] };
            chart.draw_series(lines.into_iter().map(|line| PathElement::new(line, PUMP.stroke_width(2))))?;
        }
        Ok(())
    })
}

pub(super) fn cost(controller: &Controller<'_>) -> Result<String, String> {
    let curve = |law: &Law| -> Vec<(f64, f64)> {
        let ([c0, c1, c2], from, to) =
            (law.cost.each_ref().map(approximate), law.span.from.approximate(), law.span.to.approximate());
        let count = ((to - from) / approximate(&(controller.high - controller.low)) * POINTS_ACROSS).max(1.0).ceil();
        (0..=count as u32)
            .map(|k| from + (to - from) * f64::from(k) / count)
            .map(|v| (v, (c2 * v + c1) * v + c0))
            .collect()
    };
    let (curves, value, range) =
        (controller.laws.iter().map(curve).collect::<Vec<_>>(), controller.value.approximate(), starts(controller));
    let title = format!("{} over the cycle", capitalised(controller.model.cost().name()));
    svg(|area| {
        let costs = around(curves.iter().flatten().map(|(_, cost)| *cost), 0.12);
        let mut chart = axes(area, (START, range.clone()), (&title, costs))?;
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
        chart.draw_series(curves.iter().map(|curve| PathElement::new(curve.clone(), WATER.stroke_width(2))))?;
        let end = |law: &Law, at: &Surd| ((at.approximate(), at.apply(&law.cost).approximate()), law.span.contains(at));
        let jumps = controller
            .laws
            .windows(2)
            .filter(|pair| pair[0].span.to.apply(&pair[0].cost) != pair[1].span.from.apply(&pair[1].cost));
        let outer = controller
            .laws
            .first()
            .map(|law| end(law, &law.span.from))
            .into_iter()
            .chain(controller.laws.last().map(|law| end(law, &law.span.to)));
        for (place, is_owned) in jumps.flat_map(|pair| pair.iter().map(|law| end(law, &pair[0].span.to))).chain(outer) {
            chart.draw_series([
                Circle::new(place, 4, if is_owned { WATER } else { WHITE }.filled()),
                Circle::new(place, 4, WATER.stroke_width(2)),
            ])?;
        }
        Ok(())
    })
}
