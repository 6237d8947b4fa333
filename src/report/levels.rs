//! A table of levels: its chart, what it saves, and its rows.

use maud::{Markup, html};
use pumpsynth_plant::{Document, LevelController, Model, Replay};

use super::charts::frame::ChartError;
use super::charts::levels;
use super::markup::{figure, headed_table};
use crate::text::{self, a_year, measured};

/// The levels over the tariff and the saving, for a reader who looks at nothing else.
pub(super) fn opening(
    document: &Document,
    controller: &LevelController<'_>,
    replay: Option<&Replay>,
) -> Result<Markup, ChartError> {
    let model = controller.model;
    let duty = model.station().duty();
    let chart = |stage: usize| {
        let title = match duty {
            1 => "The levels".to_owned(),
            _ => format!("The levels of pump {}", stage + 1),
        };
        let picture = levels::draw(controller, stage)?;
        Ok(html! { div.wide { (figure(&title, &caption(model, stage), &picture)) } })
    };
    let charts: Vec<Markup> = (0..duty).map(chart).collect::<Result<_, ChartError>>()?;
    let saving = replay.and_then(|replay| text::replay::saving_a_year(model, replay));
    Ok(html! {
        div.charts { (charts[0]) }
        p.lead {
            @match (saving, replay) {
                (Some(saving), _) => strong { (saving) },
                (None, Some(replay)) => (text::replay::saving(replay)),
                (None, None) => (as_tuned(document)),
            }
        }
        p { (text::levels::what_is_proved(controller).join(" ")) }
        @if duty > 1 {
            div.charts { @for chart in &charts[1..] { (chart) } }
        }
    })
}

fn caption(model: &Model, stage: usize) -> String {
    let pump = match (model.station().count, stage) {
        (1, _) => "The pump".to_owned(),
        (_, 0) => "The first pump, whichever's turn it is,".to_owned(),
        _ => format!("With {stage} running, one more"),
    };
    let [start, stop] = match model.is_well() {
        true => ["rises above", "falls below"],
        false => ["falls below", "rises above"],
    };
    format!(
        "{pump} starts when the volume {start} the orange level, and stops when it {stop} the blue \
         one. The guard overrides both."
    )
}

/// The value in words. It is no saving, since that is measured on other days.
fn as_tuned(document: &Document) -> String {
    let model = &document.model;
    let value = document
        .value
        .as_ref()
        .map_or(0.0, |value| value.approximate());
    let cost = model.cost().name();
    let mut words = format!(
        "On the cycles tuned on, the {cost} of one is {}",
        measured(value)
    );
    if let Some(amount) = a_year(model, value).filter(|_| cost == "bill") {
        words += &format!(", or about {amount}");
    }
    words + ". For the saving a year, add --replay with a log of other days."
}

/// Every row, folded away.
pub(super) fn all_rows(controller: &LevelController<'_>) -> Markup {
    let rows = Vec::from_iter(controller.table.chunks(1));
    html! {
        details {
            summary { "The table's " (rows.len()) " row(s)" }
            (headed_table(&text::levels::lines(controller.model, &rows)))
        }
    }
}
