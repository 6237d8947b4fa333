//! A sweep's value against its keys.

use std::ops::Range;

use plotters::prelude::*;

use super::frame::{
    ChartError, GREY, GUARD, INK, KEY_HEIGHT, LIMIT, PUMP, WATER, WIDE_SIZE, around, axes,
    draw_key, label, sized_svg, with_crisp_edges,
};
use super::heat_map::{KEY_WIDTH, draw_scale, shade};
use crate::sweep::{Point, Sweep};
use crate::text::escaped;

/// More lines than there are colours are thinned.
const COLOURS: [RGBColor; 6] = [WATER, PUMP, GUARD, LIMIT, INK, GREY];
/// A line with more points has no dots.
const MAX_DOTS: usize = 100;

/// A key, with each of its values once and in order.
pub(crate) struct Side {
    pub(crate) name: String,
    values: Vec<f64>,
}

/// A sweep's least values, by the first one or two of its keys that vary.
pub(crate) struct Grid {
    pub(crate) across: Side,
    pub(crate) up: Option<Side>,
    /// Whether further keys vary.
    pub(crate) hides_keys: bool,
    value_name: String,
    /// A row for each value of `up`, or else one.
    rows: Vec<Vec<Option<f64>>>,
}

impl Side {
    fn of(sweep: &Sweep, key: &str) -> Side {
        let mut values = Vec::from_iter(sweep.points.iter().filter_map(|point| point.set(key)));
        values.sort_by(f64::total_cmp);
        values.dedup();
        let name = key.to_owned();
        Side { name, values }
    }

    fn place_of(&self, point: &Point) -> Option<usize> {
        let value = point.set(&self.name)?;
        Some(self.values.partition_point(|other| *other < value))
    }

    /// The edges of a value's tile, which lie halfway to its neighbours. It has at least one.
    fn edges(&self, place: usize) -> [f64; 2] {
        let middle = self.values[place];
        let below = place
            .checked_sub(1)
            .map(|place| middle - self.values[place]);
        let above = self.values.get(place + 1).map(|next| next - middle);
        let [below, above] = [below.or(above), above.or(below)].map(Option::unwrap_or_default);
        [middle - below / 2.0, middle + above / 2.0]
    }

    fn span_of_tiles(&self) -> Range<f64> {
        let ends = [0, self.values.len() - 1];
        around(ends.into_iter().flat_map(|end| self.edges(end)), 0.0)
    }
}

impl Grid {
    /// `None` if no key varies, or no point has a value.
    pub(crate) fn of(sweep: &Sweep) -> Option<Grid> {
        sweep.best()?;
        let sides = sweep.keys.iter().map(|key| Side::of(sweep, key));
        let mut varying = sides.filter(|side| side.values.len() > 1);
        let across = varying.next()?;
        let up = varying.next();
        let height = up.as_ref().map_or(1, |up| up.values.len());
        if height * across.values.len() > sweep.points.len() {
            return None;
        }
        let mut rows = vec![vec![None; across.values.len()]; height];
        for point in &sweep.points {
            let row = up.as_ref().map_or(Some(0), |up| up.place_of(point))?;
            let least = &mut rows[row][across.place_of(point)?];
            *least = point.value.into_iter().chain(*least).reduce(f64::min);
        }
        Some(Grid {
            across,
            up,
            hides_keys: varying.next().is_some(),
            value_name: escaped(&sweep.value_name),
            rows,
        })
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().flatten().flatten().copied()
    }
}

/// The value against the first key, with a line for some values of the second.
pub(crate) fn lines(grid: &Grid) -> Result<String, ChartError> {
    let count = grid.rows.len().min(COLOURS.len());
    let evenly = |line: usize| line * (grid.rows.len() - 1) / (count - 1).max(1);
    let shown = Vec::from_iter((0..count).map(evenly).zip(COLOURS));
    let across = &grid.across.values;
    sized_svg(WIDE_SIZE, |area| {
        let (key, plot) = area.split_vertically(KEY_HEIGHT);
        if let Some(up) = &grid.up {
            let names = Vec::from_iter(shown.iter().map(|(row, _)| label(&up.values[*row])));
            let entries = names
                .iter()
                .map(String::as_str)
                .zip(COLOURS.map(RGBAColor::from));
            draw_key(&key, &Vec::from_iter(entries))?;
        }
        let x = (
            grid.across.name.as_str(),
            around(across.iter().copied(), 0.02),
        );
        let y = (grid.value_name.as_str(), around(grid.values(), 0.06));
        let mut chart = axes(&plot, x, y)?;
        for (row, colour) in &shown {
            let placed = |(x, value): (&f64, &Option<f64>)| Some((*x, (*value)?));
            let points = Vec::from_iter(across.iter().zip(&grid.rows[*row]).map(placed));
            for run in points.split(Option::is_none).filter(|run| !run.is_empty()) {
                let style = colour.filled().stroke_width(2);
                let dot = if run.len() <= MAX_DOTS { 3 } else { 0 };
                let line = LineSeries::new(run.iter().flatten().copied(), style);
                chart.draw_series(line.point_size(dot))?;
            }
        }
        Ok(())
    })
}

/// A tile for each pair of values, and a ring on the least.
pub(crate) fn heat_map(grid: &Grid, up: &Side) -> Result<String, ChartError> {
    let across = &grid.across;
    let values = around(grid.values(), 0.0);
    let least = grid.values().reduce(f64::min);
    let picture = sized_svg(WIDE_SIZE, |area| {
        let (map, key) = area.split_horizontally(WIDE_SIZE.0 - KEY_WIDTH);
        let [x, y] = [across, up].map(|side| (side.name.as_str(), side.span_of_tiles()));
        let mut chart = axes(&map, x, y)?;
        let mut best = None;
        for (row, tiles) in grid.rows.iter().enumerate() {
            let [bottom, top] = up.edges(row);
            chart.draw_series(tiles.iter().enumerate().map(|(column, value)| {
                let [left, right] = across.edges(column);
                let colour = value.map_or(GREY.mix(0.4).filled(), |value| shade(value, &values));
                Rectangle::new([(left, bottom), (right, top)], colour)
            }))?;
            let column = tiles.iter().position(|value| *value == least);
            best = best.or(column.map(|column| (across.values[column], up.values[row])));
        }
        chart.draw_series(best.map(|place| Circle::new(place, 6, LIMIT.stroke_width(2))))?;
        draw_scale(&key, &grid.value_name, &values)
    })?;
    Ok(with_crisp_edges(&picture))
}
