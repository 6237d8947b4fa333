//! A result as one HTML page, with no script and nothing fetched from anywhere.

mod charts;
mod cycle;
mod demand;
mod frame;
mod heat_map;
mod plant;
mod replay;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use pumpsynth_optimize::{Status, Surd};
use pumpsynth_plant::{Controller, ControllerPiece, Document, Model, Switch};
use pumpsynth_qe::{Budget, readable};

pub(crate) use self::replay::{Excerpt, Replayed};
use crate::answer::Coverage;
use crate::text::replay::with_unit;
use crate::text::{self, Clock, capitalised, inert};

fn framed(title: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:";
                link rel="icon" href="data:,";
                title { (title) " · pumpsynth" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (title) }
                (body)
                footer { "Made by pumpsynth " (env!("CARGO_PKG_VERSION")) ". Fractions are exact. Decimals and pictures may be rounded." }
            }
        }
    };
    page.into_string() + "\n"
}

/// A page for an answer that has no pictures.
pub(crate) fn plain_page(answer: &str) -> String {
    framed("Result", &html! { pre { (answer) } })
}

/// The document's controller, if it has one, must have been verified, and comes with its coverage.
pub(crate) fn page(
    document: &Document,
    coverage: Option<&Coverage>,
    budget: &Budget,
) -> Result<String, String> {
    page_with(document, coverage, None, budget)
}

/// The same, with a replay of that controller.
pub(crate) fn page_with(
    document: &Document,
    coverage: Option<&Coverage>,
    replayed: Option<&Replayed>,
    budget: &Budget,
) -> Result<String, String> {
    let controller = Controller::of(document);
    let replay = controller
        .zip(replayed)
        .map(|(controller, replayed)| replay::section(&controller, replayed))
        .transpose()?;
    let figures = controller
        .map(|controller| figures(&controller, budget))
        .transpose()?;
    let demand = document
        .model
        .is_banded()
        .then(|| demand_figures(&document.model))
        .transpose()?;
    let kind = match document.status {
        Status::Optimal if document.search.is_some() => "The optimal pump controller",
        Status::Optimal => "The best pump controller for one interval",
        Status::WithinTolerance => "A pump controller within the tolerance of the best",
        Status::Infeasible => &capitalised(text::nothing_stable(document)),
        _ => "A partial result",
    };
    let body = html! {
        p.kind { (kind) }
        @if let Some(Err(uncovered)) = coverage { p.note { strong { "Warning. " } (uncovered) } }
        @for note in document.reason.iter().chain(&document.model.warnings()) { p.note { (inert(note)) } }
        @if let Some((controller, coverage)) = controller.zip(coverage) { (in_words(&controller, coverage)) }
        @if let Some(replay) = replay { (replay) h2 { "The plan" } }
        @if let Some(figures) = figures { div.charts { (figures) } }
        @if let Some(demand) = demand { h2 { "The demand" } div.charts { (demand) } }
        h2 { "The result" }
        (rows(&text::facts(document)))
        @if let Some(controller) = &controller { h2 { "The controller" } (all_laws(controller)) }
        h2 { "The plant" }
        (rows(&plant::rows(&document.model)))
    };
    Ok(framed(
        &inert(document.model.name().unwrap_or("Unnamed model")),
        &body,
    ))
}

fn in_words(controller: &Controller<'_>, coverage: &Coverage) -> Markup {
    let (tank, runs) = (
        controller.model.tank(),
        controller
            .laws
            .iter()
            .map(|law| law.switches.len() / 2)
            .max()
            .unwrap_or(0),
    );
    html! {
        p.lead {
            "Start a cycle with between " strong { (readable(controller.low)) " and " (with_unit(&readable(controller.high), controller.model.units().volume())) }
            " in the tank. The controller reads that volume, v0, "
            @if let Some(clock) = Clock::of(controller.model) { "at " (clock.at(0.0)) " on the clock, " }
            "and plans at most " (runs)
            @if runs == 1 { " run" } @else { " runs" } " of the pump. "
            @if coverage.is_ok() { "The volume then" } @else { "As long as the margin is enough for the errors, the volume" }
            " stays between "
            (readable(&tank.min)) " and " (readable(&tank.max))
            @if !tank.limits.is_empty() { ", keeps its limits by time of day," }
            " and ends where the next cycle may start. Without errors, the "
            (controller.model.cost().name()) " over a cycle is at most "
            strong { (controller.value.rounded()) } "."
        }
        @if let Some(demand) = controller.model.guard() {
            p {
                "Whatever the plan expected, a guard watches the level all the time, and keeps the tank under any demand "
                (demand) ". It is silent while demand is as planned."
            }
        }
        p.kind { "Verified exactly, by a check that shares no code with the search. " (text::scope(coverage)) }
    }
}

fn figures(controller: &Controller<'_>, budget: &Budget) -> Result<Markup, String> {
    let (reading, overview) = (
        charts::costly_reading(controller),
        controller.overview(budget),
    );
    let from = format!(
        "From a reading of {}. The band spans the errors of one cycle that begins with the pump off.",
        readable(&reading)
    );
    let sampled = match &overview {
        None => "The model is too large to sample here. solve --cells lists every cell.".to_owned(),
        Some(overview) => {
            let cut = overview
                .ceiling
                .as_ref()
                .map(|ceiling| format!(", or cost more than {}", ceiling.rounded()));
            format!(
                "Sampled every {}. The ring is this result. Blank ones are not stable{}.",
                readable(&overview.step),
                cut.unwrap_or_default()
            )
        }
    };
    let cost = capitalised(controller.model.cost().name());
    let recovered = if controller.recovery.is_empty() {
        ""
    } else {
        " Outside the blue interval, the laws are for recovery."
    };
    let shaded = format!("The pump runs in the shaded stretches.{recovered}");
    let mut figures = vec![
        (
            "Volume over a cycle",
            from.as_str(),
            cycle::volume(controller, &reading)?,
        ),
        ("Switch times", &shaded, charts::switches(controller)?),
        (
            &cost,
            "At a jump, the filled dot is the cost and the open one only a limit.",
            charts::cost(controller)?,
        ),
        (
            "Value of each interval",
            &sampled,
            overview
                .map(|overview| heat_map::draw(controller, &overview))
                .transpose()?
                .unwrap_or_default(),
        ),
    ];
    // In two columns, the third figure is right under the first and shares its times.
    if !controller.model.cost().tariff.is_empty() {
        let caption = "The price of energy, under the runs from the same reading.";
        figures.insert(2, ("Tariff", caption, cycle::tariff(controller, &reading)?));
    }
    Ok(html! { @for (title, caption, svg) in figures { (figure(title, caption, &svg)) } })
}

fn demand_figures(model: &Model) -> Result<Markup, String> {
    let sample = model.logged().map(|logged| {
        format!(
            "{} of the {} complete cycles in the log.",
            logged.samples.len(),
            logged.cycles
        )
    });
    let held = "The plan holds for any demand whose draw since the reading stays in the band.";
    Ok(html! {
        (figure("Rate over a cycle", &sample.unwrap_or_default(), &demand::rate(model)?))
        (figure("The band", held, &demand::band(model)?))
    })
}

fn figure(title: &str, caption: &str, svg: &str) -> Markup {
    html! {
        figure { figcaption { h3 { (title) } p { (caption) } } div role="img" aria-label=(title) { (PreEscaped(svg)) } }
    }
}

fn rows(rows: &[[String; 2]]) -> Markup {
    html! { table { @for [name, value] in rows { tr { th { (name.trim()) } td { (value) } } } } }
}

fn all_laws(controller: &Controller<'_>) -> Markup {
    html! {
        @if Clock::of(controller.model).is_some() {
            p.kind { "Times count from the reading. Those in brackets are on the clock." }
        }
        (laws(controller, controller.laws))
        @if !controller.recovery.is_empty() {
            h2 { "Recovery" }
            p {
                "From a reading outside the interval, a recovery law leads back into it in one cycle. With those, there "
                "are laws for readings of " (text::reach(controller)) "."
            }
            details { summary { (controller.recovery.len()) " recovery law(s)" } (laws(controller, controller.recovery)) }
        }
    }
}

fn laws(controller: &Controller<'_>, laws: &[ControllerPiece]) -> Markup {
    let clock = Clock::of(controller.model);
    let time = |law: &ControllerPiece, switch: &Switch| {
        let on_clock = clock.map(|clock| {
            format!(
                " ({})",
                clock.between(text::times_at_ends(&law.span, switch))
            )
        });
        text::in_start(&switch.polynomial()) + &on_clock.unwrap_or_default()
    };
    html! {
        table {
            tr { th { "Reading" } th { "The pump runs" } th { (capitalised(controller.model.cost().name())) } }
            @for law in laws {
                tr {
                    td.range { (text::range(&law.span, "v0", Surd::rounded)) }
                    td {
                        @if law.switches.is_empty() { "never" }
                        @for run in law.switches.chunks_exact(2) {
                            div { "from " (time(law, &run[0])) " to " (time(law, &run[1])) }
                        }
                    }
                    td.range { (text::at_ends(&law.span, &law.cost)) }
                }
            }
        }
    }
}
