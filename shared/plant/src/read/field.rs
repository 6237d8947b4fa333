//! Values of the model file that know where they came from.

use std::ops::Range;

use num_traits::{Signed, Zero, pow};
use pumpsynth_qe::{Int, Rational, parse_number, readable};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::{Line, Units, model::clock};

/// The most digits above or below the line of a model's number.
const MAX_DIGITS: usize = 40;

/// Why a model cannot be used.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ModelError {
    /// What is wrong, naming the key or the flag.
    pub message: String,
    /// Where.
    pub place: Place,
    /// The line of a demand or price file that is to blame, if one is.
    pub line: Option<Line>,
}

/// Where a [`ModelError`] lies.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// At these bytes of the model's text.
    Model(Range<usize>),
    /// At these bytes of the demand file's text.
    Demand(Range<usize>),
    /// At these bytes of the price file's text.
    Prices(Range<usize>),
    /// In a flag, or in something missing from the file as a whole.
    Elsewhere,
}

impl Place {
    pub(crate) fn error(&self, message: impl Into<String>) -> ModelError {
        ModelError {
            message: message.into(),
            place: self.clone(),
            line: None,
        }
    }
}

/// Why a number is too long for a model, if it is.
pub(crate) fn oversized(value: &Rational) -> Option<String> {
    let limit = pow(Int::from(10), MAX_DIGITS);
    (value.numer().abs() > limit || *value.denom() > limit).then(|| {
        format!("out of range: as a fraction it may have at most {MAX_DIGITS} digits above and below the line")
    })
}

/// One value, under the name that the user knows it by.
#[derive(Clone)]
pub(crate) struct Field<'a> {
    name: String,
    place: Place,
    value: Value<'a>,
    /// How many of the model's units of time make an hour, if it says.
    hour: Option<Rational>,
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Toml(&'a DeValue<'a>),
    Flag(&'a str),
}

/// A table whose keys are all known.
pub(crate) struct Table<'a> {
    field: Field<'a>,
    entries: &'a DeTable<'a>,
}

impl<'a> Field<'a> {
    pub(crate) fn root(document: &'a DeValue<'a>) -> Field<'a> {
        Field {
            name: String::new(),
            place: Place::Elsewhere,
            value: Value::Toml(document),
            hour: None,
        }
    }

    pub(crate) fn flag(name: &str, text: &'a str) -> Field<'a> {
        Field {
            name: name.to_owned(),
            place: Place::Elsewhere,
            value: Value::Flag(text),
            hour: None,
        }
    }

    /// Clock times in it, and in all that it holds, are then converted to these units.
    pub(crate) fn in_units(self, units: &Units) -> Field<'a> {
        Field {
            hour: units.hour(),
            ..self
        }
    }

    fn child(&self, name: String, value: &'a Spanned<DeValue<'a>>) -> Field<'a> {
        Field {
            name,
            place: Place::Model(value.span()),
            value: Value::Toml(value.get_ref()),
            hour: self.hour.clone(),
        }
    }

    /// An error that reads as the field's name followed by `complaint`.
    pub(crate) fn error(&self, complaint: impl std::fmt::Display) -> ModelError {
        self.place.error(format!("`{}` {complaint}", self.name))
    }

    /// An error that names the field, followed by a whole sentence.
    pub(crate) fn blame(&self, sentence: impl std::fmt::Display) -> ModelError {
        self.place.error(format!("`{}`: {sentence}", self.name))
    }

    /// Text, a number or a date, as it was written.
    pub(crate) fn written(&self) -> Result<String, ModelError> {
        match self.value {
            Value::Toml(DeValue::Integer(integer)) if integer.radix() == 10 => {
                Ok(integer.as_str().to_owned())
            }
            Value::Toml(DeValue::Float(float)) => Ok(float.as_str().to_owned()),
            Value::Toml(DeValue::Datetime(written)) => Ok(written.to_string()),
            _ => self.text().map(str::to_owned),
        }
    }

    pub(crate) fn text(&self) -> Result<&'a str, ModelError> {
        match self.value {
            Value::Flag(text) => Ok(text),
            Value::Toml(value) => value
                .as_str()
                .ok_or_else(|| self.error("must be text in quotes")),
        }
    }

    pub(crate) fn truth(&self) -> Result<bool, ModelError> {
        match self.value {
            Value::Toml(DeValue::Boolean(truth)) => Ok(*truth),
            _ => Err(self.error("must be true or false")),
        }
    }

    pub(crate) fn number(&self) -> Result<Rational, ModelError> {
        let text = match self.value {
            Value::Toml(DeValue::Integer(integer)) if integer.radix() == 10 => integer.as_str(),
            Value::Toml(DeValue::Float(float)) => float.as_str(),
            _ => self.text().map_err(|_| {
                self.error("must be a decimal number, or a fraction in quotes like \"1/3\"")
            })?,
        };
        let value = parse_number(text).map_err(|cause| self.error(format!("is {cause}")))?;
        oversized(&value).map_or(Ok(value), |cause| Err(self.error(format!("is {cause}"))))
    }

    /// A time on the model's clock: a number, or hours and minutes as in `"06:30"`.
    pub(crate) fn time(&self) -> Result<Rational, ModelError> {
        let text = match self.value {
            Value::Toml(DeValue::Datetime(written)) => written.to_string(),
            _ => match self.text() {
                Ok(text) if text.contains(':') => text.to_owned(),
                _ => return self.number(),
            },
        };
        let hours =
            clock::parse(&text).ok_or_else(|| self.error("is not a clock time like \"06:30\""))?;
        Ok(self.hour.iter().fold(hours, |hours, hour| hours * hour))
    }

    /// Whether this is a time like `"06:30"`, or a table or a list with one inside.
    pub(crate) fn has_clock_time(&self) -> bool {
        fn is_in(value: &DeValue<'_>) -> bool {
            match value {
                DeValue::Table(entries) => entries.values().any(|entry| is_in(entry.get_ref())),
                DeValue::Array(rows) => rows.iter().any(|row| is_in(row.get_ref())),
                DeValue::Datetime(_) => true,
                other => other.as_str().and_then(clock::parse).is_some(),
            }
        }
        match self.value {
            Value::Toml(value) => is_in(value),
            Value::Flag(text) => clock::parse(text).is_some(),
        }
    }

    /// A time that passes a test, described as in "must be ...".
    pub(crate) fn time_that(
        &self,
        passes: impl Fn(&Rational) -> bool,
        must_be: &str,
    ) -> Result<Rational, ModelError> {
        self.checked(self.time()?, passes, must_be)
    }

    /// A time from 0 to the period.
    pub(crate) fn time_within(&self, period: &Rational) -> Result<Rational, ModelError> {
        let must_be = format!("from 0 to the period, {}", readable(period));
        self.time_that(|time| !time.is_negative() && time <= period, &must_be)
    }

    /// A number that passes a test, described as in "must be ...".
    pub(crate) fn number_that(
        &self,
        passes: impl Fn(&Rational) -> bool,
        must_be: &str,
    ) -> Result<Rational, ModelError> {
        self.checked(self.number()?, passes, must_be)
    }

    fn checked(
        &self,
        value: Rational,
        passes: impl Fn(&Rational) -> bool,
        must_be: &str,
    ) -> Result<Rational, ModelError> {
        if passes(&value) {
            Ok(value)
        } else {
            Err(self.error(format!("must be {must_be}, but is {}", readable(&value))))
        }
    }

    pub(crate) fn positive(&self) -> Result<Rational, ModelError> {
        self.number_that(Signed::is_positive, "greater than zero")
    }

    pub(crate) fn non_negative(&self) -> Result<Rational, ModelError> {
        self.number_that(|value| !value.is_negative(), "zero or more, never negative")
    }

    pub(crate) fn rows(&self) -> Result<Vec<Field<'a>>, ModelError> {
        let Value::Toml(DeValue::Array(rows)) = self.value else {
            return Err(self.error("must be a list in [ ]"));
        };
        Ok(rows
            .iter()
            .enumerate()
            .map(|(index, row)| self.child(format!("{}[{}]", self.name, index + 1), row))
            .collect())
    }

    /// The rows of a list that must have from one to `most` of them.
    pub(crate) fn some_rows(&self, most: usize) -> Result<Vec<Field<'a>>, ModelError> {
        let rows = self.rows()?;
        if rows.is_empty() || rows.len() > most {
            return Err(self.error(format!(
                "must have from 1 to {most} rows, but has {}",
                rows.len()
            )));
        }
        Ok(rows)
    }

    pub(crate) fn table(self, known: &[&str]) -> Result<Table<'a>, ModelError> {
        let list = known.join(", ");
        let Value::Toml(DeValue::Table(entries)) = self.value else {
            return Err(self.error(format!("must be a table with the keys {list}")));
        };
        let table = Table {
            field: self,
            entries,
        };
        let unknown = entries
            .keys()
            .filter(|key| !known.contains(&&**key.get_ref()))
            .min_by_key(|key| key.span().start);
        let Some(key) = unknown else { return Ok(table) };
        let typed: String = key.get_ref().chars().take(60).collect();
        let distance = |name: &&&str| strsim::damerau_levenshtein(&typed.to_lowercase(), name);
        let advice = match known
            .iter()
            .min_by_key(distance)
            .filter(|name| distance(name) <= name.len().div_ceil(3))
        {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => format!("the keys here are {list}"),
        };
        Err(Place::Model(key.span()).error(format!(
            "unknown key `{}`; {advice}",
            table.path(&typed.escape_debug().to_string())
        )))
    }
}

impl<'a> Table<'a> {
    fn path(&self, key: &str) -> String {
        if self.field.name.is_empty() {
            key.to_owned()
        } else {
            format!("{}.{key}", self.field.name)
        }
    }

    /// A flag that overrides one of its keys.
    pub(crate) fn flag(&self, name: &str, text: &'a str) -> Field<'a> {
        Field {
            hour: self.field.hour.clone(),
            ..Field::flag(name, text)
        }
    }

    pub(crate) fn optional(&self, key: &str) -> Option<Field<'a>> {
        self.entries
            .get(key)
            .map(|value| self.field.child(self.path(key), value))
    }

    /// A number that is never negative, and zero if it is left out.
    pub(crate) fn amount(&self, key: &str) -> Result<Rational, ModelError> {
        self.optional(key)
            .map_or(Ok(Rational::zero()), |field| field.non_negative())
    }

    pub(crate) fn required(&self, key: &str) -> Result<Field<'a>, ModelError> {
        self.optional(key).ok_or_else(|| {
            self.field
                .place
                .error(format!("`{}` is missing", self.path(key)))
        })
    }
}
