//! The page of a sweep.

use maud::{Markup, html};

use super::charts::frame::ChartError;
use super::charts::sweep::{self as charts, Grid};
use super::markup::{figure, framed, headed_table};
use crate::error::Error;
use crate::sweep::Sweep;
use crate::text::escaped;
use crate::text::sweep::{rows, summary};

impl Sweep {
    /// One self-contained HTML page: the value against the keys, and every point.
    ///
    /// # Errors
    /// [`Stopped`](crate::ErrorKind::Stopped) if a chart cannot be drawn.
    pub fn to_html(&self) -> Result<String, Error> {
        page(self).map_err(Error::stopped)
    }
}

pub(super) fn page(sweep: &Sweep) -> Result<String, ChartError> {
    let body = html! {
        p.kind { "A sweep. " (escaped(&sweep.value_name)) }
        p.lead { (summary(sweep)) }
        @if let Some(grid) = Grid::of(sweep) {
            div.charts { (figures(&grid)?) }
        }
        h2 { "The points" }
        (headed_table(&rows(sweep)))
    };
    Ok(framed(&escaped(&sweep.name), &body))
}

fn figures(grid: &Grid) -> Result<Markup, ChartError> {
    let across = &grid.across.name;
    let least = match grid.hides_keys {
        true => " Each value is the least over the other keys.",
        false => "",
    };
    let lines = |caption: &str| {
        let title = format!("Against {across}");
        let caption = format!("{caption}A point with no value leaves a gap.{least}");
        Ok(figure(&title, &caption, &charts::lines(grid)?))
    };
    let Some(up) = &grid.up else {
        return Ok(html! { div.wide { (lines("")?) } });
    };
    let title = format!("By {across} and {}", up.name);
    let caption = format!("The ring marks the least. Grey points have no value.{least}");
    Ok(html! {
        div.wide { (figure(&title, &caption, &charts::heat_map(grid, up)?)) }
        div.wide { (lines(&format!("The key gives each line's {}. ", up.name))?) }
    })
}
