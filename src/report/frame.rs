//! What all the charts share: their size, colours and axes.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use pumpsynth_qe::rounded;

pub(super) const SIZE: (u32, u32) = (480, 330);
/// For a chart that takes both columns.
pub(super) const WIDE_SIZE: (u32, u32) = (984, 330);
pub(super) const KEY_HEIGHT: u32 = 20;
const KEY_INDENT: i32 = 62;
pub(super) const INK: RGBColor = RGBColor(28, 36, 48);
pub(super) const WATER: RGBColor = RGBColor(0, 102, 170);
pub(super) const PUMP: RGBColor = RGBColor(222, 140, 0);
pub(super) const LIMIT: RGBColor = RGBColor(190, 30, 45);
pub(super) const GUARD: RGBColor = RGBColor(0, 130, 80);
pub(super) const RIVAL: RGBColor = RGBColor(135, 143, 155);
const RULE: RGBColor = RGBColor(230, 233, 238);
/// The plotting library needs an axis to span a fair number of floats.
const LEAST_RELATIVE_WIDTH: f64 = 1e-5;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Chart<'a, 'b> =
    ChartContext<'b, SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

pub(super) fn font(colour: &RGBColor) -> TextStyle<'static> {
    ("sans-serif", 15).into_font().color(colour)
}

/// An SVG element.
pub(super) fn svg(draw: impl FnOnce(&Area<'_>) -> Drawn) -> Result<String, String> {
    sized_svg(SIZE, draw)
}

pub(super) fn sized_svg(
    size: (u32, u32),
    draw: impl FnOnce(&Area<'_>) -> Drawn,
) -> Result<String, String> {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
    draw(&area)
        .and_then(|()| area.present())
        .map_err(|cause| format!("cannot draw a chart: {cause}"))?;
    drop(area);
    Ok(text)
}

/// A range around some values, widened on both sides by a share of its width.
pub(super) fn around(values: impl IntoIterator<Item = f64>, share: f64) -> Range<f64> {
    let finite = values.into_iter().filter(|value| value.abs() < 1e300);
    let (low, high) = finite
        .fold(None, |ends: Option<(f64, f64)>, x| {
            Some(ends.map_or((x, x), |(low, high)| (low.min(x), high.max(x))))
        })
        .unwrap_or_default();
    let least = low.abs().max(high.abs()) * LEAST_RELATIVE_WIDTH;
    let pad = if high - low > least {
        (high - low) * share
    } else if least > 0.0 {
        least * 100.0
    } else {
        1.0
    };
    low - pad..high + pad
}

pub(super) fn label(value: &f64) -> String {
    // Ticks are sums of floats, so zero may come out as a tiny number.
    rounded(if value.abs() < 1e-12 { 0.0 } else { *value })
}

/// An empty chart with labelled axes.
pub(super) fn axes<'a, 'b>(
    area: &'b Area<'a>,
    x: (&str, Range<f64>),
    y: (&str, Range<f64>),
) -> Drawn<Chart<'a, 'b>> {
    axes_with(area, x, y, &label)
}

/// The same, with its own way to label the values along the bottom.
pub(super) fn axes_with<'a, 'b>(
    area: &'b Area<'a>,
    x: (&str, Range<f64>),
    y: (&str, Range<f64>),
    x_label: &dyn Fn(&f64) -> String,
) -> Drawn<Chart<'a, 'b>> {
    let mut chart = ChartBuilder::on(area)
        .margin_top(10)
        .margin_right(18)
        .x_label_area_size(42)
        .y_label_area_size(62)
        .build_cartesian_2d(x.1, y.1)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RULE)
        .axis_style(INK)
        .label_style(font(&INK))
        .x_labels(8)
        .y_labels(8)
        .x_label_formatter(x_label)
        .y_label_formatter(&label)
        .x_desc(x.0)
        .y_desc(y.0)
        .draw()?;
    Ok(chart)
}

/// Says what each colour means, in one row, so that it hides nothing of the chart.
pub(super) fn draw_key(area: &Area<'_>, entries: &[(&str, RGBAColor)]) -> Drawn {
    let mut left = KEY_INDENT;
    for (name, colour) in entries {
        area.draw(&Rectangle::new(
            [(left, 6), (left + 10, 16)],
            colour.filled(),
        ))?;
        area.draw(&Text::new(
            *name,
            (left + 14, 12),
            font(&INK).pos(Pos::new(HPos::Left, VPos::Center)),
        ))?;
        left += 28 + 7 * name.len() as i32;
    }
    Ok(())
}
