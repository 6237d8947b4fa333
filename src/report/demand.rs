//! The charts of a demand that is a band: the logged cycles, and the band over them.

use plotters::prelude::*;
use pumpsynth_plant::{LoggedCycle, Model};
use pumpsynth_qe::approximate;

use super::cycle::over_cycle;
use super::frame::{Chart, Drawn, INK, KEY_HEIGHT, PUMP, RIVAL, WATER, around, draw_key, svg};
use crate::text::replay::in_unit;

type Line = Vec<(f64, f64)>;

/// The sample of logged cycles, each as `show` draws it from its times and the volumes drawn by then.
fn logged(model: &Model, show: impl Fn(&[f64], &[f64]) -> Line) -> Vec<(bool, Line)> {
    let Some(logged) = model.logged() else {
        return Vec::new();
    };
    let times = [&[0.0], &logged.times[..]].concat();
    let line = |cycle: &LoggedCycle| {
        (
            cycle.kept,
            show(&times, &[&[0.0], &cycle.drawn[..]].concat()),
        )
    };
    logged.samples.iter().map(line).collect()
}

/// The kept cycles go on top.
fn draw_logged(chart: &mut Chart<'_, '_>, lines: &[(bool, Line)]) -> Drawn {
    for (is_kept, colour) in [(false, RIVAL.mix(0.45)), (true, WATER.mix(0.45))] {
        let chosen = lines.iter().filter(|(kept, _)| *kept == is_kept);
        chart.draw_series(chosen.map(|(_, line)| PathElement::new(line.clone(), colour)))?;
    }
    Ok(())
}

fn key(lines: &[(bool, Line)], first: (&'static str, RGBAColor)) -> Vec<(&'static str, RGBAColor)> {
    let has = |is_kept: bool| lines.iter().any(|(kept, _)| *kept == is_kept);
    let kept = has(true).then_some(("Kept", WATER.mix(0.8)));
    let others = has(false).then_some(("Not kept", RIVAL.into()));
    [("Nominal", INK.into()), first]
        .into_iter()
        .chain(kept)
        .chain(others)
        .collect()
}

/// The slopes between the corners of a draw, as steps.
fn rates(times: &[f64], drawn: &[f64]) -> Line {
    let step = |(times, drawn): (&[f64], &[f64])| {
        let rate = (drawn[1] - drawn[0]) / (times[1] - times[0]);
        [(times[0], rate), (times[1], rate)]
    };
    times
        .windows(2)
        .zip(drawn.windows(2))
        .flat_map(step)
        .collect()
}

/// The corners of the band: their times, and the least, the nominal and the most drawn.
fn corners(model: &Model) -> (Vec<f64>, [Vec<f64>; 3]) {
    let draw = model.draw();
    let edge = |side: usize| {
        draw.iter()
            .map(|(_, drawn)| approximate(&drawn[side]))
            .collect()
    };
    (
        draw.iter().map(|(time, _)| approximate(time)).collect(),
        [0, 1, 2].map(edge),
    )
}

pub(super) fn rate(model: &Model) -> Result<String, String> {
    let (times, [_, nominal, _]) = corners(model);
    let nominal = rates(&times, &nominal);
    let lines = logged(model, rates);
    let flow = approximate(&model.pump().rate);
    let all = lines
        .iter()
        .flat_map(|(_, line)| line)
        .chain(&nominal)
        .map(|(_, rate)| *rate);
    let range = around(all.chain([0.0, flow]), 0.05);
    svg(|area| {
        let (top, plot) = area.split_vertically(KEY_HEIGHT);
        draw_key(&top, &key(&lines, ("Pump", PUMP.into())))?;
        let mut chart = over_cycle(
            &plot,
            model,
            (&in_unit("Rate", model.units().rate().as_deref()), range),
        )?;
        draw_logged(&mut chart, &lines)?;
        chart.draw_series(LineSeries::new(
            [(0.0, flow), (times[times.len() - 1], flow)],
            PUMP.stroke_width(2),
        ))?;
        chart
            .draw_series(LineSeries::new(nominal, INK.stroke_width(2)))
            .map(drop)
    })
}

/// The band is thin beside all that is drawn, so the nominal draw is taken off everything.
pub(super) fn band(model: &Model) -> Result<String, String> {
    let (times, [least, nominal, most]) = corners(model);
    let nominal_at = |time: f64| {
        let next = times
            .partition_point(|corner| *corner < time)
            .clamp(1, times.len() - 1);
        let share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        nominal[next - 1] + share * (nominal[next] - nominal[next - 1])
    };
    let excess = |times: &[f64], drawn: &[f64]| -> Line {
        times
            .iter()
            .zip(drawn)
            .map(|(time, drawn)| (*time, drawn - nominal_at(*time)))
            .collect()
    };
    let lines = logged(model, excess);
    let outline: Line = excess(&times, &least)
        .into_iter()
        .chain(excess(&times, &most).into_iter().rev())
        .collect();
    let range = around(
        lines
            .iter()
            .flat_map(|(_, line)| line)
            .chain(&outline)
            .map(|(_, volume)| *volume),
        0.05,
    );
    svg(|area| {
        let (top, plot) = area.split_vertically(KEY_HEIGHT);
        draw_key(&top, &key(&lines, ("Band", WATER.mix(0.2))))?;
        let mut chart = over_cycle(
            &plot,
            model,
            (
                &in_unit("Drawn beyond nominal", model.units().volume()),
                range,
            ),
        )?;
        chart.draw_series([Polygon::new(outline.clone(), WATER.mix(0.2))])?;
        draw_logged(&mut chart, &lines)?;
        chart.draw_series([PathElement::new(outline, WATER.stroke_width(2))])?;
        chart
            .draw_series(LineSeries::new(
                excess(&times, &nominal),
                INK.stroke_width(2),
            ))
            .map(drop)
    })
}
