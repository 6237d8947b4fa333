//! A table's levels over the tariff.

use plotters::prelude::*;
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{LevelController, LevelRow};
use pumpsynth_qe::approximate;

use super::frame::{
    ChartError, GUARD, KEY_HEIGHT, LIMIT, Line, PUMP, WATER, WIDE_SIZE, around, draw_key, sized_svg,
};
use super::plant::{draw_guard, draw_tank, over_cycle, shade_prices, tank_limits, volume_axis};
use crate::text::level_at;

/// One stage's start and stop levels over a period, inside the guard's. Stages count from 0.
pub(crate) fn draw(controller: &LevelController<'_>, stage: usize) -> Result<String, ChartError> {
    let model = controller.model;
    let period = approximate(model.period());
    let starts = steps(controller, |row| &row.start[stage]);
    let stops = steps(controller, |row| &row.stop[stage]);
    let [start_name, stop_name] = match model.is_well() {
        true => ["Start above", "Stop below"],
        false => ["Start below", "Stop above"],
    };
    let mut entries = vec![
        (start_name, PUMP.into()),
        (stop_name, WATER.into()),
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

fn steps(controller: &LevelController<'_>, volume: impl Fn(&LevelRow) -> &Surd) -> Line {
    let mut line = Line::new();
    let mut from = 0.0;
    for row in controller.table {
        let until = approximate(&row.until);
        let level = level_at(controller.model, volume(row).approximate());
        line.extend([from, until].map(|time| (time, level)));
        from = until;
    }
    line
}
