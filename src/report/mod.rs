//! A result as one HTML page, with no script and nothing fetched from anywhere.

mod charts;
mod frame;
mod heat_map;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use pumpsynth_optimize::{Status, Surd};
use pumpsynth_plant::{Controller, Document, Model};
use pumpsynth_qe::{Budget, readable};

use crate::text::{self, inert};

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

/// The document's controller, if it has one, must have been verified.
pub(crate) fn page(document: &Document, budget: &Budget) -> Result<String, String> {
    let controller = Controller::of(document);
    let figures = controller.map(|controller| figures(&controller, budget)).transpose()?;
    let kind = match document.status {
        Status::Optimal if document.search.is_some() => "The optimal pump controller",
        Status::Optimal => "The best pump controller for one interval",
        Status::Infeasible => "There is no safe controller",
        _ => "A partial result",
    };
    let body = html! {
        p.kind { (kind) }
        @for note in document.reason.iter().chain(&document.model.warnings()) { p.note { (inert(note)) } }
        @if let Some(controller) = &controller { (in_words(controller)) }
        @if let Some(figures) = figures { div.charts { (figures) } }
        h2 { "The result" }
        (rows(&text::facts(document)))
        @if let Some(controller) = &controller { h2 { "The controller" } (laws(controller)) }
        h2 { "The plant" }
        (rows(&plant(&document.model)))
    };
    Ok(framed(&inert(document.model.name().unwrap_or("Unnamed model")), &body))
}

fn in_words(controller: &Controller<'_>) -> Markup {
    let (tank, runs) =
        (controller.model.tank(), controller.laws.iter().map(|law| law.switches.len() / 2).max().unwrap_or(0));
    html! {
        p.lead {
            "Start a cycle with between " strong { (readable(controller.low)) " and " (readable(controller.high)) }
            " in the tank. The controller reads that volume, v0, and plans at most " (runs)
            @if runs == 1 { " run" } @else { " runs" } " of the pump. The volume then stays between "
            (readable(&tank.min)) " and " (readable(&tank.max)) " and ends where the next cycle may start. Without errors, its mean is at most "
            strong { (controller.value.rounded()) } "."
        }
        p.kind { "Verified exactly, by a check that shares no code with the search. " (text::SCOPE) }
    }
}

fn figures(controller: &Controller<'_>, budget: &Budget) -> Result<Markup, String> {
    let (reading, overview) = (charts::costly_reading(controller), controller.overview(budget));
    let from = format!("From a reading of {}. The band holds every run under the allowed errors.", readable(&reading));
    let sampled = match &overview {
        None => "The model is too large to sample here. solve --cells lists every cell.".to_owned(),
        Some(overview) => {
            let cut = overview.ceiling.as_ref().map(|ceiling| format!(", or cost more than {}", ceiling.rounded()));
            format!(
                "Sampled every {}. The ring is this result. Blank ones are not stable{}.",
                readable(&overview.step),
                cut.unwrap_or_default()
            )
        }
    };
    let figures = [
        ("Volume over a cycle", from.as_str(), charts::volume(controller, &reading)?),
        ("Switch times", "The pump runs in the shaded stretches.", charts::switches(controller)?),
        (
            "Mean volume",
            "At a jump, the filled dot is the cost and the open one only a limit.",
            charts::cost(controller)?,
        ),
        (
            "Value of each interval",
            &sampled,
            overview.map(|overview| heat_map::draw(controller, &overview)).transpose()?.unwrap_or_default(),
        ),
    ];
    Ok(html! {
        @for (title, caption, svg) in figures {
            figure { figcaption { h3 { (title) } p { (caption) } } div role="img" aria-label=(title) { (PreEscaped(svg)) } }
        }
    })
}

fn rows(rows: &[[String; 2]]) -> Markup {
    html! { table { @for [name, value] in rows { tr { th { (name.trim()) } td { (value) } } } } }
}

fn laws(controller: &Controller<'_>) -> Markup {
    html! {
        table {
            tr { th { "Reading" } th { "The pump runs" } th { "Mean volume" } }
            @for law in controller.laws {
                tr {
                    td.range { (text::range(&law.span, "v0", Surd::rounded)) }
                    td {
                        @if law.switches.is_empty() { "never" }
                        @for run in law.switches.chunks_exact(2) {
                            div { "from " (text::in_start(&run[0].polynomial())) " to " (text::in_start(&run[1].polynomial())) }
                        }
                    }
                    td.range { (text::at_ends(&law.span, &law.cost)) }
                }
            }
        }
    }
}

fn plant(model: &Model) -> [[String; 2]; 4] {
    let (tank, pump, errors) = (model.tank(), model.pump(), model.uncertainty());
    let [min, max, rate, min_on, min_off] =
        [&tank.min, &tank.max, &pump.rate, &pump.min_on, &pump.min_off].map(readable);
    let [demand, volume, time] = [&errors.demand_rate, &errors.volume, &errors.time].map(readable);
    let segments: Vec<String> = model
        .demand()
        .iter()
        .map(|segment| format!("{} until {}", readable(&segment.rate), readable(&segment.until)))
        .collect();
    [
        ("Tank", format!("from {min} to {max}")),
        (
            "Pump",
            format!(
                "delivers {rate}; at most {} start(s) a cycle; runs at least {min_on} and rests at least {min_off}",
                pump.activations
            ),
        ),
        (
            "Errors",
            format!("{demand} in demand, {volume} in the reading, {time} in each switch; margin: {}", errors.margin),
        ),
        ("Demand", segments.join(", ")),
    ]
    .map(|(name, value)| [name.to_owned(), value])
}
