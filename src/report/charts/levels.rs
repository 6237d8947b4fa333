//! A table's levels over the tariff.

use plotters::prelude::*;
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{LevelController, LevelRow};
use pumpsynth_qe::approximate;

use super::frame::{
    ChartError, GUARD, KEY_HEIGHT, LIMIT, Line, PUMP, WATER, WIDE_SIZE, around, draw_key, sized_svg,
};
use super::plant::{draw_guard, draw_tank, over_cycle, shade_prices, tank_limits, volume_axis};

/// The start and stop levels over one period, inside the guard's.
pub(crate) fn draw(controller: &LevelController<'_>) -> Result<String, ChartError> {
    let model = controller.model;
    let period = approximate(model.period());
    let starts = steps(controller.table, |row| &row.start[0]);
    let stops = steps(controller.table, |row| &row.stop[0]);
    let mut entries = vec![
        ("Start below", PUMP.into()),
        ("Stop above", WATER.into()),
        ("Guard", GUARD.into()),
    ];
    if model.cost().tariff.len() > 1 {
        entries.push(("Dear energy", LIMIT.mix(0.2)));
    }
    sized_svg(WIDE_SIZE, |area| {
        let (key, plot) = area.split_vertically(KEY_HEIGHT);
        draw_key(&key, &entries)?;
        let volumes = around(tank_limits(model), 0.12);
        let mut chart = over_cycle(&plot, model, (&volume_axis(model), volumes))?;
        shade_prices(&mut chart, model, &|time| time)?;
        draw_tank(&mut chart, model, period)?;
        draw_guard(&mut chart, model, Some(controller.guard), &|time| time)?;
        chart.draw_series(LineSeries::new(stops, WATER.stroke_width(2)))?;
        chart.draw_series(LineSeries::new(starts, PUMP.stroke_width(2)))?;
        Ok(())
    })
}

fn steps(table: &[LevelRow], level: fn(&LevelRow) -> &Surd) -> Line {
    let mut line = Line::new();
    let mut from = 0.0;
    for row in table {
        let until = approximate(&row.until);
        line.extend([from, until].map(|time| (time, level(row).approximate())));
        from = until;
    }
    line
}
