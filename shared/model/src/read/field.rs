//! Values of the model file that know where they came from.

use std::fmt::Display;
use std::ops::RangeInclusive;

use num_traits::{Signed, ToPrimitive, Zero};
use pumpsynth_qe::{Rational, parse_number, readable};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::model::units::Units;
use crate::read::error::{ModelError, Place};
use crate::read::{clock, size};

/// An unknown key is quoted up to this length.
const MAX_KEY_CHARS: usize = 60;
/// The most names in a list.
const MAX_WRITTEN_ROWS: usize = 64;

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
    /// The whole model file.
    pub(super) fn root(document: &'a DeValue<'a>) -> Field<'a> {
        Field {
            name: String::new(),
            place: Place::Elsewhere,
            value: Value::Toml(document),
            hour: None,
        }
    }

    /// The text that was given for a flag of the command line.
    pub(super) fn flag(name: &str, text: &'a str) -> Field<'a> {
        Field {
            name: name.to_owned(),
            place: Place::Elsewhere,
            value: Value::Flag(text),
            hour: None,
        }
    }

    /// Clock times in it, and in all that it holds, are then converted to these units.
    pub(super) fn in_units(self, units: &Units) -> Field<'a> {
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
    pub(super) fn error(&self, complaint: impl Display) -> ModelError {
        self.place.error(format!("`{}` {complaint}", self.name))
    }

    /// The name of another key of its table, or of another flag, as a message quotes it.
    pub(super) fn sibling(&self, key: &str) -> String {
        match self.name.rsplit_once('.') {
            Some((table, _)) => format!("`{table}.{key}`"),
            None => format!("`--{key}`"),
        }
    }

    /// An error that names the field, followed by a whole sentence.
    pub(super) fn error_sentence(&self, sentence: impl Display) -> ModelError {
        self.place.error(format!("`{}`: {sentence}", self.name))
    }

    /// Text, a number or a date, as it was written.
    pub(super) fn written(&self) -> Result<String, ModelError> {
        if let Value::Toml(DeValue::Datetime(written)) = self.value {
            return Ok(written.to_string());
        }
        self.digits_or_text().map(str::to_owned)
    }

    /// The same for each row of a list, or for each line of a single value.
    pub(super) fn written_rows(&self) -> Result<Vec<String>, ModelError> {
        match self.rows() {
            Ok(_) => self
                .some_rows(MAX_WRITTEN_ROWS)?
                .iter()
                .map(Field::written)
                .collect(),
            Err(_) => Ok(self.written()?.split('\n').map(str::to_owned).collect()),
        }
    }

    /// A decimal number as it was written, so that it never passes through a float; or else text.
    fn digits_or_text(&self) -> Result<&'a str, ModelError> {
        match self.value {
            Value::Toml(DeValue::Integer(integer)) if integer.radix() == 10 => Ok(integer.as_str()),
            Value::Toml(DeValue::Float(float)) => Ok(float.as_str()),
            _ => self.text(),
        }
    }

    pub(super) fn text(&self) -> Result<&'a str, ModelError> {
        match self.value {
            Value::Flag(text) => Ok(text),
            Value::Toml(value) => value
                .as_str()
                .ok_or_else(|| self.error("must be text in quotes")),
        }
    }

    /// For a key that takes a word or a number: the word in lower case, if it is text with no
    /// digit.
    pub(super) fn word(&self) -> Option<String> {
        let text = self.text().ok()?;
        let has_digit = text.contains(|typed: char| typed.is_ascii_digit());
        (!has_digit).then(|| text.trim().to_lowercase())
    }

    pub(super) fn boolean(&self) -> Result<bool, ModelError> {
        match self.value {
            Value::Toml(DeValue::Boolean(value)) => Ok(*value),
            _ => Err(self.error("must be true or false")),
        }
    }

    pub(super) fn number(&self) -> Result<Rational, ModelError> {
        let text = self.digits_or_text().map_err(|_| {
            self.error("must be a decimal number, or a fraction in quotes like \"1/3\"")
        })?;
        let value = parse_number(text).map_err(|cause| self.error(format!("is {cause}")))?;
        size::check_number(&value).map_err(|cause| self.error(format!("is {cause}")))?;
        Ok(value)
    }

    /// A number that passes a test, described as in "must be ...".
    pub(super) fn number_that(
        &self,
        passes: impl Fn(&Rational) -> bool,
        must_be: &str,
    ) -> Result<Rational, ModelError> {
        self.checked(self.number()?, passes, must_be)
    }

    pub(super) fn positive(&self) -> Result<Rational, ModelError> {
        self.number_that(Signed::is_positive, "greater than zero")
    }

    pub(super) fn non_negative(&self) -> Result<Rational, ModelError> {
        self.number_that(|value| !value.is_negative(), "zero or more, never negative")
    }

    pub(super) fn count_in(&self, range: RangeInclusive<usize>) -> Result<usize, ModelError> {
        let as_count = |number: &Rational| {
            let count = number.numer().to_usize()?;
            (number.is_integer() && range.contains(&count)).then_some(count)
        };
        let must_be = format!("a whole number from {} to {}", range.start(), range.end());
        let number = self.number_that(|number| as_count(number).is_some(), &must_be)?;
        Ok(as_count(&number).expect("it has passed that test"))
    }

    /// A time on the model's clock: a number, or hours and minutes as in `"06:30"`.
    fn time(&self) -> Result<Rational, ModelError> {
        let text = match self.value {
            Value::Toml(DeValue::Datetime(written)) => written.to_string(),
            _ => match self.text() {
                Ok(text) if text.contains(':') => text.to_owned(),
                _ => return self.number(),
            },
        };
        let hours =
            clock::parse(&text).ok_or_else(|| self.error("is not a clock time like \"06:30\""))?;
        Ok(match &self.hour {
            Some(hour) => hours * hour,
            None => hours,
        })
    }

    /// A time that passes a test, described as in "must be ...".
    pub(super) fn time_that(
        &self,
        passes: impl Fn(&Rational) -> bool,
        must_be: &str,
    ) -> Result<Rational, ModelError> {
        self.checked(self.time()?, passes, must_be)
    }

    /// A length of time, which is greater than zero.
    pub(super) fn duration(&self) -> Result<Rational, ModelError> {
        self.time_that(Signed::is_positive, "greater than zero")
    }

    /// A time from 0 to the period.
    pub(super) fn time_within(&self, period: &Rational) -> Result<Rational, ModelError> {
        let must_be = format!("from 0 to the period, {}", readable(period));
        self.time_that(|time| !time.is_negative() && time <= period, &must_be)
    }

    /// The end of a row, which is after that of the row before. `rows` is what to call them.
    pub(super) fn time_after(
        &self,
        previous: &Rational,
        rows: &str,
    ) -> Result<Rational, ModelError> {
        let must_be = format!(
            "later than {}, because {rows} go in order of time",
            readable(previous)
        );
        self.time_that(|time| time > previous, &must_be)
    }

    /// Whether this is a time like `"06:30"`, or a table or a list with one inside.
    pub(super) fn has_clock_time(&self) -> bool {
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

    /// Blames this field if the numbers that it gave have too long a common denominator.
    pub(super) fn check_denominators<'n>(
        &self,
        numbers: impl Iterator<Item = &'n Rational>,
    ) -> Result<(), ModelError> {
        size::check_denominators(numbers).map_err(|cause| self.error(cause))
    }

    /// Blames this field if a number that was worked out from it is too long for a result to store.
    pub(super) fn check_storable<'n>(
        &self,
        mut numbers: impl Iterator<Item = &'n Rational>,
    ) -> Result<(), ModelError> {
        numbers
            .try_for_each(size::check_number)
            .map_err(|cause| self.error(format!("comes to a number that is {cause}")))
    }

    /// One of its keys, if it is a table that has it. The others are not checked.
    pub(super) fn key(&self, key: &str) -> Option<Field<'a>> {
        let Value::Toml(DeValue::Table(entries)) = self.value else {
            return None;
        };
        Some(self.child(format!("{}.{key}", self.name), entries.get(key)?))
    }

    /// The rows of a list. Their names count from 1.
    pub(super) fn rows(&self) -> Result<Vec<Field<'a>>, ModelError> {
        let Value::Toml(DeValue::Array(rows)) = self.value else {
            return Err(self.error("must be a list in [ ]"));
        };
        let named = |(index, row)| self.child(format!("{}[{}]", self.name, index + 1), row);
        Ok(rows.iter().enumerate().map(named).collect())
    }

    /// The rows of a list that must have from one to `most` of them.
    pub(super) fn some_rows(&self, most: usize) -> Result<Vec<Field<'a>>, ModelError> {
        let rows = self.rows()?;
        let count = rows.len();
        if count == 0 || count > most {
            return Err(self.error(format!("must have from 1 to {most} rows, but has {count}")));
        }
        Ok(rows)
    }

    /// This as a table. Of its keys that are not `known`, the first in the file is an error.
    pub(super) fn table(self, known: &[&str]) -> Result<Table<'a>, ModelError> {
        let Value::Toml(DeValue::Table(entries)) = self.value else {
            let list = known.join(", ");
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
        let Some(key) = unknown else {
            return Ok(table);
        };
        let typed: String = key.get_ref().chars().take(MAX_KEY_CHARS).collect();
        let path = table.path(&typed.escape_debug().to_string());
        let advice = advice_on_key(&typed, known);
        Err(Place::Model(key.span()).error(format!("unknown key `{path}`; {advice}")))
    }
}

/// The nearest known key if no more than a third of it was mistyped, or else all of them.
fn advice_on_key(typed: &str, known: &[&str]) -> String {
    let typed = typed.to_lowercase();
    let distance = |key: &str| strsim::damerau_levenshtein(&typed, key);
    match known.iter().min_by_key(|key| distance(key)) {
        Some(key) if distance(key) <= key.len().div_ceil(3) => format!("did you mean `{key}`?"),
        _ => format!("the keys here are {}", known.join(", ")),
    }
}

impl<'a> Table<'a> {
    /// The name of one of its keys, as in `pump.rate`.
    fn path(&self, key: &str) -> String {
        if self.field.name.is_empty() {
            key.to_owned()
        } else {
            format!("{}.{key}", self.field.name)
        }
    }

    /// The table as a whole, to blame it.
    pub(super) fn field(&self) -> &Field<'a> {
        &self.field
    }

    /// A flag that overrides a key, if it was given. Its clock times are in the table's units.
    pub(super) fn flag(&self, name: &str, text: Option<&'a str>) -> Option<Field<'a>> {
        Some(Field {
            hour: self.field.hour.clone(),
            ..Field::flag(name, text?)
        })
    }

    pub(super) fn optional(&self, key: &str) -> Option<Field<'a>> {
        let value = self.entries.get(key)?;
        Some(self.field.child(self.path(key), value))
    }

    pub(super) fn required(&self, key: &str) -> Result<Field<'a>, ModelError> {
        self.optional(key).ok_or_else(|| {
            let message = format!("`{}` is missing", self.path(key));
            self.field.place.error(message)
        })
    }

    /// What `read` makes of a key that may be left out.
    pub(super) fn read_optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(Field<'a>) -> Result<T, ModelError>,
    ) -> Result<Option<T>, ModelError> {
        self.optional(key).map(read).transpose()
    }

    /// A table inside this one that may be left out.
    pub(super) fn optional_table(
        &self,
        key: &str,
        known: &[&str],
    ) -> Result<Option<Table<'a>>, ModelError> {
        self.read_optional(key, |field| field.table(known))
    }

    /// A number that is never negative, and zero if it is left out.
    pub(super) fn amount(&self, key: &str) -> Result<Rational, ModelError> {
        match self.optional(key) {
            Some(field) => field.non_negative(),
            None => Ok(Rational::zero()),
        }
    }

    /// The one of some rival keys that the table has, if it has any, and its value.
    pub(super) fn one_of(
        &self,
        keys: &[&'static str],
    ) -> Result<Option<(&'static str, Field<'a>)>, ModelError> {
        let mut given = keys
            .iter()
            .filter_map(|key| Some((*key, self.optional(key)?)));
        match (given.next(), given.next()) {
            (Some((key, _)), Some((_, other))) => {
                Err(other.error(format!("and `{}` cannot both be given", self.path(key))))
            }
            (only, _) => Ok(only),
        }
    }

    /// Refuses the first of some keys that the table has, since nothing would heed it.
    pub(super) fn refuse(&self, keys: &[&str], complaint: &str) -> Result<(), ModelError> {
        match keys.iter().find_map(|key| self.optional(key)) {
            Some(field) => Err(field.error(complaint)),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_is_suggested_only_if_it_is_near() {
        let known = ["rate", "min_on"];
        assert_eq!(advice_on_key("Rtae", &known), "did you mean `rate`?");
        assert_eq!(
            advice_on_key("flow", &known),
            "the keys here are rate, min_on"
        );
    }
}
