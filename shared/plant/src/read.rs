//! Reading and checking the model file.

use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero, pow};
use pumpsynth_optimize::default_step;
use pumpsynth_qe::{Int, Rational, readable};
use toml::de::{DeTable, DeValue};

use crate::field::{Field, Table};
use crate::model::Notes;
use crate::{Margin, Model, ModelError, Place, Pump, Segment, Tank, Uncertainty};

const MAX_ACTIVATIONS: usize = 24;
pub(crate) const MAX_SEGMENTS: usize = 10_000;
/// The most segments times activations squared, which is about how many constraints there are.
const MAX_SIZE: usize = 100_000;
const MAX_COMMON_DIGITS: usize = 100;
const MAX_STEPS_ACROSS_TANK: u32 = 30_000_000;
/// The default step gives at least this many steps across the tank.
const DEFAULT_STEPS_ACROSS_TANK: u32 = 100;

/// The text of a model, and the flags that override parts of it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Source<'a> {
    /// The model, in TOML.
    pub text: &'a str,
    /// The text of the file that `demand.csv` names; see [`Source::demand_file`].
    pub demand: Option<&'a str>,
    /// Replaces `grid.step`.
    pub step: Option<&'a str>,
    /// Replaces `pump.activations`.
    pub activations: Option<&'a str>,
    /// Replaces `uncertainty.margin`.
    pub margin: Option<&'a str>,
}

impl<'a> Source<'a> {
    /// A model with nothing overridden.
    pub fn new(text: &'a str) -> Source<'a> {
        Source { text, ..Source::default() }
    }

    /// The path in `demand.csv`, which is relative to the model. Reading it is left to the caller, so
    /// that a model sent to a server never makes it open a file.
    pub fn demand_file(&self) -> Option<String> {
        let document = DeTable::parse(self.text).ok()?.into_inner();
        Some(document.get("demand")?.get_ref().get("csv")?.get_ref().as_str()?.to_owned())
    }
}

impl Model {
    /// Reads a model, or says what is wrong with it and where.
    pub fn read(source: &Source<'_>) -> Result<Model, ModelError> {
        let document = parse(source.text)?;
        let root = Field::root(&document).table(&["name", "tank", "pump", "uncertainty", "demand", "grid"])?;
        let name = root.optional("name").map(|name| name.text().map(str::to_owned)).transpose()?;
        let tank = tank(&root.required("tank")?.table(&["min", "max"])?)?;
        let pump = pump(&root.required("pump")?.table(&["rate", "activations", "min_on", "min_off"])?, source)?;
        let uncertainty = uncertainty(&root, &pump, source)?;
        let (mut demand, notes) = demand(&root.required("demand")?.table(&["segments", "csv", "period"])?, source)?;
        demand.dedup_by(|next, kept| {
            let same = next.rate == kept.rate;
            if same {
                kept.until = next.until.clone();
            }
            same
        });
        check_size(&root.required("demand")?, &demand, &pump)?;
        let step = step(&root, &tank, source)?;
        Ok(Model { name, tank, pump, uncertainty, demand, step, notes: Notes(notes) })
    }
}

fn parse(text: &str) -> Result<DeValue<'_>, ModelError> {
    let table = DeTable::parse(text).map_err(|error| {
        let place = error.span().map_or(Place::Elsewhere, Place::Model);
        let around = error.span().and_then(|span| text.as_bytes().get(span.start.checked_sub(1)?..span.start + 2));
        let is_decimal_comma = matches!(around, Some([b'0'..=b'9', b',', b'0'..=b'9']));
        let line = error
            .span()
            .and_then(|span| text.lines().nth(text.get(..span.start)?.matches('\n').count()))
            .unwrap_or_default();
        let advice = match line.chars().find(|c| "\u{a0}\u{200b}\u{202f}“”‘’−–".contains(*c)) {
            _ if is_decimal_comma => "; write decimals with a point".to_owned(),
            Some(typographic) => {
                format!("; retype the character U+{:04X} as a plain space, quote or minus", u32::from(typographic))
            }
            None => String::new(),
        };
        place.error(format!("not valid TOML: {}{advice}", error.message()))
    })?;
    Ok(DeValue::Table(table.into_inner()))
}

fn tank(table: &Table<'_>) -> Result<Tank, ModelError> {
    let min = table.required("min")?.number()?;
    let max = table
        .required("max")?
        .number_that(|max| *max > min, &format!("greater than `tank.min`, {}", readable(&min)))?;
    Ok(Tank { min, max })
}

fn pump(table: &Table<'_>, source: &Source<'_>) -> Result<Pump, ModelError> {
    let count = source
        .activations
        .map_or_else(|| table.required("activations"), |text| Ok(Field::flag("--activations", text)))?;
    let as_count =
        |value: &Rational| value.numer().to_usize().filter(|n| value.is_integer() && (1..=MAX_ACTIVATIONS).contains(n));
    let count =
        count.number_that(|value| as_count(value).is_some(), &format!("a whole number from 1 to {MAX_ACTIVATIONS}"))?;
    Ok(Pump {
        rate: table.required("rate")?.positive()?,
        activations: as_count(&count).unwrap_or(1),
        min_on: table.required("min_on")?.non_negative()?,
        min_off: table.required("min_off")?.non_negative()?,
    })
}

fn uncertainty(root: &Table<'_>, pump: &Pump, source: &Source<'_>) -> Result<Uncertainty, ModelError> {
    let table = root
        .optional("uncertainty")
        .map(|field| field.table(&["demand_rate", "volume", "time", "margin"]))
        .transpose()?;
    let field = |key: &str| table.as_ref()?.optional(key);
    let error = |key: &str| field(key).map_or(Ok(Rational::zero()), |field| field.non_negative());
    let (demand_rate, volume, time) = (error("demand_rate")?, error("volume")?, error("time")?);
    let Some(field) = source.margin.map(|text| Field::flag("--margin", text)).or_else(|| field("margin")) else {
        return Ok(Uncertainty { demand_rate, volume, time, margin: Margin::Bound });
    };
    let margin = match field.text().map(|text| text.trim().to_lowercase()).as_deref() {
        Ok("bound") => Margin::Bound,
        Ok("worst-case") if &time + &time > *(&pump.min_on).min(&pump.min_off) => {
            return Err(field.error(
                "cannot be \"worst-case\" unless `pump.min_on` and `pump.min_off` are at least twice \
                 `uncertainty.time`: otherwise errors could swap the order of two switches",
            ));
        }
        Ok("worst-case") => Margin::WorstCase,
        Ok(word) if !word.contains(|c: char| c.is_ascii_digit()) => {
            return Err(field.error("must be a number, \"bound\" or \"worst-case\""));
        }
        _ => Margin::Fixed(field.non_negative()?),
    };
    Ok(Uncertainty { demand_rate, volume, time, margin })
}

/// The segments, and warnings about how they were read.
fn demand(table: &Table<'_>, source: &Source<'_>) -> Result<(Vec<Segment>, Vec<String>), ModelError> {
    let period = table.optional("period");
    let (segments, notes) = match (table.optional("csv"), source.demand) {
        (None, _) => (segments(&table.required("segments")?)?, vec![]),
        (Some(csv), _) if table.optional("segments").is_some() => {
            return Err(csv.error("and `demand.segments` cannot both be given"));
        }
        (Some(_), Some(text)) => crate::demand::read(text, period.as_ref())?,
        (Some(csv), None) => {
            return Err(csv
                .text()
                .map_or_else(|error| error, |_| csv.error("names a file, but its text did not come with the model")));
        }
    };
    if let Some((period, last)) = period.zip(segments.last()) {
        let must_be = format!("where the demand ends, {}, or left out", readable(&last.until));
        period.number_that(|period| *period == last.until, &must_be)?;
    }
    Ok((segments, notes))
}

fn segments(list: &Field<'_>) -> Result<Vec<Segment>, ModelError> {
    let rows = list.rows()?;
    if rows.is_empty() || rows.len() > MAX_SEGMENTS {
        return Err(list.error(format!("must have from 1 to {MAX_SEGMENTS} rows, but has {}", rows.len())));
    }
    let (mut segments, mut start) = (Vec::new(), Rational::zero());
    for row in rows {
        let row = row.table(&["until", "rate"])?;
        let must_be = format!("later than {}, because segments go in order of time", readable(&start));
        start = row.required("until")?.number_that(|until| *until > start, &must_be)?;
        segments.push(Segment { until: start.clone(), rate: row.required("rate")?.non_negative()? });
    }
    Ok(segments)
}

/// Two things that no single value shows, and that would exhaust the memory before any search.
fn check_size(field: &Field<'_>, demand: &[Segment], pump: &Pump) -> Result<(), ModelError> {
    let (count, runs) = (demand.len(), pump.activations);
    if count * runs * runs > MAX_SIZE {
        return Err(field.error(format!(
            "has {count} segments, but with {runs} activations it may have at most {}",
            MAX_SIZE / (runs * runs)
        )));
    }
    let limit = pow(Int::from(10), MAX_COMMON_DIGITS);
    let mut numbers = demand.iter().flat_map(|segment| [&segment.until, &segment.rate]);
    match numbers
        .try_fold(Int::one(), |common, number| Some(common.lcm(number.denom())).filter(|common| *common <= limit))
    {
        Some(_) => Ok(()),
        None => Err(field.error(format!(
            "has fractions whose common denominator is longer than {MAX_COMMON_DIGITS} digits; round them to decimals"
        ))),
    }
}

fn step(root: &Table<'_>, tank: &Tank, source: &Source<'_>) -> Result<Rational, ModelError> {
    let in_file =
        root.optional("grid").map(|field| field.table(&["step"])).transpose()?.and_then(|grid| grid.optional("step"));
    let height = &tank.max - &tank.min;
    let Some(field) = source.step.map(|text| Field::flag("--step", text)).or(in_file) else {
        return Ok(default_step(&height, DEFAULT_STEPS_ACROSS_TANK));
    };
    let step = field.positive()?;
    if (height / &step - Int::from(MAX_STEPS_ACROSS_TANK)).is_positive() {
        return Err(
            field.error(format!("is too fine: there may be at most {MAX_STEPS_ACROSS_TANK} steps across the tank"))
        );
    }
    Ok(step)
}
