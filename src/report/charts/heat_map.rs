//! The value of each interval, as a colour.

use std::ops::Range;

use plotters::prelude::*;
use pumpsynth_plant::{Controller, Overview};
use pumpsynth_qe::approximate;

use super::frame::{
    Area, ChartError, Drawn, INK, LIMIT, SIZE, around, axes, font, label, svg, with_crisp_edges,
};
use crate::text::in_unit;

pub(super) const KEY_WIDTH: u32 = 84;
const SHADES: u32 = 48;

/// A cell in floats.
struct Tile {
    low: f64,
    high: f64,
    value: f64,
}

/// A square for each of the overview's cells, and a ring on the controller's own.
pub(crate) fn draw(controller: &Controller<'_>, overview: &Overview) -> Result<String, ChartError> {
    let half_step = approximate(&overview.step) / 2.0;
    let tiles: Vec<Tile> = overview
        .cells
        .iter()
        .map(|cell| Tile {
            low: approximate(&cell.point[0]),
            high: approximate(&cell.point[1]),
            value: cell.value.approximate(),
        })
        .collect();
    let best = Tile {
        low: approximate(controller.low),
        high: approximate(controller.high),
        value: controller.value.approximate(),
    };

    let shown = || tiles.iter().chain([&best]);
    let edges = |middle: f64| [middle - half_step, middle + half_step];
    let lows = around(shown().flat_map(|tile| edges(tile.low)), 0.04);
    let highs = around(shown().flat_map(|tile| edges(tile.high)), 0.04);
    let values = around(shown().map(|tile| tile.value), 0.0);
    let unit = controller.model.units().volume();
    let low_name = in_unit("Lower end, L", unit);
    let high_name = in_unit("Upper end, U", unit);

    let picture = svg(|area| {
        let (map, key) = area.split_horizontally(SIZE.0 - KEY_WIDTH);
        let mut chart = axes(&map, (&low_name, lows), (&high_name, highs))?;
        chart.draw_series(tiles.iter().map(|tile| {
            let [left, right] = edges(tile.low);
            let [bottom, top] = edges(tile.high);
            Rectangle::new([(left, bottom), (right, top)], shade(tile.value, &values))
        }))?;
        let ring = Circle::new((best.low, best.high), 6, LIMIT.stroke_width(2));
        chart.draw_series([ring])?;
        let name = format!("Worst {}", controller.model.cost().name());
        draw_scale(&key, &name, &values)
    })?;
    Ok(with_crisp_edges(&picture))
}

/// The colour of one of the `values`. The best are the brightest.
pub(super) fn shade(value: f64, values: &Range<f64>) -> ShapeStyle {
    let share = (value - values.start) / (values.end - values.start);
    ViridisRGB::get_color((1.0 - share).clamp(0.0, 1.0)).filled()
}

/// A strip that says which value each colour stands for.
pub(super) fn draw_scale(area: &Area<'_>, name: &str, values: &Range<f64>) -> Drawn {
    let mut scale = ChartBuilder::on(area)
        .margin_top(10)
        .margin_bottom(42)
        .right_y_label_area_size(KEY_WIDTH - 14)
        .build_cartesian_2d(0.0..1.0, values.clone())?;
    scale
        .configure_mesh()
        .disable_mesh()
        .label_style(font(&INK))
        .y_labels(6)
        .y_label_formatter(&|value| format!("\u{a0}\u{a0}{}", label(value)))
        .y_desc(name)
        .draw()?;
    let width = values.end - values.start;
    let value_at = |index: u32| values.start + width * f64::from(index) / f64::from(SHADES);
    scale.draw_series((0..SHADES).map(|index| {
        let bottom = value_at(index);
        let top = value_at(index + 1);
        Rectangle::new([(0.0, bottom), (1.0, top)], shade(bottom, values))
    }))?;
    Ok(())
}
