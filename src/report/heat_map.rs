//! The value of each interval, as a colour.

use plotters::prelude::*;
use pumpsynth_plant::{Controller, Overview};
use pumpsynth_qe::approximate;

use super::frame::{INK, LIMIT, SIZE, around, axes, font, label, svg};
use crate::text::replay::in_unit;

const KEY_WIDTH: u32 = 84;
const SHADES: u32 = 48;

pub(super) fn draw(controller: &Controller<'_>, overview: &Overview) -> Result<String, String> {
    let (half, best) = (
        approximate(&overview.step) / 2.0,
        (approximate(controller.low), approximate(controller.high)),
    );
    let cells: Vec<[f64; 3]> = overview
        .cells
        .iter()
        .map(|cell| {
            [
                approximate(&cell.point[0]),
                approximate(&cell.point[1]),
                cell.value.approximate(),
            ]
        })
        .collect();
    let side = |axis: usize, best: f64| {
        around(
            cells
                .iter()
                .map(|cell| cell[axis])
                .chain([best])
                .flat_map(|x| [x - half, x + half]),
            0.04,
        )
    };
    let values = around(
        cells
            .iter()
            .map(|cell| cell[2])
            .chain([controller.value.approximate()]),
        0.0,
    );
    let share = |value: f64| (value - values.start) / (values.end - values.start);
    // The best are the brightest.
    let colour = |value: f64| ViridisRGB::get_color((1.0 - share(value)).clamp(0.0, 1.0)).filled();
    let picture = svg(|area| {
        let (map, key) = area.split_horizontally(SIZE.0 - KEY_WIDTH);
        let [low, high] = ["Lower end, L", "Upper end, U"]
            .map(|name| in_unit(name, controller.model.units().volume()));
        let mut chart = axes(&map, (&low, side(0, best.0)), (&high, side(1, best.1)))?;
        chart.draw_series(cells.iter().map(|[low, high, value]| {
            Rectangle::new(
                [(low - half, high - half), (low + half, high + half)],
                colour(*value),
            )
        }))?;
        chart.draw_series([Circle::new(best, 6, LIMIT.stroke_width(2))])?;

        let mut key = ChartBuilder::on(&key)
            .margin_top(10)
            .margin_bottom(42)
            .right_y_label_area_size(KEY_WIDTH - 14)
            .build_cartesian_2d(0.0..1.0, values.clone())?;
        key.configure_mesh()
            .disable_mesh()
            .label_style(font(&INK))
            .y_labels(6)
            .y_label_formatter(&|value| format!("\u{a0}\u{a0}{}", label(value)))
            .y_desc(format!("Worst {}", controller.model.cost().name()))
            .draw()?;
        let level =
            |k: u32| values.start + (values.end - values.start) * f64::from(k) / f64::from(SHADES);
        key.draw_series(
            (0..SHADES)
                .map(|k| Rectangle::new([(0.0, level(k)), (1.0, level(k + 1))], colour(level(k)))),
        )
        .map(drop)
    })?;
    // Without this, scaled cells show hairlines between them.
    Ok(picture.replace("<rect ", "<rect shape-rendering=\"crispEdges\" "))
}
