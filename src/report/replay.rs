//! A replay: its first cycles over the tariff, the range of every cycle, and the bills.

use maud::{Markup, html};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use pumpsynth_plant::{Contender, Controller, Model, Point, Replay};
use pumpsynth_qe::approximate;

use super::cycle::{draw_guard, draw_tank, runs};
use super::figure;
use super::frame::{
    GUARD, INK, KEY_HEIGHT, LIMIT, PUMP, RIVAL, SIZE, WATER, WIDE_SIZE, around, axes, draw_key,
    font, sized_svg, svg,
};
use crate::text::replay::{self as words, in_unit, measure};
use crate::text::{capitalised, inert};

/// So many cycles are drawn in full.
const EXCERPT_CYCLES: u64 = 7;
/// A line is thinned to about this many corners, and a row of bars to this many bars.
const MAX_POINTS: usize = 4000;
const MAX_BARS: usize = 400;
/// The opacity of the shade behind the dearest price.
const DEAREST_SHADE: f64 = 0.2;

/// A replay, with all that the report shows of it.
pub(crate) struct Replayed {
    pub(crate) replay: Replay,
    pub(crate) column: String,
    pub(crate) excerpt: Excerpt,
}

/// The corners of the volume in a replay's first cycles.
#[derive(Default)]
pub(crate) struct Excerpt {
    ours: Vec<Point>,
    plain: Vec<Point>,
}

impl Excerpt {
    /// Keeps a cycle's points if they are to be drawn, and then the one that ends the last of those cycles.
    pub(crate) fn offer(&mut self, contender: Contender, cycle: u64, points: &[Point]) {
        let line = match contender {
            Contender::Synthesised => &mut self.ours,
            Contender::TwoThresholds => &mut self.plain,
            _ => return,
        };
        match cycle {
            ..EXCERPT_CYCLES => line.extend(points),
            EXCERPT_CYCLES => line.extend(points.first()),
            _ => {}
        }
    }
}

pub(super) fn section(controller: &Controller<'_>, replayed: &Replayed) -> Result<Markup, String> {
    let Replayed { replay, column, .. } = replayed;
    let model = controller.model;
    let shown = replay.trial.cycles.min(EXCERPT_CYCLES);
    let mut first = format!("From {}.", inert(&replay.from));
    if !model.cost().tariff.is_empty() {
        first += " The darker the shade, the dearer the energy.";
    }
    let title = if shown == 1 {
        "The first cycle".to_owned()
    } else {
        format!("The first {shown} cycles")
    };
    let table = words::rows(model, replay);
    Ok(html! {
        h2 { "The replay" }
        p.lead { (words::saving(replay)) }
        p.kind { (words::heading(model, column, replay)) ". This is a measurement, and no proof." }
        div.charts.replay {
            div.wide { (figure(&title, &first, &excerpt(controller, replayed, shown)?)) }
            (figure(&capitalised(measure(replay).0), "The mean over all cycles. Less is better.", &bars(replay)?))
            (figure("Every cycle", "Each bar spans the volumes of a cycle.", &ranges(model, replay)?))
        }
        table {
            tr { @for heading in &table[0] { th { (heading) } } }
            @for row in &table[1..] { tr { th { (row[0]) } @for cell in &row[1..] { td { (cell) } } } }
        }
        p { (words::remarks(model, replay).join(" ")) }
        p.kind { (words::rivals(model, replay).join(" ")) }
    })
}

/// The corners in time counted in periods, up to the end of the excerpt.
fn line(points: &[Point], period: f64, end: (f64, f64)) -> Vec<(f64, f64)> {
    let every = points.len().div_ceil(MAX_POINTS).max(1);
    let is_drawn = |index: &usize| {
        index.is_multiple_of(every) || points[index - 1].is_on != points[*index].is_on
    };
    let corners = (0..points.len())
        .filter(is_drawn)
        .map(|index| (points[index].time / period, points[index].volume));
    corners.chain([end]).collect()
}

fn excerpt(
    controller: &Controller<'_>,
    replayed: &Replayed,
    cycles: u64,
) -> Result<String, String> {
    let Replayed {
        replay, excerpt, ..
    } = replayed;
    let model = controller.model;
    let period = approximate(model.period());
    let span = cycles as f64;
    let is_whole = cycles == replay.trial.cycles;
    let ended = |points: &[Point], last_volume: f64| match points.last().filter(|_| !is_whole) {
        Some(next) => line(points, period, (next.time / period, next.volume)),
        None => line(points, period, (span, last_volume)),
    };
    let ours = ended(&excerpt.ours, replay.end.approximate());
    let plain = ended(&excerpt.plain, replay.baseline.end);
    let tank = [&model.tank().min, &model.tank().max].map(approximate);
    let volumes = around(
        ours.iter()
            .chain(&plain)
            .map(|(_, volume)| *volume)
            .chain(tank),
        0.12,
    );
    let pump_strip = [
        volumes.start,
        volumes.start + (volumes.end - volumes.start) * 0.03,
    ];

    sized_svg(WIDE_SIZE, |area| {
        let (key, plot) = area.split_vertically(KEY_HEIGHT);
        let mut entries = vec![
            ("This controller", WATER.into()),
            ("Its pump on", PUMP.into()),
            ("Two thresholds", RIVAL.into()),
        ];
        entries.extend(controller.guard.map(|_| ("Guard", GUARD.into())));
        draw_key(&key, &entries)?;

        let volume = in_unit("Volume", model.units().volume());
        let mut chart = axes(
            &plot,
            ("Cycles since the first reading", 0.0..span),
            (&volume, volumes.clone()),
        )?;
        let shades = price_shades(model, cycles).into_iter();
        chart.draw_series(shades.map(|([from, until], shade)| {
            Rectangle::new(
                [(from, tank[0]), (until, tank[1])],
                LIMIT.mix(shade).filled(),
            )
        }))?;
        let bars = runs(&excerpt.ours, span * period).into_iter();
        chart.draw_series(bars.map(|[on, off]| {
            Rectangle::new(
                [(on / period, pump_strip[0]), (off / period, pump_strip[1])],
                PUMP.filled(),
            )
        }))?;
        for cycle in 0..cycles {
            draw_guard(&mut chart, controller, &|time| cycle as f64 + time / period)?;
        }
        draw_tank(&mut chart, model, span)?;
        chart.draw_series(LineSeries::new(plain, RIVAL.stroke_width(1)))?;
        chart
            .draw_series(LineSeries::new(ours, WATER.stroke_width(2)))
            .map(drop)
    })
}

/// Each band of the tariff in each cycle, in time counted in periods, with an opacity that rises with its price.
fn price_shades(model: &Model, cycles: u64) -> Vec<([f64; 2], f64)> {
    let tariff = model.tariff_from_reading();
    let prices = around(tariff.iter().map(|band| approximate(&band.price)), 0.0);
    let every = tariff.len().div_ceil(MAX_BARS).max(1);
    let mut shades = Vec::new();
    for cycle in 0..cycles {
        let mut from = cycle as f64;
        for bands in tariff.chunks(every) {
            let until =
                cycle as f64 + approximate(&(&bands[bands.len() - 1].until / model.period()));
            let share = (approximate(&bands[0].price) - prices.start) / (prices.end - prices.start);
            shades.push(([from, until], DEAREST_SHADE * share));
            from = until;
        }
    }
    shades
}

fn bars(replay: &Replay) -> Result<String, String> {
    const MARGIN: i32 = 20;
    const ROW: i32 = 96;
    let (_, values) = measure(replay);
    let range = around(values.into_iter().chain([0.0]), 0.0);
    let width = f64::from(SIZE.0 as i32 - 2 * MARGIN);
    let across =
        |value: f64| MARGIN + ((value - range.start) / (range.end - range.start) * width) as i32;
    let rows = [
        ("This controller", WATER),
        ("Trigger levels, tuned with hindsight", RIVAL),
        ("Two thresholds", RIVAL),
    ];
    svg(|area| {
        for (index, ((name, colour), value)) in (0..).zip(rows.into_iter().zip(values)) {
            let top = 2 * MARGIN + index * ROW;
            let caption = format!("{name}: {}", words::figure(value));
            area.draw(&Text::new(
                caption,
                (MARGIN, top - 6),
                font(&INK).pos(Pos::new(HPos::Left, VPos::Bottom)),
            ))?;
            area.draw(&Rectangle::new(
                [(across(0.0), top), (across(value), top + ROW / 2)],
                colour.filled(),
            ))?;
        }
        Ok(())
    })
}

fn ranges(model: &Model, replay: &Replay) -> Result<String, String> {
    let history = &replay.history;
    let every = history.len().div_ceil(MAX_BARS).max(1);
    let tank = [&model.tank().min, &model.tank().max].map(approximate);
    let volumes = around(
        tank.into_iter()
            .chain([&replay.min, &replay.max].map(|end| end.approximate())),
        0.12,
    );
    let span = history.len() as f64;
    let acted = if model.guard().is_some() {
        "The guard acted"
    } else {
        "Standby levels acted"
    };
    let picture = svg(|area| {
        let (key, plot) = area.split_vertically(KEY_HEIGHT);
        draw_key(
            &key,
            &[("As planned", WATER.mix(0.45)), (acted, GUARD.into())],
        )?;
        let volume = in_unit("Volume", model.units().volume());
        let mut chart = axes(
            &plot,
            ("Cycles since the first reading", 0.0..span),
            (&volume, volumes),
        )?;
        chart.draw_series(history.chunks(every).enumerate().map(|(index, cycles)| {
            let min = cycles
                .iter()
                .map(|cycle| cycle.min)
                .fold(f64::INFINITY, f64::min);
            let max = cycles
                .iter()
                .map(|cycle| cycle.max)
                .fold(f64::NEG_INFINITY, f64::max);
            let colour = if cycles.iter().any(|cycle| cycle.is_guarded) {
                GUARD.into()
            } else {
                WATER.mix(0.45)
            };
            let from = index * every;
            Rectangle::new(
                [(from as f64, min), ((from + cycles.len()) as f64, max)],
                colour.filled(),
            )
        }))?;
        draw_tank(&mut chart, model, span)
    })?;
    // Without this, scaled bars show hairlines between them.
    Ok(picture.replace("<rect ", "<rect shape-rendering=\"crispEdges\" "))
}
