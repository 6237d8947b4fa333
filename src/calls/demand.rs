//! A model's demand as it was read.

use pumpsynth_optimize::Surd;
use pumpsynth_plant::Model;
use pumpsynth_qe::Rational;
use serde_json::{Value, json};

use crate::answer::Answer;
use crate::error::Error;
use crate::input::{Input, read_model};
use crate::notice::{Notice, warn_all};
use crate::options::Overrides;
use crate::text;

/// Shows a model's demand as it was read from the model and its files.
///
/// # Errors
/// [`BadInput`](crate::ErrorKind::BadInput) for a fault in the model, in one of its files or in an
/// override.
pub fn demand(
    input: &Input,
    overrides: &Overrides,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<Model>, Error> {
    let model = read_model(input, overrides)?;
    warn_all(&model.warnings(), &mut notify);
    let json = demand_json(&model);
    let text = text::demand(&model);
    Ok(Answer::new(model, &json, text))
}

fn number(value: &Rational) -> Value {
    json!(Surd::from(value.clone()))
}

fn demand_json(model: &Model) -> Value {
    let interpretation = model.demand_interpretation();
    let [least, total, most] = model.drawn_in_cycle();
    let mut document = json!({
        "column": interpretation.map(|interpretation| &interpretation.column),
        "period": number(model.period()),
        "total": number(&total),
        "least": number(&least),
        "most": number(&most),
        "cycle_start": number(model.cycle_start()),
        "units": { "volume": model.units().volume(), "time": model.units().time() },
    });
    if let Some(logged) = model.logged() {
        document["cycles"] = json!(logged.cycles);
        document["skipped"] = json!(logged.skipped);
        document["kept"] = json!(logged.kept);
    }
    if let Some(interpretation) = interpretation {
        document["sheet"] = json!(interpretation.sheet);
        document["time_columns"] = json!(interpretation.time_columns);
        document["holds"] = json!(text::holds_word(interpretation.holds));
        document["unit"] = json!(interpretation.unit.as_ref().map(ToString::to_string));
        if !interpretation.pumps.is_empty() {
            document["pumps"] = json!(interpretation.pumps);
        }
        document["rows"] = json!(interpretation.rows);
        document["remarks"] = json!(interpretation.remarks);
    }
    let segments = model.demand().iter();
    document["segments"] = segments
        .map(|row| json!({ "until": number(&row.until), "rate": number(&row.rate) }))
        .collect();
    document["warnings"] = json!(model.warnings());
    document
}
