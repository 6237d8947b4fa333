//! The charts of a whole replay: the three bills, and the range of every cycle.

use plotters::prelude::*;
use plotters::style::text_anchor::VPos;
use pumpsynth_plant::{Model, Replay, ReplayedCycle};

use super::frame::{
    ChartError, GREY, GUARD, INK, KEY_HEIGHT, MAX_BARS, SIZE, WATER, around, draw_key,
    left_aligned, svg, with_crisp_edges,
};
use super::plant::{draw_tank, over_replay, tank_limits, volume_axis};
use crate::text::replay::Comparison;
use crate::text::{level_at, measured};

/// A bar from zero for the controller and for each baseline.
pub(crate) fn comparison_bars(comparison: &Comparison) -> Result<String, ChartError> {
    const PADDING: i32 = 20;
    const ROW_HEIGHT: i32 = 96;
    let rows = [
        ("This controller", WATER, comparison.ours),
        (
            "Trigger levels, tuned with hindsight",
            GREY,
            comparison.triggers,
        ),
        ("Two thresholds", GREY, comparison.baseline),
    ];
    let values = rows.map(|(_, _, value)| value);
    let range = around(values.into_iter().chain([0.0]), 0.0);
    let width = f64::from(SIZE.0 as i32 - 2 * PADDING);
    let pixel = |value: f64| {
        let share = (value - range.start) / (range.end - range.start);
        PADDING + (share * width) as i32
    };
    svg(|area| {
        let mut top = 2 * PADDING;
        for (name, colour, value) in rows {
            let caption = format!("{name}: {}", measured(value));
            let style = left_aligned(&INK, VPos::Bottom);
            area.draw(&Text::new(caption, (PADDING, top - 6), style))?;
            let corners = [(pixel(0.0), top), (pixel(value), top + ROW_HEIGHT / 2)];
            area.draw(&Rectangle::new(corners, colour.filled()))?;
            top += ROW_HEIGHT;
        }
        Ok(())
    })
}

/// A bar over the volumes of each cycle. In a long replay, a bar stands for several.
pub(crate) fn cycle_ranges(model: &Model, replay: &Replay) -> Result<String, ChartError> {
    let history = &replay.history;
    let cycles_in_bar = history.len().div_ceil(MAX_BARS).max(1);
    let end = history.len() as f64;
    let reached = [&replay.min, &replay.max].map(|volume| level_at(model, volume.approximate()));
    let volumes = around([tank_limits(model), reached].concat(), 0.12);
    let acted = if model.guard().is_some() {
        "The guard acted"
    } else {
        "Standby levels acted"
    };
    let entries = [("Left alone", WATER.mix(0.45)), (acted, GUARD.into())];

    let picture = svg(|area| {
        let (key, plot) = area.split_vertically(KEY_HEIGHT);
        draw_key(&key, &entries)?;
        let mut chart = over_replay(&plot, replay, end, (&volume_axis(model), volumes))?;
        for (index, cycles) in history.chunks(cycles_in_bar).enumerate() {
            chart.draw_series([range_bar(model, index * cycles_in_bar, cycles)])?;
        }
        draw_tank(&mut chart, model, end)
    })?;
    Ok(with_crisp_edges(&picture))
}

/// The bar for some cycles, of which the first has the number `first`.
fn range_bar(model: &Model, first: usize, cycles: &[ReplayedCycle]) -> Rectangle<(f64, f64)> {
    let mut min = f64::INFINITY;
    let mut max = f64::NEG_INFINITY;
    for cycle in cycles {
        min = min.min(level_at(model, cycle.min));
        max = max.max(level_at(model, cycle.max));
    }
    let colour = if cycles.iter().any(|cycle| cycle.is_guarded) {
        GUARD.into()
    } else {
        WATER.mix(0.45)
    };
    let corners = [(first as f64, min), ((first + cycles.len()) as f64, max)];
    Rectangle::new(corners, colour.filled())
}
