//! `demand.days`: a log's cycles themselves, as a model under levels keeps them.

use pumpsynth_logs::Days;
use pumpsynth_qe::readable;
use serde_json::{Value, json};

use crate::read::error::ModelError;
use crate::read::field::Field;

/// Follows the draw of a cell that is partly or wholly a gap.
const GAP_MARK: char = '?';

pub(super) fn read(field: Field<'_>) -> Result<Days, ModelError> {
    let [most_cells, most_in_all] = Days::LIMITS;
    let table = field.table(&["unit", "unevenness", "cut", "rows"])?;
    let unevenness = table.required("unevenness")?;
    let mut days = Days {
        unit: table.required("unit")?.positive()?,
        cells: 0,
        drawn: Vec::new(),
        has_gap: Vec::new(),
        unevenness: (unevenness.written()?.parse())
            .map_err(|_| unevenness.error("must be a count"))?,
        dates: Vec::new(),
        is_cut: table.required("cut")?.boolean()?,
    };
    for row in table.required("rows")?.some_rows(most_in_all)? {
        let row = row.table(&["date", "drawn"])?;
        let drawn = row.required("drawn")?;
        let words = Vec::from_iter(drawn.text()?.split(' '));
        if days.dates.is_empty() {
            days.cells = words.len().min(most_cells);
        }
        if words.len() != days.cells || days.drawn.len() + days.cells > most_in_all {
            return Err(drawn.error(format!(
                "must have {} counts, and all rows together at most {most_in_all}",
                days.cells
            )));
        }
        for word in words {
            let count = word.trim_end_matches(GAP_MARK).parse();
            days.drawn
                .push(count.map_err(|_| drawn.error("must be counts with spaces between"))?);
            days.has_gap.push(word.ends_with(GAP_MARK));
        }
        days.dates.push(row.required("date")?.text()?.to_owned());
    }
    Ok(days)
}

/// Each cycle's draws are one text, so that a result stays short.
pub(super) fn store(days: &Days) -> Value {
    let word = |(count, has_gap): (&u32, &bool)| match has_gap {
        true => format!("{count}{GAP_MARK}"),
        false => count.to_string(),
    };
    let words = Vec::from_iter(days.drawn.iter().zip(&days.has_gap).map(word));
    let rows = (days.dates.iter().zip(words.chunks(days.cells)))
        .map(|(date, drawn)| json!({ "date": date, "drawn": drawn.join(" ") }));
    json!({
        "unit": readable(&days.unit),
        "unevenness": days.unevenness,
        "cut": days.is_cut,
        "rows": Vec::from_iter(rows),
    })
}
