//! The keys that say how a file of demand or prices is read, and finding that file.

use num_traits::Signed;
use pumpsynth_logs::{DateOrder, File, Holds, Moment, Options, Stamps, Subject, Zone};

use super::units::unit;
use crate::read::field::{Field, Table};
use crate::{ModelError, Place, Source, Units};

/// These name a part of a file.
pub(crate) const NAMING_KEYS: [&str; 3] = ["column", "time_column", "sheet"];
/// These say how any file is written.
pub(super) const FORM_KEYS: [&str; 7] = [
    "tag",
    "scale",
    "decimal",
    "date_order",
    "zone",
    "stamps",
    "interval",
];
/// These choose its rows.
pub(super) const DATE_KEYS: [&str; 2] = ["from", "until"];

/// The reader's options, from the value that `field` gives for each key.
pub(crate) fn options<'a>(
    subject: Subject,
    units: &Units,
    field: &dyn Fn(&str) -> Option<Field<'a>>,
) -> Result<Options, ModelError> {
    let name = |key: &str| field(key).map(|field| field.written()).transpose();
    let length = |key: &str| {
        field(key)
            .map(|field| field.time_that(Signed::is_positive, "greater than zero"))
            .transpose()
    };
    let date = |key: &str| field(key).map(|field| moment(&field)).transpose();
    let of_demand = |field: Field<'_>| {
        unit(
            &field,
            |unit| unit.litres().is_some(),
            r#"flow or volume, like "m3/h", "L/s", "gpm" or "m3""#,
        )
    };

    let mut options = Options::default();
    options.subject = subject;
    options.volume_unit = units.volume.clone();
    options.time_unit = units.time.clone();
    options.period = length("period")?;
    options.sheet = name("sheet")?;
    options.column = name("column")?;
    options.time_column = name("time_column")?;
    options.tag = name("tag")?;
    options.unit = field("unit").map(of_demand).transpose()?;
    options.holds = choice(
        field("holds"),
        &[
            ("rate", Holds::Rate),
            ("volume", Holds::Volume),
            ("total", Holds::Total),
        ],
    )?;
    options.scale = field("scale").map(|scale| scale.positive()).transpose()?;
    options.decimal = choice(field("decimal"), &[(".", '.'), (",", ',')])?;
    options.is_negative_zero =
        choice(field("negative"), &[("gap", false), ("zero", true)])?.unwrap_or(false);
    options.date_order = choice(
        field("date_order"),
        &DateOrder::ALL.map(|order| (order.name(), order)),
    )?;
    options.zone = field("zone").map(|field| zone(&field)).transpose()?;
    options.stamps = choice(
        field("stamps"),
        &[("start", Stamps::Start), ("end", Stamps::End)],
    )?;
    options.interval = length("interval")?;
    options.max_gap = length("max_gap")?;
    options.resolution = length("resolution")?;
    options.from = date("from")?;
    options.until = date("until")?;
    match options.from.zip(options.until).zip(field("until")) {
        Some(((from, until), field)) if until <= from => {
            Err(field.error(format!("must be later than {from}")))
        }
        _ => Ok(options),
    }
}

fn choice<T: Copy>(field: Option<Field<'_>>, words: &[(&str, T)]) -> Result<Option<T>, ModelError> {
    let Some(field) = field else { return Ok(None) };
    let text = field.text()?.trim();
    let found = words
        .iter()
        .find(|(word, _)| text.eq_ignore_ascii_case(word));
    found.map(|(_, value)| Some(*value)).ok_or_else(|| {
        let words: Vec<String> = words
            .iter()
            .map(|(word, _)| format!("\"{word}\""))
            .collect();
        field.error(format!("must be {}", words.join(" or ")))
    })
}

fn moment(field: &Field<'_>) -> Result<Moment, ModelError> {
    Moment::parse(&field.written()?)
        .ok_or_else(|| field.error(r#"must be a date like "2021-03-04" or "2021-03-04 18:00""#))
}

fn zone(field: &Field<'_>) -> Result<Zone, ModelError> {
    Zone::named(field.text()?.trim())
        .ok_or_else(|| field.error(r#"must name a time zone, like "Europe/Rome" or "UTC""#))
}

/// Refuses the first of some keys that the table has, since nothing would heed it.
pub(super) fn refuse_keys(
    table: &Table<'_>,
    keys: &[&str],
    complaint: &str,
) -> Result<(), ModelError> {
    keys.iter()
        .find_map(|key| table.optional(key))
        .map_or(Ok(()), |field| Err(field.error(complaint)))
}

/// The file that `name` names: the text that came with the model, or else the file in the model's folder.
pub(super) fn open<'a>(
    name: &Field<'_>,
    text: Option<&'a str>,
    source: &Source<'_>,
    options: &Options,
) -> Result<File<'a>, ModelError> {
    if let Some(text) = text {
        return Ok(File::from_text(text));
    }
    let Some(path) = source.path_of(name.text()?) else {
        return Err(name.error("names a file, but its text did not come with the model"));
    };
    File::open(&path, options)
        .map_err(|cause| name.blame(format!("cannot read {}: {cause}", path.display())))
}

/// The reader's error, as a place in the file.
pub(crate) fn fault(subject: Subject, error: pumpsynth_logs::Error) -> ModelError {
    let span = error.line.as_ref().map_or(0..0, |line| line.span.clone());
    let place = if subject == Subject::Demand {
        Place::Demand(span)
    } else {
        Place::Prices(span)
    };
    ModelError {
        line: error.line,
        ..place.error(error.message)
    }
}
