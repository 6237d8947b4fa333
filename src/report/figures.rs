//! The plan's and the demand's charts, with their captions.

use maud::{Markup, html};
use pumpsynth_plant::{Controller, Model, Policy};
use pumpsynth_qe::{Budget, Rational, readable};

use super::charts::frame::ChartError;
use super::charts::{cycle, demand, heat_map, pieces};
use super::markup::figure;
use crate::text::capitalised;

pub(super) fn of_plan(controller: &Controller<'_>, budget: &Budget) -> Result<Markup, ChartError> {
    let reading = costly_reading(controller);
    Ok(html! {
        (volume(controller, &reading)?)
        (switch_times(controller)?)
        // In two columns, the third figure is right under the first and shares its times.
        @if !controller.model.cost().tariff.is_empty() {
            (tariff(controller, &reading)?)
        }
        (cost(controller)?)
        (values(controller, budget)?)
    })
}

/// For a demand that is a band.
pub(super) fn of_demand(model: &Model) -> Result<Markup, ChartError> {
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
        @if model.policy() == Policy::Plan {
            (figure("The band", held, &demand::band(model)?))
        }
    })
}

/// The worst start, or a fraction next to it.
fn costly_reading(controller: &Controller<'_>) -> Rational {
    let near_worst = controller.worst_start.lower_approximation(4);
    near_worst.max(controller.low.clone())
}

fn volume(controller: &Controller<'_>, reading: &Rational) -> Result<Markup, ChartError> {
    let caption = format!(
        "From a reading of {}. The blue area spans the errors of one cycle that begins with the \
         pump off.",
        readable(reading)
    );
    let chart = cycle::volume(controller, reading)?;
    Ok(figure("Volume over a cycle", &caption, &chart))
}

fn switch_times(controller: &Controller<'_>) -> Result<Markup, ChartError> {
    let mut caption = "The pump runs in the shaded stretches.".to_owned();
    if !controller.recovery.is_empty() {
        caption += " Outside the blue interval, the laws are for recovery.";
    }
    let chart = pieces::switches(controller)?;
    Ok(figure("Switch times", &caption, &chart))
}

fn tariff(controller: &Controller<'_>, reading: &Rational) -> Result<Markup, ChartError> {
    let caption = "The price of energy, under the runs from the same reading.";
    let chart = cycle::tariff(controller, reading)?;
    Ok(figure("Tariff", caption, &chart))
}

fn cost(controller: &Controller<'_>) -> Result<Markup, ChartError> {
    let title = capitalised(controller.model.cost().name());
    let caption = "At a jump, the filled dot is the cost and the open one is only approached.";
    Ok(figure(&title, caption, &pieces::cost(controller)?))
}

/// The heat map of a coarse grid, or a caption alone if that would take too long.
fn values(controller: &Controller<'_>, budget: &Budget) -> Result<Markup, ChartError> {
    let title = "Value of each interval";
    let Some(overview) = controller.overview(budget) else {
        let caption = "The model is too large to sample here. solve --cells lists every cell.";
        return Ok(figure(title, caption, ""));
    };
    let or_cut_off = match &overview.ceiling {
        Some(cutoff) => format!(", or cost more than {}", cutoff.rounded()),
        None => String::new(),
    };
    let caption = format!(
        "Sampled every {}. The ring is this result. Blank ones are not stable{or_cut_off}.",
        readable(&overview.step)
    );
    let chart = heat_map::draw(controller, &overview)?;
    Ok(figure(title, &caption, &chart))
}
