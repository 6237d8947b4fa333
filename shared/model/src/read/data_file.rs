//! The keys that say how a file of demand or prices is read, and finding that file.

use pumpsynth_logs::{
    DateOrder, File, Holds, Moment, Options, Stamps, Subject, Unit, Vessel, Zone,
};
use pumpsynth_qe::{approximate, parse_number};
use serde_json::{Map, Value};

use crate::model::logged::FileKeys;
use crate::model::shape::Shape;
use crate::model::station::Station;
use crate::model::tank::Tank;
use crate::model::units::Units;
use crate::read::error::{ModelError, Place};
use crate::read::field::{Field, Table};
use crate::read::source::Source;
use crate::read::tables::units::unit_that;

/// These name a part of a file.
pub(super) const NAMING_KEYS: [&str; 3] = ["column", "time_column", "sheet"];
/// In place of `column`, these name a log's level and its pumps.
pub(super) const STATION_KEYS: [&str; 2] = ["level", "pumps"];
/// These say what the values of a demand file are.
pub(super) const MEASURE_KEYS: [&str; 2] = ["unit", "holds"];
/// These say how any file is written.
const FORMAT_KEYS: [&str; 7] = [
    "tag",
    "scale",
    "decimal",
    "date_order",
    "zone",
    "stamps",
    "interval",
];
/// These say what a gap in a log is.
pub(super) const GAP_KEYS: [&str; 2] = ["max_gap", "negative"];
/// These choose a file's rows.
pub(super) const DATE_KEYS: [&str; 2] = ["from", "until"];

/// The keys that hold for any log of the same meter.
pub(super) fn meter_keys() -> Vec<&'static str> {
    [
        &NAMING_KEYS[..],
        &STATION_KEYS,
        &MEASURE_KEYS,
        &FORMAT_KEYS,
        &GAP_KEYS,
    ]
    .concat()
}

/// Those of some keys that a table has.
pub(super) fn given_keys(table: &Table<'_>, wanted: &[&str]) -> Result<FileKeys, ModelError> {
    let mut keys = FileKeys::new();
    for key in wanted {
        let text = match table.optional(key) {
            Some(list) if *key == "pumps" => list.written_rows()?.join("\n"),
            Some(field) => field.written()?,
            None => continue,
        };
        keys.insert((*key).to_owned(), text);
    }
    Ok(keys)
}

/// What [`given_keys`] makes the same keys of, if there are any.
pub(super) fn store_keys(keys: &FileKeys) -> Option<Map<String, Value>> {
    let stored = |(key, text): (&String, &String)| match key.as_str() {
        "pumps" => (key.clone(), Value::from_iter(text.split('\n'))),
        _ => (key.clone(), Value::from(text.as_str())),
    };
    (!keys.is_empty()).then(|| keys.iter().map(stored).collect())
}

/// The keys that hold for any file of the same market.
pub(super) fn market_keys() -> Vec<&'static str> {
    [&NAMING_KEYS[..], &FORMAT_KEYS, &["unit", "max_gap"]].concat()
}

/// The reader's options, from the value that `field` gives for each key.
pub(super) fn options<'a>(
    subject: Subject,
    units: &Units,
    field: &dyn Fn(&str) -> Option<Field<'a>>,
) -> Result<Options, ModelError> {
    let name = |key: &str| field(key).map(|field| field.written()).transpose();
    let duration = |key: &str| field(key).map(|field| field.duration()).transpose();
    let date = |key: &str| field(key).map(|field| moment(&field)).transpose();
    let holds = [
        ("rate", Holds::Rate),
        ("volume", Holds::Volume),
        ("total", Holds::Total),
    ];
    let negative_is_zero = [("gap", false), ("zero", true)];
    let date_orders = DateOrder::ALL.map(|order| (order.name(), order));
    let stamps = [("start", Stamps::Start), ("end", Stamps::End)];

    let mut options = Options::default();
    options.subject = subject;
    options.volume_unit = units.volume.clone();
    options.time_unit = units.time.clone();
    options.period = duration("period")?;
    options.sheet = name("sheet")?;
    options.column = name("column")?;
    options.time_column = name("time_column")?;
    options.level = name("level")?;
    let pumps = field("pumps").map(|list| list.written_rows()).transpose()?;
    options.pumps = pumps.unwrap_or_default();
    options.tag = name("tag")?;
    if subject == Subject::Prices {
        options.price_unit = name("unit")?;
        options.watt_hours = units.power.and_then(|(_, watts)| parse_number(watts).ok());
        options.currency = units.currency.clone();
    } else {
        options.unit = field("unit").map(|field| demand_unit(&field)).transpose()?;
    }
    options.holds = choice(field("holds"), &holds)?;
    options.scale = field("scale").map(|scale| scale.positive()).transpose()?;
    options.decimal = choice(field("decimal"), &[(".", '.'), (",", ',')])?;
    options.is_negative_zero = choice(field("negative"), &negative_is_zero)?.unwrap_or(false);
    options.date_order = choice(field("date_order"), &date_orders)?;
    options.zone = field("zone").map(|field| zone(&field)).transpose()?;
    options.stamps = choice(field("stamps"), &stamps)?;
    options.interval = duration("interval")?;
    options.max_gap = duration("max_gap")?;
    options.resolution = duration("resolution")?;
    options.from = date("from")?;
    options.until = date("until")?;

    if let Some((from, until)) = options.from.zip(options.until)
        && until <= from
        && let Some(field) = field("until")
    {
        return Err(field.error(format!("must be later than {from}")));
    }
    check_station_keys(&options, field)?;
    Ok(options)
}

/// A level and its pumps go together, and stand for the demand's column.
fn check_station_keys<'a>(
    options: &Options,
    field: &dyn Fn(&str) -> Option<Field<'a>>,
) -> Result<(), ModelError> {
    match (
        field("level"),
        field("pumps"),
        field("column"),
        field("holds"),
    ) {
        (Some(level), None, ..) => Err(level.error(format!(
            "needs {}, the columns of each pump's status or flow",
            level.sibling("pumps")
        ))),
        (None, Some(pumps), ..) => Err(pumps.error(format!(
            "needs {}, the column of levels",
            pumps.sibling("level")
        ))),
        (Some(level), _, Some(_), _) => Err(level.error(format!(
            "and {} cannot both be given",
            level.sibling("column")
        ))),
        (Some(_), _, _, Some(holds)) if options.holds != Some(Holds::Rate) => Err(holds.error(
            "can only be \"rate\" beside a level: a pump's column has its status or its flow",
        )),
        _ => Ok(()),
    }
}

/// The plant as the reader must know it, to find the demand from a level.
pub(super) fn vessel(tank: &Tank, station: &Station, units: &Units) -> Vessel {
    let rows = tank.shape.iter().flat_map(Shape::rows);
    let flows = |running| station.stage(running).rate.in_floats();
    Vessel {
        shape: Vec::from_iter(rows.map(|row| [&row.level, &row.volume].map(approximate))),
        level_unit: units.level(),
        is_level_unit_stated: units.level.is_some(),
        limits: [&tank.min, &tank.max].map(approximate),
        stages: Vec::from_iter((1..=station.count).map(flows)),
        empties: station.empties,
    }
}

/// The options for a file of demand, from keys that were given as flags. Messages name the flags.
pub(super) fn options_from_flags(keys: &FileKeys, units: &Units) -> Result<Options, ModelError> {
    let mut options = options_from_keys(Subject::Demand, keys, units)?;
    options.are_flags = true;
    Ok(options)
}

/// The options for any file, from keys that were stored or given as flags.
pub(super) fn options_from_keys(
    subject: Subject,
    keys: &FileKeys,
    units: &Units,
) -> Result<Options, ModelError> {
    let flag = |key: &str| {
        let name = format!("--{}", key.replace('_', "-"));
        Some(Field::flag(&name, keys.get(key)?).in_units(units))
    };
    options(subject, units, &flag)
}

/// The meaning of a key that must be one of some words, if it is given.
fn choice<T: Copy>(field: Option<Field<'_>>, words: &[(&str, T)]) -> Result<Option<T>, ModelError> {
    let Some(field) = field else {
        return Ok(None);
    };
    let text = field.text()?.trim();
    for (word, meaning) in words {
        if text.eq_ignore_ascii_case(word) {
            return Ok(Some(*meaning));
        }
    }
    let quoted: Vec<String> = words
        .iter()
        .map(|(word, _)| format!("\"{word}\""))
        .collect();
    Err(field.error(format!("must be {}", quoted.join(" or "))))
}

fn demand_unit(field: &Field<'_>) -> Result<Unit, ModelError> {
    let kind = r#"flow or volume, like "m3/h", "L/s", "gpm" or "m3""#;
    unit_that(field, |unit| unit.litres().is_some(), kind)
}

fn moment(field: &Field<'_>) -> Result<Moment, ModelError> {
    Moment::parse(&field.written()?)
        .ok_or_else(|| field.error(r#"must be a date like "2021-03-04" or "2021-03-04 18:00""#))
}

fn zone(field: &Field<'_>) -> Result<Zone, ModelError> {
    Zone::named(field.text()?.trim()).ok_or_else(|| {
        field.error(
            r#"must name a time zone, like "Europe/Rome", or two, like "UTC to Europe/Rome""#,
        )
    })
}

/// The file that `name` names: the text that came with the model, or else the file in the model's
/// folder.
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
    let file = match source.held.iter().find(|(held, _)| *held == path) {
        Some((_, bytes)) => File::from_bytes(bytes, options),
        None => File::open(&path, options),
    };
    file.map_err(|cause| name.error_sentence(format!("cannot read {}: {cause}", path.display())))
}

/// The reader's error, as a place in the file of demand.
pub(super) fn in_demand(error: pumpsynth_logs::Error) -> ModelError {
    placed(Place::Demand, error)
}

/// The reader's error, as a place in the file of prices.
pub(super) fn in_prices(error: pumpsynth_logs::Error) -> ModelError {
    placed(Place::Prices, error)
}

fn placed(place: fn(std::ops::Range<usize>) -> Place, error: pumpsynth_logs::Error) -> ModelError {
    let span = error.line.as_ref().map_or(0..0, |line| line.span.clone());
    ModelError {
        message: error.message,
        place: place(span),
        line: error.line,
    }
}
