//! A table of levels: its chart, what it saves, and its rows.

use maud::{Markup, html};
use pumpsynth_plant::{Document, LevelController, Replay};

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
    let caption = "The pump starts when the volume falls below the orange level, and stops when it \
                   rises above the blue one. The guard overrides both.";
    let saving = replay.and_then(|replay| text::replay::saving_a_year(model, replay));
    Ok(html! {
        div.charts { div.wide { (figure("The levels", caption, &levels::draw(controller)?)) } }
        p.lead {
            @match (saving, replay) {
                (Some(saving), _) => strong { (saving) },
                (None, Some(replay)) => (text::replay::saving(replay)),
                (None, None) => (as_tuned(document)),
            }
        }
        p { (text::levels::what_is_proved(controller).join(" ")) }
    })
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
