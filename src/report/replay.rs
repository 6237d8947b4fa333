//! The section on a replay: its first cycles over the tariff, the bills, and every cycle's range.

use maud::{Markup, html};
use pumpsynth_plant::{Document, Model, Replay};

use super::charts::first_cycles::{self, FirstCycles};
use super::charts::frame::ChartError;
use super::charts::replay::{comparison_bars, cycle_ranges};
use super::markup::{figure, headed_table};
use crate::text::replay::{self as words, Comparison};
use crate::text::{capitalised, escaped};

/// A replay, with all that the report shows of it.
pub(crate) struct ReplayRecord {
    pub(crate) replay: Replay,
    /// The heading of the log's column.
    pub(crate) column: String,
    pub(crate) first_cycles: FirstCycles,
}

pub(super) fn section(document: &Document, record: &ReplayRecord) -> Result<Markup, ChartError> {
    let model = &document.model;
    let replay = &record.replay;
    let table = words::rows(model, replay);
    Ok(html! {
        h2 { "The replay" }
        p.lead { (words::saving(replay)) }
        @if replay.violations + replay.limits_broken > 0 {
            p.note { (words::breaches(model, replay).join(" ")) }
        }
        p.kind {
            (words::heading(model, &record.column, replay))
            ". This is a measurement, and no proof."
        }
        div.charts.replay {
            div.wide { (first_cycles_figure(document, record)?) }
            (comparison_figure(replay)?)
            (every_cycle_figure(model, replay)?)
        }
        (headed_table(&table))
        p { (words::remarks(model, replay).join(" ")) }
        p.kind { (words::baselines(model, replay).join(" ")) }
    })
}

fn first_cycles_figure(document: &Document, record: &ReplayRecord) -> Result<Markup, ChartError> {
    let replay = &record.replay;
    let title = match first_cycles::count(replay) {
        1 => "The first cycle".to_owned(),
        count => format!("The first {count} cycles"),
    };
    let mut caption = format!("From {}.", escaped(&replay.from));
    if first_cycles::has_one_tariff(&document.model, replay) {
        caption += " The darker the shade, the dearer the energy.";
    }
    let chart = record
        .first_cycles
        .draw(&document.model, document.guard.as_ref(), replay)?;
    Ok(figure(&title, &caption, &chart))
}

fn comparison_figure(replay: &Replay) -> Result<Markup, ChartError> {
    let comparison = Comparison::of(replay);
    let title = capitalised(comparison.measure);
    let caption = "The mean over all cycles. Less is better.";
    Ok(figure(&title, caption, &comparison_bars(&comparison)?))
}

fn every_cycle_figure(model: &Model, replay: &Replay) -> Result<Markup, ChartError> {
    let caption = "Each bar spans the volumes of a cycle.";
    let chart = cycle_ranges(model, replay)?;
    Ok(figure("Every cycle", caption, &chart))
}
