//! What all the charts share: their size, colours, axes and key.

use std::io;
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
/// A row of bars is thinned to about this many.
pub(super) const MAX_BARS: usize = 400;

pub(super) const INK: RGBColor = RGBColor(28, 36, 48);
pub(super) const WATER: RGBColor = RGBColor(0, 102, 170);
pub(super) const PUMP: RGBColor = RGBColor(222, 140, 0);
pub(super) const LIMIT: RGBColor = RGBColor(190, 30, 45);
pub(super) const GUARD: RGBColor = RGBColor(0, 130, 80);
pub(super) const GREY: RGBColor = RGBColor(135, 143, 155);
const GRID_LINE: RGBColor = RGBColor(230, 233, 238);

/// The plotting library needs an axis to span a fair number of floats.
const LEAST_RELATIVE_WIDTH: f64 = 1e-5;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Chart<'a, 'b> =
    ChartContext<'b, SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<io::Error>>;
/// Points on a chart, to be joined in order.
pub(super) type Polyline = Vec<(f64, f64)>;
/// A name in a key, with its colour.
pub(super) type KeyEntry = (&'static str, RGBAColor);

/// The plotting library has refused to draw something.
#[derive(Debug, thiserror::Error)]
#[error("cannot draw a chart: {0}")]
pub(crate) struct ChartError(DrawingAreaErrorKind<io::Error>);

pub(super) fn font(colour: &RGBColor) -> TextStyle<'static> {
    ("sans-serif", 15).into_font().color(colour)
}

/// The style of text that begins at its place, which is its top, middle or bottom as `anchor` says.
pub(super) fn left_aligned(colour: &RGBColor, anchor: VPos) -> TextStyle<'static> {
    font(colour).pos(Pos::new(HPos::Left, anchor))
}

/// An SVG element of the usual size.
pub(super) fn svg(draw: impl FnOnce(&Area<'_>) -> Drawn) -> Result<String, ChartError> {
    sized_svg(SIZE, draw)
}

pub(super) fn sized_svg(
    size: (u32, u32),
    draw: impl FnOnce(&Area<'_>) -> Drawn,
) -> Result<String, ChartError> {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
    draw(&area).map_err(ChartError)?;
    area.present().map_err(ChartError)?;
    drop(area);
    Ok(text)
}

/// For a chart whose rectangles touch. Without this, they show hairlines when it is scaled.
pub(super) fn with_crisp_edges(svg: &str) -> String {
    svg.replace("<rect ", "<rect shape-rendering=\"crispEdges\" ")
}

/// The range of an axis for some values, widened on both sides by a share of its width. It is never
/// too narrow to draw.
pub(super) fn around(values: impl IntoIterator<Item = f64>, share: f64) -> Range<f64> {
    let mut finite = values.into_iter().filter(|value| value.abs() < 1e300);
    let mut low = finite.next().unwrap_or(0.0);
    let mut high = low;
    for value in finite {
        low = low.min(value);
        high = high.max(value);
    }
    let least_width = low.abs().max(high.abs()) * LEAST_RELATIVE_WIDTH;
    let padding = if high - low > least_width {
        (high - low) * share
    } else if least_width > 0.0 {
        least_width * 100.0
    } else {
        1.0
    };
    low - padding..high + padding
}

/// The text at a tick of an axis.
pub(super) fn label(value: &f64) -> String {
    // Ticks are sums of floats, so zero may come out as a tiny number.
    rounded(if value.abs() < 1e-12 { 0.0 } else { *value })
}

/// An empty chart. Each axis is given by its name and its range.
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
    (x_name, x_range): (&str, Range<f64>),
    (y_name, y_range): (&str, Range<f64>),
    x_label: &dyn Fn(&f64) -> String,
) -> Drawn<Chart<'a, 'b>> {
    let mut chart = ChartBuilder::on(area)
        .margin_top(10)
        .margin_right(18)
        .x_label_area_size(42)
        .y_label_area_size(62)
        .build_cartesian_2d(x_range, y_range)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(GRID_LINE)
        .axis_style(INK)
        .label_style(font(&INK))
        .x_labels(8)
        .y_labels(8)
        .x_label_formatter(x_label)
        .y_label_formatter(&label)
        .x_desc(x_name)
        .y_desc(y_name)
        .draw()?;
    Ok(chart)
}

/// A horizontal dashed line.
pub(super) fn dashed_line(
    chart: &mut Chart<'_, '_>,
    across: Range<f64>,
    height: f64,
    colour: RGBColor,
) -> Drawn {
    let ends = [(across.start, height), (across.end, height)];
    chart.draw_series(DashedLineSeries::new(ends, 6, 4, colour.stroke_width(1)))?;
    Ok(())
}

/// Says what each colour means, in one row, so that it hides nothing of the chart.
pub(super) fn draw_key(area: &Area<'_>, entries: &[(&str, RGBAColor)]) -> Drawn {
    let mut left = KEY_INDENT;
    for (name, colour) in entries {
        let swatch = [(left, 6), (left + 10, 16)];
        area.draw(&Rectangle::new(swatch, colour.filled()))?;
        let style = left_aligned(&INK, VPos::Center);
        area.draw(&Text::new(*name, (left + 14, 12), style))?;
        // The browser chooses the font, so a letter is taken to be about 7 pixels wide.
        left += 28 + 7 * name.len() as i32;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_leaves_out_what_is_not_finite_and_always_has_a_width() {
        assert_eq!(around([6.0, f64::INFINITY, 2.0, f64::NAN], 0.25), 1.0..7.0);
        assert_eq!(around([], 0.25), -1.0..1.0);
        assert!(around([5.0, 5.0], 0.0).contains(&5.004));
    }
}
